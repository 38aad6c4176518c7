//! A quick bound for large problems: the objective plus multiples of the rows, term by term over
//! the box. For a knapsack it is the bound of the linear relaxation.

use super::interval::Interval;
use super::polynomial::Polynomial;
use super::problem::{Problem, Row};
use super::propagation::least;
use super::run::Run;

/// The steps of golden section, which narrow a multiplier to twelve digits.
const STEPS: usize = 60;
/// The number of terms that may be looked at.
const WORK: usize = 20_000_000;
/// A multiplier this much larger breaks ties toward meeting its row.
const TIE_BREAK: f64 = 1e-7;

/// Chooses the multiplier of one row after another, and proves the bound that they give. Returns
/// the point that the linear terms favor, which for a knapsack is the greedy choice.
pub(super) fn relax(problem: &Problem, ranges: &[Interval], run: &mut Run<'_>) -> Vec<f64> {
    let mut lagrangian = problem.objective.enclosed();
    let mut work = 0;
    for row in &problem.rows {
        work += STEPS * (lagrangian.terms.len() + row.body.terms.len());
        if work > WORK || !run.proceed() {
            break;
        }
        let with = |multiplier: f64| with_multiplier(&lagrangian, row, multiplier);
        let sizes = row.body.terms.iter().map(|term| term.2.abs());
        let largest = problem.objective.norm() / sizes.fold(f64::INFINITY, f64::min);
        let largest: f64 = largest.min(f64::MAX);
        let end = |side: f64| if side.is_finite() { largest } else { 0.0 };
        let span = Interval::new(-end(row.sides.low), end(row.sides.high));
        let best = golden_section(span, |multiplier| bound(&with(multiplier), ranges));
        if bound(&with(best), ranges) > bound(&lagrangian, ranges) {
            run.prove(bound(&with(best), ranges));
            lagrangian = with(best * (1.0 + TIE_BREAK));
        }
    }
    let mut x: Vec<f64> = ranges.iter().map(|range| range.nearest(0.0)).collect();
    for &(_, j, slope) in lagrangian.terms.iter().filter(|term| term.0 == 0) {
        let Interval { low, high } = ranges[j];
        x[j] = if slope.high < 0.0 { high } else { low };
    }
    x
}

/// `function + multiplier·(body − side)`, which is no more than `function` where the row holds.
fn with_multiplier(
    function: &Polynomial<Interval>,
    row: &Row,
    multiplier: f64,
) -> Polynomial<Interval> {
    let mut sum = function.clone();
    sum.add_scaled(multiplier, &row.body.enclosed());
    sum.push(0, 0, (row.sides * -multiplier).low.into());
    sum.merged()
}

fn bound(function: &Polynomial<Interval>, ranges: &[Interval]) -> f64 {
    if !function.terms.iter().all(|term| term.2.is_bounded()) {
        return f64::NEG_INFINITY;
    }
    let terms = function.terms.iter().map(|&(i, j, c)| (i, j, c.low));
    let lows = Polynomial {
        terms: terms.collect(),
    };
    let terms = function.terms.iter();
    let rest = terms.map(|&(i, j, c)| (c - c.low) * ranges[i] * ranges[j]);
    (rest.sum::<Interval>() + least(&lows, ranges)).low
}

/// Where a concave function is greatest.
fn golden_section(span: Interval, function: impl Fn(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105;
    let (mut near, mut far) = (span.low, span.high);
    let mut best = near + SHARE * (far - near);
    let mut height = function(best);
    for _ in 0..STEPS {
        let probe = best + SHARE * (far - best);
        match function(probe) {
            higher if higher > height => (near, best, height) = (best, probe, higher),
            _ => (near, far) = (probe, near),
        }
    }
    best
}
