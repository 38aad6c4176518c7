//! Tells the columns of coordinates from those of radii, names, ids and other things.

use super::names::Role;
use crate::Error;
use crate::formats::points::collector::Choice;
use crate::formats::points::set::{PointFormat, PointOptions};
use crate::formats::table::{Kind, Layout};
use crate::formats::text::{error_at, parse_number, quote};

/// Steps that differ by less than this share of the values are equal but for printed digits.
const EVEN_STEPS: f64 = 1e-6;

/// From this many rows on, a first column 1, 2, 3, … is hardly chance: beside decimals, and else.
const CONCLUSIVE_ROWS: [usize; 2] = [3, 5];

/// A column of the sample.
pub struct Column<'a> {
    /// Empty if it has none.
    pub name: &'a str,
    pub cells: Vec<&'a str>,
    pub kind: Kind,
    role: Role,
    /// The header's line, or else the first row's.
    line: usize,
}

impl<'a> Column<'a> {
    pub fn all(layout: &'a Layout<'_>) -> Vec<Self> {
        let column = |index: usize| {
            let name = layout.names.get(index).map_or("", String::as_str);
            let cells: Vec<&str> = layout.column(index);
            // pandas and R leave the heading of their row numbers empty.
            let is_index = index == 0 && name.is_empty() && !layout.names.is_empty();
            Self {
                name,
                kind: Kind::of_column(&cells),
                cells,
                role: if is_index {
                    Role::Label
                } else {
                    Role::of(name)
                },
                line: layout.header.unwrap_or(layout.rows[0].line).number,
            }
        };
        (0..layout.width()).map(column).collect()
    }

    /// Whether the cells count up from zero or one.
    fn is_serial(&self) -> bool {
        let counts_from = |first: usize| {
            self.cells
                .iter()
                .zip(first..)
                .all(|(cell, n)| cell.parse() == Ok(n))
        };
        counts_from(0) || counts_from(1)
    }

    /// Whether the cells rise or fall in equal steps, as those of points on a line do.
    fn is_evenly_spaced(&self) -> bool {
        let values: Vec<_> = self
            .cells
            .iter()
            .filter_map(|cell| parse_number(cell))
            .collect();
        let even =
            |v: &[f64]| (v[0] - 2.0 * v[1] + v[2]).abs() <= EVEN_STEPS * (v[0].abs() + v[2].abs());
        values.len() == self.cells.len() && values.windows(3).all(even)
    }
}

/// The columns to use unless the options name others, and a note if there was room for doubt.
pub fn choose(
    columns: &[Column<'_>],
    format: PointFormat,
    options: &PointOptions,
) -> Result<(Choice, Option<String>), Error> {
    let with = |role: Role| (0..columns.len()).filter(move |&index| columns[index].role == role);
    let only = |role: Role| match (with(role).next(), with(role).nth(1)) {
        (Some(first), Some(second)) => Err(error_at(
            columns[first].line,
            format_args!(
                "the columns {} and {} mean the same; choose with --columns and --radius-column",
                quote(columns[first].name),
                quote(columns[second].name)
            ),
        )),
        (found, _) => Ok(found),
    };
    let has_colors = with(Role::Color).count() == 2;
    let is_red = |&index: &usize| has_colors && columns[index].name.len() == 1;
    let radius = match with(Role::Radius)
        .filter(|index| !is_red(index))
        .collect::<Vec<_>>()[..]
    {
        [] => None,
        [index] => Some(index),
        _ if options.radius_column.is_some() => None,
        _ => only(Role::Radius)?,
    };
    let choice = |coordinates| Choice {
        coordinates,
        radius,
    };
    if !options.columns.is_empty() {
        return Ok((choice(Vec::new()), None));
    }

    let named = |roles: &[Role]| -> Result<Vec<usize>, Error> {
        let found = roles.iter().map(|&role| only(role));
        found.map_while(Result::transpose).collect()
    };
    let axes = named(&[0, 1, 2, 3].map(Role::Axis))?;
    if axes.len() > 1 {
        return Ok((choice(axes), None));
    }
    let mut degrees = named(&[0, 1].map(Role::Geographic))?;
    if degrees.len() > 1 {
        degrees.sort_unstable();
        let note = "latitude and longitude are taken as plane coordinates".to_owned();
        return Ok((choice(degrees), Some(note)));
    }

    let is_coordinate = |&index: &usize| match columns[index].role {
        Role::Axis(_) => true,
        Role::Label => false,
        _ => columns[index].kind == Kind::Number && Some(index) != radius,
    };
    let mut coordinates: Vec<_> = (0..columns.len()).filter(is_coordinate).collect();
    let is_cloud = format == PointFormat::Xyz;
    let spare = coordinates.len() > if is_cloud { 3 } else { 2 };
    let mut note = None;
    if spare && options.radius_column.is_none() && may_be_ids(columns, &coordinates) {
        note = Some(settle_ids(columns, &mut coordinates)?);
    }
    if is_cloud {
        coordinates.truncate(3);
    }
    Ok((choice(coordinates), note))
}

/// Whether the first column counts the rows, and the points do not simply lie on a line.
fn may_be_ids(columns: &[Column<'_>], coordinates: &[usize]) -> bool {
    let others = || coordinates[1..].iter().map(|&index| &columns[index]);
    coordinates[0] == 0
        && columns[0].cells.len() > 2
        && columns[0].is_serial()
        && !others().all(Column::is_evenly_spaced)
}

/// Drops a column that counts the rows if its name allows that, keeps it if the table is too
/// small for the count to mean much, and otherwise asks.
fn settle_ids(columns: &[Column<'_>], coordinates: &mut Vec<usize>) -> Result<String, Error> {
    let Column {
        name, cells, line, ..
    } = &columns[0];
    let has_decimals = |&index: &usize| {
        columns[index]
            .cells
            .iter()
            .any(|cell| cell.contains(['.', ',']))
    };
    let is_clear: bool = coordinates.iter().any(has_decimals) && cells[0] == "1";
    let conclusive: usize = CONCLUSIVE_ROWS[usize::from(!is_clear)];
    let is_variable = name.chars().count() == 1 && !name.eq_ignore_ascii_case("i")
        || name.ends_with(|last: char| last.is_ascii_digit());
    let last = columns.len();
    if cells.len() < conclusive || is_variable {
        Ok(format!(
            "column 1 counts the rows; if it holds ids, pass --columns 2-{last}"
        ))
    } else if !name.is_empty() {
        coordinates.remove(0);
        Ok(format!(
            "column {} counts the rows, so it is taken to hold ids",
            quote(name)
        ))
    } else {
        Err(error_at(
            *line,
            format_args!(
                "column 1 counts the rows, so it may hold ids or coordinates; \
             pass --columns 2-{last} or --columns 1-{last}"
            ),
        ))
    }
}
