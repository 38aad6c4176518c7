//! The best point so far, and the default tolerance that follows from it.

use super::{Goal, Plan};
use crate::linalg::slices::{norm1, sum_pairs};
use crate::methods::cut::{Cut, Origin};
use crate::{Error, ErrorKind};

/// The first this many cuts are checked against the best one, and then one in this many.
const CHECK_EVERY: usize = 16;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Incumbent {
    /// The best feasible point. For a field, the latest one.
    pub point: Vec<f64>,
    /// Its value: +∞ before there is one, and always zero for a field.
    pub value: f64,
    pub noise: f64,
    /// The normal at the best point. For a field, the first normal; `latest` is the one at `point`.
    pub normal: Vec<f64>,
    latest: Vec<f64>,
    /// The gap that counts as closed.
    pub tolerance: f64,
    /// How much the objective would change if each coordinate moved by its own scale.
    pub reach: f64,
    /// The first value, and the largest in size.
    pub first: f64,
    pub peak: f64,
    offers: usize,
    /// Whether the best point is as far out as the arithmetic goes.
    pub beyond_horizon: bool,
    horizon: f64,
    /// The size of the largest best point whose value was below zero by far more than rounding.
    pub farthest_fall: f64,
}

impl Incumbent {
    pub fn new(plan: &Plan) -> Self {
        Self {
            point: plan.start.clone(),
            value: f64::INFINITY,
            noise: 0.0,
            normal: vec![0.0; plan.start.len()],
            latest: vec![0.0; plan.start.len()],
            tolerance: plan.tolerance.unwrap_or(0.0),
            reach: 0.0,
            first: f64::NAN,
            peak: 0.0,
            offers: 0,
            beyond_horizon: false,
            farthest_fall: 0.0,
            horizon: plan.horizon(),
        }
    }

    #[inline]
    pub fn exists(&self) -> bool {
        self.value < f64::INFINITY
    }

    pub fn forget(&mut self) {
        (self.value, self.beyond_horizon, self.farthest_fall) = (f64::INFINITY, false, 0.0);
    }

    /// How far the value has fallen since the first feasible point.
    pub fn drop(&self) -> f64 {
        (self.first - self.value).max(0.0)
    }

    /// The scale of each coordinate: its size, and how far it has come.
    pub fn extents<'a>(point: &'a [f64], plan: &'a Plan) -> impl Iterator<Item = f64> + 'a {
        point
            .iter()
            .zip(&plan.start)
            .map(|(x, start)| x.abs() + (x - start).abs())
    }

    /// Considers the objective's cut at a feasible point.
    #[inline]
    pub fn offer(
        &mut self,
        cut: &Cut<'_>,
        point: &[f64],
        plan: &Plan,
        probing: bool,
    ) -> Result<(), Error> {
        if plan.goal == Goal::Balance {
            if !(probing && self.exists()) {
                self.check_field(cut, point, plan)?;
                self.follow_field(cut, point, plan);
            }
            return Ok(());
        }
        self.offers += 1;
        // A wrong oracle shows most plainly on the first, long steps.
        if self.offers < CHECK_EVERY || self.offers.is_multiple_of(CHECK_EVERY) {
            self.peak = self.peak.max(cut.value.abs());
            self.check(cut, point, plan)?;
        }
        // Far along a flat direction rounding alone can lower the value; that is no progress.
        if cut.value + cut.noise < self.value + self.noise {
            self.adopt(cut, point, plan);
        } else if self.value == 0.0 && self.first == 0.0 && plan.tolerance.is_none() {
            // A start that is optimal at zero gives no scale but that of the first steps.
            let slope = cut.size.min(norm1(&self.normal));
            self.tolerance = self
                .tolerance
                .max(1e-24 * self.peak.min(slope * plan.scale().min(1.0)));
        }
        Ok(())
    }

    /// Brings the rest up to date after `point`, `normal` and `value` were set directly, and has
    /// the next cut checked against them.
    pub fn refresh(&mut self, plan: &Plan) {
        self.noise = Cut::new(
            Origin::Objective,
            self.value,
            &self.normal,
            &self.point,
            plan.epsilon,
        )
        .noise;
        self.offers = self.offers.next_multiple_of(CHECK_EVERY) + CHECK_EVERY - 1;
        self.measure(plan);
    }

    fn adopt(&mut self, cut: &Cut<'_>, point: &[f64], plan: &Plan) {
        self.point.copy_from_slice(point);
        self.normal.copy_from_slice(cut.normal);
        (self.value, self.noise) = (cut.value, cut.noise);
        if self.first.is_nan() {
            self.first = cut.value;
        }
        self.measure(plan);
    }

    /// Sets the reach and the default tolerance for the best point.
    fn measure(&mut self, plan: &Plan) {
        self.measure_reach(plan);
        if plan.tolerance.is_none() {
            let (size, drop) = (self.value.abs(), self.drop());
            let relative = (32.0 * plan.epsilon).max(1e-10) * size;
            let rounding = (16.0 * self.noise).min(plan.epsilon.sqrt() * size.max(drop));
            // No relative test can end at an optimum of zero. A value counts as zero once moving
            // the point by a trillionth of its journey would change it by as much.
            let zero = (32.0 * plan.epsilon).max(1e-12) * self.reach.min(drop);
            // After a very long journey that would be lax, and more digits are to be had.
            let zero = zero.min((32.0 * plan.epsilon).max(1e-9).max(1e3 * self.noise));
            self.tolerance = relative
                .max(rounding)
                .max(if size <= zero { zero } else { 0.0 });
        }
    }

    /// A field vanishes at an inner solution, so its scale comes also from the first cut.
    fn follow_field(&mut self, cut: &Cut<'_>, point: &[f64], plan: &Plan) {
        if self.first.is_nan() || !self.exists() {
            self.normal.copy_from_slice(cut.normal);
        }
        self.point.copy_from_slice(point);
        self.latest.copy_from_slice(cut.normal);
        (self.value, self.first, self.noise) = (0.0, 0.0, cut.noise);
        self.measure_reach(plan);
        if plan.tolerance.is_none() {
            let relative = (32.0 * plan.epsilon).max(1e-10) * cut.value.abs();
            let zero = (32.0 * plan.epsilon).max(1e-12) * self.reach;
            self.tolerance = relative.max(zero).max(16.0 * cut.noise);
        }
    }

    fn measure_reach(&mut self, plan: &Plan) {
        let extents = Self::extents(&self.point, plan);
        self.reach = extents
            .zip(&self.normal)
            .map(|(extent, g)| extent * g.abs())
            .sum();
        let size = norm1(&self.point);
        self.beyond_horizon = size >= self.horizon;
        let falling =
            self.value < -self.noise / plan.epsilon.sqrt().sqrt() || plan.goal == Goal::Balance;
        if falling {
            self.farthest_fall = self.farthest_fall.max(size);
        }
    }

    /// A monotone field never turns against a move.
    fn check_field(&self, cut: &Cut<'_>, point: &[f64], plan: &Plan) -> Result<(), Error> {
        let (mut change, mut size) = (0.0, 0.0);
        for (j, (new, old)) in point.iter().zip(&self.point).enumerate() {
            change += (cut.normal[j] - self.latest[j]) * (new - old);
            size += (cut.normal[j].abs() + self.latest[j].abs() + self.normal[j].abs())
                * (new - old).abs();
        }
        let margin =
            64.0 * plan.epsilon.sqrt() * size + 1e3 * (cut.noise + plan.epsilon * self.reach);
        if !self.exists() || change >= -margin {
            return Ok(());
        }
        let message = format!(
            "the operator is not monotone, or the function not convex-concave: between two \
             points (F(x) − F(y))ᵀ(x − y) is {change:e}, which must not be negative"
        );
        Err(Error::new(ErrorKind::NotConvex, message))
    }

    /// Each of two cuts must lie below the other's value, up to far more than rounding.
    fn check(&self, cut: &Cut<'_>, point: &[f64], plan: &Plan) -> Result<(), Error> {
        if !self.exists() {
            return Ok(());
        }
        let (mut forward, mut backward, mut size) = (0.0, 0.0, self.peak);
        for (j, (new, old)) in point.iter().zip(&self.point).enumerate() {
            let (out, back) = (self.normal[j] * (new - old), cut.normal[j] * (old - new));
            (forward, backward) = (forward + out, backward + back);
            size += out.abs() + back.abs();
        }
        let moved = sum_pairs(point, &self.point, |a, b| (a - b).abs()) > 0.0;
        // Where all values so far are tiny, terms of size one may be cancelling in the oracle.
        let margin =
            64.0 * plan.epsilon.sqrt() * size + 1e3 * (cut.noise + self.noise + plan.epsilon);
        let claims = [
            (self.value + forward, cut.value),
            (cut.value + backward, self.value),
        ];
        match claims
            .into_iter()
            .find(|(floor, value)| moved && floor - value > margin)
        {
            None => Ok(()),
            Some((floor, value)) => Err(Error::new(
                ErrorKind::NotConvex,
                format!(
                    "the objective's subgradients contradict its values: the subgradient at one \
                     point puts the value at another at {floor:e} or more, but it is {value:e}; \
                     the function is not convex or its subgradient is wrong \
                     (`check_subgradient` shows where)"
                ),
            )),
        }
    }
}
