//! Bounds on the rounding of cuts near the best point, from that of a few of them.
//!
//! Measuring a cut's rounding takes as long as ten or twenty evaluations, and a proof has n + 1 cuts.
//! Nearby points have the same terms, so where their rounding is far below the tolerance a wide margin
//! on a sample serves for all.

use crate::linalg::slices::dot_magnitude;
use crate::verify::{Minorant, Origin, Terms, assumed_error};

/// The sample's greatest errors are multiplied by this.
const MARGIN: f64 = 64.0;
/// They are used if they are then below this share of the aim.
const AFFORDABLE: f64 = 0.1;
/// A point is near if the terms differ there by at most this share.
const NEAR: f64 = 1e-2;

pub struct Sampled<'a> {
    terms: &'a mut dyn Terms,
    best: &'a Minorant,
    steepness: &'a [f64],
    value_error: f64,
    slope_errors: Vec<f64>,
}

impl<'a> Sampled<'a> {
    /// Takes the errors of the cut at the best point and of another near it, unless they matter at
    /// this `aim`. `steepness` is the size of the slope's terms.
    pub fn new(
        best: &'a Minorant,
        other: &Minorant,
        steepness: &'a [f64],
        aim: f64,
        epsilon: f64,
        terms: &'a mut dyn Terms,
    ) -> Option<Self> {
        let least: f64 = assumed_error(best.value, steepness, &best.point, epsilon);
        let value_error: f64 = MARGIN * best.value_error.max(other.value_error).max(least);
        let errors = best
            .slope_errors
            .iter()
            .zip(&other.slope_errors)
            .zip(steepness);
        (value_error <= AFFORDABLE * aim).then(|| Self {
            terms,
            best,
            steepness,
            value_error,
            slope_errors: errors
                .map(|((a, b), size)| MARGIN * a.max(*b).max(epsilon * size))
                .collect(),
        })
    }
}

/// Whether `point` is near the `best` one, for a slope whose terms have this `steepness`.
pub fn is_near(point: &[f64], best: &Minorant, steepness: &[f64]) -> bool {
    let steps = point.iter().zip(&best.point).zip(steepness);
    let change: f64 = steps.map(|((x, best), size)| (x - best).abs() * size).sum();
    change <= NEAR * (best.value.abs() + dot_magnitude(steepness, &best.point))
}

impl Terms for Sampled<'_> {
    fn bound_errors(&mut self, cut: &mut Minorant) -> bool {
        if cut.origin != Origin::Objective || !is_near(&cut.point, self.best, self.steepness) {
            return self.terms.bound_errors(cut);
        }
        cut.value_error = self.value_error;
        (cut.slope_errors.iter_mut().zip(&self.slope_errors))
            .for_each(|(own, error)| *own += error);
        true
    }
}
