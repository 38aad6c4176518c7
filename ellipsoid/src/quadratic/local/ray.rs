//! Proves a problem unbounded, by a ray of feasible points on which the objective falls for ever.

use crate::quadratic::interval::Interval;
use crate::quadratic::polynomial::Polynomial;
use crate::quadratic::problem::Problem;

/// How many single variables are tried as directions.
const AXES: usize = 10;
/// An equation holds along a ray only if its terms cancel exactly, so the longest component is
/// scaled to each of these, which have many divisors, and the others are rounded.
const GRIDS: [f64; 6] = [1.0, 2.0, 12.0, 60.0, 2520.0, 1e6];

/// Whether some ray from the feasible `origin` is such a proof. The directions that are tried are
/// roughly that of `toward`, and its longest components alone.
pub(super) fn proves_unbounded(problem: &Problem, origin: &[f64], toward: &[f64]) -> bool {
    let open = |(range, &x): (&Interval, &f64)| if stays(*range, x.into()) { x } else { 0.0 };
    let toward: Vec<f64> = problem.ranges.iter().zip(toward).map(open).collect();
    let mut axes: Vec<usize> = (0..toward.len()).filter(|&i| toward[i] != 0.0).collect();
    axes.sort_by(|&i, &j| toward[j].abs().total_cmp(&toward[i].abs()));
    let Some(longest) = axes.first().map(|&i| toward[i].abs()) else {
        return false;
    };
    let on_grid = |grid: f64| {
        toward
            .iter()
            .map(|x| (x / longest * grid).round())
            .collect()
    };
    let rounded = GRIDS.into_iter().map(on_grid);
    let single = axes.iter().take(AXES).map(|&axis| {
        let mut direction = vec![0.0; toward.len()];
        direction[axis] = toward[axis].signum();
        direction
    });
    rounded
        .chain(single)
        .any(|direction| is_proof(problem, origin, &direction))
}

/// Whether a quantity that moves with the sign of `trend` is in `range` from some time on.
fn stays(range: Interval, trend: Interval) -> bool {
    trend == Interval::point(0.0)
        || (trend.low > 0.0 && range.high.is_infinite())
        || (trend.high < 0.0 && range.low.is_infinite())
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
    let mut rows = problem.rows.iter();
    let mut variables = problem.ranges.iter().zip(direction);
    variables.all(|(&range, &step)| stays(range, step.into()))
        && trend(&problem.objective).high < 0.0
        && rows.all(|row| stays(row.sides, trend(&row.body)))
}
