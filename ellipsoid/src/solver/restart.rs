//! Sizes up a failure for [`decide`], and carries out its choice.

use super::allowance::Allowance;
use super::incumbent::Incumbent;
use super::plan::LEAST_LENGTH;
use super::prover::Finding;
use super::recovery::{Action, Need, Situation, decide};
use super::region::SearchRegion;
use super::relax::MAX_RETURNS;
use super::search::{AnySearch, Descent, Localization, Signal};
use super::state::{GUESSED_REGION, History, Solver, first_search};
use super::variant::{Method, Variant};
use crate::Status;
use crate::linalg::Matrix;
use crate::linalg::slices::length;
use crate::verify::{Goal, Terms, Verifier};

/// A later region is this many times the size of its center, and the r-algorithm's first step in it
/// is this share of it.
const LATER_REGION: f64 = 2.0;
const LATER_STEP: f64 = 5e-3;
/// A journey of more than this many times the point's size need not be made again.
const LONG_JOURNEY: f64 = 1e3;
/// A region whose numbers overflow shrinks by this factor, while it is this share of its center.
const SHRINKAGE: f64 = 8.0;
const LEAST_REGION: f64 = 1e-13;
/// A gap within this many times the noise, or the aim, is not worth a restart.
const AT_NOISE: f64 = 64.0;
const NEAR_AIM: f64 = 10.0;
/// A region of this many horizons holds points well beyond the horizon.
const WIDEST: f64 = 1e3;
/// With more variables the ellipsoid method takes too long to be worth the digits beyond the floor.
const FEW_VARIABLES: usize = 30;
/// A point has drifted if one this share of its size is as good.
const DRIFT: f64 = 0.2;

impl Solver {
    /// `refuted` says that a probe found a clearly better point, and `open` that the cuts leave
    /// room for one at the history's hole.
    pub(super) fn recover(
        &mut self,
        cause: Signal,
        refuted: bool,
        open: bool,
        terms: &mut dyn Terms,
    ) {
        let stuck: bool = !cause.can_continue();
        if stuck {
            self.witness(terms);
        }
        let lead: Vec<f64> = if open {
            &self.history.hole
        } else {
            self.anchor()
        }
        .to_vec();
        let field: bool = self.plan.goal == Goal::Equilibrium && self.best.exists();
        let lead: Vec<f64> = if field && cause != Signal::Checkpoint {
            self.field_lead()
        } else {
            lead
        };
        let smaller: Option<Vec<f64>> = (stuck && !refuted).then(|| self.smaller_point()).flatten();
        let relaxing: bool =
            !refuted && (stuck || (cause == Signal::Excluded && self.allowance.is_none()));
        let relaxed: Option<(Vec<f64>, Allowance, Need)> =
            relaxing.then(|| self.new_allowance()).flatten();
        let (best, side): (&Incumbent, f64) = (&self.best, self.region.longest_side());
        let (gap, aim, floor) = (
            self.verifier.gap(),
            self.verifier.aim(),
            self.verifier.floor(),
        );
        let gained = |(value, old_gap): (f64, f64)| {
            best.value < value - best.aim.min(0.5 * value.abs()).max(best.noise)
                || gap < 0.5 * old_gap
        };
        let action: Action = decide(&Situation {
            cause,
            variant: self.search.variant(),
            automatic: self.plan.method == Method::Auto
                && (gap > floor || self.plan.start.len() <= FEW_VARIABLES),
            feasible: best.exists(),
            refuted,
            gained: Some(self.history.marks.is_none_or(gained))
                .filter(|&gained| gained || self.plan.goal == Goal::Minimize),
            restarts: self.history.restarts,
            growths: self.history.growths,
            hemmed_in: side < self.widest_side()
                && (self.search.is_at_edge(&self.region, &lead)
                    || (cause == Signal::Emptied && !best.exists())),
            can_shrink: side > LEAST_REGION * length(self.anchor()).max(LEAST_LENGTH),
            at_noise: gap <= (AT_NOISE * best.noise).max(NEAR_AIM * aim)
                && (gap <= floor || floor < best.noise),
            drifted: smaller.is_some(),
            allowance: relaxed.as_ref().map(|(.., need)| *need),
        });
        let center: Vec<f64> = if self.best.exists() && self.plan.goal == Goal::Minimize {
            self.best.point.clone()
        } else {
            lead.clone()
        };
        match (action, smaller, relaxed) {
            (Action::Continue, ..) => {}
            (Action::Grow, ..) => {
                self.region.grow(&lead, self.widest_side());
                self.region.center = center;
                self.search_region(self.search.variant());
                self.after_growth(terms);
            }
            (Action::Shrink, ..) => {
                self.region.center = if self.best.exists() {
                    center
                } else {
                    self.region.center.clone()
                };
                self.region
                    .sides
                    .iter_mut()
                    .for_each(|side| *side /= SHRINKAGE);
                self.search_region(self.search.variant());
            }
            (Action::Restart(variant), ..) => {
                let same: bool = variant == self.search.variant();
                self.history.restarts = if same { self.history.restarts + 1 } else { 0 };
                self.search_around(&center, variant);
            }
            (Action::StartAgain(variant), ..) => {
                self.history.seeking = self.search.variant().is_none();
                self.bundle.clear();
                self.region =
                    SearchRegion::new(&self.plan.start, GUESSED_REGION * self.plan.scale(), None);
                self.search_region(Some(variant));
            }
            (Action::Recenter, Some(point), _) => self.recenter(&point),
            (Action::Relax, _, Some((point, allowance, _))) => self.relax(&point, allowance),
            _ => self.give_up(terms),
        }
    }

    fn widest_side(&self) -> f64 {
        WIDEST * self.plan.horizon()
    }

    /// Moves the sides of the region that a running search has come up against.
    pub(super) fn grow_in_place(&mut self, terms: &mut dyn Terms) {
        if self.region.sides[self.region.farthest(self.search.point()).0] >= self.widest_side() {
            return self.respond(Signal::Stalled, terms);
        }
        self.region.grow(self.search.point(), self.widest_side());
        self.after_growth(terms);
    }

    /// One growth is usual. After more, the problem may have no optimum.
    fn after_growth(&mut self, terms: &mut dyn Terms) {
        self.history.growths += 1;
        if self.history.growths == 1 && self.best.exists() {
            self.history.nearby = self.best.value;
        }
        if self.history.growths > 1 && length(self.anchor()) > self.plan.scale() {
            self.seek_ray(Some(Signal::Checkpoint), self.ray_budget(), terms);
        }
    }

    /// Begins a search of the region as it stands.
    fn search_region(&mut self, variant: Option<Variant>) {
        let (center, radius): (&[f64], f64) = (&self.region.center, self.region.longest_side());
        let shape: Option<Matrix> = self.region.proportions();
        self.search = match variant {
            Some(variant) => AnySearch::Localization(Localization::new(
                center,
                radius,
                shape.as_ref(),
                variant,
                &self.plan,
            )),
            None => AnySearch::Descent(Descent::new(center, LATER_STEP * radius, shape.as_ref())),
        };
        self.history.marks = Some((self.best.value, self.verifier.gap()));
    }

    /// Begins a search of a region that fits the size and the units of `center`.
    fn search_around(&mut self, center: &[f64], variant: Option<Variant>) {
        let size: f64 = self.size_in_units(center);
        let journey: Vec<f64> = center
            .iter()
            .zip(&self.plan.start)
            .map(|(x, start)| x - start)
            .collect();
        let scale: f64 = (size + self.size_in_units(&journey)).min(LONG_JOURNEY * size.max(1.0));
        let scale: f64 = if scale > LEAST_LENGTH {
            scale
        } else {
            self.plan.scale().min(1.0)
        };
        self.region =
            SearchRegion::new(center, LATER_REGION * scale, self.shape_of_units().as_ref());
        self.search_region(variant);
    }

    /// Hands a first feasible point back to the r-algorithm.
    pub(super) fn resume_descent(&mut self) {
        self.history.seeking = false;
        self.search_around(&self.best.point.clone(), None);
    }

    /// For a field, the point nearest the region's center that its cuts allow to be a solution,
    /// since the search may be anywhere among the solutions. Its few last cuts may not show that the
    /// region holds none, so while little is proved the search's own point leads too.
    fn field_lead(&mut self) -> Vec<f64> {
        let center: Vec<f64> = self.region.center.clone();
        self.claim(
            self.plan.epsilon.sqrt() * self.best.ordinary,
            center.clone(),
            (0.0, 0.0),
        );
        let longest: f64 = self.region.longest_side();
        let units: Vec<f64> = self
            .region
            .sides
            .iter()
            .map(|side| side / longest)
            .collect();
        let (prover, bundle) = self.prover();
        prover.measure_in(&units, bundle);
        let open: bool = matches!(self.search_weights(), Finding::Open);
        let nearest: Vec<f64> = if open {
            self.prover().0.hole().to_vec()
        } else {
            center
        };
        let excluded: bool = self.search.is_at_edge(&self.region, &nearest);
        let unproved: bool = self.verifier.gap() > self.best.ordinary * self.plan.epsilon.cbrt();
        if excluded || !unproved {
            nearest
        } else {
            self.best.point.clone()
        }
    }

    /// The values that are as good as the best one are below this.
    pub(super) fn level_of_best(&self) -> f64 {
        self.best.value + self.best.aim.max(AT_NOISE * self.best.noise)
    }

    /// A point far smaller than the best one that the cuts allow to be as good.
    fn smaller_point(&mut self) -> Option<Vec<f64>> {
        let possible: bool = self.history.returns < MAX_RETURNS
            && self.plan.goal == Goal::Minimize
            && !(self.plan.method == Method::Emshor && self.verifier.global_bound().is_finite());
        possible.then_some(())?;
        let level: f64 = self.level_of_best();
        let most: f64 = DRIFT * self.size_in_units(self.anchor());
        let point: Option<Vec<f64>> = self
            .nearest_zero(level)
            .filter(|point| self.size_in_units(point) < most);
        // Far out the cuts may be too coarse to show the way back. They do show the units, in which
        // a search from the start need not grow its region along a flat direction.
        let lost: bool = self.history.returns == 0
            && self.verifier.gap().is_finite()
            && self.history.growths > 0
            && self.verifier.aim() < self.verifier.gap().max(AT_NOISE * self.best.noise)
            && self.size_in_units(&self.plan.start) < most;
        point.or_else(|| lost.then(|| self.plan.start.clone()))
    }

    /// Along a flat direction an answer can be as large as the region has grown. Searches again
    /// from a modest point if so, and returns whether it does.
    pub(super) fn recenter_if_large(&mut self) -> bool {
        let large: bool = length(&self.best.point) > LONG_JOURNEY * self.plan.scale().min(1.0)
            || (self.plan.tolerance.is_none() && self.verifier.magnitudes().is_zero_by_rounding());
        let point: Option<Vec<f64>> = large.then(|| self.smaller_point()).flatten();
        point.inspect(|point| self.recenter(point)).is_some()
    }

    fn recenter(&mut self, point: &[f64]) {
        let blur: f64 = LONG_JOURNEY * self.plan.epsilon * self.size_in_units(self.anchor());
        let step: f64 = if point == self.plan.start {
            self.plan.scale()
        } else {
            LATER_STEP * self.size_in_units(point)
        };
        self.verifier.distrust_rounding();
        self.start_over(point, blur.max(step));
        self.history.returns += 1;
    }

    /// Drops all that was learned but the units. What was proved is kept aside, in case the new
    /// search does worse.
    pub(super) fn start_over(&mut self, start: &[f64], scale: f64) {
        let mut proved: Verifier =
            std::mem::replace(&mut self.verifier, Verifier::new(self.plan.question()));
        proved.end(Status::PrecisionLimit);
        if let Some(earlier) = self.earlier.take() {
            proved.fall_back_on(*earlier);
        }
        self.earlier = Some(Box::new(proved));
        let shape: Option<Matrix> = self.shape_of_units();
        self.bundle.clear();
        self.begin_at(start, scale.max(LEAST_LENGTH), shape.as_ref());
    }

    /// Forgets the best point and searches anew, because the problem has gained pieces or
    /// constraints. Its cuts and bounds still hold.
    pub fn restart(&mut self, start: &[f64], scale: f64) {
        self.verifier.reopen();
        self.earlier = None;
        self.begin_at(start, scale, None);
    }

    fn begin_at(&mut self, start: &[f64], scale: f64, shape: Option<&Matrix>) {
        (self.search, self.region) = first_search(&self.plan, start, scale, shape);
        self.best.forget();
        self.inquiry = None;
        self.history = History {
            returns: self.history.returns,
            refits: self.history.refits,
            ..History::default()
        };
    }
}
