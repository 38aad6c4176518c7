//! A table with a point in each row.

mod columns;
mod count;
mod names;
mod preamble;

use columns::Column;
use count::Declared;

use super::collector::{Collector, no_points};
use super::set::{PointFormat, PointOptions, PointSet};
use crate::Error;
use crate::formats::table::{self, Cells, Kind, Layout, Notation, Records, Row, Rows};
use crate::formats::text::{Line, Lines, error_at, is_matrix_market, quote};

pub fn read(
    mut lines: Lines<'_>,
    format: PointFormat,
    options: &PointOptions,
) -> Result<PointSet, Error> {
    // A Matrix Market file lists entries, which only in a dense matrix of one column are points.
    let is_column = |size: &String| size.split_whitespace().skip(1).eq(["1"]);
    if is_matrix_market(&mut lines)
        && options.header_line.is_none()
        && !lines.preview(&["%"], 1).iter().any(is_column)
    {
        return Err(error_at(
            1,
            "points are not read from Matrix Market; save them as CSV or .npy",
        ));
    }
    let mut source: Rows<'_> = Rows::new(lines, options.comments);
    let sample: Vec<(usize, String)> = source.sample()?;
    let has_numbers = |row: &&Row<'_>| row.numbers > 0;
    let mut layout: Layout<'_> = Layout::new(
        &sample,
        &source,
        options.header_line,
        table::dialect_of_numbers,
        has_numbers,
    );
    if let (0, Some(Row { line, .. })) = (layout.shape.width, layout.rows.get(1)) {
        return Err(line.error(format_args!("{} holds no number", quote(line.text))));
    }
    let declared: Option<Declared> = match options.header_line {
        Some(_) => layout.take_given_header().map(|()| None)?,
        None => preamble::take(&mut layout)?,
    };
    if layout.shape.width == 0 || layout.rows.is_empty() {
        return Err(layout.explain_no_records(no_points()));
    }
    let columns: Vec<Column<'_>> = Column::all(&layout);
    let (choice, note) = columns::choose(&columns, format, options)?;
    let names: Vec<String> = columns.iter().map(|column| column.name.into()).collect();
    let mut points: Points = Points {
        kinds: columns.iter().map(|column| column.kind).collect(),
        notation: Notation::new(layout.dialect.delimiter, options.decimal_comma),
        collector: Collector::new(format, names, choice, options)?,
        total: None,
    };
    let wanted = (0..columns.len()).filter(|&index: &usize| points.collector.wants(index));
    points
        .notation
        .learn(wanted.flat_map(|index: usize| columns[index].cells.iter().copied()));
    layout.notes.extend(note);
    let notes: Vec<String> = table::read_body(&layout, &mut source, &mut points)?;

    let Points {
        kinds,
        notation,
        mut collector,
        total,
    } = points;
    if let Some((line, name)) = total {
        let advice: &str = "remove it, or rename it if it is a point";
        let cause =
            format_args!("the last row, {name}, looks like a summary of the others; {advice}");
        return Err(error_at(line, cause));
    }
    if let Some(declared) = declared {
        let filled: usize = kinds.iter().filter(|&&kind| kind != Kind::Empty).count();
        layout
            .notes
            .extend(declared.check(collector.count(), [collector.dimension(), filled])?);
    }
    collector.notes = layout
        .notes
        .into_iter()
        .chain(notation.note)
        .chain(notes)
        .collect();
    collector.finish()
}

/// The points of a table while it is read.
struct Points {
    /// What each column held in the sample.
    kinds: Vec<Kind>,
    notation: Notation,
    collector: Collector,
    /// The last row so far, if its name says that it sums up the others.
    total: Option<(usize, String)>,
}

impl Records for Points {
    fn take(&mut self, line: Line<'_>, cells: Cells<'_>) -> Result<(), Error> {
        self.fill(line, cells)?;
        self.collector.push("line", line.number)
    }

    /// Refuses the row if its first cell would be a name or an id, and the others a point.
    fn take_marked(&mut self, line: Line<'_>, cells: Cells<'_>) -> Result<bool, Error> {
        let name: &str = cells.clone().next().unwrap_or_default();
        let is_label: bool = self.kinds[0] == Kind::Text || !name.contains('.');
        match is_label && !self.collector.wants(0) && self.fill(line, cells).is_ok() {
            true => Err(table::doubtful_comment(line.number, name, "a point's name")),
            false => Ok(false),
        }
    }
}

impl Points {
    /// Reads a row into the collector's record.
    fn fill(&mut self, line: Line<'_>, cells: Cells<'_>) -> Result<(), Error> {
        let (width, mut length, mut overlong): (usize, usize, bool) = (self.kinds.len(), 0, false);
        let mut fault: Option<Error> = None;
        let mut total: Option<(usize, String)> = None;
        for (column, cell) in cells.enumerate() {
            length += 1;
            let label = self.collector.label(column);
            if column >= width {
                overlong |= !cell.is_empty();
            } else if self.collector.wants(column) {
                match self.notation.number(line, cell, label) {
                    Ok(value) => self.collector.record[column] = value,
                    Err(error) => fault = fault.or(Some(error)),
                }
            } else if self.kinds[column] == Kind::Empty && Kind::of(cell) == Kind::Number {
                let cause =
                    format_args!("{label} is {}, but is empty in the rows above", quote(cell));
                fault = fault.or(Some(line.error(cause)));
            } else if column == 0 && names::is_total(cell) {
                total = Some((line.number, quote(cell)));
            }
        }
        let is_needed =
            |column: usize| self.kinds[column] != Kind::Empty || self.collector.wants(column);
        if overlong || (length..width).any(is_needed) {
            let (row, size) = (
                quote(line.text.trim()),
                if overlong { "long" } else { "short" },
            );
            let cells: &str = if length == 1 { "cell" } else { "cells" };
            return Err(line.error(format_args!(
                "the row {row} is too {size}: it has {length} {cells}, and the table has {width} \
                 columns"
            )));
        }
        fault.map_or(Ok(()), Err)?;
        self.total = total;
        Ok(())
    }
}
