//! Problems in one variable: minimization, maximization and variational inequalities.

use std::fmt;

use super::run::Run;
use super::settings::{Settings, run_settings, search_settings};
use super::solution::Solution;
use crate::oracle::{LinearRow, Pieces};
use crate::progress::Watch;
use crate::verify::Goal;
use crate::{Constraints, Coordinates, Error, Real, Subgradient, Supergradient, from_fn};

/// Begins a problem: the least value of a convex function.
///
/// ```
/// use ellipsoid::prelude::*;
///
/// #[convex]
/// fn farthest(x: &[f64], sites: &[[f64; 2]]) -> f64 {
///     max(sites.iter().map(|site| dist(x, site)))
/// }
///
/// let sites = [[0.0, 0.0], [3.0, 1.0], [8.0, 0.0]];
/// let best = minimize(Farthest::new(&sites)).start([0.0, 0.0]).solve()?;
/// assert!((best.value - 4.0).abs() < 1e-8);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn minimize<'a, T: Real>(objective: impl Subgradient<T> + 'a) -> Problem<'a, T> {
    Problem::new(Goal::Minimize, Box::new(objective), 1.0)
}

/// Begins a problem: the greatest value of a concave function. Its `bound` is an upper one.
///
/// ```
/// use ellipsoid::prelude::*;
///
/// #[concave]
/// fn profit(x: &[f64]) -> f64 {
///     4.0 * x[0].sqrt() - x[0]
/// }
///
/// let best = maximize(Profit::new()).start([1.0]).solve()?;
/// assert!((best.value - 4.0).abs() < 1e-8 && best.bound >= 4.0);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn maximize<'a, T: Real>(objective: impl Supergradient<T> + 'a) -> Problem<'a, T> {
    Problem::new(Goal::Minimize, Box::new(Negated(objective)), -1.0)
}

/// Begins a problem: a feasible x with F(y)ᵀ(x − y) ≤ 0 for every feasible y.
///
/// `operator` overwrites its second argument with F at its first. F must be monotone:
/// (F(x) − F(y))ᵀ(x − y) ≥ 0. The solution's `value`, and so its `gap()`, is a proved bound on the
/// greatest F(y)ᵀ(x − y); its `bound` is zero. [`Status::Unbounded`](crate::Status::Unbounded)
/// says that there is no solution.
///
/// ```
/// use ellipsoid::variational_inequality;
///
/// let operator = |x: &[f64], out: &mut [f64]| {
///     (out[0], out[1]) = (x[0] + x[1] - 3.0, x[1] - x[0] - 1.0);
/// };
/// let zero = variational_inequality(operator).start([0.0, 0.0]).solve()?;
/// assert!((zero.x[0] - 1.0).abs() < 1e-5 && (zero.x[1] - 2.0).abs() < 1e-5);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn variational_inequality<'a, T: Real>(
    mut operator: impl FnMut(&[T], &mut [T]) + 'a,
) -> Problem<'a, T> {
    let field = from_fn(move |x: &[T], out: &mut [T]| {
        operator(x, out);
        T::zero()
    });
    Problem::new(Goal::Equilibrium, Box::new(field), 1.0)
}

/// A problem being described. [`minimize`], [`maximize`] and [`variational_inequality`] make one.
#[must_use = "a problem does nothing until `solve` is called"]
pub struct Problem<'a, T = f64> {
    goal: Goal,
    sign: f64,
    objective: Box<dyn Subgradient<T> + 'a>,
    constraints: Vec<Box<dyn Constraints<T> + 'a>>,
    settings: Settings,
    watch: Watch<'a>,
}

impl<'a, T: Real> Problem<'a, T> {
    fn new(goal: Goal, objective: Box<dyn Subgradient<T> + 'a>, sign: f64) -> Self {
        Self {
            goal,
            sign,
            objective,
            constraints: Vec::new(),
            settings: Settings::default(),
            watch: Watch::default(),
        }
    }

    /// Adds a set of constraints. The objective is evaluated only where they hold, except that a
    /// set of many inequalities is taken a few at a time.
    pub fn subject_to(mut self, constraints: impl Constraints<T> + 'a) -> Self {
        self.constraints.push(Box::new(constraints));
        self
    }

    /// Says where the search begins, and so how many variables there are. The point need not be
    /// feasible.
    pub fn start(mut self, start: impl Coordinates<T>) -> Self {
        self.settings.start = start.widened();
        self
    }

    /// Starts from the solution of a similar problem, with the shape of space that its search had
    /// learned. The bound is proved anew.
    pub fn warm_start(mut self, earlier: &Solution<T>) -> Self {
        self.settings.waypoint.clone_from(&earlier.waypoint);
        self.start(&earlier.x)
    }

    search_settings!();
    run_settings!('a);

    /// Solves the problem.
    ///
    /// # Errors
    ///
    /// If the input makes no sense: sizes that disagree, NaN, data that breaks convexity, an oracle
    /// whose cuts contradict its values, or a setting out of range.
    #[inline(never)]
    pub fn solve(mut self) -> Result<Solution<T>, Error> {
        let n = self.settings.start.len();
        let run = Run {
            goal: self.goal,
            objective: self.objective,
            constraints: self
                .constraints
                .iter_mut()
                .map(|set| (&mut **set as &mut dyn Constraints<T>, 0..n))
                .collect(),
            settings: self.settings,
            watch: self.watch,
            sign: self.sign,
        };
        let mut solution = run.solve()?;
        if self.sign < 0.0 {
            (solution.value, solution.bound) = (-solution.value, -solution.bound);
        }
        Ok(solution)
    }
}

impl<T> fmt::Debug for Problem<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}

struct Negated<F>(F);

impl<T: Real, F: Supergradient<T>> Subgradient<T> for Negated<F> {
    fn evaluate(&mut self, x: &[T], subgradient: &mut [T]) -> T {
        let value = self.0.evaluate(x, subgradient);
        subgradient.iter_mut().for_each(|entry| *entry = -*entry);
        -value
    }

    fn validate(&mut self, x: &[T]) -> Result<(), Error> {
        self.0.validate(x)
    }

    fn pieces(&mut self) -> Option<&mut dyn Pieces<T>> {
        self.0.negated_pieces()
    }

    fn rounding(&mut self, x: &[T], slope_errors: &mut [f64]) -> Option<f64> {
        self.0.rounding(x, slope_errors)
    }

    fn range(&mut self, x: &[T], radii: &[f64]) -> Option<(f64, f64)> {
        self.0.range(x, radii).map(|(low, high)| (-high, -low))
    }

    fn linear_rows(&mut self, x: &[T], capacity: usize) -> Vec<LinearRow> {
        self.0.linear_rows(x, capacity)
    }
}
