//! The relaxation in low-rank form: a unit vector for each node, improved one at a time.

use std::array;

use super::adjacency::Adjacency;
use crate::linalg::dense::vectorized;
use crate::quadratic::random::gaussian;

/// Graphs of some ten thousand nodes have solutions of about this rank. Too low a rank could only
/// loosen the bound.
const RANK: usize = 32;
/// Sweeps stop converging at 1.
const MOST_OVERRELAXATION: f64 = 0.98;
/// The cosine from which two vectors count as lying on one line.
const PARALLEL: f64 = 0.999;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector([f64; RANK]);

impl Vector {
    fn random(rng: &mut fastrand::Rng) -> Self {
        let vector = Self(array::from_fn(|_| gaussian(rng)));
        vector.scaled(vector.dot(&vector).sqrt().recip())
    }

    #[inline(always)]
    fn dot(&self, other: &Self) -> f64 {
        let mut lanes = [0.0; 8];
        for k in 0..RANK {
            lanes[k % 8] += self.0[k] * other.0[k];
        }
        let halves: [f64; 4] = array::from_fn(|k| lanes[k] + lanes[k + 4]);
        (halves[0] + halves[2]) + (halves[1] + halves[3])
    }

    #[inline(always)]
    fn scaled(mut self, factor: f64) -> Self {
        self.0.iter_mut().for_each(|entry| *entry *= factor);
        self
    }

    #[inline(always)]
    fn add(&mut self, factor: f64, other: &Self) {
        for k in 0..RANK {
            self.0[k] += factor * other.0[k];
        }
    }
}

pub(super) struct LowRank<'a> {
    graph: &'a Adjacency,
    vectors: Vec<Vector>,
    pub sweeps: usize,
}

impl<'a> LowRank<'a> {
    pub fn new(graph: &'a Adjacency, rng: &mut fastrand::Rng) -> Self {
        let vectors = (0..graph.len()).map(|_| Vector::random(rng)).collect();
        Self {
            graph,
            vectors,
            sweeps: 0,
        }
    }

    /// The weighted sum of the vectors of a node's neighbors, from which its own should point away.
    #[inline(always)]
    fn gradient(&self, node: usize) -> Vector {
        let mut sum = Vector([0.0; RANK]);
        for &(neighbor, weight) in self.graph.neighbors(node) {
            sum.add(weight, &self.vectors[neighbor]);
        }
        sum
    }

    /// Moves each vector to its best direction and somewhat beyond, and returns the gain.
    pub fn sweep(&mut self) -> f64 {
        // The longer it has taken, the worse the conditioning, and the more overrelaxation pays.
        let overrelaxation = (1.0 - 12.0 / (self.sweeps as f64 + 40.0)).min(MOST_OVERRELAXATION);
        self.sweeps += 1;
        vectorized(
            #[inline(always)]
            || {
                let mut gain = 0.0;
                for node in 0..self.vectors.len() {
                    let (gradient, old) = (self.gradient(node), self.vectors[node]);
                    let length = gradient.dot(&gradient).sqrt();
                    if length > 0.0 {
                        let mut new = gradient.scaled(-(1.0 + overrelaxation) / length);
                        new.add(-overrelaxation, &old);
                        new = new.scaled(new.dot(&new).sqrt().recip());
                        gain += 0.5 * (gradient.dot(&old) - gradient.dot(&new));
                        self.vectors[node] = new;
                    }
                }
                gain
            },
        )
    }

    /// The multipliers of the unit lengths. At the optimum they make the matrix of weights
    /// positive semidefinite; before it, nearly so.
    pub fn multipliers(&self) -> Vec<f64> {
        let gradients = (0..self.graph.len()).map(|node| self.gradient(node));
        gradients
            .map(|gradient| gradient.dot(&gradient).sqrt())
            .collect()
    }

    /// Whether all vectors of neighbors lie on one line, which makes them a cut.
    pub fn is_rank_one(&self) -> bool {
        (0..self.graph.len()).all(|i| {
            let aligned =
                |&(j, _): &(usize, f64)| self.vectors[i].dot(&self.vectors[j]).abs() > PARALLEL;
            self.graph.neighbors(i).iter().all(aligned)
        })
    }

    /// The side of a random hyperplane that each vector lies on.
    pub fn round(&self, rng: &mut fastrand::Rng) -> Vec<f64> {
        let normal = Vector::random(rng);
        self.vectors
            .iter()
            .map(|vector| 1_f64.copysign(vector.dot(&normal)))
            .collect()
    }
}
