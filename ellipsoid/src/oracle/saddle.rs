//! Functions that are convex in one variable and concave in another.

use super::LinearRow;
use crate::Error;

/// A function f(x, y), convex in x and concave in y. `#[saddle]` implements it.
///
/// ```
/// use ellipsoid::Saddle;
///
/// struct Product;
///
/// impl Saddle for Product {
///     fn evaluate(&mut self, x: &[f64], y: &[f64], in_x: &mut [f64], in_y: &mut [f64]) -> f64 {
///         (in_x[0], in_y[0]) = (y[0], x[0]);
///         x[0] * y[0]
///     }
/// }
/// ```
pub trait Saddle<T = f64> {
    /// Returns f(x, y), and overwrites `in_x` with a subgradient in x and `in_y` with a
    /// supergradient in y.
    ///
    /// Outside the domain, returns an infinite value and vectors with
    /// in_xᵀ(u − x) − in_yᵀ(v − y) ≤ 0 for every (u, v) in the domain.
    fn evaluate(&mut self, x: &[T], y: &[T], in_x: &mut [T], in_y: &mut [T]) -> T;

    /// As [`Subgradient::validate`](crate::Subgradient::validate).
    fn validate(&mut self, x: &[T], y: &[T]) -> Result<(), Error> {
        let _ = (x, y);
        Ok(())
    }

    /// As [`Subgradient::rounding`](crate::Subgradient::rounding), with the errors in x and then
    /// those in y.
    #[doc(hidden)]
    fn rounding(&mut self, _x: &[T], _y: &[T], _slope_errors: &mut [f64]) -> Option<f64> {
        None
    }

    /// As [`Subgradient::linear_rows`](crate::Subgradient::linear_rows), with y numbered after x.
    #[doc(hidden)]
    fn linear_rows(&mut self, _x: &[T], _y: &[T], _capacity: usize) -> Vec<LinearRow> {
        Vec::new()
    }
}
