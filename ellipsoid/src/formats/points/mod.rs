//! Files of points and balls: tables, point clouds, molecules, meshes, TSPLIB and NumPy arrays.

mod binary;
mod collector;
mod guess;
mod npy;
mod obj;
mod off;
mod ply;
mod set;
mod stl;
mod table;
mod tsplib;
mod xyz;

use std::io::{Cursor, Read};

pub use set::{PointFormat, PointOptions, PointSet};

use super::text::{Lines, io_error};
use crate::{Error, ErrorKind};

/// Reads points, or balls, from a file in any [`PointFormat`].
///
/// The input is streamed, and memory follows what the file holds, never what it declares.
///
/// ```
/// use ellipsoid::formats::{PointOptions, read_points};
///
/// let file = "site;x;y\nmill;0,5;1\nford;2;3,25\n";
/// let points = read_points(file.as_bytes(), &PointOptions::default())?;
/// assert_eq!(points.coordinates, [0.5, 1.0, 2.0, 3.25]);
/// assert_eq!(points.columns, ["x", "y"]);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
///
/// # Errors
///
/// The file is wrong, ambiguous or without points, or it has more than a million columns or
/// declares more than four billion records. The message names the line and the cause.
pub fn read_points(mut reader: impl Read, options: &PointOptions) -> Result<PointSet, Error> {
    read(&mut reader, options)
}

fn read(reader: &mut dyn Read, options: &PointOptions) -> Result<PointSet, Error> {
    let mut head = Vec::new();
    let mut start = reader.take(guess::HEAD);
    start.read_to_end(&mut head).map_err(io_error)?;
    if head.is_empty() {
        return Err(Error::new(ErrorKind::Format, "the file is empty"));
    }
    // A terminal would wait for more if it were read again after its end.
    let rest = if start.limit() == 0 { u64::MAX } else { 0 };
    let input = Cursor::new(&head).chain(reader.take(rest));
    match options.format.unwrap_or_else(|| guess::format(&head)) {
        format @ (PointFormat::Table | PointFormat::Xyz) => {
            let mut lines: Lines<'_> = Lines::with_encoding(input, options.encoding.as_deref())?;
            match format == PointFormat::Xyz && xyz::is_molecule(&mut lines) {
                true => xyz::read(lines, options),
                false => table::read(lines, format, options),
            }
        }
        PointFormat::Obj => obj::read(Lines::new(input)?, options),
        PointFormat::Off => off::read(Lines::new(input)?, options),
        PointFormat::Ply => ply::read(Lines::new(input)?, options),
        PointFormat::Stl if guess::is_binary(&head) => stl::read_binary(input, options),
        PointFormat::Stl => stl::read_text(Lines::new(input)?, options),
        PointFormat::Tsplib => tsplib::read(Lines::new(input)?, options),
        PointFormat::Npy => npy::read(input, options),
    }
}
