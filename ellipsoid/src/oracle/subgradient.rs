//! Convex and concave functions, as a value and a slope at each point.

use super::{LinearRow, Pieces};
use crate::Error;

/// A convex function that can give a subgradient at any point.
///
/// `#[convex]` implements it; so can you.
///
/// ```
/// use ellipsoid::Subgradient;
///
/// struct Kink;
///
/// impl Subgradient for Kink {
///     fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> f64 {
///         subgradient[0] = (x[0] - 3.0).signum();
///         (x[0] - 3.0).abs()
///     }
/// }
/// ```
pub trait Subgradient<T = f64> {
    /// Returns f(x) and overwrites `subgradient` with a subgradient of f at x.
    ///
    /// Outside the domain of f, returns +∞ and a vector g with gᵀ(y − x) ≤ 0 for every y in the
    /// domain. If the value merely overflows, returns +∞ with the direction of a subgradient, or
    /// with a vector that is not finite.
    fn evaluate(&mut self, x: &[T], subgradient: &mut [T]) -> T;

    /// Checks that the data makes sense for a variable as long as `x`.
    ///
    /// Solvers call it once with the start, before any `evaluate`, and again with any point at
    /// which the value was NaN, to learn the cause.
    fn validate(&mut self, x: &[T]) -> Result<(), Error> {
        let _ = x;
        Ok(())
    }

    /// The function as a max of pieces, if it is one.
    #[doc(hidden)]
    fn pieces(&mut self) -> Option<&mut dyn Pieces<T>> {
        None
    }

    /// Bounds the rounding in what `evaluate` gives at `x`, from the function's terms.
    ///
    /// With f̂ and ĝ as computed, returns e and overwrites `slope_errors` with E such that
    /// |f̂ − f(x)| ≤ e, and f(y) ≥ f̂ − e + ĝᵀ(y − x) − Eᵀ|y − x| for every y. `None` if the
    /// terms are not known or f̂ is not finite. Where x is within rounding of the edge of an atom's
    /// domain, it is taken to be inside.
    #[doc(hidden)]
    fn rounding(&mut self, _x: &[T], _slope_errors: &mut [f64]) -> Option<f64> {
        None
    }

    /// An interval that holds f(y) for every y of the domain with |y − x| ≤ `radii`, which may be
    /// infinite. `None` if the terms are not known.
    #[doc(hidden)]
    fn range(&mut self, _x: &[T], _radii: &[f64]) -> Option<(f64, f64)> {
        None
    }

    /// The edges of the domain that are linear, for a variable as long as `x`. Rows are left out
    /// once they have `capacity` terms in all.
    #[doc(hidden)]
    fn linear_rows(&mut self, _x: &[T], _capacity: usize) -> Vec<LinearRow> {
        Vec::new()
    }
}

impl<T, F: Subgradient<T> + ?Sized> Subgradient<T> for &mut F {
    fn evaluate(&mut self, x: &[T], subgradient: &mut [T]) -> T {
        (**self).evaluate(x, subgradient)
    }

    fn validate(&mut self, x: &[T]) -> Result<(), Error> {
        (**self).validate(x)
    }

    fn pieces(&mut self) -> Option<&mut dyn Pieces<T>> {
        (**self).pieces()
    }

    fn rounding(&mut self, x: &[T], slope_errors: &mut [f64]) -> Option<f64> {
        (**self).rounding(x, slope_errors)
    }

    fn range(&mut self, x: &[T], radii: &[f64]) -> Option<(f64, f64)> {
        (**self).range(x, radii)
    }

    fn linear_rows(&mut self, x: &[T], capacity: usize) -> Vec<LinearRow> {
        (**self).linear_rows(x, capacity)
    }
}

/// A concave function that can give a supergradient at any point. `#[concave]` implements it.
///
/// ```
/// use ellipsoid::Supergradient;
///
/// struct Hill;
///
/// impl Supergradient for Hill {
///     fn evaluate(&mut self, x: &[f64], supergradient: &mut [f64]) -> f64 {
///         supergradient[0] = -2.0 * x[0];
///         1.0 - x[0] * x[0]
///     }
/// }
/// ```
pub trait Supergradient<T = f64> {
    /// Returns f(x) and overwrites `supergradient` with a supergradient of f at x.
    ///
    /// Outside the domain of f, returns −∞ and a vector g with gᵀ(y − x) ≥ 0 for every y in the
    /// domain.
    fn evaluate(&mut self, x: &[T], supergradient: &mut [T]) -> T;

    /// As [`Subgradient::validate`].
    fn validate(&mut self, x: &[T]) -> Result<(), Error> {
        let _ = x;
        Ok(())
    }

    /// The function's negative as a max of convex pieces, if it is one.
    #[doc(hidden)]
    fn negated_pieces(&mut self) -> Option<&mut dyn Pieces<T>> {
        None
    }

    /// As [`Subgradient::rounding`], for the function's negative.
    #[doc(hidden)]
    fn rounding(&mut self, _x: &[T], _slope_errors: &mut [f64]) -> Option<f64> {
        None
    }

    /// As [`Subgradient::range`], for the function itself.
    #[doc(hidden)]
    fn range(&mut self, _x: &[T], _radii: &[f64]) -> Option<(f64, f64)> {
        None
    }

    /// As [`Subgradient::linear_rows`].
    #[doc(hidden)]
    fn linear_rows(&mut self, _x: &[T], _capacity: usize) -> Vec<LinearRow> {
        Vec::new()
    }
}
