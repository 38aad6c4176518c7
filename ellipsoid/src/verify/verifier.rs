//! The best verified point and bounds, and the status that follows from them.

use super::certificate::{Certificate, Site};
use super::combination::Combination;
use super::cut::{Goal, Minorant, Terms, Weighted, assumed_error};
use super::question::{Effort, Question};
use super::ray::{Rung, falls_without_end};
use super::tolerance::Magnitudes;
use crate::Status;
use crate::linalg::slices::{add_scaled, distance, dot_magnitude, length};

/// A slope is none if it changes the value by less than this share of the aim out to the horizon.
const NEGLIGIBLE: f64 = 1e-3;
/// An exact fit is looked for within this many times √ε of a point, which is as well as a smooth
/// minimum is known.
const NEARBY: f64 = 64.0;
/// A hand-written oracle can round by more than is assumed of it, so up to this share of the
/// tolerance is taken off the bound as well, if the proof has it to spare.
const CONCESSION: f64 = 0.2;
/// Rounding a field's answer tilts its gap by an amount that is only estimated, so its region is
/// widened as if the slope that is left were this many times as steep.
const FIELD_TILT: f64 = 16.0;
/// A field has no solution if none is within ε to this power times the problem's scale. Beyond
/// that, fewer than a third of a point's digits are left for the problem's own features.
const EXCLUSION_POWER: f64 = -0.7;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Verifier {
    question: Question,
    /// The objective's cut at the best feasible point. For a field, at the latest.
    best: Option<Minorant>,
    magnitudes: Magnitudes,
    /// For a field, the sizes when its best certificate was made. Its search may have moved on.
    proved_at: Option<Magnitudes>,
    /// The strongest bound that holds everywhere, and the strongest within a region.
    global: Option<Certificate>,
    regional: Option<Certificate>,
    /// The status, and the tolerance that it was judged by.
    verdict: Option<(Status, f64)>,
}

impl Verifier {
    pub fn new(question: Question) -> Self {
        Self {
            magnitudes: Magnitudes::new(question.epsilon, question.goal),
            question,
            best: None,
            proved_at: None,
            global: None,
            regional: None,
            verdict: None,
        }
    }

    /// Takes the objective's cut at a feasible point, unless a better one is known. `size` is that
    /// of the function's value there, and `ordinary` its size away from the optimum. `exact` says
    /// that no constraint has an allowance.
    pub fn witness(
        &mut self,
        cut: Minorant,
        (size, ordinary): (f64, f64),
        exact: bool,
        terms: &mut dyn Terms,
    ) {
        let minimizing: bool = self.question.goal == Goal::Minimize;
        let top = |cut: &Minorant| cut.value + cut.value_error;
        if minimizing && self.best.as_ref().is_some_and(|best| top(best) < top(&cut)) {
            return;
        }
        let magnitudes: &mut Magnitudes = &mut self.magnitudes;
        // The value is known no better than the point, and than a slope that is all rounding.
        let last_digits: f64 = assumed_error(0.0, &cut.slope, &cut.point, magnitudes.epsilon);
        let extents = cut.point.iter().map(|x| x.abs().max(f64::from(*x == 0.0)));
        let slack: f64 = extents
            .zip(&cut.slope_errors)
            .map(|(x, error)| x * error)
            .sum();
        magnitudes.measure(
            size,
            cut.value_error
                .max(last_digits)
                .max(if cut.slope.iter().all(|g| *g == 0.0) {
                    slack
                } else {
                    0.0
                }),
            &cut.point,
            &cut.slope,
            &self.question.start,
        );
        let journey = cut.point.iter().zip(&self.question.start).zip(&cut.slope);
        let rise: f64 = journey.map(|((x, start), g)| g * (x - start)).sum();
        // Where the first feasible points are all near the optimum, only the slope gives a size.
        let ordinary: f64 = if minimizing {
            ordinary.max(rise.abs())
        } else {
            ordinary
        };
        (magnitudes.ordinary, magnitudes.can_vanish) = (ordinary, true);
        if minimizing && magnitudes.may_be_zero() {
            let everywhere: Option<(f64, f64)> = terms.range(&cut.point, f64::INFINITY);
            // The value at zero is a size that does not depend on where the run began.
            let at_zero = terms
                .range(&vec![0.0; cut.point.len()], 0.0)
                .map(|(low, high)| low.max(-high));
            let sized: Option<f64> = at_zero.filter(|size| size.is_normal() && *size > 0.0);
            magnitudes.ordinary = sized.unwrap_or(ordinary);
            let zero_at_zero: bool = at_zero.is_some() && sized.is_none();
            magnitudes.most_terms = if zero_at_zero {
                dot_magnitude(&cut.slope, &cut.point)
            } else {
                f64::INFINITY
            };
            let nearby = terms.range(&cut.point, NEARBY * magnitudes.epsilon.sqrt());
            magnitudes.nonnegative = everywhere.is_some_and(|(least, _)| least >= 0.0);
            magnitudes.can_vanish =
                nearby.is_none_or(|(least, _)| least <= magnitudes.negligible());
            if magnitudes.nonnegative && exact {
                self.keep(Certificate::by_signs(0.0, &cut.point));
            }
        }
        if minimizing {
            // An oracle that rounds by more than is assumed of it can refute a proof.
            let refuted = |proof: &mut Certificate| top(&cut) + proof.overshoot < proof.level;
            self.global.take_if(refuted);
            self.regional.take_if(|proof| {
                refuted(proof) || 2.0 * distance(&proof.center, &cut.point) > proof.radius
            });
        }
        self.best = Some(cut);
    }

    /// Checks a proof of a bound around the best point, or of a conflict around `center` if there is
    /// no such point. Returns the level that it proves.
    pub fn submit(
        &mut self,
        proof: Weighted<'_>,
        fence: Option<Weighted<'_>>,
        center: &[f64],
        steepness: &[f64],
    ) -> Option<f64> {
        let site: Site<'_> = Site {
            center,
            start: &self.question.start,
            steepness,
            epsilon: self.question.epsilon,
            // A field's gap over an unbounded set is infinite unless the answer is exact.
            negligible_slope: match self.question.goal {
                Goal::Minimize => NEGLIGIBLE * self.aim() / self.question.horizon,
                Goal::Equilibrium => f64::INFINITY,
            },
        };
        let certificate: Certificate = match (&self.best, self.question.goal) {
            (None, _) => Certificate::conflict(proof, site),
            (Some(_), Goal::Minimize) => Certificate::bound(proof, fence, site),
            // A field's gap is over all feasible points, so only constraints can enclose them.
            (Some(_), Goal::Equilibrium) => {
                let of_constraints =
                    |fence: &Weighted<'_>| !fence.cuts.iter().any(|cut| cut.origin.is_objective());
                Certificate::bound(
                    proof,
                    fence.filter(of_constraints).or(Some(Weighted::NONE)),
                    site,
                )
            }
        }?;
        let level: f64 = certificate.level;
        if self.gap_by(&certificate) < self.gap() {
            self.magnitudes.constraint_error = certificate.constraint_error;
            self.proved_at =
                Some(self.magnitudes).filter(|_| self.question.goal == Goal::Equilibrium);
        }
        self.keep(certificate);
        Some(level)
    }

    /// Checks a proof around the best point, and keeps it only if it is global and meets the aim.
    pub fn submit_if_final(&mut self, proof: Weighted<'_>) -> bool {
        let Question { start, epsilon, .. } = &self.question;
        let certificate: Option<Certificate> = self.best.as_ref().and_then(|best| {
            let site: Site<'_> = Site {
                center: &best.point,
                start,
                steepness: &[],
                epsilon: *epsilon,
                negligible_slope: 0.0,
            };
            Certificate::bound(proof, None, site)
        });
        let enough = |proof: &Certificate| proof.is_global() && self.gap_by(proof) <= self.aim();
        certificate
            .filter(enough)
            .map(|proof| self.keep(proof))
            .is_some()
    }

    /// Takes the size of a field's function at the answer, which the search's points only approach.
    pub fn measure_answer(&mut self, terms: &mut dyn Terms) {
        if let Some(answer) = self.proved_at.and_then(|_| self.answer()) {
            let size: f64 = terms
                .value(&answer)
                .filter(|value| value.is_finite())
                .unwrap_or(0.0)
                .abs();
            self.proved_at
                .iter_mut()
                .for_each(|sizes| sizes.value = size);
        }
    }

    fn keep(&mut self, certificate: Certificate) {
        let place: &mut Option<Certificate> = match certificate.is_global() {
            true => &mut self.global,
            false => &mut self.regional,
        };
        if place
            .as_ref()
            .is_none_or(|old| certificate.level >= old.level)
        {
            *place = Some(certificate);
        }
    }

    /// How far from the best value the optimum can be, on either side, by this certificate.
    fn gap_by(&self, certificate: &Certificate) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| {
            let last_digit: f64 = self.question.epsilon * best.value.abs();
            let above: f64 =
                (best.value_error + certificate.overshoot).max(certificate.level - best.value);
            (best.value + best.value_error - certificate.level + last_digit).max(above)
        })
    }

    /// The least gap that has been proved, globally or not.
    pub fn gap(&self) -> f64 {
        let certificates = self.global.iter().chain(&self.regional);
        certificates.fold(f64::INFINITY, |gap, proof| gap.min(self.gap_by(proof)))
    }

    pub fn aim(&self) -> f64 {
        (self.question.tolerance).unwrap_or_else(|| self.magnitudes().aim())
    }

    pub fn floor(&self) -> f64 {
        (self.question.tolerance).unwrap_or_else(|| self.magnitudes().floor())
    }

    /// Gives the verdict `Optimal` or `Infeasible`, if what was proved is enough for this effort.
    pub fn judge(&mut self, effort: Effort) -> bool {
        let (aim, floor): (f64, f64) = (self.aim(), self.floor());
        if self.best.is_none() {
            let conflict: bool = self
                .certificate()
                .is_some_and(|proof| proof.level == f64::INFINITY);
            self.verdict = conflict.then_some((Status::Infeasible, aim));
            return conflict;
        }
        let gap = |proof: &Option<Certificate>| {
            proof
                .as_ref()
                .map_or(f64::INFINITY, |proof| self.gap_by(proof))
        };
        let (global, least): (f64, f64) = (gap(&self.global), self.gap());
        let enough: bool = match effort {
            Effort::Searching => global <= aim,
            Effort::Flat => least <= aim,
            Effort::Exhausted => least <= floor,
        };
        if enough {
            let gap: f64 = if global <= floor { global } else { least };
            self.finish(
                Status::Optimal,
                if gap <= aim { aim } else { floor },
                global <= floor,
            );
        }
        enough
    }

    /// Ends the run with `status`, unless what was proved is enough for a better one.
    pub fn end(&mut self, status: Status) {
        let exhausted: bool = status == Status::PrecisionLimit;
        if !self.judge(if exhausted {
            Effort::Exhausted
        } else {
            Effort::Searching
        }) {
            // Where digits have run out, a slope that seems to cancel is no reason for a bound.
            let lost: bool = exhausted && self.gap() > self.magnitudes.floor();
            let global: bool = self.global.is_some() || lost;
            self.finish(status, self.aim(), global);
        }
    }

    fn finish(&mut self, status: Status, tolerance: f64, global: bool) {
        *(if global {
            &mut self.regional
        } else {
            &mut self.global
        }) = None;
        let gap: f64 = self.gap();
        let spare: f64 = if gap <= tolerance {
            0.5 * (tolerance - gap)
        } else {
            tolerance
        };
        let value: f64 = self.best.as_ref().map_or(f64::INFINITY, |best| best.value);
        for proof in self.global.iter_mut().chain(&mut self.regional) {
            proof.level = proof.level.min(value);
            if self.question.goal == Goal::Equilibrium {
                proof.leak *= FIELD_TILT;
            }
            if proof.cuts().next().is_some() {
                proof.concede(spare.min(CONCESSION * tolerance));
            }
        }
        self.verdict = Some((status, tolerance));
    }

    /// Gives the verdict `Unbounded` if these feasible points show it. `nearby` is a value that the
    /// objective takes near the start.
    pub fn judge_ray(&mut self, rungs: &[Rung], nearby: f64, terms: &mut dyn Terms) -> bool {
        let Question {
            horizon, epsilon, ..
        } = self.question;
        let everywhere = terms.range(&self.question.start, f64::INFINITY);
        let bounded: bool = self.global.is_some() || everywhere.is_some_and(|r| r.0.is_finite());
        let unbounded: bool = !bounded && falls_without_end(rungs, nearby, horizon, epsilon);
        self.conclude_unbounded_if(unbounded)
    }

    /// Gives the verdict `Unbounded` if these cuts of a field leave no solution within reach of the
    /// arithmetic, for a problem of this `scale`.
    pub fn judge_exclusion(&mut self, proof: Weighted<'_>, scale: f64) -> bool {
        let Question {
            start,
            epsilon,
            goal,
            ..
        } = &self.question;
        let far: f64 = epsilon.powf(EXCLUSION_POWER) * scale.max(length(start));
        let excluded: bool = Combination::new(proof.cuts, proof.weights, start)
            .is_some_and(|sum| sum.objective_weight > 0.0 && sum.height > far * length(&sum.leak));
        self.conclude_unbounded_if(excluded && *goal == Goal::Equilibrium)
    }

    /// Ends a run whose objective has overflowed to −∞ at a feasible point.
    pub fn judge_overflow(&mut self) {
        if !self.conclude_unbounded_if(self.global.is_none()) {
            self.end(Status::PrecisionLimit);
        }
    }

    fn conclude_unbounded_if(&mut self, unbounded: bool) -> bool {
        if unbounded {
            (self.global, self.regional) = (None, None);
            self.verdict = Some((Status::Unbounded, self.aim()));
        }
        unbounded
    }

    /// Takes over what an `earlier` run at the same problem ended with, if that is better.
    pub fn fall_back_on(&mut self, earlier: Self) {
        let top = |run: &Self| {
            run.best
                .as_ref()
                .map_or(f64::INFINITY, |best| best.value + best.value_error)
        };
        let settled =
            |run: &Self| matches!(run.status(), Some(Status::Optimal | Status::Infeasible));
        if !settled(self) && (settled(&earlier) || top(&earlier) < top(self)) {
            let verdict: Option<(Status, f64)> = if settled(&earlier) {
                earlier.verdict
            } else {
                self.verdict
            };
            *self = Self { verdict, ..earlier };
        }
    }

    /// Takes a greater value for the best point, and withdraws a verdict that it breaks.
    pub fn raise(&mut self, value: f64) {
        self.best
            .iter_mut()
            .for_each(|best| best.value = best.value.max(value));
        if let Some((Status::Optimal, tolerance)) = self.verdict
            && self.gap() > tolerance
        {
            self.verdict = Some((Status::PrecisionLimit, tolerance));
        }
    }

    /// Whether there is no global bound, or only one that is far weaker than that within a region.
    pub fn wants_fence(&self) -> bool {
        self.global
            .as_ref()
            .is_none_or(|proof| self.gap_by(proof) > 2.0 * self.gap())
    }

    /// Says that the best point's rounding is needlessly large, so that it makes no value zero.
    pub fn distrust_rounding(&mut self) {
        self.magnitudes.can_vanish = false;
    }

    /// Forgets the verdict and the best point, because the problem has gained pieces or
    /// constraints. Its bounds still hold.
    pub fn reopen(&mut self) {
        (self.best, self.verdict) = (None, None);
    }

    #[inline]
    pub fn status(&self) -> Option<Status> {
        self.verdict.map(|(status, _)| status)
    }

    pub fn tolerance(&self) -> f64 {
        self.verdict.map_or(self.aim(), |(_, tolerance)| tolerance)
    }

    pub fn best(&self) -> Option<&Minorant> {
        self.best.as_ref()
    }

    /// The sizes at the best point. An optimum that has been proved not to be zero cannot vanish.
    pub fn magnitudes(&self) -> Magnitudes {
        let nonzero = |proof: &Certificate| proof.level > self.magnitudes.error;
        let mut magnitudes: Magnitudes = self.proved_at.unwrap_or(self.magnitudes);
        magnitudes.can_vanish &= !self.certificate().is_some_and(nonzero);
        magnitudes
    }

    /// The global certificate, or else the one within a region.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.global.as_ref().or(self.regional.as_ref())
    }

    /// The bound that holds everywhere.
    pub fn global_bound(&self) -> f64 {
        self.global
            .as_ref()
            .map_or(f64::NEG_INFINITY, |proof| proof.level)
    }

    /// The best point, or for a field the average that the certificate is about.
    pub fn answer(&self) -> Option<Vec<f64>> {
        let best: &Minorant = self.best.as_ref()?;
        let mut point: Vec<f64> = best.point.clone();
        if let (Goal::Equilibrium, Some(proof)) = (self.question.goal, self.certificate()) {
            let mut shift: Vec<f64> = vec![0.0; point.len()];
            for (_, weight, at) in proof.cuts().filter(|(origin, ..)| origin.is_objective()) {
                (0..shift.len()).for_each(|j| shift[j] += weight * (at[j] - point[j]));
            }
            add_scaled(&mut point, 1.0, &shift);
        }
        Some(point)
    }
}
