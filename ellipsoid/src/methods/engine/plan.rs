//! The settings of a run, and the scales that follow from them.

use crate::linalg::Matrix;
use crate::linalg::slices::length;
use crate::{Cuts, Method, Variant};

/// What the objective's cuts mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Goal {
    /// They lie below a convex function. The answer is the best point.
    Minimize,
    /// They come from a monotone field, and their values only set the scale. The answer is a
    /// weighted average of their points, which they carry as cargo.
    Balance,
}

/// The settings of a run, already checked.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    pub goal: Goal,
    pub method: Method,
    pub start: Vec<f64>,
    pub radius: Option<f64>,
    /// What stands for the radius if none was given.
    pub guess: f64,
    pub shape: Option<Matrix>,
    pub tolerance: Option<f64>,
    /// The relative precision of the oracles.
    pub epsilon: f64,
    pub constrained: bool,
    /// Whether the source can loosen its constraints when asked to by [`Engine::leeway`].
    pub can_relax: bool,
    /// The length of each cut's cargo.
    pub cargo: usize,
}

impl Plan {
    /// The length of a first step.
    pub fn scale(&self) -> f64 {
        let finest = if self.shape.is_some() {
            0.0
        } else {
            256.0 * self.epsilon * length(&self.start)
        };
        self.radius
            .unwrap_or(self.guess)
            .max(finest)
            .clamp(1e-100, self.horizon())
    }

    /// The share of its size by which a coordinate may be off, once constraints are loosened.
    pub fn leeway_share(&self) -> f64 {
        (64.0 * self.epsilon).max(1e-11)
    }

    /// A function that still falls this far out counts as unbounded. Squares must not overflow.
    pub fn horizon(&self) -> f64 {
        let limit: f64 = if self.epsilon > f64::EPSILON {
            1e17
        } else {
            1e100
        };
        limit.max(1e10 * length(&self.start))
    }

    /// The ellipsoid method's options, unless the run begins with the r-algorithm.
    pub fn variant(&self) -> Option<Variant> {
        match self.method {
            Method::Emshor => Some(Variant::new().cuts(Cuts::Central)),
            Method::Ellipsoid(variant) => Some(variant),
            // In one dimension nothing beats bisection.
            Method::Auto if self.goal == Goal::Balance || self.start.len() <= 1 => {
                Some(Variant::new())
            }
            Method::Auto | Method::RAlgorithm => None,
        }
    }
}
