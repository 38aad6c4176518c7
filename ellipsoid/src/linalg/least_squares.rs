//! Nonnegative least squares against the last unit vector, by Lawson and Hanson's active set.
//!
//! Certificates need the residual to full precision and add columns one at a time, so the QR
//! factors are kept and updated, and every projection is done twice.

use super::slices::{add_scaled, dot, length, set_scaled};
use super::{Aligned, Matrix};

/// A column this close to the span of the active ones is rounding, not a new direction.
const DEPENDENT: f64 = 4.0 * f64::EPSILON;

/// Minimizes ‖Σ wᵢaᵢ − e‖ over w ≥ 0, for columns aᵢ of length one or zero.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LeastSquares {
    /// One column in each row.
    pub columns: Matrix,
    /// The columns with positive weight, and those weights.
    pub active: Vec<usize>,
    pub weights: Vec<f64>,
    /// e − Σ wᵢaᵢ.
    pub residual: Aligned,
    /// Row k of `basis` is column k of Q, and row k of `triangle` is row k of R.
    basis: Matrix,
    triangle: Matrix,
    trial: Vec<f64>,
    scores: Vec<f64>,
    vector: Aligned,
    shadow: Aligned,
}

impl LeastSquares {
    pub fn new(rows: usize, capacity: usize) -> Self {
        Self {
            columns: Matrix::zeros(capacity, rows),
            active: Vec::with_capacity(rows),
            weights: Vec::with_capacity(rows),
            residual: Aligned::zeros(rows),
            basis: Matrix::zeros(rows, rows),
            triangle: Matrix::zeros(rows, rows),
            trial: vec![0.0; rows],
            scores: vec![0.0; capacity],
            vector: Aligned::zeros(rows),
            shadow: Aligned::zeros(rows),
        }
    }

    /// Sets all weights to zero. Needed after any change to an active column.
    pub fn reset(&mut self) {
        self.active.clear();
        self.weights.clear();
    }

    /// Improves the weights over the first `count` columns, until the residual is least or is
    /// at most `floor` times the sum of the weights.
    pub fn solve(&mut self, count: usize, floor: f64) {
        let rows = self.residual.len();
        for _ in 0..20 * rows + 20 {
            let residual = self.update_residual();
            if self.active.len() == rows || residual <= floor * self.weights.iter().sum::<f64>() {
                return;
            }
            self.columns
                .apply(&self.residual, &mut self.scores[..count]);
            self.active
                .iter()
                .for_each(|&column| self.scores[column] = 0.0);
            loop {
                let (mut column, mut best) = (None, DEPENDENT * residual);
                for (index, &score) in self.scores[..count].iter().enumerate() {
                    if score > best {
                        (column, best) = (Some(index), score);
                    }
                }
                let Some(column) = column else { return };
                self.scores[column] = 0.0;
                if self.activate(column) {
                    break;
                }
            }
            self.settle();
        }
        self.update_residual();
    }

    fn update_residual(&mut self) -> f64 {
        let last = self.vector.len() - 1;
        self.vector.fill(0.0);
        self.vector[last] = 1.0;
        self.project();
        self.project();
        self.residual.copy_from_slice(&self.vector);
        length(&self.residual)
    }

    /// Takes the active span out of `vector`, leaving the coefficients in `trial`.
    fn project(&mut self) {
        let along = &mut self.trial[..self.active.len()];
        self.basis.apply(&self.vector, along);
        self.basis.combine_rows(along, &mut self.shadow);
        add_scaled(&mut self.vector, -1.0, &self.shadow);
    }

    /// Appends a column to the factors, unless it is dependent or would get no positive weight.
    fn activate(&mut self, column: usize) -> bool {
        let k = self.active.len();
        self.vector.copy_from_slice(self.columns.row(column));
        self.project();
        (0..k).for_each(|i| self.triangle.row_mut(i)[k] = self.trial[i]);
        self.project();
        (0..k).for_each(|i| self.triangle.row_mut(i)[k] += self.trial[i]);
        let rest = length(&self.vector);
        if rest <= DEPENDENT || self.vector[self.vector.len() - 1] <= 0.0 {
            return false;
        }
        set_scaled(self.basis.row_mut(k), rest.recip(), &self.vector);
        let row = self.triangle.row_mut(k);
        row[..k].fill(0.0);
        row[k] = rest;
        self.active.push(column);
        self.weights.push(0.0);
        true
    }

    /// Moves toward the unconstrained weights, dropping each column whose weight reaches zero.
    fn settle(&mut self) {
        let last = self.residual.len() - 1;
        loop {
            let k = self.active.len();
            for i in (0..k).rev() {
                let row = self.triangle.row(i);
                let known = dot(&row[i + 1..k], &self.trial[i + 1..k]);
                self.trial[i] = (self.basis.row(i)[last] - known) / row[i];
            }
            let fraction =
                |i: usize| self.weights[i] / (self.weights[i] - self.trial[i]).max(1e-300);
            let blocking = (0..k)
                .filter(|&i| self.trial[i] <= 0.0)
                .map(|i| (i, fraction(i)));
            let Some((position, fraction)) = blocking.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                self.weights.copy_from_slice(&self.trial[..k]);
                return;
            };
            for (weight, trial) in self.weights.iter_mut().zip(&self.trial) {
                *weight = (*weight + fraction * (trial - *weight)).max(0.0);
            }
            self.deactivate(position);
        }
    }

    /// Removes a column, and restores the triangle by plane rotations.
    fn deactivate(&mut self, position: usize) {
        let k = self.active.len();
        self.active.remove(position);
        self.weights.remove(position);
        (0..k).for_each(|i| {
            self.triangle
                .row_mut(i)
                .copy_within(position + 1..k, position)
        });
        for i in position..k - 1 {
            let (upper, lower) = (self.triangle.row(i)[i], self.triangle.row(i + 1)[i]);
            let inverse = (upper * upper + lower * lower).sqrt().recip();
            self.triangle
                .rotate_rows(i, upper * inverse, lower * inverse);
            self.basis.rotate_rows(i, upper * inverse, lower * inverse);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    // These conditions are necessary and sufficient for a minimum.
    #[test]
    fn weights_meet_the_optimality_conditions() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            let (rows, count) = (rng.usize(1..12), rng.usize(1..30));
            let mut solver = LeastSquares::new(rows, count);
            for i in 0..count {
                let column: Vec<f64> = (0..rows).map(|_| rng.f64() - 0.5).collect();
                set_scaled(solver.columns.row_mut(i), length(&column).recip(), &column);
            }
            solver.solve(count, 0.0);
            let mut residual = vec![0.0; rows];
            residual[rows - 1] = 1.0;
            for (&column, &weight) in solver.active.iter().zip(&solver.weights) {
                assert!(weight > 0.0);
                add_scaled(&mut residual, -weight, solver.columns.row(column));
            }
            for i in 0..count {
                let score = dot(&residual, solver.columns.row(i));
                assert!(score < 1e-10 && (score > -1e-10 || !solver.active.contains(&i)));
            }
        }
    }
}
