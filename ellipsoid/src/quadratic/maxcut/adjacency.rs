//! The graph in the form that the methods work on.

use crate::linalg::dense::largest;
use crate::quadratic::graph::Graph;
use crate::quadratic::interval::Interval;

/// Edges lighter than this, relative to the heaviest, are left out so that nothing underflows.
const NEGLIGIBLE: f64 = 1e-60;
/// Keeps the unit and its reciprocal finite and above zero.
const LEAST_UNIT: f64 = 1e-300;

/// Lists of neighbors, without loops, parallel edges or lone nodes, and with weights near one.
pub(super) struct Adjacency {
    /// The node of the graph that each node here stands for.
    pub origins: Vec<usize>,
    starts: Vec<usize>,
    links: Vec<(usize, f64)>,
    /// What a weight of one stands for.
    pub unit: f64,
    /// How much the weight of any cut may have changed on the way here.
    error: f64,
}

impl Adjacency {
    pub fn new(graph: &Graph) -> Self {
        let proper = graph.edges().iter().filter(|edge| edge.0 != edge.1);
        let mut given: Vec<_> = proper.map(|&(a, b, w)| (a.min(b), a.max(b), w)).collect();
        given.sort_by_key(|&(a, b, _)| (a, b));
        let heaviest: f64 = largest(given.iter().map(|edge| edge.2)).max(LEAST_UNIT);
        let unit = 2_f64.powi(heaviest.log2() as i32);

        let mut error = Interval::point(0.0);
        let mut arcs = Vec::with_capacity(2 * given.len());
        for parallel in given.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let weight = parallel.iter().map(|edge| edge.2).sum::<Interval>() / unit;
            let (a, b, _) = parallel[0];
            if weight.middle().abs() > NEGLIGIBLE {
                error = error + weight.width();
                arcs.extend([(a, b, weight.middle()), (b, a, weight.middle())]);
            } else {
                error = error + weight.magnitude();
            }
        }
        arcs.sort_by_key(|arc| arc.0);

        // In order of degree, the loops over neighbors have lengths that a processor foresees.
        let mut lists: Vec<_> = arcs.chunk_by(|a, b| a.0 == b.0).collect();
        lists.sort_by_key(|list| list.len());
        let origins: Vec<usize> = lists.iter().map(|list| list[0].0).collect();
        let mut places = vec![0; graph.node_count()];
        for (place, &node) in origins.iter().enumerate() {
            places[node] = place;
        }
        let (mut starts, mut links) = (vec![0], Vec::with_capacity(arcs.len()));
        for list in lists {
            links.extend(list.iter().map(|&(_, b, weight)| (places[b], weight)));
            starts.push(links.len());
        }
        Self {
            origins,
            starts,
            links,
            unit,
            error: error.high,
        }
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    /// The nodes and the ends of the edges: the cost of one pass over the graph.
    pub fn size(&self) -> usize {
        self.len() + self.links.len()
    }

    #[inline(always)]
    pub fn neighbors(&self, node: usize) -> &[(usize, f64)] {
        &self.links[self.starts[node]..self.starts[node + 1]]
    }

    /// The sum of the sizes of the weights at `node`.
    pub fn degree_weight(&self, node: usize) -> f64 {
        self.neighbors(node).iter().map(|link| link.1.abs()).sum()
    }

    /// The sum of the weights, each edge once.
    pub fn total_weight(&self) -> Interval {
        self.links.iter().map(|link| link.1).sum::<Interval>() * 0.5
    }

    /// The same graph with each weight replaced by `weight(node, neighbor, old)`.
    pub fn reweighted(&self, weight: impl Fn(usize, usize, f64) -> f64) -> Self {
        let of = |i| self.neighbors(i).iter().map(move |&(j, w)| (i, j, w));
        let links = (0..self.len())
            .flat_map(of)
            .map(|(i, j, w)| (j, weight(i, j, w)));
        Self {
            origins: self.origins.clone(),
            starts: self.starts.clone(),
            links: links.collect(),
            ..*self
        }
    }

    /// Turns a bound on the cuts here into one on the cuts of the graph itself.
    pub fn restore(&self, bound: f64) -> f64 {
        ((Interval::point(bound) + self.error) * self.unit).high
    }

    /// The bound on the graph's cuts that follows when the matrix `A` of weights, with this
    /// diagonal, is positive semidefinite: a cut weighs `W/2 − xᵀAx/4`, and `xᵢ² = 1`.
    pub fn bound_from(&self, diagonal: impl Iterator<Item = f64>) -> f64 {
        self.restore((self.total_weight() * 0.5 + diagonal.sum::<Interval>() * 0.25).high)
    }
}
