//! The two bounds on the radius, with rounding allowed for.

use std::ops::{Add, Range};

use super::cloud::{Cloud, Subset};
use super::frame::Frame;
use crate::linalg::DoubleDouble;

/// The relative error of one operation.
const UNIT: f64 = f64::EPSILON / 2.0;

/// Up to this dimension the radius allows for the worst rounding of any way to sum a distance.
/// Beyond it that would cost digits, so it allows for the exact sum and for the plain loop.
const ANY_ORDER: usize = 1000;

/// A sum with an error of about one rounding, however many terms it has.
fn accurate_sum(terms: impl Iterator<Item = f64>) -> f64 {
    terms.fold(DoubleDouble::ZERO, Add::add).to_f64()
}

/// A radius at which the ball about `center` holds every ball in `chunks`.
pub fn radius(
    cloud: &Cloud<'_>,
    frame: &Frame,
    center: &[f64],
    chunks: impl Iterator<Item = Range<usize>>,
) -> f64 {
    let frame = frame.centered_on(center);
    let allowance = 1.0 + UNIT * (cloud.dimension.min(ANY_ORDER) + 6) as f64;
    let unit = frame.scale().recip();
    let mut scratch = Vec::new();
    let mut radius = frame.base;
    for chunk in chunks {
        let rows = cloud
            .rows(chunk.clone(), &mut scratch)
            .chunks_exact(cloud.dimension);
        for (index, row) in chunk.zip(rows) {
            let squares = || frame.local(row).map(|offset| offset * offset);
            let mut square: f64 = squares().sum();
            if cloud.dimension > ANY_ORDER {
                square = square.max(accurate_sum(squares()));
            }
            if square > 0.0 || row != center {
                radius =
                    radius.max((square.sqrt() * allowance * unit + cloud.radius(index)).next_up());
            }
        }
    }
    radius
}

/// A radius that every enclosing ball must have: mean(r) + √(var(a) − var(r)) under `weights`.
pub fn lower_bound(frame: &Frame, members: &Subset, weights: &[f64], center: &[f64]) -> f64 {
    let rows = || members.rows.chunks_exact(center.len());
    let total = accurate_sum(weights.iter().copied());
    let mean = |values: &mut dyn Iterator<Item = f64>| {
        accurate_sum(values.zip(weights).map(|(value, weight)| value * weight)) / total
    };
    let offsets = |row| frame.local(row).zip(center).map(|(a, x)| a - x);
    let radii = || members.radii.iter().map(|&r| frame.local_radius(r));

    // A variance is the mean square about any point, less the squared distance of the mean from
    // it. For the radii, leaving that out only lowers the bound.
    let about_center =
        mean(&mut rows().map(|row| accurate_sum(offsets(row).map(|offset| offset * offset))));
    let mut drift = vec![0.0; center.len()];
    for (row, weight) in rows().zip(weights) {
        for (sum, offset) in drift.iter_mut().zip(offsets(row)) {
            *sum += weight / total * offset;
        }
    }
    let drift_error = UNIT * (weights.len() + 4) as f64 * about_center.sqrt();
    let drift = accurate_sum(drift.iter().map(|offset| offset * offset)).sqrt() + drift_error;
    let mean_radius = mean(&mut radii());
    let about_mean = mean(&mut radii().map(|radius| (radius - mean_radius).powi(2)));
    let rounding = 10.0 * UNIT * (about_center + about_mean);
    let root = (about_center - about_mean - 2.0 * drift * drift - rounding)
        .max(0.0)
        .sqrt();

    // Going to the local frame moved each ball by a rounding of its place and of its radius.
    let size =
        |(row, radius): (&[f64], f64)| frame.local(row).map(|a| a * a).sum::<f64>().sqrt() - radius;
    let moved = UNIT * rows().zip(radii()).map(size).fold(0.0, f64::max);
    let local = mean_radius + root - 5.0 * UNIT * (root - mean_radius) - 1.01 * moved;
    input_lower_bound(frame, local)
}

/// A local bound in the input's unit, rounded down.
pub fn input_lower_bound(frame: &Frame, local: f64) -> f64 {
    frame.input_radius(local).next_down().max(frame.base)
}
