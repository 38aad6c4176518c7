//! Getting the most from the arithmetic: leeway for sets with no interior, a return from far along
//! flat directions, and knowing when rounding is all that is left.

use super::{Engine, Goal, Search};
use crate::linalg::slices::{dot_magnitude, norm1};
use crate::{Method, Status};

impl Engine {
    /// The rounding allowance in the certificate, if there is one.
    fn certified_noise(&self) -> f64 {
        self.certificate.as_ref().map_or(0.0, |proof| proof.noise)
    }

    /// Finishes if the gap is as small as rounding lets it be. The default tolerance asks for no
    /// more than that, provided that most digits are there.
    pub(super) fn conclude_at_noise(&mut self) -> bool {
        let certified = self.certified_noise();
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
        // A start near an optimum of zero, or constraints that pin the value there, leave only
        // the slope to give the value a scale. Far out the slope says nothing.
        let settled = self.plan.constrained || self.travel() <= norm1(&self.plan.start);
        let scale = size
            .max(drop)
            .max(if settled { self.best.reach } else { span });
        let ample = gap <= self.plan.epsilon.cbrt() * scale
            || (scale == 0.0 && gap <= 1e12 * self.best.tolerance);
        // Noise from cuts far from the best point is no limit: a fresh start is rid of it.
        let near = noise <= 1e3 * self.best.noise || gap <= 1e-9;
        let at_noise = ample && near && gap <= 64.0 * noise;
        let nine_digits = gap <= 1e-9 * size || gap.max(size) <= 1e-9 * span.min(1.0);
        if self.plan.tolerance.is_none() && (nine_digits || at_noise) {
            self.best.tolerance = 1.1 * gap;
            self.finish_unless_blurred(Status::Optimal);
        } else if at_noise {
            self.give_up();
        } else {
            return false;
        }
        true
    }

    /// Ends a run that can get no further, unless leeway may help. One that began at an optimum of
    /// zero has only the values at its first, long steps to tell it that the default tolerance is met.
    pub(super) fn give_up(&mut self) {
        // The cuts may have failed to show that the constraints leave no interior.
        let strict = self.plan.can_relax && self.leeway.is_empty();
        if strict && self.gap() > 1e6 * self.best.noise && self.refit_leeway(self.anchor().to_vec())
        {
            return;
        }
        let zero =
            self.best.first.abs().max(self.gap()) <= 1e4 * self.plan.epsilon * self.best.peak;
        let blurred = self.gap() <= 1e6 * self.certified_noise().max(self.best.noise);
        let span = self.best.reach.min(self.best.drop()).min(1e12);
        let vanished = self.gap().max(self.best.value.abs()) <= 1e-9 * span;
        let met = ((zero && blurred) || vanished) && self.plan.tolerance.is_none();
        if met {
            self.best.tolerance = 1.1 * self.gap();
        }
        self.finish_unless_blurred(if met {
            Status::Optimal
        } else {
            Status::PrecisionLimit
        });
    }

    /// Finishes, unless a fresh start would be more precise.
    pub(super) fn finish_unless_blurred(&mut self, status: Status) {
        let satisfied = status == Status::Optimal && self.plan.tolerance.is_some();
        if !satisfied && self.come_back() {
            return;
        }
        let loose = (1..4).contains(&self.history.refits)
            && self
                .fitting_leeway(self.anchor())
                .iter()
                .zip(&self.leeway)
                .any(|(fit, now)| *now > 30.0 * fit);
        if !(loose && self.refit_leeway(self.anchor().to_vec())) {
            self.finish(status);
        }
    }

    /// Along a flat direction a search can drift to where coordinates are large and few digits
    /// are left. If the cuts show as good a point much nearer zero, starts again from there.
    pub(super) fn come_back(&mut self) -> bool {
        let best = &self.best;
        let digits = || 1e-10 * best.value.abs().max(1e-2 * best.drop());
        let wanted = self.plan.tolerance.unwrap_or_else(digits);
        let noisy = !best.exists() || best.noise > 0.01 * wanted || !self.leeway.is_empty();
        let coarse = self.plan.tolerance.is_none() && best.tolerance > 1e-9 * best.value.abs();
        let published = self.plan.method == Method::Emshor && self.enclosed_bound.is_finite();
        if !(noisy || coarse)
            || published
            || self.history.returns >= 3
            || self.plan.goal == Goal::Balance
        {
            return false;
        }
        let level = best.value + best.tolerance.max(64.0 * best.noise);
        let Some(near) = self.nearest(level, vec![0.0; self.plan.start.len()]) else {
            return false;
        };
        let weights: Vec<f64> = self.units().iter().map(|unit| unit.recip()).collect();
        // Rounding follows the point's size; a tolerance for zero follows its journey too.
        let size = |point: &[f64]| match noisy {
            true => dot_magnitude(&weights, point),
            false => self.natural_scale(point),
        };
        let here = size(self.anchor());
        if size(&near) >= 0.03 * here {
            return false;
        }
        self.start_over(&near, 1e3 * self.plan.epsilon * here);
        self.history.returns += 1;
        true
    }

    /// Lets constraints hold to within a tolerance, which gives every feasible set an interior.
    /// If they already do, widens a leeway that has become too narrow for the point's size.
    pub(super) fn relax(&mut self) -> bool {
        if !self.leeway.is_empty() {
            let fitting = self.fitting_leeway(self.anchor());
            let narrow = fitting
                .iter()
                .zip(&self.leeway)
                .any(|(fit, now)| *fit > 100.0 * now);
            return narrow && self.refit_leeway(self.anchor().to_vec());
        }
        if !(self.plan.can_relax && self.lacks_interior()) {
            return false;
        }
        // Without an interior the search may have wandered; the cuts still say where the set is.
        let near = self.nearest(f64::INFINITY, self.plan.start.clone());
        self.refit_leeway(near.unwrap_or_else(|| self.anchor().to_vec()))
    }

    /// How far each coordinate of `point` may be off. One that is zero takes its scale from
    /// the others.
    fn fitting_leeway(&self, point: &[f64]) -> Vec<f64> {
        let scale = self.plan.scale();
        let natural = self.natural_scale(point);
        let natural = if natural > 1e-30 * scale {
            natural
        } else {
            scale
        };
        let fit = |(extent, unit): (f64, f64)| extent.max(0.01 * scale.min(natural * unit));
        let fits = self
            .extents_at(point)
            .into_iter()
            .zip(self.units())
            .map(fit);
        fits.map(|fit| self.plan.leeway_share() * fit).collect()
    }

    /// The leeway is fixed for a whole search. If it grew with the point, a flat direction would
    /// seem to fall.
    fn refit_leeway(&mut self, point: Vec<f64>) -> bool {
        let point = &point[..];
        if self.history.refits >= 6 {
            return false;
        }
        (self.leeway, self.seeking) = (self.fitting_leeway(point), false);
        let least = norm1(&self.leeway) / self.plan.leeway_share();
        let scale = Some(self.natural_scale(point)).filter(|&scale| scale > 1e-20 * least);
        // A bound for other constraints may lie above points that now count as feasible.
        self.start_over(point, scale.unwrap_or(least));
        self.history.refits += 1;
        true
    }

    /// Drops all that was learned, except the units and how often this has been done.
    fn start_over(&mut self, start: &[f64], scale: f64) {
        let (returns, refits) = (self.history.returns, self.history.refits);
        let shape = self.shape_of_units();
        self.bundle.clear();
        self.certificate = None;
        self.restart(start, scale, shape.as_ref());
        (self.history.returns, self.history.refits) = (returns, refits);
    }
}
