//! The semidefinite relaxation, tightened round by round with the cuts that it violates.

mod cuts;
mod presolve;
mod program;

pub(super) use program::solve_watched;

use super::certificate::lower_bound;
use super::interval::Interval;
use super::polynomial::Polynomial;
use super::problem::{FEASIBILITY, Problem};
use super::run::Run;
use super::solution::Relaxation;
use crate::Status;
use crate::linalg::dense::Cholesky;
use cuts::Separator;
use presolve::{Condition, Enclosed, Presolved};
use program::{Lifting, Moments, Relaxed};

/// Past these sizes of the matrix and of the list of rows, the relaxation is not attempted.
const ORDER_LIMIT: usize = 1500;
const ROW_LIMIT: usize = 5000;
/// The tolerance of the semidefinite solves, and that of a last one if only precision is missing.
pub(super) const TOLERANCE: f64 = 1e-8;
const FINE_TOLERANCE: f64 = 1e-12;
/// Precision is what is missing when the gap is within this multiple of the tolerance.
const PRECISION_GAP: f64 = 30.0;
/// Rounds that go on making progress end at this number.
const MOST_ROUNDS: usize = 30;
/// No round starts after about this many floating-point operations.
const WORK: f64 = 1e11;
/// The rounds end when one closes less than this share of the gap.
const PROGRESS: f64 = 0.03;
/// How many products may be added all at once, to make an unbounded relaxation bounded.
const PRODUCT_LIMIT: usize = 600;
/// The cuts that a round adds: so many for each row of the matrix, within a range that keeps the
/// Schur complement quick to factor.
const CUTS_PER_ORDER: usize = 5;
const CUTS: (usize, usize) = (100, 500);
/// Over an unbounded range the proof needs room for rounding, which a changed objective provides.
const PERTURBATIONS: [f64; 3] = [1e-7, 1e-5, 1e-3];
/// A program whose value is this many times its coefficients is unbounded, though no ray shows it.
const DIVERGED: f64 = 1e3;

pub(super) struct Rounds {
    presolved: Presolved,
    lifting: Lifting,
    separator: Separator,
    /// The rows of the problem and the ranges of the columns, which every round keeps.
    permanent: Vec<Condition>,
    cuts: Vec<Condition>,
    last: Option<Relaxed>,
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
    presolved: &'a Presolved,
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
    let steps = (1..=MULTIPLES).flat_map(move |k| [largest, least].map(|size| size / f64::from(k)));
    let rounded = |step: f64| ray.iter().map(|weight| (weight / step).round()).collect();
    std::iter::once(ray.to_vec()).chain(steps.map(rounded))
}

impl Round<'_> {
    /// The relaxation's own point, and after it an endless supply of random ones around it.
    pub fn start(&self, index: usize, rng: &mut fastrand::Rng) -> Option<Vec<f64>> {
        let (moments, covariance_factor) = self.moments.as_ref()?;
        let columns = match index {
            0 => moments.means.clone(),
            _ => moments.sample(covariance_factor.as_ref()?, rng),
        };
        let variables = self.presolved.variables.iter();
        Some(variables.map(|x| x.rounded().at(&columns)).collect())
    }
}

impl Rounds {
    /// Relaxes `problem` within `ranges`. The `center` is a good point, if one is known.
    pub fn new(problem: &Problem, ranges: &[Interval], center: Option<&[f64]>) -> Self {
        let mut presolved = Presolved::new(problem, ranges, center);
        let lifting = Lifting::new(&presolved, &problem.binary);
        let mut separator = Separator::default();
        let mut permanent = std::mem::take(&mut presolved.conditions);
        for Condition { body, equation } in &permanent {
            if body.is_affine() && !equation && lifting.holds(body) && body.rounded().norm() > 0.0 {
                separator.add_factor(body.clone());
            }
        }
        for (index, (column, &range)) in presolved
            .columns
            .iter()
            .zip(&presolved.ranges)
            .enumerate()
            .skip(1)
        {
            let complement = column.scaled(-1.0).shifted(1.0);
            let lifted = lifting.holds(column);
            let varies = column.rounded().norm() > 0.0;
            if range.is_bounded() && lifted {
                let equation = problem.binary.get(index) == Some(&true);
                permanent.push(Condition {
                    body: column.times(&complement),
                    equation,
                });
                if varies {
                    separator.add_boxed(column);
                }
            } else if range != Interval::ALL {
                if range.is_bounded() {
                    permanent.push(Condition::nonnegative(complement));
                }
                if lifted || !presolved.remains(index) {
                    permanent.push(Condition::nonnegative(column.clone()));
                }
                if lifted && varies {
                    separator.add_factor(column.clone());
                }
            }
        }
        // A condition without variables is kept only if it is clearly false.
        permanent.retain(|Condition { body, equation }| {
            let body = body.rounded();
            body.norm() > 0.0
                || body.offset() < -FEASIBILITY
                || (*equation && body.offset() > FEASIBILITY)
        });
        Self {
            presolved,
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
        let kept = self.cuts.iter().chain(&self.permanent);
        let conditions: Vec<&Condition> = kept.chain(&regularization).collect();
        let objective = self.presolved.objective.rounded();
        let solve = |objective: &Polynomial, run: &mut Run<'_>| {
            self.lifting
                .solve(objective, &conditions, self.tolerance, run)
        };
        let relaxed: Relaxed = solve(&objective, run)?;
        self.work += relaxed.iterations as f64 * self.work_per_iteration(&conditions);

        let mut bound = self.certify(&self.presolved.objective, &conditions, &relaxed.multipliers);
        let conflicts = |ray: Vec<f64>| self.certify(&Enclosed::default(), &conditions, &ray) > 0.0;
        if relaxed.status == Status::PrimalInfeasible
            && roundings(&relaxed.multipliers).any(conflicts)
        {
            bound = f64::INFINITY;
        }
        for perturbation in PERTURBATIONS {
            if bound == f64::NEG_INFINITY
                && relaxed.status != Status::DualInfeasible
                && run.is_open()
            {
                let perturbed = solve(&self.perturbed(&objective, perturbation), run)?;
                bound = self.certify(
                    &self.presolved.objective,
                    &conditions,
                    &perturbed.multipliers,
                );
            }
        }
        let diverges =
            relaxed.moments.value(&objective) - objective.offset() < -DIVERGED * objective.norm();
        run.relaxation = match relaxed.status {
            Status::PrimalInfeasible => Relaxation::Infeasible,
            Status::DualInfeasible => Relaxation::Unbounded,
            Status::Stopped => run.relaxation,
            Status::Optimal | Status::AlmostOptimal if bound.is_finite() || !diverges => {
                match relaxed.moments.is_rank_one() {
                    true => Relaxation::RankOne,
                    false => Relaxation::HigherRank,
                }
            }
            _ if bound == f64::NEG_INFINITY && diverges => Relaxation::Unbounded,
            _ => Relaxation::Unsolved,
        };
        self.bounds.push(bound);

        let relaxed = self.last.insert(relaxed);
        let is_ray: bool =
            [Status::PrimalInfeasible, Status::DualInfeasible].contains(&relaxed.status);
        let moments = (!is_ray).then(|| (&relaxed.moments, relaxed.moments.covariance_factor()));
        Some(Round {
            bound,
            presolved: &self.presolved,
            moments,
        })
    }

    /// Drops the cuts that no longer bind and adds violated ones. Says whether to go on.
    fn tighten(&mut self, run: &Run<'_>) -> bool {
        let Some(relaxed) = &self.last else {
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
        let scale = self.presolved.objective.rounded().norm();
        if !run.is_open() || spent || self.tolerance == FINE_TOLERANCE {
            return false;
        } else if gap < PRECISION_GAP * TOLERANCE * scale {
            self.tolerance = FINE_TOLERANCE;
            return true;
        } else if !run.settings.cuts || stalled {
            return false;
        }
        let fresh = match relaxed.status {
            Status::PrimalInfeasible => return false,
            Status::DualInfeasible if self.bounds.len() > 1 => return false,
            Status::DualInfeasible => self.separator.all_products(PRODUCT_LIMIT),
            _ => {
                let limit = (CUTS_PER_ORDER * self.lifting.order).clamp(CUTS.0, CUTS.1);
                self.separator
                    .violated(&relaxed.moments, &self.presolved.multiplied, limit)
            }
        };
        let mut multipliers = relaxed.multipliers.iter();
        self.cuts.retain(|cut| {
            let body = cut.body.rounded();
            let weight = multipliers.next().map_or(0.0, |y| y * body.norm() / scale);
            weight > relaxed.moments.value(&body) / body.norm()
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
        let mut body = self.presolved.objective.clone().shifted(-run.bound());
        for (column, range) in self
            .presolved
            .columns
            .iter()
            .zip(&self.presolved.ranges)
            .skip(1)
        {
            if range.is_bounded() && self.lifting.holds(column) {
                body.add_product(-1.0, column, column);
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
            // The sign of a column without a square is better used in the proof than here.
            let is_sign =
                matches!(condition.body.terms[..], [(0, j, c)] if !curved[j] && c.low > 0.0);
            if !is_sign || condition.equation {
                lagrangian.add_scaled(-multiplier, &condition.body);
            }
        }
        lower_bound(&lagrangian.merged(), &self.presolved.ranges)
    }

    /// Whether each column is free or constant, or has its square in the objective or a row.
    fn curved(&self) -> Vec<bool> {
        let mut curved: Vec<bool> = self.presolved.ranges.iter().map(|r| r.low != 0.0).collect();
        let bodies = self.permanent.iter().chain(&self.cuts).map(|c| &c.body);
        let functions = bodies.chain([&self.presolved.objective]);
        for &(i, j, _) in functions.flat_map(|function| &function.terms) {
            curved[i] |= i == j;
        }
        curved
    }

    /// The objective, made to fall slightly faster in each unbounded direction.
    fn perturbed(&self, objective: &Polynomial, perturbation: f64) -> Polynomial {
        let (mut perturbed, curved) = (objective.clone(), self.curved());
        let perturbation = perturbation * objective.norm();
        for (column, range) in self.presolved.ranges.iter().enumerate() {
            if self.presolved.remains(column) && !range.is_bounded() {
                let squared = curved[column] && self.lifting.holds(&self.presolved.columns[column]);
                if squared || range.low == 0.0 {
                    perturbed.push(if squared { column } else { 0 }, column, -perturbation);
                }
            }
        }
        perturbed.merged()
    }

    /// Roughly, for factoring the Schur complement, forming it, and the work on the matrix.
    fn work_per_iteration(&self, conditions: &[&Condition]) -> f64 {
        let (rows, order) = (conditions.len() as f64, self.lifting.order as f64);
        let terms: usize = conditions.iter().map(|c| c.body.terms.len()).sum();
        rows.powi(3) / 3.0 + 20.0 * rows * terms as f64 + 40.0 * order.powi(3)
    }
}
