//! The rows of a table: lines that are not blank, joined where a quoted cell spans them.

use super::comments::{is_comment, is_marked};
use super::delimiter::{Delimiter, SEPARATORS, after_closing_quote};
use crate::formats::text::{Line, Lines, error_at};
use crate::{Error, ErrorKind};

/// The most columns that a table may have.
pub const COLUMN_LIMIT: usize = 1_000_000;

/// The sample ends at this many rows, or at this many bytes once it has a few.
const SAMPLE_ROWS: usize = 1000;
const SAMPLE_BYTES: usize = 1 << 18;
const FEW_ROWS: usize = 5;

/// The most lines that one quoted cell may span.
const CELL_LINES: usize = 100;

/// Streams lines that are not blank, and joins those that a quoted cell spans.
pub struct Rows<'a> {
    pub lines: Lines<'a>,
    /// Whether marked rows are comments, if the caller said so.
    pub comments: Option<bool>,
    row: String,
}

impl<'a> Rows<'a> {
    pub fn new(lines: Lines<'a>, comments: Option<bool>) -> Self {
        let row = String::new();
        Self {
            lines,
            comments,
            row,
        }
    }

    pub fn next(&mut self) -> Result<Option<Line<'_>>, Error> {
        let number = loop {
            match self.lines.next_line()? {
                None => return Ok(None),
                Some(line) if line.text.trim_start().is_empty() => {}
                Some(line) => {
                    self.row.clear();
                    self.row.push_str(line.text);
                    break line.number;
                }
            }
        };
        // A comment may leave a quote open, but hardly just after a delimiter.
        let row: &str = &self.row;
        let opens_cell = || [",\"", ";\"", "\t\""].iter().any(|at| row.contains(at));
        let may_be_data = || !is_comment(row, self.comments) || is_marked(row) && opens_cell();
        if ends_inside_quotes(row) && may_be_data() {
            self.join(number)?;
        }
        Ok(Some(Line::new(number, &self.row)))
    }

    /// Appends lines up to the closing quote. That must end a cell, or two stray quotes would
    /// swallow the rows between them.
    fn join(&mut self, number: usize) -> Result<(), Error> {
        for _ in 0..CELL_LINES {
            let Some(line) = self.lines.next_line()? else {
                break;
            };
            self.row.push(' ');
            self.row.push_str(line.text);
            match after_closing_quote(line.text) {
                Some(rest) if !rest.is_empty() && !rest.starts_with(SEPARATORS) => break,
                Some(rest) if !ends_inside_quotes(rest) => return Ok(()),
                _ => {}
            }
        }
        Err(error_at(number, "a quote is opened and not closed"))
    }

    /// The first rows, with their line numbers.
    pub fn sample(&mut self) -> Result<Vec<(usize, String)>, Error> {
        let mut sample = Vec::new();
        let (mut rows, mut bytes) = (0, 0);
        while (rows < FEW_ROWS || rows < SAMPLE_ROWS && bytes < SAMPLE_BYTES)
            && let Some(line) = self.next()?
        {
            let (number, text): (usize, String) = (line.number, line.text.to_owned());
            if !is_comment(&text, self.comments) {
                check_width(Line::new(number, &text))?;
                rows += usize::from(!text.trim_matches(SEPARATORS).is_empty());
                bytes += text.len();
            }
            sample.push((number, text));
        }
        Ok(sample)
    }
}

fn check_width(line: Line<'_>) -> Result<(), Error> {
    let too_wide = |delimiter: Delimiter| delimiter.split(line.text).nth(COLUMN_LIMIT).is_some();
    if line.text.len() >= COLUMN_LIMIT && Delimiter::ALL.into_iter().any(too_wide) {
        let cause = format_args!("more columns than the limit of {COLUMN_LIMIT}");
        return Err(line.error_of(ErrorKind::TooLarge, cause));
    }
    Ok(())
}

fn ends_inside_quotes(mut text: &str) -> bool {
    let whole = text;
    while let Some((_, after)) = text.split_once('"') {
        let before = &whole[..whole.len() - after.len() - 1];
        let opens = before.is_empty() || before.ends_with(SEPARATORS);
        let rest: Option<&str> = if opens {
            after_closing_quote(after)
        } else {
            Some(after)
        };
        let Some(rest) = rest else { return true };
        text = rest;
    }
    false
}
