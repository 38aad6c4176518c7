//! Atoms of vectors.

use std::cell::Cell;

use num_traits::Float;

use super::atom::Atom;
use super::binary::Ratio;
use super::input::{Scalar, Vector};
use super::number::Number;
use super::reduction::{Max, Norm, reduce, root};
use super::scalar::{Root, Square};
use super::scratch::Pool;
use crate::Real;
use crate::linalg::lanes::sum_pairs;

/// A function of a row of data and a vector of terms of the same length.
pub trait Kernel<N: Number> {
    /// The value.
    fn value(data: &[N::Real], terms: &[N]) -> N;

    /// Adds `weight` times a subgradient to `adjoints`.
    fn pull(data: &[N::Real], terms: &[N], value: N, weight: N, adjoints: &[Cell<N>]);
}

#[inline(always)]
fn sum_vectors<T: Real, A, B>(
    mut a: impl Vector<T, A>,
    mut b: impl Vector<T, B>,
    term: impl Fn(T, T) -> T,
) -> T {
    if let (Some(a), Some(b)) = (a.contiguous(), b.contiguous())
        && a.len() == b.len()
    {
        return sum_pairs(a, b, term);
    }
    let (mut a, mut b, mut total) = (a.entries(), b.entries(), T::zero());
    loop {
        match (a.next(), b.next()) {
            (Some(a), Some(b)) => total += term(a, b),
            (None, None) => return total,
            _ => return T::nan(),
        }
    }
}

#[inline(always)]
fn squared_difference<T: Real>(a: T, b: T) -> T {
    (a - b) * (a - b)
}

/// The inner product, or NaN if the lengths differ. One of the two vectors is data.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(dot([1.0, 2.0], [3.0, 4.0]), 11.0);
/// ```
#[inline]
pub fn dot<T: Real, A, B>(a: impl Vector<T, A>, b: impl Vector<T, B>) -> T {
    sum_vectors(a, b, T::mul)
}

/// See [`dot`].
#[derive(Debug)]
pub struct Dot;

impl<N: Number> Kernel<N> for Dot {
    #[inline(always)]
    fn value(data: &[N::Real], terms: &[N]) -> N {
        N::dot(data, terms)
    }

    #[inline(always)]
    fn pull(data: &[N::Real], _: &[N], _: N, weight: N, adjoints: &[Cell<N>]) {
        N::add_data(adjoints, weight, data);
    }
}

/// The Euclidean distance, or NaN if the lengths differ. It is convex and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(dist([1.0, 1.0], [4.0, 5.0]), 5.0);
/// ```
#[inline]
pub fn dist<T: Real, A, B>(a: impl Vector<T, A>, b: impl Vector<T, B>) -> T {
    dist_squared(a, b).sqrt()
}

/// See [`dist`].
#[derive(Debug)]
pub struct Dist;

impl<N: Number> Kernel<N> for Dist {
    #[inline(always)]
    fn value(data: &[N::Real], terms: &[N]) -> N {
        root(DistSquared::value(data, terms))
    }

    #[inline(always)]
    fn pull(data: &[N::Real], terms: &[N], value: N, weight: N, adjoints: &[Cell<N>]) {
        // The tangent is taken at the differences as they were computed. Only bounds read this sum.
        let squares: N = match N::IS_PLAIN {
            true => value,
            false => N::sum_pairs(
                data,
                terms,
                #[inline(always)]
                |data: N::Real, term: N| {
                    N::data(term.computed() - data).times(term.computed() - data)
                },
            ),
        };
        let [slope]: [N; 1] = N::slopes(&Root, [squares], value);
        DistSquared::pull(data, terms, value, weight * slope, adjoints);
    }
}

/// The squared Euclidean distance, or NaN if the lengths differ. It is convex and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(dist_squared([1.0, 1.0], [4.0, 5.0]), 25.0);
/// ```
#[inline]
pub fn dist_squared<T: Real, A, B>(a: impl Vector<T, A>, b: impl Vector<T, B>) -> T {
    sum_vectors(a, b, squared_difference)
}

/// See [`dist_squared`].
#[derive(Debug)]
pub struct DistSquared;

impl<N: Number> Kernel<N> for DistSquared {
    #[inline(always)]
    fn value(data: &[N::Real], terms: &[N]) -> N {
        N::sum_pairs(
            data,
            terms,
            #[inline(always)]
            |data: N::Real, term: N| N::apply(&Square, [term - N::data(data)]),
        )
    }

    #[inline(always)]
    fn pull(data: &[N::Real], terms: &[N], value: N, weight: N, adjoints: &[Cell<N>]) {
        // Outside a domain the terms are NaN, and only a separating vector is wanted.
        if value.computed().is_nan() && weight.vanishes() {
            return;
        }
        let factor: N = weight + weight;
        N::add_pairs(
            adjoints,
            data,
            terms,
            #[inline(always)]
            |data: N::Real, term: N| factor.times(term.computed() - data),
        );
    }
}

/// The Euclidean norm. It is convex and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(norm([3.0, -4.0]), 5.0);
/// ```
#[inline]
pub fn norm<T: Real, K>(mut v: impl Vector<T, K>) -> T {
    reduce(Norm::new(&Pool::default()), v.entries())
}

/// The sum of the absolute values. It is convex and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(norm1([3.0, -4.0]), 7.0);
/// ```
#[inline]
pub fn norm1<T: Real, K>(mut v: impl Vector<T, K>) -> T {
    v.entries()
        .fold(T::zero(), |total, entry| total + entry.abs())
}

/// The largest absolute value, or zero if there is none. It is convex and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(norm_inf([3.0, -4.0]), 4.0);
/// ```
#[inline]
pub fn norm_inf<T: Real, K>(mut v: impl Vector<T, K>) -> T {
    reduce(Max::empty(), v.entries().map(T::abs).chain([T::zero()]))
}

/// The sum of the squares. It is convex and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(norm_squared([3.0, -4.0]), 25.0);
/// ```
#[inline]
pub fn norm_squared<T: Real, K>(mut v: impl Vector<T, K>) -> T {
    v.entries()
        .fold(T::zero(), |total, entry| total + entry * entry)
}

/// ‖v‖²/e for positive e, zero if v and e are both zero, and +∞ elsewhere. It is convex in the
/// two together, decreasing in e, and nonnegative.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(quad_over_lin([3.0, 4.0], 10.0), 2.5);
/// ```
#[inline]
pub fn quad_over_lin<T: Real, K>(v: impl Vector<T, K>, e: impl Scalar<T>) -> T {
    let arguments = [norm_squared(v), e.get()];
    if Ratio.is_outside(arguments) {
        T::infinity()
    } else {
        Ratio.value(arguments)
    }
}
