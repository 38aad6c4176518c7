//! Sets of constraints.

use super::{LinearRow, Pieces};
use crate::Error;

/// One constraint of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    /// The inequality with this number.
    Inequality(usize),
    /// The equality with this number.
    Equality(usize),
}

/// A convex set, as convex inequalities and affine equalities.
///
/// `#[constraints]` implements it. Its methods are not part of the public interface.
pub trait Constraints<T = f64> {
    /// The convex functions that must not be positive: `a <= b` and `b >= a` both give a − b.
    /// A condition on data alone is a constant, positive if it is false.
    #[doc(hidden)]
    fn inequalities(&mut self) -> &mut dyn Pieces<T>;

    /// Calls `visit` with the value and gradient at `x` of a − b, for each `a == b` in order.
    #[doc(hidden)]
    fn equalities(&mut self, x: &[T], visit: &mut dyn FnMut(T, &[T]));

    /// The source text of a constraint, with its position if it is one of an `all`.
    #[doc(hidden)]
    fn label(&mut self, x: &[T], row: Row) -> String;

    /// As [`Subgradient::validate`](crate::Subgradient::validate).
    #[doc(hidden)]
    fn validate(&mut self, x: &[T]) -> Result<(), Error>;

    /// The inequalities that are affine with this data, and the linear edges of the atoms'
    /// domains. Rows are left out once they have `capacity` terms in all.
    #[doc(hidden)]
    fn linear_rows(&mut self, _x: &[T], _capacity: usize) -> Vec<LinearRow> {
        Vec::new()
    }
}
