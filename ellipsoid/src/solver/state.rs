//! The solver's state, and what can be read from it.

use super::allowance::{Allowance, ROUNDINGS};
use super::bundle::Bundle;
use super::cut::Cut;
use super::incumbent::Incumbent;
use super::inquiry::{Inquiry, Task};
use super::plan::Plan;
use super::prover::Prover;
use super::region::SearchRegion;
use super::search::{AnySearch, Descent, Localization};
use super::variant::Method;
use crate::linalg::Matrix;
use crate::linalg::slices::sum_pairs;
use crate::verify::{Rung, Verifier};
use crate::{Ellipsoid, Status};

/// A search is near the optimum when its spread is this share of the value, or the second share of
/// the fall so far.
const NEAR: (f64, f64) = (0.1, 1e-3);
/// The first region's size, in first steps of the r-algorithm and in guesses at a radius.
const DESCENT_REGION: f64 = 16.0;
pub(super) const GUESSED_REGION: f64 = 10.0;
/// Units are evened out if they differ by this factor, and at most by the second.
const UNEVEN: f64 = 100.0;
const MOST_UNEVEN: f64 = 1e30;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solver {
    pub(super) plan: Plan,
    pub(super) search: AnySearch,
    pub(super) region: SearchRegion,
    pub(super) best: Incumbent,
    pub(super) bundle: Bundle,
    /// Made when it is first needed.
    pub(super) prover: Option<Box<Prover>>,
    /// While there is one, it picks the points in place of the search.
    pub(super) inquiry: Option<Inquiry>,
    pub(super) verifier: Verifier,
    /// The best that was proved before everything was last forgotten.
    pub(super) earlier: Option<Box<Verifier>>,
    pub(super) history: History,
    pub(super) allowance: Option<Allowance>,
    pub(super) iterations: usize,
    /// Whether constraints may be missing, so that the best point need not satisfy them all.
    pub(super) partial: bool,
}

/// What has been tried so far.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct History {
    pub growths: u32,
    pub restarts: usize,
    pub returns: usize,
    pub refits: usize,
    /// The best value and the gap when the search last began anew.
    pub marks: Option<(f64, f64)>,
    /// Whether the ellipsoid method is only standing in until a feasible point is found.
    pub seeking: bool,
    /// Where the last attempt at a proof left room for a better point.
    pub hole: Vec<f64>,
    /// Best points since the region first grew, each far beyond the last.
    pub path: Vec<Rung>,
    /// The best value when it first grew.
    pub nearby: f64,
    pub ray_end: Option<Vec<f64>>,
    pub flat_direction: Option<Vec<f64>>,
}

/// The search that `plan` begins with, and its region.
pub fn first_search(
    plan: &Plan,
    start: &[f64],
    scale: f64,
    shape: Option<&Matrix>,
) -> (AnySearch, SearchRegion) {
    let (search, radius): (AnySearch, f64) = match plan.variant() {
        Some(variant) => {
            let guessed: bool = plan.radius.is_none() && shape.is_none();
            let radius: f64 = if guessed {
                GUESSED_REGION * scale
            } else {
                scale
            };
            (
                AnySearch::Localization(Localization::new(start, radius, shape, variant, plan)),
                radius,
            )
        }
        None => (
            AnySearch::Descent(Descent::new(start, scale, shape)),
            DESCENT_REGION * scale,
        ),
    };
    (search, SearchRegion::new(start, radius, shape))
}

impl Solver {
    pub fn new(plan: Plan) -> Self {
        let (search, region) = first_search(&plan, &plan.start, plan.scale(), plan.shape.as_ref());
        Self {
            search,
            region,
            best: Incumbent::new(&plan),
            bundle: Bundle::new(plan.start.len()),
            prover: None,
            inquiry: None,
            verifier: Verifier::new(plan.question()),
            earlier: None,
            history: History::default(),
            allowance: None,
            iterations: 0,
            partial: false,
            plan,
        }
    }

    /// Says that an earlier run has made this many cuts.
    #[cfg(feature = "serde")]
    pub fn count_from(&mut self, iterations: usize) {
        self.iterations = iterations;
    }

    /// The point at which a cut is wanted next.
    #[inline]
    pub fn point(&self) -> &[f64] {
        self.inquiry
            .as_ref()
            .map_or_else(|| self.search.point(), |inquiry| &inquiry.probe)
    }

    fn is_on_a_ray(&self) -> bool {
        matches!(
            self.inquiry,
            Some(Inquiry {
                task: Task::Ray(_),
                ..
            })
        )
    }

    /// Whether a constraint that has a slope may be violated at [`Solver::point`].
    #[inline]
    pub fn grants_allowances(&self) -> bool {
        self.allowance.is_some() || self.is_on_a_ray()
    }

    /// The violation that the constraint with this cut may have there.
    pub fn allowance_for(&self, cut: &Cut<'_>) -> f64 {
        let granted: f64 = self
            .allowance
            .as_ref()
            .map_or(0.0, |own| own.of(cut, self.point()));
        // The equalities can fix a constraint's value, and a ray can run along its edge.
        if cut.is_flat() || self.is_on_a_ray() {
            granted.max(ROUNDINGS * cut.noise)
        } else {
            granted
        }
    }

    /// Makes the objective's `cut` at `point` the best, whatever was before.
    pub fn set_best(&mut self, cut: &Cut<'_>, point: &[f64]) {
        self.bundle.push(cut, cut.value, point);
        self.best.adopt(cut, point, &self.plan);
    }

    /// Says that the problem will gain pieces or constraints as the run goes.
    pub fn expect_additions(&mut self) {
        self.partial = true;
    }

    /// Says that the objective at the best point is `value`, with pieces that the run has not seen.
    pub fn raise_value(&mut self, value: f64) {
        self.verifier.raise(value);
    }

    #[inline]
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    #[inline]
    pub fn verifier(&self) -> &Verifier {
        &self.verifier
    }

    #[inline]
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    #[inline]
    pub fn status(&self) -> Option<Status> {
        self.verifier.status()
    }

    /// The search's best point.
    #[inline]
    pub fn best_point(&self) -> Option<&[f64]> {
        self.best.exists().then_some(&self.best.point)
    }

    #[cfg(feature = "serde")]
    pub fn best_cut(&self) -> Option<(&[f64], Cut<'_>)> {
        self.best_point().map(|point| (point, self.best.cut()))
    }

    #[inline]
    pub fn best_value(&self) -> f64 {
        self.best.value
    }

    /// The verifier's answer, or the far end of a ray, or else where the search stands.
    pub fn answer(&self) -> Vec<f64> {
        let unbounded: bool = self.status() == Some(Status::Unbounded);
        let far: Option<Vec<f64>> = unbounded.then(|| {
            self.history
                .ray_end
                .as_deref()
                .unwrap_or(self.anchor())
                .to_vec()
        });
        far.or_else(|| self.verifier.answer())
            .unwrap_or_else(|| self.anchor().to_vec())
    }

    /// The point to search around next.
    pub(super) fn anchor(&self) -> &[f64] {
        match self.search.point() {
            _ if self.best.exists() => &self.best.point,
            point if point.iter().all(|x| x.is_finite()) => point,
            _ => &self.plan.start,
        }
    }

    /// A direction from the answer along which nothing changes, if one was found.
    pub fn flat_direction(&self) -> Option<&[f64]> {
        self.history.flat_direction.as_deref()
    }

    /// The method that is running, or that finished.
    pub fn method(&self) -> Method {
        match self.search.variant() {
            None => Method::RAlgorithm,
            Some(_) if self.plan.method == Method::Emshor => Method::Emshor,
            Some(variant) => Method::Ellipsoid(variant),
        }
    }

    pub fn ellipsoid(&self) -> Option<Ellipsoid> {
        self.search.ellipsoid()
    }

    /// How much the objective still varies from step to step.
    #[inline]
    pub fn spread(&self) -> f64 {
        self.search.spread()
    }

    /// The search's shape of space, if it has come within a few percent of the optimum.
    #[inline]
    pub fn metric_if_near(&self) -> Option<Matrix> {
        let (size, fall): (f64, f64) = (self.best.value.abs(), self.best.fall());
        let near: bool = self.spread() < (NEAR.0 * size.min(fall)).max(NEAR.1 * fall);
        near.then(|| self.search.metric()).flatten()
    }

    /// The relative unit of each coordinate, as the latest cuts show it. The least is one.
    pub fn units(&self) -> Vec<f64> {
        let mut units: Vec<f64> = vec![1.0; self.plan.start.len()];
        self.bundle.measure_units(&mut units);
        let least: f64 = units.iter().copied().fold(f64::INFINITY, f64::min);
        units
            .iter()
            .map(|unit| (unit / least).min(MOST_UNEVEN))
            .collect()
    }

    pub(super) fn shape_of_units(&self) -> Option<Matrix> {
        let units: Vec<f64> = self.units();
        units
            .iter()
            .any(|&unit| unit > UNEVEN)
            .then(|| Matrix::diagonal(units.into_iter()))
    }

    pub(super) fn size_in_units(&self, point: &[f64]) -> f64 {
        sum_pairs(point, &self.units(), |x, unit| x.abs() / unit)
    }
}
