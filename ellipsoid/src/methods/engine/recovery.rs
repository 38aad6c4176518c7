//! What to try when a search has ended without a proof.

use super::descent::Descent;
use super::incumbent::Incumbent;
use super::localization::Localization;
use super::{Engine, Goal, Search, Signal};
use crate::Status;
use crate::kernels::Matrix;
use crate::kernels::slices::{distance, dot_magnitude, length, magnitude};
use crate::methods::variant::{Form, Method, Variant};

/// Restarts that may follow one another, each having made some progress.
const MAX_RESTARTS: usize = 12;

/// What recovery has tried so far.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct History {
    widenings: i32,
    restarts: usize,
    returns: usize,
    /// The best value when the search last began anew.
    value: Option<f64>,
}

impl Engine {
    /// `refuted` says that a probe found a clearly better point than the search had.
    pub(super) fn recover(&mut self, cause: Signal, refuted: bool) {
        let hemmed_in = match &self.search {
            Search::Descent(_) if cause == Signal::Ripe => return,
            Search::Descent(_) => false,
            Search::Localization(run) => {
                let outlying = run.is_outlying(self.anchor());
                let converged =
                    self.plan.goal == Goal::Minimize || run.width <= self.best.tolerance;
                match cause {
                    Signal::Ripe if !(converged && (outlying || refuted)) => return,
                    Signal::Overflowed if run.radius > 1e-13 * length(self.anchor()).max(1e-87) => {
                        return self.localize(run.radius / 8.0, run.method.variant);
                    }
                    Signal::Exhausted => !run.enclosed,
                    _ => refuted || (outlying && self.best.exists()),
                }
            }
        };
        self.tighten(6);
        if self.conclude() || self.conclude_at_noise() {
            return;
        }
        if cause == Signal::Stalled && self.come_back() {
            return;
        }
        let thin = cause == Signal::Stalled && !refuted && self.relax();
        let widened = !thin && hemmed_in && self.widen();
        if !(thin || widened || self.begin_again(refuted)) {
            match self.has_run_away() {
                true => self.finish(Status::Unbounded),
                false => self.finish_unless_adrift(Status::PrecisionLimit),
            }
        }
    }

    /// The point to search around next.
    fn anchor(&self) -> &[f64] {
        match &self.search {
            _ if self.best.exists() => &self.best.point,
            Search::Localization(run) if magnitude(&run.method.center).is_nan() => &run.origin,
            _ => self.answer(),
        }
    }

    /// Finishes if the gap is as small as rounding lets it be. The default tolerance asks for no
    /// more than that, provided that most digits are there.
    fn conclude_at_noise(&mut self) -> bool {
        let certified = self.certificate.as_ref().map_or(0.0, |proof| proof.noise);
        let noise = match &self.search {
            Search::Localization(run) if run.enclosed => certified.max(run.noise),
            _ => certified,
        };
        let (gap, size, drop) = (self.gap(), self.best.value.abs(), self.best.drop());
        if gap == f64::INFINITY {
            return false;
        }
        let span = match self.plan.goal {
            Goal::Minimize => self.best.reach.min(drop),
            Goal::Balance => self.best.reach,
        };
        let at_noise = gap <= 64.0 * noise;
        let ample =
            gap <= self.plan.epsilon.cbrt() * size.max(drop).max(span) || size + drop == 0.0;
        let nine_digits = gap <= 1e-9 * size || gap.max(size) <= 1e-9 * span;
        if self.plan.tolerance.is_none() && (nine_digits || (at_noise && ample)) {
            self.best.tolerance = 1.1 * gap;
            self.finish_unless_adrift(Status::Optimal);
        } else if at_noise && ample && noise <= 1e3 * self.best.noise {
            self.finish_unless_adrift(Status::PrecisionLimit);
        } else {
            return false;
        }
        true
    }

    pub(super) fn finish_unless_adrift(&mut self, status: Status) {
        let satisfied = status == Status::Optimal && self.plan.tolerance.is_some();
        if satisfied || !self.come_back() {
            self.finish(status);
        }
    }

    /// Along a flat direction a search can drift to where coordinates are large and few digits
    /// are left. If the cuts show as good a point much nearer zero, starts again from there.
    fn come_back(&mut self) -> bool {
        let best = &self.best;
        let wanted = self
            .plan
            .tolerance
            .unwrap_or(1e-10 * best.value.abs().max(1e-2 * best.drop()));
        let noisy = !best.exists() || best.noise > 0.1 * wanted;
        let published = self.plan.method == Method::Emshor && self.enclosed_bound.is_finite();
        if !noisy || published || self.recovery.returns >= 3 || self.plan.goal == Goal::Balance {
            return false;
        }
        let Some(near) = self.nearest_to_zero(best.value + 64.0 * best.noise) else {
            return false;
        };
        let size = |point: &[f64]| match self.best.exists() {
            true => dot_magnitude(&self.best.normal, point) / magnitude(&self.best.normal),
            false => magnitude(point),
        };
        let (there, here) = (size(&near), size(self.anchor()));
        if !(0.0..0.03 * here).contains(&there) {
            return false;
        }
        let (scale, returns) = (1e3 * self.plan.epsilon * here, self.recovery.returns);
        self.bundle.clear();
        self.certificate = None;
        self.restart(&near, scale);
        self.recovery.returns = returns + 1;
        true
    }

    /// Lets constraints hold to within a tolerance, which gives every feasible set an interior.
    fn relax(&mut self) -> bool {
        if !(self.plan.constrained && self.plan.can_relax && self.leeway.is_empty()) {
            return false;
        }
        let extents: Vec<f64> = Incumbent::extents(self.anchor(), &self.plan).collect();
        let (largest, scale) = (
            extents.iter().copied().fold(0.0, f64::max),
            self.plan.scale(),
        );
        let least = if largest > 1e-20 * scale {
            largest.min(scale)
        } else {
            scale
        };
        self.leeway = extents
            .iter()
            .map(|extent| 0.01 * extent.max(least))
            .collect();
        // A bound for the exact constraints may lie above points that now count as feasible.
        self.bundle.clear();
        (self.certificate, self.enclosed_bound) = (None, f64::NEG_INFINITY);
        self.recovery.value = None;
        self.search_again(largest.max(least), None);
        true
    }

    /// Moves the ellipsoid method to a wider region. Each widening is bolder than the last.
    fn widen(&mut self) -> bool {
        let Search::Localization(run) = &self.search else {
            return false;
        };
        let history = &self.recovery;
        let gained = history
            .value
            .is_none_or(|old| self.best.value < old - self.best.tolerance);
        let hopeful = gained || !self.best.exists() || self.plan.goal == Goal::Balance;
        if run.radius >= self.plan.horizon() || !(hopeful || history.widenings < 3) {
            return false;
        }
        let reached = run.radius.max(distance(self.anchor(), &run.origin));
        let radius = reached * 16_f64.powi(history.widenings.min(5) + 1);
        self.localize(radius.min(4.0 * self.plan.horizon()), run.method.variant);
        self.recovery.widenings += 1;
        true
    }

    fn localize(&mut self, radius: f64, variant: Variant) {
        let run = Localization::new(self.anchor(), radius, None, variant, &self.plan);
        self.search = Search::Localization(run);
        self.enclosed_bound = f64::NEG_INFINITY;
        self.recovery.value = Some(self.best.value);
    }

    fn search_again(&mut self, scale: f64, shape: Option<&Matrix>) {
        match &self.search {
            Search::Descent(_) => {
                self.search = Search::Descent(Descent::new(self.anchor(), scale, shape));
                self.recovery.value = Some(self.best.value);
            }
            Search::Localization(run) => self.localize(run.radius.max(scale), run.method.variant),
        }
    }

    /// Restarts a search that was getting somewhere, or turns to a sturdier one.
    fn begin_again(&mut self, refuted: bool) -> bool {
        let margin = self.best.tolerance.max(self.best.noise);
        let gained = refuted
            || self
                .recovery
                .value
                .is_none_or(|old| self.best.value < old - margin);
        let patient = gained && self.recovery.restarts < MAX_RESTARTS;
        let scale = (self.travel() + length(self.anchor())).max(1e-6 * self.plan.scale());
        self.recovery.restarts += 1;
        match &self.search {
            _ if self.recovery.restarts > 2 && self.has_run_away() => return false,
            Search::Descent(_) if refuted && patient => self.descend_in_new_units(),
            Search::Descent(_) if patient && self.best.exists() => {
                self.search_again(1e-2 * scale, None)
            }
            Search::Descent(_) if self.plan.method == Method::Auto => {
                self.recovery.restarts = 0;
                self.localize(2.0 * scale, Variant::new());
            }
            Search::Localization(run) if run.method.variant.form == Form::H => {
                self.localize(run.radius, run.method.variant.form(Form::B));
            }
            // A region far too wide leaves the ellipsoid too thin for its length.
            Search::Localization(run) if patient && !run.enclosed && run.radius > 10.0 * scale => {
                self.localize(scale.max(1e-8 * run.radius), run.method.variant);
            }
            _ => return false,
        }
        true
    }

    /// A probe found a slope that the search was blind to: restart in the prover's units.
    fn descend_in_new_units(&mut self) {
        let Some(prover) = &self.prover else { return };
        let top = prover.scales.iter().copied().fold(0.0, f64::max);
        let mut shape = Matrix::identity(prover.scales.len());
        let mut step: f64 = 0.0;
        for (j, scale) in prover.scales.iter().enumerate() {
            shape.row_mut(j)[j] = scale / top;
            step = step.max((prover.probe[j] - prover.claim.center[j]).abs() * top / scale);
        }
        self.search_again(4.0 * step, Some(&shape));
    }

    /// Whether the run went on falling, unbounded by any cuts, until rounding swamped the problem.
    fn has_run_away(&self) -> bool {
        let far = self.plan.epsilon.powf(-0.7) * self.plan.scale().max(length(&self.plan.start));
        let falling = self.best.value < 0.0 || self.plan.goal == Goal::Balance;
        self.best.exists() && falling && self.bound() == f64::NEG_INFINITY && self.travel() > far
    }

    /// The best point has reached the horizon: the objective is unbounded, or has leveled off.
    pub(super) fn conclude_at_horizon(&mut self) {
        self.inquiry = None;
        self.tighten(4);
        if self.conclude() {
            return;
        }
        // What the objective could still lose over as long a way again.
        let remaining = self.best.reach + self.best.noise;
        let vanished = (0.0..=1e-9 * self.best.first).contains(&self.best.value.max(remaining));
        let tolerance = match self.plan.tolerance {
            None if vanished && self.best.value >= 0.0 => 2.0 * remaining,
            _ => self.best.tolerance,
        };
        if self.plan.goal == Goal::Minimize && remaining <= tolerance {
            self.best.tolerance = tolerance;
            self.certificate = Some(super::Certificate::local(
                &self.best.point,
                self.best.value,
                remaining,
                length(&self.best.normal),
            ));
            self.finish(Status::Optimal);
        } else if self.bound() == f64::NEG_INFINITY {
            self.finish(Status::Unbounded);
        } else {
            self.finish(Status::PrecisionLimit);
        }
    }
}
