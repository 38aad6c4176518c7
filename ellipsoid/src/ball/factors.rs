//! QR factors of a matrix whose columns come and go, and whose size follows their number.

use crate::linalg::slices::{add_scaled, dot, length, set_scaled};
use crate::linalg::{Aligned, Matrix};

/// A column this close to the span of the others, as a share of its length, lies in it.
const DEPENDENT: f64 = 32.0 * f64::EPSILON;

pub struct Factors {
    /// The columns of Q, as rows, with room for `capacity` of them.
    basis: Matrix,
    capacity: usize,
    /// The columns of R, each down to the diagonal.
    triangle: Vec<Vec<f64>>,
    remainder: Aligned,
    combination: Aligned,
    along: Vec<f64>,
}

impl Factors {
    pub fn new(rows: usize) -> Self {
        Self {
            basis: Matrix::zeros(0, rows),
            capacity: 0,
            triangle: Vec::new(),
            remainder: Aligned::zeros(rows),
            combination: Aligned::zeros(rows),
            along: Vec::new(),
        }
    }

    /// Appends a column. If it depends on the others, returns instead the coefficients that make
    /// it from them.
    pub fn push(&mut self, column: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
        self.remainder
            .iter_mut()
            .zip(column)
            .for_each(|(entry, value)| *entry = value);
        let (count, rows) = (self.triangle.len(), self.remainder.len());
        let whole = length(&self.remainder);
        let mut coefficients = Vec::with_capacity(count + 1);
        coefficients.resize(count, 0.0);
        self.along.resize(count, 0.0);
        let mut rest = whole;
        // Cancellation spoils orthogonality, and a second pass restores it.
        for _ in 0..2 {
            self.basis.apply(&self.remainder, &mut self.along);
            self.basis.combine_rows(&self.along, &mut self.combination);
            add_scaled(&mut self.remainder, -1.0, &self.combination);
            add_scaled(&mut coefficients, 1.0, &self.along);
            rest = length(&self.remainder);
            if rest > 0.7 * whole {
                break;
            }
        }
        if count == rows || rest <= DEPENDENT * whole {
            self.solve(&mut coefficients);
            return Some(coefficients);
        }
        if count == self.capacity {
            self.capacity = rows.min(2 * count + 32);
            let old = std::mem::replace(&mut self.basis, Matrix::zeros(self.capacity, rows));
            (0..count).for_each(|i| self.basis.row_mut(i).copy_from_slice(old.row(i)));
        }
        set_scaled(self.basis.row_mut(count), rest.recip(), &self.remainder);
        coefficients.push(rest);
        self.triangle.push(coefficients);
        None
    }

    /// Removes a column, and restores the triangle by plane rotations.
    pub fn remove(&mut self, position: usize) {
        self.triangle.remove(position);
        for i in position..self.triangle.len() {
            let (upper, lower) = (self.triangle[i][i], self.triangle[i][i + 1]);
            let diagonal = (upper * upper + lower * lower).sqrt();
            let (cosine, sine) = (upper / diagonal, lower / diagonal);
            for column in &mut self.triangle[i..] {
                let (upper, lower) = (column[i], column[i + 1]);
                column[i] = cosine * upper + sine * lower;
                column[i + 1] = cosine * lower - sine * upper;
            }
            self.triangle[i].pop();
            self.basis.rotate_rows(i, cosine, sine);
        }
    }

    /// Overwrites `vector` with R⁻¹·`vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        for (i, column) in self.triangle.iter().enumerate().rev() {
            vector[i] /= column[i];
            let known = vector[i];
            add_scaled(&mut vector[..i], -known, column);
        }
    }

    /// Overwrites `vector` with R⁻ᵀ·`vector`.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        for (i, column) in self.triangle.iter().enumerate() {
            vector[i] = (vector[i] - dot(&vector[..i], column)) / column[i];
        }
    }

    /// The first row of Q.
    pub fn first_row(&self) -> Vec<f64> {
        (0..self.triangle.len())
            .map(|i| self.basis.row(i)[0])
            .collect()
    }

    /// Q·`vector`.
    pub fn expand(&mut self, vector: &[f64]) -> &[f64] {
        self.basis.combine_rows(vector, &mut self.combination);
        &self.combination
    }
}
