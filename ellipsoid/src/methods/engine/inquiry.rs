//! Attempts at a certificate, with probes where the cuts leave a hole.

use super::{Engine, Goal, Search, Signal};
use crate::Status;
use crate::linalg::slices::norm1;
use crate::methods::certificate::{Certificate, Claim, Finding, Prover};
use crate::methods::cut::Origin;

/// An attempt that is waiting for the cut at its probe.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Inquiry {
    cause: Signal,
    probes: usize,
    /// A best value below this shows that the search had not converged.
    refuted_below: f64,
}

impl Engine {
    /// Acts on a search's signal.
    pub(super) fn respond(&mut self, cause: Signal) {
        if let Search::Localization(localization) = &mut self.search {
            localization.check_enclosure(&self.best);
            if localization.enclosed {
                self.enclosed_bound = self.enclosed_bound.max(localization.bound);
            }
        }
        // With constraints a certificate is wanted all the same, for its multipliers.
        if !self.plan.constrained && self.gap() <= self.best.tolerance {
            return self.finish_unless_blurred(Status::Optimal);
        }
        if cause == Signal::Overflowed {
            return self.recover(cause, false);
        }
        if cause == Signal::Excluded && self.best.exists() {
            return self.recover(cause, false);
        }
        let n = self.plan.start.len();
        let (value, tolerance) = (self.best.value, self.best.tolerance);
        self.state_claim(value - 0.9 * tolerance);
        let hasty = cause != Signal::Stalled && matches!(self.search, Search::Descent(_));
        self.inquiry = Some(Inquiry {
            cause,
            probes: if hasty { n + 4 } else { 6 * n + 30 },
            refuted_below: value - 0.5 * tolerance,
        });
        self.continue_inquiry(None);
    }

    /// Sets the prover to show that nothing feasible lies below `level`.
    fn state_claim(&mut self, level: f64) {
        let center = if self.best.exists() {
            &self.best.point
        } else {
            self.answer()
        };
        let caution = if level == f64::INFINITY {
            self.conflict_margin()
        } else {
            4.0
        };
        self.state_claim_at(level, center.to_vec(), caution);
    }

    /// Constraints must conflict by this many times their noise, or the data's own rounding
    /// could be the cause. Single precision has few digits to spare.
    fn conflict_margin(&self) -> f64 {
        if self.plan.epsilon > f64::EPSILON {
            8.0
        } else {
            250.0
        }
    }

    /// Whether the constraints' cuts leave no more room than their rounding.
    pub(super) fn lacks_interior(&mut self) -> bool {
        self.state_claim_at(
            f64::INFINITY,
            self.answer().to_vec(),
            -self.conflict_margin(),
        );
        self.prover
            .as_mut()
            .is_some_and(|prover| prover.is_shut(&self.bundle))
    }

    /// The point nearest `center` that the stored cuts allow to lie below `level`.
    pub(super) fn nearest(&mut self, level: f64, center: Vec<f64>) -> Option<Vec<f64>> {
        self.state_claim_at(level, center, self.conflict_margin());
        let prover = self.prover.as_mut()?;
        matches!(prover.search(&mut self.bundle), Finding::Open).then(|| prover.probe.clone())
    }

    fn state_claim_at(&mut self, level: f64, center: Vec<f64>, caution: f64) {
        // A start that was absurdly far away says nothing about where other minimizers may be.
        let extents = self.extents_at(&center).into_iter().zip(&center);
        let claim = Claim {
            level,
            extents: extents
                .map(|(extent, x)| extent.min(1e3 * x.abs().max(1.0)))
                .collect(),
            center,
            caution,
            epsilon: self.plan.epsilon,
            horizon: 4.0 * self.plan.horizon(),
            negligible: 1e-3 * self.best.tolerance,
        };
        let prover = match self.prover.take() {
            Some(mut prover) => {
                prover.claim = claim;
                prover
            }
            None => Box::new(Prover::new(claim, &self.bundle)),
        };
        self.prover.insert(prover).begin(&self.bundle);
    }

    /// Goes on after the cut at a probe was stored in `slot`.
    pub(super) fn continue_inquiry(&mut self, slot: Option<usize>) {
        let (Some(mut inquiry), Some(prover)) = (self.inquiry.take(), &mut self.prover) else {
            return;
        };
        let refuted = self.best.value < inquiry.refuted_below;
        if !refuted {
            slot.inspect(|&slot| prover.add(&self.bundle, slot));
            let previous = norm1(&prover.probe);
            match prover.search(&mut self.bundle) {
                Finding::Proved(certificate) => self.keep(certificate),
                Finding::Open if inquiry.probes > 0 => {
                    let repeated = norm1(&prover.probe) == previous;
                    inquiry.probes = if repeated {
                        inquiry.probes / 2
                    } else {
                        inquiry.probes - 1
                    };
                    self.inquiry = Some(inquiry);
                    return;
                }
                Finding::Open | Finding::Blurred => {}
            }
        }
        if !self.conclude() {
            self.recover(inquiry.cause, refuted);
        }
    }

    fn keep(&mut self, certificate: Certificate) {
        // A conflict among constraints that some point satisfies is rounding.
        let credible = certificate.bound < f64::INFINITY || !self.best.exists();
        if credible
            && self
                .certificate
                .as_ref()
                .is_none_or(|old| certificate.bound > old.bound)
        {
            self.certificate = Some(certificate);
        }
    }

    /// Finishes if what has been proved settles the problem.
    pub(super) fn conclude(&mut self) -> bool {
        if self.bound() == f64::INFINITY {
            self.finish(Status::Infeasible);
        } else if self.gap() <= self.best.tolerance {
            if self.certificate.is_none() {
                self.tighten(2);
            }
            self.finish_unless_blurred(Status::Optimal);
        } else {
            return false;
        }
        true
    }

    /// A cut with no slope is a certificate by itself.
    pub(super) fn conclude_from_flat(&mut self, slot: usize) {
        let entry = self.bundle.entries[slot];
        if entry.origin != Origin::Objective {
            self.best.forget();
        } else if self.plan.goal == Goal::Minimize {
            // The value is the minimum, so it is within its own rounding of any bound.
            self.best.tolerance = self
                .plan
                .tolerance
                .unwrap_or(self.best.tolerance.max(4.0 * entry.noise));
        }
        self.inquiry = None;
        self.bundle.normals.row_mut(slot).fill(0.0);
        self.certificate = Some(Certificate::flat(&self.bundle, slot, self.search.point()));
        if !self.conclude() {
            self.finish(Status::PrecisionLimit);
        }
    }

    /// Proves the best bound that the stored cuts give, by bisection on the gap's exponent.
    pub(super) fn tighten(&mut self, attempts: usize) {
        if !self.best.exists() {
            return;
        }
        let value = self.best.value;
        let deficit = |slot: usize| {
            let entry = self.bundle.entries[slot];
            let height = || entry.unit * self.bundle.height(slot, &self.best.point);
            (entry.origin == Origin::Objective).then(|| value - height())
        };
        let widest = (0..self.bundle.entries.len())
            .filter_map(deficit)
            .fold(0.0, f64::max);
        let mut trial = 1e3 * widest.max(self.best.reach).max(self.best.tolerance);
        let mut refused = 0.9 * self.best.tolerance.max(self.best.noise).max(1e-24 * trial);
        for _ in 0..attempts {
            if let Some(certificate) = &self.certificate {
                let gap = value - certificate.bound;
                if gap < 1.5 * refused {
                    return;
                }
                trial = refused.sqrt() * gap.sqrt();
            }
            self.state_claim(value - trial);
            match self
                .prover
                .as_mut()
                .map(|prover| prover.search(&mut self.bundle))
            {
                Some(Finding::Proved(certificate)) => self.keep(certificate),
                _ if self.certificate.is_none() => return,
                _ => {}
            }
            if self
                .certificate
                .as_ref()
                .is_none_or(|proof| value - proof.bound > 1.1 * trial)
            {
                refused = trial;
            }
        }
    }

    /// Ends the run early, with the best bound that its cuts can prove.
    pub fn stop(&mut self, status: Status) {
        self.inquiry = None;
        // An attempt takes some n³ operations, which a caller in a hurry may not have.
        let hurried = status != Status::IterationLimit;
        self.tighten(match self.plan.start.len() {
            0..=60 => 6,
            61..=300 => 2,
            _ => usize::from(!hurried),
        });
        self.finish(if self.gap() <= self.best.tolerance {
            Status::Optimal
        } else {
            status
        });
    }

    /// An oracle's rounding can exceed the estimate in its cuts, so some of the tolerance that
    /// the proof left unused is taken off the bound as well.
    pub(super) fn finish(&mut self, status: Status) {
        let spare = 0.5 * (self.best.tolerance - self.gap());
        let spare = if status == Status::Optimal {
            spare
        } else {
            f64::INFINITY
        };
        let margin = spare.min(0.2 * self.best.tolerance);
        if self.enclosed_bound.is_finite() {
            self.enclosed_bound = self.enclosed_bound.min(self.best.value) - margin;
        }
        if let Some(certificate) = &mut self.certificate {
            certificate.bound = certificate.bound.min(self.best.value);
            certificate.concede(margin);
        }
        self.status = Some(status);
    }
}
