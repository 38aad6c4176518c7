//! Undirected graphs with weighted edges.

use crate::{Error, ErrorKind};

/// An undirected graph whose nodes are counted from zero and whose edges have weights.
///
/// ```
/// let path = ellipsoid::quadratic::Graph::new(3, [(0, 1, 1.0), (1, 2, -2.5)])?;
/// assert_eq!((path.node_count(), path.edges().len()), (3, 2));
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Graph {
    node_count: usize,
    edges: Vec<(usize, usize, f64)>,
}

impl Graph {
    /// The most nodes that a graph may have.
    pub(crate) const NODE_LIMIT: usize = 100_000_000;

    /// Makes a graph from edges `(node, node, weight)`. The weights of parallel edges add up, and
    /// may be negative.
    ///
    /// # Errors
    ///
    /// If an edge names a node past the end, if the weights are not finite, or if there are more
    /// than a hundred million nodes.
    pub fn new(
        node_count: usize,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        let edges: Vec<(usize, usize, f64)> = edges.into_iter().collect();
        let (count, limit) = (node_count, Self::NODE_LIMIT);
        if count > limit {
            let message = format!("the graph has {count} nodes, past the limit of {limit}");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let mut total = 0.0;
        for (index, &(a, b, weight)) in edges.iter().enumerate() {
            total += weight.abs();
            let (kind, cause) = if a.max(b) >= count {
                let cause = format!("joins nodes {a} and {b}, but the graph has {count} nodes");
                (ErrorKind::Dimension, cause)
            } else if !weight.is_finite() {
                (ErrorKind::NotFinite, format!("has the weight {weight}"))
            } else if total > f64::MAX / 4.0 {
                let cause: &str = "makes the sum of the weights overflow";
                (ErrorKind::NotFinite, cause.to_owned())
            } else {
                continue;
            };
            return Err(Error::new(kind, format!("edge {index} {cause}")));
        }
        Ok(Self { node_count, edges })
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// The edges as they were given.
    pub fn edges(&self) -> &[(usize, usize, f64)] {
        &self.edges
    }
}
