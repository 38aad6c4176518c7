//! Noticing that a run has stopped getting nearer to a solution or to a ray.

use crate::sdp::accuracy::Accuracy;
use crate::sdp::outcome::ALMOST;

/// Iterations without progress after which a run is given up, near a solution and far from one.
const PATIENCE: (usize, usize) = (6, 25);
/// Objectives beyond this are about to overflow.
const HUGE: f64 = 1e100;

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
    pub fn has_set_in(&mut self, accuracy: &Accuracy, complementarity: f64) -> bool {
        // Far from a solution the errors are ratios of huge numbers, and say little. The dual
        // objective overtakes the primal one on the way to a ray.
        let near = self.records[0] <= ALMOST;
        let lead = accuracy.dual_objective - accuracy.primal_objective;
        let measures = [
            accuracy.worst(),
            accuracy.primal_infeasibility() + accuracy.dual_infeasibility() + 1e-10,
            complementarity + 1e-10,
            1.0 / (1.0 + lead.max(0.0)),
        ];
        self.idle += 1;
        let watched = if near { 1 } else { measures.len() };
        for (record, measure) in self.records.iter_mut().zip(measures).take(watched) {
            if measure < 0.8 * *record {
                (*record, self.idle) = (measure, 0);
            }
        }
        let sane = complementarity.abs() + lead.abs() < HUGE;
        !sane || self.idle > if near { PATIENCE.0 } else { PATIENCE.1 }
    }
}
