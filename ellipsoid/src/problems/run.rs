//! One solve from start to solution, whatever the class of problem.

use std::ops::Range;

use super::feasible_set::FeasibleSet;
use super::report;
use super::settings::{Settings, Waypoint};
use super::solution::Solution;
use super::source::Source;
use super::sweep::Sweep;
use crate::model::{AffineRow, Subspace, presolve};
use crate::progress::Watch;
use crate::solver::{Inequalities, Plan, Solver, check_start};
use crate::verify::Goal;
use crate::{Constraints, Error, Method, Real, Status, Step, Subgradient};

/// The default limit on iterations is the first number, and the second for each n².
const ITERATIONS: (usize, usize) = (1_000_000, 5_000);
/// Linear rows are recorded up to the first number of terms, and the second for each n², which is
/// of the order of the solver's own memory.
const RECORDED_TERMS: (usize, usize) = (4096, 8);
/// An observer of an ellipsoid method gets a new bound when the width has shrunk by this factor.
const BOUND_INTERVAL: f64 = 0.1;

/// A set of constraints and the coordinates that it is about.
pub type Placed<'a, T> = (&'a mut dyn Constraints<T>, Range<usize>);

/// A problem in the one form that is solved.
pub struct Run<'a, 'w, T> {
    pub goal: Goal,
    pub objective: Box<dyn Subgradient<T> + 'a>,
    pub constraints: Vec<Placed<'a, T>>,
    pub settings: Settings,
    pub watch: Watch<'w>,
    /// The factor on the values that observers see: −1 if the objective was negated.
    pub sign: f64,
}

impl<T: Real> Run<'_, '_, T> {
    /// For a field, the solution's value is the proved gap and its bound is zero.
    pub fn solve(mut self) -> Result<Solution<T>, Error> {
        self.watch.start();
        let (n, epsilon): (usize, f64) = (self.settings.start.len(), T::epsilon().widen());
        check_start(&self.settings.start)?;
        self.settings.check()?;
        let start: Vec<T> = self.settings.start.iter().copied().map(T::narrow).collect();
        self.objective.validate(&start)?;
        let mut feasible: FeasibleSet<'_, T> = FeasibleSet::new();
        for (constraints, coordinates) in self.constraints {
            feasible.add(constraints, coordinates, &start)?;
        }

        let capacity: usize = RECORDED_TERMS.0 + RECORDED_TERMS.1 * n * n;
        let tolerance: Option<f64> = self.settings.feasibility_tolerance;
        let mut rows: Vec<AffineRow> =
            feasible.linear_rows(&start, capacity, tolerance.unwrap_or(0.0))?;
        let domain = self.objective.linear_rows(&start, capacity).into_iter();
        rows.extend(domain.filter_map(|row| AffineRow::new(row, epsilon)));
        let (model, obstacle) = presolve(rows, &self.settings.start, epsilon, &|| {
            self.watch.expired()
        });
        feasible.waive(model.settled_inequalities());

        let inequalities: Inequalities = match tolerance {
            _ if feasible.inequalities() == 0 => Inequalities::Absent,
            Some(_) => Inequalities::Fixed,
            None if model.has_interior && model.inequalities() == feasible.inequalities() => {
                Inequalities::Fixed
            }
            None => Inequalities::Relaxable,
        };
        let plan: Plan =
            self.settings
                .plan(self.goal, model.subspace.free(), epsilon, inequalities)?;
        let mut source: Source<'_, T> = Source::new(self.objective, feasible, model, self.goal);
        source.feasibility_tolerance = tolerance.unwrap_or(0.0);
        let mut solver: Solver = Solver::new(plan);
        if let Some(obstacle) = obstacle {
            return Ok(report::obstacle(&mut source, &solver, &obstacle));
        }

        self.watch
            .iteration_limit
            .get_or_insert(ITERATIONS.0 + ITERATIONS.1 * n * n);
        let inherited: Option<Waypoint> = self
            .settings
            .waypoint
            .filter(|_| solver.plan().shape.is_some());
        let waypoint: Option<Waypoint> = iterate(
            &mut source,
            &mut solver,
            &mut self.watch,
            self.sign,
            inherited,
        )?;
        let mut solution: Solution<T> = report::solution(&mut source, &solver);
        solution.waypoint = waypoint;
        Ok(solution)
    }
}

/// Hands the solver its cuts until it or the watch ends the run.
fn iterate<T: Real>(
    source: &mut Source<'_, T>,
    solver: &mut Solver,
    watch: &mut Watch<'_>,
    sign: f64,
    mut waypoint: Option<Waypoint>,
) -> Result<Option<Waypoint>, Error> {
    // An average of points must be feasible, so a field sees every constraint at every step.
    let mut sweep: Option<Sweep> = match solver.plan().goal {
        Goal::Minimize => Sweep::begin(source, solver)?,
        Goal::Equilibrium => None,
    };
    let limit: usize = watch.iteration_limit.unwrap_or(usize::MAX);
    let watched: bool = watch.observer.is_some() || watch.time_limit.is_some();
    let mut normal: Vec<f64> = vec![0.0; solver.plan().start.len()];
    let mut interim: Interim = Interim {
        bound: f64::NEG_INFINITY,
        due: f64::MAX,
    };
    let mut ending: Option<Status> = (limit == 0).then_some(Status::IterationLimit);
    while ending.is_none() && solver.status().is_none() {
        let before: usize = solver.iterations();
        source.answer(
            solver,
            &mut normal,
            if watched { 0 } else { limit - before - 1 },
        )?;
        if let Some(sweep) = &mut sweep {
            sweep.after_step(source, solver)?;
        }
        if waypoint.is_none() {
            waypoint = solver
                .metric_if_near()
                .map(|shape| Waypoint::new(source.model.subspace.free(), &shape));
        }
        if (watched || solver.iterations() >= limit) && solver.iterations() > before {
            if watch.observer.is_some() {
                interim.update(source, solver);
            }
            let value: f64 = sweep.as_ref().map_or(solver.best_value(), Sweep::value);
            let (value, bound): (f64, f64) = match solver.plan().goal {
                Goal::Minimize => (sign * value, sign * interim.bound.min(value)),
                Goal::Equilibrium => (interim.bound.abs(), 0.0),
            };
            ending = show(&source.model.subspace, solver, watch, value, bound);
        }
    }
    if let (None, Some(status)) = (solver.status(), ending) {
        if let Some(sweep) = &mut sweep {
            sweep.settle(source, solver, &mut normal)?;
        }
        solver.stop(status, source);
    }
    Ok(waypoint)
}

/// The bound that observers see while a run goes on.
struct Interim {
    bound: f64,
    /// The width at which to prove another.
    due: f64,
}

impl Interim {
    /// The proofs are made on a copy, so that watching a run does not change it.
    fn update<T: Real>(&mut self, source: &mut Source<'_, T>, solver: &Solver) {
        let proved = |solver: &Solver| match solver.plan().goal {
            Goal::Minimize => solver.verifier().global_bound(),
            Goal::Equilibrium => solver
                .verifier()
                .certificate()
                .map_or(f64::NEG_INFINITY, |proof| proof.level),
        };
        self.bound = self.bound.max(proved(solver));
        let minimizing: bool = solver.plan().goal == Goal::Minimize;
        if minimizing
            && solver.method() != Method::RAlgorithm
            && solver.status().is_none()
            && solver.spread() < self.due
        {
            let mut copy: Solver = solver.clone();
            copy.stop(Status::Stopped, source);
            (self.bound, self.due) = (
                self.bound.max(proved(&copy)),
                BOUND_INTERVAL * solver.spread(),
            );
        }
    }
}

fn show(
    subspace: &Subspace,
    solver: &Solver,
    watch: &mut Watch<'_>,
    value: f64,
    bound: f64,
) -> Option<Status> {
    let lifted: Option<Vec<f64>> =
        (subspace.rank() > 0 && watch.observer.is_some()).then(|| subspace.lifted(solver.point()));
    watch.check(&Step {
        x: lifted.as_deref().unwrap_or(solver.point()),
        ellipsoid: &|| {
            solver
                .ellipsoid()
                .map(|reduced| subspace.lift_ellipsoid(&reduced))
        },
        ..Step::new(solver.iterations(), value, bound)
    })
}
