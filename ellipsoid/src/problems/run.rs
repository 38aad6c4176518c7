//! One solve from start to solution, whatever the class of problem.

use std::ops::Range;

use super::audit::Audit;
use super::feasible_set::FeasibleSet;
use super::report;
use super::settings::{Settings, Waypoint};
use super::solution::Solution;
use super::source::Source;
use super::subspace::Subspace;
use crate::methods::{Engine, Goal, check_start};
use crate::progress::Watch;
use crate::{Constraints, Error, Real, Status, Step, Subgradient};

/// A set of constraints and the coordinates that it is about.
pub type Placed<'a, T> = (Box<dyn Constraints<T> + 'a>, Range<usize>);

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
        let (n, epsilon) = (self.settings.start.len(), T::epsilon().widen());
        check_start(&self.settings.start)?;
        let start: Vec<T> = self.settings.start.iter().copied().map(T::narrow).collect();
        self.objective.validate(&start)?;
        let mut feasible = FeasibleSet::new();
        for (constraints, coordinates) in self.constraints {
            feasible.add(constraints, coordinates, &start)?;
        }
        let mut subspace = Subspace::whole(n, epsilon);
        let contradiction = feasible.eliminate(&mut subspace, n)?;
        let mut plan = self.settings.plan(self.goal, &subspace, epsilon)?;
        plan.constrained = feasible.inequalities() > 0 || subspace.rank() > 0;
        plan.can_relax =
            feasible.inequalities() > 0 && self.settings.feasibility_tolerance.is_none();
        let mut source = Source::new(self.objective, feasible, subspace, self.goal);
        source.feasibility_tolerance = self.settings.feasibility_tolerance.unwrap_or(0.0);
        plan.cargo = source.cargo.len();
        let mut engine = Engine::new(plan);
        if let Some(contradiction) = contradiction {
            return Ok(report::contradiction(
                &mut source,
                &mut engine,
                &contradiction,
            ));
        }

        self.watch
            .iteration_limit
            .get_or_insert(1_000_000 + 5_000 * n * n);
        let inherited = self
            .settings
            .waypoint
            .filter(|_| engine.plan.shape.is_some());
        let waypoint = iterate(
            &mut source,
            &mut engine,
            &mut self.watch,
            self.sign,
            inherited,
        )?;
        let mut solution = report::solution(&mut source, &engine);
        solution.waypoint = waypoint;
        Ok(solution)
    }
}

/// Hands the engine its cuts until it or the watch ends the run.
fn iterate<T: Real>(
    source: &mut Source<'_, T>,
    engine: &mut Engine,
    watch: &mut Watch<'_>,
    sign: f64,
    mut waypoint: Option<Waypoint>,
) -> Result<Option<Waypoint>, Error> {
    // An average of points must be feasible, so a field sees every constraint at every step.
    let mut audit = match engine.plan.goal {
        Goal::Minimize => Audit::begin(source, engine)?,
        Goal::Balance => None,
    };
    let limit = watch.iteration_limit.unwrap_or(usize::MAX);
    let watched = watch.observer.is_some() || watch.time_limit.is_some();
    let mut ending = (limit == 0).then_some(Status::IterationLimit);
    while ending.is_none() && engine.status.is_none() {
        let unwatched = if watched || audit.is_some() {
            0
        } else {
            limit - engine.iterations - 1
        };
        source.answer(engine, unwatched)?;
        if let Some(audit) = &mut audit {
            audit.after_step(source, engine)?;
        }
        if waypoint.is_none() && engine.is_near() {
            waypoint = engine
                .metric()
                .map(|shape| Waypoint::new(&source.subspace.free, &shape));
        }
        if watched || engine.iterations >= limit {
            let value = audit.as_ref().map_or(engine.best.value, Audit::value);
            ending = show(&source.subspace, engine, watch, value, sign);
        }
    }
    if let (None, Some(status)) = (engine.status, ending) {
        if let Some(audit) = &mut audit {
            audit.settle(source, engine)?;
        }
        engine.stop(status);
    }
    Ok(waypoint)
}

fn show(
    subspace: &Subspace,
    engine: &Engine,
    watch: &mut Watch<'_>,
    value: f64,
    sign: f64,
) -> Option<Status> {
    let lifted =
        (subspace.rank() > 0 && watch.observer.is_some()).then(|| subspace.lifted(engine.point()));
    let (value, bound) = match engine.plan.goal {
        Goal::Minimize => (sign * value, sign * engine.bound()),
        Goal::Balance => (engine.bound().abs(), 0.0),
    };
    watch.check(&Step {
        x: lifted.as_deref().unwrap_or(engine.point()),
        ellipsoid: &|| {
            engine
                .ellipsoid()
                .map(|reduced| subspace.lift_ellipsoid(&reduced))
        },
        ..Step::new(engine.iterations, value, bound)
    })
}
