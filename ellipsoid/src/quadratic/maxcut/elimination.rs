//! Proves the matrix of weights positive semidefinite by Cholesky's factorization: sparse for the
//! nodes of low degree, and dense for a core of limited size.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::adjacency::Adjacency;
use crate::linalg::dense::Symmetric;
use crate::quadratic::certificate::Margin;
use crate::quadratic::run::Run;

/// A core this small is factored faster than it could be reduced.
const SMALL_CORE: usize = 400;
/// These two keep the memory to a constant and a multiple of the number of nodes.
const CORE_LIMIT: usize = 3000;
const DEGREE_LIMIT: usize = 80;
/// A node is faster to eliminate than to factor if the core is this many times its degree.
const SPARSE_RATIO: usize = 60;

/// An order of elimination, and the places where its factor has entries.
pub(super) struct Elimination<'a> {
    graph: &'a Adjacency,
    order: Vec<usize>,
    /// The place of each node in `order`.
    places: Vec<usize>,
    /// The rows below the diagonal, in order, of each sparse column.
    columns: Vec<Vec<usize>>,
    /// For each row, the sparse columns with an entry in it, and which of their entries that is.
    rows: Vec<Vec<(usize, usize)>>,
}

impl<'a> Elimination<'a> {
    /// Orders by minimum degree. Fails if that leaves too large a core.
    pub fn new(graph: &'a Adjacency, run: &mut Run<'_>) -> Option<Self> {
        let count = graph.len();
        let (mut order, mut columns) = eliminate(graph, run)?;
        let mut places = vec![usize::MAX; count];
        for (place, &node) in order.iter().enumerate() {
            places[node] = place;
        }
        for (node, place) in places.iter_mut().enumerate() {
            if *place == usize::MAX {
                *place = order.len();
                order.push(node);
            }
        }
        let mut rows = vec![Vec::new(); count];
        for (j, column) in columns.iter_mut().enumerate() {
            column.iter_mut().for_each(|row| *row = places[*row]);
            column.sort_unstable();
            for (entry, &i) in column.iter().enumerate() {
                rows[i].push((j, entry));
            }
        }
        Some(Self {
            graph,
            order,
            places,
            columns,
            rows,
        })
    }

    /// The bound on the cuts that `diagonal` gives, if it makes the matrix positive definite.
    pub fn bound(&self, diagonal: &[f64]) -> Option<f64> {
        let (count, sparse) = (self.order.len(), self.columns.len());
        let mut factor: Vec<Vec<f64>> = Vec::with_capacity(sparse);
        let mut core = Symmetric::zeros(count - sparse);
        let mut work = vec![0.0; count];
        for (j, &node) in self.order.iter().enumerate() {
            work[j] = diagonal[node];
            for &(neighbor, weight) in self.graph.neighbors(node) {
                if self.places[neighbor] > j {
                    work[self.places[neighbor]] = weight;
                }
            }
            for &(k, entry) in &self.rows[j] {
                let below = self.columns[k][entry..].iter().zip(&factor[k][entry..]);
                below.for_each(|(&i, value)| work[i] -= value * factor[k][entry]);
            }
            if j >= sparse {
                for i in j..count {
                    core[(i - sparse, j - sparse)] = std::mem::take(&mut work[i]);
                }
            } else if work[j] > 0.0 {
                let pivot = work[j].sqrt();
                let column = self.columns[j].iter();
                let entries = column.map(|&i| std::mem::take(&mut work[i]) / pivot);
                factor.push(entries.collect());
            } else {
                return None;
            }
        }
        core.factor(0.0)?;
        let longest_row = self.rows.iter().map(Vec::len).max().unwrap_or(0) + count - sparse;
        let margin = Margin::new(count, longest_row);
        let safe = diagonal.iter().map(|&entry| margin.above(entry));
        Some(self.graph.bound_from(safe))
    }
}

/// The nodes outside the core in their order, and the neighbors that each has in its turn.
fn eliminate(graph: &Adjacency, run: &mut Run<'_>) -> Option<(Vec<usize>, Vec<Vec<usize>>)> {
    let count = graph.len();
    let (mut order, mut columns) = (Vec::new(), Vec::new());
    let neighbors = |node| graph.neighbors(node).iter().map(|l| l.0 as u32).collect();
    let mut sets: Vec<HashSet<u32>> = (0..count).map(neighbors).collect();
    let mut queue: BinaryHeap<_> = (0..count).map(|i| Reverse((sets[i].len(), i))).collect();
    let mut gone = vec![false; count];
    let mut entries = graph.size();
    let entry_limit = 4 * graph.size() + CORE_LIMIT * 2 * DEGREE_LIMIT;
    while let Some(Reverse((degree, node))) = queue.pop() {
        if gone[node] || degree != sets[node].len() {
            continue;
        }
        let left = count - order.len();
        let worthwhile = left > CORE_LIMIT || (left > SMALL_CORE && SPARSE_RATIO * degree < left);
        if !worthwhile || degree > DEGREE_LIMIT || entries > entry_limit {
            break;
        } else if order.len() % 1024 == 1023 && !run.proceed() {
            return None;
        }
        let clique: Vec<u32> = std::mem::take(&mut sets[node]).into_iter().collect();
        for &member in &clique {
            let set = &mut sets[member as usize];
            entries -= set.len();
            set.remove(&(node as u32));
            set.extend(clique.iter().filter(|&&other| other != member));
            entries += set.len();
            queue.push(Reverse((set.len(), member as usize)));
        }
        entries -= degree;
        gone[node] = true;
        order.push(node);
        columns.push(clique.into_iter().map(|member| member as usize).collect());
    }
    (count - order.len() <= CORE_LIMIT).then_some((order, columns))
}
