//! Proves a problem unbounded, by a ray of feasible points on which the objective falls for ever.

use crate::quadratic::interval::Interval;
use crate::quadratic::polynomial::Polynomial;
use crate::quadratic::problem::Problem;

/// Whether a ray from the feasible `origin`, roughly toward `far`, is such a proof.
pub(super) fn escapes(problem: &Problem, origin: &[f64], far: &[f64]) -> bool {
    let offsets = || far.iter().zip(origin).map(|(far, origin)| far - origin);
    let longest = offsets().fold(0.0, |longest, offset| offset.abs().max(longest));
    // An equation holds along the ray only if its terms cancel exactly, which takes round numbers.
    let grids = [1.0, 2.0, 12.0, 60.0, 2520.0, 1e6];
    longest.is_normal()
        && grids.iter().any(|grid| {
            let direction = offsets().map(|offset| (offset / longest * grid).round());
            is_proof(problem, origin, &direction.collect::<Vec<_>>())
        })
}

fn is_proof(problem: &Problem, origin: &[f64], direction: &[f64]) -> bool {
    let line = |(&x, &step)| Polynomial::<Interval>::line(x, step, 1);
    let ray: Vec<_> = origin.iter().zip(direction).map(line).collect();
    // The sign of the change in a function far along the ray.
    let trend = |function: &Polynomial| {
        let along = function.enclosed().substitute(&ray);
        let leading = along.terms.last().filter(|term| term.1 > 0);
        leading.map_or(Interval::point(0.0), |term| term.2)
    };
    let stays = |range: Interval, trend: Interval| {
        let level = trend == Interval::point(0.0);
        level
            || (trend.low > 0.0 && range.high.is_infinite())
            || (trend.high < 0.0 && range.low.is_infinite())
    };
    let mut variables = problem.ranges.iter().zip(direction);
    variables.all(|(&range, &step)| stays(range, step.into()))
        && trend(&problem.objective).high < 0.0
        && problem
            .rows
            .iter()
            .all(|row| stays(row.sides, trend(&row.body)))
}
