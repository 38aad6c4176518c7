//! The floating-point types that problems may be written in.

use std::fmt::{Debug, Display, LowerExp};
use std::iter::Sum;

use num_traits::{Float, NumAssign};

/// `f32` or `f64`. No other type can implement it.
pub trait Real:
    Float + NumAssign + Sum + Default + Debug + Display + LowerExp + Send + Sync + 'static + Sealed
{
}

impl Real for f32 {}
impl Real for f64 {}

/// Conversions to and from the `f64` in which the solvers work. Not nameable from outside.
pub trait Sealed: Sized {
    /// The nearest number of this type.
    fn narrow(value: f64) -> Self;
    /// The same number as an `f64`.
    fn widen(self) -> f64;
    /// The slice itself if this type is `f64`, which saves a copy.
    fn borrow_wide(values: &[f64]) -> Option<&[Self]>;
    /// As [`Sealed::borrow_wide`], for writing.
    fn borrow_wide_mut(values: &mut [f64]) -> Option<&mut [Self]>;
}

impl Sealed for f64 {
    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn widen(self) -> f64 {
        self
    }
    #[inline(always)]
    fn borrow_wide(values: &[f64]) -> Option<&[Self]> {
        Some(values)
    }
    #[inline(always)]
    fn borrow_wide_mut(values: &mut [f64]) -> Option<&mut [Self]> {
        Some(values)
    }
}

impl Sealed for f32 {
    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value as f32
    }
    #[inline(always)]
    fn widen(self) -> f64 {
        f64::from(self)
    }
    #[inline(always)]
    fn borrow_wide(_: &[f64]) -> Option<&[Self]> {
        None
    }
    #[inline(always)]
    fn borrow_wide_mut(_: &mut [f64]) -> Option<&mut [Self]> {
        None
    }
}
