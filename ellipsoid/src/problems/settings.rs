//! The settings that every class of problem takes, and their builder methods.

use nalgebra::DMatrix;

use crate::linalg::Matrix;
use crate::linalg::slices::length;
use crate::progress::require_positive;
use crate::solver::{Inequalities, Plan, starting_shape};
use crate::verify::Goal;
use crate::{Error, ErrorKind, Method};

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub start: Vec<f64>,
    pub radius: Option<f64>,
    pub shape: Option<DMatrix<f64>>,
    pub tolerance: Option<f64>,
    pub feasibility_tolerance: Option<f64>,
    pub method: Method,
    pub waypoint: Option<Waypoint>,
}

/// The shape that a search had when it was a few percent from the optimum. After a small change
/// of the data the new optimum is about that far away, so a warm start begins with it.
#[derive(Clone, Debug, PartialEq)]
pub struct Waypoint {
    /// The free coordinates, and a square matrix over them, by rows.
    pub free: Vec<usize>,
    pub shape: Vec<f64>,
}

impl Waypoint {
    pub fn new(free: &[usize], shape: &Matrix) -> Self {
        Self {
            free: free.to_vec(),
            shape: (0..free.len())
                .flat_map(|i| shape.row(i))
                .copied()
                .collect(),
        }
    }

    /// `None` if the problem has other free coordinates, or the shape has degenerated.
    fn shape_for(&self, free: &[usize]) -> Option<Matrix> {
        let n = free.len();
        let all: Vec<usize> = (0..n).collect();
        let fits = self.free == free && self.shape.len() == n * n;
        starting_shape(
            &fits.then(|| DMatrix::from_row_slice(n, n, &self.shape))?,
            n,
            &all,
        )
        .ok()
    }
}

impl Settings {
    /// Refuses numbers that are out of range.
    pub fn check(&self) -> Result<(), Error> {
        let named = [
            ("radius", self.radius),
            ("tolerance", self.tolerance),
            ("feasibility tolerance", self.feasibility_tolerance),
        ];
        for (name, value) in named {
            value
                .map(|value| require_positive(name, value))
                .transpose()?;
        }
        Ok(())
    }

    /// Puts the settings in terms of the `free` coordinates.
    pub fn plan(
        &self,
        goal: Goal,
        free: &[usize],
        epsilon: f64,
        inequalities: Inequalities,
    ) -> Result<Plan, Error> {
        match self.method {
            Method::Ellipsoid(variant) => variant.validate(free.len().max(1))?,
            Method::RAlgorithm if goal == Goal::Equilibrium => {
                let message = "the r-algorithm only minimizes; saddle points and variational \
                               inequalities need an ellipsoid method";
                return Err(Error::new(ErrorKind::InvalidSetting, message));
            }
            _ => {}
        }
        let shape = match (&self.shape, &self.waypoint) {
            (Some(shape), _) => Some(starting_shape(shape, self.start.len(), free)?),
            (None, Some(waypoint)) if self.radius.is_none() => waypoint.shape_for(free),
            (None, _) => None,
        };
        let start: Vec<f64> = free.iter().map(|&j| self.start[j]).collect();
        Ok(Plan {
            guess: if shape.is_some() {
                1.0
            } else {
                length(&start).max(1.0)
            },
            goal,
            method: self.method,
            start,
            radius: self.radius,
            shape,
            tolerance: self.tolerance,
            epsilon,
            inequalities,
        })
    }
}

/// Builder methods for a type with a field `settings`.
macro_rules! search_settings {
    () => {
        /// Says how far from the start the search begins. A wrong radius costs time, never
        /// correctness; without one the solver picks its own.
        pub fn radius(mut self, radius: impl Into<f64>) -> Self {
            self.settings.radius = Some(radius.into());
            self
        }

        /// Begins with the ellipsoid of all `start + radius * shape * u` with ‖u‖ ≤ 1, in place of
        /// a ball. `shape` must be nonsingular, and the radius is 1 unless it is given.
        pub fn shape(mut self, shape: nalgebra::DMatrix<f64>) -> Self {
            self.settings.shape = Some(shape);
            self
        }

        /// Sets the absolute gap that counts as optimal. The default aims at ten digits whatever
        /// the units, and accepts six from a run that can get no further (five and three in `f32`).
        pub fn tolerance(mut self, tolerance: impl Into<f64>) -> Self {
            self.settings.tolerance = Some(tolerance.into());
            self
        }

        /// Picks the method. The default is [`Method::Auto`](crate::Method::Auto).
        pub fn method(mut self, method: crate::Method) -> Self {
            self.settings.method = method;
            self
        }
    };
}

/// Builder methods for a type with the fields `settings` and `watch`.
macro_rules! run_settings {
    ($lifetime:lifetime) => {
        /// Lets each inequality be violated by this much. By default inequalities hold exactly,
        /// unless the feasible set has no interior; then they hold to about 1e-12 of their terms.
        pub fn feasibility_tolerance(mut self, tolerance: impl Into<f64>) -> Self {
            self.settings.feasibility_tolerance = Some(tolerance.into());
            self
        }

        crate::progress::watch_settings!(
            $lifetime,
            /// Ends the run after this many cuts. The default is 10⁶ + 5000n².
            iteration_limit,
            /// Ends the run after this long. The clock is read between cuts.
            time_limit,
            /// Shows every [`Step`](crate::Step) to `observer`, which can stop the run.
            observe
        );
    };
}

pub(super) use {run_settings, search_settings};
