//! Nonnegative least squares against the last unit vector, by Lawson and Hanson's active set.
//!
//! Certificates need the residual to full precision and add columns one at a time, so the QR
//! factors are kept and updated.

use super::aligned::Aligned;
use super::matrix::Matrix;
use super::qr::Qr;

/// A column this close to the span of the active ones is rounding, not a new direction.
const DEPENDENT: f64 = 4.0 * f64::EPSILON;
/// The method takes a few steps for each row, so only a cycle caused by rounding reaches this.
const STEPS_PER_ROW: usize = 20;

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
    /// The factors of the active columns.
    qr: Qr,
    #[cfg_attr(feature = "serde", serde(skip))]
    trial: Vec<f64>,
    #[cfg_attr(feature = "serde", serde(skip))]
    scores: Vec<f64>,
}

impl LeastSquares {
    pub fn new(rows: usize, capacity: usize) -> Self {
        Self {
            columns: Matrix::zeros(capacity, rows),
            active: Vec::with_capacity(rows),
            weights: Vec::with_capacity(rows),
            residual: Aligned::zeros(rows),
            qr: Qr::new(rows, rows),
            trial: Vec::with_capacity(rows),
            scores: Vec::with_capacity(capacity),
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
        self.qr.truncate(self.active.len());
        self.scores.resize(count, 0.0);
        for _ in 0..STEPS_PER_ROW * (rows + 1) {
            let residual = self.update_residual();
            if self.active.len() == rows || residual <= floor * self.weights.iter().sum::<f64>() {
                return;
            }
            self.columns.apply(&self.residual, &mut self.scores);
            self.active
                .iter()
                .for_each(|&column| self.scores[column] = 0.0);
            loop {
                let (mut column, mut best) = (None, DEPENDENT * residual);
                for (index, &score) in self.scores.iter().enumerate() {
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
        let rows: usize = self.residual.len();
        let (rest, _): (f64, f64) = self
            .qr
            .project((1..=rows).map(|i: usize| f64::from(i == rows)));
        self.residual.copy_from_slice(self.qr.remainder());
        rest
    }

    /// Appends a column to the factors, unless it is dependent or would get no positive weight.
    fn activate(&mut self, column: usize) -> bool {
        let (rest, _): (f64, f64) = self.qr.project(self.columns.row(column).iter().copied());
        if rest <= DEPENDENT || self.qr.remainder()[self.residual.len() - 1] <= 0.0 {
            return false;
        }
        self.qr.push();
        self.active.push(column);
        self.weights.push(0.0);
        true
    }

    /// Moves toward the unconstrained weights, dropping each column whose weight reaches zero.
    fn settle(&mut self) {
        let last = self.residual.len() - 1;
        loop {
            let k = self.active.len();
            self.trial.clear();
            self.trial.extend(self.qr.basis_row(last));
            self.qr.solve(&mut self.trial);
            let fraction = |i: usize| {
                self.weights[i] / (self.weights[i] - self.trial[i]).max(f64::MIN_POSITIVE)
            };
            let blocking = (0..k)
                .filter(|&i| self.trial[i] <= 0.0)
                .map(|i| (i, fraction(i)));
            let Some((position, fraction)) = blocking.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                self.weights.copy_from_slice(&self.trial);
                return;
            };
            for (weight, trial) in self.weights.iter_mut().zip(&self.trial) {
                *weight = (*weight + fraction * (trial - *weight)).max(0.0);
            }
            self.active.remove(position);
            self.weights.remove(position);
            self.qr.remove(position);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::slices::{add_scaled, dot, length, set_scaled};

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
