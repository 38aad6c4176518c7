//! Running error bounds.
//!
//! Replace each atom by its exact tangent at the arguments as they were computed. By the rules of
//! composition that gives an affine function below a convex one, on whichever side of a kink the
//! arguments fell, and the backward pass computes its slope. So the slopes' errors hold only their
//! own rounding, while the error of a value covers both the function and its tangent.

use std::cell::Cell;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::arithmetic::{Number, sum_above, sum_below, two_product, two_sum};
use crate::Real;
use crate::atoms::atom::Atom;
use crate::linalg::lanes::sum_pairs;

/// Covers the rounding of the radii themselves, along a chain of up to 10⁹ operations.
const RADIUS_MARGIN: f64 = 1.0 + 1e-6;

/// The relative rounding of a correction, which is a sum of at most five rounded parts.
const CORRECTION_ROUNDING: f64 = 3.0 * f64::EPSILON;

/// The float that the oracle computes. The exact number is within `radius` of
/// `value + correction`, unless a product underflows even in `f64`.
///
/// Sums and products measure what they lose, with its sign, so errors may cancel and an exact
/// operation costs nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rounded<T> {
    value: T,
    correction: f64,
    radius: f64,
}

impl<T: Real> Rounded<T> {
    #[inline(always)]
    fn within(value: T, radius: f64) -> Self {
        Self {
            value,
            correction: 0.0,
            radius,
        }
    }

    /// The exact number is within `radius` of the sum of `wide` and all `parts`.
    #[inline(always)]
    fn of<const P: usize>(value: T, wide: f64, parts: [f64; P], radius: f64) -> Self {
        let narrowing: f64 = wide - value.widen();
        let (mut correction, mut size): (f64, f64) = (narrowing, narrowing.abs());
        for part in parts {
            correction += part;
            size += part.abs();
        }
        Self {
            value,
            correction,
            radius: radius + CORRECTION_ROUNDING * size,
        }
    }

    /// Bounds the distance from the computed number to the exact one. An infinity is taken as exact.
    #[inline]
    pub fn error(self) -> f64 {
        let error: f64 = self.correction.abs() + self.radius;
        match error.is_nan() {
            false => error * RADIUS_MARGIN,
            true if self.value.is_infinite() => 0.0,
            true => f64::INFINITY,
        }
    }
}

impl<T: Real> Neg for Rounded<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self {
            value: -self.value,
            correction: -self.correction,
            ..self
        }
    }
}

impl<T: Real> Add for Rounded<T> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (sum, lost): (f64, f64) = two_sum(self.value.widen(), other.value.widen());
        let parts: [f64; 3] = [lost, other.correction, self.correction];
        let radius: f64 = self.radius + other.radius;
        Self::of(self.value + other.value, sum, parts, radius)
    }
}

impl<T: Real> AddAssign for Rounded<T> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<T: Real> Sub for Rounded<T> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<T: Real> Mul for Rounded<T> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (a, b): (f64, f64) = (self.value.widen(), other.value.widen());
        let (product, lost): (f64, f64) = two_product(a, b);
        let parts: [f64; 3] = [lost, a * other.correction, b * self.correction];
        let [first, second] = [self, other].map(|it: Self| it.correction.abs() + it.radius);
        let radius: f64 = a.abs() * other.radius + b.abs() * self.radius + first * second;
        Self::of(self.value * other.value, product, parts, radius)
    }
}

impl<T: Real> Div for Rounded<T> {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        let (a, b): (f64, f64) = (self.value.widen(), divisor.value.widen());
        let remainder: f64 = (a / b).mul_add(-b, a);
        let parts: [f64; 2] = [remainder / b, self.correction / b];
        let radius: f64 = self.radius / b.abs();
        Self::of(self.value / divisor.value, a / b, parts, radius)
    }
}

impl<T: Real> Number for Rounded<T> {
    type Real = T;

    #[inline(always)]
    fn data(value: T) -> Self {
        Self::within(value, 0.0)
    }

    #[inline(always)]
    fn computed(self) -> T {
        self.value
    }

    #[inline]
    fn bounds(self) -> (f64, f64) {
        let (value, error): (f64, f64) = (self.value.widen(), self.error());
        (sum_below(value, -error), sum_above(value, error))
    }

    fn enclosed(computed: T, (low, high): (f64, f64), tangent_error: f64) -> Self {
        let value: f64 = computed.widen();
        Self::within(computed, tangent_error.max(high - value).max(value - low))
    }

    #[inline]
    fn apply<const K: usize>(atom: &impl Atom<T, K>, arguments: [Self; K]) -> Self {
        let computed: [T; K] = arguments.map(Self::computed);
        let (value, errors): (T, [f64; K]) = (atom.value(computed), arguments.map(Self::error));
        let radius: f64 = atom.value_error(computed.map(T::widen), value.widen(), errors);
        Self::within(value, radius)
    }

    #[inline]
    fn slopes<const K: usize>(
        atom: &impl Atom<T, K>,
        arguments: [Self; K],
        value: Self,
    ) -> [Self; K] {
        let computed: [T; K] = arguments.map(Self::computed);
        let slopes: [T; K] = atom.slopes(computed, value.value);
        let radii: [f64; K] = atom.slope_errors(
            computed.map(T::widen),
            slopes.map(T::widen),
            arguments.map(Self::error),
        );
        std::array::from_fn(|k: usize| Self::within(slopes[k], radii[k]))
    }

    #[inline(always)]
    fn vanishes(self) -> bool {
        self.value == T::zero() && self.correction == 0.0 && self.radius == 0.0
    }

    #[inline]
    fn computed_as(self, computed: T) -> Self {
        Self::of(computed, self.value.widen(), [self.correction], self.radius)
    }

    #[inline(never)]
    fn dot(data: &[T], terms: &[Self]) -> Self {
        let computed: T = sum_pairs(data, terms, |data: T, entry: Self| data * entry.value);
        fused(
            #[inline(always)]
            || compensated_dot(computed, data, terms),
        )
    }

    #[inline(never)]
    fn add_data(target: &[Cell<Self>], weight: Self, data: &[T]) {
        fused(
            #[inline(always)]
            || add_products(target, weight, data),
        );
    }
}

/// Runs `work` with the processor's fused multiply-add, if it has one.
#[inline(always)]
fn fused<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx2) = pulp::x86::V3::try_new() {
        return avx2.vectorize(work);
    }
    work()
}

/// Dot2 of Ogita, Rump and Oishi, "Accurate sum and dot product" (2005).
#[inline(always)]
fn compensated_dot<T: Real>(computed: T, data: &[T], terms: &[Rounded<T>]) -> Rounded<T> {
    let (mut sum, mut correction, mut size, mut radius): (f64, f64, f64, f64) = Default::default();
    for (factor, entry) in data.iter().zip(terms) {
        let factor: f64 = factor.widen();
        let (product, in_product): (f64, f64) = two_product(factor, entry.value.widen());
        let (next, in_sum): (f64, f64) = two_sum(sum, product);
        let carried: f64 = factor * entry.correction;
        sum = next;
        correction += in_product + in_sum + carried;
        size += in_product.abs() + in_sum.abs() + carried.abs();
        radius += factor.abs() * entry.radius;
    }
    radius += (data.len() + 2) as f64 * f64::EPSILON * size;
    Rounded::of(computed, sum, [correction], radius)
}

#[inline(always)]
fn add_products<T: Real>(target: &[Cell<Rounded<T>>], weight: Rounded<T>, data: &[T]) {
    for (target, &factor) in target.iter().zip(data) {
        let (old, wide): (Rounded<T>, f64) = (target.get(), factor.widen());
        let (product, in_product): (f64, f64) = two_product(weight.value.widen(), wide);
        let (sum, in_sum): (f64, f64) = two_sum(old.value.widen(), product);
        let parts: [f64; 4] = [in_product, in_sum, wide * weight.correction, old.correction];
        let (value, radius): (T, f64) = (
            old.value + weight.value * factor,
            old.radius + wide.abs() * weight.radius,
        );
        target.set(Rounded::of(value, sum, parts, radius));
    }
}
