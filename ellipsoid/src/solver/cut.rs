//! What a problem tells the solver about a point.

use crate::linalg::slices::norm1;
use crate::verify::{Minorant, Origin, Terms, assumed_error};

/// A normal below this size has lost its digits to underflow.
const FLAT: f64 = 1e-290;

/// The linear function `value` + `normal`ᵀ(y − x), which lies below its origin for all y.
#[derive(Clone, Copy, Debug)]
pub struct Cut<'a> {
    pub origin: Origin,
    pub value: f64,
    pub normal: &'a [f64],
    /// The violation that a constraint is allowed, which has been taken off `value`.
    pub allowance: f64,
    /// The sum of the normal's absolute entries.
    pub size: f64,
    /// An estimate of the rounding in `value`, which guides the search and proves nothing.
    pub noise: f64,
}

impl<'a> Cut<'a> {
    /// A cut at `point`, computed with relative precision `epsilon`.
    #[inline]
    pub fn new(origin: Origin, value: f64, normal: &'a [f64], point: &[f64], epsilon: f64) -> Self {
        let finite: f64 = if value.is_finite() { value } else { 0.0 };
        Self {
            origin,
            value,
            normal,
            allowance: 0.0,
            size: norm1(normal),
            noise: assumed_error(finite, normal, point, epsilon),
        }
    }

    #[inline]
    pub fn is_flat(&self) -> bool {
        self.size < FLAT
    }

    /// The cut with the best bounds on its errors that `terms` can give.
    pub fn inspect(&self, point: &[f64], epsilon: f64, terms: &mut dyn Terms) -> Minorant {
        let mut cut: Minorant = Minorant::assumed(
            self.origin,
            point,
            self.value,
            self.normal.to_vec(),
            epsilon,
        );
        cut.allowance = self.allowance;
        terms.bound_errors(&mut cut);
        cut
    }
}

/// All that was learned at one point.
#[derive(Clone, Copy, Debug)]
pub enum Reply<'a> {
    /// The objective's cut at a feasible point.
    Feasible(Cut<'a>),
    /// The cut of a violated constraint, or of the objective's domain.
    Infeasible(Cut<'a>),
    /// The numbers overflowed, so the point is too far out to learn anything.
    Overflow,
    /// The objective is −∞ at a feasible point.
    NegativeInfinity,
}

impl<'a> Reply<'a> {
    /// Sorts what an oracle returned by its infinities. `None` is for NaN.
    #[inline]
    pub fn classify(mut cut: Cut<'a>) -> Option<Self> {
        let usable: bool = cut.noise.is_finite() && cut.size.is_finite();
        if usable && cut.value.is_finite() {
            return Some(match cut.origin.is_objective() {
                true => Self::Feasible(cut),
                false => Self::Infeasible(cut),
            });
        }
        if cut.value.is_nan() || (cut.value.is_finite() && cut.size.is_nan()) {
            None
        } else if cut.value == f64::NEG_INFINITY {
            Some(Self::NegativeInfinity)
        } else if !usable || cut.is_flat() {
            Some(Self::Overflow)
        } else {
            // Outside a domain all that is known is a cut through the point itself.
            cut.value = 0.0;
            if cut.origin.is_objective() {
                cut.origin = Origin::Domain;
            }
            Some(Self::Infeasible(cut))
        }
    }

    #[inline]
    pub fn cut(&self) -> Option<&Cut<'a>> {
        match self {
            Self::Feasible(cut) | Self::Infeasible(cut) => Some(cut),
            Self::Overflow | Self::NegativeInfinity => None,
        }
    }
}
