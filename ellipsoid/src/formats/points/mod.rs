//! Files of points and balls: tables, point clouds, molecules, meshes, TSPLIB and NumPy arrays.

mod binary;
mod collector;
mod guess;
mod npy;
mod obj;
mod off;
mod ply;
mod stl;
mod table;
mod tsplib;
mod xyz;

use std::fmt;
use std::io::{Cursor, Read};
use std::path::Path;
use std::str::FromStr;

use super::text::{Lines, io_error, quote};
use crate::{Error, ErrorKind};

/// The most columns that a file may have.
const DIMENSION_LIMIT: usize = 1_000_000;

/// The most points, faces or other records that a file may declare.
const COUNT_LIMIT: usize = 4_000_000_000;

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
        PointFormat::Xyz if guess::is_molecule(&head) => xyz::read(Lines::new(input)?, options),
        format @ (PointFormat::Table | PointFormat::Xyz) => {
            table::read(Lines::new(input)?, format, options)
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

/// The points or balls of a file, and an account of how it was read. See [`read_points`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointSet {
    /// The coordinates, one point after another. All are finite.
    pub coordinates: Vec<f64>,
    /// A radius for each point, if the file holds balls.
    pub radii: Option<Vec<f64>>,
    /// The format that the file was read as.
    pub format: PointFormat,
    /// The name of each coordinate's column, or its number, from one, if it has none.
    pub columns: Vec<String>,
    /// The column that gave the radii.
    pub radius_column: Option<String>,
    /// The columns that were left out.
    pub ignored_columns: Vec<String>,
    /// What a person should know, such as which lines were not taken as points.
    pub notes: Vec<String>,
}

impl PointSet {
    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.columns.len()
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.coordinates.len() / self.dimension().max(1)
    }
}

/// Settles what [`read_points`] would otherwise work out from the file.
///
/// ```
/// use ellipsoid::formats::{PointOptions, read_points};
///
/// let mut options = PointOptions::default();
/// options.columns = vec!["2-3".into()];
/// options.radius_column = Some("1".into());
/// let balls = read_points("7 1 2".as_bytes(), &options)?;
/// assert_eq!((balls.coordinates, balls.radii), (vec![1.0, 2.0], Some(vec![7.0])));
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PointOptions {
    /// The format, in place of a guess from the first bytes.
    pub format: Option<PointFormat>,
    /// The columns of coordinates: names, numbers from one, or ranges such as `2-4`.
    pub columns: Vec<String>,
    /// The column of radii, or `none` to read points although a column is headed `r`.
    pub radius_column: Option<String>,
    /// The line of a table's header, or zero if its first line is a point.
    pub header_line: Option<usize>,
    /// Whether a table's decimal mark is the comma, and so not the point.
    pub decimal_comma: Option<bool>,
}

/// A kind of file that holds points. It is parsed from its name or from any of its extensions.
///
/// ```
/// use ellipsoid::formats::PointFormat;
///
/// assert_eq!("csv".parse(), Ok(PointFormat::Table));
/// assert_eq!(PointFormat::from_path("part.STL"), Some(PointFormat::Stl));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PointFormat {
    /// Delimited text, a point in each row.
    Table,
    /// A molecule, or a point cloud whose first three columns are coordinates.
    Xyz,
    /// The vertices of a Wavefront OBJ model.
    Obj,
    /// The vertices of a PLY model, text or binary.
    Ply,
    /// The corners of the triangles of an STL model, text or binary.
    Stl,
    /// The vertices of an OFF model.
    Off,
    /// The nodes of a TSPLIB problem.
    Tsplib,
    /// A NumPy array, a point in each row.
    Npy,
}

/// Each format's own name comes first.
const NAMES: [(PointFormat, &[&str]); 8] = [
    (PointFormat::Table, &["table", "csv", "tsv"]),
    (PointFormat::Xyz, &["xyz", "extxyz", "xyzn", "xyzrgb"]),
    (PointFormat::Obj, &["obj"]),
    (PointFormat::Ply, &["ply"]),
    (PointFormat::Stl, &["stl"]),
    (PointFormat::Off, &["off"]),
    (PointFormat::Tsplib, &["tsplib", "tsp", "vrp"]),
    (PointFormat::Npy, &["npy"]),
];

impl PointFormat {
    /// The format that a file's extension stands for, if it stands for one.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }
}

impl FromStr for PointFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        let known = NAMES.iter().find(|(_, names)| names.contains(&&*lower));
        known.map(|(format, _)| *format).ok_or_else(|| {
            let all = NAMES.map(|(_, names)| names[0]).join(", ");
            let message = format!("{} is none of the formats {all}", quote(name));
            Error::new(ErrorKind::InvalidSetting, message)
        })
    }
}

impl fmt::Display for PointFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut own = NAMES.iter().filter(|(format, _)| format == self);
        own.try_for_each(|(_, names)| f.pad(names[0]))
    }
}

/// Whether `word` is one of `keywords`, in any letter case.
fn is_any(word: &str, keywords: &[&str]) -> bool {
    keywords
        .iter()
        .any(|known| word.eq_ignore_ascii_case(known))
}

/// The first word of `text`, and the rest.
fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}

/// The words of a line before any `#`.
fn words(text: &str) -> std::str::SplitWhitespace<'_> {
    let before = text.split_once('#').map_or(text, |(before, _)| before);
    before.split_whitespace()
}
