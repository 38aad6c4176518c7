//! The builder that every problem of this module is solved through.

use std::fmt;

use super::run::{Run, Settings};
use super::solution::Solution;
use crate::Error;
use crate::progress::{Watch, require_positive};

type Method<'a, T> = Box<dyn FnOnce(&mut Run<'_>) -> Result<Vec<T>, Error> + 'a>;

/// A problem and the settings to solve it with. `T` is the type of an entry of its point.
///
/// The work is bounded by the size of the problem and not by a clock, so the same seed gives the
/// same answer unless a time limit cuts in.
///
/// ```
/// use std::time::Duration;
///
/// let best = ellipsoid::quadratic::knapsack(&[4.0, 5.0, 7.0], &[2.0, 3.0, 5.0], 5.0)
///     .seed(7)
///     .time_limit(Duration::from_secs(10))
///     .solve()?;
/// assert_eq!(best.value, 9.0);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[must_use = "nothing is solved until `solve` is called"]
pub struct Solver<'a, T = f64> {
    method: Method<'a, T>,
    settings: Settings,
    watch: Watch<'a>,
}

impl<'a, T> Solver<'a, T> {
    pub(super) fn new(method: impl FnOnce(&mut Run<'_>) -> Result<Vec<T>, Error> + 'a) -> Self {
        Self {
            method: Box::new(method),
            settings: Settings::default(),
            watch: Watch::default(),
        }
    }

    /// The absolute gap within which value and bound count as meeting. The default gives six
    /// digits, and no gap at all where the objective takes only whole numbers.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.settings.tolerance = Some(tolerance);
        self
    }

    /// Seeds the random starts and roundings. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// How many local searches may start from random points. The default depends on the size of
    /// the problem. More may find a better point; with none, only the relaxation is rounded.
    pub fn starts(mut self, starts: usize) -> Self {
        self.settings.starts = Some(starts);
        self
    }

    /// Whether violated products of bounds (RLT) and triangle inequalities are added to the
    /// relaxation, as they are by default. They tighten the bound and take most of the time.
    pub fn cuts(mut self, cuts: bool) -> Self {
        self.settings.cuts = cuts;
        self
    }

    /// Whether the relaxation is that of the problem's exact quadratic regularization, which is
    /// off by default. The bound stays valid, but has not been seen to improve.
    pub fn regularization(mut self, regularization: bool) -> Self {
        self.settings.regularization = regularization;
        self
    }

    crate::progress::watch_settings!(
        'a,
        /// Ends the run after this many iterations, counting those of every stage.
        iteration_limit,
        /// Ends the run after this long, with the best point and the best bound so far.
        time_limit,
        /// Calls `observer` after each iteration; see [`Step`](crate::Step).
        observe
    );

    /// Finds a good point and proves a bound.
    ///
    /// # Errors
    ///
    /// If the data holds a NaN, an infinity, an index past the end or sizes that disagree, if the
    /// tolerance is not positive, or if the problem is past a stated limit of size.
    pub fn solve(self) -> Result<Solution<T>, Error> {
        if let Some(tolerance) = self.settings.tolerance {
            require_positive("tolerance", tolerance)?;
        }
        let mut run = Run::new(self.settings, self.watch);
        let x = (self.method)(&mut run)?;
        Ok(run.finish(x))
    }
}

impl<T> fmt::Debug for Solver<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("settings", &self.settings)
            .field("watch", &self.watch)
            .finish_non_exhaustive()
    }
}
