//! The rows of a table: lines that are not blank, their comments, and their delimiter.

use super::cell::Kind;
use super::notation;
use crate::formats::delimited::{Cells, Delimiter};
use crate::formats::points::DIMENSION_LIMIT;
use crate::formats::text::{Line, Lines, error_at};
use crate::{Error, ErrorKind};

/// The sample ends at this many rows, or at this many bytes once it has a few.
const SAMPLE_ROWS: usize = 1000;
const SAMPLE_BYTES: usize = 1 << 18;
const FEW_ROWS: usize = 5;

/// The most lines that one quoted cell may span.
const CELL_LINES: usize = 100;

const SEPARATORS: [char; 5] = [',', ';', '\t', '|', ' '];

/// Streams lines that are not blank, and joins those that a quoted cell spans.
pub struct Rows<'a> {
    lines: Lines<'a>,
    row: String,
}

impl<'a> Rows<'a> {
    pub fn new(lines: Lines<'a>) -> Self {
        let row = String::new();
        Self { lines, row }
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
        if !is_comment(&self.row) && ends_inside_quotes(&self.row) {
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
            if !is_comment(line.text) {
                check_width(line)?;
                rows += usize::from(!line.text.trim_matches(SEPARATORS).is_empty());
                bytes += line.text.len();
            }
            sample.push((line.number, line.text.to_owned()));
        }
        Ok(sample)
    }
}

fn check_width(line: Line<'_>) -> Result<(), Error> {
    let too_wide = |delimiter: Delimiter| delimiter.split(line.text).nth(DIMENSION_LIMIT).is_some();
    if line.text.len() >= DIMENSION_LIMIT && Delimiter::ALL.into_iter().any(too_wide) {
        let cause = format_args!("more columns than the limit of {DIMENSION_LIMIT}");
        return Err(line.error_of(ErrorKind::TooLarge, cause));
    }
    Ok(())
}

/// What follows the first quote that is not doubled.
fn after_closing_quote(mut text: &str) -> Option<&str> {
    loop {
        text = text.split_once('"')?.1;
        match text.strip_prefix('"') {
            Some(rest) => text = rest,
            None => return Some(text),
        }
    }
}

fn ends_inside_quotes(mut text: &str) -> bool {
    let whole = text;
    while let Some((_, after)) = text.split_once('"') {
        let before = &whole[..whole.len() - after.len() - 1];
        let opens = before.is_empty() || before.ends_with(SEPARATORS);
        match if opens {
            after_closing_quote(after)
        } else {
            Some(after)
        } {
            Some(rest) => text = rest,
            None => return true,
        }
    }
    false
}

/// A spreadsheet's error, such as `#N/A`, begins a row and not a comment.
pub fn is_comment(row: &str) -> bool {
    let row = row.trim_start();
    let first_cell = || row.split(SEPARATORS).next().unwrap_or_default();
    (row.starts_with(['#', '%']) || row.starts_with("//")) && !Kind::is_missing(first_cell())
}

pub fn without_comment_mark(row: &str) -> &str {
    row.trim_start().trim_start_matches(['#', '%', '/'])
}

/// The cells of a row, up to a comment that follows a number.
pub fn cells(delimiter: Delimiter, row: &str) -> Cells<'_> {
    let ends_in_number = |text: &str| {
        let last = text
            .trim_end()
            .rsplit([',', ';', '\t', '|'])
            .next()
            .unwrap_or_default();
        let last = match delimiter {
            Delimiter::Spaces => last.rsplit(' ').next().unwrap_or_default(),
            Delimiter::Mark(_) => last.trim(),
        };
        notation::is_number(last)
    };
    let starts_comment = |&start: &usize| {
        let (before, comment) = row.split_at(start);
        is_comment(comment)
            && !before.ends_with('\t')
            && ends_in_number(before)
            && (without_comment_mark(comment).starts_with(' ') || !ends_in_number(comment))
    };
    let start = memchr::memchr2(b'#', b'/', row.as_bytes()).filter(starts_comment);
    delimiter.split(&row[..start.unwrap_or(row.len())])
}

/// The delimiter that makes numbers of most of the digits.
pub fn delimiter(rows: &[Line<'_>]) -> Delimiter {
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count();
    let rows: Vec<_> = rows
        .iter()
        .map(|row| row.text)
        .filter(|row| digits(row) > 0)
        .collect();
    let score = |delimiter: Delimiter| {
        let split = rows
            .iter()
            .filter(|row| cells(delimiter, row).nth(1).is_some());
        let all = split.flat_map(|row| cells(delimiter, row));
        all.filter(|cell| notation::is_number(cell))
            .map(digits)
            .sum::<usize>()
    };
    // Names hold spaces, so a mark needs only a fair share of what the spaces would make of it.
    let marks = Delimiter::ALL
        .into_iter()
        .filter(|&delimiter| delimiter != Delimiter::Spaces);
    let scored = marks.map(|mark| (score(mark), mark));
    let Some((best, mark)) = scored.rev().max_by_key(|&(score, _)| score) else {
        return Delimiter::Spaces;
    };
    let numeric = |row: &&&str| cells(Delimiter::Spaces, row).any(notation::is_number);
    let unsplit = rows
        .iter()
        .filter(|row| cells(mark, row).nth(1).is_none())
        .filter(numeric);
    let spaced = match mark {
        Delimiter::Mark(b',') => has_spaced_decimal_commas(&rows),
        Delimiter::Mark(b'\t') => rows
            .iter()
            .flat_map(|row| cells(mark, row))
            .any(holds_numbers),
        _ => false,
    };
    if best == 0 || spaced || 2 * unsplit.count() > rows.len() {
        Delimiter::Spaces
    } else {
        mark
    }
}

/// Whether most rows with commas are like `1,5 2,5`.
fn has_spaced_decimal_commas(rows: &[&str]) -> bool {
    let with_commas = || rows.iter().filter(|row| row.contains(','));
    let is_spaced = |row: &&&str| {
        let words = || cells(Delimiter::Spaces, row);
        words().filter(|word| notation::is_number(word)).count() > 1
            && words().all(|word| !word.contains(',') || notation::is_number(word))
    };
    2 * with_commas().filter(is_spaced).count() > with_commas().count()
}

/// Whether a cell is several numbers, as where tabs and spaces are mixed.
fn holds_numbers(cell: &str) -> bool {
    cell.contains(' ')
        && !notation::is_number(cell)
        && cell.split_whitespace().all(notation::is_number)
}
