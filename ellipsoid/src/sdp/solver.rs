//! The settings of a solve, and the choice of its method.

use super::model::Model;
use super::outcome::Outcome;
use super::problem::Problem;
use super::solution::Solution;
use super::{interior, memory, simplex};
use crate::Error;
use crate::progress::{Watch, require_positive};

/// The default, which is the DIMACS error at which other solvers stop too.
const TOLERANCE: f64 = 1e-7;

/// A method for semidefinite programs. See [`Solver`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A primal-dual interior-point method, which takes some 10 to 50 iterations at any size.
    #[default]
    InteriorPoint,
    /// The semidefinite simplex method, which builds X from eigenvectors by linear programming.
    /// It needs no interior point, and suits problems of up to a few dozen constraints.
    Simplex,
}

/// The settings for solving a [`Problem`], made by [`Problem::solver`].
///
/// ```
/// use std::time::Duration;
/// use ellipsoid::sdp::{Method, Problem};
///
/// let mut problem = Problem::new();
/// let x = problem.semidefinite_block(2);
/// problem.maximize(x.entry(0, 1));
/// problem.at_most(x.trace(), 1.0);
///
/// let best = problem
///     .solver()
///     .method(Method::InteriorPoint)
///     .tolerance(1e-9)
///     .iteration_limit(1000)
///     .time_limit(Duration::from_secs(60))
///     .observe(ellipsoid::print_every(5))
///     .solve()?;
/// assert!((best.value - 0.5).abs() < 1e-8);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "nothing is computed until `solve` is called"]
pub struct Solver<'a> {
    problem: &'a Problem,
    method: Method,
    tolerance: f64,
    watch: Watch<'a>,
}

impl Problem {
    /// Prepares to solve the problem, at the default settings.
    pub fn solver(&self) -> Solver<'_> {
        Solver {
            problem: self,
            method: Method::default(),
            tolerance: TOLERANCE,
            watch: Watch::default(),
        }
    }
}

impl<'a> Solver<'a> {
    /// Chooses the method.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Sets how small each of the six relative [errors](Solution::errors) must be for an optimal
    /// status. The default is 1e-7.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    crate::progress::watch_settings!(
        'a,
        /// Ends the run after this many iterations. The simplex method stops after 10,000 rounds
        /// unless told otherwise; the interior-point method stops when it makes no progress.
        iteration_limit,
        /// Ends the run with the first iteration that finishes after this much time.
        time_limit,
        /// Shows each iteration to `observer`, which may end the run.
        observe
    );

    /// Solves the problem.
    ///
    /// # Errors
    ///
    /// If the problem has no block, an entry outside its block, or a number that is not finite;
    /// if it is too large for memory; or if the tolerance is not positive.
    pub fn solve(mut self) -> Result<Solution, Error> {
        self.watch.start();
        let tolerance = require_positive("tolerance", self.tolerance)?;
        self.problem.validate()?;
        // How many floats each method keeps for every pair of constraints.
        let (method, squares): (fn(&Model, f64, &mut Watch<'_>) -> Outcome, _) = match self.method {
            Method::InteriorPoint => (interior::solve, 1.0),
            Method::Simplex => (simplex::solve, 16.0),
        };
        memory::require_room(self.problem, squares)?;
        let model = Model::new(self.problem)?;
        let outcome = method(&model, tolerance, &mut self.watch);
        Ok(Solution::new(self.problem, &model, outcome, tolerance))
    }
}
