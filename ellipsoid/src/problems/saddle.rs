//! Saddle points, found as the zero of the monotone field (∂ₓf, −∂ᵧf).

use std::fmt;

use super::run::Run;
use super::settings::{Settings, run_settings, search_settings};
use super::solution::Binding;
use crate::methods::Goal;
use crate::progress::Watch;
use crate::{Constraints, Coordinates, Error, Method, Real, Region, Saddle, Status, Subgradient};

/// Begins a problem: the x that minimizes, and the y that maximizes, a convex-concave function.
///
/// ```
/// use ellipsoid::prelude::*;
///
/// #[saddle(min = x, max = y)]
/// fn payoff(x: &[f64], y: &[f64]) -> f64 {
///     square(x[0] - 1.0) + x[0] * y[0] - square(y[0])
/// }
///
/// let game = saddle_point(Payoff::new()).start([0.0], [0.0]).solve()?;
/// assert!((game.value - 0.2).abs() < 1e-9 && game.gap() < 1e-9);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn saddle_point<'a, T: Real>(function: impl Saddle<T> + 'a) -> SaddleProblem<'a, T> {
    SaddleProblem {
        function: Box::new(function),
        on_x: Vec::new(),
        on_y: Vec::new(),
        split: 0,
        settings: Settings::default(),
        watch: Watch::default(),
    }
}

/// A saddle-point problem being described. [`saddle_point`] makes one.
///
/// Settings speak of x and y as one vector, x first. An observer's `value` is the proved gap.
#[must_use = "a problem does nothing until `solve` is called"]
pub struct SaddleProblem<'a, T = f64> {
    function: Box<dyn Saddle<T> + 'a>,
    on_x: Vec<Box<dyn Constraints<T> + 'a>>,
    on_y: Vec<Box<dyn Constraints<T> + 'a>>,
    /// The length of x.
    split: usize,
    settings: Settings,
    watch: Watch<'a>,
}

impl<'a, T: Real> SaddleProblem<'a, T> {
    /// Adds a set of constraints on x.
    pub fn min_over(mut self, constraints: impl Constraints<T> + 'a) -> Self {
        self.on_x.push(Box::new(constraints));
        self
    }

    /// Adds a set of constraints on y.
    pub fn max_over(mut self, constraints: impl Constraints<T> + 'a) -> Self {
        self.on_y.push(Box::new(constraints));
        self
    }

    /// Says where the search begins, and so how long x and y are. Neither need be feasible.
    pub fn start(mut self, x: impl Coordinates<T>, y: impl Coordinates<T>) -> Self {
        self.settings.start = x.widened();
        self.split = self.settings.start.len();
        self.settings.start.extend(y.widened());
        self
    }

    search_settings!();
    run_settings!('a);

    /// Solves the problem.
    ///
    /// # Errors
    ///
    /// As for [`Problem::solve`](crate::Problem::solve).
    #[inline(never)]
    pub fn solve(mut self) -> Result<SaddleSolution<T>, Error> {
        let (split, n) = (self.split, self.settings.start.len());
        let on_x = self
            .on_x
            .into_iter()
            .map(|set| (set as Box<dyn Constraints<T>>, 0..split));
        let on_y = self
            .on_y
            .into_iter()
            .map(|set| (set as Box<dyn Constraints<T>>, split..n));
        let mut field = Field {
            function: &mut *self.function,
            split,
        };
        let run = Run {
            goal: Goal::Balance,
            objective: Box::new(&mut field),
            constraints: on_x.chain(on_y).collect(),
            settings: self.settings,
            watch: self.watch,
            sign: 1.0,
        };
        let mut joint = run.solve()?;
        let value = match joint.status {
            Status::Unbounded => T::nan(),
            Status::Infeasible => T::infinity(),
            _ if joint.evaluations == 0 => T::infinity(),
            _ => field.evaluate(&joint.x, &mut vec![T::zero(); n]),
        };
        Ok(SaddleSolution {
            status: joint.status,
            y: joint.x.split_off(split),
            x: joint.x,
            value,
            gap: joint.value,
            tolerance: joint.tolerance,
            iterations: joint.iterations,
            evaluations: joint.evaluations,
            method: joint.method,
            region: joint.region,
            violation: joint.violation,
            conflict: joint.conflict,
        })
    }
}

impl<T> fmt::Debug for SaddleProblem<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SaddleProblem")
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}

struct Field<'a, T> {
    function: &'a mut dyn Saddle<T>,
    split: usize,
}

impl<T: Real> Subgradient<T> for Field<'_, T> {
    fn evaluate(&mut self, joint: &[T], field: &mut [T]) -> T {
        let ((x, y), (in_x, in_y)) = (joint.split_at(self.split), field.split_at_mut(self.split));
        let value = self.function.evaluate(x, y, in_x, in_y);
        in_y.iter_mut().for_each(|entry| *entry = -*entry);
        if value.is_infinite() {
            T::infinity()
        } else {
            value
        }
    }

    fn validate(&mut self, joint: &[T]) -> Result<(), Error> {
        let (x, y) = joint.split_at(self.split);
        self.function.validate(x, y)
    }
}

/// What a saddle-point solve found and proved. `Display` gives a short summary for people.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SaddleSolution<T = f64> {
    /// How the run ended. [`Status::Unbounded`] says that there is no saddle point.
    pub status: Status,
    /// The minimizing side of a weighted average of the points visited.
    pub x: Vec<T>,
    /// The maximizing side of the same average.
    pub y: Vec<T>,
    /// The function at `x` and `y`, which is within `gap()` of the saddle value. It is +∞ if no
    /// feasible point was found, and NaN if there is no saddle point.
    pub value: T,
    pub(super) gap: T,
    /// The gap that was asked for, or the one that the default came to.
    pub tolerance: f64,
    /// The number of cuts made.
    pub iterations: usize,
    /// The number of calls to the function.
    pub evaluations: usize,
    /// The method that finished.
    pub method: Method,
    /// Where the gap, or infeasibility, was proved, in x and y together.
    pub region: Region,
    /// The most by which `x` or `y` misses any constraint.
    pub violation: T,
    /// If the problem is infeasible, constraints that cannot hold together. Those on x are
    /// numbered first.
    pub conflict: Vec<Binding>,
}

impl<T: Real> SaddleSolution<T> {
    /// A proved bound on the duality gap: the greatest f(`x`, v) − f(u, `y`) over feasible u and
    /// v. It is infinite while nothing has been proved.
    pub fn gap(&self) -> T {
        self.gap
    }
}
