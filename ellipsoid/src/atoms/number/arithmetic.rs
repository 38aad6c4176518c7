//! What generated code and the atoms ask of a number.

use std::cell::Cell;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use crate::Real;
use crate::atoms::atom::Atom;
use crate::atoms::scratch::Pool;
use crate::linalg::lanes::{add_pairs, add_scaled, sum_pairs};
use crate::real::Sealed;

/// The value of a term, or a weight in the backward pass. The default is zero, and a divisor is
/// always data.
pub trait Number:
    Copy
    + Default
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
{
    /// The type that the function is written in.
    type Real: Real;

    /// Whether this is that type itself, which keeps no bounds.
    const IS_PLAIN: bool = false;

    /// Data, which is exact.
    fn data(value: Self::Real) -> Self;

    /// The float that decides branches.
    fn computed(self) -> Self::Real;

    /// A lower and an upper bound on the exact number.
    fn bounds(self) -> (f64, f64);

    /// The result of an operation that is not linear. Its exact value is within `bounds`, and that
    /// of its tangent within them or within `tangent_error` of `computed`.
    fn enclosed(computed: Self::Real, bounds: (f64, f64), tangent_error: f64) -> Self;

    /// The value of an atom.
    fn apply<const K: usize>(atom: &impl Atom<Self::Real, K>, arguments: [Self; K]) -> Self;

    /// The slopes of an atom.
    fn slopes<const K: usize>(
        atom: &impl Atom<Self::Real, K>,
        arguments: [Self; K],
        value: Self,
    ) -> [Self; K] {
        atom.slopes(arguments.map(Self::computed), value.computed())
            .map(Self::data)
    }

    /// The computed float, as if it were exact.
    #[inline(always)]
    fn as_data(self) -> Self {
        Self::data(self.computed())
    }

    /// A number whose error covers both this one and the computed float, whatever is done to it.
    #[inline(always)]
    fn enclosure(self) -> Self {
        Self::enclosed(self.computed(), self.bounds(), 0.0)
    }

    /// Whether it is exactly zero.
    #[inline]
    fn vanishes(self) -> bool {
        self.bounds() == (0.0, 0.0)
    }

    /// The same exact number, where the oracle reaches `computed` by another order of operations.
    #[inline(always)]
    fn computed_as(self, _computed: Self::Real) -> Self {
        self
    }

    /// The same number, which is known to be no less than `low`, if that is of use to it.
    #[inline(always)]
    fn at_least(self, _low: impl FnOnce() -> f64) -> Self {
        self
    }

    /// The product with data.
    #[inline(always)]
    fn times(self, factor: Self::Real) -> Self {
        self * Self::data(factor)
    }

    /// Runs a loop, which is inlined, with the instructions that suit these numbers.
    #[inline(always)]
    fn run_loop<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Adds up `term` over the pairs of two slices of the same length.
    #[inline(never)]
    fn sum_pairs(
        data: &[Self::Real],
        terms: &[Self],
        term: impl Fn(Self::Real, Self) -> Self,
    ) -> Self {
        let mut total: Self = Self::default();
        for (&data, &entry) in data.iter().zip(terms) {
            total += term(data, entry);
        }
        total
    }

    /// Adds `term` of each pair of entries to `target`. The slices have the same length.
    #[inline(never)]
    fn add_pairs(
        target: &[Cell<Self>],
        data: &[Self::Real],
        terms: &[Self],
        term: impl Fn(Self::Real, Self) -> Self,
    ) {
        Self::run_loop(
            #[inline(always)]
            move || {
                for (target, (&data, &entry)) in target.iter().zip(data.iter().zip(terms)) {
                    target.set(target.get() + term(data, entry));
                }
            },
        );
    }

    /// The inner product of two slices of the same length.
    #[inline(always)]
    fn dot(data: &[Self::Real], terms: &[Self]) -> Self {
        Self::sum_pairs(
            data,
            terms,
            #[inline(always)]
            |data: Self::Real, entry: Self| entry.times(data),
        )
    }

    /// Adds `weight` times `data` to `target`, which has the same length.
    #[inline(never)]
    fn add_data(target: &[Cell<Self>], weight: Self, data: &[Self::Real]) {
        Self::run_loop(
            #[inline(always)]
            move || {
                for (target, &data) in target.iter().zip(data) {
                    target.set(target.get() + weight.times(data));
                }
            },
        );
    }

    /// Adds `weight` times `terms` to `target`, which has the same length.
    #[inline(never)]
    fn add_terms(target: &[Cell<Self>], weight: Self, terms: &[Self]) {
        for (target, &entry) in target.iter().zip(terms) {
            target.set(target.get() + weight * entry);
        }
    }

    /// The pool that lends vectors of these numbers. Only that for data outlives a call.
    #[inline(always)]
    fn pool<'a>(_data: &'a Pool<Self::Real>, own: &'a Pool<Self>) -> &'a Pool<Self> {
        own
    }
}

impl<T: Real> Number for T {
    type Real = T;

    const IS_PLAIN: bool = true;

    #[inline(always)]
    fn data(value: T) -> T {
        value
    }

    #[inline(always)]
    fn computed(self) -> T {
        self
    }

    #[inline(always)]
    fn bounds(self) -> (f64, f64) {
        (self.widen(), self.widen())
    }

    #[inline(always)]
    fn enclosed(computed: T, _: (f64, f64), _: f64) -> T {
        computed
    }

    #[inline(always)]
    fn apply<const K: usize>(atom: &impl Atom<T, K>, arguments: [T; K]) -> T {
        atom.value(arguments)
    }

    #[inline(always)]
    fn slopes<const K: usize>(atom: &impl Atom<T, K>, arguments: [T; K], value: T) -> [T; K] {
        atom.slopes(arguments, value)
    }

    #[inline(always)]
    fn vanishes(self) -> bool {
        self == T::zero()
    }

    #[inline(always)]
    fn sum_pairs(data: &[T], terms: &[T], term: impl Fn(T, T) -> T) -> T {
        sum_pairs(data, terms, term)
    }

    #[inline(always)]
    fn add_pairs(target: &[Cell<T>], data: &[T], terms: &[T], term: impl Fn(T, T) -> T) {
        add_pairs(target, data, terms, term);
    }

    #[inline(always)]
    fn add_data(target: &[Cell<T>], weight: T, data: &[T]) {
        add_scaled(target, weight, data);
    }

    #[inline(always)]
    fn add_terms(target: &[Cell<T>], weight: T, terms: &[T]) {
        add_scaled(target, weight, terms);
    }

    #[inline(always)]
    fn pool<'a>(data: &'a Pool<T>, _: &'a Pool<T>) -> &'a Pool<T> {
        data
    }
}

/// A literal, rounded to the function's own type.
#[inline(always)]
pub fn constant<N: Number>(value: f64) -> N {
    N::data(Sealed::narrow(value))
}

/// An interval of the function's own type that holds this one.
pub fn outward<T: Real>((low, high): (f64, f64)) -> (T, T) {
    let above = |end: f64| match T::narrow(end) {
        nearest if nearest.widen() < end => T::narrow((end as f32).next_up().into()),
        nearest => nearest,
    };
    (-above(-low), above(high))
}

/// a + b, and what its rounding lost (Knuth's two-sum).
#[inline(always)]
pub fn two_sum<T: Real>(a: T, b: T) -> (T, T) {
    let sum: T = a + b;
    let share: T = sum - a;
    (sum, (a - (sum - share)) + (b - share))
}

/// a · b, and what its rounding lost, barring underflow in `f64`.
#[inline(always)]
pub fn two_product<T: Real>(a: T, b: T) -> (T, f64) {
    (a * b, a.widen().mul_add(b.widen(), -(a * b).widen()))
}

/// The least float that is no less than a + b.
#[inline]
pub fn sum_above(a: f64, b: f64) -> f64 {
    let (sum, lost): (f64, f64) = two_sum(a, b);
    if lost > 0.0 { sum.next_up() } else { sum }
}

/// The greatest float that is no greater than a + b.
#[inline]
pub fn sum_below(a: f64, b: f64) -> f64 {
    -sum_above(-a, -b)
}
