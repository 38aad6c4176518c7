//! Atoms of two numbers.

use super::atom::{Atom, roundings};
use crate::Real;

/// The method `hypot`.
#[derive(Debug)]
pub struct Hypot;

impl<T: Real> Atom<T, 2> for Hypot {
    #[inline(always)]
    fn value(&self, [a, b]: [T; 2]) -> T {
        if a.is_nan() || b.is_nan() {
            T::nan()
        } else {
            a.hypot(b)
        }
    }

    #[inline(always)]
    fn slopes(&self, [a, b]: [T; 2], length: T) -> [T; 2] {
        if length == T::zero() {
            [T::zero(); 2]
        } else {
            [a / length, b / length]
        }
    }

    fn value_error(&self, _: [f64; 2], length: f64, [a, b]: [f64; 2]) -> f64 {
        roundings::<T>(2.0, length, length) + a.hypot(b)
    }

    fn slope_errors(&self, arguments: [f64; 2], slopes: [f64; 2], _: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|k: usize| roundings::<T>(3.0, arguments[k], slopes[k]))
    }
}

/// A sum of squares over a positive term: the last step of `quad_over_lin`.
#[derive(Debug)]
pub struct Ratio;

impl<T: Real> Atom<T, 2> for Ratio {
    #[inline(always)]
    fn value(&self, [squares, e]: [T; 2]) -> T {
        if squares == T::zero() && e == T::zero() {
            T::zero()
        } else {
            squares / e
        }
    }

    #[inline(always)]
    fn slopes(&self, [_, e]: [T; 2], value: T) -> [T; 2] {
        if e == T::zero() {
            [T::zero(); 2]
        } else {
            [e.recip(), -value / e]
        }
    }

    fn value_error(&self, [squares, e]: [f64; 2], value: f64, errors: [f64; 2]) -> f64 {
        let (most, least): (f64, f64) = (squares + errors[0], (e - errors[1]).max(0.0));
        match most {
            0.0 => 0.0,
            _ => roundings::<T>(1.0, squares, value) + (errors[0] + most * errors[1] / e) / least,
        }
    }

    /// The tangent is that in the vector and e together, so the error of the squares enters it.
    fn slope_errors(&self, [squares, e]: [f64; 2], slopes: [f64; 2], errors: [f64; 2]) -> [f64; 2] {
        let carried: f64 = if e == 0.0 { 0.0 } else { errors[0] / e / e };
        [
            roundings::<T>(1.0, e, slopes[0]),
            roundings::<T>(2.0, squares, slopes[1]) + carried,
        ]
    }

    #[inline(always)]
    fn is_outside(&self, [squares, e]: [T; 2]) -> bool {
        e < T::zero() || (e == T::zero() && squares > T::zero())
    }
}
