//! Tabu search over binary variables: first across infeasible points, at a penalty that follows the
//! violations, and then among feasible ones, two flips at a time.

use super::walk::{Flips, Walk};
use crate::quadratic::interval::Interval;
use crate::quadratic::problem::Problem;
use crate::quadratic::run::Run;

/// The number of slopes that each phase of a search may look at.
const WORK_LIMIT: usize = 50_000_000;
/// The scans of all flips that each phase makes, for each variable.
const SCANS: usize = 20;
/// How many first flips are tried for one move of two.
const FIRST_FLIPS: usize = 24;
/// The sweeps that come first in a problem too large for all its scans.
const SWEEPS: usize = 400;
/// The factor on a penalty after a sweep, at first, and after a flip.
const SWEEP_FACTOR: f64 = 1.1;
const FLIP_FACTOR: f64 = 1.15;
/// A smaller relative gain may be the rounding that flips have gathered.
const LEAST_GAIN: f64 = 1e-12;

pub(super) struct Tabu<'a> {
    flips: Flips<'a>,
    /// The variables that are not fixed.
    free: Vec<usize>,
    constrained: bool,
}

/// The best feasible point of a search, and when each variable may be flipped again.
struct Memory {
    value: f64,
    best: Option<Vec<f64>>,
    tabu_until: Vec<usize>,
}

impl Memory {
    fn visit(&mut self, walk: &Walk<'_>) {
        if walk.violated == 0 && walk.value() < self.value {
            (self.value, self.best) = (walk.value(), Some(walk.x.clone()));
        }
    }

    fn is_best(&self, value: f64) -> bool {
        value < self.value - LEAST_GAIN * value.abs()
    }
}

impl<'a> Tabu<'a> {
    pub fn new(problem: &'a Problem, ranges: &[Interval]) -> Self {
        Self {
            flips: Flips::new(problem),
            free: (0..problem.len())
                .filter(|&i| !ranges[i].is_point())
                .collect(),
            constrained: !problem.rows.is_empty(),
        }
    }

    /// The number of slopes that one search looks at.
    pub fn work(&self) -> usize {
        (1 + usize::from(self.constrained)) * self.scans() * self.flips.size()
    }

    fn scans(&self) -> usize {
        (SCANS * self.free.len()).min(WORK_LIMIT / self.flips.size())
    }

    /// The best feasible point on a walk from the binary point `x`.
    pub fn search(&self, x: Vec<f64>, run: &mut Run<'_>) -> Option<Vec<f64>> {
        let mut memory = Memory {
            value: f64::INFINITY,
            best: None,
            tabu_until: vec![0; x.len()],
        };
        let mut walk = self.flips.walk_from(x);
        memory.visit(&walk);
        if self.scans() < SCANS * self.free.len() {
            self.sweep(&mut walk, &mut memory, run);
        }
        self.oscillate(&mut walk, &mut memory, run);
        if let Some(best) = memory.best.clone().filter(|_| self.constrained) {
            memory.tabu_until.fill(0);
            self.exchange(&mut self.flips.walk_from(best), &mut memory, run);
        }
        memory.best
    }

    /// Makes every flip that pays, as a large problem cannot afford a scan for each.
    fn sweep(&self, walk: &mut Walk<'_>, memory: &mut Memory, run: &mut Run<'_>) {
        let mut factor = SWEEP_FACTOR;
        for _ in 0..SWEEPS {
            let (was_feasible, mut moved) = (walk.violated == 0, false);
            for i in self.rotated(run) {
                if walk.preview(i).cost < 0.0 {
                    walk.flip(i);
                    moved = true;
                }
            }
            memory.visit(walk);
            if !run.proceed() || !(moved || self.constrained) {
                break;
            } else if was_feasible != (walk.violated == 0) {
                // The penalties have passed those at which the rows just hold.
                factor = factor.powf(0.8);
            }
            walk.adjust_penalties(factor);
        }
    }

    fn oscillate(&self, walk: &mut Walk<'_>, memory: &mut Memory, run: &mut Run<'_>) {
        for time in 0..self.scans() {
            walk.adjust_penalties(FLIP_FACTOR);
            let mut choice = (f64::INFINITY, None);
            for i in self.rotated(run) {
                let preview = walk.preview(i);
                let is_best = || preview.feasible && memory.is_best(preview.value);
                if preview.cost < choice.0 && (memory.tabu_until[i] <= time || is_best()) {
                    choice = (preview.cost, Some(i));
                }
            }
            let Some(i) = choice.1 else { break };
            self.commit(i, time, walk, memory, run);
            if time % 256 == 255 && !run.proceed() {
                break;
            }
        }
    }

    fn exchange(&self, walk: &mut Walk<'_>, memory: &mut Memory, run: &mut Run<'_>) {
        let tries = FIRST_FLIPS.min(self.free.len());
        for time in 0..self.scans() / (tries + 1) {
            let mut choice = (f64::INFINITY, None, None);
            let firsts: Vec<usize> = (0..tries)
                .map(|_| self.free[run.rng.usize(..self.free.len())])
                .collect();
            for first in firsts.into_iter().map(Some).chain([None]) {
                first.inspect(|&i| walk.flip(i));
                let is_free = |i: usize| memory.tabu_until[i] <= time;
                for &i in self.free.iter().filter(|&&i| Some(i) != first) {
                    let preview = walk.preview(i);
                    if preview.feasible
                        && preview.value < choice.0
                        && ((is_free(i) && first.is_none_or(is_free))
                            || memory.is_best(preview.value))
                    {
                        choice = (preview.value, first, Some(i));
                    }
                }
                first.inspect(|&i| walk.flip(i));
            }
            for i in [choice.1, choice.2].into_iter().flatten() {
                self.commit(i, time, walk, memory, run);
            }
            if time % 16 == 15 && !run.proceed() {
                break;
            }
        }
    }

    fn commit(
        &self,
        i: usize,
        time: usize,
        walk: &mut Walk<'_>,
        memory: &mut Memory,
        run: &mut Run<'_>,
    ) {
        let longest_tenure = (self.free.len() / 3).min(10 + self.free.len() / 50);
        memory.tabu_until[i] = time + 2 + run.rng.usize(..=longest_tenure);
        walk.flip(i);
        memory.visit(walk);
    }

    /// The free variables from a random one on, so that ties are broken fairly.
    fn rotated(&self, run: &mut Run<'_>) -> impl Iterator<Item = usize> + use<'_, 'a> {
        let (before, after) = self.free.split_at(run.rng.usize(..=self.free.len()));
        after.iter().chain(before).copied()
    }
}
