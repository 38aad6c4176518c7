//! An attempt at a verdict, which takes over from the search and asks for cuts at probes of its own.

use super::ladder::Ladder;
use super::prover::Weights;
use super::search::Signal;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Task {
    /// Cuts that leave no room below the best value. One below `refuted_below` ends the attempt.
    Proof {
        refuted_below: f64,
    },
    /// Cuts that surround the best point, for this proof. This many probes have found none along
    /// the direction, and none has gone farther than `widest`.
    Fence {
        proof: Weights,
        direction: Vec<f64>,
        misses: usize,
        widest: f64,
    },
    /// The same from probes both ways along each axis, which need one survey of few cuts. This many
    /// were made, and gave the cuts in `slots`.
    Axes {
        proof: Weights,
        made: usize,
        slots: Vec<usize>,
    },
    Ray(Ladder),
}

/// An attempt that is waiting for the cut at its probe.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Inquiry {
    pub task: Task,
    pub probe: Vec<f64>,
    /// What the search had said, or `None` if the run ends with this attempt.
    pub cause: Option<Signal>,
    /// The probes that are left, or for a ray the other directions.
    pub budget: usize,
}
