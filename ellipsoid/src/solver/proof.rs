//! What follows a search's signal: an attempt at a proof, with probes where the cuts leave a hole.

use super::claims::{BISECTIONS, CLAIMED};
use super::inquiry::{Inquiry, Task};
use super::plan::Inequalities;
use super::prover::{Finding, Weights};
use super::search::Signal;
use super::state::Solver;
use crate::linalg::slices::{distance, length};
use crate::verify::{Effort, Terms};

/// A probe that gains this share of the aim shows that the search had not converged.
pub(super) const REFUTING: f64 = 0.5;
/// A difference of this many times the noise is real.
const NOISES: f64 = 4.0;
/// The share of the way by which a probe stops short of the constraints.
const SHORT: f64 = 1e-3;
/// A hole is far if it is this many times the best point's size away.
const FAR_HOLE: f64 = 16.0;

impl Solver {
    /// Acts on a search's signal.
    pub(super) fn respond(&mut self, mut cause: Signal, terms: &mut dyn Terms) {
        if cause == Signal::Overflowed || (cause == Signal::Excluded && self.best.exists()) {
            return self.recover(cause, false, false, terms);
        }
        let (claimed, estimate): (f64, f64) = (self.best.value, self.best.measured_noise);
        self.witness(terms);
        if self.conclude(Effort::Searching) {
            return;
        }
        match cause {
            Signal::Edge { .. } if !self.best.exists() => return self.grow_in_place(terms),
            // Along a flat direction rounding alone can make the value seem to fall.
            Signal::Edge { fall } if self.best.value <= claimed && self.is_real(fall, terms) => {
                return self.grow_in_place(terms);
            }
            Signal::Edge { .. } => cause = Signal::Stalled,
            // The search stopped for the rounding at a point that it has left far behind.
            Signal::Stalled if estimate > NOISES * self.best.noise => cause = Signal::Checkpoint,
            _ => {}
        }
        let noise: f64 = if cause.can_continue() {
            0.0
        } else {
            NOISES * self.best.noise
        };
        self.begin_proof(Some(cause), (CLAIMED * self.best.aim).max(noise), terms);
    }

    /// Whether a fall to the best point is more than the rounding of its terms and their data.
    fn is_real(&self, fall: f64, terms: &mut dyn Terms) -> bool {
        // The terms need not be asked about a fall of the order of the objective's ordinary size.
        fall > NOISES * self.best.noise
            && (fall > self.plan.epsilon.sqrt() * self.best.ordinary
                || fall > NOISES * self.rung(&self.best.cut(), &self.best.point, terms).error)
    }

    /// Ends the run if enough has been proved, unless its answer is needlessly large. Returns whether
    /// the attempt is over.
    pub(super) fn conclude(&mut self, effort: Effort) -> bool {
        let wandered: bool = effort == Effort::Flat
            || self.history.growths > 1
            || self.verifier.magnitudes().is_zero_by_rounding();
        (wandered && self.verifier.gap() <= self.verifier.aim() && self.recenter_if_large())
            || self.verifier.judge(effort)
    }

    /// Tries for the floor, if that has not been reached, and then ends the run.
    pub(super) fn give_up(&mut self, terms: &mut dyn Terms) {
        let floor: f64 = self.verifier.floor();
        if self.best.exists() && self.verifier.gap() > floor && floor > self.best.aim {
            return self.begin_proof(None, REFUTING * floor, terms);
        }
        self.seek_ray(None, self.ray_budget(), terms);
    }

    /// Sets out to show that nothing is `gap` below the best value.
    fn begin_proof(&mut self, cause: Option<Signal>, gap: f64, terms: &mut dyn Terms) {
        let (n, value): (usize, f64) = (self.plan.start.len(), self.best.value);
        self.claim_below(value - gap.max(f64::MIN_POSITIVE));
        // A proof takes n + 1 cuts. A search that can go on finds them more cheaply than probes.
        let hasty: bool =
            cause.is_some_and(Signal::can_continue) && self.search.variant().is_none();
        let inquiry: Inquiry = Inquiry {
            task: Task::Proof {
                refuted_below: value - REFUTING / CLAIMED * gap,
            },
            probe: if self.best.exists() {
                self.best.point.clone()
            } else {
                vec![f64::NAN; n]
            },
            cause,
            budget: if hasty { n + 4 } else { 6 * (n + 5) },
        };
        self.seek_proof(inquiry, terms);
    }

    /// Goes on from an attempt that gave no verdict. `open` says that the cuts left a hole.
    pub(super) fn abandon(&mut self, cause: Option<Signal>, open: bool, terms: &mut dyn Terms) {
        match cause {
            Some(cause) => self.recover(cause, false, open, terms),
            None => self.seek_ray(None, self.ray_budget(), terms),
        }
    }

    pub(super) fn seek_proof(&mut self, mut inquiry: Inquiry, terms: &mut dyn Terms) {
        let (mut open, mut proof): (bool, Option<Weights>) = match self.search_weights() {
            Finding::Shut(weights) => (false, Some(weights)),
            // So far off, the slope that leads there may be only the rounding of the cuts.
            Finding::Open if self.hole_is_far() => (true, Some(self.prover().0.weights())),
            Finding::Open => (true, None),
        };
        if let Some(weights) = &proof
            && (open || !self.submit_sampled(weights, terms))
        {
            let level: Option<f64> = self.submit(weights, None, terms);
            open = match open {
                true => level.is_none_or(|level| self.best.value - level > self.best.aim),
                false => level.is_none() && self.prover().0.move_hole_to_horizon(),
            };
        }
        // A probe on the edge of the constraints would miss them by its rounding.
        if open && !self.best.exists() && inquiry.budget > 0 {
            self.aim_inside();
        }
        if open && inquiry.budget > 0 && self.move_probe(&mut inquiry.probe) {
            inquiry.budget -= 1;
            self.inquiry = Some(inquiry);
            return;
        }
        if self.conclude(Effort::Searching) {
            return;
        }
        let stuck: bool = !inquiry.cause.is_some_and(Signal::can_continue);
        let hole: Vec<f64> = self.prover().0.hole().to_vec();
        if stuck && self.verifier.gap() > self.verifier.aim() {
            proof = self.tighten(BISECTIONS, terms).or(proof);
        }
        self.history.hole = hole;
        match proof {
            Some(proof)
                if self.best.exists()
                    && (!open || self.verifier.gap().is_finite())
                    && self.verifier.wants_fence() =>
            {
                self.begin_fence(inquiry, proof, terms);
            }
            _ => self.abandon(inquiry.cause, open, terms),
        }
    }

    /// Moves `probe` to the hole, and returns whether that is a new point. With constraints it stops
    /// just short, on the way from the best point, since the hole is on their edge.
    fn move_probe(&self, probe: &mut [f64]) -> bool {
        let constrained: bool =
            self.best.exists() && self.plan.inequalities != Inequalities::Absent;
        let share: f64 = if constrained { SHORT } else { 0.0 };
        let hole: &[f64] = self.prover.as_ref().map_or(&[], |prover| prover.hole());
        let mut moved: bool = false;
        for ((x, hole), best) in probe.iter_mut().zip(hole).zip(&self.best.point) {
            let new: f64 = hole + share * (best - hole);
            moved |= std::mem::replace(x, new) != new;
        }
        moved
    }

    /// Moves the hole off the edge of the constraints, if they leave room for that.
    fn aim_inside(&mut self) {
        let edge: Vec<f64> = self.prover().0.hole().to_vec();
        if let Finding::Shut(_) = self.seek_room(&edge) {
            self.claim(f64::INFINITY, edge, (0.0, 0.0));
            self.search_weights();
        }
    }

    fn hole_is_far(&self) -> bool {
        let hole: Option<&[f64]> = self.prover.as_ref().map(|prover| prover.hole());
        hole.is_some_and(|hole| distance(hole, self.anchor()) > FAR_HOLE * length(self.anchor()))
    }
}
