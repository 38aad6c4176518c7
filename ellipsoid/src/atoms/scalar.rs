//! Atoms of one number.

use std::f64::consts::{E, LN_2};

use super::atom::{Atom, Checked, roundings};
use super::input::Scalar;
use crate::{Error, ErrorKind, Real};

/// Stands for a slope that is infinite at the edge of a domain, and leaves room to square it.
#[inline(always)]
fn steepest<T: Real>() -> T {
    T::narrow(if size_of::<T>() == 4 { 1e15 } else { 1e30 })
}

#[inline(always)]
fn capped<T: Real>(slope: T) -> T {
    if slope > steepest() {
        steepest()
    } else {
        slope
    }
}

/// The factor that turns a vector of this length into a subgradient of the length.
#[inline(always)]
pub(super) fn inverse_length<T: Real>(length: T) -> T {
    if length < T::min_positive_value().sqrt() || length.is_nan() {
        // At the kink, so near it that the squares have lost their digits, or outside a domain.
        T::zero()
    } else if length == T::infinity() {
        // The direction is lost, which a solver learns from a vector that is not finite.
        length
    } else {
        length.recip()
    }
}

/// Bounds how far eᵖ and its tangent move when e moves by `error`.
fn power_change<T: Real>(e: f64, power: f64, error: f64) -> f64 {
    let along = |at: f64| match error {
        0.0 => 0.0,
        _ => power.abs() * at.powf(power - 1.0) * error,
    };
    match power {
        0.0 => 0.0,
        1.0.. => along(e.abs() + error),
        ..0.0 => along((e - error).max(0.0)),
        _ => {
            let (slope, cap): (f64, f64) =
                (power * e.abs().powf(power - 1.0), steepest::<T>().widen());
            let change: f64 = match e > 2.0 * error {
                true => along(e - error),
                false => error
                    .powf(power)
                    .max(if e == 0.0 { cap } else { slope } * error),
            };
            // The curve rises above a line of slope K by no more than K^(p/(p − 1)).
            change
                + if slope < 0.5 * cap {
                    0.0
                } else {
                    cap.powf(power / (power - 1.0))
                }
        }
    }
}

/// Defines an atom of one argument, which has the parameter named in parentheses. The formulas
/// for errors are in `f64`, and are given the error of the argument last.
macro_rules! atom {
    (
        $(#[$doc:meta])*
        $name:ident $(<$real:ident>)? $(($parameter:ident: $kind:ty))?,
        value: |$e:ident| $value:expr,
        slope: |$at:pat_param, $result:pat_param| $slope:expr,
        value_error: |$($of_value:pat_param),*| $value_error:expr,
        slope_error: |$($of_slope:pat_param),*| $slope_error:expr,
        $(turn: $turn:expr,)?
        $(outside: $outside:expr,)?
        $(check: $check:expr,)?
    ) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name $(<$real>)? $((pub $kind))?;

        #[allow(unused_variables, reason = "not every formula needs the parameter")]
        impl<T: Real> Atom<T, 1> for $name $(<$real>)? {
            $(fn turn(&self) -> f64 { $turn })?

            #[inline(always)]
            fn value(&self, [$e]: [T; 1]) -> T {
                $(let $parameter = self.0;)?
                $value
            }

            #[inline(always)]
            fn slopes(&self, [$at]: [T; 1], $result: T) -> [T; 1] {
                $(let $parameter = self.0;)?
                [$slope]
            }

            #[inline(always)]
            fn value_error(&self, [e]: [f64; 1], value: f64, [error]: [f64; 1]) -> f64 {
                $(let $parameter = self.0;)?
                let ($($of_value),*): (f64, f64, f64) = (e, value, error);
                $value_error
            }

            #[inline]
            fn slope_errors(&self, [e]: [f64; 1], [slope]: [f64; 1], [error]: [f64; 1]) -> [f64; 1] {
                $(let $parameter = self.0;)?
                let ($($of_slope),*): (f64, f64, f64) = (e, slope, error);
                [$slope_error]
            }

            #[inline(always)]
            fn is_outside(&self, [$e]: [T; 1]) -> bool {
                $(let $parameter = self.0;)?
                false $(|| $outside)?
            }

            #[inline(always)]
            fn check(&self) -> Checked {
                $(let $parameter = self.0;)?
                $($check?;)?
                Ok(())
            }
        }
    };
}

atom! {
    /// The method `abs`.
    Abs,
    value: |e| e.abs(),
    slope: |e, _| if e == T::zero() { T::zero() } else { T::one().copysign(e) },
    value_error: |_, _, error| error,
    slope_error: |_, _, _| 0.0,
}

atom! {
    /// The method `abs` of an affine term, which any slope from −1 to 1 suits at the kink.
    AffineAbs,
    value: |e| e.abs(),
    slope: |e, _| T::one().copysign(e),
    value_error: |_, _, error| error,
    slope_error: |_, _, _| 0.0,
}

atom! {
    /// The method `sqrt`.
    Sqrt,
    value: |e| e.sqrt(),
    slope: |_, root| capped(T::narrow(0.5) / root.abs()),
    value_error: |e, root, error| roundings::<T>(1.0, e, root) + power_change::<T>(e, 0.5, error),
    slope_error: |e, slope, _| roundings::<T>(2.0, e, slope),
    outside: e < T::zero(),
}

atom! {
    /// The method `sqrt` of a sum of squares, which together are a norm. Its tangent is that of the
    /// norm, so the error of the sum enters the slope.
    Root,
    value: |e| pos::<T>(e).sqrt(),
    slope: |_, length| T::narrow(0.5) * inverse_length(length),
    value_error: |e, length, error| {
        let near_kink: f64 = length + (e.max(0.0) + error).sqrt();
        match e > 2.0 * T::min_positive_value().widen() {
            true => roundings::<T>(1.0, e, length) + near_kink.min(1.5 * error / length),
            false => near_kink,
        }
    },
    slope_error: |e, slope, error| {
        roundings::<T>(2.0, slope, slope) + slope * (0.5 * error / (e - error).max(0.0)).min(1.0)
    },
}

atom! {
    /// The method `exp`.
    Exp,
    value: |e| e.exp(),
    slope: |_, value| value,
    value_error: |e, value, error| exp_rounding::<T>(e, value) + exp_change(e, value, error),
    slope_error: |e, slope, _| exp_rounding::<T>(e, slope),
}

fn exp_rounding<T: Real>(e: f64, value: f64) -> f64 {
    if e == 0.0 {
        0.0
    } else {
        roundings::<T>(2.0, e, value)
    }
}

/// Bounds how far exp e, which is about `value`, moves when e moves by `error`.
fn exp_change(e: f64, value: f64, error: f64) -> f64 {
    match error {
        ..1.0 => value * error * (1.0 + error),
        _ => (e + error).exp() * 2.0,
    }
}

atom! {
    /// The method `ln`.
    Ln,
    value: |e| e.ln(),
    slope: |e, _| e.recip(),
    value_error: |e, value, error| roundings::<T>(2.0, value, value) + error / (e - error).max(0.0),
    slope_error: |e, slope, _| roundings::<T>(1.0, e, slope),
    outside: e <= T::zero(),
}

atom! {
    /// The method `recip`, of a term that is never negative.
    Recip,
    value: |e| e.recip(),
    slope: |_, value| -value * value,
    value_error: |e, value, error| {
        roundings::<T>(1.0, e, value) + value * error / (e - error).max(0.0)
    },
    slope_error: |e, slope, _| roundings::<T>(3.0, e, slope),
    outside: e <= T::zero(),
}

atom! {
    /// The method `powi`, which multiplies repeatedly.
    Powi(power: i32),
    value: |e| e.powi(power),
    slope: |e, _| match power {
        0 => T::zero(),
        _ => T::narrow(power.into()) * e.powi(power.saturating_sub(1)),
    },
    value_error: |e, value, error| {
        let power: f64 = power.into();
        roundings::<T>(power.abs(), e, value) + power_change::<T>(e, power, error)
    },
    slope_error: |e, slope, _| roundings::<T>((f64::from(power) - 1.0).abs() + 1.0, e, slope),
    outside: power < 0 && e <= T::zero(),
}

atom! {
    /// The method `powf`.
    Powf<T>(power: T),
    value: |e| e.powf(power),
    slope: |e, _| if power == T::zero() {
        T::zero()
    } else if e == T::zero() {
        capped(power * T::zero().powf(power - T::one()))
    } else {
        power * e.powf(power - T::one())
    },
    value_error: |e, value, error| {
        roundings::<T>(2.0, e, value) + power_change::<T>(e, power.widen(), error)
    },
    slope_error: |e, slope, _| {
        // The exponent p − 1 is itself rounded.
        let shift: f64 = roundings::<T>(1.0, 0.0, power.widen() - 1.0);
        let logarithm: f64 = if e == 0.0 { 0.0 } else { e.abs().ln().abs() };
        roundings::<T>(3.0, e, slope) + slope.abs() * shift * logarithm
    },
    outside: (power < T::zero() && e <= T::zero()) || (e < T::zero() && power.fract() != T::zero()),
}

/// The positive part, max(e, 0). It is convex, increasing and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!((pos(-2.0), pos(3.0)), (0.0, 3.0));
/// ```
#[inline(always)]
pub fn pos<T: Real>(e: impl Scalar<T>) -> T {
    if e.get() < T::zero() {
        T::zero()
    } else {
        e.get()
    }
}

atom! {
    /// See [`pos`].
    Pos,
    value: |e| pos::<T>(e),
    slope: |e, _| if e > T::zero() { T::one() } else { T::zero() },
    value_error: |e, _, error| if e + error > 0.0 { error } else { 0.0 },
    slope_error: |_, _, _| 0.0,
}

/// The square, e². It is convex and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(square(-3.0), 9.0);
/// ```
#[inline(always)]
pub fn square<T: Real>(e: impl Scalar<T>) -> T {
    e.get() * e.get()
}

atom! {
    /// See [`square`].
    Square,
    value: |e| square::<T>(e),
    slope: |e, _| e + e,
    value_error: |e, value, error| {
        e.mul_add(e, -value).abs() + roundings::<f64>(0.0, e, value) + (2.0 * e.abs() + error) * error
    },
    slope_error: |_, _, _| 0.0,
}

/// Huber's loss: e²/2 within `delta` of zero, and δ(|e| − δ/2) beyond. It is convex and
/// nonnegative. `delta` is data, and may not be negative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!((huber(1.0, 2.0), huber(-5.0, 2.0)), (0.5, 8.0));
/// ```
#[inline(always)]
pub fn huber<T: Real>(e: impl Scalar<T>, delta: impl Scalar<T>) -> T {
    let (size, delta, half) = (e.get().abs(), delta.get(), T::narrow(0.5));
    if size <= delta {
        half * size * size
    } else {
        delta * (size - half * delta)
    }
}

atom! {
    /// See [`huber`].
    Huber<T>(delta: T),
    value: |e| huber::<T>(e, delta),
    slope: |e, _| if e.abs() <= delta { e } else { delta.copysign(e) },
    value_error: |e, value, error| {
        roundings::<T>(2.0, e, value) + (e.abs() + error).min(delta.widen()) * error
    },
    slope_error: |_, _, _| 0.0,
    check: if delta >= T::zero() {
        Ok(())
    } else {
        let kind = if delta.is_nan() { ErrorKind::NotFinite } else { ErrorKind::NotConvex };
        Err(Error::new(kind, format!("the threshold must be zero or more, and is {delta}")))
    },
}

/// The logistic loss ln(1 + eᵉ), without overflow. It is convex, increasing and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!((softplus(0.0), softplus(1000.0)), (2.0_f64.ln(), 1000.0));
/// ```
#[inline(always)]
pub fn softplus<T: Real>(e: impl Scalar<T>) -> T {
    pos(e) + (-e.get().abs()).exp().ln_1p()
}

atom! {
    /// See [`softplus`].
    Softplus,
    value: |e| softplus::<T>(e),
    slope: |e, _| {
        let small = (-e.abs()).exp();
        (if e < T::zero() { small } else { T::one() }) / (T::one() + small)
    },
    value_error: |e, value, error| {
        // Below zero it is between ln 2 and 1 times exp e, which bounds its slope.
        let change: f64 = if e < 0.0 { exp_change(e, value / LN_2, error) } else { error };
        roundings::<T>(5.0, 1.0, value) + change.min(error)
    },
    slope_error: |e, slope, _| roundings::<T>(5.0, e, slope),
}

/// The entropy −e ln e, which is 0 at zero and −∞ below. It is concave.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!((entropy(0.0), entropy(0.5)), (0.0, 0.5 * 2.0_f64.ln()));
/// ```
#[inline(always)]
pub fn entropy<T: Real>(e: impl Scalar<T>) -> T {
    match e.get() {
        e if e < T::zero() => T::neg_infinity(),
        e if e == T::zero() => T::zero(),
        e => -e * e.ln(),
    }
}

atom! {
    /// See [`entropy`].
    Entropy,
    value: |e| entropy::<T>(e),
    slope: |e, _| capped(-e.ln() - T::one()),
    value_error: |e, value, error| {
        let slope: f64 = (-e.ln() - 1.0).abs().min(steepest::<T>().widen());
        let bend: f64 = match error {
            0.0 => 0.0,
            _ if e > 2.0 * error => 2.0 * error / e,
            // The mean of |ln| over an interval of this length near zero.
            _ => error.ln().abs() + 4.0,
        };
        roundings::<T>(3.0, value, value) + (slope + bend) * error
    },
    slope_error: |e, slope, _| roundings::<T>(3.0, e, slope.abs() + 1.0),
    turn: 1.0 / E,
    outside: e < T::zero(),
}

/// 1/e for positive e, and +∞ elsewhere. It is convex, decreasing and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!((inv_pos(4.0), inv_pos(-4.0)), (0.25, f64::INFINITY));
/// ```
#[inline(always)]
pub fn inv_pos<T: Real>(e: impl Scalar<T>) -> T {
    if e.get() <= T::zero() {
        T::infinity()
    } else {
        e.get().recip()
    }
}

/// See [`inv_pos`]. Inside their common domain the two agree.
pub use Recip as InvPos;
