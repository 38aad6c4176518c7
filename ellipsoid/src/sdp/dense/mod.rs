//! Dense linear algebra on slices that hold matrices by columns.
//!
//! Large matrices of floats go to faer. Plain loops serve small ones, where a call to faer costs
//! more than the arithmetic, and numbers of extended precision.

mod blocked;
mod vector;

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

pub(super) use vector::*;

use crate::linalg::DoubleDouble;

/// The order from which faer is faster than plain loops.
const BLOCKED_FROM: usize = 8;

/// A float, or a number of extended precision.
pub(super) trait Scalar:
    Copy
    + Debug
    + Default
    + 'static
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
{
    const ZERO: Self;
    const EPSILON: f64;
    const EXTENDED: bool = Self::EPSILON < f64::EPSILON;

    fn of(value: f64) -> Self;
    fn to_f64(self) -> f64;
    fn sqrt(self) -> Self;
    /// `self + a · b`.
    fn add_product(self, a: Self, b: Self) -> Self;

    /// Adds `left · rightᵀ` to `product`, or overwrites it. Both factors have `rows` rows.
    fn multiply(product: &mut [Self], left: &[Self], right: &[Self], rows: usize, add: bool) {
        multiply(product, left, right, rows, add);
    }

    /// Overwrites the lower triangle of `matrix` with its Cholesky factor, if it has one.
    fn factor(matrix: &mut [Self], order: usize) -> bool {
        factor(matrix, order)
    }

    /// Writes the inverse of a matrix, from its Cholesky factor.
    fn invert(inverse: &mut [Self], factor: &[Self], order: usize, _scratch: &mut [Self]) {
        invert(inverse, factor, order);
    }
}

impl Scalar for DoubleDouble {
    const ZERO: Self = Self::ZERO;
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value.into()
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.to_f64()
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        self.add_product(a, b)
    }
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const EPSILON: f64 = f64::EPSILON;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }

    fn multiply(product: &mut [f64], left: &[f64], right: &[f64], rows: usize, add: bool) {
        if rows < BLOCKED_FROM {
            multiply(product, left, right, rows, add);
        } else {
            blocked::multiply(product, left, right, rows, add);
        }
    }

    fn factor(matrix: &mut [f64], order: usize) -> bool {
        if order < BLOCKED_FROM {
            factor(matrix, order)
        } else {
            blocked::factor(matrix, order)
        }
    }

    fn invert(inverse: &mut [f64], factor: &[f64], order: usize, scratch: &mut [f64]) {
        if order < BLOCKED_FROM {
            invert(inverse, factor, order);
        } else {
            blocked::invert(inverse, factor, order, scratch);
        }
    }
}

/// Sets each pair of mirrored entries to `merge(lower, upper)`, in tiles that fit the cache.
pub(super) fn symmetrize<T: Scalar>(matrix: &mut [T], order: usize, merge: impl Fn(T, T) -> T) {
    const TILE: usize = 8;
    for left in (0..order).step_by(TILE) {
        for row in left..order {
            for column in left..row.min(left + TILE) {
                let (lower, upper) = (column * order + row, row * order + column);
                let merged = merge(matrix[lower], matrix[upper]);
                (matrix[lower], matrix[upper]) = (merged, merged);
            }
        }
    }
}

fn multiply<T: Scalar>(product: &mut [T], left: &[T], right: &[T], rows: usize, add: bool) {
    if !add {
        product.fill(T::ZERO);
    }
    for (j, column) in product.chunks_exact_mut(rows).enumerate() {
        let pairs = right.chunks_exact(rows).zip(left.chunks_exact(rows));
        add_terms(column, pairs.map(|(right, left)| (right[j], left)));
    }
}

fn factor<T: Scalar>(matrix: &mut [T], order: usize) -> bool {
    for j in 0..order {
        let (done, rest) = matrix.split_at_mut(j * order);
        let column = &mut rest[j..order];
        let earlier = done.chunks_exact(order).map(|earlier| &earlier[j..]);
        add_terms(column, earlier.map(|earlier| (-earlier[0], earlier)));
        let pivot = column[0].to_f64();
        if !(pivot > 0.0 && pivot.is_finite()) {
            return false;
        }
        scale(column, T::of(1.0) / column[0].sqrt());
    }
    true
}

fn invert<T: Scalar>(inverse: &mut [T], factor: &[T], order: usize) {
    inverse.fill(T::ZERO);
    for (j, column) in inverse.chunks_exact_mut(order).enumerate() {
        column[j] = T::of(1.0);
        solve(factor, column);
    }
    symmetrize(inverse, order, |lower, _| lower);
}
