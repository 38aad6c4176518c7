//! The two formats that declare how many nodes and edges follow: the Gset's and DIMACS.

use std::collections::HashSet;

use super::{COMMENTS, Edge, GraphFile, assemble, unmirrored};
use crate::formats::text::{Line, Lines, error_at, quote};
use crate::quadratic::Graph;
use crate::{Error, ErrorKind};

/// How many nodes a file may declare beyond those that its edges could name.
const LONE_NODE_LIMIT: usize = 1_000_000;
const TABLE_HINT: &str = "if the file has no line of counts, read it in the format csv";

/// The first few words of a line, before any comment.
pub(super) fn words(text: &str) -> Vec<&str> {
    let before = text.split('#').next().unwrap_or(text);
    before.split_whitespace().take(6).collect()
}

pub(super) fn read_gset(lines: &mut Lines<'_>) -> Result<GraphFile, Error> {
    let first = lines.require(COMMENTS, "the numbers of nodes and edges")?;
    let mut list = List::new(first, &words(first.text))?;
    let mut width = None;
    while let Some(line) = lines.next_content(COMMENTS)? {
        let words = words(line.text);
        let (expected, found) = (*width.get_or_insert(words.len()), words.len());
        list.push(line, &words)?;
        if found != expected {
            return Err(line.error(format_args!(
                "this edge has {found} numbers, but the first has {expected}"
            )));
        }
    }
    list.check_counts(list.edges.len())?;
    assemble(list.node_count, list.edges, Vec::new())
}

pub(super) fn read_dimacs(lines: &mut Lines<'_>) -> Result<GraphFile, Error> {
    let mut list = None;
    let mut weighted = false;
    while let Some(line) = lines.next_content(COMMENTS)? {
        let words = words(line.text);
        let kind = words.first().map(|word| word.to_ascii_lowercase());
        match (kind.as_deref().unwrap_or("c"), &mut list) {
            ("p", None) => list = Some(List::new(line, words.get(2..).unwrap_or(&[]))?),
            ("e" | "a", Some(list)) => {
                weighted |= words.len() > 3;
                list.push(line, &words[1..])?;
            }
            ("p", Some(_)) => return Err(line.error("this is a second problem line")),
            ("e" | "a", None) => {
                return Err(line.error("an edge comes before the line \"p edge NODES EDGES\""));
            }
            // What is said of a node has no bearing on a cut.
            ("n", _) => {}
            (comment, _) if comment.starts_with('c') => {}
            (other, _) => {
                let cause = format_args!(
                    "a DIMACS line starts with c, p or e, not with {}",
                    quote(other)
                );
                return Err(line.error(cause));
            }
        }
    }
    let mut list = list.ok_or_else(|| lines.ends_before("the line \"p edge NODES EDGES\""))?;
    // Many files list each edge from both of its ends, and count it once or twice.
    let listed = list.edges.len();
    if !weighted {
        let mut seen = HashSet::new();
        list.edges
            .retain(|&(a, b, _)| seen.insert((a.min(b), a.max(b))));
    } else if let Some(edges) = unmirrored(&list.edges) {
        list.edges = edges;
    }
    list.check_counts(list.edges.len())
        .or_else(|_| list.check_counts(listed))?;
    assemble(list.node_count, list.edges, Vec::new())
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
        let node = |word| match line.count(word, "a node", usize::MAX)? {
            node if (1..=count).contains(&node) => Ok(node - 1),
            node => {
                let hint = if words.len() == 2 {
                    format!("; {TABLE_HINT}")
                } else {
                    String::new()
                };
                Err(line.error(format_args!("node {node} is not one of the nodes 1 to {count} that line {declared} declares{hint}")))
            }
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
