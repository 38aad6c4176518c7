//! The two precisions that dense matrices come in.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use crate::linalg::double_double::DoubleDouble;

/// A float, or a number of extended precision.
pub trait Scalar:
    Copy
    + Debug
    + Default
    + 'static
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
{
    const ZERO: Self;
    const EPSILON: f64;
    const EXTENDED: bool = Self::EPSILON < f64::EPSILON;

    fn of(value: f64) -> Self;
    fn to_f64(self) -> f64;
    fn sqrt(self) -> Self;
    /// `self + a · b`.
    fn add_product(self, a: Self, b: Self) -> Self;

    /// The slice itself, if this type is `f64`.
    fn floats(_: &[Self]) -> Option<&[f64]> {
        None
    }

    fn floats_mut(_: &mut [Self]) -> Option<&mut [f64]> {
        None
    }
}

impl Scalar for DoubleDouble {
    const ZERO: Self = Self::ZERO;
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value.into()
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.to_f64()
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        self.add_product(a, b)
    }
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const EPSILON: f64 = f64::EPSILON;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }

    fn floats(values: &[f64]) -> Option<&[f64]> {
        Some(values)
    }

    fn floats_mut(values: &mut [f64]) -> Option<&mut [f64]> {
        Some(values)
    }
}
