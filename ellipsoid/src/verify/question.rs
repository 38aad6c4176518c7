//! What the verifier is asked.

use super::cut::Goal;

/// What is asked, in the coordinates of the cuts.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Question {
    pub goal: Goal,
    pub start: Vec<f64>,
    pub tolerance: Option<f64>,
    /// The relative precision of the oracles.
    pub epsilon: f64,
    /// The size of point at which the arithmetic ends.
    pub horizon: f64,
}

/// How much has been tried, which decides what is enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Effort {
    /// More can be done: only a global bound at the aim will do.
    Searching,
    /// Some direction is flat, so a bound within a region will do too.
    Flat,
    /// Nothing is left to try: the floor will do.
    Exhausted,
}
