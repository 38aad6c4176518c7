//! Numbers of about 31 digits, each the unevaluated sum of two floats.
//!
//! The algorithms are those of Joldes, Muller and Popescu, "Tight and rigorous error bounds for
//! basic building blocks of double-word arithmetic" (2017). Barring overflow and underflow, each
//! operator is within a relative 4 · `f64::EPSILON`² of the exact result. Overflow may give NaN.
//!
//! faer has such a type too, but its operators are not inlined, so a loop over them gets neither
//! vector registers nor fused multiplication.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// `high + low`, where `high` is the float nearest to that sum. So fields compare in their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct DoubleDouble {
    high: f64,
    low: f64,
}

impl DoubleDouble {
    pub const ZERO: Self = Self {
        high: 0.0,
        low: 0.0,
    };

    /// The exact product of two floats.
    #[inline(always)]
    pub fn product(a: f64, b: f64) -> Self {
        let high = a * b;
        let low = a.mul_add(b, -high);
        Self { high, low }
    }

    /// The exact sum of two floats.
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let share = high - a;
        let low = (a - (high - share)) + (b - share);
        Self { high, low }
    }

    /// The exact sum of `large` and a number that is no larger.
    #[inline(always)]
    fn ordered_sum(large: f64, small: f64) -> Self {
        let high = large + small;
        let low = small - (high - large);
        Self { high, low }
    }

    /// The nearest float.
    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        self.high
    }

    #[inline(always)]
    #[cfg(test)]
    pub fn abs(self) -> Self {
        if self.high < 0.0 { -self } else { self }
    }

    /// The square root of a positive number.
    #[cfg(any(test, feature = "sdp"))]
    pub fn sqrt(self) -> Self {
        let guess = self.high.sqrt();
        let rest = self - Self::product(guess, guess);
        Self::ordered_sum(guess, rest.high / (2.0 * guess))
    }

    /// `self + a · b` at about two thirds of the operators' cost. The error is relative to the
    /// terms and not to their sum, as it is in any dot product.
    #[inline(always)]
    pub fn add_product(self, a: Self, b: Self) -> Self {
        let term = a * b;
        let sum = Self::sum(self.high, term.high);
        Self::ordered_sum(sum.high, sum.low + (self.low + term.low))
    }
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        let (high, low) = (-self.high, -self.low);
        Self { high, low }
    }
}

impl<T: Into<Self>> Add<T> for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: T) -> Self {
        let other: Self = other.into();
        let highs = Self::sum(self.high, other.high);
        let lows = Self::sum(self.low, other.low);
        let sum = Self::ordered_sum(highs.high, highs.low + lows.high);
        Self::ordered_sum(sum.high, sum.low + lows.low)
    }
}

impl<T: Into<Self>> Sub<T> for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: T) -> Self {
        self + -other.into()
    }
}

impl<T: Into<Self>> Mul<T> for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: T) -> Self {
        let other: Self = other.into();
        let highs = Self::product(self.high, other.high);
        let cross = self.high * other.low + self.low * other.high;
        Self::ordered_sum(highs.high, highs.low + cross)
    }
}

impl<T: Into<Self>> Div<T> for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: T) -> Self {
        let other: Self = other.into();
        let guess = self.high / other.high;
        Self::ordered_sum(guess, (self - other * guess).high / other.high)
    }
}

impl<T: Into<Self>> AddAssign<T> for DoubleDouble {
    #[inline(always)]
    fn add_assign(&mut self, other: T) {
        *self = *self + other;
    }
}

impl<T: Into<Self>> SubAssign<T> for DoubleDouble {
    #[inline(always)]
    fn sub_assign(&mut self, other: T) {
        *self = *self - other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_keeps_thirty_digits() {
        let one = DoubleDouble::from(1.0);
        assert_eq!((one + 1e-25 - one).to_f64(), 1e-25);
        assert!((one / 3.0 * 3.0 - one).abs() < DoubleDouble::from(1e-30));
        // The digits of √2 beyond those of the nearest float.
        let rest = (one * 2.0).sqrt() - std::f64::consts::SQRT_2;
        assert!((rest.to_f64() + 9.667293313452913e-17).abs() < 1e-30);
        let square = DoubleDouble::product(1.0 + f64::EPSILON, 1.0 - f64::EPSILON);
        assert!(square < one && (square - one).to_f64() == -f64::EPSILON.powi(2));
    }

    #[test]
    fn cancellation_keeps_the_digits_of_both_low_parts() {
        let one = DoubleDouble::from(1.0);
        let difference = (one + 1e-20) - (one + 1e-45);
        assert_eq!((difference - 1e-20).to_f64(), -1e-45);
    }
}
