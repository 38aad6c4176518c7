//! Minimization one cut at a time, for oracles that run elsewhere.

use super::report::{Multipliers, outline};
use super::settings::{Settings, search_settings};
use super::solution::{Binding, Solution};
use super::summary::not_a_number;
use crate::coordinates::require_length;
use crate::model::Subspace;
use crate::solver::{Cut, Inequalities, Solver, check_start};
use crate::verify::{Goal, Opaque, Origin};
use crate::{Coordinates, Error, ErrorKind, Status};

/// Begins a minimization in which the caller asks for a point and hands back a cut.
///
/// ```
/// use ellipsoid::{Status, stepwise};
///
/// // Minimize |x₀| + |x₁| subject to 1 − x₀ ≤ 0.
/// let mut stepper = stepwise().start([5.0, 5.0]).begin()?;
/// while let Some(&[a, b]) = stepper.ask() {
///     if a < 1.0 {
///         stepper.tell_violation(0, 1.0 - a, &[-1.0, 0.0])?;
///     } else {
///         stepper.tell_value(a.abs() + b.abs(), &[a.signum(), b.signum()])?;
///     }
/// }
/// let best = stepper.solution();
/// assert!(best.status == Status::Optimal && (best.value - 1.0).abs() < 1e-9);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn stepwise() -> Stepwise {
    Stepwise {
        settings: Settings::default(),
    }
}

/// The settings of a [`Stepper`]. [`stepwise`] makes them.
#[derive(Clone, Debug)]
#[must_use = "settings do nothing until `begin` is called"]
pub struct Stepwise {
    settings: Settings,
}

impl Stepwise {
    /// Says where the search begins, and so how many variables there are.
    pub fn start(mut self, start: impl Coordinates) -> Self {
        self.settings.start = start.widened();
        self
    }

    search_settings!();

    /// Checks the settings, and readies the first point.
    pub fn begin(self) -> Result<Stepper, Error> {
        Stepper::new(&self.settings)
    }
}

/// A minimization in progress; see [`stepwise`].
///
/// With the feature `serde` it can be saved at any point, and goes on with the same iterates.
#[derive(Clone, Debug)]
pub struct Stepper {
    pub(super) solver: Solver,
    pub(super) evaluations: usize,
}

impl Stepper {
    pub(super) fn new(settings: &Settings) -> Result<Self, Error> {
        check_start(&settings.start)?;
        settings.check()?;
        let all: Vec<usize> = (0..settings.start.len()).collect();
        Ok(Self {
            solver: Solver::new(settings.plan(
                Goal::Minimize,
                &all,
                f64::EPSILON,
                Inequalities::Reported,
            )?),
            evaluations: 0,
        })
    }

    /// The point at which a cut is wanted, or `None` once the run has ended.
    pub fn ask(&self) -> Option<&[f64]> {
        self.solver.status().is_none().then(|| self.solver.point())
    }

    /// Hands back the objective's value and a subgradient at the point, which is feasible.
    ///
    /// # Errors
    ///
    /// On NaN, a wrong length, cuts that contradict the values, or a run that has ended. The same
    /// point is then asked for again.
    pub fn tell_value(&mut self, value: f64, subgradient: &[f64]) -> Result<(), Error> {
        self.tell(Origin::Objective, value, subgradient)?;
        self.evaluations += 1;
        Ok(())
    }

    /// Hands back a constraint g(x) ≤ 0 that the point violates: a number of the caller's choosing
    /// for it, g at the point, and a subgradient of g.
    ///
    /// # Errors
    ///
    /// As for [`Stepper::tell_value`], and if `violation` is not positive.
    pub fn tell_violation(
        &mut self,
        index: usize,
        violation: f64,
        subgradient: &[f64],
    ) -> Result<(), Error> {
        if violation <= 0.0 {
            let message =
                format!("the violation of constraint {index} must be positive, but is {violation}");
            return Err(Error::new(ErrorKind::InvalidData, message));
        }
        self.tell(Origin::Constraint(index), violation, subgradient)
    }

    fn tell(&mut self, origin: Origin, value: f64, subgradient: &[f64]) -> Result<(), Error> {
        let ended = || {
            Error::new(
                ErrorKind::InvalidData,
                "the run has ended and wants no more cuts",
            )
        };
        let point = self.ask().ok_or_else(ended)?;
        require_length("the subgradient", subgradient.len(), point.len())?;
        let reply = self
            .solver
            .classify(Cut::new(origin, value, subgradient, point, f64::EPSILON));
        let reply = reply.ok_or_else(|| not_a_number("the oracle", point))?;
        self.solver.tell(&reply, &mut Opaque)
    }

    /// The answer, or the best so far with [`Status::Stopped`]. It leaves the run as it is.
    pub fn solution(&self) -> Solution {
        let mut solver: Solver = self.solver.clone();
        if solver.status().is_none() {
            solver.stop(Status::Stopped, &mut Opaque);
        }
        let mut solution: Solution =
            outline(&solver, &Subspace::whole(solver.plan().start.len(), &[]));
        let weights = Multipliers::of_cuts(solver.verifier().certificate()).inequalities;
        solution.evaluations = self.evaluations;
        let bindings = weights.into_iter().map(|(index, multiplier)| Binding {
            label: format!("constraint {index}"),
            is_equality: false,
            index,
            multiplier,
        });
        match solution.status {
            Status::Infeasible => solution.conflict = bindings.collect(),
            _ => solution.active = bindings.collect(),
        }
        solution
    }
}
