//! The model as its user writes it.

use std::ops::{Bound, RangeBounds};

use super::expression::{Quadratic, Variable};
use super::interval::Interval;
use super::problem::Problem;
use super::procedure;
use super::run::{Run, Sense};
use super::solver::Solver;
use crate::Error;

/// A quadratic objective, quadratic constraints, and continuous and binary variables. Nothing
/// needs to be convex.
///
/// Data that makes no sense, such as a NaN, is reported by [`Solver::solve`].
///
/// ```
/// use ellipsoid::quadratic::Model;
///
/// // The point of a triangle outside a disk that is farthest from the origin.
/// let mut model = Model::new();
/// let (x, y) = (model.variable(0.0..), model.variable(0.0..));
/// model.maximize(x * x + y * y);
/// model.at_most(x + 2.0 * y, 4.0);
/// model.at_least((x - 4.0).square() + y * y, 1.0);
///
/// let best = model.solver().solve()?;
/// assert!(best.value <= best.bound);
/// assert!((best[x] - (4.0 - 0.8_f64.sqrt())).abs() < 1e-6);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(super) domains: Vec<Domain>,
    pub(super) sense: Sense,
    pub(super) objective: Quadratic,
    /// Each expression must lie in its interval.
    pub(super) constraints: Vec<(Quadratic, Interval)>,
}

/// The values that a variable may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Domain {
    pub range: Interval,
    /// Only 0 and 1, of which the range may rule out either.
    pub binary: bool,
}

impl Model {
    /// A model with no variables, which minimizes zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a continuous variable with bounds such as `0.0..=1.0`, `0.0..` or `..`. Both ends
    /// belong to the range, however it is written.
    pub fn variable(&mut self, bounds: impl RangeBounds<f64>) -> Variable {
        let end = |bound: Bound<&f64>, absent| match bound {
            Bound::Included(&end) | Bound::Excluded(&end) => end,
            Bound::Unbounded => absent,
        };
        let low = end(bounds.start_bound(), f64::NEG_INFINITY);
        let range = Interval::new(low, end(bounds.end_bound(), f64::INFINITY));
        let binary = false;
        self.domains.push(Domain { range, binary });
        Variable(self.domains.len())
    }

    /// Adds a variable that is 0 or 1.
    pub fn binary(&mut self) -> Variable {
        let variable = self.variable(0.0..=1.0);
        self.domain(variable).binary = true;
        variable
    }

    /// The variables in the order in which they were added, which is that of a solution's `x`.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + use<> {
        (1..self.domains.len() + 1).map(Variable)
    }

    /// Sets the objective, to be made as small as possible.
    pub fn minimize(&mut self, objective: impl Into<Quadratic>) {
        (self.sense, self.objective) = (Sense::Minimize, objective.into());
    }

    /// Sets the objective, to be made as large as possible.
    pub fn maximize(&mut self, objective: impl Into<Quadratic>) {
        (self.sense, self.objective) = (Sense::Maximize, objective.into());
    }

    /// Requires `left <= right`.
    pub fn at_most(&mut self, left: impl Into<Quadratic>, right: impl Into<Quadratic>) {
        self.confine(left.into() - right.into(), -Interval::NONNEGATIVE);
    }

    /// Requires `left >= right`.
    pub fn at_least(&mut self, left: impl Into<Quadratic>, right: impl Into<Quadratic>) {
        self.confine(left.into() - right.into(), Interval::NONNEGATIVE);
    }

    /// Requires `left == right`.
    pub fn equal(&mut self, left: impl Into<Quadratic>, right: impl Into<Quadratic>) {
        self.confine(left.into() - right.into(), Interval::point(0.0));
    }

    /// A solver for this model, with the default settings.
    pub fn solver(&self) -> Solver<'_> {
        Solver::new(|run| self.optimize(run))
    }

    pub(crate) fn confine(&mut self, expression: Quadratic, sides: Interval) {
        self.constraints.push((expression, sides));
    }

    /// The domain of one of this model's variables.
    pub(crate) fn domain(&mut self, variable: Variable) -> &mut Domain {
        &mut self.domains[variable.0 - 1]
    }

    /// The best point found, or nothing.
    pub(super) fn optimize(&self, run: &mut Run<'_>) -> Result<Vec<f64>, Error> {
        let problem = Problem::new(self)?;
        run.aim(self.sense, problem.spacing(), problem.gap_floor());
        let best = procedure::solve(&problem, run)?;
        Ok(best.map_or_else(Vec::new, |x| x[1..].to_vec()))
    }
}
