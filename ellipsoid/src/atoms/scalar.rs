//! Atoms of one or two numbers.

use super::reduction::inverse_length;
use super::{Checked, Scalar};
use crate::{Error, ErrorKind, Real};

/// A function of `N` numbers, with its derivatives.
pub trait Atom<T: Real, const N: usize> {
    /// The value, which is NaN if an argument is.
    fn value(&self, arguments: [T; N]) -> T;

    /// A subgradient, or a supergradient if the atom is concave. At a kink where the atom turns
    /// from falling to rising it must be zero, the one slope that suits any inner function.
    fn slopes(&self, arguments: [T; N], value: T) -> [T; N];

    /// Whether the last argument is too small for the atom to have a finite value.
    #[inline(always)]
    fn is_outside(&self, _arguments: [T; N]) -> bool {
        false
    }

    /// Checks the atom's parameters.
    #[inline(always)]
    fn check(&self) -> Checked {
        Ok(())
    }
}

/// Caps a slope that is infinite at the edge of a domain, leaving room to square it.
#[inline(always)]
fn capped<T: Real>(slope: T) -> T {
    let cap = T::narrow(if size_of::<T>() == 4 { 1e15 } else { 1e30 });
    if slope > cap { cap } else { slope }
}

/// Defines an atom of one argument, which has the parameters named in parentheses.
macro_rules! atom {
    (
        $(#[$doc:meta])*
        $name:ident $(<$real:ident>)? $(($parameter:ident: $kind:ty))?,
        value: |$e:ident| $value:expr,
        slope: |$at:pat_param, $result:pat_param| $slope:expr,
        $(outside: $outside:expr,)?
        $(check: $check:expr,)?
    ) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name $(<$real>)? $((pub $kind))?;

        #[allow(unused_variables, reason = "not every formula needs the parameter")]
        impl<T: Real> Atom<T, 1> for $name $(<$real>)? {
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
}

atom! {
    /// The method `abs` of an affine term, which any slope from −1 to 1 suits at the kink.
    AffineAbs,
    value: |e| e.abs(),
    slope: |e, _| T::one().copysign(e),
}

atom! {
    /// The method `sqrt`.
    Sqrt,
    value: |e| e.sqrt(),
    slope: |_, root| capped(T::narrow(0.5) / root.abs()),
    outside: e < T::zero(),
}

atom! {
    /// The method `sqrt` of a sum of squares, which together are a norm.
    Root,
    value: |e| pos::<T>(e).sqrt(),
    slope: |_, length| T::narrow(0.5) * inverse_length(length),
}

atom! {
    /// The method `exp`.
    Exp,
    value: |e| e.exp(),
    slope: |_, value| value,
}

atom! {
    /// The method `ln`.
    Ln,
    value: |e| e.ln(),
    slope: |e, _| e.recip(),
    outside: e <= T::zero(),
}

atom! {
    /// The method `recip`, of a term that is never negative.
    Recip,
    value: |e| e.recip(),
    slope: |_, value| -value * value,
    outside: e <= T::zero(),
}

atom! {
    /// The method `powi`.
    Powi(power: i32),
    value: |e| e.powi(power),
    slope: |e, _| match power {
        0 => T::zero(),
        _ => T::narrow(power.into()) * e.powi(power.saturating_sub(1)),
    },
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

    #[inline(always)]
    fn is_outside(&self, [squares, e]: [T; 2]) -> bool {
        e < T::zero() || (e == T::zero() && squares > T::zero())
    }
}
