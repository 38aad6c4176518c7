//! QR factors of a matrix whose columns come and go: Gram–Schmidt with reorthogonalization to add
//! one, and Givens rotations to remove one (Daniel, Gragg, Kaufman and Stewart, 1976).

use super::aligned::Aligned;
use super::matrix::Matrix;
use super::slices::{add_scaled, dot, length, set_scaled};

/// A projection that leaves this share of a vector's length has lost no orthogonality.
const NO_CANCELLATION: f64 = 0.7;
/// Room for columns doubles when it is full, and grows by at least this.
const LEAST_GROWTH: usize = 32;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Qr {
    /// Row k of `basis` is column k of Q, and row k of `triangle` is row k of R.
    basis: Matrix,
    triangle: Matrix,
    /// Qᵀv for the last projected v. It always has one entry for each column.
    coefficients: Vec<f64>,
    correction: Vec<f64>,
    /// v − QQᵀv.
    remainder: Aligned,
    combination: Aligned,
}

impl Qr {
    /// No columns yet, and room for `capacity` of them.
    pub fn new(rows: usize, capacity: usize) -> Self {
        Self {
            basis: Matrix::zeros(capacity, rows),
            triangle: Matrix::zeros(capacity, capacity),
            coefficients: Vec::with_capacity(capacity),
            correction: Vec::with_capacity(capacity),
            remainder: Aligned::zeros(rows),
            combination: Aligned::zeros(rows),
        }
    }

    /// Keeps only the first `count` columns.
    pub fn truncate(&mut self, count: usize) {
        self.coefficients.truncate(count);
    }

    /// Splits `vector` into its parts within the span of the columns and outside it. Returns the
    /// length of the latter, and that of the whole.
    pub fn project(&mut self, vector: impl Iterator<Item = f64>) -> (f64, f64) {
        for (entry, value) in self.remainder.iter_mut().zip(vector) {
            *entry = value;
        }
        self.coefficients.fill(0.0);
        self.correction.resize(self.coefficients.len(), 0.0);
        let whole: f64 = length(&self.remainder);
        let mut pass = || -> f64 {
            self.basis.apply(&self.remainder, &mut self.correction);
            self.basis
                .combine_rows(&self.correction, &mut self.combination);
            add_scaled(&mut self.remainder, -1.0, &self.combination);
            add_scaled(&mut self.coefficients, 1.0, &self.correction);
            length(&self.remainder)
        };
        match pass() {
            rest if rest > NO_CANCELLATION * whole => (rest, whole),
            _ => (pass(), whole),
        }
    }

    /// The part of the last projected vector that lies outside the span.
    pub fn remainder(&self) -> &[f64] {
        &self.remainder
    }

    /// The weights of the columns that come nearest to the last projected vector.
    pub fn weights(&self) -> Vec<f64> {
        let mut weights: Vec<f64> = self.coefficients.clone();
        self.solve(&mut weights);
        weights
    }

    /// Appends the last projected vector as a column. Its remainder must not be zero.
    pub fn push(&mut self) {
        let (count, rows): (usize, usize) = (self.coefficients.len(), self.remainder.len());
        if count == self.triangle.columns {
            let capacity: usize = rows.min(2 * count + LEAST_GROWTH);
            let old: Self = std::mem::replace(self, Self::new(rows, capacity));
            for i in 0..count {
                self.basis.row_mut(i).copy_from_slice(old.basis.row(i));
                self.triangle.row_mut(i)[..count].copy_from_slice(old.triangle.row(i));
            }
            (self.coefficients, self.remainder) = (old.coefficients, old.remainder);
        }
        let rest: f64 = length(&self.remainder);
        set_scaled(self.basis.row_mut(count), rest.recip(), &self.remainder);
        self.triangle.row_mut(count).fill(0.0);
        self.coefficients.push(rest);
        for (i, &coefficient) in self.coefficients.iter().enumerate() {
            self.triangle.row_mut(i)[count] = coefficient;
        }
    }

    pub fn remove(&mut self, position: usize) {
        let count: usize = self.coefficients.len();
        self.coefficients.pop();
        for i in 0..count {
            let first: usize = position.max(i.saturating_sub(1));
            self.triangle
                .row_mut(i)
                .copy_within(first + 1..count, first);
        }
        for i in position..count - 1 {
            let (upper, lower): (f64, f64) = (self.triangle.row(i)[i], self.triangle.row(i + 1)[i]);
            let inverse: f64 = (upper * upper + lower * lower).sqrt().recip();
            self.triangle
                .rotate_rows(i, upper * inverse, lower * inverse);
            self.basis.rotate_rows(i, upper * inverse, lower * inverse);
        }
    }

    /// Overwrites `vector` with R⁻¹·`vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        for i in (0..vector.len()).rev() {
            let row: &[f64] = &self.triangle.row(i)[i..];
            vector[i] = (vector[i] - dot(&vector[i + 1..], &row[1..])) / row[0];
        }
    }

    /// Overwrites `vector` with R⁻ᵀ·`vector`.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        for i in 0..vector.len() {
            let row: &[f64] = &self.triangle.row(i)[i..];
            let solved: f64 = vector[i] / row[0];
            vector[i] = solved;
            add_scaled(&mut vector[i + 1..], -solved, &row[1..]);
        }
    }

    /// One row of Q.
    pub fn basis_row(&self, index: usize) -> impl Iterator<Item = f64> {
        (0..self.coefficients.len()).map(move |k: usize| self.basis.row(k)[index])
    }

    /// Q·`vector`.
    pub fn expand(&mut self, vector: &[f64]) -> &[f64] {
        self.basis.combine_rows(vector, &mut self.combination);
        &self.combination
    }
}
