//! The Schur complement Mᵢⱼ = Aᵢ•(X Aⱼ Z⁻¹), factored in spite of rounding.

mod assembly;

use std::cmp::Reverse;

use self::assembly::Assembly;
pub(super) use self::assembly::SPARSE_COST;
use crate::linalg::dense::{self, Scalar};
use crate::sdp::model::Model;

/// A diagonal entry within this factor of its own rounding error is damped by that error. This
/// happens to a constraint that leaves X no interior, such as eeᵀ•X = 0, whose multiplier would
/// otherwise follow that error and dominate the step.
const NEAR_ROUNDING: f64 = 1e4;
/// More than this would change the step beyond what refinement can undo.
const MOST_REGULARIZATION: f64 = 1e-6;
/// The share of its diagonal entry, and the multiple of the regularization, that the squared pivot
/// of a dependent constraint may keep.
const SMALL_PIVOT: f64 = 1e-10;
const REGULARIZED_PIVOT: f64 = 1e3;

#[derive(Debug)]
pub(super) struct Schur<'a, T> {
    assembly: Assembly<'a>,
    /// The constraint of each row, from the densest to the sparsest.
    ranked: Vec<usize>,
    factor: Vec<T>,
    /// The diagonal as it was built.
    diagonal: Vec<f64>,
    damping: Vec<f64>,
    /// The share of itself that is added to the diagonal to get a factorization.
    regularization: f64,
}

impl<'a, T: Scalar> Schur<'a, T> {
    /// Prepares for the given constraints. The others get no step in y.
    pub fn new(model: &'a Model, constraints: &[usize]) -> Self {
        let mut ranked = constraints.to_vec();
        ranked.sort_by_key(|&i| Reverse(model.rows[i].len()));
        Self {
            assembly: Assembly::new(model, &ranked),
            factor: vec![T::ZERO; ranked.len().pow(2)],
            diagonal: vec![0.0; ranked.len()],
            damping: vec![0.0; ranked.len()],
            ranked,
            regularization: 0.0,
        }
    }

    /// Builds and factors the matrix, with as little regularization as rounding allows. A failed
    /// factorization is rare, so the matrix is built again rather than kept twice.
    pub fn factor(&mut self, x: &[T], z_inverse: &[T]) -> bool {
        let m = self.ranked.len();
        if m == 0 {
            return true;
        }
        while self.regularization <= MOST_REGULARIZATION {
            self.assembly.build(&mut self.factor, x, z_inverse);
            for (rank, entry) in self.factor.iter_mut().step_by(m + 1).enumerate() {
                let built = entry.to_f64();
                let noise = T::EPSILON * self.assembly.size_of_terms(rank, x, z_inverse);
                self.diagonal[rank] = built;
                self.damping[rank] = if built < NEAR_ROUNDING * noise {
                    noise
                } else {
                    0.0
                };
                *entry += T::of(self.damping[rank] + built * self.regularization);
                if entry.to_f64() <= 0.0 {
                    *entry = T::of(1.0 / T::EPSILON);
                }
            }
            if dense::factor(&mut self.factor, m) {
                return true;
            }
            self.regularization = (self.regularization * 10.0).max(4.0 * T::EPSILON);
        }
        false
    }

    /// The constraints whose pivots all but vanished: they may depend on those ranked earlier.
    pub fn small_pivots(&self) -> Vec<usize> {
        let pivots = self.factor.iter().step_by(self.ranked.len() + 1);
        let share = SMALL_PIVOT + REGULARIZED_PIVOT * self.regularization;
        let vanished = |pivot: f64, entry: f64| entry <= 0.0 || pivot * pivot <= share * entry;
        (self.ranked.iter().zip(pivots).zip(&self.diagonal))
            .filter_map(|((&i, pivot), &entry)| vanished(pivot.to_f64(), entry).then_some(i))
            .collect()
    }

    /// Adds the damping times `y`, which makes of A(X (Σ yᵢAᵢ) Z⁻¹) the product of `y` with the
    /// damped matrix.
    pub fn add_damping(&self, sum: &mut [T], y: &[T]) {
        for (&i, &damping) in self.ranked.iter().zip(&self.damping) {
            sum[i] += T::of(damping) * y[i];
        }
    }

    pub fn solve(&self, rhs: &[T]) -> Vec<T> {
        let mut by_rank: Vec<T> = self.ranked.iter().map(|&i| rhs[i]).collect();
        dense::solve(&self.factor, &mut by_rank);
        let mut solution = vec![T::ZERO; rhs.len()];
        for (&i, value) in self.ranked.iter().zip(by_rank) {
            solution[i] = value;
        }
        solution
    }
}
