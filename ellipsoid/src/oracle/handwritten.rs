//! Objectives and constraints that are written without the attributes.

use std::fmt;

use super::{Constraints, Leader, LinearRow, Pieces, Row, Subgradient};
use crate::coordinates::{require_finite, require_length};
use crate::{Coordinates, Error, Real};

/// Makes a [`Subgradient`] of a closure that returns the value and overwrites the subgradient.
///
/// ```
/// use ellipsoid::{from_fn, minimize};
///
/// let kink = from_fn(|x: &[f64], subgradient: &mut [f64]| {
///     subgradient[0] = (x[0] - 3.0).signum();
///     (x[0] - 3.0).abs() + 1.0
/// });
/// let best = minimize(kink).start([0.0]).solve()?;
/// assert!((best.x[0] - 3.0).abs() < 1e-9);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn from_fn<T, F: FnMut(&[T], &mut [T]) -> T>(function: F) -> FromFn<F> {
    FromFn(function)
}

/// The oracle that [`from_fn`] makes.
#[derive(Clone, Copy)]
pub struct FromFn<F>(F);

impl<T, F: FnMut(&[T], &mut [T]) -> T> Subgradient<T> for FromFn<F> {
    fn evaluate(&mut self, x: &[T], subgradient: &mut [T]) -> T {
        (self.0)(x, subgradient)
    }
}

impl<F> fmt::Debug for FromFn<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FromFn").finish_non_exhaustive()
    }
}

/// The constraint `function(x) <= 0`, which solutions call `label`.
///
/// ```
/// use ellipsoid::{from_fn, inequality, minimize};
///
/// let line = |slope: f64, offset: f64| {
///     from_fn(move |x: &[f64], subgradient: &mut [f64]| {
///         subgradient[0] = slope;
///         slope * x[0] + offset
///     })
/// };
/// let floor = inequality("at least 2", line(-1.0, 2.0));
/// let best = minimize(line(3.0, 0.0)).subject_to(floor).start([0.0]).solve()?;
/// assert_eq!(best.active[0].label, "at least 2");
/// assert!((best.active[0].multiplier - 3.0).abs() < 1e-9);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn inequality<T: Real, F: Subgradient<T>>(label: &str, function: F) -> Inequality<T, F> {
    Inequality {
        label: label.to_owned(),
        function,
        at: Vec::new(),
        value: T::zero(),
        subgradient: Vec::new(),
    }
}

/// The constraint that [`inequality`] makes.
#[derive(Clone, Debug)]
pub struct Inequality<T, F> {
    label: String,
    function: F,
    // A scan and the evaluation after it are at the same point, so the last result is kept.
    at: Vec<T>,
    value: T,
    subgradient: Vec<T>,
}

impl<T: Real, F: Subgradient<T>> Inequality<T, F> {
    fn leader(&mut self, x: &[T]) -> Leader<T> {
        if self.at != x {
            x.clone_into(&mut self.at);
            self.subgradient.resize(x.len(), T::zero());
            self.value = self.function.evaluate(x, &mut self.subgradient);
        }
        Leader {
            index: 0,
            value: self.value,
        }
    }
}

impl<T: Real, F: Subgradient<T>> Pieces<T> for Inequality<T, F> {
    fn count(&mut self, _: &[T]) -> usize {
        1
    }

    fn scan(&mut self, x: &[T], _: usize, leaders: &mut [Leader<T>]) {
        leaders[0] = self.leader(x);
    }

    fn evaluate_among(&mut self, x: &[T], _: &[usize], subgradient: &mut [T]) -> Leader<T> {
        let leader = self.leader(x);
        subgradient.copy_from_slice(&self.subgradient);
        leader
    }

    fn rounding(&mut self, x: &[T], _: usize, slope_errors: &mut [f64]) -> Option<f64> {
        self.function.rounding(x, slope_errors)
    }
}

impl<T: Real, F: Subgradient<T>> Constraints<T> for Inequality<T, F> {
    fn inequalities(&mut self) -> &mut dyn Pieces<T> {
        self
    }

    fn equalities(&mut self, _: &[T], _: &mut dyn FnMut(T, &[T])) {}

    fn label(&mut self, _: &[T], _: Row) -> String {
        self.label.clone()
    }

    fn validate(&mut self, x: &[T]) -> Result<(), Error> {
        self.function.validate(x)
    }

    fn linear_rows(&mut self, x: &[T], capacity: usize) -> Vec<LinearRow> {
        self.function.linear_rows(x, capacity)
    }
}

/// The constraint `dot(coefficients, x) == target`, which solutions call `label`.
///
/// ```
/// use ellipsoid::{equality, from_fn, minimize};
///
/// let bowl = from_fn(|x: &[f64], gradient: &mut [f64]| {
///     (gradient[0], gradient[1]) = (2.0 * x[0], 2.0 * x[1]);
///     x[0] * x[0] + x[1] * x[1]
/// });
/// let budget = equality("budget", [1.0, 1.0], 2.0);
/// let best = minimize(bowl).subject_to(budget).start([0.0, 0.0]).solve()?;
/// assert!((best.value - 2.0).abs() < 1e-9);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn equality<T: Real>(label: &str, coefficients: impl Coordinates<T>, target: T) -> Equality<T> {
    Equality {
        label: label.to_owned(),
        coefficients: coefficients.widened(),
        target,
    }
}

/// The constraint that [`equality`] makes.
#[derive(Clone, Debug)]
pub struct Equality<T> {
    label: String,
    coefficients: Vec<f64>,
    target: T,
}

impl<T: Real> Pieces<T> for Equality<T> {
    fn count(&mut self, _: &[T]) -> usize {
        0
    }

    fn scan(&mut self, _: &[T], _: usize, _: &mut [Leader<T>]) {}

    fn evaluate_among(&mut self, _: &[T], _: &[usize], _: &mut [T]) -> Leader<T> {
        Leader {
            index: 0,
            value: T::neg_infinity(),
        }
    }
}

impl<T: Real> Constraints<T> for Equality<T> {
    fn inequalities(&mut self) -> &mut dyn Pieces<T> {
        self
    }

    fn equalities(&mut self, x: &[T], visit: &mut dyn FnMut(T, &[T])) {
        let gradient: Vec<T> = self.coefficients.iter().copied().map(T::narrow).collect();
        let product: T = gradient.iter().zip(x).map(|(&a, &x)| a * x).sum();
        visit(product - self.target, &gradient);
    }

    fn label(&mut self, _: &[T], _: Row) -> String {
        self.label.clone()
    }

    fn validate(&mut self, x: &[T]) -> Result<(), Error> {
        let name = format!("the equality `{}`", self.label);
        require_length(&name, self.coefficients.len(), x.len())?;
        require_finite(&name, &self.coefficients)
    }
}
