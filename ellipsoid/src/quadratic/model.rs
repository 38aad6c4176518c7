//! The model as its user writes it.

use std::ops::{Bound, RangeBounds};

use super::expression::{Quadratic, Variable};
use super::interval::Interval;
use super::polynomial::Polynomial;
use super::problem::{Problem, binary_values};
use super::procedure;
use super::run::{Run, Sense};
use super::solver::Solver;
use crate::{Error, ErrorKind};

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
    domains: Vec<Domain>,
    sense: Sense,
    objective: Quadratic,
    /// Each expression must lie in its interval.
    constraints: Vec<(Quadratic, Interval)>,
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
        let problem = self.checked()?;
        run.set_objective(self.sense, problem.granularity(), problem.gap_floor());
        let best = procedure::solve(&problem, run)?;
        Ok(best.map_or_else(Vec::new, |x| x[1..].to_vec()))
    }

    fn checked(&self) -> Result<Problem, Error> {
        let objective: Polynomial = checked(self, &self.objective, "the objective")?;
        let (mut ranges, mut binary): (Vec<Interval>, Vec<bool>) = (vec![1.0.into()], vec![false]);
        for (index, domain) in self.domains.iter().enumerate() {
            let Interval { low, high } = domain.range;
            if !(low < f64::INFINITY && high > f64::NEG_INFINITY) {
                let message = format!("variable {index} has the bounds {low} and {high}");
                return Err(Error::new(ErrorKind::NotFinite, message));
            }
            binary.push(domain.binary);
            ranges.push(match domain.binary {
                true => binary_values(domain.range),
                false => domain.range,
            });
        }
        let mut rows: Vec<(Polynomial, Interval)> = Vec::new();
        for (index, (body, sides)) in self.constraints.iter().enumerate() {
            rows.push((checked(self, body, &format!("constraint {index}"))?, *sides));
        }
        let minimized: Polynomial = objective.scaled(self.sense.sign());
        Ok(Problem::new(ranges, binary, minimized, rows))
    }
}

fn checked(model: &Model, expression: &Quadratic, name: &str) -> Result<Polynomial, Error> {
    let polynomial = expression.0.clone().merged();
    let count = model.domains.len();
    if let Some(index) = polynomial.variables().find(|&index| index > count) {
        let index = index - 1;
        let message = format!("{name} uses variable {index}, but the model has {count} variables");
        return Err(Error::new(ErrorKind::Dimension, message));
    }
    if let Some(&(i, j, c)) = polynomial.terms.iter().find(|term| !term.2.is_finite()) {
        let place = match (i, j) {
            (0, 0) => "its constant".to_owned(),
            (0, _) => format!("the coefficient of variable {}", j - 1),
            _ => format!("the coefficient of variables {} and {}", i - 1, j - 1),
        };
        let message = format!("{name} has {c} as {place}");
        return Err(Error::new(ErrorKind::NotFinite, message));
    }
    Ok(polynomial)
}
