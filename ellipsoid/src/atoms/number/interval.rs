//! Interval arithmetic, rounded outward only where an operation is not exact.

use std::marker::PhantomData;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::arithmetic::{Number, outward, sum_above, sum_below, two_product};
use crate::Real;
use crate::atoms::atom::Atom;

/// Holds the exact value of a term at every point of a box that is in the term's domain.
#[derive(Clone, Copy, Debug, Default)]
pub struct Interval<T> {
    low: f64,
    high: f64,
    real: PhantomData<T>,
}

impl<T> Interval<T> {
    /// An end that is NaN is unknown.
    fn new(low: f64, high: f64) -> Self {
        Self {
            low: low.max(f64::NEG_INFINITY),
            high: high.min(f64::INFINITY),
            real: PhantomData,
        }
    }

    /// The numbers within `radius` of `center`.
    pub fn around(center: f64, radius: f64) -> Self {
        Self::new(sum_below(center, -radius), sum_above(center, radius))
    }

    /// The least interval that holds each of the exact results, given as a float and what it lost.
    fn hull(results: &[(f64, f64)]) -> Self {
        let (mut low, mut high): (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);
        for &(result, lost) in results {
            low = low.min(if lost < 0.0 {
                result.next_down()
            } else {
                result
            });
            high = high.max(if lost > 0.0 { result.next_up() } else { result });
        }
        Self::new(low, high)
    }
}

impl<T> Neg for Interval<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl<T> Add for Interval<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(
            sum_below(self.low, other.low),
            sum_above(self.high, other.high),
        )
    }
}

impl<T: Copy> AddAssign for Interval<T> {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<T> Sub for Interval<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<T> Mul for Interval<T> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = |a: f64, b: f64| match a == 0.0 || b == 0.0 {
            true => (0.0, 0.0),
            false => two_product(a, b),
        };
        Self::hull(&[
            product(self.low, other.low),
            product(self.low, other.high),
            product(self.high, other.low),
            product(self.high, other.high),
        ])
    }
}

impl<T> Div for Interval<T> {
    type Output = Self;

    fn div(self, Self { low: divisor, .. }: Self) -> Self {
        let quotient = |a: f64| {
            (
                a / divisor,
                (a / divisor).mul_add(-divisor, a) * divisor.signum(),
            )
        };
        Self::hull(&[quotient(self.low), quotient(self.high)])
    }
}

impl<T: Real> Number for Interval<T> {
    type Real = T;

    fn data(value: T) -> Self {
        Self::new(value.widen(), value.widen())
    }

    /// The point nearest to zero, which is finite if any is.
    fn computed(self) -> T {
        T::narrow(self.low.max(0.0).min(self.high))
    }

    fn bounds(self) -> (f64, f64) {
        (self.low, self.high)
    }

    fn enclosed(_: T, (low, high): (f64, f64), _: f64) -> Self {
        Self::new(low, high)
    }

    fn apply<const K: usize>(atom: &impl Atom<T, K>, arguments: [Self; K]) -> Self {
        image(atom, arguments)
    }

    fn at_least(self, low: impl FnOnce() -> f64) -> Self {
        Self::new(self.low.max(low()), self.high)
    }
}

/// An atom takes its extremes where each argument is at an end or at the turn.
#[inline(never)]
fn image<T: Real, const K: usize>(
    atom: &dyn Atom<T, K>,
    arguments: [Interval<T>; K],
) -> Interval<T> {
    let mut candidates: [[T; 3]; K] = arguments.map(|argument: Interval<T>| {
        let (low, high): (T, T) = outward(argument.bounds());
        [low, high, T::narrow(atom.turn()).max(low).min(high)]
    });
    for last in &mut candidates[K - 1] {
        if *last <= T::zero() && atom.has_domain() {
            *last = T::zero();
        }
    }
    let (mut low, mut high): (f64, f64) = (T::max_value().widen(), T::min_value().widen());
    for choice in 0..3_usize.pow(K as u32) {
        let point: [T; K] =
            std::array::from_fn(|k: usize| candidates[k][choice / 3_usize.pow(k as u32) % 3]);
        let value: f64 = atom.value(point).widen();
        let error: f64 = match value.is_finite() {
            true => atom.value_error(point.map(T::widen), value, [0.0; K]),
            false => 0.0,
        };
        // Rounding never changes an atom's sign. A NaN, as of ∞/∞, lies between its neighbors.
        low = low.min(if value >= 0.0 {
            sum_below(value, -error).max(0.0)
        } else {
            sum_below(value, -error)
        });
        high = high.max(sum_above(value, error));
    }
    Interval::new(low, high)
}
