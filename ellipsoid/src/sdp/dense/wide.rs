//! Numbers of about 31 digits, each the unevaluated sum of two floats.
//!
//! faer has such a type too, but its operators are not inlined, so a loop over them gets neither
//! vector registers nor fused multiplication.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::Scalar;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::sdp) struct Wide {
    high: f64,
    low: f64,
}

impl Wide {
    /// The exact sum of `large` and a number that is no larger.
    #[inline(always)]
    fn sum(large: f64, small: f64) -> Self {
        let high = large + small;
        let low = small - (high - large);
        Self { high, low }
    }
}

impl Scalar for Wide {
    const ZERO: Self = Self {
        high: 0.0,
        low: 0.0,
    };
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    #[inline(always)]
    fn of(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    #[inline(always)]
    fn rounded(self) -> f64 {
        self.high
    }

    fn sqrt(self) -> Self {
        let guess = Self::of(self.high.sqrt());
        Self::sum(guess.high, (self - guess * guess).high / (2.0 * guess.high))
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        Self::of(value)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let high = self.high + other.high;
        let share = high - self.high;
        let lost = (self.high - (high - share)) + (other.high - share);
        Self::sum(high, lost + (self.low + other.low))
    }
}

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Wide {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self {
            high: -self.high,
            low: -self.low,
        }
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let lost = self.high.mul_add(other.high, -high);
        Self::sum(high, lost + (self.high * other.low + self.low * other.high))
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let guess = self.high / other.high;
        Self::sum(guess, (self - other * Self::of(guess)).high / other.high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_keeps_thirty_digits() {
        let [one, two, three] = [1.0, 2.0, 3.0].map(Wide::of);
        assert_eq!((one + Wide::of(1e-25) - one).rounded(), 1e-25);
        assert!((one / three * three - one).rounded().abs() < 1e-30);
        // The digits of √2 beyond those of the nearest float.
        let rest = (two.sqrt() - Wide::of(std::f64::consts::SQRT_2)).rounded();
        assert!((rest + 9.667293313452913e-17).abs() < 1e-30);
    }
}
