//! Finds what stands above the first point: titles, a count, a header and units.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::cell::Kind;
use super::count::{self, Declared};
use super::names::{self, Role};
use super::rows;
use crate::formats::delimited::Delimiter;
use crate::formats::points::collector::no_points;
use crate::formats::points::{PointOptions, is_any};
use crate::formats::text::{Line, quote};
use crate::{Error, ErrorKind};

/// A row of the sample, split into cells.
pub struct Row<'a> {
    pub line: Line<'a>,
    pub cells: Vec<&'a str>,
    numbers: usize,
    texts: usize,
}

impl<'a> Row<'a> {
    fn new(line: Line<'a>, delimiter: Delimiter) -> Self {
        let cells: Vec<_> = rows::cells(delimiter, line.text).collect();
        let kinds: Vec<_> = cells.iter().map(|cell| Kind::of(cell)).collect();
        Self {
            line,
            cells,
            numbers: kinds.iter().filter(|kind| kind.is_numeric()).count(),
            texts: kinds.iter().filter(|&&kind| kind == Kind::Text).count(),
        }
    }

    /// The number of cells up to the last that is not empty.
    fn filled(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }
}

/// What most rows of points look like.
struct Shape {
    /// The number of cells, and of those up to the last column that holds anything.
    width: usize,
    filled: usize,
    numbers: usize,
    /// Whether the first column counts from one or holds names.
    labeled: bool,
}

impl Shape {
    fn of(rows: &[Row<'_>]) -> Option<Self> {
        let mut numeric: Vec<_> = rows.iter().filter(|row| row.numbers > 0).collect();
        if let [first, second, ..] = numeric[..]
            && first.cells.len() != second.cells.len()
            && count::numbers(first.line).is_some()
        {
            numeric.remove(0);
        }
        let mut votes = BTreeMap::new();
        for (index, row) in numeric.iter().enumerate() {
            let vote = votes.entry(row.cells.len()).or_insert((0, Reverse(index)));
            // A title with a year in it must not outvote a single row.
            vote.0 += if row.numbers > row.texts { 3 } else { 2 };
        }
        let (&width, _) = votes.iter().max_by_key(|&(_, vote)| vote)?;
        numeric.retain(|row| row.cells.len() == width);
        let mut numbers: Vec<_> = numeric.iter().map(|row| row.numbers).collect();
        numbers.sort_unstable();
        let is_label = |(row, place): (&&Row<'_>, usize)| {
            row.cells[0].parse() == Ok(place) || Kind::of(row.cells[0]) == Kind::Text
        };
        Some(Self {
            width,
            filled: numeric.iter().map(|row| row.filled()).max()?,
            numbers: numbers[numbers.len() / 2],
            labeled: numeric.iter().zip(1..).all(is_label),
        })
    }

    /// Whether the row is a point, or a damaged one, rather than a title or a header.
    fn fits_point(&self, row: &Row<'_>) -> bool {
        row.numbers > row.texts
            || row.cells.len() >= self.filled
                && row.numbers >= self.numbers
                && row.cells.len() <= self.width
    }

    /// The names on a line, if there is one for each column.
    fn header(&self, text: &str, delimiter: Delimiter) -> Option<Vec<String>> {
        [delimiter, Delimiter::of(text)]
            .into_iter()
            .find_map(|delimiter| {
                let mut names = split_names(text, delimiter);
                let named = names.iter().filter(|name| !name.is_empty()).count();
                // R gives its column of row names no heading.
                if self.labeled && names.len() + 1 == self.filled && named > 1 {
                    names.insert(0, String::new());
                }
                let fits = names.len() >= self.filled
                    && names.iter().skip(self.width).all(String::is_empty);
                (fits && named >= self.filled.min(2)).then_some(names)
            })
    }
}

/// Between spaces, a unit in brackets belongs to the name before it.
fn split_names(text: &str, delimiter: Delimiter) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for cell in delimiter.split(text) {
        match names.last_mut() {
            Some(name) if delimiter == Delimiter::Spaces && cell.starts_with(['(', '[']) => {
                name.push(' ');
                name.push_str(cell);
            }
            _ => names.push(cell.replace("\"\"", "\"")),
        }
    }
    names
}

fn known_names(names: &[String]) -> usize {
    let known =
        |name: &&String| !matches!(Role::of(name), Role::Unknown | Role::Label | Role::Color);
    names.iter().filter(known).count()
}

/// How a table is laid out.
pub struct Layout {
    pub delimiter: Delimiter,
    pub width: usize,
    /// Empty if there is no header.
    pub names: Vec<String>,
    pub header_line: Option<usize>,
    pub declared: Option<Declared>,
    /// The line of the first point.
    pub first_row: usize,
    pub notes: Vec<String>,
}

impl Layout {
    /// The layout of a table that begins with `sample`, and the rows of the sample that are points.
    pub fn of<'a>(
        sample: &[Line<'a>],
        options: &PointOptions,
    ) -> Result<(Self, Vec<Row<'a>>), Error> {
        let below_header = |line: &Line<'_>| line.number > options.header_line.unwrap_or(0);
        let is_row = |line: &Line<'_>| below_header(line) && !rows::is_comment(line.text);
        let lines: Vec<_> = sample.iter().copied().filter(is_row).collect();
        let delimiter = rows::delimiter(&lines);
        let mut rows: Vec<_> = lines
            .iter()
            .map(|&line| Row::new(line, delimiter))
            .collect();
        rows.retain(|row| row.filled() > 0);
        let shape = Shape::of(&rows).ok_or_else(|| match rows.get(1) {
            Some(row) => row
                .line
                .error(format_args!("{} holds no number", quote(row.line.text))),
            None => no_points(),
        })?;
        let mut layout = Self {
            delimiter,
            width: shape.width,
            names: Vec::new(),
            header_line: None,
            declared: None,
            first_row: 0,
            notes: Vec::new(),
        };
        let body = match options.header_line {
            Some(0) => &rows[..],
            Some(number) => layout
                .take_given_header(sample, number, &shape)
                .map(|()| &rows[..])?,
            None => layout.take_preamble(&rows, &shape)?,
        };
        let skipped = rows.len() - body.len();
        rows.drain(..skipped);
        layout.first_row = rows.first().ok_or_else(no_points)?.line.number;
        if options.header_line.is_none() && layout.header_line.is_none() {
            layout.take_commented_header(sample, &shape);
        }
        // Empty cells at the end of each row are no column unless they have a name.
        let named = layout.names.iter().rposition(|name| !name.is_empty());
        layout.width = shape.filled.max(named.map_or(0, |last| last + 1));
        Ok((layout, rows))
    }

    fn set_header(&mut self, line: Line<'_>, names: Vec<String>) {
        self.header_line = Some(line.number);
        self.names = names;
    }

    fn take_given_header(
        &mut self,
        sample: &[Line<'_>],
        number: usize,
        shape: &Shape,
    ) -> Result<(), Error> {
        let Some(&line) = sample.iter().find(|line| line.number == number) else {
            let message = format!("line {number} is blank or too far down to be the header");
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        };
        let texts = [rows::without_comment_mark(line.text), line.text];
        match texts
            .into_iter()
            .find_map(|text| shape.header(text, self.delimiter))
        {
            Some(names) => self.set_header(line, names),
            None => self.skip(line, "a header that does not name every column"),
        }
        Ok(())
    }

    /// Takes the rows above the first point, and returns the others.
    fn take_preamble<'r, 'a>(
        &mut self,
        mut rows: &'r [Row<'a>],
        shape: &Shape,
    ) -> Result<&'r [Row<'a>], Error> {
        rows = self.take_count(rows, shape)?;
        let above = rows.iter().take_while(|row| !shape.fits_point(row)).count();
        if let Some((index, names)) = self.find_header(rows, above, shape) {
            rows[..index]
                .iter()
                .for_each(|row| self.skip(row.line, "a title"));
            self.set_header(rows[index].line, names);
            rows = &rows[index + 1..];
            while let [row, rest @ ..] = rows
                && row.cells.iter().all(|cell| names::is_subheading(cell))
            {
                self.skip(row.line, "part of the header");
                rows = rest;
            }
            return Ok(rows);
        }
        let is_title = |row: &&Row<'_>| {
            row.numbers == 0 || row.texts > row.numbers && row.filled() != shape.filled
        };
        let titles = rows[..above].iter().take_while(is_title).count();
        if let Some([last, first]) = titles
            .checked_sub(1)
            .and_then(|last| rows[last..].first_chunk())
        {
            self.check_title(last, first)?;
        }
        rows[..titles]
            .iter()
            .for_each(|row| self.skip(row.line, "a title"));
        self.take_count(&rows[titles..], shape)
    }

    fn take_count<'r, 'a>(
        &mut self,
        rows: &'r [Row<'a>],
        shape: &Shape,
    ) -> Result<&'r [Row<'a>], Error> {
        if let (None, [first, _, ..]) = (&self.declared, rows) {
            self.declared = Declared::of(first.line, self.delimiter, shape.filled)?;
            return Ok(&rows[usize::from(self.declared.is_some())..]);
        }
        Ok(rows)
    }

    /// Among the rows `above` the points, the last of the headers with the most known names.
    fn find_header(
        &self,
        rows: &[Row<'_>],
        above: usize,
        shape: &Shape,
    ) -> Option<(usize, Vec<String>)> {
        let header =
            |index: usize| Some((index, shape.header(rows[index].line.text, self.delimiter)?));
        let is_wordy = |&index: &usize| {
            let cells = &rows[index].cells;
            cells.iter().all(|cell| Kind::of(cell) != Kind::Number)
                && !cells.iter().all(|cell| names::is_subheading(cell))
        };
        let headers = (0..above).filter(is_wordy).filter_map(header);
        headers
            .max_by_key(|(_, names)| known_names(names))
            .or_else(|| {
                let [first, second] = rows.get(above..)?.first_chunk()?;
                is_numbered_header(first, second).then(|| header(above))?
            })
    }

    /// Refuses to take for a title what is more likely the header of other rows than these.
    fn check_title(&self, title: &Row<'_>, first: &Row<'_>) -> Result<(), Error> {
        let names = &title.cells[..title.filled()];
        let is_list = match self.delimiter {
            Delimiter::Mark(_) => names.len() > 1 && !title.line.text.contains(' '),
            Delimiter::Spaces => false,
        };
        let is_axis = |name: &&str| matches!(Role::of(name), Role::Axis(_) | Role::Radius);
        if title.numbers == 0 && (is_list || names.iter().all(is_axis)) {
            return Err(first.line.error(format_args!(
                "the row has {} cells, but the header on line {} has {}",
                first.cells.len(),
                title.line.number,
                names.len()
            )));
        }
        Ok(())
    }

    /// NumPy and gnuplot put the header in the last comment above the points.
    fn take_commented_header(&mut self, sample: &[Line<'_>], shape: &Shape) {
        let above = sample
            .iter()
            .take_while(|line| line.number < self.first_row);
        let Some(&line) = above.filter(|line| rows::is_comment(line.text)).last() else {
            return;
        };
        let bare = rows::without_comment_mark(line.text);
        // The mark may itself be the name of a column of numbers.
        let text = if bare.starts_with([',', ';', '\t', '|']) {
            line.text
        } else {
            bare
        };
        let wordy = |names: &Vec<String>| names.iter().all(|name| Kind::of(name) != Kind::Number);
        let is_list = self.delimiter != Delimiter::Spaces && !bare.trim().contains(' ');
        if let Some(names) = shape.header(text, self.delimiter).filter(wordy)
            && (is_list || known_names(&names) > 0)
        {
            self.set_header(line, names);
        }
    }

    fn skip(&mut self, line: Line<'_>, what: &str) {
        let (number, text) = (line.number, quote(line.text.trim()));
        self.notes
            .push(format!("line {number} is skipped as {what}: {text}"));
    }
}

/// Whether a row of numbers is a header all the same: `name,2023,2024`, or pandas' `,0,1`.
fn is_numbered_header(row: &Row<'_>, next: &Row<'_>) -> bool {
    let counts = row.cells[1..]
        .iter()
        .zip(0..)
        .all(|(cell, place)| cell.parse() == Ok(place));
    let indexed = next.cells[0] == "0" || Kind::of(next.cells[0]) == Kind::Text;
    let named = is_any(row.cells[0], &["name", "id", "index", "label"]);
    row.cells[0].is_empty() && row.cells.len() > 2 && counts && indexed
        || named && row.cells[0] != next.cells[0]
}
