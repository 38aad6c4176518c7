//! What the readers of graphs are told, and what they return.

use crate::quadratic::Graph;
use crate::{Error, ErrorKind};

pub type Edge = (usize, usize, f64);

/// A format that [`read_graph`](crate::formats::read_graph) knows.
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
    /// A symmetric matrix of weights, or one triangle of it, in Matrix Market's format.
    MatrixMarket,
}

/// The graph of a file. See [`read_graph`](crate::formats::read_graph).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GraphFile {
    /// The nodes, counted from zero, and the edges.
    pub graph: Graph,
    /// What a table calls each node. Empty for the other formats, which count from one.
    pub names: Vec<String>,
    /// What a person should know, such as which lines were not taken as edges.
    pub notes: Vec<String>,
}

/// Settles what [`read_graph_with`](crate::formats::read_graph_with), which has an example, would
/// otherwise work out from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GraphOptions {
    /// The format, in place of a guess from the first lines.
    pub format: Option<GraphFormat>,
    /// A table's two columns of nodes and perhaps that of weights: names, numbers from one, or
    /// ranges.
    pub columns: Vec<String>,
    /// The line of a table's header, or zero if its first line is an edge.
    pub header_line: Option<usize>,
    /// Whether a table's decimal mark is the comma, and so not the point.
    pub decimal_comma: Option<bool>,
    /// Whether a table's rows that begin with `#`, `%` or `//` and no space are comments.
    pub comments: Option<bool>,
    /// The encoding, such as `windows-1251`, in place of a guess.
    pub encoding: Option<String>,
}

/// The edges in one direction only, if each is listed in both with the same weight.
pub fn unmirrored(edges: &[Edge]) -> Option<Vec<Edge>> {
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
pub fn assemble(
    node_count: usize,
    edges: Vec<Edge>,
    names: Vec<String>,
    mut notes: Vec<String>,
) -> Result<GraphFile, Error> {
    if unmirrored(&edges).is_some() {
        let message = "every edge is listed in both directions, so it is unclear whether its \
                       weight counts once or twice: list each edge once";
        return Err(Error::new(ErrorKind::Format, message));
    }
    let mut pairs: Vec<(usize, usize)> = edges
        .iter()
        .map(|&(a, b, _)| (a.min(b), a.max(b)))
        .collect();
    pairs.sort_unstable();
    pairs.dedup();
    if pairs.len() < edges.len() {
        let (edges, pairs): (usize, usize) = (edges.len(), pairs.len());
        notes.push(format!(
            "the weights of repeated edges add up: {edges} are listed, {pairs} distinct"
        ));
    }
    let graph: Graph = Graph::new(node_count, edges)?;
    Ok(GraphFile {
        graph,
        names,
        notes,
    })
}
