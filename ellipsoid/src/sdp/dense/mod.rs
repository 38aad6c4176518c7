//! Dense linear algebra on slices that hold matrices by columns.
//!
//! Large matrices of floats go to faer. Plain loops serve small ones, where a call to faer costs
//! more than the arithmetic, and numbers of extended precision.

mod blocked;
mod wide;

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

pub(super) use wide::Wide;

/// The order from which faer is faster than plain loops.
const BLOCKED_FROM: usize = 8;

/// A float, or a number of extended precision.
pub(super) trait Scalar:
    Copy
    + Debug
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

    fn of(value: f64) -> Self;
    fn rounded(self) -> f64;
    fn sqrt(self) -> Self;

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

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const EPSILON: f64 = f64::EPSILON;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn rounded(self) -> f64 {
        self
    }

    fn sqrt(self) -> Self {
        self.sqrt()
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

/// Runs `work`, compiled for the widest vector registers that the processor has.
#[inline(always)]
pub(super) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// Adds `weight · source` to `target`.
pub(super) fn add_scaled<T: Scalar>(target: &mut [T], weight: T, source: &[T]) {
    vectorized(
        #[inline(always)]
        || {
            for (target, &source) in target.iter_mut().zip(source) {
                *target += weight * source;
            }
        },
    );
}

pub(super) fn dot<T: Scalar>(left: &[T], right: &[T]) -> T {
    vectorized(
        #[inline(always)]
        || {
            let ((left, left_rest), (right, right_rest)) = (left.as_chunks(), right.as_chunks());
            let mut lanes = [T::ZERO; 16];
            for (left, right) in left.iter().zip::<&[[T; 16]]>(right) {
                let left: &[T; 16] = left;
                for k in 0..16 {
                    lanes[k] += left[k] * right[k];
                }
            }
            let mut sum = T::ZERO;
            for (&left, &right) in left_rest.iter().zip(right_rest) {
                sum += left * right;
            }
            if !left.is_empty() {
                for k in 0..4 {
                    sum += (lanes[k] + lanes[k + 8]) + (lanes[k + 4] + lanes[k + 12]);
                }
            }
            sum
        },
    )
}

pub(super) fn norm<T: Scalar>(vector: &[T]) -> f64 {
    dot(vector, vector).rounded().sqrt()
}

pub(super) fn scale<T: Scalar>(vector: &mut [T], factor: T) {
    vector.iter_mut().for_each(|value| *value = *value * factor);
}

/// The largest magnitude, or 0 for no values.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |a, b| a.max(b.abs()))
}

/// Overwrites `vector` with L⁻¹ times it, for the lower triangle L of `factor`.
pub(super) fn solve_lower<T: Scalar>(factor: &[T], vector: &mut [T]) {
    let order = vector.len();
    for j in 0..order {
        let column = &factor[j * order..][j..order];
        let solved = vector[j] / column[0];
        vector[j] = solved;
        add_scaled(&mut vector[j + 1..], -solved, &column[1..]);
    }
}

/// Overwrites `vector` with L⁻ᵀ times it, for the lower triangle L of `factor`.
pub(super) fn solve_upper<T: Scalar>(factor: &[T], vector: &mut [T]) {
    let order = vector.len();
    for j in (0..order).rev() {
        let column = &factor[j * order..][j..order];
        vector[j] = (vector[j] - dot(&column[1..], &vector[j + 1..])) / column[0];
    }
}

/// Overwrites `vector` with (LLᵀ)⁻¹ times it.
pub(super) fn solve<T: Scalar>(factor: &[T], vector: &mut [T]) {
    solve_lower(factor, vector);
    solve_upper(factor, vector);
}

/// Overwrites `product` with the symmetric `matrix` times `vector`.
pub(super) fn multiply_vector<T: Scalar>(product: &mut [T], matrix: &[T], vector: &[T]) {
    for (entry, column) in product.iter_mut().zip(matrix.chunks_exact(vector.len())) {
        *entry = dot(column, vector);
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
        for (left, right) in left.chunks_exact(rows).zip(right.chunks_exact(rows)) {
            add_scaled(column, right[j], left);
        }
    }
}

fn factor<T: Scalar>(matrix: &mut [T], order: usize) -> bool {
    for j in 0..order {
        let (done, rest) = matrix.split_at_mut(j * order);
        let column = &mut rest[j..order];
        for earlier in done.chunks_exact(order) {
            add_scaled(column, -earlier[j], &earlier[j..]);
        }
        let pivot = column[0].rounded();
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
