//! The semidefinite simplex method.
//!
//! With X = Σ αⱼvⱼvⱼᵀ and α ≥ 0, the problem is a linear program in α. Its multipliers y give
//! Z = C − Σ yᵢAᵢ. If Z has no negative eigenvalue, X is optimal; otherwise the eigenvector of
//! the least one is the next column.

mod pricing;
mod program;

use self::pricing::{Generator, compose, price};
use self::program::{Program, Progress};
use super::accuracy::{Accuracy, Residuals};
use super::certificate;
use super::dependent;
use super::model::{Cone, Model, Point};
use super::outcome::{Best, Outcome};
use crate::linalg::DoubleDouble;
use crate::linalg::dense;
use crate::progress::Watch;
use crate::{Status, Step};

/// The limit on rounds when the caller sets none.
const MOST_ROUNDS: usize = 10_000;
/// The multiplications in a round, which is kept short so that limits are checked often.
const MOST_WORK: usize = 20_000_000;
/// The price of missing a constraint starts low, which keeps y near and the columns useful.
const FIRST_PENALTY: f64 = 10.0;
const PENALTY_GROWTH: f64 = 10.0;
/// The price rises once new columns could gain only this share of what is paid.
const PENALTY_DOMINATES: f64 = 0.1;
/// At this price the objective is lost in the rounding of Z.
const LAST_PENALTY: f64 = 1e16;
/// The weight of the latest Z in a running average. The multipliers jump from vertex to vertex
/// around the solution, and the eigenvectors of their average cut closer to it.
const SMOOTHING: f64 = 0.2;

pub(super) fn solve(model: &Model, tolerance: f64, watch: &mut Watch<'_>) -> Outcome {
    watch.iteration_limit.get_or_insert(MOST_ROUNDS);
    // Redundant equations do no harm here. Contradictory ones show in the multipliers too, but
    // not exactly enough for a proof.
    if let Some((status, ray)) = dependent::contradiction(model, tolerance) {
        return Outcome::new(model, status, ray, 0);
    }
    let m = model.rows.len();
    let pivot_limit = (10 * m + 10).min(2 + MOST_WORK / (1 + m * m));
    let mut program = Program::new(&model.rhs, FIRST_PENALTY);
    let (mut average, mut best) = (model.cost.clone(), Best::default());
    let (mut round, mut stuck) = (0, false);
    let (status, last) = loop {
        let point = current_point(model, &program);
        let (mut generators, deficit) = price(model, &point.z, tolerance, 1 + m / 2);
        let residuals = Residuals::<f64>::of(model, &point);
        let accuracy = Accuracy::new(model, &residuals, 0.0, deficit);
        // By how much the columns not yet found may still lower the objective.
        let possible_gain = deficit * trace(model, &point.x).max(1.0);
        let settled =
            stuck || possible_gain <= tolerance * (1.0 + residuals.primal_objective.abs());
        if settled && accuracy.worst() <= tolerance {
            let outcome = Outcome::new(model, Status::Optimal, point.clone(), round);
            if outcome.accuracy.worst() <= tolerance {
                return outcome;
            }
        }
        let (value, bound) = accuracy.value_and_bound(model, tolerance);
        if let Some(limit) = watch.check(&Step::new(round, value, bound)) {
            break (limit, point);
        }

        // Once the penalty is what holds the run back, the constraints are either worth a
        // higher one or cannot be met.
        let paid = residuals.dual_objective - residuals.primal_objective;
        let penalty_binds = accuracy.primal_infeasibility().max(accuracy.gap()) > tolerance;
        let mut raise =
            stuck || (penalty_binds && deficit <= 1.0 && possible_gain <= PENALTY_DOMINATES * paid);
        if raise && let Some((status, ray)) = certificate::primal_infeasible(model, &point.y) {
            break (status, ray);
        }

        round += 1;
        dense::scale(&mut average, 1.0 - SMOOTHING);
        dense::add_scaled(&mut average, SMOOTHING, &point.z);
        generators.extend(price(model, &average, tolerance, 0).0);
        program.extend(generators.into_iter().map(|v| v.into_column(model)));
        let progress = program.improve(pivot_limit);
        if let Progress::Unbounded(spare) = progress {
            let x = compose(model, &program.ray(spare));
            match certificate::dual_infeasible(model, &x) {
                Some(proof) => break proof,
                None => raise = true,
            }
        }
        stuck = !raise && progress == Progress::None;
        if raise && program.penalty() >= LAST_PENALTY {
            break (Status::PrecisionLimit, point);
        } else if raise {
            program.set_penalty(PENALTY_GROWTH * program.penalty());
        }
        best.offer(accuracy.worst(), point);
    };
    let proof = matches!(status, Status::PrimalInfeasible | Status::DualInfeasible);
    let point: Point = best.take().filter(|_| !proof).unwrap_or(last);
    Outcome::new(model, status, point, round)
}

/// The basic solution, its multipliers, and the Z that goes with them.
fn current_point(model: &Model, program: &Program<Generator>) -> Point {
    let y: Vec<f64> = program.multipliers().iter().map(|y| y.to_f64()).collect();
    let combination = model.combine(&y.iter().map(|&y| DoubleDouble::from(y)).collect::<Vec<_>>());
    let slack = |(&c, a): (&f64, DoubleDouble)| (DoubleDouble::from(c) - a).to_f64();
    Point {
        x: compose(model, &program.solution()),
        y,
        z: model.cost.iter().zip(combination).map(slack).collect(),
    }
}

fn trace(model: &Model, x: &[f64]) -> f64 {
    let of = |cone: &Cone| (0..cone.order()).map(|i| x[cone.index(i, i)]).sum::<f64>();
    model.cones.iter().map(of).sum()
}
