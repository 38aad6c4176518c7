//! The violation that constraints are allowed when they leave no interior.

use super::cut::Cut;
use crate::linalg::slices::{dot_magnitude, norm1};

/// The share of its size by which a coordinate may be off, in roundings at least: at first, and if
/// that proves too much for the aim.
const WIDE: (f64, f64) = (1e-12, 24.0);
const NARROW: (f64, f64) = (0.0, 24.0);
/// A coordinate that is zero takes this share of the others' size.
const ZERO_SHARE: f64 = 1e-2;
/// A violation within this many times its noise is rounding.
pub const ROUNDINGS: f64 = 16.0;
/// An allowance is fitted anew if it is off by this factor.
const MISFIT: f64 = 30.0;

/// How far each coordinate may be off. It is fixed for a whole search: if it grew with the point,
/// a flat direction would seem to fall.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Allowance {
    offsets: Vec<f64>,
    /// The size of the point that it was fitted to.
    size: f64,
    pub narrow: bool,
}

impl Allowance {
    /// The allowance for a set that lies around `point`, whose coordinates have these `units`.
    /// `scale` stands for the size of a point that has none.
    pub fn new(point: &[f64], units: &[f64], scale: f64, epsilon: f64, narrow: bool) -> Self {
        let (least, roundings): (f64, f64) = if narrow { NARROW } else { WIDE };
        let natural: f64 = point
            .iter()
            .zip(units)
            .map(|(x, unit)| x.abs() / unit)
            .sum();
        let natural: f64 = if natural > epsilon * epsilon * scale {
            natural
        } else {
            scale
        };
        let size = |(x, unit): (&f64, &f64)| x.abs().max(ZERO_SHARE * scale.min(natural * unit));
        let sizes: Vec<f64> = point.iter().zip(units).map(size).collect();
        Self {
            offsets: sizes
                .iter()
                .map(|size| size * least.max(roundings * epsilon))
                .collect(),
            size: norm1(&sizes),
            narrow,
        }
    }

    /// The violation that `cut`, made at `point`, may have. The rounding of the equalities counts
    /// too, but must not grow with the point.
    pub fn of(&self, cut: &Cut<'_>, point: &[f64]) -> f64 {
        let rounding: f64 = 0.25 * ROUNDINGS * cut.noise * (self.size / norm1(point)).min(1.0);
        dot_magnitude(cut.normal, &self.offsets).max(rounding)
    }

    /// Whether `fitting` is far from this one.
    pub fn differs_from(&self, fitting: &Self) -> bool {
        let far = |(a, b): (&f64, &f64)| *a > MISFIT * b || *b > MISFIT * a;
        self.offsets.iter().zip(&fitting.offsets).any(far)
    }
}
