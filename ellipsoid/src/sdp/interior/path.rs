//! The loop of iterations, and what ends it.

use super::newton::Newton;
use super::stall::Stall;
use crate::linalg::dense::{self, Scalar};
use crate::progress::Watch;
use crate::sdp::accuracy::{Accuracy, Residuals};
use crate::sdp::certificate;
use crate::sdp::dependent;
use crate::sdp::model::{Model, Point};
use crate::sdp::outcome::{Best, Outcome};
use crate::{Status, Step};

/// The most iterations from one start.
const MOST_ITERATIONS: usize = 200;
/// An iterate is tried as a ray once its residual as a ray is this small beside its objective.
const RAY_RESIDUAL: f64 = 1e-3;

/// What lasts from one start to the next.
pub(super) struct Path<'a, 'w> {
    model: &'a Model,
    tolerance: f64,
    watch: &'a mut Watch<'w>,
    /// The constraints that do not follow from the others, once they have been looked for.
    independent: Option<Vec<usize>>,
    iterations: usize,
    best: Best,
}

impl<'a, 'w> Path<'a, 'w> {
    pub fn new(model: &'a Model, tolerance: f64, watch: &'a mut Watch<'w>) -> Self {
        Self {
            model,
            tolerance,
            watch,
            independent: None,
            iterations: 0,
            best: Best::default(),
        }
    }

    /// Falls back on this outcome's point if the next start does no better.
    pub fn keep(&mut self, outcome: Outcome) {
        self.best = Best::of(outcome);
    }

    /// Iterates from a multiple of the identity.
    pub fn follow<T: Scalar>(&mut self, start: Point<T>) -> Outcome {
        let model = self.model;
        let all = || (0..model.rows.len()).collect();
        let mut newton = Newton::new(model, start, &self.independent.clone().unwrap_or_else(all));
        let mut stall = Stall::new();
        let mut status = Status::PrecisionLimit;
        for _ in 0..MOST_ITERATIONS {
            let residuals = Residuals::<T>::of(model, &newton.point);
            let accuracy = Accuracy::new(model, &residuals, 0.0, 0.0);
            if let Some(optimal) = self.check_optimal(&newton.point, accuracy.worst()) {
                return optimal;
            }
            let (value, bound) = accuracy.value_and_bound(model, self.tolerance);
            if let Some(limit) = self.watch.check(&Step::new(self.iterations, value, bound)) {
                status = limit;
                break;
            }
            let factored = newton.linearize();
            let proof = (self.drop_dependent(&mut newton).err())
                .or_else(|| self.ray(&mut newton, &residuals, &accuracy));
            if let Some((status, ray)) = proof {
                return Outcome::new(model, status, ray, self.iterations);
            }
            if !factored
                || stall.should_stop(&accuracy, residuals.complementarity)
                || !newton.advance(&residuals, &accuracy, self.tolerance)
            {
                break;
            }
            self.iterations += 1;
        }
        let last = newton.into_point();
        let point = self.best.take().unwrap_or_else(|| rounded(model, &last));
        Outcome::new(model, status, point, self.iterations)
    }

    /// Returns `point` if it is optimal, and keeps it if it is the best so far.
    fn check_optimal<T: Scalar>(&mut self, point: &Point<T>, mut error: f64) -> Option<Outcome> {
        if error > self.tolerance && !self.best.is_beaten_by(error) {
            return None;
        }
        let mut point = rounded(self.model, point);
        if error <= self.tolerance || T::EXTENDED {
            let outcome = Outcome::new(self.model, Status::Optimal, point, self.iterations);
            error = outcome.accuracy.worst();
            if error <= self.tolerance {
                return Some(outcome);
            }
            point = outcome.point;
        }
        self.best.offer(error, point);
        None
    }

    /// Looks for dependent constraints in the first factorization, where they show most clearly.
    /// Fails with a proof if they contradict each other.
    fn drop_dependent<T: Scalar>(
        &mut self,
        newton: &mut Newton<'_, T>,
    ) -> Result<(), (Status, Point)> {
        if self.independent.is_none() {
            let small_pivots = newton.small_pivots();
            let mut kept = (0..self.model.rows.len()).collect();
            if !small_pivots.is_empty() {
                newton.restrict_to(&[]);
                kept = dependent::independent(self.model, &small_pivots, self.tolerance)?;
                newton.restrict_to(&kept);
            }
            self.independent = Some(kept);
        }
        Ok(())
    }

    /// A proof of infeasibility, if the iterate has run far enough along one.
    fn ray<T: Scalar>(
        &self,
        newton: &mut Newton<'_, T>,
        residuals: &Residuals<T>,
        accuracy: &Accuracy,
    ) -> Option<(Status, Point)> {
        let model = self.model;
        let round = |values: &[T]| -> Vec<f64> { values.iter().map(|v| v.to_f64()).collect() };
        let is_near_ray = |data: &[f64], residual: &[T], gain: f64| {
            let squares = data
                .iter()
                .zip(residual)
                .map(|(d, r)| (d - r.to_f64()).powi(2));
            squares.sum::<f64>().sqrt() < RAY_RESIDUAL * gain
        };
        let mut proof = None;
        if accuracy.primal_infeasibility() > self.tolerance
            && is_near_ray(&model.cost, &residuals.dual, residuals.dual_objective)
        {
            proof = certificate::primal_infeasible(model, &round(&newton.point.y));
        }
        if proof.is_none()
            && accuracy.dual_infeasibility() > self.tolerance
            && is_near_ray(&model.rhs, &residuals.primal, -residuals.primal_objective)
        {
            proof = certificate::dual_infeasible(model, &round(&newton.point.x))
                .or_else(|| certificate::dual_infeasible(model, &round(newton.projection())));
        }
        proof
    }
}

/// The nearest floats, with Z taking up what the rounding of y would add to the dual residual.
fn rounded<T: Scalar>(model: &Model, point: &Point<T>) -> Point {
    let mut rounded = point.map(T::to_f64);
    if T::EXTENDED {
        let lost: Vec<T> = point.y.iter().map(|&y| y - T::of(y.to_f64())).collect();
        let mut z = model.combine(&lost);
        dense::add_scaled(&mut z, T::of(1.0), &point.z);
        rounded.z = z.into_iter().map(T::to_f64).collect();
    }
    rounded
}
