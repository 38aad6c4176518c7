//! Graphs: counted edge lists, DIMACS files and tables of edges.

mod counted;
mod table;

use std::io::Read;

use super::text::{Lines, parse_number};
use crate::quadratic::Graph;
use crate::{Error, ErrorKind};

const COMMENTS: &[&str] = &["#", "%", "//"];

type Edge = (usize, usize, f64);

/// A format that [`read_graph`] knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphFormat {
    /// The format of the Gset and of Biq Mac: a line `nodes edges`, then a line `i j weight` for
    /// each edge, with nodes counted from one.
    Gset,
    /// A line `p edge nodes edges`, then a line `e i j` for each edge, with or without a weight.
    Dimacs,
    /// A table with a row for each edge: two nodes, by number or by name, and perhaps a weight.
    Csv,
}

/// The graph of a file. See [`read_graph`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GraphFile {
    /// The nodes, counted from zero, and the edges.
    pub graph: Graph,
    /// What a table calls each node. Empty for the other formats, which count from one.
    pub names: Vec<String>,
}

/// Reads a graph in the given format, or in the one that its first line suggests.
///
/// ```
/// let file = "from,to,weight\nmill,ford,2\nford,inn,0.5\n";
/// let roads = ellipsoid::formats::read_graph(file.as_bytes(), None)?;
/// assert_eq!(roads.names, ["mill", "ford", "inn"]);
/// assert_eq!(roads.graph.edges(), [(0, 1, 2.0), (1, 2, 0.5)]);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
///
/// # Errors
///
/// If the text cannot be read, does not follow the format or is ambiguous, with the line and the
/// cause.
pub fn read_graph(mut reader: impl Read, format: Option<GraphFormat>) -> Result<GraphFile, Error> {
    read(&mut Lines::new(&mut reader as &mut dyn Read)?, format)
}

fn read(lines: &mut Lines<'_>, format: Option<GraphFormat>) -> Result<GraphFile, Error> {
    let first = lines.require(COMMENTS, "its first edge")?;
    let format = format.unwrap_or_else(|| guess(first.text));
    lines.put_back();
    match format {
        GraphFormat::Gset => counted::read_gset(lines),
        GraphFormat::Dimacs => counted::read_dimacs(lines),
        GraphFormat::Csv => table::read(lines),
    }
}

fn guess(first_line: &str) -> GraphFormat {
    match counted::words(first_line)[..] {
        ["c" | "p" | "C" | "P", ..] => GraphFormat::Dimacs,
        [nodes, edges] if parse_number(nodes).and(parse_number(edges)).is_some() => {
            GraphFormat::Gset
        }
        _ => GraphFormat::Csv,
    }
}

/// The edges in one direction only, if each is listed in both with the same weight.
fn unmirrored(edges: &[Edge]) -> Option<Vec<Edge>> {
    let sorted = |wanted: fn(&&Edge) -> bool| {
        let key = |&(a, b, weight): &Edge| (a.min(b), a.max(b), weight.to_bits());
        let mut keys: Vec<_> = edges.iter().filter(wanted).map(key).collect();
        keys.sort_unstable();
        keys
    };
    let upward = sorted(|edge| edge.0 < edge.1);
    let mirrored = !upward.is_empty() && upward == sorted(|edge| edge.0 > edge.1);
    mirrored.then(|| {
        edges
            .iter()
            .copied()
            .filter(|edge| edge.0 <= edge.1)
            .collect()
    })
}

/// Repeated edges add up, unless the list may well be a symmetric matrix written out in full.
fn assemble(node_count: usize, edges: Vec<Edge>, names: Vec<String>) -> Result<GraphFile, Error> {
    if unmirrored(&edges).is_some() {
        let message = "every edge is listed in both directions, so it is unclear whether its \
                       weight counts once or twice: list each edge once";
        return Err(Error::new(ErrorKind::Format, message));
    }
    let graph = Graph::new(node_count, edges)?;
    Ok(GraphFile { graph, names })
}
