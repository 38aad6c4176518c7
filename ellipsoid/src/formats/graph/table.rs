//! A table with a row for each edge.

use std::collections::HashSet;

use super::file::{GraphFile, GraphOptions};
use super::header::{Columns, take_preamble};
use super::nodes::{self, NamedEdge, whole_number};
use crate::Error;
use crate::formats::table::{
    self, Cells, Delimiter, Layout, Notation, Records, Row, Rows, is_dictionary, is_marked,
};
use crate::formats::text::{Line, Lines, advised, is_any, quote};

const NO_BREAK_SPACE: char = '\u{a0}';

pub fn read(lines: Lines<'_>, options: &GraphOptions) -> Result<GraphFile, Error> {
    let mut source: Rows<'_> = Rows::new(lines, options.comments);
    let sample: Vec<(usize, String)> = source.sample()?;
    let is_pair = |row: &&Row<'_>| row.filled > 1;
    let mut layout: Layout<'_> = Layout::new(
        &sample,
        &source,
        options.header_line,
        table::dialect_of_pairs,
        is_pair,
    );
    // The first column holds nodes, unless it holds R's quoted row numbers.
    layout.shape.labeled = layout
        .rows
        .iter()
        .take(2)
        .any(|row| row.line.text.starts_with("\"1\""));
    match options.header_line {
        Some(_) => layout.take_given_header()?,
        None => take_preamble(&mut layout)?,
    }
    let none: Error = layout.explain_no_records(source.lines.ends_before("its first edge"));
    let first: Line<'_> = layout
        .header
        .or(layout.rows.first().map(|row| row.line))
        .ok_or_else(|| none.clone())?;
    let mut edges: Edges = Edges {
        columns: Columns::choose(&mut layout, first, &options.columns)?,
        notation: Notation::new(layout.dialect.delimiter, options.decimal_comma),
        plain: Vec::new(),
        marked: Vec::new(),
        unweighted: None,
    };
    if let Some(column) = edges.columns.weight {
        edges.notation.learn(layout.column(column).into_iter());
    }
    let skipped: Vec<String> = table::read_body(&layout, &mut source, &mut edges)?;
    let mut notes: Vec<String> = [&layout.notes[..], &skipped].concat();
    notes.extend(edges.settle_marked(&layout)?);
    notes.extend(edges.unweighted.map(|line: usize| {
        format!("the attributes on line {line} have no 'weight', so the edge weighs 1")
    }));
    notes.extend(edges.notation.note);
    let (first, rest) = edges.plain.split_first().ok_or(none)?;
    let is_bare: bool = edges.columns.width == 2 && layout.header.is_none();
    if is_bare && options.header_line.is_none() && may_count(first, rest) {
        let line: usize = first.line;
        let advice: String = format!("if it counts the others, pass --header {line}");
        notes.push(format!("line {line} is read as an edge; {advice}"));
    }
    nodes::graph(&edges.plain, source.lines.first_guessed, notes)
}

/// Whether the first edge could as well be the numbers of nodes and edges.
fn may_count(first: &NamedEdge, rest: &[NamedEdge]) -> bool {
    let [nodes, edges]: [Option<u64>; 2] =
        first.ends.each_ref().map(|end: &String| whole_number(end));
    let fits = |end: &String| whole_number(end).is_some_and(|node: u64| Some(node) <= nodes);
    edges == Some(rest.len() as u64) && rest.iter().all(|edge| edge.ends.iter().all(fits))
}

/// The edges of a table while it is read.
struct Edges {
    columns: Columns,
    notation: Notation,
    plain: Vec<NamedEdge>,
    /// The rows such as `#rust,go,5`, which may be comments.
    marked: Vec<NamedEdge>,
    /// The first line with attributes of which none is the weight.
    unweighted: Option<usize>,
}

impl Records for Edges {
    fn take(&mut self, line: Line<'_>, cells: Cells<'_>) -> Result<(), Error> {
        const ADVICE: &str = "if the text is in a code page, pass --encoding";
        let advise = |error: Error| match line.text.contains(NO_BREAK_SPACE) {
            true => advised(error, ADVICE),
            false => error,
        };
        let edge: NamedEdge = self.edge(line, cells).map_err(advise)?;
        self.plain.push(edge);
        Ok(())
    }

    fn take_marked(&mut self, line: Line<'_>, cells: Cells<'_>) -> Result<bool, Error> {
        let name: &str = cells.clone().next().unwrap_or_default();
        match self.edge(line, cells) {
            Ok(edge) if self.columns.ends[0] == 0 => self.marked.push(edge),
            Ok(_) => return Err(table::doubtful_comment(line.number, name, "data")),
            Err(_) => return Ok(false),
        }
        Ok(true)
    }
}

impl Edges {
    fn edge(&mut self, line: Line<'_>, cells: Cells<'_>) -> Result<NamedEdge, Error> {
        let cells: Vec<&str> = cells.collect();
        let (found, width): (usize, usize) = (cells.len(), self.columns.width);
        if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            return Err(line.error(format_args!(
                "this row has {found} cells, but the table has {width} columns"
            )));
        }
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        let [a, b] = self.columns.ends.map(|column: usize| match cell(column) {
            "" | "{}" => {
                Err(line.error(format_args!("the node in column {} is missing", column + 1)))
            }
            name => Ok(with_padding(line.text, name).replace("\"\"", "\"")),
        });
        let ends: [String; 2] = [a?, b?];
        if ends[0].starts_with(['(', '[']) && !ends[0].contains([')', ']']) {
            return Err(line.error("the edge is in brackets; remove them"));
        }
        let weight: f64 = match self.columns.weight.map(cell) {
            None | Some("{}") => 1.0,
            Some("") => return Err(line.error("the weight is missing")),
            Some(text) if !is_dictionary(text) => self.notation.number(line, text, "the weight")?,
            Some(text) if !text.ends_with('}') => {
                return Err(line.error("the attributes have no closing brace"));
            }
            Some(text) => match weight_attribute(text) {
                Some(value) => line.finite(value, "the weight")?,
                None => {
                    self.unweighted.get_or_insert(line.number);
                    1.0
                }
            },
        };
        Ok(NamedEdge {
            line: line.number,
            ends,
            weight,
        })
    }

    /// Decides from the other rows whether the marked ones are edges, and returns a note.
    fn settle_marked(&mut self, layout: &Layout<'_>) -> Result<Option<String>, Error> {
        let Some(first) = self.marked.first() else {
            return Ok(None);
        };
        let rows: String = format!(
            "rows such as line {}, with {}",
            first.line,
            quote(&first.ends[0])
        );
        let nodes: HashSet<&String> = self.plain.iter().flat_map(|edge| &edge.ends).collect();
        // Two words of which neither is a node are prose, between spaces or above all else.
        let top: usize = layout
            .header
            .map_or(self.plain.first().map_or(0, |edge| edge.line), |_| 0);
        let is_prose = |edge: &&NamedEdge| {
            let is_spaced: bool =
                layout.dialect.delimiter == Delimiter::Spaces && !is_marked(&edge.ends[1]);
            (is_spaced || edge.line < top)
                && self.columns.weight.is_none()
                && !edge.ends.iter().any(|end| nodes.contains(end))
        };
        let doubtful: Vec<&NamedEdge> = self.marked.iter().filter(|edge| !is_prose(edge)).collect();
        let is_name = |node: &String| is_marked(node) && node.contains(char::is_alphanumeric);
        let mut unambiguous = nodes
            .iter()
            .copied()
            .chain(doubtful.iter().map(|edge| &edge.ends[1]));
        let (fate, otherwise): (&str, &str) = match doubtful.first() {
            _ if nodes.is_empty() || unambiguous.any(is_name) => {
                self.plain.append(&mut self.marked);
                self.plain.sort_by_key(|edge: &NamedEdge| edge.line);
                ("read as edges", "yes")
            }
            Some(NamedEdge { line, ends, .. })
                if !nodes.iter().all(|node| whole_number(node).is_some()) =>
            {
                return Err(table::doubtful_comment(*line, &ends[0], "a node's name"));
            }
            _ => ("skipped as comments", "no"),
        };
        Ok(Some(format!(
            "{rows}, are {fate}; if that is wrong, pass --comments {otherwise}"
        )))
    }
}

/// A `cell` of `row` with the no-break spaces around it.
fn with_padding<'a>(row: &'a str, cell: &str) -> &'a str {
    let start: usize = cell.as_ptr().addr() - row.as_ptr().addr();
    let before: usize = row[..start].trim_end_matches(NO_BREAK_SPACE).len();
    let after: usize = row[start + cell.len()..]
        .trim_start_matches(NO_BREAK_SPACE)
        .len();
    &row[before..row.len() - after]
}

/// The value of the key `weight` in a Python dictionary, without NumPy's `np.float64( )`.
fn weight_attribute(dictionary: &str) -> Option<&str> {
    let (mut depth, mut open_quote, mut escaped): (usize, Option<char>, bool) = (0, None, false);
    let ends_entry = |character: char| {
        match (open_quote, character) {
            (Some(_), _) if std::mem::take(&mut escaped) => {}
            (Some(_), '\\') => escaped = true,
            (Some(mark), _) => open_quote = open_quote.filter(|_| character != mark),
            (None, '\'' | '"') => open_quote = Some(character),
            (None, '{' | '[' | '(') => depth += 1,
            (None, '}' | ']' | ')') => depth = depth.saturating_sub(1),
            (None, _) => return character == ',' && depth == 0,
        }
        false
    };
    let mut entries = dictionary[1..dictionary.len() - 1]
        .split(ends_entry)
        .filter_map(|entry: &str| entry.split_once(':'));
    let value: &str = entries
        .find(|(key, _)| is_any(key.trim_matches([' ', '\'', '"']), &["weight"]))?
        .1
        .trim();
    let wrapped: Option<&str> = value
        .strip_prefix("np.")
        .and_then(|call: &str| call.split_once('(')?.1.strip_suffix(')'));
    Some(wrapped.unwrap_or(value).trim_matches(['\'', '"']))
}
