//! The bounds procedure: relaxations bound the optimum from one side, and local searches that start
//! from their solutions bound it from the other.

use super::interval::Interval;
use super::lagrange;
use super::local::LocalSearch;
use super::problem::Problem;
use super::propagation::{Propagation, least};
use super::relaxation::Rounds;
use super::run::Run;
use crate::Error;

/// A bound this many times farther from the best point than that is from zero spoils the scaling.
const FAR: f64 = 100.0;
/// With more variables the relaxation is slow or out of reach, so a quick bound comes first.
const LARGE: usize = 300;
/// The cutoff lies this far above the best value, which leaves the relaxation an interior.
const CUTOFF_MARGIN: f64 = 1e-7;

/// The best point found, if any. The value and the bound are left in `run`.
pub(super) fn solve(problem: &Problem, run: &mut Run<'_>) -> Result<Option<Vec<f64>>, Error> {
    let propagation = Propagation::new(problem, None);
    let mut ranges = problem.ranges.clone();
    if !propagation.narrow(&mut ranges) {
        run.prove(f64::INFINITY);
        return Ok(None);
    }
    run.prove(least(&problem.objective, &ranges));

    // Some points come first, so that a run that is cut short has one to show.
    let mut search = LocalSearch::new(problem, &propagation, &ranges)?;
    let starts = run.settings.starts.unwrap_or(search.default_starts());
    if problem.len() > LARGE && !problem.rows.is_empty() {
        search.start_from(lagrange::relax(problem, &ranges, run), run);
    }
    search.begin(run);
    search.restart(starts / 4, run);
    if run.value() == f64::NEG_INFINITY {
        return Ok(search.best);
    }

    let promising = promising_ranges(problem, &ranges, run);
    let widen = |best: &Vec<f64>| without_far_bounds(problem, &promising, best);
    let near: Option<Vec<Interval>> = search.best.as_ref().map(widen);
    let attempts = near.iter().filter(|&near| near != &promising);
    let mut samples = starts / 2;
    for (attempt, ranges) in attempts.chain([&promising]).enumerate() {
        if attempt > 0 && !run.is_open() {
            break;
        }
        let mut rounds = Rounds::new(problem, ranges, search.best.as_deref());
        while let Some(round) = rounds.next(run) {
            run.prove(round.bound);
            let share = samples.div_ceil(3);
            samples -= share;
            for index in 0..=share {
                match round.start(index, &mut run.rng) {
                    Some(start) if run.is_open() => search.start_from(start, run),
                    _ => break,
                }
            }
        }
    }
    search.restart(starts - starts / 4 - starts / 2 + samples, run);
    search.exchange(starts.saturating_mul(2), run);
    Ok(search.best)
}

/// Gives unbounded variables the ranges outside which no point beats the best one so far.
fn promising_ranges(problem: &Problem, ranges: &[Interval], run: &mut Run<'_>) -> Vec<Interval> {
    let mut promising = ranges.to_vec();
    if run.value().is_finite() && !ranges.iter().all(|range| range.is_bounded()) {
        let cutoff = run.value() + CUTOFF_MARGIN * run.value().abs().max(problem.gap_floor());
        if !Propagation::new(problem, Some(cutoff)).narrow(&mut promising) {
            run.prove(cutoff);
            return ranges.to_vec();
        }
        run.prove(least(&problem.objective, &promising));
    }
    promising
}

/// Drops bounds such as ±10⁶ that stand for none, which loses no point.
fn without_far_bounds(problem: &Problem, ranges: &[Interval], best: &[f64]) -> Vec<Interval> {
    let mut ranges: Vec<Interval> = ranges.to_vec();
    for i in (0..ranges.len()).filter(|&i| !problem.binary[i]) {
        let far: f64 = FAR * best[i].abs().max(problem.unit(i));
        let Interval { low, high } = &mut ranges[i];
        for (end, none) in [(low, f64::NEG_INFINITY), (high, f64::INFINITY)] {
            if (*end - best[i]).abs() > far {
                *end = none;
            }
        }
    }
    ranges
}
