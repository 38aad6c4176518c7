//! The types that can stand for a point.

use nalgebra::{Dim, Matrix, RawStorage, U1};

use crate::{Error, ErrorKind, Real};

/// A point as an array, a slice, a `Vec` or a nalgebra vector, or a reference to one.
pub trait Coordinates<T = f64> {
    /// The coordinates, in order.
    #[doc(hidden)]
    fn widened(&self) -> Vec<f64>;
}

impl<T: Real> Coordinates<T> for [T] {
    fn widened(&self) -> Vec<f64> {
        self.iter().map(|value| value.widen()).collect()
    }
}

impl<T: Real, const N: usize> Coordinates<T> for [T; N] {
    fn widened(&self) -> Vec<f64> {
        self[..].widened()
    }
}

impl<T: Real> Coordinates<T> for Vec<T> {
    fn widened(&self) -> Vec<f64> {
        self[..].widened()
    }
}

impl<T: Real, R: Dim, S: RawStorage<T, R>> Coordinates<T> for Matrix<T, R, U1, S> {
    fn widened(&self) -> Vec<f64> {
        self.iter().map(|value| value.widen()).collect()
    }
}

impl<T, C: Coordinates<T> + ?Sized> Coordinates<T> for &C {
    fn widened(&self) -> Vec<f64> {
        (**self).widened()
    }
}

/// Refuses a vector that holds NaN or an infinity.
pub(crate) fn require_finite(name: &str, values: &[f64]) -> Result<(), Error> {
    match values.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(index) => {
            let message = format!("entry {index} of {name} is {}", values[index]);
            Err(Error::new(ErrorKind::NotFinite, message))
        }
    }
}

/// Refuses a vector whose length is not the variable's.
pub(crate) fn require_length(name: &str, length: usize, expected: usize) -> Result<(), Error> {
    if length == expected {
        return Ok(());
    }
    let message = format!("{name} has {length} entries, but the variable has {expected}");
    Err(Error::new(ErrorKind::Dimension, message))
}
