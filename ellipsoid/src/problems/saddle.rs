//! Saddle points, found as the zero of the monotone field (∂ₓf, −∂ᵧf).

use std::fmt;
use std::time::{Duration, Instant};

use super::run::{Placed, Run};
use super::saddle_oracles::{Field, Replies};
use super::settings::{Settings, run_settings, search_settings};
use super::solution::{Binding, Solution};
use crate::progress::Watch;
use crate::verify::Goal;
use crate::{Constraints, Coordinates, Error, Method, Real, Region, Saddle, Status, Subgradient};

/// The best replies to an answer are found to this share of the tolerance, in at most this many
/// cuts for each variable more than the answer took.
const REPLY_SHARE: f64 = 0.5;
const REPLY_ITERATIONS: usize = 50;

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
        let mut field: Field<'_, T> = Field {
            function: &mut *self.function,
            split,
        };
        let feasibility_tolerance: Option<f64> = self.settings.feasibility_tolerance;
        let time_limit: Option<Duration> = self.watch.time_limit;
        let began: Option<Instant> = time_limit.map(|_| Instant::now());
        let run: Run<'_, '_, T> = Run {
            goal: Goal::Equilibrium,
            objective: Box::new(&mut field),
            constraints: placed(&mut self.on_x, &mut self.on_y, split, n),
            settings: self.settings,
            watch: self.watch,
            sign: 1.0,
        };
        let mut joint: Solution<T> = run.solve()?;
        if joint.status == Status::Optimal
            && joint.region.radius.is_finite()
            && joint.tolerance > 0.0
        {
            // The field's cuts cannot show that the best replies are near. Their own cuts can.
            let mut watch: Watch<'_> = Watch::default();
            watch.iteration_limit = Some(joint.iterations + REPLY_ITERATIONS * n);
            watch.time_limit = time_limit
                .zip(began)
                .map(|(limit, began)| limit.saturating_sub(began.elapsed()));
            let run: Run<'_, '_, T> = Run {
                goal: Goal::Minimize,
                objective: Box::new(Replies::new(&mut *field.function, &joint.x, split)),
                constraints: placed(&mut self.on_x, &mut self.on_y, split, n),
                settings: Settings {
                    start: joint.x.iter().map(|x| x.widen()).collect(),
                    tolerance: Some(REPLY_SHARE * joint.tolerance),
                    feasibility_tolerance,
                    ..Settings::default()
                },
                watch,
                sign: 1.0,
            };
            // The answer stands without this proof, so a failure here is no error.
            if let Ok(replies) = run.solve() {
                joint.evaluations += 2 * replies.evaluations;
                let proved: bool =
                    replies.bound.is_finite() && replies.region.radius == f64::INFINITY;
                if proved && -replies.bound.widen() <= joint.tolerance {
                    (joint.value, joint.region.radius) = (replies.bound.abs(), f64::INFINITY);
                }
            }
        }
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

fn placed<'p, T>(
    on_x: &'p mut [Box<dyn Constraints<T> + '_>],
    on_y: &'p mut [Box<dyn Constraints<T> + '_>],
    split: usize,
    n: usize,
) -> Vec<Placed<'p, T>> {
    let on_x = on_x
        .iter_mut()
        .map(|set| (&mut **set as &mut dyn Constraints<T>, 0..split));
    let on_y = on_y
        .iter_mut()
        .map(|set| (&mut **set as &mut dyn Constraints<T>, split..n));
    on_x.chain(on_y).collect()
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
    /// The gap that was asked for. By default it is the aim, or the floor if the run could get no
    /// further.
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
