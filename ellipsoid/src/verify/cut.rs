//! Cuts with their rounding errors, which are all that the verifier knows of a problem.

use crate::linalg::DoubleDouble;
use crate::linalg::slices::dot_magnitude;

/// What the objective's cuts mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Goal {
    /// They lie below a convex function. The answer is the best point.
    Minimize,
    /// They come from a monotone field, and have the value zero. The answer is a weighted average
    /// of their points.
    Equilibrium,
}

/// The function that a cut comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Origin {
    /// The objective, or the field of a saddle point or variational inequality.
    Objective,
    /// The piece with this number of an objective that is a `max`.
    Piece(usize),
    /// The inequality with this number.
    Constraint(usize),
    /// The edge of the objective's domain.
    Domain,
}

impl Origin {
    #[inline]
    pub fn is_objective(self) -> bool {
        matches!(self, Self::Objective | Self::Piece(_))
    }
}

/// For every y, the origin is at least
/// `value` − `value_error` + `slope`ᵀ(y − `point`) − `slope_errors`ᵀ|y − `point`|,
/// and at `point` it is within `value_error` of `value`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Minorant {
    pub origin: Origin,
    pub point: Vec<f64>,
    pub value: f64,
    pub slope: Vec<f64>,
    pub value_error: f64,
    pub slope_errors: Vec<f64>,
    /// The violation that a constraint is allowed, which has been taken off `value`.
    pub allowance: f64,
}

impl Minorant {
    /// A cut from an oracle of precision `epsilon` whose terms are not known.
    pub fn assumed(
        origin: Origin,
        point: &[f64],
        value: f64,
        slope: Vec<f64>,
        epsilon: f64,
    ) -> Self {
        Self {
            origin,
            point: point.to_vec(),
            value,
            value_error: assumed_error(value, &slope, point, epsilon),
            slope_errors: slope.iter().map(|entry| epsilon * entry.abs()).collect(),
            slope,
            allowance: 0.0,
        }
    }

    /// The least that the origin can be at `y`.
    pub(super) fn height(&self, y: &[f64]) -> DoubleDouble {
        let mut height: DoubleDouble = self.value.into();
        let mut error: f64 = self.value_error;
        for (j, &y) in y.iter().enumerate() {
            let step: DoubleDouble = DoubleDouble::from(y) - self.point[j];
            height = height.add_product(step, self.slope[j].into());
            error += self.slope_errors[j] * step.to_f64().abs();
        }
        height - error
    }
}

/// Cuts and the weights that a search proposes for them. Nothing about the weights is trusted.
#[derive(Clone, Copy, Debug)]
pub struct Weighted<'a> {
    pub cuts: &'a [&'a Minorant],
    pub weights: &'a [f64],
}

impl Weighted<'_> {
    pub const NONE: Self = Self {
        cuts: &[],
        weights: &[],
    };

    pub(super) fn shares(&self, total: f64) -> Vec<(Origin, f64)> {
        (self.cuts.iter().zip(self.weights))
            .map(|(cut, weight)| (cut.origin, weight / total))
            .collect()
    }

    pub(super) fn points(&self) -> Vec<f64> {
        self.cuts
            .iter()
            .map(|cut| &cut.point[..])
            .collect::<Vec<&[f64]>>()
            .concat()
    }
}

/// The error taken for a value whose terms are not known: what two roundings of the value, and
/// four of each coordinate of the point, would do.
#[inline]
pub fn assumed_error(value: f64, slope: &[f64], point: &[f64], epsilon: f64) -> f64 {
    2.0 * epsilon * (value.abs() + 2.0 * dot_magnitude(slope, point))
}

/// What a problem knows of its own terms. A hand-written oracle knows nothing.
pub trait Terms {
    /// Replaces the assumed errors of `cut` by bounds from the terms. Returns whether they are known.
    fn bound_errors(&mut self, _cut: &mut Minorant) -> bool {
        false
    }

    /// The objective's value at a feasible point.
    fn value(&mut self, _point: &[f64]) -> Option<f64> {
        None
    }

    /// An interval that holds the objective wherever each coordinate is within `spread` times its
    /// size of `point`. An infinite spread stands for the whole space.
    fn range(&mut self, _point: &[f64], _spread: f64) -> Option<(f64, f64)> {
        None
    }
}

/// The terms of a problem that is known only by its cuts.
pub struct Opaque;

impl Terms for Opaque {}
