//! The search for good feasible points: from a start, by the local method that suits the problem.

mod barrier;
mod coordinate;
mod polish;
mod ray;
mod tabu;
mod walk;

use super::interval::Interval;
use super::problem::{FEASIBILITY, Problem};
use super::propagation::Propagation;
use super::random::gaussian;
use super::run::{Run, START_WORK};
use super::solution::Relaxation;
use crate::{Error, ErrorKind};
use coordinate::CoordinateDescent;
use tabu::Tabu;

/// The most variables that the interior-point method takes, whose matrices are dense.
const DENSE_LIMIT: usize = 4000;
/// The range of the default number of starts.
const STARTS: (usize, usize) = (4, 200);
/// The first barrier of a descent after a flip, and of one that is to stay where it is.
const EXCHANGING: f64 = 1e-3;
const REFINING: f64 = 1e-7;
/// A range this narrow is a point that the tolerance of its rows has widened.
const FIXED_WIDTH: f64 = 4.0 * FEASIBILITY;
/// A diverging descent is repeated within this multiple of the data's scale.
const BOX: f64 = 1e2;
/// Relative changes of the value that the tolerance of the rows cannot explain.
const POLISH_LOSS: f64 = 10.0 * FEASIBILITY;
const CLEAR_GAIN: f64 = FEASIBILITY;

enum Method<'a> {
    CoordinateDescent(CoordinateDescent<'a>),
    Tabu(Tabu<'a>),
    /// The interior-point method, after rounding any binary variables.
    Barrier,
}

pub(super) struct LocalSearch<'a> {
    problem: &'a Problem,
    propagation: &'a Propagation<'a>,
    /// The ranges that the constraints imply.
    ranges: &'a [Interval],
    /// The binary variables that are not fixed.
    binaries: Vec<usize>,
    method: Method<'a>,
    pub best: Option<Vec<f64>>,
}

impl<'a> LocalSearch<'a> {
    pub fn new(
        problem: &'a Problem,
        propagation: &'a Propagation<'a>,
        ranges: &'a [Interval],
    ) -> Result<Self, Error> {
        let free = (0..problem.len()).filter(|&i| !ranges[i].is_point());
        let (binaries, continuous): (Vec<_>, Vec<_>) = free.partition(|&i| problem.binary[i]);
        let method = if continuous.is_empty() {
            Method::Tabu(Tabu::new(problem, ranges))
        } else if problem.rows.is_empty() && ranges.iter().all(|range| range.is_bounded()) {
            Method::CoordinateDescent(CoordinateDescent::new(problem))
        } else if problem.len() - 1 <= DENSE_LIMIT {
            Method::Barrier
        } else {
            let count = problem.len() - 1;
            let message = format!(
                "the model has {count} variables, past the limit of {DENSE_LIMIT} for one with \
                 continuous variables that are constrained or unbounded"
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        };
        Ok(Self {
            problem,
            propagation,
            ranges,
            binaries,
            method,
            best: None,
        })
    }

    /// The number of starts that takes a second or two.
    pub fn default_starts(&self) -> usize {
        let terms: f64 = self.problem.functions().map(|f| f.terms.len() as f64).sum();
        let size = self.problem.len() as f64;
        let work = match &self.method {
            Method::CoordinateDescent(_) => 50.0 * (terms + size),
            Method::Tabu(tabu) => 3.0 * tabu.work() as f64,
            Method::Barrier => {
                let rows = self.problem.rows.iter();
                let normals: f64 = rows
                    .map(|row| (row.body.support().len() as f64).powi(2))
                    .sum();
                let descents = if self.binaries.is_empty() { 1.0 } else { 2.0 };
                descents * 60.0 * (10.0 * terms + normals + size.powi(3) / 30.0 + 300.0 * size)
            }
        };
        ((START_WORK / work) as usize).clamp(STARTS.0, STARTS.1)
    }

    /// Tries the point nearest to the origin as it is, and then searches from the middle.
    pub fn begin(&mut self, run: &mut Run<'_>) {
        let ranges: Vec<Interval> = self.confined(self.ranges);
        self.offer(ranges.iter().map(|range| range.nearest(0.0)).collect(), run);
        let middle = |range: &Interval| match range.is_bounded() {
            true => range.middle(),
            false => range.nearest(0.0),
        };
        self.start_from(self.ranges.iter().map(middle).collect(), run);
    }

    /// Searches from random points: anywhere, and every other time near the best one.
    pub fn restart(&mut self, count: usize, run: &mut Run<'_>) {
        for start in 0..count {
            if !run.is_open() {
                break;
            }
            let spread = 10_f64.powi((start / 2 % 4) as i32 - 1).max(1.0);
            let near = self.best.as_ref().filter(|_| start % 2 == 1);
            let share = 0.1 + 0.4 * run.rng.f64();
            let draw = |(i, range): (usize, &Interval)| match near {
                Some(best) if run.rng.f64() > share => best[i],
                _ if range.is_bounded() => range.low + run.rng.f64() * range.width(),
                _ => {
                    let (anchor, offset) = (range.nearest(0.0), spread * gaussian(&mut run.rng));
                    let inside: bool = range.contains(anchor + offset);
                    anchor + if inside { offset } else { -offset }
                }
            };
            let x = self.ranges.iter().enumerate().map(draw).collect();
            self.start_from(x, run);
        }
    }

    /// Searches from `x`, which need not be feasible, binary or within the bounds.
    pub fn start_from(&mut self, mut x: Vec<f64>, run: &mut Run<'_>) {
        for (x, range) in x.iter_mut().zip(self.ranges) {
            *x = range.nearest(if x.is_finite() { *x } else { 0.0 });
        }
        match &self.method {
            Method::CoordinateDescent(coordinates) => {
                coordinates.descend(&mut x, &mut run.rng);
                if self.offer(x, run) && self.problem.len() <= DENSE_LIMIT / 4 {
                    self.refine(run);
                }
            }
            Method::Tabu(tabu) => {
                self.binaries.iter().for_each(|&i| x[i] = x[i].round());
                if let Some(x) = tabu.search(x, run) {
                    self.offer(x, run);
                }
            }
            Method::Barrier => {
                let barrier = 10_f64.powf(-2.0 - 2.0 * run.rng.f64());
                if !self.binaries.is_empty() && run.rng.bool() {
                    let relaxed = self.confined(self.ranges);
                    x = barrier::descend(self.problem, &relaxed, &x, barrier, run).x;
                }
                if let Some(ranges) = self.round(&x, run)
                    && self.descend(&ranges, &x, barrier, run)
                {
                    self.refine(run);
                }
            }
        }
        run.proceed();
    }

    /// In a problem with both kinds of variables, flips one binary variable of the best point or
    /// swaps two, and lets the continuous ones follow, until `budget` descents are spent.
    pub fn exchange(&mut self, mut budget: usize, run: &mut Run<'_>) {
        /// With more binary variables, a random few stand for all.
        const MOST: usize = 100;
        while let (Method::Barrier, Some(best)) = (&self.method, self.best.clone()) {
            let mut binaries = self.binaries.clone();
            run.rng.shuffle(&mut binaries);
            let with = |value| {
                let chosen = binaries.iter().copied().filter(|&i| best[i] == value);
                chosen.take(MOST).collect()
            };
            let (ones, zeros): (Vec<_>, Vec<_>) = (with(1.0), with(0.0));
            let mut moves: Vec<_> = ones.iter().chain(&zeros).map(|&i| [i, i]).collect();
            for &i in &ones {
                moves.extend(zeros.iter().map(|&j| [i, j]));
            }
            run.rng.shuffle(&mut moves);
            let improved = moves.into_iter().any(|flips| {
                if budget == 0 || !run.is_open() {
                    return false;
                }
                let mut ranges = self.ranges.to_vec();
                binaries.iter().for_each(|&i| ranges[i] = best[i].into());
                flips
                    .iter()
                    .for_each(|&i| ranges[i] = (1.0 - best[i]).into());
                run.proceed() && self.propagation.narrow(&mut ranges) && {
                    budget -= 1;
                    self.descend(&ranges, &best, EXCHANGING, run)
                }
            });
            if !improved {
                break;
            }
            self.refine(run);
        }
    }

    /// Fixes the binary variables near `x`, the surest first, each as the earlier ones allow.
    fn round(&self, x: &[f64], run: &mut Run<'_>) -> Option<Vec<Interval>> {
        let mut order = self.binaries.clone();
        run.rng.shuffle(&mut order);
        order.sort_by(|&i, &j| (x[j] - 0.5).abs().total_cmp(&(x[i] - 0.5).abs()));
        let mut ranges = self.ranges.to_vec();
        for i in order {
            if !ranges[i].is_point() {
                ranges = [x[i].round(), 1.0 - x[i].round()]
                    .into_iter()
                    .find_map(|value| {
                        let mut trial = ranges.clone();
                        self.propagation.fix(i, value, &mut trial).then_some(trial)
                    })?;
            }
        }
        Some(ranges)
    }

    /// The problem's own ranges, with the variables fixed that `narrowed` leaves no room. Other
    /// implied bounds are a tolerance too wide, and a point should not come to rest on them.
    fn confined(&self, narrowed: &[Interval]) -> Vec<Interval> {
        let confine = |(i, (&own, narrowed)): (usize, (&Interval, &Interval))| {
            if narrowed.width() > FIXED_WIDTH * self.problem.unit(i) {
                return own;
            }
            let end = [own.low, own.high]
                .into_iter()
                .find(|&end| narrowed.contains(end));
            Interval::point(end.unwrap_or(narrowed.middle()))
        };
        let pairs = self.problem.ranges.iter().zip(narrowed);
        pairs.enumerate().map(confine).collect()
    }

    /// Runs the interior-point method, and says whether it found a clearly better point.
    fn descend(
        &mut self,
        narrowed: &[Interval],
        start: &[f64],
        barrier: f64,
        run: &mut Run<'_>,
    ) -> bool {
        let mut ranges = self.confined(narrowed);
        let mut descent = barrier::descend(self.problem, &ranges, start, barrier, run);
        let toward = descent.x.clone();
        if descent.diverged {
            // A box yields a feasible point, to report or to start a ray from.
            let limits = Interval::new(-BOX, BOX) * self.problem.data_scale;
            ranges
                .iter_mut()
                .for_each(|range| *range = range.intersection(limits));
            descent = barrier::descend(self.problem, &ranges, start, barrier, run);
        }
        let polished = polish::polish(self.problem, &ranges, &descent.x);
        let value = self.problem.objective.at(&polished);
        let rough_value = self.problem.objective.at(&descent.x);
        let worsened =
            value - rough_value > POLISH_LOSS * value.abs().max(self.problem.gap_floor());
        let keep_rough = worsened || !self.problem.is_feasible(&polished);
        let improved =
            self.offer(polished.clone(), run) | (keep_rough && self.offer(descent.x, run));
        if improved {
            self.check_unbounded(&polished, &toward, run);
        }
        improved
    }

    /// Looks for a proof that the problem is unbounded, on a ray from `origin`.
    fn check_unbounded(&self, origin: &[f64], toward: &[f64], run: &mut Run<'_>) {
        let open = !self.ranges.iter().all(|range| range.is_bounded());
        if open
            && self.problem.is_feasible(origin)
            && ray::proves_unbounded(self.problem, origin, toward)
        {
            run.improve(f64::NEG_INFINITY);
            run.relaxation = Relaxation::Unbounded;
        }
    }

    /// Descends once more from the best point, now scaled for its surroundings.
    fn refine(&mut self, run: &mut Run<'_>) {
        if let Some(best) = self.best.clone() {
            let mut ranges = self.ranges.to_vec();
            self.binaries
                .iter()
                .for_each(|&i| ranges[i] = best[i].into());
            if self.propagation.narrow(&mut ranges) {
                self.descend(&ranges, &best, REFINING, run);
            }
        }
    }

    /// Keeps `x` if it is feasible and the best so far. Says whether it gained more than rounding.
    fn offer(&mut self, x: Vec<f64>, run: &mut Run<'_>) -> bool {
        let (value, last) = (self.problem.objective.at(&x), run.value());
        let kept = value.is_finite() && self.problem.is_feasible(&x) && run.improve(value);
        if kept {
            self.best = Some(x.iter().map(|x| x + 0.0).collect());
        }
        kept && last - value > CLEAR_GAIN * value.abs()
    }
}
