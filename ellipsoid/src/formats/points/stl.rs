//! The corners of the triangles of an STL model, text or binary.

use std::io::Read;

use super::binary::{Binary, ByteOrder, Scalar, more_follows};
use super::collector::Collector;
use super::set::{COUNT_LIMIT, PointFormat, PointOptions, PointSet};
use crate::formats::text::{Lines, first_word, is_any, quote};
use crate::{Error, ErrorKind};

/// The header, the count and one triangle. A binary file has a zero byte among them.
pub const FIRST_TRIANGLE_END: usize = HEADER + TRIANGLE;
/// The bytes of a title and a count.
const HEADER: usize = 80 + 4;
/// The bytes of a normal and three corners, of three numbers each, and two spare ones.
const TRIANGLE: usize = 4 * 12 + 2;

pub fn read_text(mut lines: Lines<'_>, options: &PointOptions) -> Result<PointSet, Error> {
    let mut collector = Collector::of_axes(PointFormat::Stl, 3, options)?;
    let mut corners = 0;
    let mut closed = false;
    while let Some(line) = lines.next_content(&["#"])? {
        let (keyword, rest) = first_word(line.text);
        closed = is_any(keyword, &["endsolid", "end"]);
        if is_any(keyword, &["vertex"]) {
            let mut words = rest.split_whitespace();
            collector.fill(line, &mut words)?;
            if words.next().is_some() {
                return Err(line.error("the vertex has more than three coordinates"));
            }
            collector.push("line", line.number)?;
            corners += 1;
        } else if is_any(keyword, &["endfacet"]) {
            if corners < 3 {
                return Err(line.error(format_args!("the facet has only {corners} vertices")));
            }
            corners = 0;
        } else if !closed && !is_any(keyword, &["facet", "outer", "endloop", "solid", "color"]) {
            let cause = format_args!("{} is not a keyword of STL", quote(keyword));
            return Err(line.error(cause));
        }
    }
    if !closed {
        return Err(lines.ends_before("endsolid"));
    }
    collector.finish()
}

pub fn read_binary(input: impl Read, options: &PointOptions) -> Result<PointSet, Error> {
    let mut collector = Collector::of_axes(PointFormat::Stl, 3, options)?;
    let mut input = Binary::new(input, ByteOrder::Little);
    let header = "the header of a binary STL model";
    input.fill(&mut [0; 80], header)?;
    let count = input.number(Scalar::Unsigned(4), header)? as usize;
    let declared = format!("{count} triangles of binary STL");
    if count > COUNT_LIMIT {
        let message = format!("the header declares {declared}, past the limit of {COUNT_LIMIT}");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let mut triangle: [u8; TRIANGLE] = [0; TRIANGLE];
    for number in 1..=count {
        let place = format_args!("triangle {number}, but the header declares {declared}");
        input.fill(&mut triangle, place)?;
        for corner in corners(&triangle) {
            collector.record.copy_from_slice(&corner);
            collector.push("triangle", number)?;
        }
    }
    // Writers pad files and append text. More triangles mean a wrong count, or a second model.
    let rest: Vec<u8> = input.take(FIRST_TRIANGLE_END)?;
    let more = |start: usize| rest.get(start..start + TRIANGLE).is_some_and(is_triangle);
    if more(0) || more(HEADER) {
        return Err(more_follows(declared));
    } else if !rest.is_empty() {
        collector
            .notes
            .push(format!("the bytes after the {declared} are skipped"));
    }
    collector.finish()
}

fn corners(triangle: &[u8]) -> impl Iterator<Item = [f64; 3]> {
    let number = |start: usize| Scalar::Single.decode(&triangle[start..][..4], ByteOrder::Little);
    (1..=3).map(move |corner: usize| [0, 4, 8].map(|offset: usize| number(12 * corner + offset)))
}

/// Whether the bytes are not text, and have corners of a size that models have in some unit.
fn is_triangle(bytes: &[u8]) -> bool {
    const SIZES: std::ops::Range<f64> = 1e-9..1e9;
    let size: Option<f64> = corners(bytes)
        .flatten()
        .map(f64::abs)
        .max_by(f64::total_cmp);
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let mut unpadded = bytes.iter().rev().skip_while(|&&byte| byte == 0);
    size.is_some_and(|size: f64| SIZES.contains(&size)) && !unpadded.all(is_text)
}
