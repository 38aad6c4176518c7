//! The formats that declare how many nodes and edges follow: the Gset's, DIMACS and Matrix Market.

use std::collections::HashSet;

use super::file::{Edge, GraphFile, assemble, unmirrored};
use crate::formats::text::{Line, Lines, advised, error_at, parse_number, quote, words};
use crate::quadratic::Graph;
use crate::{Error, ErrorKind};

pub const COMMENTS: &[&str] = &["#", "%", "//"];

/// How many nodes a file may declare beyond those that its edges could name.
const LONE_NODE_LIMIT: usize = 1_000_000;
const TABLE_HINT: &str = "if the file has no line of counts, pass --format csv";

/// The first few words of a line, which are more than any record has.
fn first_words(text: &str) -> Vec<&str> {
    words(text).take(6).collect()
}

/// Whether the first line is the numbers of nodes and edges, and a note if it could be an edge.
/// Among pairs it is an edge only if neither number fits the rest, so that a damaged list with
/// counts is refused and not misread.
pub fn weigh_first_line(lines: &mut Lines<'_>) -> (bool, Option<String>) {
    let mut next = || {
        let line: Line<'_> = lines.next_content(COMMENTS).ok()??;
        let numbers: Vec<Option<f64>> = words(line.text).take(3).map(parse_number).collect();
        Some((line.number, numbers))
    };
    let Some((line, first)) = next() else {
        return (false, None);
    };
    let [Some(nodes), Some(edges)] = first[..] else {
        return (false, None);
    };
    let (mut found, mut fits): (f64, bool) = (0.0, true);
    while let Some((_, numbers)) = next() {
        if numbers.len() != 2 {
            return (true, None);
        }
        fits &= numbers
            .iter()
            .all(|node| node.is_some_and(|node: f64| node <= nodes));
        found += 1.0;
    }
    let is_counted: bool = (fits || found == edges) && (nodes >= 2.0 || fits && found == edges);
    let note: String = match is_counted {
        true => format!("line {line} is read as the numbers of nodes and edges; {TABLE_HINT}"),
        false => format!("line {line} is read as an edge, since it does not count the rest"),
    };
    (is_counted, Some(note))
}

pub fn read_gset(lines: &mut Lines<'_>) -> Result<GraphFile, Error> {
    let first: Line<'_> = lines.require(COMMENTS, "the numbers of nodes and edges")?;
    let mut list: List = List::new(first, &first_words(first.text))?;
    let mut width: Option<usize> = None;
    let read: Result<(), Error> = list.push_all(lines, &mut width);
    read.and_then(|()| list.check_counts(list.edges.len()))
        .map_err(|error: Error| match width {
            Some(3..) => error,
            _ => advised(error, TABLE_HINT),
        })?;
    assemble(list.node_count, list.edges, Vec::new(), Vec::new())
}

pub fn read_dimacs(lines: &mut Lines<'_>) -> Result<GraphFile, Error> {
    const PROBLEM: &str = "the line \"p edge NODES EDGES\"";
    let (mut list, mut weighted): (Option<List>, bool) = (None, false);
    while let Some(line) = lines.next_content(COMMENTS)? {
        let words: Vec<&str> = first_words(line.text);
        let kind: Option<String> = words.first().map(|word| word.to_ascii_lowercase());
        match (kind.as_deref().unwrap_or("c"), &mut list) {
            ("p", None) => list = Some(List::new(line, words.get(2..).unwrap_or(&[]))?),
            ("e" | "a", Some(list)) => {
                weighted |= words.len() > 3;
                list.push(line, &words[1..])?;
            }
            ("p", Some(_)) => return Err(line.error("this is a second problem line")),
            ("e" | "a", None) => {
                return Err(line.error(format_args!("an edge comes before {PROBLEM}")));
            }
            // A node's weight, and how a geometric graph was made, have no bearing on a cut.
            ("n" | "d" | "v" | "x", _) => {}
            (comment, _) if comment.starts_with('c') => {}
            (other, _) => {
                let other: String = quote(other);
                let cause = format_args!(
                    "a DIMACS line starts with c, p, e, a, n, d, v or x, not with {other}"
                );
                return Err(line.error(cause));
            }
        }
    }
    let mut list: List = list.ok_or_else(|| lines.ends_before(PROBLEM))?;
    // Many files list each edge from both of its ends, and count it once or twice.
    let listed: usize = list.edges.len();
    if !weighted {
        let mut seen: HashSet<(usize, usize)> = HashSet::new();
        list.edges
            .retain(|&(a, b, _)| seen.insert((a.min(b), a.max(b))));
    } else if let Some(edges) = unmirrored(&list.edges) {
        list.edges = edges;
    }
    list.check_counts(list.edges.len())
        .or_else(|_| list.check_counts(listed))?;
    let note: Option<String> =
        (list.edges.len() < listed).then(|| "an edge that is listed twice counts once".into());
    assemble(
        list.node_count,
        list.edges,
        Vec::new(),
        Vec::from_iter(note),
    )
}

pub fn read_matrix(lines: &mut Lines<'_>) -> Result<GraphFile, Error> {
    let banner: Line<'_> = lines.require(&[], "the banner of Matrix Market")?;
    let lower: String = banner.text.trim_start_matches('%').to_ascii_lowercase();
    let [
        "matrixmarket",
        "matrix",
        storage @ ("coordinate" | "array"),
        field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
        symmetry @ ("general" | "symmetric"),
    ] = first_words(&lower)[..]
    else {
        let found: String = quote(banner.text.trim_start_matches("%%MatrixMarket "));
        let cause = format_args!(
            "a graph in Matrix Market is a real, integer or pattern matrix, general or \
             symmetric, not {found}"
        );
        return Err(banner.error(cause));
    };
    let size: Line<'_> = lines.require(COMMENTS, "the size of the matrix")?;
    let mut list: List = match (storage, &first_words(size.text)[..]) {
        ("coordinate", &[rows, columns, entries]) if rows == columns => {
            List::new(size, &[rows, entries])?
        }
        ("array", &[rows, columns]) if rows == columns => List::new(size, &[rows, "0"])?,
        _ => {
            let found: String = quote(size.text);
            return Err(size.error(format_args!(
                "{found} is not the size of a square {storage} matrix"
            )));
        }
    };
    if storage == "array" {
        // Column by column, and if the matrix is symmetric from the diagonal down.
        for column in 0..list.node_count {
            for row in if symmetry == "symmetric" { column } else { 0 }..list.node_count {
                let line: Line<'_> = lines.require(COMMENTS, "the last entry of the matrix")?;
                list.edges.extend(
                    Some((row, column, line.finite(line.text, "the entry")?))
                        .filter(|edge| edge.2 != 0.0),
                );
            }
        }
        if let Some(line) = lines.next_content(COMMENTS)? {
            return Err(line.error("more follows the last entry of the matrix"));
        }
    } else {
        list.push_all(lines, &mut Some(if field == "pattern" { 2 } else { 3 }))?;
        list.check_counts(list.edges.len())?;
        list.edges.retain(|edge: &Edge| edge.2 != 0.0);
    }
    let pairs: HashSet<(usize, usize)> = list.edges.iter().map(|&(a, b, _)| (a, b)).collect();
    if let Some(edges) = unmirrored(&list.edges) {
        list.edges = edges;
    } else if let Some((a, b, _)) = list
        .edges
        .iter()
        .find(|&&(a, b, _)| a != b && pairs.contains(&(b, a)))
    {
        let (a, b): (usize, usize) = (a + 1, b + 1);
        let cause = format_args!(
            "the matrix is not symmetric, yet has the entries ({a}, {b}) and ({b}, {a}); give \
             each edge once"
        );
        return Err(error_at(list.line, cause));
    }
    assemble(list.node_count, list.edges, Vec::new(), Vec::new())
}

struct List {
    /// The line that declares the counts.
    line: usize,
    node_count: usize,
    edge_count: usize,
    edges: Vec<Edge>,
}

impl List {
    fn new(line: Line<'_>, counts: &[&str]) -> Result<Self, Error> {
        let [nodes, edges] = counts else {
            let found = quote(line.text);
            return Err(line.error(format_args!(
                "expected the numbers of nodes and edges, but found {found}"
            )));
        };
        Ok(Self {
            line: line.number,
            node_count: line.count(nodes, "the number of nodes", Graph::NODE_LIMIT)?,
            edge_count: line.count(edges, "the number of edges", usize::MAX)?,
            edges: Vec::new(),
        })
    }

    /// Reads all other lines as edges of `width` numbers, or else of as many as the first has.
    fn push_all(&mut self, lines: &mut Lines<'_>, width: &mut Option<usize>) -> Result<(), Error> {
        while let Some(line) = lines.next_content(COMMENTS)? {
            let words: Vec<&str> = first_words(line.text);
            let (expected, found): (usize, usize) =
                (*width.get_or_insert(words.len()), words.len());
            self.push(line, &words)?;
            if found != expected {
                return Err(line.error(format_args!(
                    "this edge has {found} numbers, not {expected}"
                )));
            }
        }
        Ok(())
    }

    fn push(&mut self, line: Line<'_>, words: &[&str]) -> Result<(), Error> {
        let (a, b, weight) = match *words {
            [a, b] => (a, b, 1.0),
            [a, b, weight] => (a, b, line.finite(weight, "the weight")?),
            _ => {
                let found = quote(line.text);
                return Err(line.error(format_args!(
                    "expected two nodes and a weight, but found {found}"
                )));
            }
        };
        let (count, declared) = (self.node_count, self.line);
        let node = |word: &str| match line.count(word, "a node", usize::MAX)? {
            node if (1..=count).contains(&node) => Ok(node - 1),
            node => Err(line.error(format_args!(
                "node {node} is not one of the nodes 1 to {count} that line {declared} declares"
            ))),
        };
        self.edges.push((node(a)?, node(b)?, weight));
        Ok(())
    }

    fn check_counts(&self, found: usize) -> Result<(), Error> {
        let (nodes, edges) = (self.node_count, self.edge_count);
        if found != edges {
            let cause = format_args!("{edges} edges are declared, but the file holds {found}");
            Err(error_at(self.line, cause))
        } else if nodes > 2 * edges + LONE_NODE_LIMIT {
            let cause = format_args!(
                "{nodes} nodes are declared, of which more than {LONE_NODE_LIMIT} have no edge"
            );
            Err(Line::new(self.line, "").error_of(ErrorKind::TooLarge, cause))
        } else {
            Ok(())
        }
    }
}
