//! What to try when a search has ended without a proof.

use super::descent::Descent;
use super::localization::Localization;
use super::{Certificate, Engine, Goal, Search, Signal};
use crate::linalg::Matrix;
use crate::linalg::slices::{distance, length, norm1, sum_pairs};
use crate::{Form, Method, Status, Variant};

/// Restarts that may follow one another, each having made some progress.
const MAX_RESTARTS: usize = 12;

/// What has been tried so far.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct History {
    widenings: i32,
    restarts: usize,
    pub returns: usize,
    pub refits: usize,
    /// The best value when the search last began anew.
    value: Option<f64>,
}

impl Engine {
    /// `refuted` says that a probe found a clearly better point than the search had.
    pub(super) fn recover(&mut self, cause: Signal, refuted: bool) {
        let hemmed_in = match &self.search {
            Search::Descent(_) if cause == Signal::Ripe => return,
            Search::Descent(_) if cause == Signal::Excluded => {
                if self.leeway.is_empty() {
                    self.relax();
                }
                return;
            }
            Search::Descent(_) => false,
            Search::Localization(run) => {
                let outlying = run.is_outlying(self.anchor());
                let converged =
                    self.plan.goal == Goal::Minimize || run.width <= self.best.tolerance;
                match cause {
                    Signal::Ripe if !(converged && (outlying || refuted)) => return,
                    Signal::Overflowed if run.radius > 1e-13 * length(self.anchor()).max(1e-87) => {
                        return self.resize(run.radius / 8.0);
                    }
                    Signal::Exhausted => !run.enclosed,
                    _ => refuted || (outlying && self.best.exists()),
                }
            }
        };
        self.tighten(6);
        let stalled =
            cause == Signal::Stalled || (cause == Signal::Exhausted && self.best.exists());
        let handled = self.conclude()
            || self.abandon_search(stalled, refuted)
            || self.conclude_at_noise()
            || (stalled && self.come_back())
            || (stalled && !refuted && self.relax())
            || (hemmed_in && self.widen())
            || self.begin_again(refuted);
        if handled {
            return;
        }
        if self.has_run_away() {
            self.finish(Status::Unbounded);
        } else {
            self.give_up();
        }
    }

    /// Some searches may have wandered anywhere by the time they stall: an H-form, and an
    /// r-algorithm with no feasible point or no interior. A B-form then starts from the top.
    fn abandon_search(&mut self, stalled: bool, refuted: bool) -> bool {
        let variant = match &self.search {
            Search::Localization(run) => {
                let variant = run.method.variant;
                ((stalled || refuted) && variant.form == Form::H).then(|| variant.form(Form::B))
            }
            Search::Descent(_) => {
                let adrift = match self.best.exists() {
                    true => {
                        !self.leeway.is_empty()
                            && self.gap() == f64::INFINITY
                            && !self.has_run_away()
                    }
                    false => {
                        !(self.leeway.is_empty() && self.plan.can_relax && self.lacks_interior())
                    }
                };
                (adrift && !refuted && self.plan.method == Method::Auto).then(Variant::new)
            }
        };
        let Some(variant) = variant else { return false };
        self.seeking =
            self.plan.method == Method::Auto && self.leeway.is_empty() && !self.best.exists();
        self.plan.method = Method::Ellipsoid(variant);
        self.leeway.clear();
        self.bundle.clear();
        self.certificate = None;
        self.restart(&self.plan.start.clone(), self.plan.scale(), None);
        true
    }

    /// Hands a first feasible point back to the r-algorithm. That search then has a best point,
    /// or leeway, so it is not handed over in this way again.
    pub(super) fn resume_descent(&mut self) {
        (self.seeking, self.inquiry, self.plan.method) = (false, None, Method::Auto);
        let step = 1e-2
            * self
                .natural_scale(self.anchor())
                .max(1e-6 * self.plan.scale());
        self.search = Search::Descent(Descent::new(
            self.anchor(),
            step,
            self.shape_of_units().as_ref(),
        ));
    }

    /// The point to search around next.
    pub(super) fn anchor(&self) -> &[f64] {
        if self.best.exists() {
            &self.best.point
        } else {
            self.answer()
        }
    }

    /// The relative unit of each coordinate, as the latest cuts show it. The least is one.
    pub(super) fn units(&self) -> Vec<f64> {
        let mut units = vec![1.0; self.plan.start.len()];
        self.bundle.measure_units(&mut units);
        let least = units.iter().copied().fold(f64::INFINITY, f64::min);
        units.iter().map(|unit| (unit / least).min(1e30)).collect()
    }

    /// A shape that evens out the units, if they are far from even.
    pub(super) fn shape_of_units(&self) -> Option<Matrix> {
        let units = self.units();
        units
            .iter()
            .any(|&unit| unit > 100.0)
            .then(|| Matrix::diagonal(units.into_iter()))
    }

    /// The size of `point` and of its journey, in `units`.
    pub(super) fn natural_scale(&self, point: &[f64]) -> f64 {
        sum_pairs(&self.extents_at(point), &self.units(), |extent, unit| {
            extent / unit
        })
    }

    /// Moves the ellipsoid method to a wider region. Each widening is bolder than the last.
    fn widen(&mut self) -> bool {
        let Search::Localization(run) = &self.search else {
            return false;
        };
        let history = &self.history;
        let gained = history
            .value
            .is_none_or(|old| self.best.value < old - self.best.tolerance.min(0.5 * old.abs()));
        let hopeful = gained || !self.best.exists() || self.plan.goal == Goal::Balance;
        if run.radius >= self.plan.horizon() || !(hopeful || history.widenings < 3) {
            return false;
        }
        let reached = run.radius.max(distance(self.anchor(), &run.origin));
        let radius = reached * 16_f64.powi(history.widenings.min(5) + 1);
        self.resize(radius.min(4.0 * self.plan.horizon()));
        self.history.widenings += 1;
        true
    }

    /// Starts the ellipsoid method again at the anchor, in a region of the same proportions.
    fn resize(&mut self, radius: f64) {
        if let Search::Localization(run) = &self.search {
            self.localize(radius, run.proportions().as_ref(), run.method.variant);
        }
    }

    fn localize(&mut self, radius: f64, shape: Option<&Matrix>, variant: Variant) {
        let run = Localization::new(self.anchor(), radius, shape, variant, &self.plan);
        self.search = Search::Localization(run);
        self.enclosed_bound = f64::NEG_INFINITY;
        self.history.value = Some(self.best.value);
    }

    /// Restarts a search that was getting somewhere, or turns to a sturdier one.
    fn begin_again(&mut self, refuted: bool) -> bool {
        let margin = self.best.tolerance.max(self.best.noise);
        let gained = refuted
            || self
                .history
                .value
                .is_none_or(|old| self.best.value < old - margin);
        let patient = gained && self.history.restarts < MAX_RESTARTS;
        let shape = self.shape_of_units();
        let scale = Some(self.natural_scale(self.anchor())).filter(|&scale| scale > 1e-100);
        let scale = scale.unwrap_or(self.plan.scale().min(1.0));
        // A journey far longer than the point is large need not be made again.
        let size = sum_pairs(self.anchor(), &self.units(), |x, unit| x.abs() / unit);
        let scale = scale.min(1e3 * size.max(1.0));
        self.history.restarts += 1;
        match &self.search {
            _ if self.history.restarts > 2 && self.has_run_away() => return false,
            // A search that stalls twice with nothing to show for it is jammed.
            Search::Descent(_)
                if patient && self.best.exists() && (refuted || self.history.restarts <= 3) =>
            {
                let step = (1e-2 * scale).max(if refuted {
                    4.0 * self.probe_reach()
                } else {
                    0.0
                });
                self.search = Search::Descent(Descent::new(self.anchor(), step, shape.as_ref()));
                self.history.value = Some(self.best.value);
            }
            Search::Descent(_) if self.plan.method == Method::Auto => {
                self.history.restarts = 0;
                self.localize(2.0 * scale, shape.as_ref(), Variant::new());
            }
            // A region far too wide, or in the wrong units, leaves the ellipsoid too thin.
            Search::Localization(run) if patient => {
                self.localize(2.0 * scale, shape.as_ref(), run.method.variant);
            }
            _ => return false,
        }
        true
    }

    /// How far the last probe went, in `units`.
    fn probe_reach(&self) -> f64 {
        let Some(prover) = &self.prover else {
            return 0.0;
        };
        let steps = prover
            .probe
            .iter()
            .zip(&prover.claim.center)
            .zip(self.units());
        steps
            .map(|((probe, center), unit)| (probe - center).abs() / unit)
            .fold(0.0, f64::max)
    }

    /// Whether the run went on falling, by far more than rounding and unbounded by any cuts,
    /// until the problem's features were lost in the size of the point.
    fn has_run_away(&self) -> bool {
        let far = self.plan.epsilon.powf(-0.7) * self.plan.scale().max(length(&self.plan.start));
        // Out there the subgradients lose digits, and can seem to give a very loose bound.
        let unbounded = match self.plan.goal {
            Goal::Minimize => self.gap() > self.best.value.abs(),
            Goal::Balance => self.gap() == f64::INFINITY,
        };
        self.best.farthest_fall > far && unbounded
    }

    /// The best point has reached the horizon. Finishes if the objective is unbounded or has
    /// leveled off; otherwise the other coordinates still have some way to go.
    pub(super) fn conclude_at_horizon(&mut self) -> bool {
        self.best.beyond_horizon = false;
        // What the objective could still lose over as long a way again.
        let (best, remaining) = (&self.best, self.best.reach + self.best.noise);
        let vanished = best.value >= 0.0 && best.value.max(remaining) <= 1e-9 * best.first.min(1.0);
        let tolerance = match self.plan.tolerance {
            None if vanished => 2.0 * remaining,
            _ => best.tolerance,
        };
        if self.plan.goal == Goal::Minimize && remaining <= tolerance {
            let slope = norm1(&best.normal);
            self.certificate = Some(Certificate::local(
                &best.point,
                best.value,
                remaining,
                slope,
            ));
            self.best.tolerance = tolerance;
            self.finish(Status::Optimal);
        } else if self.has_run_away() {
            self.inquiry = None;
            self.tighten(1);
            if self.has_run_away() {
                self.finish(Status::Unbounded);
            }
            return true;
        }
        self.status.is_some()
    }
}
