//! Comments in a table: whole lines, and the ends of rows.

use super::cell::Kind;
use super::delimiter::{Cells, Delimiter, SEPARATORS};
use super::notation::is_number;
use crate::formats::text::Line;

/// Whether a line is a comment, or may be one, by the caller's setting for marked rows.
pub fn is_comment(row: &str, comments: Option<bool>) -> bool {
    has_mark(row) && (comments != Some(false) || !is_marked(row))
}

/// A spreadsheet's error, such as `#N/A`, begins a row and not a comment.
pub fn has_mark(row: &str) -> bool {
    let row: &str = row.trim_start();
    let first_cell = || row.split(SEPARATORS).next().unwrap_or_default();
    (row.starts_with(['#', '%']) || row.starts_with("//")) && !Kind::is_missing(first_cell())
}

pub fn without_mark(row: &str) -> &str {
    row.trim_start().trim_start_matches(['#', '%', '/'])
}

/// Whether the text begins with a comment mark and no space, as a name such as `#7` does.
pub fn is_marked(text: &str) -> bool {
    has_mark(text) && without_mark(text).starts_with(|next: char| next != ' ')
}

/// How the rows of a table are split.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub delimiter: Delimiter,
    /// The number of cells in a row that has no comment at its end.
    width: usize,
}

impl Dialect {
    pub fn new(delimiter: Delimiter, rows: &[Line<'_>]) -> Self {
        let mut dialect: Self = Self {
            delimiter,
            width: 0,
        };
        let plain: Option<&Line<'_>> = rows.iter().rfind(|row| dialect.data(row.text) == row.text);
        dialect.width = plain.map_or(0, |row| delimiter.split(row.text).count());
        dialect
    }

    pub fn cells(self, row: &str) -> Cells<'_> {
        self.delimiter.split(self.data(row))
    }

    /// The row up to a comment, which follows a number or stands between spaces after two words.
    /// What looks like one is data if the row needs it to be as wide as the others.
    pub fn data(self, row: &str) -> &str {
        let Some(start) = memchr::memchr2(b'#', b'/', row.as_bytes()) else {
            return row;
        };
        let (before, comment): (&str, &str) = row.split_at(start);
        let spaced: bool = self.delimiter == Delimiter::Spaces;
        let separates = |mark: char| SEPARATORS.contains(&mark) && (spaced || mark != ' ');
        let ends_in_number = |text: &str| {
            text.trim_end()
                .rsplit(separates)
                .map(str::trim)
                .take(1)
                .any(is_number)
        };
        let is_apart: bool = spaced && comment.starts_with("# ") && before.ends_with(' ');
        let is_comment: bool = is_apart && before.trim().contains(' ') && !before.contains('"')
            || has_mark(comment)
                && !before.ends_with('\t')
                && ends_in_number(before)
                && !(is_marked(comment) && ends_in_number(comment));
        let count = |text: &str| self.delimiter.split(text).count();
        let is_needed = || count(before) < self.width && count(row) == self.width;
        if is_comment && !is_needed() {
            before
        } else {
            row
        }
    }
}
