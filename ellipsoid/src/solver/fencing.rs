//! Probes for cuts that surround the best point, which make a bound global.

use super::fence::{Finding, MARGINS, Survey, least_slope};
use super::inquiry::{Inquiry, Task};
use super::prover::Weights;
use super::state::Solver;
use crate::linalg::slices::{add_scaled, dot, dot_magnitude, length};
use crate::verify::{Effort, Goal, Terms};

/// The distances, in sizes of the best point, at which a gap in the fence is probed.
const FENCE_DISTANCES: [f64; 3] = [2.0, 1e2, 1e5];
/// Directions with a greater cosine between them are the same.
const SAME_DIRECTION: f64 = 1.0 - 1e-6;
/// A cut belongs to a fence if it passes within this many times the distance of its probes.
const FENCE_SLACK: f64 = 2.0;
/// The most probes after those along the axes, since each may take a survey.
const MOST_PROBES: usize = 64;
/// The fence gets one probe between surveys for this many variables.
const VARIABLES_PER_TURN: usize = 8;

impl Solver {
    /// Seeks a fence for `proof`. A survey takes n³ operations, so with many variables the axes come
    /// first.
    pub(super) fn begin_fence(
        &mut self,
        mut inquiry: Inquiry,
        proof: Weights,
        terms: &mut dyn Terms,
    ) {
        if self.plan.start.len() <= VARIABLES_PER_TURN {
            return self.begin_surveys(inquiry, proof, terms);
        }
        let slots: Vec<usize> = proof.iter().map(|&(slot, _)| slot).collect();
        self.bundle.pin(&slots);
        inquiry.task = Task::Axes {
            proof,
            made: 0,
            slots,
        };
        self.probe_axes(inquiry, None, terms);
    }

    /// Goes on after a probe along an axis, which gave the cut in `slot`.
    pub(super) fn probe_axes(
        &mut self,
        mut inquiry: Inquiry,
        slot: Option<usize>,
        terms: &mut dyn Terms,
    ) {
        let Task::Axes { proof, made, slots } = &mut inquiry.task else {
            return;
        };
        slots.extend(slot);
        if *made < 2 * self.plan.start.len() {
            let sign: f64 = if made.is_multiple_of(2) { 1.0 } else { -1.0 };
            inquiry.probe.clone_from(&self.best.point);
            inquiry.probe[*made / 2] += sign * FENCE_DISTANCES[0] * self.probe_size();
            *made += 1;
            self.inquiry = Some(inquiry);
            return;
        }
        let (proof, mut slots): (Weights, Vec<usize>) =
            (std::mem::take(proof), std::mem::take(slots));
        slots.retain(|&slot| self.can_fence(slot));
        // The proof's cuts are nearly alike, and are left out unless the probes' are too few.
        slots.drain(..proof.len().min(slots.len().saturating_sub(*made)));
        self.survey(&proof, slots, terms);
        if !self.conclude(Effort::Searching) {
            self.begin_surveys(inquiry, proof, terms);
        }
    }

    fn begin_surveys(&mut self, mut inquiry: Inquiry, proof: Weights, terms: &mut dyn Terms) {
        inquiry.task = Task::Fence {
            proof,
            direction: Vec::new(),
            misses: 0,
            widest: FENCE_DISTANCES[0],
        };
        // A fence takes up to 2n cuts, and as many probes again may miss.
        inquiry.budget = (4 * (self.plan.start.len() + FENCE_DISTANCES.len())).min(MOST_PROBES);
        self.seek_fence(inquiry, true, terms);
    }

    /// Surveys the stored cuts, and shows the verifier the fence if they close. Otherwise returns
    /// a direction in which they do not.
    pub(super) fn try_fence(
        &mut self,
        proof: &[(usize, f64)],
        stretch: f64,
        terms: &mut dyn Terms,
    ) -> Option<Vec<f64>> {
        // The bound is charged for the size of the fence, so it is no wider than the probes went.
        let reach: f64 = FENCE_SLACK * stretch * self.probe_size();
        let near = |slot: usize| {
            let entry = &self.bundle.entries()[slot];
            let ceiling: f64 = if entry.origin.is_objective() {
                self.best.value / entry.unit
            } else {
                0.0
            };
            ceiling - self.bundle.height(slot, &self.best.point)
                <= reach * length(self.bundle.normal(slot))
        };
        let slots: Vec<usize> = (0..self.bundle.entries().len())
            .filter(|&slot| self.can_fence(slot) && near(slot))
            .collect();
        self.survey(proof, slots, terms)
    }

    /// The same with the cuts in `slots`.
    fn survey(
        &mut self,
        proof: &[(usize, f64)],
        slots: Vec<usize>,
        terms: &mut dyn Terms,
    ) -> Option<Vec<f64>> {
        let units: Vec<f64> = self.units();
        let error: f64 = self
            .verifier
            .best()
            .map_or(0.0, |best| dot_magnitude(&best.slope_errors, &units));
        let survey = |solver: &Self, error: f64| {
            Survey::new(
                &solver.bundle,
                slots.clone(),
                units.clone(),
                error,
                solver.plan.epsilon,
            )
        };
        match survey(self, error).find(0.0) {
            Finding::Gap(direction) => return Some(direction),
            Finding::Closed(fence) => self.submit(proof, Some(&fence), terms),
        };
        self.verifier.wants_fence().then_some(())?;
        // The verifier's sums magnify the errors by up to n².
        let firm: Survey = survey(self, error * (units.len() as f64).powi(2));
        let mut gap: Option<Vec<f64>> = None;
        for margin in MARGINS {
            match firm.find(margin) {
                Finding::Gap(direction) => gap = gap.or(Some(direction)),
                Finding::Closed(fence) => {
                    self.submit(proof, Some(&fence), terms);
                    break;
                }
            }
        }
        gap.filter(|_| self.verifier.wants_fence())
    }

    fn probe_size(&self) -> f64 {
        length(&self.best.point).max(self.plan.scale().min(1.0))
    }

    /// A field's gap is over all feasible points, so only constraints can surround them.
    fn can_fence(&self, slot: usize) -> bool {
        self.plan.goal == Goal::Minimize || !self.bundle.entries()[slot].origin.is_objective()
    }

    /// Goes on after a probe of the fence, which gave the cut in `slot`.
    pub(super) fn mend_fence(
        &mut self,
        mut inquiry: Inquiry,
        slot: Option<usize>,
        terms: &mut dyn Terms,
    ) {
        let Task::Fence {
            direction, misses, ..
        } = &mut inquiry.task
        else {
            return;
        };
        let blocks = |&slot: &usize| {
            self.can_fence(slot)
                && self.bundle.facing(slot, direction) > least_slope(self.plan.epsilon)
        };
        let Some(slot) = slot.filter(blocks) else {
            *misses += 1;
            return self.seek_fence(inquiry, false, terms);
        };
        // A survey takes n³ operations, so between surveys the direction only turns from each cut.
        let (normal, units): (&[f64], Vec<f64>) = (self.bundle.normal(slot), self.units());
        let away: Vec<f64> = normal
            .iter()
            .zip(units)
            .map(|(a, unit)| a * unit * unit)
            .collect();
        let (before, turn): (f64, f64) = (
            length(direction),
            dot(normal, direction) / dot(normal, &away),
        );
        add_scaled(direction, -turn, &away);
        let due: bool = inquiry
            .budget
            .is_multiple_of(1 + direction.len() / VARIABLES_PER_TURN);
        let anew: bool = due || *misses > 0 || length(direction) < 0.5 * before;
        self.seek_fence(inquiry, anew, terms);
    }

    fn seek_fence(&mut self, mut inquiry: Inquiry, anew: bool, terms: &mut dyn Terms) {
        let Task::Fence {
            proof,
            direction,
            misses,
            widest,
        } = &mut inquiry.task
        else {
            return;
        };
        let probed: bool = !direction.is_empty();
        self.bundle
            .pin(&proof.iter().map(|&(slot, _)| slot).collect::<Vec<usize>>());
        if anew {
            *direction = self.try_fence(proof, *widest, terms).unwrap_or_default();
            // A gap that the last probe did not narrow is probed farther out.
            let last: Vec<f64> = inquiry
                .probe
                .iter()
                .zip(&self.best.point)
                .map(|(x, best)| x - best)
                .collect();
            let again: bool = !direction.is_empty()
                && dot(&last, direction) > SAME_DIRECTION * length(&last) * length(direction);
            *misses = if again && probed { *misses + 1 } else { 0 };
        }
        let stretch: Option<&f64> = FENCE_DISTANCES.get(*misses).filter(|_| inquiry.budget > 0);
        if let Some(stretch) = stretch.filter(|_| !direction.is_empty()) {
            *widest = widest.max(*stretch);
            let size: f64 = self.probe_size();
            inquiry.probe.clone_from(&self.best.point);
            add_scaled(
                &mut inquiry.probe,
                stretch * size / length(direction),
                direction,
            );
            inquiry.budget -= 1;
            self.inquiry = Some(inquiry);
            return;
        }
        self.history.flat_direction = Some(std::mem::take(direction)).filter(|gap| !gap.is_empty());
        if !(self.conclude(Effort::Searching) || self.conclude(Effort::Flat)) {
            self.abandon(inquiry.cause, false, terms);
        }
    }
}
