//! The primal-dual interior-point method, from an infeasible start.

mod boundary;
mod cones;
mod dependent;
mod newton;
mod schur;

use self::newton::Newton;
use super::accuracy::{Accuracy, Residuals};
use super::certificate;
use super::dense::{self, Scalar, Wide};
use super::model::{Model, Point};
use super::solution::{ALMOST, Outcome};
use crate::progress::Watch;
use crate::{Status, Step};

/// An iterate is tested as a ray once its residual is this small beside its objective.
const RAY: f64 = 1e-8;
/// The most iterations in each precision.
const MOST_ITERATIONS: usize = 200;
/// The most multiplications in an iteration for which extended precision is tried.
const MOST_WIDE_WORK: f64 = 2e7;

/// Follows the central path in floats. If rounding ends that too soon and the problem is small,
/// follows it again in extended precision.
pub(super) fn solve(model: &Model, tolerance: f64, watch: &mut Watch<'_>) -> Outcome {
    let mut run = Run {
        model,
        tolerance,
        watch,
        constraints: (0..model.rows.len()).collect(),
        iterations: 0,
        best: None,
    };
    let mut outcome = run.follow(start(model));
    let stalled = matches!(
        outcome.status,
        Status::AlmostOptimal | Status::PrecisionLimit
    );
    if stalled && work(model) <= MOST_WIDE_WORK {
        run.best = Some((outcome.accuracy.worst(), outcome.point));
        outcome = run.follow(start(model).map(Wide::of));
    }
    outcome
}

/// Multiples of the identity that are large beside the data, as a solution is likely to be.
fn start(model: &Model) -> Point {
    let mut point = Point {
        x: vec![0.0; model.storage()],
        y: vec![0.0; model.rows.len()],
        z: vec![0.0; model.positions.len()],
    };
    for cone in &model.cones {
        let order = cone.order() as f64;
        let x = order.max(10.0);
        let z = model
            .norm(&model.cost, cone.slots.clone())
            .max(order.sqrt())
            .max(10.0);
        for (slot, (row, column)) in model.slots(cone) {
            if row == column {
                (point.x[cone.index(row, row)], point.z[slot]) = (x, z);
            }
        }
    }
    point
}

/// Roughly the number of multiplications in an iteration.
fn work(model: &Model) -> f64 {
    let m = model.rows.len() as f64;
    let entries = model.rows.iter().map(Vec::len).sum::<usize>() as f64;
    let dense = model.cones.iter().filter(|cone| !cone.diagonal);
    let cubes: f64 = dense.map(|cone| (cone.order() as f64).powi(3)).sum();
    m.powi(3) / 6.0 + 4.0 * m * entries + 10.0 * cubes
}

struct Run<'a, 'w> {
    model: &'a Model,
    tolerance: f64,
    watch: &'a mut Watch<'w>,
    /// The constraints that are not known to follow from the others.
    constraints: Vec<usize>,
    iterations: usize,
    /// The point with the least error, once that is small.
    best: Option<(f64, Point)>,
}

impl Run<'_, '_> {
    fn follow<T: Scalar>(&mut self, start: Point<T>) -> Outcome {
        let model = self.model;
        let Some(mut newton) = Newton::new(model, start.clone(), &self.constraints) else {
            return self.fall_short(Status::PrecisionLimit, start.map(T::rounded));
        };
        drop(start);
        let mut progress = Progress::default();
        let mut status = Status::PrecisionLimit;
        for count in 0..MOST_ITERATIONS {
            let residuals = Residuals::<T>::of(model, &newton.point);
            let accuracy = Accuracy::new(model, &residuals, 0.0, 0.0);
            if let Some(outcome) = self.verdict(&newton.point, &residuals, &accuracy) {
                return outcome;
            }
            let (value, bound) = accuracy.value_and_bound(model, self.tolerance);
            if let Some(limit) = self.watch.check(&Step::new(self.iterations, value, bound)) {
                status = limit;
                break;
            }
            if progress.has_stalled(&accuracy, &residuals) || !newton.linearize() {
                break;
            }
            let suspects = newton.schur.suspects();
            if self.iterations == 0 && count == 0 && !suspects.is_empty() {
                let point = newton.point;
                drop(newton.schur);
                self.iterations = 1;
                return match dependent::independent(model, &suspects, self.tolerance) {
                    Ok(constraints) => {
                        self.constraints = constraints;
                        self.follow(point)
                    }
                    Err((status, ray)) => Outcome::new(model, status, ray, 1),
                };
            }
            let allowed = 0.01 * accuracy.worst().min(1.0).max(self.tolerance)
                / (1.0 + dense::norm(&newton.point.y) / (1.0 + accuracy.primal_objective.abs()));
            let Some(_) = newton.advance(&residuals, allowed) else {
                break;
            };
            self.iterations += 1;
        }
        let last = newton.point.map(T::rounded);
        drop(newton);
        self.fall_short(status, last)
    }

    /// Ends the run if `point` is optimal or proves infeasibility, and keeps it if it is the
    /// best so far.
    fn verdict<T: Scalar>(
        &mut self,
        point: &Point<T>,
        residuals: &Residuals<T>,
        accuracy: &Accuracy,
    ) -> Option<Outcome> {
        let model = self.model;
        let least = self.best.as_ref().map_or(ALMOST, |best| best.0.min(ALMOST));
        let mut error = accuracy.worst();
        if error <= self.tolerance || error < least {
            let mut rounded = point.map(T::rounded);
            if error <= self.tolerance || T::EPSILON < f64::EPSILON {
                let outcome = Outcome::new(model, Status::Optimal, rounded, self.iterations);
                error = outcome.accuracy.worst();
                if error <= self.tolerance {
                    return Some(outcome);
                }
                rounded = outcome.point;
            }
            if error < least {
                self.best = Some((error, rounded));
            }
            return None;
        }

        let distance = |data: &[f64], residual: &[T]| {
            let squares = data
                .iter()
                .zip(residual)
                .map(|(d, r)| (d - r.rounded()).powi(2));
            squares.sum::<f64>().sqrt()
        };
        let mut proof = None;
        if distance(&model.cost, &residuals.dual) < RAY * residuals.dual_objective {
            proof = certificate::primal_infeasible(model, &point.map(T::rounded).y);
        }
        if distance(&model.rhs, &residuals.primal) < RAY * -residuals.primal_objective {
            proof = proof.or_else(|| certificate::dual_infeasible(model, &point.map(T::rounded).x));
        }
        proof.map(|(status, ray)| Outcome::new(model, status, ray, self.iterations))
    }

    fn fall_short(&mut self, status: Status, last: Point) -> Outcome {
        let point = self.best.take().map_or(last, |best| best.1);
        Outcome::new(self.model, status, point, self.iterations)
    }
}

/// Notices when a run has stopped getting nearer to a solution or to a ray.
#[derive(Debug, Default)]
struct Progress {
    records: Option<[f64; 4]>,
    idle: usize,
}

impl Progress {
    fn has_stalled<T: Scalar>(&mut self, accuracy: &Accuracy, residuals: &Residuals<T>) -> bool {
        let far = accuracy.worst() > ALMOST;
        let only_far = |value: f64| if far { value } else { f64::INFINITY };
        let measures = [
            accuracy.worst(),
            only_far(accuracy.primal_infeasibility() + accuracy.dual_infeasibility() + 1e-10),
            only_far(residuals.complementarity + 1e-10),
            only_far(
                1.0 / (1.0 + (residuals.dual_objective - residuals.primal_objective).max(0.0)),
            ),
        ];
        self.idle += 1;
        for (record, measure) in self
            .records
            .get_or_insert(measures)
            .iter_mut()
            .zip(measures)
        {
            if measure < 0.8 * *record {
                (*record, self.idle) = (measure, 0);
            }
        }
        self.idle > 8 || !(residuals.complementarity + accuracy.worst() < 1e100)
    }
}
