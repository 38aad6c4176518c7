//! A table with a row for each edge.

use std::collections::HashMap;

use super::{COMMENTS, Edge, GraphFile, assemble};
use crate::Error;
use crate::formats::delimited::{Delimiter, with_decimal_point};
use crate::formats::text::{Line, Lines, parse_number, quote};

/// Headings of the two columns of nodes, in lower case and without punctuation.
const ENDS: [[&str; 2]; 12] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["source", "destination"],
    ["origin", "destination"],
    ["start", "end"],
    ["tail", "head"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["fromnodeid", "tonodeid"],
    ["u", "v"],
    ["i", "j"],
];
const WEIGHTS: [&str; 3] = ["weight", "weights", "w"];
/// Headings of columns that are never the weight.
const REMARKS: [&str; 8] = [
    "", "id", "index", "label", "name", "type", "note", "comment",
];

struct Columns {
    count: usize,
    ends: [usize; 2],
    weight: Option<usize>,
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<GraphFile, Error> {
    // A spreadsheet may name its delimiter, and writes empty rows as delimiters alone.
    let is_filler =
        |text: &str| text.starts_with("sep=") || text.chars().all(|c| ",;|\t \"".contains(c));
    let mut rows = Vec::new();
    while let Some(line) = lines.next_line()? {
        let is_comment = COMMENTS
            .iter()
            .any(|mark| line.text.trim_start().starts_with(mark));
        if !is_comment && !is_filler(line.text) {
            rows.push((line.number, line.text.to_owned()));
        }
    }
    let rows: Vec<Line<'_>> = rows
        .iter()
        .map(|(number, text)| Line::new(*number, text))
        .collect();
    let rows = without_titles(&rows);
    let first = *rows
        .first()
        .ok_or_else(|| lines.ends_before("its first edge"))?;
    let delimiter = Delimiter::of(first.text);
    let headed = has_header(first, &rows[1..], delimiter);
    let columns = Columns::new(first, delimiter, headed)?;
    if headed && rows.len() == 1 {
        return Err(lines.ends_before("its first edge"));
    }

    let rows = &rows[usize::from(headed)..];
    if let Some(column) = columns.weight {
        check_decimal_marks(rows, |line| delimiter.split(line.text).nth(column))?;
    }

    let (mut names, mut places) = (Vec::new(), HashMap::new());
    let mut edges: Vec<Edge> = Vec::new();
    for line in rows {
        let cells: Vec<&str> = delimiter.split(line.text).collect();
        if filled(&cells) > columns.count {
            let (found, expected) = (filled(&cells), columns.count);
            return Err(line.error(format_args!(
                "this row has {found} cells, but the first has {expected}"
            )));
        }
        let cell = |column: usize| cells.get(column).copied().unwrap_or("");
        let [a, b] = columns.ends.map(|column| match cell(column) {
            "" => Err(line.error(format_args!("the node in column {} is missing", column + 1))),
            name => Ok(*places.entry(name).or_insert_with(|| {
                names.push(name);
                names.len() - 1
            })),
        });
        let weight = |column| line.finite(&with_decimal_point(cell(column)), "the weight");
        edges.push((a?, b?, columns.weight.map_or(Ok(1.0), weight)?));
    }
    let names = match names
        .iter()
        .map(|name| whole_number(name))
        .collect::<Option<Vec<_>>>()
    {
        Some(numbers) => renumber(&numbers, &mut edges),
        None => names.into_iter().map(str::to_owned).collect(),
    };
    assemble(names.len(), edges, names)
}

/// The rows from a header with the usual three headings on, if only a few lines of text precede it.
fn without_titles<'a, 'b>(rows: &'a [Line<'b>]) -> &'a [Line<'b>] {
    const TITLES: usize = 5;
    let cells = |line: &Line<'b>| Delimiter::of(line.text).split(line.text);
    let is_header = |line: &Line<'b>| {
        let headings: Vec<String> = cells(line).map(simplified).collect();
        named_ends(&headings).is_some()
            && headings.iter().any(|heading| WEIGHTS.contains(&&**heading))
    };
    let is_edge = |line: &Line<'b>| cells(line).nth(2).is_some_and(is_number);
    let mut leading = rows.iter().take(TITLES).take_while(|line| !is_edge(line));
    &rows[leading.position(is_header).unwrap_or(0)..]
}

fn is_number(cell: &str) -> bool {
    parse_number(&with_decimal_point(cell)).is_some()
}

/// Refuses weights in which a comma or a point might group thousands.
fn check_decimal_marks<'a>(
    rows: &[Line<'a>],
    weight: impl Fn(&Line<'a>) -> Option<&'a str>,
) -> Result<(), Error> {
    let numbers = || {
        rows.iter()
            .filter_map(|line| Some((line, weight(line).filter(|cell| is_number(cell))?)))
    };
    let with = |mark: char| numbers().filter(move |(_, cell)| cell.contains(mark));
    let may_group = |cell: &str| {
        let parts = cell.trim_start_matches(['+', '-']).split_once(',');
        parts.is_some_and(|(whole, rest)| {
            rest.len() == 3 && whole.len() <= 3 && !whole.starts_with('0')
        })
    };
    match with(',').next() {
        Some((line, cell))
            if with('.').next().is_some() || with(',').all(|(_, cell)| may_group(cell)) =>
        {
            Err(line.error(format_args!(
                "the weight is {}, and the others leave open which mark is the decimal one: write \
                 all with a decimal point and without grouping",
                quote(cell)
            )))
        }
        _ => Ok(()),
    }
}

/// The number of cells up to the last that is not empty.
fn filled(cells: &[&str]) -> usize {
    cells
        .iter()
        .rposition(|cell| !cell.is_empty())
        .map_or(0, |last| last + 1)
}

fn whole_number(name: &str) -> Option<u64> {
    let pointed = with_decimal_point(name);
    pointed.strip_suffix(".0").unwrap_or(&pointed).parse().ok()
}

fn simplified(heading: &str) -> String {
    heading
        .to_lowercase()
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

fn named_ends(headings: &[String]) -> Option<[usize; 2]> {
    let find = |name| headings.iter().position(|heading| heading == name);
    ENDS.iter().find_map(|&[a, b]| Some([find(a)?, find(b)?]))
}

/// A first row without numbers is a header if it stands over numbers, or if it has the usual
/// headings and no other row has them as nodes.
fn has_header(first: Line<'_>, others: &[Line<'_>], delimiter: Delimiter) -> bool {
    let cells: Vec<&str> = delimiter.split(first.text).collect();
    let headings: Vec<String> = cells.iter().map(|cell| simplified(cell)).collect();
    let rows = || others.iter().map(|line| delimiter.split(line.text));
    let recurs = || {
        rows().any(|row| {
            row.take(2)
                .any(|cell| cells.iter().take(2).any(|&own| own == cell))
        })
    };
    let over_numbers = !others.is_empty() && rows().all(|mut row| row.any(is_number));
    !cells.iter().any(|cell| is_number(cell))
        && (filled(&cells) > 2 || ((over_numbers || named_ends(&headings).is_some()) && !recurs()))
}

impl Columns {
    fn new(first: Line<'_>, delimiter: Delimiter, headed: bool) -> Result<Self, Error> {
        let cells: Vec<&str> = delimiter.split(first.text).collect();
        let count = filled(&cells);
        if count < 2 || (count > 3 && !headed) {
            let found = quote(first.text);
            return Err(first.error(format_args!(
                "expected two nodes and perhaps a weight, or a header, but found {found}"
            )));
        } else if !headed {
            return Ok(Self {
                count,
                ends: [0, 1],
                weight: (count == 3).then_some(2),
            });
        }
        let headings: Vec<String> = cells[..count].iter().map(|cell| simplified(cell)).collect();
        let is = |names: &[&str], column: usize| names.contains(&&*headings[column]);
        let mut unnamed = (0..count)
            .filter(|&column| count == 2 || !(is(&REMARKS, column) || is(&WEIGHTS, column)));
        let ends = named_ends(&headings).or_else(|| Some([unnamed.next()?, unnamed.next()?]));
        let ends = ends.ok_or_else(|| {
            first.error(
                "the header does not say which columns hold the nodes: head them source and target",
            )
        })?;
        let others = || (0..count).filter(|column| !ends.contains(column));
        let named: Vec<usize> = others().filter(|&column| is(&WEIGHTS, column)).collect();
        let possible = others().filter(|&column| !is(&REMARKS, column)).collect();
        let weight = match if named.is_empty() { possible } else { named }[..] {
            [] => None,
            [column] => Some(column),
            [a, b, ..] => {
                let (a, b) = (quote(cells[a]), quote(cells[b]));
                return Err(first.error(format_args!(
                    "either {a} or {b} could be the weight: head just one column weight"
                )));
            }
        };
        Ok(Self {
            count,
            ends,
            weight,
        })
    }
}

/// Puts numbered nodes in order, and returns their names. If most numbers up to the largest are
/// in use, the others are nodes too, counted from one, or from zero if that is used.
fn renumber(numbers: &[u64], edges: &mut [Edge]) -> Vec<String> {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    if let (Some(&least), Some(&largest)) = (sorted.first(), sorted.last())
        && largest <= 2 * sorted.len() as u64
    {
        sorted = (least.min(1)..=largest).collect();
    }
    let place = |node: usize| sorted.partition_point(|&number| number < numbers[node]);
    for edge in edges {
        (edge.0, edge.1) = (place(edge.0), place(edge.1));
    }
    sorted.iter().map(u64::to_string).collect()
}
