//! Noticing that a run has stopped getting nearer to a solution or to a ray.

use crate::sdp::accuracy::Accuracy;
use crate::sdp::outcome::ALMOST_OPTIMAL;

/// Iterations without progress after which a run is given up, near a solution and far from one.
const STALL_ITERATIONS: (usize, usize) = (6, 25);
/// Objectives beyond this are about to overflow.
const HUGE: f64 = 1e100;
/// A measure makes progress when it falls to this share of its record.
const PROGRESS: f64 = 0.8;
/// A fall below this is no progress, or one measure could keep a stalled run going.
const NEGLIGIBLE: f64 = 1e-10;

#[derive(Debug)]
pub(super) struct Stall {
    records: [f64; 4],
    idle: usize,
}

impl Stall {
    pub fn new() -> Self {
        Self {
            records: [f64::INFINITY; 4],
            idle: 0,
        }
    }

    /// Takes note of an iterate, and says whether to give up.
    pub fn should_stop(&mut self, accuracy: &Accuracy, complementarity: f64) -> bool {
        // Far from a solution the errors are ratios of huge numbers, and say little. The dual
        // objective overtakes the primal one on the way to a ray.
        let near = self.records[0] <= ALMOST_OPTIMAL;
        let lead = accuracy.dual_objective - accuracy.primal_objective;
        let measures = [
            accuracy.worst(),
            accuracy.primal_infeasibility() + accuracy.dual_infeasibility() + NEGLIGIBLE,
            complementarity + NEGLIGIBLE,
            1.0 / (1.0 + lead.max(0.0)),
        ];
        self.idle += 1;
        let watched = if near { 1 } else { measures.len() };
        for (record, measure) in self.records.iter_mut().zip(measures).take(watched) {
            if measure < PROGRESS * *record {
                (*record, self.idle) = (measure, 0);
            }
        }
        let sane = complementarity.abs() + lead.abs() < HUGE;
        !sane
            || self.idle
                > if near {
                    STALL_ITERATIONS.0
                } else {
                    STALL_ITERATIONS.1
                }
    }
}
