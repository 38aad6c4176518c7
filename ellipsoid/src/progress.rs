//! Watching and limiting a run, in the same way for every solver.

use std::fmt;
use std::io::Write;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::{Ellipsoid, Error, ErrorKind, Status};

/// What an observer sees after each iteration.
///
/// An observer is a closure given to a solver's `observe`. It returns
/// [`ControlFlow::Break`] to end the run with [`Status::Stopped`] and the best answer so far.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Step<'a> {
    /// Iterations done so far.
    pub iteration: usize,
    /// The best objective value so far; infinite until a feasible point is known.
    pub value: f64,
    /// The best bound so far; infinite until one is proved.
    pub bound: f64,
    /// The point that the method is at. Empty for solvers that have none to show.
    pub x: &'a [f64],
    pub(crate) ellipsoid: &'a dyn Fn() -> Option<Ellipsoid>,
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step")
            .field("iteration", &self.iteration)
            .field("value", &self.value)
            .field("bound", &self.bound)
            .field("x", &self.x)
            .finish_non_exhaustive()
    }
}

impl Step<'_> {
    pub(crate) fn new(iteration: usize, value: f64, bound: f64) -> Self {
        Self {
            iteration,
            value,
            bound,
            x: &[],
            ellipsoid: &|| None,
        }
    }

    /// A copy of the current ellipsoid, while an ellipsoid method is running.
    pub fn ellipsoid(&self) -> Option<Ellipsoid> {
        (self.ellipsoid)()
    }
}

/// An observer that prints a line to standard error every `interval` iterations.
pub fn print_every(interval: usize) -> impl FnMut(&Step<'_>) -> ControlFlow<()> + Send {
    let mut next = interval.max(1);
    move |step| {
        if step.iteration >= next {
            next = step.iteration.saturating_add(interval.max(1));
            // Progress is no reason to fail a solve, so a closed stream is ignored.
            let _ = writeln!(
                std::io::stderr(),
                "{:>8}  value {:>17.10e}  bound {:>17.10e}",
                step.iteration,
                step.value,
                step.bound
            );
        }
        ControlFlow::Continue(())
    }
}

type Observer<'a> = Box<dyn FnMut(&Step<'_>) -> ControlFlow<()> + 'a>;

/// The limits and the observer of one run. Each builder holds one, behind its methods
/// `iteration_limit`, `time_limit` and `observe`.
#[derive(Default)]
pub(crate) struct Watch<'a> {
    pub iteration_limit: Option<usize>,
    pub time_limit: Option<Duration>,
    pub observer: Option<Observer<'a>>,
    deadline: Option<Instant>,
}

impl Watch<'_> {
    /// Starts the clock.
    pub fn start(&mut self) {
        self.deadline = self
            .time_limit
            .and_then(|limit| Instant::now().checked_add(limit));
    }

    /// Whether the time limit has passed.
    pub fn expired(&self) -> bool {
        self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    /// Shows `step` to the observer, and says why the run must end, if it must.
    pub fn check(&mut self, step: &Step<'_>) -> Option<Status> {
        if let Some(observer) = &mut self.observer
            && observer(step).is_break()
        {
            Some(Status::Stopped)
        } else if self.iteration_limit.is_some_and(|n| step.iteration >= n) {
            Some(Status::IterationLimit)
        } else {
            self.expired().then_some(Status::TimeLimit)
        }
    }
}

impl fmt::Debug for Watch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch")
            .field("iteration_limit", &self.iteration_limit)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}

/// Refuses a setting, such as a tolerance, unless it is positive and finite.
pub(crate) fn require_positive(name: &str, value: f64) -> Result<f64, Error> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        let message = format!("the {name} must be positive and finite, but is {value}");
        Err(Error::new(ErrorKind::InvalidSetting, message))
    }
}

/// The builder methods of a type with a field `watch`, each under the doc comment given for it.
macro_rules! watch_settings {
    ($lifetime:lifetime, $(#[$count:meta])* iteration_limit, $(#[$time:meta])* time_limit, $(#[$step:meta])* observe) => {
        $(#[$count])*
        pub fn iteration_limit(mut self, limit: usize) -> Self {
            self.watch.iteration_limit = Some(limit);
            self
        }

        $(#[$time])*
        pub fn time_limit(mut self, limit: std::time::Duration) -> Self {
            self.watch.time_limit = Some(limit);
            self
        }

        $(#[$step])*
        pub fn observe(
            mut self,
            observer: impl FnMut(&crate::Step<'_>) -> std::ops::ControlFlow<()> + $lifetime,
        ) -> Self {
            self.watch.observer = Some(Box::new(observer));
            self
        }
    };
}

pub(crate) use watch_settings;
