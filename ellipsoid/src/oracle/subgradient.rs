//! Convex and concave functions, as a value and a slope at each point.

use super::Pieces;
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
}
