//! A symmetric matrix that owns its entries, and its Cholesky factor.

use std::ops::{Index, IndexMut};

use super::matrix::factor;
use super::vector::{solve, solve_lower};

/// A symmetric matrix, or its Cholesky factor, held in the lower triangle.
#[derive(Clone)]
pub struct Symmetric {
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
    pub fn factor(mut self, shift: f64) -> Option<Cholesky> {
        let size = self.size;
        (0..size).for_each(|i| self[(i, i)] += shift);
        let sound: bool = factor(&mut self.entries, size)
            && (0..size).all(|i: usize| self[(i, i)] > 0.0 && self[(i, i)].is_finite());
        sound.then_some(Cholesky(self))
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
pub struct Cholesky(Symmetric);

impl Cholesky {
    /// `v ← L⁻¹v`.
    pub fn solve_lower(&self, vector: &mut [f64]) {
        solve_lower(&self.0.entries, vector);
    }

    /// `v ← (LLᵀ)⁻¹v`.
    pub fn solve(&self, vector: &mut [f64]) {
        solve(&self.0.entries, vector);
    }

    /// `L·v`.
    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        let row = |i: usize| (0..=i).map(|j| self.0[(i, j)] * vector[j]).sum();
        (0..vector.len()).map(row).collect()
    }
}
