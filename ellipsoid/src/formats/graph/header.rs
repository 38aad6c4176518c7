//! Finds the header of a table of edges, and the columns of nodes and weights.

use crate::formats::columns::{Label, find_all};
use crate::formats::table::{
    Kind, Layout, Row, filled, is_dictionary, name_words, take_numbered_header,
};
use crate::formats::text::{Line, listed, quote};
use crate::{Error, ErrorKind};

/// Pairs of headings of the columns of nodes, as [`key`] spells them, perhaps before `id`.
const ENDS: &str = "source,target from,to src,dst source,destination origin,destination start,end \
                    tail,head node1,node2 nodea,nodeb fromnode,tonode u,v i,j";
const WEIGHTS: &str = "weight weights w";
/// Headings of columns that hold neither nodes nor weights, the empty one among them.
const REMARKS: &str = " # id index unnamed0 label name type note comment";
/// The most titles above a header.
const TITLES: usize = 10;

/// A heading in lower case, and without punctuation and units.
fn key(name: &str) -> String {
    let key: String = name_words(name).concat();
    if key.is_empty() { name.into() } else { key }
}

fn named_ends(names: &[impl AsRef<str>]) -> Option<[usize; 2]> {
    let keys: Vec<String> = names.iter().map(|name| key(name.as_ref())).collect();
    let find = |end: &str| {
        keys.iter()
            .position(|key| key.trim_end_matches("id") == end)
    };
    let both = |(a, b): (&str, &str)| Some([find(a)?, find(b)?]);
    ENDS.split(' ').find_map(|pair| both(pair.split_once(',')?))
}

fn has_values(row: &Row<'_>) -> bool {
    row.numbers > 0 || row.cells.iter().copied().any(is_dictionary)
}

/// Whether no other row has this one's first two cells as its own. Headers and titles are so.
fn is_isolated(row: &Row<'_>, rows: &[Row<'_>]) -> bool {
    let own: &[&str] = &row.cells[..row.filled.min(2)];
    let is_own = |cell: &&str| !cell.is_empty() && own.contains(cell);
    let shares = |other: &Row<'_>| other.cells.iter().take(2).any(is_own);
    !rows.iter().any(|it| it.cells != row.cells && shares(it))
}

/// Takes the rows above the first edge.
pub fn take_preamble(layout: &mut Layout<'_>) -> Result<(), Error> {
    let (rows, shape) = (&layout.rows, &layout.shape);
    let is_misfit =
        |row: &Row<'_>| row.filled < 2 || row.filled != shape.filled && row.texts > row.numbers;
    let is_title = |row: &&Row<'_>| is_misfit(row) && is_isolated(row, rows);
    let titles: usize = rows.iter().take(TITLES).take_while(is_title).count();
    // Two letters such as `u v` may well be an edge. Above longer headings, even a row of an
    // edge's shape is a title, unless it has a weight.
    let is_long = |row: &Row<'_>| row.filled > 2 || row.cells[0].len() > 1;
    let may_be_title = |row: &Row<'_>| {
        is_misfit(row)
            || row.numbers < shape.numbers
            || is_isolated(row, rows) && (row.filled == 2 || !has_values(row))
    };
    let is_usual = |(index, row): (usize, &Row<'_>)| {
        !has_values(row)
            && named_ends(&row.cells).is_some()
            && (row.filled > 2 || is_isolated(row, rows))
            && (index <= titles || is_long(row) && rows[..index].iter().all(may_be_title))
    };
    let usual: Option<usize> = rows.iter().enumerate().take(TITLES + 1).position(is_usual);
    let index: usize = usual.unwrap_or(titles);
    let Some([first, below @ ..]) = rows.get(index..) else {
        return Ok(());
    };
    let line: usize = first.line.number;
    let is_apart: bool = first.texts > 0 && is_isolated(first, rows) && !below.is_empty();
    let over_values: bool = is_apart && below.iter().all(has_values);
    if usual.is_some() || !has_values(first) && (first.filled > 2 || over_values) {
        let note: String =
            format!("line {line} is read as the header; if it is an edge, pass --header 0");
        let is_guess: bool = usual.is_none() || !is_long(first);
        let names: Vec<String> = layout.split_names(first.line.text, layout.dialect.delimiter);
        layout.take_header(index, names);
        layout.notes.extend(is_guess.then_some(note));
        return Ok(());
    }
    let note: String =
        format!("line {line} is read as an edge; if it is a header, pass --header {line}");
    let is_guess: bool = is_apart && first.filled == 2 || named_ends(&first.cells).is_some();
    layout.skip(index, "a title");
    layout.notes.extend(is_guess.then_some(note));
    take_numbered_header(layout, 0)?;
    layout.take_commented_header(|names: &[String], _| named_ends(names).is_some());
    Ok(())
}

/// Where an edge is in a row.
pub struct Columns {
    pub width: usize,
    pub ends: [usize; 2],
    pub weight: Option<usize>,
}

impl Columns {
    /// The columns that are `wanted`, or else those that the header or their order suggests.
    pub fn choose(
        layout: &mut Layout<'_>,
        first: Line<'_>,
        wanted: &[String],
    ) -> Result<Self, Error> {
        let width: usize = match layout.header {
            Some(_) => filled(&layout.names),
            None => layout.rows[0].filled,
        };
        layout.names.resize(width, String::new());
        let chosen: Vec<usize> = match layout.header {
            _ if !wanted.is_empty() => find_all(&layout.names, wanted)?,
            Some(line) => by_header(layout, line)?,
            None => (0..width).collect(),
        };
        let (ends, weight): ([usize; 2], Option<usize>) = match chosen[..] {
            [a, b] if a != b => ([a, b], None),
            [a, b, weight] if a != b && ![a, b].contains(&weight) => ([a, b], Some(weight)),
            _ if wanted.is_empty() => {
                return Err(first.error(format_args!(
                    "expected two nodes and perhaps a weight, but found {}; choose with --columns",
                    quote(first.text)
                )));
            }
            _ => {
                let message: &str = "choose two columns of nodes, and perhaps a third of weights";
                return Err(Error::new(ErrorKind::InvalidSetting, message));
            }
        };
        Ok(Self {
            width,
            ends,
            weight,
        })
    }
}

fn by_header(layout: &mut Layout<'_>, line: Line<'_>) -> Result<Vec<usize>, Error> {
    let names: &[String] = &layout.names;
    let is = |list: &str, column: usize| listed(&key(&names[column]), list);
    let all = || 0..names.len();
    let is_pair: bool = names.len() == 2 && !all().any(|column: usize| is("weight", column));
    let mut plain =
        all().filter(|&column| is_pair || !(is(REMARKS, column) || is(WEIGHTS, column)));
    let named: Option<[usize; 2]> = named_ends(names);
    let Some(ends) = named.or_else(|| Some([plain.next()?, plain.next()?])) else {
        return Ok(Vec::new());
    };
    let others = || all().filter(|column: &usize| !ends.contains(column));
    let mut weights: Vec<usize> = others().filter(|&column| is(WEIGHTS, column)).collect();
    if weights.is_empty() {
        // Beside the usual headings, a column of words is a remark whatever its name.
        let is_value = |cell: &&str| cell.contains(char::is_numeric) || is_dictionary(cell);
        let has_values = |cells: Vec<&str>| {
            Kind::of_column(&cells) == Kind::Number || cells.iter().all(is_value)
        };
        let may_weigh = |&column: &usize| {
            !is(REMARKS, column) && (named.is_none() || has_values(layout.column(column)))
        };
        weights = others().filter(may_weigh).collect();
        let (column, fate): (Option<usize>, &str) = match weights.first() {
            Some(&column) => (Some(column), "is read as the weights"),
            None => (
                others().rfind(|&column| !names[column].is_empty()),
                "is ignored, and each edge weighs 1",
            ),
        };
        let note = |column: usize| {
            format!(
                "{} {fate}; --columns chooses others",
                Label { names, column }
            )
        };
        layout.notes.extend(column.map(note));
    }
    if let [a, b, ..] = weights[..] {
        let (a, b): (String, String) = (quote(&names[a]), quote(&names[b]));
        let cause = format_args!("either {a} or {b} could be the weight; choose with --columns");
        return Err(line.error(cause));
    }
    Ok([&ends, &weights[..]].concat())
}
