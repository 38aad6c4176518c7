//! `ellipsoid ball`: the smallest ball around the points or balls in a file.

mod plot;
mod summary;
mod view;

use std::path::PathBuf;

use clap::ValueEnum;
use ellipsoid::ball::{self, Method};
use ellipsoid::formats::{PointFormat, PointOptions, read_points};
use ellipsoid::{Error, Status};

use crate::common::{Common, Table};
use crate::monitor;

const EXAMPLES: &str = "\
Examples:
  ellipsoid ball sites.csv                        a table; names and ids are left out
  ellipsoid ball sites.csv --columns east,north   chosen columns, by name
  ellipsoid ball scan.txt --columns 1-3           or by number
  ellipsoid ball disks.csv --radius-column size   balls instead of points
  ellipsoid ball part.stl --json                  a model; the answer is for a program
  ellipsoid ball sites.csv --plot sites.svg --ellipses
  gunzip -c cloud.xyz.gz | ellipsoid ball - --format xyz";

/// Find the smallest ball around points or balls
///
/// Reads tables (CSV, TSV, spaces), XYZ, OBJ, PLY, STL, OFF, TSPLIB and NumPy's .npy, in any
/// dimension. Prints the center, the radius, a proved lower bound on the radius, and the support:
/// the inputs that hold the ball in place.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,

    /// How to approach the center; each method ends in the same exact finish [default: auto]
    #[arg(long, value_enum, ignore_case = true)]
    method: Option<MethodName>,

    /// The gap at which the method hands over to the exact finish
    #[arg(long, value_name = "GAP", allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// table, xyz, obj, ply, stl, off, tsplib or npy [default: by extension, or else by contents]
    #[arg(long, help_heading = "Reading")]
    format: Option<PointFormat>,

    /// The columns of coordinates: names, numbers from 1, or ranges, such as x,y or 2-4
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        help_heading = "Reading"
    )]
    columns: Vec<String>,

    /// The column of radii, or none [default: a column headed r or radius]
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    radius_column: Option<String>,

    #[command(flatten)]
    table: Table,

    /// Draw the data, the ball and its support; above two dimensions, in the support's plane
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path, help_heading = "Picture")]
    plot: Option<PathBuf>,

    /// Also draw the shrinking ellipses of the ellipsoid method, which is then the one used
    #[arg(long, requires = "plot", help_heading = "Picture")]
    ellipses: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// The fast way
    Auto,
    /// The published ellipsoid method for points
    Sylvester1,
    /// The published ellipsoid method for points or balls
    Sylvester2,
}

/// Refuses other extensions, so that a slip of the hand cannot overwrite data with a picture.
fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    match path.extension() {
        Some(other) if !other.eq_ignore_ascii_case("svg") => {
            Err("the picture is SVG; name it FILE.svg")
        }
        _ => Ok(path),
    }
}

impl Arguments {
    fn options(&self) -> PointOptions {
        let mut options = PointOptions::default();
        options.format = self
            .format
            .or_else(|| PointFormat::from_path(self.common.path()?));
        options.columns.clone_from(&self.columns);
        options.radius_column.clone_from(&self.radius_column);
        options.header_line = self.table.header;
        options.decimal_comma = self.table.decimal;
        options.comments = self.table.comments;
        options.encoding.clone_from(&self.table.encoding);
        options
    }

    fn method(&self) -> Method {
        match self.method {
            Some(MethodName::Sylvester1) => Method::Sylvester1,
            Some(MethodName::Sylvester2) => Method::Sylvester2,
            _ if self.ellipses => Method::Sylvester2,
            _ => Method::Auto,
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let common = &arguments.common;
    let picture = arguments
        .plot
        .as_deref()
        .map(|path| common.output_file(path))
        .transpose()?;
    let points = common.read(|input| read_points(input, &arguments.options()))?;

    let mut watch = monitor::observer();
    let mut ellipsoids = Vec::new();
    let record = &mut ellipsoids;
    let mut problem = ball::around_flat(&points.coordinates, points.dimension())
        .method(arguments.method())
        .time_limit(common.time_limit())
        .observe(move |step| {
            if arguments.ellipses && plot::shows_ellipse(step) {
                record.extend(step.ellipsoid());
            }
            watch(step)
        });
    if let Some(radii) = &points.radii {
        problem = problem.radii(radii);
    }
    if let Some(tolerance) = arguments.tolerance {
        problem = problem.tolerance(tolerance);
    }
    let ball = problem.solve().map_err(|error| common.in_file(error))?;

    common.print(
        summary::text(&points, &ball),
        summary::object(&points, &ball),
    )?;
    if let Some(file) = picture {
        file.write(|out| plot::draw(out, &points, &ball, &ellipsoids))?;
    }
    Ok(ball.status)
}
