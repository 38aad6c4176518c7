//! Delimited text with a point in each row, as people really save it.
//!
//! A sample of the first lines settles the delimiter, the header, the columns and the decimal
//! mark. Every row is then held to them, so a row that differs is an error and never a guess.

mod cell;
mod columns;
mod count;
mod layout;
mod names;
mod notation;
mod rows;

use cell::Kind;
use columns::Column;
use layout::Layout;
use notation::Notation;
use rows::Rows;

use super::collector::Collector;
use super::{PointFormat, PointOptions, PointSet};
use crate::Error;
use crate::formats::text::{Line, Lines, error_at, quote};

pub fn read(
    lines: Lines<'_>,
    format: PointFormat,
    options: &PointOptions,
) -> Result<PointSet, Error> {
    let mut rows = Rows::new(lines);
    let sample = rows.sample()?;
    let sample: Vec<_> = sample
        .iter()
        .map(|(number, text)| Line::new(*number, text))
        .collect();
    let (layout, body) = Layout::of(&sample, options)?;
    let columns = Column::all(&layout, &body);
    let (choice, note) = columns::choose(&columns, format, options)?;
    let names = columns
        .iter()
        .map(|column| column.name.to_owned())
        .collect();
    let mut collector = Collector::new(format, names, choice, options)?;
    collector
        .notes
        .extend(layout.notes.iter().cloned().chain(note));

    let mut notation = Notation::new(layout.delimiter, options.decimal_comma);
    let wanted = columns
        .iter()
        .enumerate()
        .filter(|&(index, _)| collector.wants(index));
    notation.learn(wanted.flat_map(|(_, column)| column.cells.iter().copied()));
    let mut table = Table {
        kinds: columns.iter().map(|column| column.kind).collect(),
        layout,
        notation,
        collector,
        comments: Skipped::default(),
        headers: Skipped::default(),
        total: None,
    };
    for &line in &sample {
        table.take(line)?;
    }
    while let Some(line) = rows.next()? {
        table.take(line)?;
    }
    table.finish()
}

/// Lines of one sort that were not taken as points.
#[derive(Default)]
struct Skipped {
    count: usize,
    first: usize,
}

impl Skipped {
    fn add(&mut self, line: Line<'_>) {
        if self.count == 0 {
            self.first = line.number;
        }
        self.count += 1;
    }

    fn note(&self, what: &str) -> Option<String> {
        let Self { count, first } = self;
        match count {
            0 => None,
            1 => Some(format!("line {first} is skipped as a {what}")),
            _ => Some(format!(
                "{count} lines are skipped as {what}s, from line {first} on"
            )),
        }
    }
}

/// A table while it is read.
struct Table {
    layout: Layout,
    /// What each column held in the sample.
    kinds: Vec<Kind>,
    notation: Notation,
    collector: Collector,
    comments: Skipped,
    headers: Skipped,
    /// The last row so far, if its name says that it sums up the others.
    total: Option<(usize, String)>,
}

impl Table {
    fn take(&mut self, line: Line<'_>) -> Result<(), Error> {
        if rows::is_comment(line.text) && Some(line.number) != self.layout.header_line {
            self.comments.add(line);
            return self.check_comment(line);
        }
        if line.number < self.layout.first_row {
            return Ok(());
        }
        let Err(error) = self.fill(line) else {
            return self.collector.push("line", line.number);
        };
        let cells =
            || rows::cells(self.layout.delimiter, line.text).filter(|cell| !cell.is_empty());
        let names = self.layout.names.iter().filter(|name| !name.is_empty());
        if cells().next().is_none() {
            Ok(())
        } else if cells().eq(names) {
            self.headers.add(line);
            Ok(())
        } else {
            Err(error)
        }
    }

    /// Refuses a comment that may as well be a point whose name begins with the comment mark.
    fn check_comment(&mut self, line: Line<'_>) -> Result<(), Error> {
        let name = rows::cells(self.layout.delimiter, line.text)
            .next()
            .unwrap_or_default();
        let joined = rows::without_comment_mark(name).starts_with(|next: char| next != ' ');
        if joined && self.kinds[0] == Kind::Text && self.fill(line).is_ok() {
            return Err(line.error(format_args!(
                "{} may be a point's name or a comment; put the name in quotes, \
                 or a space after the comment mark",
                quote(name)
            )));
        }
        Ok(())
    }

    /// Reads a row into the collector's record.
    fn fill(&mut self, line: Line<'_>) -> Result<(), Error> {
        let mut length = 0;
        let mut fault = None;
        let mut total = None;
        let mut overlong = false;
        for (column, cell) in rows::cells(self.layout.delimiter, line.text).enumerate() {
            length += 1;
            if column < self.kinds.len() && self.collector.wants(column) {
                match self
                    .notation
                    .number(line, cell, self.collector.label(column))
                {
                    Ok(value) => self.collector.record[column] = value,
                    Err(error) => fault = fault.or(Some(error)),
                }
            } else if column >= self.kinds.len() {
                overlong |= !cell.is_empty();
            } else if self.kinds[column] == Kind::Empty && Kind::of(cell) == Kind::Number {
                let (label, cell) = (self.collector.label(column), quote(cell));
                let cause = format_args!("{label} is {cell}, but is empty in the rows above");
                fault = fault.or(Some(line.error(cause)));
            } else if column == 0 && names::is_total(cell) {
                total = Some((line.number, quote(cell)));
            }
        }
        let mut missing = length..self.kinds.len();
        if overlong || missing.any(|c| self.kinds[c] != Kind::Empty || self.collector.wants(c)) {
            return Err(self.misfit(line, length));
        }
        match fault {
            Some(error) => Err(error),
            None => {
                self.total = total;
                Ok(())
            }
        }
    }

    fn misfit(&self, line: Line<'_>, length: usize) -> Error {
        let width = self.kinds.len();
        let cells = if length == 1 { "cell" } else { "cells" };
        let size = if length < width { "short" } else { "long" };
        line.error(format_args!(
            "the row {} is too {size}: it has {length} {cells}, and the table has {width} columns",
            quote(line.text.trim())
        ))
    }

    fn finish(mut self) -> Result<PointSet, Error> {
        if let Some((line, name)) = self.total {
            let cause = format_args!(
                "the last row, {name}, looks like a summary of the others; \
                                      remove it, or rename it if it is a point"
            );
            return Err(error_at(line, cause));
        }
        if let Some(declared) = &self.layout.declared {
            let filled = self
                .kinds
                .iter()
                .filter(|&&kind| kind != Kind::Empty)
                .count();
            let note =
                declared.check(self.collector.count(), [self.collector.dimension(), filled])?;
            self.collector.notes.push(note);
        }
        self.collector.notes.extend(self.comments.note("comment"));
        self.collector
            .notes
            .extend(self.headers.note("repeated header"));
        self.collector.finish()
    }
}
