//! Arithmetic that rounds outward, so that every bound holds for the exact numbers.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Below this, a product may have underflowed and its rounding error cannot be recovered.
pub(super) const TINY: f64 = 1e-290;

/// The numbers from `low` to `high`, either of which may be infinite.
///
/// An operation whose result is exact does not widen it, so zeros and integers stay what they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const NONNEGATIVE: Self = Self::new(0.0, f64::INFINITY);
    pub const UNIT: Self = Self::new(0.0, 1.0);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    pub fn is_bounded(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The member that is nearest to `value`.
    pub fn nearest(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// How far `value` lies outside.
    pub fn distance(self, value: f64) -> f64 {
        (value - self.nearest(value)).abs()
    }

    pub fn middle(self) -> f64 {
        self.low + 0.5 * (self.high - self.low)
    }

    /// No less than the distance between any two members.
    pub fn width(self) -> f64 {
        -add_down(self.low, -self.high)
    }

    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// The roots of the members that have one.
    pub fn sqrt(self) -> Self {
        let low = self.low.max(0.0).sqrt().next_down().max(0.0);
        Self::new(low, self.high.max(0.0).sqrt().next_up())
    }

    /// The range of an operation that is monotone in each argument and odd in the first.
    fn corners(self, other: Self, down: fn(f64, f64) -> f64) -> Self {
        let least = |a: Self| {
            let with = |b| down(a.low, b).min(down(a.high, b));
            if other.is_point() {
                with(other.low)
            } else {
                with(other.low).min(with(other.high))
            }
        };
        Self::new(least(self), -least(-self))
    }
}

// In these three, an overflow makes the error NaN or infinite, which leads to the safe branch.

fn add_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let from_b = sum - a;
    let error = (a - (sum - from_b)) + (b - from_b);
    if error >= 0.0 { sum } else { sum.next_down() }
}

fn mul_down(a: f64, b: f64) -> f64 {
    let product = a * b;
    if a == 0.0 || b == 0.0 {
        0.0
    } else if product.abs() > TINY && a.mul_add(b, -product) >= 0.0 {
        product
    } else {
        product.next_down()
    }
}

fn div_down(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if a == 0.0 || (a.abs() > TINY && quotient.mul_add(b, -a) == 0.0) {
        quotient
    } else if quotient.is_nan() {
        f64::NEG_INFINITY
    } else {
        quotient.next_down()
    }
}

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self::point(value)
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl<T: Into<Self>> Add<T> for Interval {
    type Output = Self;

    fn add(self, other: T) -> Self {
        let other = other.into();
        let low = add_down(self.low, other.low);
        Self::new(low, -add_down(-self.high, -other.high))
    }
}

impl<T: Into<Self>> Sub<T> for Interval {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.add(-other.into())
    }
}

impl<T: Into<Self>> Mul<T> for Interval {
    type Output = Self;

    fn mul(self, other: T) -> Self {
        self.corners(other.into(), mul_down)
    }
}

impl<T: Into<Self>> Div<T> for Interval {
    type Output = Self;

    fn div(self, other: T) -> Self {
        match other.into() {
            other if other.contains(0.0) => Self::ALL,
            other => self.corners(other, div_down),
        }
    }
}

impl<T: Into<Self>> Sum<T> for Interval {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::point(0.0), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_enclose_those_of_integer_arithmetic() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut draw = || rng.i64(-(1 << 53)..1 << 53) >> rng.u32(..50) | 1;
            let (a, b) = (i128::from(draw()), i128::from(draw()));
            let (x, y) = (Interval::point(a as f64), b as f64);
            for (found, exact) in [(x + y, a + b), (x - y, a - b), (x * y, a * b)] {
                assert!(found.low as i128 <= exact && exact <= found.high as i128);
                assert_eq!(found.is_point(), exact as f64 as i128 == exact);
            }
            let quotient = x / y.abs();
            assert!(quotient.low.mul_add(y.abs(), -x.low) <= 0.0);
            assert!(quotient.high.mul_add(y.abs(), -x.low) >= 0.0);
        }
    }

    #[test]
    fn infinities_overflow_and_underflow_stay_safe() {
        assert_eq!(Interval::ALL * 0.0, Interval::point(0.0));
        assert_eq!(
            Interval::NONNEGATIVE * Interval::UNIT,
            Interval::NONNEGATIVE
        );
        let past_the_end = Interval::new(f64::MAX, f64::INFINITY);
        assert_eq!(Interval::point(1e200) * 1e200, past_the_end);
        assert_eq!(Interval::point(f64::MAX) + f64::MAX, past_the_end);
        assert!((Interval::point(1e-200) * 1e-200).high > 0.0);
        assert_eq!(Interval::UNIT / Interval::UNIT, Interval::ALL);
    }
}
