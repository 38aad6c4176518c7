//! Looks for cuts that surround the best point, with which the verifier can make a bound global.
//!
//! Cuts surround a point if no direction escapes them all. That is so if n of them are independent
//! and the sum of those is opposed by a positive combination of any.

use super::bundle::Bundle;
use super::prover::Weights;
use crate::linalg::slices::{add_scaled, dot, length};
use crate::linalg::{LeastDistance, Matrix};

/// A slope is real if it is this many roundings of its terms, or else this share of them.
const REAL_ROUNDINGS: f64 = 1e3;
const REAL_SHARE: f64 = 1e-5;
/// A normal, or a part of one, counts if it is this many times its error.
const CLEAR: f64 = 64.0;
/// The share of their terms to which normals must cancel.
const CANCELED: f64 = 64.0 * f64::EPSILON;

/// The shares by which a cut must rise to stop a direction, for a fence whose weights are even
/// enough to be verified.
pub const MARGINS: [f64; 3] = [5e-2, 1e-3, 1e-5];

#[derive(Debug)]
pub enum Finding {
    /// These cuts surround the point.
    Closed(Weights),
    /// No cut rises along this direction.
    Gap(Vec<f64>),
}

/// The share of its terms that a slope must have to count as one.
pub fn least_slope(epsilon: f64) -> f64 {
    (REAL_ROUNDINGS * epsilon).min(REAL_SHARE)
}

/// Cuts in coordinates in which their normals are spread evenly, however narrow the valley that
/// they come from. These are found by Gram-Schmidt with pivoting.
pub struct Survey {
    slots: Vec<usize>,
    units: Vec<f64>,
    /// For each cut, the factor that makes its normal a unit one in `units`, its error on that
    /// scale, and its coordinates.
    factors: Vec<f64>,
    errors: Vec<f64>,
    coordinates: Matrix,
    /// The orthonormal axes, with the cut that each came from and that cut's part along it.
    axes: Matrix,
    pivots: Vec<(usize, f64)>,
}

impl Survey {
    /// Surveys the cuts in `slots`. The objective's have errors of size `error` in these `units`.
    pub fn new(
        bundle: &Bundle,
        slots: Vec<usize>,
        units: Vec<f64>,
        error: f64,
        epsilon: f64,
    ) -> Self {
        let (n, count): (usize, usize) = (units.len(), slots.len());
        let (mut rests, mut coordinates): (Matrix, Matrix) =
            (Matrix::zeros(count, n), Matrix::zeros(count, n));
        let (mut factors, mut errors): (Vec<f64>, Vec<f64>) = (vec![0.0; count], vec![0.0; count]);
        for (i, &slot) in slots.iter().enumerate() {
            let (row, entry) = (rests.row_mut(i), &bundle.entries()[slot]);
            (0..n).for_each(|j| row[j] = bundle.normal(slot)[j] * units[j]);
            factors[i] = Some(length(row))
                .filter(|&size| size > 0.0)
                .map_or(0.0, f64::recip);
            row.iter_mut().for_each(|part| *part *= factors[i]);
            errors[i] = if entry.origin.is_objective() {
                error * factors[i] / entry.unit
            } else {
                0.0
            };
        }
        let (mut axes, mut pivots): (Matrix, Vec<(usize, f64)>) =
            (Matrix::zeros(n, n), Vec::with_capacity(n));
        for k in 0..n {
            let sizes = (0..count).map(|i| (i, length(rests.row(i))));
            let real =
                sizes.filter(|&(i, size)| size > least_slope(epsilon).max(CLEAR * errors[i]));
            let Some((i, size)) = real.max_by(|a, b| a.1.total_cmp(&b.1)) else {
                break;
            };
            add_scaled(axes.row_mut(k), size.recip(), rests.row(i));
            // A small rest has lost digits, and is no longer quite orthogonal to the other axes.
            let mut axis: Vec<f64> = axes.row(k).to_vec();
            (0..k).for_each(|earlier| remove(&mut axis, axes.row(earlier)));
            axes.row_mut(k).copy_from_slice(&axis);
            pivots.push((i, size));
            for other in 0..count {
                coordinates.row_mut(other)[k] = dot(rests.row(other), &axis) / size;
                remove(rests.row_mut(other), &axis);
            }
        }
        Self {
            slots,
            units,
            factors,
            errors,
            coordinates,
            axes,
            pivots,
        }
    }

    /// Whether the cuts surround the point, if each must rise by `margin` to stop a direction.
    pub fn find(&self, margin: f64) -> Finding {
        let (n, count): (usize, usize) = (self.units.len(), self.slots.len());
        if self.pivots.len() < n {
            // A direction with no special relation to the axes has a part outside their span.
            let mut gap: Vec<f64> = (0..n)
                .map(|j| (j as f64 + 2.0).sqrt().fract() + 0.5)
                .collect();
            let known = 0..self.pivots.len();
            known
                .clone()
                .chain(known)
                .for_each(|k| remove(&mut gap, self.axes.row(k)));
            return self.gap(gap);
        }
        let mut sum: Vec<f64> = vec![0.0; n];
        self.pivots
            .iter()
            .for_each(|&(i, _)| add_scaled(&mut sum, 1.0, self.coordinates.row(i)));
        let finest: f64 = self
            .pivots
            .iter()
            .fold(1.0, |finest, pivot| pivot.1.min(finest));
        let row = |i: usize| {
            let normal: &[f64] = self.coordinates.row(i);
            let clear: bool = CLEAR * self.errors[i] <= finest * length(normal);
            (
                normal,
                if clear {
                    -margin / n as f64 * length(normal)
                } else {
                    f64::NEG_INFINITY
                },
            )
        };
        let mut solver: LeastDistance = LeastDistance::new(n, count + 1);
        solver.load((0..count).map(row).chain([(&sum[..], 1.0)]));
        if solver.solve(CANCELED) {
            let mut gap: Vec<f64> = vec![0.0; n];
            for (k, (part, pivot)) in solver.direction().zip(&self.pivots).enumerate() {
                add_scaled(&mut gap, part / pivot.1, self.axes.row(k));
            }
            return self.gap(gap);
        }
        let mut weights: Vec<f64> = vec![0.0; count + 1];
        solver
            .weights(0.0)
            .for_each(|(i, weight)| weights[i] = weight);
        self.pivots
            .iter()
            .for_each(|&(i, _)| weights[i] += weights[count]);
        let used = (0..count).filter(|&i| weights[i] > 0.0);
        Finding::Closed(
            used.map(|i| (self.slots[i], weights[i] * self.factors[i]))
                .collect(),
        )
    }

    fn gap(&self, mut direction: Vec<f64>) -> Finding {
        direction
            .iter_mut()
            .zip(&self.units)
            .for_each(|(entry, unit)| *entry *= unit);
        Finding::Gap(direction)
    }
}

/// Takes the part along a unit `axis` out of `vector`.
fn remove(vector: &mut [f64], axis: &[f64]) {
    add_scaled(vector, -dot(vector, axis), axis);
}
