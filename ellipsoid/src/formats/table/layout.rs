//! The sample of a table, from which titles, a header and units are taken until records remain.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::cell::{Kind, is_rule, is_subheading};
use super::comments::{self, Dialect};
use super::delimiter::Delimiter;
use super::rows::Rows;
use crate::formats::text::{Line, advised, quote};
use crate::{Error, ErrorKind};

/// A row of the sample, split into cells.
pub struct Row<'a> {
    pub line: Line<'a>,
    pub cells: Vec<&'a str>,
    pub numbers: usize,
    pub texts: usize,
    /// The number of cells up to the last that is not empty.
    pub filled: usize,
}

impl<'a> Row<'a> {
    fn new(line: Line<'a>, cells: Vec<&'a str>) -> Self {
        let kinds: Vec<Kind> = cells.iter().copied().map(Kind::of).collect();
        Self {
            line,
            numbers: kinds.iter().filter(|kind| kind.is_numeric()).count(),
            texts: kinds.iter().filter(|&&kind| kind == Kind::Text).count(),
            filled: filled(&cells),
            cells,
        }
    }
}

/// The number of cells up to the last that is not empty.
pub fn filled(cells: &[impl AsRef<str>]) -> usize {
    let last: Option<usize> = cells.iter().rposition(|cell| !cell.as_ref().is_empty());
    last.map_or(0, |last: usize| last + 1)
}

/// The one or two whole numbers that are all of the line, if they are.
pub fn counts(line: Line<'_>) -> Option<Vec<&str>> {
    let cells = Dialect::new(Delimiter::of(line.text), &[]).cells(line.text);
    let cells: Vec<&str> = cells.filter(|cell| !cell.is_empty()).take(3).collect();
    let whole = |cell: &&str| cell.bytes().all(|byte: u8| byte.is_ascii_digit());
    (matches!(cells.len(), 1 | 2) && cells.iter().all(whole)).then_some(cells)
}

/// What most records look like.
#[derive(Default)]
pub struct Shape {
    /// The number of cells, and of those up to the last column that holds anything.
    pub width: usize,
    pub filled: usize,
    pub numbers: usize,
    /// Whether the first column counts from one or holds names, and so may have no heading.
    pub labeled: bool,
}

impl Shape {
    fn of(mut records: Vec<&Row<'_>>) -> Option<Self> {
        // Lines of counts have no vote, and a title with a year must not outvote a single row.
        let differs = |place: usize| {
            records
                .get(place + 1)
                .is_some_and(|next| next.cells.len() != records[place].cells.len())
        };
        let is_count = |place: usize| {
            records
                .get(place)
                .is_some_and(|row| counts(row.line).is_some())
        };
        let is_pair: bool = is_count(0) && is_count(1) && records[1].filled == 1 && differs(1);
        records.drain(
            ..if is_pair {
                2
            } else {
                usize::from(is_count(0) && differs(0))
            },
        );
        let mut votes: BTreeMap<usize, (usize, Reverse<usize>)> = BTreeMap::new();
        for (index, row) in records.iter().enumerate() {
            let vote = votes.entry(row.cells.len()).or_insert((0, Reverse(index)));
            vote.0 += if row.numbers > row.texts { 3 } else { 2 };
        }
        let (&width, _) = votes.iter().max_by_key(|&(_, vote)| vote)?;
        records.retain(|row: &&Row<'_>| row.cells.len() == width);
        let mut numbers: Vec<usize> = records.iter().map(|row| row.numbers).collect();
        numbers.sort_unstable();
        let is_label = |(row, place): (&&Row<'_>, usize)| {
            row.cells[0].parse() == Ok(place) || Kind::of(row.cells[0]) == Kind::Text
        };
        Some(Self {
            width,
            filled: records.iter().map(|row| row.filled).max()?,
            numbers: numbers[numbers.len() / 2],
            labeled: records.iter().zip(1..).all(is_label),
        })
    }
}

/// How a table is laid out, as far as that is known.
pub struct Layout<'a> {
    pub sample: Vec<Line<'a>>,
    pub dialect: Dialect,
    /// The rows that are not yet taken as anything but records.
    pub rows: Vec<Row<'a>>,
    /// All zero if no row can be a record.
    pub shape: Shape,
    /// Empty if there is no header.
    pub names: Vec<String>,
    pub header: Option<Line<'a>>,
    /// The lines up to this one are no records, whatever they hold.
    pub given: Option<usize>,
    pub notes: Vec<String>,
}

impl<'a> Layout<'a> {
    /// Splits the rows of a `sample` of `source` below the `given` line of the header.
    pub fn new(
        sample: &'a [(usize, String)],
        source: &Rows<'_>,
        given: Option<usize>,
        find_dialect: fn(&[Line<'_>]) -> Dialect,
        may_be_record: fn(&&Row<'_>) -> bool,
    ) -> Self {
        let sample: Vec<Line<'a>> = sample
            .iter()
            .map(|(number, text)| Line::new(*number, text))
            .collect();
        let is_row = |line: &Line<'_>| {
            Some(line.number) > given && !comments::is_comment(line.text, source.comments)
        };
        let lines: Vec<Line<'a>> = sample.iter().copied().filter(is_row).collect();
        let dialect: Dialect = find_dialect(&lines);
        let split = |line: Line<'a>| Row::new(line, dialect.cells(line.text).collect());
        let mut rows: Vec<Row<'a>> = lines.into_iter().map(split).collect();
        rows.retain(|row: &Row<'_>| row.filled > 0);
        // Between spaces, pandas leaves a blank above its index, which is aligned to the left.
        if let [first, below @ ..] = &mut rows[..] {
            let is_indexed = |row: &Row<'_>| {
                row.line.text.starts_with(char::is_numeric)
                    && row.cells[0].parse::<u64>().is_ok()
                    && row.filled == first.filled + 1
            };
            let is_indented: bool =
                dialect.delimiter == Delimiter::Spaces && first.line.text.starts_with(' ');
            if is_indented
                && !below.is_empty()
                && below.iter().all(is_indexed)
                && (first.numbers == 0 || first.cells[0] == "0")
            {
                *first = Row::new(first.line, [&[""], &first.cells[..]].concat());
            }
        }
        Self {
            sample,
            dialect,
            shape: Shape::of(rows.iter().filter(may_be_record).collect()).unwrap_or_default(),
            rows,
            names: Vec::new(),
            header: None,
            given,
            notes: Vec::new(),
        }
    }

    /// The number of columns. Empty cells at the end of each row are none unless they have a name.
    pub fn width(&self) -> usize {
        self.shape.filled.max(filled(&self.names))
    }

    /// The cells of a column, in the rows that have it.
    pub fn column(&self, index: usize) -> Vec<&'a str> {
        self.rows
            .iter()
            .filter_map(|row| row.cells.get(index).copied())
            .collect()
    }

    /// The names on a line. Between spaces, a unit in brackets belongs to the name before it.
    pub fn split_names(&self, text: &str, delimiter: Delimiter) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for cell in delimiter.split(text) {
            match names.last_mut() {
                Some(name) if delimiter == Delimiter::Spaces && cell.starts_with(['(', '[']) => {
                    *name = format!("{name} {cell}");
                }
                _ => names.push(cell.replace("\"\"", "\"")),
            }
        }
        // R gives its column of row names no heading.
        let has_blank = |row: &Row<'_>| row.line.text == text && row.cells.len() > names.len();
        let is_short: bool = names.len() + 1 == self.shape.filled && filled(&names) > 1;
        if self.shape.labeled && is_short
            || self
                .rows
                .first()
                .is_some_and(|row| row.cells[0].is_empty() && has_blank(row))
        {
            names.insert(0, String::new());
        }
        names
    }

    /// The names on a line, if there is one for each column.
    pub fn header_names(&self, text: &str) -> Option<Vec<String>> {
        let fits = |names: &Vec<String>| {
            let named: usize = names.iter().filter(|name| !name.is_empty()).count();
            names.len() >= self.shape.filled
                && filled(names) <= self.shape.width
                && named >= self.shape.filled.min(2)
        };
        let split = |delimiter: Delimiter| self.split_names(text, delimiter);
        [self.dialect.delimiter, Delimiter::of(text)]
            .map(split)
            .into_iter()
            .find(fits)
    }

    /// Skips the first `count` rows, and notes as `what`.
    pub fn skip(&mut self, count: usize, what: &str) {
        let notes = self
            .rows
            .drain(..count)
            .map(|row: Row<'_>| skipped(row.line, what));
        self.notes.extend(notes);
    }

    /// Takes a row as the header, with the titles above it and the units below.
    pub fn take_header(&mut self, index: usize, names: Vec<String>) {
        self.skip(index, "a title");
        (self.header, self.names) = (Some(self.rows.remove(0).line), names);
        self.skip_units();
    }

    fn skip_units(&mut self) {
        // Where records need no numbers, `m` and `kg` are names. Under an empty first cell any
        // word is a unit, since a record begins with a name or a number.
        let is_units = |row: &&Row<'_>| {
            row.cells[0].is_empty() && row.numbers == 0
                || row.cells.iter().copied().all(is_subheading)
        };
        let is_rule =
            |row: &&Row<'_>| row.line.text.contains("--") && row.cells.iter().copied().all(is_rule);
        let below = || self.rows.iter().skip_while(is_units);
        let count: usize = match 2 * below().filter(|row| row.numbers > 0).count() > below().count()
        {
            true => self.rows.iter().take_while(is_units).count(),
            false => self.rows.iter().take_while(is_rule).count(),
        };
        self.skip(count, "part of the header");
    }

    /// Takes the line that the caller gave as the header.
    pub fn take_given_header(&mut self) -> Result<(), Error> {
        let Some(number @ 1..) = self.given else {
            return Ok(());
        };
        let Some(&line) = self.sample.iter().find(|line| line.number == number) else {
            let message = format!("line {number} is blank or too far down to be the header");
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        };
        let texts: [&str; 2] = [comments::without_mark(line.text), line.text];
        match texts
            .into_iter()
            .find_map(|text: &str| self.header_names(text))
        {
            Some(names) => (self.header, self.names) = (Some(line), names),
            None => self
                .notes
                .push(skipped(line, "a header that does not name every column")),
        }
        self.skip_units();
        Ok(())
    }

    /// NumPy, gnuplot and SNAP put the header in the last comment above the records. `accept` is
    /// told its names, and whether they are a list without spaces, which prose is not.
    pub fn take_commented_header(&mut self, accept: fn(&[String], bool) -> bool) {
        let first: usize = self.rows.first().map_or(0, |row| row.line.number);
        let is_above = |line: &&Line<'_>| line.number < first && comments::has_mark(line.text);
        let (None, Some(&line)) = (self.header, self.sample.iter().rfind(is_above)) else {
            return;
        };
        let bare: &str = comments::without_mark(line.text);
        // The mark may itself be the name of a column of numbers.
        let is_name: bool = bare.starts_with([',', ';', '\t', '|']);
        let is_list: bool =
            self.dialect.delimiter != Delimiter::Spaces && !bare.trim().contains(' ');
        if let Some(names) = self.header_names(if is_name { line.text } else { bare })
            && names.iter().all(|name| Kind::of(name) != Kind::Number)
            && accept(&names, is_list)
        {
            (self.header, self.names) = (Some(line), names);
        }
    }

    /// Adds the way out to the `error` for a table without records, if they may look like comments.
    pub fn explain_no_records(&self, error: Error) -> Error {
        match self
            .sample
            .iter()
            .any(|line| comments::is_marked(line.text))
        {
            true => advised(
                error,
                "if rows begin with names such as #1, pass --comments no",
            ),
            false => error,
        }
    }
}

fn skipped(line: Line<'_>, what: &str) -> String {
    format!(
        "line {} is skipped as {what}: {}",
        line.number,
        quote(line.text.trim())
    )
}
