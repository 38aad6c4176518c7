//! NumPy's .npy: an array of numbers with a point in each row.

use std::io::Read;

use super::binary::{Binary, ByteOrder, Scalar};
use super::collector::{Choice, Collector, make_room, no_points};
use super::set::{COUNT_LIMIT, DIMENSION_LIMIT, PointFormat, PointOptions, PointSet};
use crate::formats::text::quote;
use crate::{Error, ErrorKind};

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// The header of an array of plain numbers has about a hundred bytes.
const HEADER_LIMIT: usize = 1 << 16;

fn refuse(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Format, message)
}

pub fn read(input: impl Read, options: &PointOptions) -> Result<PointSet, Error> {
    let mut input = Binary::new(input, ByteOrder::Little);
    let header = read_header(&mut input)?;
    let scalar;
    (scalar, input.order) = element_type(entry(&header, "descr")?)?;
    let (rows, columns) = shape(entry(&header, "shape")?)?;
    let by_columns = entry(&header, "fortran_order")?.starts_with("True");
    let declared = format!("{rows} rows of {columns} numbers");

    let names = vec![String::new(); columns];
    let mut collector = Collector::new(PointFormat::Npy, names, Choice::all(columns), options)?;
    let mut next = || input.number(scalar, format_args!("the midst of its {declared}"));
    let mut stored = Vec::new();
    if by_columns {
        for _ in 0..rows as u64 * columns as u64 {
            make_room(&mut stored, 1)?;
            stored.push(next()?);
        }
    }
    for row in 0..rows {
        for (column, value) in collector.record.iter_mut().enumerate() {
            *value = match by_columns {
                true => stored[column * rows + row],
                false => next()?,
            };
        }
        collector.push("row", row + 1)?;
    }
    input.finish(&declared)?;
    collector.finish()
}

/// The text of a Python dictionary, without white space.
fn read_header(input: &mut Binary<impl Read>) -> Result<String, Error> {
    let place = "the header of a NumPy array";
    let mut start = [0; 8];
    input.fill(&mut start, place)?;
    let length_type = match start.strip_prefix(MAGIC) {
        Some([1, _]) => Scalar::Unsigned(2),
        Some([2 | 3, _]) => Scalar::Unsigned(4),
        Some(_) => return Err(refuse("only versions 1 to 3 of .npy are supported")),
        None => return Err(refuse("the file does not begin as a NumPy array does")),
    };
    let length = input.number(length_type, place)? as usize;
    if length > HEADER_LIMIT {
        let message = format!("the header has {length} bytes, past the limit of {HEADER_LIMIT}");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let mut header = vec![0; length];
    input.fill(&mut header, place)?;
    header.retain(|byte| !byte.is_ascii_whitespace());
    Ok(String::from_utf8_lossy(&header).replace('"', "'"))
}

/// The header from the value of `key` on.
fn entry<'a>(header: &'a str, key: &str) -> Result<&'a str, Error> {
    let found = header.split_once(&format!("'{key}':"));
    let (_, value) = found.ok_or_else(|| refuse(format!("the header has no '{key}'")))?;
    Ok(value)
}

fn element_type(value: &str) -> Result<(Scalar, ByteOrder), Error> {
    let Some((name, _)) = value
        .strip_prefix('\'')
        .and_then(|rest| rest.split_once('\''))
    else {
        return Err(refuse(
            "the array has named fields; save one of plain numbers",
        ));
    };
    let scalar = match name.trim_start_matches(['<', '>', '|', '=']).as_bytes() {
        b"f4" => Scalar::Single,
        b"f8" => Scalar::Double,
        [b'i', size @ (b'1' | b'2' | b'4' | b'8')] => Scalar::Signed(usize::from(size - b'0')),
        [b'u', size @ (b'1' | b'2' | b'4' | b'8')] => Scalar::Unsigned(usize::from(size - b'0')),
        _ => {
            return Err(refuse(format!(
                "the array's type is {}; save it as float32, float64 or integers",
                quote(name)
            )));
        }
    };
    match name.starts_with('>') {
        true => Ok((scalar, ByteOrder::Big)),
        false => Ok((scalar, ByteOrder::Little)),
    }
}

/// Rows and columns. An array with one axis holds points on a line.
fn shape(value: &str) -> Result<(usize, usize), Error> {
    let unreadable = || refuse("the header's shape is not a tuple of whole numbers");
    let tuple = value
        .strip_prefix('(')
        .and_then(|rest| rest.split_once(')'));
    let tuple = tuple.ok_or_else(unreadable)?.0;
    // Python 2 marks long integers with an L.
    let size = |word: &str| word.trim_end_matches('L').parse().map_err(|_| unreadable());
    let sizes: Result<Vec<u128>, _> = tuple.split_terminator(',').map(size).collect();
    let (rows, columns) = match sizes?[..] {
        [rows] => (rows, 1),
        [rows, columns] => (rows, columns),
        ref other => {
            return Err(refuse(format!(
                "the array has {} axes; reshape it so that each row is a point",
                other.len()
            )));
        }
    };
    if rows > COUNT_LIMIT as u128 || columns > DIMENSION_LIMIT as u128 {
        let message = format!(
            "the array has {rows} rows and {columns} columns, \
             past the limit of {COUNT_LIMIT} rows or {DIMENSION_LIMIT} columns"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    if rows == 0 || columns == 0 {
        return Err(no_points());
    }
    Ok((rows as usize, columns as usize))
}
