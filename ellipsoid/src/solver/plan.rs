//! The settings of a run, and the scales that follow from them.

use super::variant::{Cuts, Method, Variant};
use crate::linalg::Matrix;
use crate::linalg::slices::length;
use crate::verify::{Goal, Question};

/// A first step must change the start by at least this many roundings.
const LEAST_STEP_ROUNDINGS: f64 = 256.0;
/// The shortest length whose square is far from underflow.
pub const LEAST_LENGTH: f64 = 1e-100;
/// The size of point at which the arithmetic ends, since squares must not overflow.
const DOUBLE_HORIZON: f64 = 1e100;
const SINGLE_HORIZON: f64 = 1e17;
/// The horizon is at least this many times as far as the start.
const LEAST_JOURNEY: f64 = 1e10;

/// What the solver may assume of the inequalities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Inequalities {
    /// There are none.
    Absent,
    /// They hold exactly, unless the solver grants them an allowance.
    Relaxable,
    /// They need none: they have an interior, or a tolerance from the user is part of their values.
    Fixed,
    /// The caller says which is violated, by a rule and with numbers of its own.
    Reported,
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
    pub inequalities: Inequalities,
}

impl Plan {
    /// The length of a first step.
    pub fn scale(&self) -> f64 {
        let finest: f64 = match self.shape {
            Some(_) => 0.0,
            None => LEAST_STEP_ROUNDINGS * self.epsilon * length(&self.start),
        };
        let scale: f64 = self.radius.unwrap_or(self.guess).max(finest);
        scale.clamp(LEAST_LENGTH, self.horizon())
    }

    pub fn is_single(&self) -> bool {
        self.epsilon > f64::EPSILON
    }

    pub fn horizon(&self) -> f64 {
        let limit: f64 = if self.is_single() {
            SINGLE_HORIZON
        } else {
            DOUBLE_HORIZON
        };
        limit.max(LEAST_JOURNEY * length(&self.start))
    }

    pub fn question(&self) -> Question {
        Question {
            goal: self.goal,
            start: self.start.clone(),
            tolerance: self.tolerance,
            epsilon: self.epsilon,
            horizon: self.horizon(),
        }
    }

    /// The ellipsoid method's options, unless the run begins with the r-algorithm.
    pub fn variant(&self) -> Option<Variant> {
        match self.method {
            Method::Emshor => Some(Variant::new().cuts(Cuts::Central)),
            Method::Ellipsoid(variant) => Some(variant),
            // In one dimension nothing beats bisection.
            Method::Auto if self.goal == Goal::Equilibrium || self.start.len() <= 1 => {
                Some(Variant::new())
            }
            Method::Auto | Method::RAlgorithm => None,
        }
    }
}
