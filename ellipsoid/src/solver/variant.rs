//! The choice of method, and the options of the ellipsoid method.

use std::fmt;

use crate::progress::require_positive;
use crate::{Error, ErrorKind};

/// The method that a solver runs. All of them prove their bound.
///
/// ```
/// # use ellipsoid::prelude::*;
/// # #[convex]
/// # fn kink(x: &[f64]) -> f64 { (x[0] - 3.0).abs() + x[1].abs() }
/// let best = minimize(Kink::new()).start([0.0, 1.0]).method(Method::Emshor).solve()?;
/// assert_eq!(best.method, Method::Emshor);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Method {
    /// Picks by size and class of problem, and turns to the ellipsoid method if the r-algorithm
    /// stalls.
    #[default]
    Auto,
    /// The published ellipsoid method with central cuts, step for step.
    Emshor,
    /// Shor's r-algorithm, with a certificate built from its cuts. For minimization only.
    RAlgorithm,
    /// The ellipsoid method with the given options.
    Ellipsoid(Variant),
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Emshor => "emshor",
            Self::RAlgorithm => "r-algorithm",
            Self::Ellipsoid(_) => "ellipsoid method",
        })
    }
}

/// Options of the ellipsoid method.
///
/// ```
/// use ellipsoid::{Cuts, Method, Scaling, Variant};
///
/// let khachiyan = Variant::new().cuts(Cuts::Central).scaling(Scaling::Khachiyan);
/// assert_ne!(Method::Ellipsoid(khachiyan), Method::Ellipsoid(Variant::new()));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Variant {
    pub(super) cuts: Cuts,
    pub(super) scaling: Scaling,
    pub(super) form: Form,
}

/// How much of the ellipsoid a step cuts away.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Cuts {
    /// Half, through the center.
    Central,
    /// All that is infeasible, or worse than the best value so far.
    #[default]
    Deep,
    /// As `Deep`, and a constraint that was met from both sides cuts on both.
    Parallel,
    /// Half, with this dilation α > 1, which must satisfy α + 1/α < 2α^(1/n).
    Generalized(f64),
}

/// How each step's growth is shared between the matrix and the radius. It changes no iterate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Scaling {
    /// λ = 1: the radius takes all the growth.
    #[default]
    Shor,
    /// The radius stays constant.
    Khachiyan,
    /// The determinant of the matrix stays constant.
    NemirovskiYudin,
    /// The matrix is multiplied, and the radius divided, by this λ > 0.
    Factor(f64),
}

/// The matrix that stands for the ellipsoid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Form {
    /// B, which maps a ball to the ellipsoid. Rounding cannot make it indefinite.
    #[default]
    B,
    /// H = BBᵀ: fewer operations and half the digits. A solver that finds H no longer definite
    /// goes on in B-form.
    H,
}

impl Variant {
    /// Deep cuts and Shor's scaling, in B-form.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the kind of cut.
    #[must_use]
    pub fn cuts(self, cuts: Cuts) -> Self {
        Self { cuts, ..self }
    }

    /// Sets the scaling.
    #[must_use]
    pub fn scaling(self, scaling: Scaling) -> Self {
        Self { scaling, ..self }
    }

    /// Sets the form.
    #[must_use]
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    pub(crate) fn validate(self, dimension: usize) -> Result<(), Error> {
        if let Scaling::Factor(factor) = self.scaling {
            require_positive("scaling factor", factor)?;
        }
        if let Cuts::Generalized(alpha) = self.cuts {
            let shrinks = alpha + alpha.recip() < 2.0 * alpha.powf((dimension as f64).recip());
            if !(alpha > 1.0 && shrinks) {
                let message = format!(
                    "the dilation {alpha} does not shrink an ellipsoid in {dimension} dimensions: \
                     it must be an α > 1 with α + 1/α < 2α^(1/n), such as 1/n + √(1 + 1/n²)"
                );
                return Err(Error::new(ErrorKind::InvalidSetting, message));
            }
        }
        Ok(())
    }
}

/// What one step does, in units of the ellipsoid's half-width along the cut.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Coefficients {
    /// How far the center moves.
    pub advance: f64,
    /// The factor β on the axis along the cut.
    pub contraction: f64,
    /// The factor c on all axes.
    pub growth: f64,
}

impl Coefficients {
    /// For ‖p‖² = `square`: τr/‖p‖ and (β − 1)/‖p‖², the step's factors on Bp and on (Bp)pᵀ. The
    /// root and the reciprocal are taken side by side, since each is slow.
    #[inline(always)]
    pub fn along(self, radius: f64, square: f64) -> (f64, f64) {
        let inverse = square.recip();
        (
            self.advance * radius * inverse * square.sqrt(),
            (self.contraction - 1.0) * inverse,
        )
    }

    pub fn generalized(alpha: f64) -> Self {
        Self {
            advance: 0.5 * (1.0 - (alpha * alpha).recip()),
            contraction: alpha.recip(),
            growth: 0.5 * (alpha + alpha.recip()),
        }
    }

    /// The least ellipsoid around the part beyond `depth`.
    #[inline]
    pub fn deep(n: f64, depth: f64) -> Self {
        if n <= 1.0 {
            return Self::slab(n, depth, 1.0);
        }
        Self {
            advance: (1.0 + n * depth) / (n + 1.0),
            contraction: ((n - 1.0) * (1.0 - depth) / ((n + 1.0) * (1.0 + depth))).sqrt(),
            growth: n * ((1.0 - depth * depth) / (n * n - 1.0)).sqrt(),
        }
    }

    /// The least ellipsoid around the part between depths `near` and `far`, for
    /// `near * far > -1/n`. It is written so that a slab around the center is no special case.
    pub fn slab(n: f64, near: f64, far: f64) -> Self {
        let (middle, product) = (0.5 * (near + far), near * far);
        if n <= 1.0 {
            return Self {
                advance: middle,
                contraction: 0.5 * (far - near),
                // An interval has no slack at its ends, so rounding needs some.
                growth: 1.0 + 1e-13,
            };
        }
        let (gain, square) = (1.0 + n * product, middle * middle);
        let half = 0.5 * (1.0 + product) + n * square;
        let root = half + (half * half - (n + 1.0) * gain * square).max(0.0).sqrt();
        let share = gain / root;
        Self {
            advance: share * middle,
            contraction: (1.0 - share).sqrt(),
            growth: (1.0 + gain / (root - gain) * (square * share - product)).sqrt(),
        }
    }
}
