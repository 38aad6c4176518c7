//! The solver's step: it is told a cut, and moves on to the next point.

use super::consistency::{Check, is_due};
use super::cut::{Cut, Reply};
use super::inquiry::{Inquiry, Task};
use super::plan::Plan;
use super::proof::REFUTING;
use super::search::{Context, Signal};
use super::state::{Solver, first_search};
use super::variant::Method;
use crate::linalg::slices::{distance, length, norm1};
use crate::verify::{Goal, Terms};
use crate::{Error, ErrorKind};

/// Without a radius, the first step is at most this many times the one over which the first cut
/// changes by its own value, or by that of `VALUE_ROUNDINGS` times its noise.
const FIRST_STEP: f64 = 100.0;
const VALUE_ROUNDINGS: f64 = 1e12;
/// A value that would shorten the first step by more than this factor is mere chance.
const MOST_SHORTENING: f64 = 1e-15;
/// Beyond this share of the horizon, squares times large data can overflow.
const OVERFLOWING: f64 = 1e-4;

impl Solver {
    /// Sorts the cut at [`Solver::point`] by its infinities. `None` is for a NaN that is the oracle's
    /// fault, as one is not where the solver has gone far out of its own accord.
    #[inline]
    pub fn classify<'a>(&self, cut: Cut<'a>) -> Option<Reply<'a>> {
        Reply::classify(cut).or_else(|| {
            let exploring: bool = matches!(
                self.inquiry,
                Some(Inquiry {
                    task: Task::Ray(_) | Task::Fence { .. } | Task::Axes { .. },
                    ..
                })
            );
            let far: bool = norm1(self.point()) > OVERFLOWING * self.plan.horizon();
            (exploring || far).then_some(Reply::Overflow)
        })
    }

    /// Takes what was learned at [`Solver::point`]. Fails, and stays where it is, if the cut
    /// contradicts earlier ones.
    #[inline]
    pub fn tell(&mut self, reply: &Reply<'_>, terms: &mut dyn Terms) -> Result<(), Error> {
        if self.iterations == 0 {
            self.begin(reply)?;
        }
        let probing: bool = self.inquiry.is_some();
        let point: &[f64] = self
            .inquiry
            .as_ref()
            .map_or_else(|| self.search.point(), |inquiry| &inquiry.probe);
        let mut slot: Option<usize> = None;
        if let Some(cut) = reply.cut() {
            if is_due(self.iterations) && !probing {
                let (plan, best, bundle) = (&self.plan, &self.best, &self.bundle);
                Check {
                    plan,
                    best,
                    bundle,
                    best_is_feasible: !self.partial && self.allowance.is_none(),
                }
                .run(cut, point, terms)?;
            }
            let field: bool = self.plan.goal == Goal::Equilibrium && cut.origin.is_objective();
            slot = Some(
                self.bundle
                    .push(cut, if field { 0.0 } else { cut.value }, point),
            );
        }
        // The count of the published method's first search is that of its own steps.
        let published: bool = self.plan.method == Method::Emshor
            && self.history.marks.is_none()
            && self.history.returns + self.history.refits == 0;
        self.iterations += usize::from(!(probing && published));
        match reply {
            Reply::NegativeInfinity => {
                self.history.ray_end = Some(point.to_vec());
                self.verifier.judge_overflow();
            }
            _ if probing => self.continue_inquiry(reply, slot, terms),
            _ => self.advance(reply, terms),
        }
        Ok(())
    }

    /// Without a radius the first steps are of length one or so, whatever the units. If the first
    /// cut would change by far more than its own value over that length, they are shortened.
    #[cold]
    fn begin(&mut self, reply: &Reply<'_>) -> Result<(), Error> {
        if let Reply::Overflow = reply {
            let message: &str = "a value or subgradient at the start is infinite, and gives no \
                                 direction to go in; start where they are finite";
            return Err(Error::new(ErrorKind::NotFinite, message));
        }
        let plan: &mut Plan = &mut self.plan;
        let telling = |cut: &&Cut<'_>| {
            cut.value != 0.0 && (plan.goal == Goal::Minimize || !cut.origin.is_objective())
        };
        if let Some(cut) = reply.cut().filter(telling)
            && plan.radius.is_none()
            && plan.shape.is_none()
        {
            let natural: f64 =
                FIRST_STEP * (cut.value.abs() + VALUE_ROUNDINGS * cut.noise) / cut.size;
            if natural > MOST_SHORTENING * plan.guess && natural < plan.guess {
                plan.guess = natural;
                (self.search, self.region) = first_search(plan, &plan.start, plan.scale(), None);
            }
        }
        Ok(())
    }

    #[inline]
    fn advance(&mut self, reply: &Reply<'_>, terms: &mut dyn Terms) {
        if let Reply::Feasible(cut) = reply {
            let minimizing: bool = self.plan.goal == Goal::Minimize;
            if minimizing {
                self.best.note(cut, self.search.point(), &self.plan);
            }
            if !minimizing || self.best.is_beaten_by(cut.value, cut.noise) {
                self.best.adopt(cut, self.search.point(), &self.plan);
                if self.history.growths > 0 && minimizing && self.extend_path(terms) {
                    return;
                }
                if minimizing && self.best.may_be_rounding() {
                    self.witness(terms);
                }
            }
            if self.history.seeking {
                return self.resume_descent();
            }
        }
        let context: Context<'_> = Context {
            best: &self.best,
            bundle: &self.bundle,
            region: &self.region,
            thin: self.allowance.is_some() || !self.best.exists(),
        };
        let signal: Option<Signal> = match reply.cut() {
            Some(cut) if cut.is_flat() => Some(Signal::Stalled),
            _ => self.search.advance(reply, &context),
        };
        if let Some(signal) = signal {
            self.keep_published_center(signal, reply);
            self.respond(signal, terms);
        }
    }

    /// Below the noise in the values, the published method's last center is its best point.
    fn keep_published_center(&mut self, signal: Signal, reply: &Reply<'_>) {
        if let (Method::Emshor, Goal::Minimize, Signal::Stalled, Reply::Feasible(cut)) =
            (self.plan.method, self.plan.goal, signal, reply)
            && cut.value <= self.best.value + self.best.noise
        {
            self.verifier.reopen();
            self.best.adopt(cut, self.search.point(), &self.plan);
        }
    }

    /// Goes on after the cut at a probe was stored in `slot`.
    pub(super) fn continue_inquiry(
        &mut self,
        reply: &Reply<'_>,
        slot: Option<usize>,
        terms: &mut dyn Terms,
    ) {
        let Some(inquiry) = self.inquiry.take() else {
            return;
        };
        if let Task::Ray(_) = inquiry.task {
            return self.climb(inquiry, reply, terms);
        }
        let (before, cause): (f64, Signal) =
            (self.best.value, inquiry.cause.unwrap_or(Signal::Stalled));
        if let Reply::Feasible(cut) = reply {
            self.consider_probe(cut, &inquiry.probe, terms);
        }
        let refuted_below: f64 = match inquiry.task {
            Task::Proof { refuted_below } => refuted_below,
            _ => before - REFUTING * self.best.aim,
        };
        if self.best.value < refuted_below {
            return self.recover(cause, true, false, terms);
        }
        match (&inquiry.task, slot) {
            (Task::Axes { .. }, _) => self.probe_axes(inquiry, slot, terms),
            (Task::Fence { .. }, _) => self.mend_fence(inquiry, slot, terms),
            (_, Some(_)) if !self.best.exists() => {
                self.claim(f64::INFINITY, inquiry.probe.clone(), (0.0, 0.0));
                self.seek_proof(inquiry, terms);
            }
            (_, Some(slot)) => {
                let (prover, bundle) = self.prover();
                prover.add(bundle, slot);
                self.seek_proof(inquiry, terms);
            }
            (_, None) => self.abandon(inquiry.cause, false, terms),
        }
    }

    /// A far probe may lie where rounding is far more than was estimated, so it is better only by what
    /// its terms allow.
    fn consider_probe(&mut self, cut: &Cut<'_>, point: &[f64], terms: &mut dyn Terms) {
        let better: bool = match self.plan.goal {
            Goal::Equilibrium => !self.best.exists(),
            Goal::Minimize => {
                self.best
                    .is_beaten_by(cut.value + self.best.noise, cut.noise)
                    && (!self.best.exists()
                        || distance(point, &self.best.point) < length(&self.best.point)
                        || self
                            .best
                            .is_beaten_by(cut.value, self.rung(cut, point, terms).error))
            }
        };
        if better {
            self.best.adopt(cut, point, &self.plan);
        }
    }
}
