//! What the readers of points are told, and what they return.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::formats::text::quote;
use crate::{Error, ErrorKind};

/// The most coordinates that a point may have.
pub const DIMENSION_LIMIT: usize = crate::formats::table::COLUMN_LIMIT;

/// The most points, faces or other records that a file may declare.
pub const COUNT_LIMIT: usize = 4_000_000_000;

/// The points or balls of a file, and an account of how it was read. See
/// [`read_points`](crate::formats::read_points).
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

/// Settles what [`read_points`](crate::formats::read_points) would otherwise work out from the
/// file.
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
    /// Whether a table's rows that begin with `#`, `%` or `//` and no space are comments.
    pub comments: Option<bool>,
    /// A table's encoding, such as `windows-1251`, in place of a guess.
    pub encoding: Option<String>,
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
