//! Local search for heavy cuts: a greedy start, descent, and simulated annealing.

use std::collections::VecDeque;

use super::adjacency::Adjacency;
use crate::quadratic::run::Run;

/// The visits to nodes in the default number of runs.
const VISITS: f64 = 3e8;
/// The first and the last temperature, relative to the typical gain of a move in a random cut.
const HOT: f64 = 0.5;
const COLD: f64 = 0.05;
/// The length of a run, and the number of runs on a graph too small to use up the visits.
const SWEEPS_PER_NODE: f64 = 20.0;
const LEAST_SWEEPS: f64 = 100.0;
const MOST_RUNS: usize = 40;
/// Enough that reading the clock between iterations costs nothing.
const VISITS_PER_ITERATION: usize = 20_000;
/// The share of the time left that is kept in reserve, and by which cooling may lag the clock.
const TIME_MARGIN: f64 = 0.05;

/// A side, +1 or −1, for each node.
pub(super) struct Cut<'a> {
    graph: &'a Adjacency,
    pub sides: Vec<f64>,
    /// For each node, the weighted sum of the sides of its neighbors.
    fields: Vec<f64>,
}

impl<'a> Cut<'a> {
    pub fn new(graph: &'a Adjacency, sides: Vec<f64>) -> Self {
        let fields = (0..graph.len())
            .map(|node| field(graph, &sides, node))
            .collect();
        Self {
            graph,
            sides,
            fields,
        }
    }

    /// Places the nodes breadth first, each on the better side. If some cut holds all positive
    /// edges and no negative one, this finds it.
    pub fn greedy(graph: &'a Adjacency) -> Self {
        let mut sides = vec![0.0; graph.len()];
        let mut queue = VecDeque::new();
        for root in 0..graph.len() {
            queue.push_back(root);
            while let Some(node) = queue.pop_front() {
                if sides[node] == 0.0 {
                    sides[node] = 1_f64.copysign(-field(graph, &sides, node));
                    queue.extend(graph.neighbors(node).iter().map(|link| link.0));
                }
            }
        }
        Self::new(graph, sides)
    }

    /// Moves each node whose move gains more than `threshold` says. Returns whether any moved.
    fn sweep(&mut self, mut threshold: impl FnMut() -> f64) -> bool {
        let mut moved = false;
        for node in 0..self.sides.len() {
            if self.sides[node] * self.fields[node] > threshold() {
                self.flip(node);
                moved = true;
            }
        }
        moved
    }

    /// Moves a node to the other side, and returns the gain.
    #[inline]
    fn flip(&mut self, node: usize) -> f64 {
        let side = self.sides[node];
        self.sides[node] = -side;
        for &(neighbor, weight) in self.graph.neighbors(node) {
            self.fields[neighbor] -= 2.0 * side * weight;
        }
        side * self.fields[node]
    }

    /// Moves each connected region on which this cut and `other` agree, or disagree, if that
    /// gains. In a lattice the regions are small, and this keeps the best parts of both cuts.
    pub fn recombine(&mut self, other: &[f64]) {
        let agrees: Vec<bool> = self.sides.iter().zip(other).map(|(a, b)| a == b).collect();
        let mut seen = vec![false; agrees.len()];
        for kind in [false, true] {
            for root in (0..agrees.len()).filter(|&node| agrees[node] == kind) {
                if std::mem::replace(&mut seen[root], true) {
                    continue;
                }
                let (mut region, mut next, mut gain) = (vec![root], 0, 0.0);
                while let Some(&node) = region.get(next) {
                    next += 1;
                    gain += self.flip(node);
                    let neighbors = self.graph.neighbors(node).iter().map(|link| link.0);
                    let alike = neighbors.filter(|&j| agrees[j] == kind);
                    region.extend(alike.filter(|&j| !std::mem::replace(&mut seen[j], true)));
                }
                if gain < 0.0 {
                    for node in region {
                        self.flip(node);
                    }
                }
            }
        }
    }

    /// Moves single nodes while that gains.
    pub fn descend(&mut self) {
        // Rounding in the fields could otherwise keep a node moving to and fro.
        const SWEEPS: usize = 200;
        for _ in 0..SWEEPS {
            if !self.sweep(|| 0.0) {
                break;
            }
        }
    }
}

fn field(graph: &Adjacency, sides: &[f64], node: usize) -> f64 {
    let links = graph.neighbors(node).iter();
    links.map(|&(j, weight)| weight * sides[j]).sum()
}

pub(super) struct Annealing {
    pub default_runs: usize,
    sweeps: usize,
    typical_gain: f64,
    /// Logarithms of evenly spaced probabilities, to draw thresholds from.
    logarithms: Box<[f64; 1 << 12]>,
}

impl Annealing {
    pub fn new(graph: &Adjacency) -> Self {
        let count = graph.len() as f64;
        let all_sweeps = VISITS / (count + graph.size() as f64 / 40.0);
        let sweeps = (SWEEPS_PER_NODE * count)
            .min(all_sweeps / 3.0)
            .max(LEAST_SWEEPS);
        let squares = |i: usize| -> f64 { graph.neighbors(i).iter().map(|l| l.1 * l.1).sum() };
        Self {
            default_runs: ((all_sweeps / sweeps) as usize).clamp(1, MOST_RUNS),
            sweeps: sweeps as usize,
            typical_gain: (0..graph.len()).map(|i| squares(i).sqrt()).sum::<f64>() / count,
            logarithms: Box::new(std::array::from_fn(|k| ((k as f64 + 0.5) / 4096.0).ln())),
        }
    }

    /// Cools `cut` from hot to cold, faster if the time limit is near.
    pub fn cool(&self, cut: &mut Cut<'_>, run: &mut Run<'_>) {
        let sweeps_per_step = (VISITS_PER_ITERATION / cut.sides.len()).max(1);
        let mut rng = run.rng.fork();
        let begun = run.time_used();
        for sweep in (0..self.sweeps).step_by(sweeps_per_step) {
            let mut progress = sweep as f64 / self.sweeps as f64;
            let by_clock = (run.time_used() - begun) / ((1.0 - TIME_MARGIN) * (1.0 - begun));
            if by_clock > progress + TIME_MARGIN {
                run.mark_cut_short();
                progress = by_clock;
            }
            if progress >= 1.0 || !run.proceed() {
                break;
            }
            let steps = sweeps_per_step.min(self.sweeps - sweep);
            for step in 0..steps {
                let progress = (progress + step as f64 / self.sweeps as f64).min(1.0);
                let temperature = self.typical_gain * HOT * (COLD / HOT).powf(progress);
                cut.sweep(|| temperature * self.logarithms[(rng.u64(..) >> 52) as usize]);
            }
        }
    }
}
