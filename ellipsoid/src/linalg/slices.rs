//! Loops over a single short vector, too brief to repay a choice of instruction set.

pub use super::lanes::sum_pairs;

#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| a * b)
}

/// Σ |aᵢ bᵢ|, the size against which the rounding of a dot product is measured.
#[inline]
pub fn dot_magnitude(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| (a * b).abs())
}

/// Σ |aᵢ|, which is not finite if any entry is not.
#[inline]
pub fn norm1(a: &[f64]) -> f64 {
    sum_pairs(a, a, |a, _| a.abs())
}

#[inline]
pub fn length(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

#[inline]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| (a - b) * (a - b)).sqrt()
}

/// `target += factor * source`.
#[inline]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// `target = factor * source`.
#[inline]
pub fn set_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target = factor * source;
    }
}

/// The greatest power of two that is at most `value`. Scaling by it changes no digit.
#[inline]
pub fn power_of_two(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(value.to_bits() & EXPONENT).clamp(f64::MIN_POSITIVE, 1.0 / f64::MIN_POSITIVE)
}
