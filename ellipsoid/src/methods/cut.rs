//! What a problem tells a method about a point.

use crate::linalg::slices::{dot_magnitude, norm1};

/// The function that a cut comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Origin {
    /// The objective, or the field of a saddle point or variational inequality.
    Objective,
    /// The inequality with this number.
    Constraint(usize),
    /// The edge of the objective's domain.
    Domain,
}

/// The linear function `value` + `normal`ᵀ(y − x), which lies below its origin for all y.
#[derive(Clone, Copy, Debug)]
pub struct Cut<'a> {
    pub origin: Origin,
    pub value: f64,
    pub normal: &'a [f64],
    /// Numbers that ride along, and that a certificate sums with the cut's weight.
    pub cargo: &'a [f64],
    /// How much was taken off a constraint's value to give the feasible set an interior.
    pub leeway: f64,
    /// The sum of the normal's absolute entries.
    pub size: f64,
    /// How far rounding may have lifted the cut.
    pub noise: f64,
    /// The part of `noise` that does not come from the value.
    point_noise: f64,
}

impl<'a> Cut<'a> {
    /// A cut at `point`, computed with relative precision `epsilon`. Its noise is what a few
    /// roundings of the value, and of each coordinate of the point, would do.
    #[inline]
    pub fn new(origin: Origin, value: f64, normal: &'a [f64], point: &[f64], epsilon: f64) -> Self {
        let point_noise = 4.0 * epsilon * dot_magnitude(normal, point);
        Self {
            origin,
            value,
            normal,
            cargo: &[],
            leeway: 0.0,
            size: norm1(normal),
            noise: 2.0 * epsilon * value.abs() + point_noise,
            point_noise,
        }
    }

    /// Whether the normal is zero, or so small that its digits are gone.
    #[inline]
    pub fn is_flat(&self) -> bool {
        self.size < 1e-290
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
    Bottomless,
}

impl<'a> Reply<'a> {
    /// Sorts what an oracle returned by its infinities. `None` is for NaN.
    #[inline]
    pub fn classify(mut cut: Cut<'a>) -> Option<Self> {
        let objective = cut.origin == Origin::Objective;
        if cut.noise.is_finite() && cut.size.is_finite() {
            return Some(if objective {
                Self::Feasible(cut)
            } else {
                Self::Infeasible(cut)
            });
        }
        if cut.value.is_nan() || (cut.value.is_finite() && cut.size.is_nan()) {
            None
        } else if cut.value == f64::NEG_INFINITY {
            Some(Self::Bottomless)
        } else if cut.value.is_finite() || !cut.size.is_finite() || cut.is_flat() {
            Some(Self::Overflow)
        } else {
            // Outside a domain all that is known is a cut through the point itself.
            (cut.value, cut.noise) = (0.0, cut.point_noise);
            cut.origin = if objective {
                Origin::Domain
            } else {
                cut.origin
            };
            Some(if cut.noise.is_finite() {
                Self::Infeasible(cut)
            } else {
                Self::Overflow
            })
        }
    }

    /// The cut that the Slater rule picks.
    #[inline]
    pub fn cut(&self) -> Option<&Cut<'a>> {
        match self {
            Self::Feasible(cut) | Self::Infeasible(cut) => Some(cut),
            Self::Overflow | Self::Bottomless => None,
        }
    }
}
