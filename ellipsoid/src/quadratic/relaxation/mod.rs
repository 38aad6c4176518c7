//! The semidefinite relaxation, tightened round by round with the cuts that it violates.

mod cuts;
mod frame;
mod program;

pub(super) use program::solve_watched;

use super::certificate::lower_bound;
use super::interval::Interval;
use super::polynomial::Polynomial;
use super::problem::Problem;
use super::run::Run;
use super::solution::Relaxation;
use crate::Status;
use crate::linalg::dense::Cholesky;
use cuts::Separator;
use frame::{Condition, Enclosed, Frame};
use program::{Answer, Lifting, Moments};

/// Past these sizes of the matrix and of the list of rows, the relaxation is not attempted.
const ORDER_LIMIT: usize = 1500;
const ROW_LIMIT: usize = 5000;
/// The tolerance of the semidefinite solves, and that of a last one if only precision is missing.
const TOLERANCE: f64 = 1e-8;
const FINE_TOLERANCE: f64 = 1e-12;
const MOST_ROUNDS: usize = 30;
/// No round starts after about this many floating-point operations.
const WORK: f64 = 1e11;
/// The rounds end when one closes less than this share of the gap.
const PROGRESS: f64 = 0.03;
/// How many products may be added unasked to keep the relaxation from being unbounded.
const PRODUCT_LIMIT: usize = 600;

pub(super) struct Rounds {
    frame: Frame,
    lifting: Lifting,
    separator: Separator,
    /// The rows of the problem and the ranges of the units, which every round keeps.
    permanent: Vec<Condition>,
    cuts: Vec<Condition>,
    last: Option<Answer>,
    /// The gap of the run when the last round began.
    last_gap: f64,
    /// The bound of each round so far.
    bounds: Vec<f64>,
    work: f64,
    /// The tolerance of the semidefinite solves.
    tolerance: f64,
}

/// What one round found.
pub(super) struct Round<'a> {
    /// Proved; +∞ if the ranges hold no feasible point.
    pub bound: f64,
    frame: &'a Frame,
    moments: Option<(&'a Moments, Option<Cholesky>)>,
}

/// A Farkas ray, and then multiples of it rounded to whole numbers. Along a direction in which the
/// rows are unbounded their weighted slopes must cancel exactly, which a computed ray never does.
fn roundings(ray: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    /// A weight below this share of the largest is the solver's error.
    const NEGLIGIBLE: f64 = 1e-6;
    /// The largest or the least weight becomes each whole number up to this.
    const MULTIPLES: u8 = 24;
    let sizes = || ray.iter().map(|weight| weight.abs());
    let largest = sizes().fold(f64::MIN_POSITIVE, f64::max);
    let least = sizes()
        .filter(|&size| size > NEGLIGIBLE * largest)
        .fold(largest, f64::min);
    let units = (1..=MULTIPLES).flat_map(move |k| [largest, least].map(|size| size / f64::from(k)));
    let rounded = |unit: f64| ray.iter().map(|weight| (weight / unit).round()).collect();
    std::iter::once(ray.to_vec()).chain(units.map(rounded))
}

impl Round<'_> {
    /// The relaxation's own point, and after it an endless supply of random ones around it.
    pub fn start(&self, index: usize, rng: &mut fastrand::Rng) -> Option<Vec<f64>> {
        let (moments, spread) = self.moments.as_ref()?;
        let units = match index {
            0 => moments.means.clone(),
            _ => moments.sample(spread.as_ref()?, rng),
        };
        Some(
            self.frame
                .variables
                .iter()
                .map(|x| x.rounded().at(&units))
                .collect(),
        )
    }
}

impl Rounds {
    /// Relaxes `problem` within `ranges`. The `center` is a good point, if one is known.
    pub fn new(problem: &Problem, ranges: &[Interval], center: Option<&[f64]>) -> Self {
        let mut frame = Frame::new(problem, ranges, center);
        let lifting = Lifting::new(&frame, &problem.binary);
        let mut separator = Separator::default();
        let mut permanent = std::mem::take(&mut frame.conditions);
        for Condition { body, equation } in &permanent {
            if body.is_affine() && !equation && lifting.holds(body) && body.rounded().norm() > 0.0 {
                separator.add_factor(body.clone());
            }
        }
        for (index, (unit, &range)) in frame.units.iter().zip(&frame.ranges).enumerate().skip(1) {
            let complement = unit.scaled(-1.0).shifted(1.0);
            let lifted = lifting.holds(unit);
            let varies = unit.rounded().norm() > 0.0;
            if range.is_bounded() && lifted {
                let equation = problem.binary.get(index) == Some(&true);
                permanent.push(Condition {
                    body: unit.times(&complement),
                    equation,
                });
                if varies {
                    separator.add_boxed(unit);
                }
            } else if range != Interval::ALL {
                permanent.extend(
                    range
                        .is_bounded()
                        .then(|| Condition::nonnegative(complement)),
                );
                if lifted || !frame.remains(index) {
                    permanent.push(Condition::nonnegative(unit.clone()));
                }
                if lifted && varies {
                    separator.add_factor(unit.clone());
                }
            }
        }
        // A condition without variables is kept only if it is clearly false.
        permanent.retain(|Condition { body, equation }| {
            let body = body.rounded();
            body.norm() > 0.0 || body.offset() < -1e-9 || (*equation && body.offset() > 1e-9)
        });
        Self {
            frame,
            lifting,
            separator,
            permanent,
            cuts: Vec::new(),
            last: None,
            last_gap: f64::INFINITY,
            bounds: Vec::new(),
            work: 0.0,
            tolerance: TOLERANCE,
        }
    }

    /// Solves the next relaxation, unless that is not worthwhile.
    pub fn next(&mut self, run: &mut Run<'_>) -> Option<Round<'_>> {
        let fits = self.lifting.order <= ORDER_LIMIT && self.permanent.len() <= ROW_LIMIT;
        if !fits || run.has_ended() || (self.last.is_some() && !self.tighten(run)) {
            return None;
        }

        let regularization = self.regularization(run);
        let conditions: Vec<&Condition> = self
            .cuts
            .iter()
            .chain(&self.permanent)
            .chain(&regularization)
            .collect();
        let objective = self.frame.objective.rounded();
        let answer = self
            .lifting
            .solve(&objective, &conditions, self.tolerance, run)?;
        self.work += answer.iterations as f64 * self.work_per_iteration(&conditions);

        let mut bound = self.certify(&self.frame.objective, &conditions, &answer.multipliers);
        let conflicts = |ray: Vec<f64>| self.certify(&Enclosed::default(), &conditions, &ray) > 0.0;
        if answer.status == Status::PrimalInfeasible
            && roundings(&answer.multipliers).any(conflicts)
        {
            bound = f64::INFINITY;
        }
        // Over an unbounded range the proof needs room for rounding, which a tilt provides.
        for tilt in [1e-7, 1e-5, 1e-3] {
            if bound == f64::NEG_INFINITY
                && answer.status != Status::DualInfeasible
                && run.is_open()
            {
                let tilted = self.lifting.solve(
                    &self.tilted(&objective, tilt),
                    &conditions,
                    self.tolerance,
                    run,
                )?;
                bound = self.certify(&self.frame.objective, &conditions, &tilted.multipliers);
            }
        }
        // A program can be unbounded without a ray to show it; then its iterates just sink.
        let sinks = answer.moments.value(&objective) - objective.offset() < -1e3 * objective.norm();
        run.relaxation = match answer.status {
            Status::PrimalInfeasible => Relaxation::Infeasible,
            Status::DualInfeasible => Relaxation::Unbounded,
            Status::Stopped => run.relaxation,
            Status::Optimal | Status::AlmostOptimal if bound.is_finite() || !sinks => {
                match answer.moments.is_rank_one() {
                    true => Relaxation::RankOne,
                    false => Relaxation::HigherRank,
                }
            }
            _ if bound == f64::NEG_INFINITY && sinks => Relaxation::Unbounded,
            _ => Relaxation::Unsolved,
        };
        self.bounds.push(bound);

        let answer = self.last.insert(answer);
        let is_ray = matches!(
            answer.status,
            Status::PrimalInfeasible | Status::DualInfeasible
        );
        let moments = (!is_ray).then(|| (&answer.moments, answer.moments.spread()));
        Some(Round {
            bound,
            frame: &self.frame,
            moments,
        })
    }

    /// Drops the cuts that no longer bind and adds violated ones. Says whether to go on.
    fn tighten(&mut self, run: &Run<'_>) -> bool {
        let Some(answer) = &self.last else {
            return false;
        };
        let gap = run.value() - run.bound();
        let stalled = match self.bounds[..] {
            // The rounds have yet to overtake a bound from elsewhere, or there is no point.
            [first, _, .., before, last] if gap == self.last_gap => {
                last <= before + PROGRESS * (last - first).min(f64::MAX)
            }
            [_, _, _, _, ..] => gap > (1.0 - PROGRESS) * self.last_gap,
            _ => false,
        };
        self.last_gap = gap;
        let spent = self.bounds.len() >= MOST_ROUNDS || self.work > WORK;
        let scale = self.frame.objective.rounded().norm();
        if !run.is_open() || spent || self.tolerance == FINE_TOLERANCE {
            return false;
        } else if gap < 30.0 * TOLERANCE * scale {
            self.tolerance = FINE_TOLERANCE;
            return true;
        } else if !run.settings.cuts || stalled {
            return false;
        }
        let fresh = match answer.status {
            Status::PrimalInfeasible => return false,
            Status::DualInfeasible if self.bounds.len() > 1 => return false,
            Status::DualInfeasible => self.separator.all_products(PRODUCT_LIMIT),
            _ => {
                let limit = (5 * self.lifting.order).clamp(100, 500);
                self.separator
                    .violated(&answer.moments, &self.frame.multiplied, limit)
            }
        };
        let mut multipliers = answer.multipliers.iter();
        self.cuts.retain(|cut| {
            let body = cut.body.rounded();
            let weight = multipliers.next().map_or(0.0, |y| y * body.norm() / scale);
            weight > answer.moments.value(&body) / body.norm()
        });
        let grew = !fresh.is_empty();
        self.cuts.extend(fresh);
        grew
    }

    /// What exact quadratic regularization adds to the relaxation: `‖x‖² ≤ f(x) + s`. The shift
    /// `s` is the least that is known to keep every optimum, which takes a proved bound on `f`.
    fn regularization(&self, run: &Run<'_>) -> Option<Condition> {
        if !run.settings.regularization || !run.bound().is_finite() {
            return None;
        }
        let mut body = self.frame.objective.clone().shifted(-run.bound());
        for (unit, range) in self.frame.units.iter().zip(&self.frame.ranges).skip(1) {
            if range.is_bounded() && self.lifting.holds(unit) {
                body.add_product(-1.0, unit, unit);
                body.push(0, 0, 1.0.into());
            }
        }
        Some(Condition::nonnegative(body.merged()))
    }

    /// The least value of the Lagrangian, which no feasible point's objective is below.
    fn certify(&self, objective: &Enclosed, conditions: &[&Condition], multipliers: &[f64]) -> f64 {
        let curved = self.curved();
        let mut lagrangian = objective.clone();
        for (condition, &multiplier) in conditions.iter().zip(multipliers) {
            // The sign of a unit without a square is better used in the proof than here.
            let is_sign =
                matches!(condition.body.terms[..], [(0, unit, c)] if !curved[unit] && c.low > 0.0);
            if !is_sign || condition.equation {
                lagrangian.add_scaled(-multiplier, &condition.body);
            }
        }
        lower_bound(&lagrangian.merged(), &self.frame.ranges)
    }

    /// Whether each unit is free or constant, or has its square in the objective or a row.
    fn curved(&self) -> Vec<bool> {
        let mut curved: Vec<bool> = self.frame.ranges.iter().map(|r| r.low != 0.0).collect();
        let bodies = self
            .permanent
            .iter()
            .chain(&self.cuts)
            .map(|condition| &condition.body);
        for &(i, j, _) in bodies
            .chain([&self.frame.objective])
            .flat_map(|body| &body.terms)
        {
            curved[i] |= i == j;
        }
        curved
    }

    /// The objective, made to fall slightly faster in each unbounded direction.
    fn tilted(&self, objective: &Polynomial, tilt: f64) -> Polynomial {
        let (mut tilted, curved) = (objective.clone(), self.curved());
        let tilt = tilt * objective.norm();
        for (unit, range) in self.frame.ranges.iter().enumerate() {
            if self.frame.remains(unit) && !range.is_bounded() {
                let squared = curved[unit] && self.lifting.holds(&self.frame.units[unit]);
                if squared || range.low == 0.0 {
                    tilted.push(if squared { unit } else { 0 }, unit, -tilt);
                }
            }
        }
        tilted.merged()
    }

    /// Roughly, for factoring the Schur complement, forming it, and the work on the matrix.
    fn work_per_iteration(&self, conditions: &[&Condition]) -> f64 {
        let (rows, order) = (conditions.len() as f64, self.lifting.order as f64);
        let terms: usize = conditions
            .iter()
            .map(|condition| condition.body.terms.len())
            .sum();
        rows.powi(3) / 3.0 + 20.0 * rows * terms as f64 + 40.0 * order.powi(3)
    }
}
