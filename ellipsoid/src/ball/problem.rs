//! The input and the settings of a solve.

use std::fmt;

use super::cloud::{Centers, Cloud, Flat};
use super::point::Point;
use super::search;
use super::solution::{Ball, Method};
use crate::Error;
use crate::progress::Watch;

/// The smallest ball around `points`. [`around`] offers more.
///
/// ```
/// use ellipsoid::nalgebra::Vector3;
///
/// let corners = [Vector3::x(), Vector3::y(), Vector3::<f64>::z()];
/// let ball = ellipsoid::ball::enclose(&corners)?;
/// assert!((ball.radius - (2.0_f64 / 3.0).sqrt()).abs() < 1e-14);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
///
/// # Errors
///
/// As for [`Problem::solve`].
pub fn enclose<P: Point>(points: &[P]) -> Result<Ball, Error> {
    around(points).solve()
}

/// Begins a problem: the smallest ball around `points`, or around balls centered on them.
///
/// ```
/// let disks = ellipsoid::ball::around(&[[0.0, 0.0], [6.0, 0.0]]).radii(&[1.0, 3.0]).solve()?;
/// assert!((disks.radius - 5.0).abs() < 1e-14);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn around<P: Point>(points: &[P]) -> Problem<'_> {
    Problem::new(Box::new(points))
}

/// As [`around`], for points whose coordinates lie one after another, as the columns of a
/// nalgebra matrix do.
///
/// ```
/// let columns = ellipsoid::nalgebra::dmatrix![0.0, 6.0; 0.0, 8.0];
/// let ball = ellipsoid::ball::around_flat(columns.as_slice(), columns.nrows()).solve()?;
/// assert!((ball.radius - 5.0).abs() < 1e-14);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn around_flat(coordinates: &[f64], dimension: usize) -> Problem<'_> {
    Problem::new(Box::new(Flat {
        coordinates,
        dimension,
    }))
}

/// An enclosing-ball problem being described. [`around`] and [`around_flat`] make one.
#[must_use = "a problem does nothing until `solve` is called"]
pub struct Problem<'a> {
    centers: Box<dyn Centers + 'a>,
    radii: Option<&'a [f64]>,
    method: Method,
    tolerance: Option<f64>,
    watch: Watch<'a>,
}

impl<'a> Problem<'a> {
    fn new(centers: Box<dyn Centers + 'a>) -> Self {
        Self {
            centers,
            radii: None,
            method: Method::Auto,
            tolerance: None,
            watch: Watch::default(),
        }
    }

    /// Makes each point the center of a ball with this radius.
    pub fn radii(mut self, radii: &'a [f64]) -> Self {
        self.radii = Some(radii);
        self
    }

    /// Picks the method. The default is [`Method::Auto`].
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Sets the absolute gap at which the method hands over to the exact finish: the papers' ε,
    /// which for [`Method::Sylvester1`] is a gap in the squared radius. It changes the time taken,
    /// never the accuracy.
    pub fn tolerance(mut self, tolerance: impl Into<f64>) -> Self {
        self.tolerance = Some(tolerance.into());
        self
    }

    crate::progress::watch_settings!(
        'a,
        /// Ends the run once iterations and pivots together reach this number.
        iteration_limit,
        /// Ends the run after this long. The clock is read between iterations and between pivots.
        time_limit,
        /// Shows every iteration and pivot to `observer`, which can stop the run. The value and
        /// bound of a [`Step`](crate::Step) are radii; the Sylvester methods show an ellipsoid.
        observe
    );

    /// Finds the ball. However the run ends, the ball holds every input and the bound is proved.
    ///
    /// # Errors
    ///
    /// There are no points, their dimensions differ, a number is not finite, a radius is negative,
    /// or the ball is too large for an `f64`. The message gives the index of the point.
    pub fn solve(self) -> Result<Ball, Error> {
        let cloud = Cloud::new(&*self.centers, self.radii)?;
        search::solve(cloud, self.method, self.tolerance, self.watch)
    }
}

impl fmt::Debug for Problem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("method", &self.method)
            .field("tolerance", &self.tolerance)
            .field("watch", &self.watch)
            .finish_non_exhaustive()
    }
}
