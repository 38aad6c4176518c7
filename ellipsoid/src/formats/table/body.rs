//! Streams the records of a table, and accounts for the lines that are none.

use super::comments;
use super::delimiter::Cells;
use super::layout::Layout;
use super::rows::Rows;
use crate::Error;
use crate::formats::text::{Line, error_at, quote};

/// What is made of a table's rows.
pub trait Records {
    fn take(&mut self, line: Line<'_>, cells: Cells<'_>) -> Result<(), Error>;

    /// Looks at a row such as `#7,1,2`, and says whether it may be a record and not a comment.
    fn take_marked(&mut self, line: Line<'_>, cells: Cells<'_>) -> Result<bool, Error>;
}

/// Hands the rest of the sample, and then of the `source`, to `records`. Returns notes.
pub fn read_body(
    layout: &Layout<'_>,
    source: &mut Rows<'_>,
    records: &mut impl Records,
) -> Result<Vec<String>, Error> {
    let [mut remarks, mut headers, mut ends]: [Skipped; 3] = Default::default();
    let header: Line<'_> = layout.header.unwrap_or(Line::new(0, ""));
    let above: usize = header.number.max(layout.given.unwrap_or(0));
    let first: usize = layout
        .rows
        .first()
        .map_or(usize::MAX, |row| row.line.number);
    let setting: Option<bool> = source.comments;
    let mut take = |line: Line<'_>| {
        let data: &str = layout.dialect.data(line.text);
        let cells = || layout.dialect.delimiter.split(data);
        let filled = || cells().filter(|cell: &&str| !cell.is_empty());
        if comments::is_comment(line.text, setting) && line.number != header.number {
            let is_open: bool =
                setting.is_none() && line.number > above && comments::is_marked(line.text);
            if !(is_open && records.take_marked(line, cells())?) {
                remarks.add(line);
            }
        } else if line.number >= first {
            // A header that was given may be one with a record's cells, such as `0,1,2`.
            let is_header: bool = layout.given.is_none() && line.text == header.text;
            let names = layout.names.iter().filter(|name| !name.is_empty());
            match (!is_header).then(|| records.take(line, cells())) {
                Some(Ok(())) if data.len() < line.text.len() => ends.add(line),
                Some(Ok(())) => {}
                Some(Err(_)) if filled().next().is_none() => {}
                Some(Err(error)) if !filled().eq(names) => return Err(error),
                _ => headers.add(line),
            }
        }
        Ok(())
    };
    layout.sample.iter().copied().try_for_each(&mut take)?;
    while let Some(line) = source.next()? {
        take(line)?;
    }
    let ends: Option<String> =
        (ends.count > 0).then(|| format!("rows such as line {} end in a comment", ends.first));
    let notes: [Option<String>; 3] = [
        remarks.note("comment"),
        headers.note("repeated header"),
        ends,
    ];
    Ok(notes.into_iter().flatten().collect())
}

/// The error for a row whose first cell may be `what`, such as "a point's name", or a comment.
pub fn doubtful_comment(line: usize, cell: &str, what: &str) -> Error {
    let cell: String = quote(cell);
    error_at(
        line,
        format_args!("{cell} may be {what} or a comment; pass --comments yes or --comments no"),
    )
}

/// Lines of one sort that were not taken as records.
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
