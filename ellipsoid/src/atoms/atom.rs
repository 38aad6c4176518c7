//! What an atom of one or two numbers states about itself.

use crate::{Error, Real};

/// The outcome of checking an atom's data. The message leaves the term for the caller to name.
pub type Checked = Result<(), Error>;

/// A function of `K` numbers, with its derivatives and its rounding.
///
/// It is monotone in each argument on either side of [`Atom::turn`], and its domain, if it has
/// one, ends where the last argument is zero.
pub trait Atom<T: Real, const K: usize> {
    /// The argument at which it may turn between falling and rising.
    fn turn(&self) -> f64 {
        0.0
    }

    /// The value, which is NaN if an argument is.
    fn value(&self, arguments: [T; K]) -> T;

    /// A subgradient, or a supergradient if the atom is concave. At a kink where the atom turns
    /// from falling to rising it must be zero, the one slope that suits any inner function.
    fn slopes(&self, arguments: [T; K], value: T) -> [T; K];

    /// Bounds the distance of `value` from the exact value, and from the exact tangent at
    /// `arguments`, anywhere in the domain within `errors` of them.
    fn value_error(&self, arguments: [f64; K], value: f64, errors: [f64; K]) -> f64;

    /// Bounds the distance of `slopes` from those of that tangent.
    fn slope_errors(&self, arguments: [f64; K], slopes: [f64; K], errors: [f64; K]) -> [f64; K];

    /// Whether the last argument is too small for the atom to have a finite value.
    #[inline(always)]
    fn is_outside(&self, _arguments: [T; K]) -> bool {
        false
    }

    /// Whether any argument is.
    fn has_domain(&self) -> bool {
        self.is_outside([-T::one(); K])
    }

    /// Checks the atom's parameters.
    #[inline(always)]
    fn check(&self) -> Checked {
        Ok(())
    }
}

/// The error of `count` correctly rounded operations that take `argument` to `result`, underflow
/// included. A function of the math library counts as two.
#[inline(always)]
pub fn roundings<T: Real>(count: f64, argument: f64, result: f64) -> f64 {
    let underflow: f64 = match argument {
        0.0 => 0.0,
        _ => T::min_positive_value().widen(),
    };
    count * 0.5 * T::epsilon().widen() * result.abs() + underflow
}
