//! Dense symmetric matrices: Cholesky's factorization, and what its success proves.

use std::ops::{Index, IndexMut};

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{MatMut, Par};

use super::interval::{Interval, TINY};
use crate::linalg::slices::dot;

/// A symmetric matrix, or its Cholesky factor, held in the lower triangle.
#[derive(Clone)]
pub(super) struct Symmetric {
    size: usize,
    entries: Vec<f64>,
}

impl Symmetric {
    pub fn zeros(size: usize) -> Self {
        let entries = vec![0.0; size * size];
        Self { size, entries }
    }

    /// Adds `weight·vvᵀ`, for a sparse `v` whose indices are distinct.
    pub fn add_outer(&mut self, weight: f64, vector: &[(usize, f64)]) {
        for (count, &(i, a)) in vector.iter().enumerate() {
            for &(j, b) in &vector[count..] {
                self[(i, j)] += weight * a * b;
            }
        }
    }

    /// The factor of the matrix with `shift` added to its diagonal, if that is positive definite.
    pub fn factor(mut self, shift: f64) -> Option<Factor> {
        let size = self.size;
        (0..size).for_each(|i| self[(i, i)] += shift);
        let matrix = MatMut::from_column_major_slice_mut(&mut self.entries, size, size);
        let needs = cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default());
        let mut scratch = MemBuffer::new(needs);
        let stack = MemStack::new(&mut scratch);
        cholesky_in_place(
            matrix,
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        )
        .ok()?;
        let sound = (0..size).all(|i| self[(i, i)] > 0.0 && self[(i, i)].is_finite());
        sound.then_some(Factor(self))
    }
}

impl Index<(usize, usize)> for Symmetric {
    type Output = f64;

    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.entries[i.min(j) * self.size + i.max(j)]
    }
}

impl IndexMut<(usize, usize)> for Symmetric {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.entries[i.min(j) * self.size + i.max(j)]
    }
}

/// The lower triangular `L` of a matrix `LLᵀ`.
pub(super) struct Factor(Symmetric);

impl Factor {
    /// The diagonal entry of column `j`, and the entries below it.
    fn column(&self, j: usize) -> (f64, &[f64]) {
        let size = self.0.size;
        (self.0[(j, j)], &self.0.entries[j * size..][j + 1..size])
    }

    /// `v ← L⁻¹v`.
    pub fn forward(&self, vector: &mut [f64]) {
        for j in 0..vector.len() {
            let (pivot, below) = self.column(j);
            vector[j] /= pivot;
            let solved = vector[j];
            for (entry, factor) in vector[j + 1..].iter_mut().zip(below) {
                *entry -= factor * solved;
            }
        }
    }

    /// `v ← (LLᵀ)⁻¹v`.
    pub fn solve(&self, vector: &mut [f64]) {
        self.forward(vector);
        for j in (0..vector.len()).rev() {
            let (pivot, below) = self.column(j);
            vector[j] = (vector[j] - dot(below, &vector[j + 1..])) / pivot;
        }
    }

    /// `L·v`.
    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        let row = |i: usize| (0..=i).map(|j| self.0[(i, j)] * vector[j]).sum();
        (0..vector.len()).map(row).collect()
    }
}

/// What a Cholesky factorization that ran to its end in floating point proves.
///
/// With inner products of at most `k` terms, summed in any order, the computed factor has
/// `LLᵀ = A + E` and `|Eᵢⱼ| ≤ γ√(aᵢᵢaⱼⱼ)`, where γ is about `k` units of rounding (Higham,
/// *Accuracy and Stability of Numerical Algorithms*, chapter 10). So `E ⪯ nγ·diag(A)`, and `A`
/// becomes positive semidefinite when that is added to it.
#[derive(Clone, Copy)]
pub(super) struct Margin(f64);

impl Margin {
    /// For a matrix of order `size` whose factor has at most `longest_row` entries in a row.
    pub fn new(size: usize, longest_row: usize) -> Self {
        // EPSILON is two units of rounding, which covers the terms of second order.
        Self(size as f64 * (longest_row + 8) as f64 * f64::EPSILON)
    }

    /// A diagonal entry that is safe in place of one that was factored.
    pub fn above(self, factored: f64) -> f64 {
        (Interval::point(factored) * self.0 + factored + TINY).high
    }

    /// A diagonal entry to factor, so that `entry` is safe.
    pub fn below(self, entry: f64) -> f64 {
        (Interval::point(entry) - Interval::point(entry.abs()) * self.0 - TINY).low
    }
}

/// Draws a standard normal number.
pub(super) fn gaussian(rng: &mut fastrand::Rng) -> f64 {
    let radius = (-2.0 * (1.0 - rng.f64()).ln()).sqrt();
    radius * (std::f64::consts::TAU * rng.f64()).cos()
}
