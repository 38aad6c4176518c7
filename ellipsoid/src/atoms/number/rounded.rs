//! Running error bounds.
//!
//! Replace each atom by its exact tangent at the arguments as they were computed. By the rules of
//! composition that gives an affine function below a convex one, on whichever side of a kink the
//! arguments fell, and the backward pass computes its slope. So the slopes' errors hold only their
//! own rounding, while the error of a value covers both the function and its tangent.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::arithmetic::{Number, sum_above, sum_below, two_product, two_sum};
use crate::Real;
use crate::atoms::atom::Atom;

/// Covers the rounding of the radii themselves, along a chain of up to 10⁹ operations.
const RADIUS_MARGIN: f64 = 1.0 + 1e-6;

/// The relative rounding of a correction, which is a sum of at most three rounded parts.
const CORRECTION_ROUNDING: f64 = 2.0 * f64::EPSILON;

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

    /// The exact number is within `radius` of the sum of `value` and all `parts`.
    #[inline(always)]
    fn of<const P: usize>(value: T, parts: [f64; P], radius: f64) -> Self {
        let (mut correction, mut size): (f64, f64) = (-0.0, -0.0);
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
    #[inline(always)]
    pub fn error(self) -> f64 {
        let error: f64 = RADIUS_MARGIN * (self.correction.abs() + self.radius);
        // A comparison with NaN fails, so an error that was lost is infinite.
        let error: f64 = if error < f64::INFINITY {
            error
        } else {
            f64::INFINITY
        };
        if self.value.abs() == T::infinity() {
            0.0
        } else {
            error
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

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (sum, lost): (T, T) = two_sum(self.value, other.value);
        let parts: [f64; 3] = [lost.widen(), other.correction, self.correction];
        Self::of(sum, parts, self.radius + other.radius)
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

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (a, b): (f64, f64) = (self.value.widen(), other.value.widen());
        let (product, lost): (T, f64) = two_product(self.value, other.value);
        let parts: [f64; 3] = [lost, a * other.correction, b * self.correction];
        let cross: f64 =
            (self.correction.abs() + self.radius) * (other.correction.abs() + other.radius);
        Self::of(
            product,
            parts,
            a.abs() * other.radius + b.abs() * self.radius + cross,
        )
    }
}

impl<T: Real> Div for Rounded<T> {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        let (quotient, b): (T, f64) = (self.value / divisor.value, divisor.value.widen());
        let remainder: f64 = quotient.widen().mul_add(-b, self.value.widen());
        Self::of(
            quotient,
            [remainder / b, self.correction / b],
            self.radius / b.abs(),
        )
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

    #[inline(always)]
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
    fn enclosure(self) -> Self {
        Self::within(self.value, self.error())
    }

    #[inline(always)]
    fn vanishes(self) -> bool {
        self.value == T::zero() && self.correction == 0.0 && self.radius == 0.0
    }

    #[inline]
    fn computed_as(self, computed: T) -> Self {
        let parts: [f64; 2] = [self.value.widen() - computed.widen(), self.correction];
        Self::of(computed, parts, self.radius)
    }

    #[inline(always)]
    fn times(self, factor: T) -> Self {
        let ((product, lost), wide): ((T, f64), f64) =
            (two_product(self.value, factor), factor.widen());
        Self::of(
            product,
            [lost, wide * self.correction],
            wide.abs() * self.radius,
        )
    }

    /// With the processor's fused multiply-add, if it has one.
    #[inline(always)]
    fn run_loop<R>(work: impl FnOnce() -> R) -> R {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            return avx2.vectorize(work);
        }
        work()
    }

    #[inline(never)]
    fn sum_pairs(data: &[T], terms: &[Self], term: impl Fn(T, Self) -> Self) -> Self {
        Self::run_loop(
            #[inline(always)]
            move || sum_in_lanes(data, terms, term),
        )
    }
}

/// Four numbers, laid out for vector instructions.
#[derive(Clone, Copy, Default)]
struct Lanes<T> {
    values: [T; 4],
    corrections: [f64; 4],
    radii: [f64; 4],
}

impl<T: Real> Lanes<T> {
    #[inline(always)]
    fn get(&self, lane: usize) -> Rounded<T> {
        Rounded {
            value: self.values[lane],
            correction: self.corrections[lane],
            radius: self.radii[lane],
        }
    }

    #[inline(always)]
    fn add(&mut self, term: impl Fn(usize) -> Rounded<T>) {
        for lane in 0..4 {
            let sum: Rounded<T> = self.get(lane) + term(lane);
            (self.values[lane], self.corrections[lane], self.radii[lane]) =
                (sum.value, sum.correction, sum.radius);
        }
    }
}

/// Adds in the order of the plain kernel, so that the two fall on the same side of a kink.
#[inline(always)]
fn sum_in_lanes<T: Real>(
    data: &[T],
    terms: &[Rounded<T>],
    term: impl Fn(T, Rounded<T>) -> Rounded<T>,
) -> Rounded<T> {
    let (terms, len): (&[Rounded<T>], usize) = (&terms[..data.len()], data.len());
    let mut total: Rounded<T> = Rounded::default();
    if len >= 4 {
        let (mut low, mut high): (Lanes<T>, Lanes<T>) = Default::default();
        for (data, terms) in data.as_chunks::<8>().0.iter().zip(terms.as_chunks::<8>().0) {
            low.add(
                #[inline(always)]
                |lane: usize| term(data[lane], terms[lane]),
            );
            high.add(
                #[inline(always)]
                |lane: usize| term(data[4 + lane], terms[4 + lane]),
            );
        }
        low.add(
            #[inline(always)]
            |lane: usize| high.get(lane),
        );
        if let (Some(data), Some(terms)) = (
            data[len & !7..].first_chunk::<4>(),
            terms[len & !7..].first_chunk::<4>(),
        ) {
            low.add(
                #[inline(always)]
                |lane: usize| term(data[lane], terms[lane]),
            );
        }
        total = (low.get(0) + low.get(1)) + (low.get(2) + low.get(3));
    }
    if let ([a, b, ..], [c, d, ..]) = (&data[len & !3..], &terms[len & !3..]) {
        total += term(*a, *c) + term(*b, *d);
    }
    if len % 2 == 1 {
        total += term(data[len - 1], terms[len - 1]);
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_product_is_the_plain_one_with_its_exact_error_at_every_length() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..40 {
            let mut draw = |_| rng.i64(-(1 << 52)..1 << 52) as f64;
            let data: Vec<f64> = (0..len).map(&mut draw).collect();
            let x: Vec<f64> = (0..len).map(&mut draw).collect();
            let terms: Vec<_> = x.iter().copied().map(Rounded::data).collect();
            let found = Rounded::dot(&data, &terms);
            assert_eq!(found.value, f64::dot(&data, &x));
            let exact: i128 = (0..len).map(|j| data[j] as i128 * x[j] as i128).sum();
            let missed = (exact - found.value as i128 - found.correction as i128).abs();
            assert!(missed as f64 <= found.radius && found.radius < 1e4);
        }
    }
}
