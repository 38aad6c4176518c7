//! Atoms of matrices.

use std::cell::Cell;

use super::eigen::top_eigenpair;
use super::{Buffer, Grid, Matrix, Pool, Vector, add_scaled};
use crate::Real;

/// The quadratic form vᵀPv, or NaN if the sizes differ.
///
/// `p` is data: a nalgebra matrix, or a slice, array or `Vec` of rows. The form is convex if the
/// symmetric part of `p` is positive semidefinite, and concave if it is negative semidefinite. The
/// solver checks that before it starts.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(quad_form([1.0, 2.0], [[2.0, 1.0], [1.0, 3.0]]), 18.0);
/// ```
pub fn quad_form<T: Real, K>(mut v: impl Vector<T, K>, p: impl Matrix<T>) -> T {
    let pool = Pool::default();
    QuadForm::value(&p, v.hold(&pool).grid().entries)
}

/// See [`quad_form`].
#[derive(Debug)]
pub struct QuadForm;

impl QuadForm {
    /// The value, or NaN if the sizes differ.
    #[inline]
    pub fn value<T: Real>(p: &(impl Matrix<T> + ?Sized), v: &[T]) -> T {
        if p.order() != Ok(v.len()) {
            return T::nan();
        }
        let line = |i| (0..v.len()).fold(T::zero(), |total, j| total + p.at(i, j) * v[j]);
        (0..v.len()).fold(T::zero(), |total, i| total + v[i] * line(i))
    }

    /// Adds `weight` times the gradient (P + Pᵀ)v to `adjoints`.
    #[inline]
    pub fn pull<T: Real>(p: &(impl Matrix<T> + ?Sized), v: &[T], weight: T, adjoints: &[Cell<T>]) {
        if weight == T::zero() || p.order() != Ok(v.len()) {
            return;
        }
        for i in 0..v.len() {
            let (mut line, factor) = (T::zero(), weight * v[i]);
            for (j, (adjoint, &entry)) in adjoints.iter().zip(v).enumerate() {
                line += p.at(i, j) * entry;
                adjoint.set(adjoint.get() + factor * p.at(i, j));
            }
            adjoints[i].set(adjoints[i].get() + weight * line);
        }
    }

    /// Whether `sign` times the symmetric part of the square matrix `p` is positive semidefinite,
    /// up to the rounding in its entries.
    pub(crate) fn is_semidefinite<T: Real>(
        p: &(impl Matrix<T> + ?Sized),
        n: usize,
        sign: f64,
    ) -> bool {
        let entry = |i, j| sign * (0.5 * p.at(i, j).widen() + 0.5 * p.at(j, i).widen());
        if (0..n).any(|i| entry(i, i) < 0.0) {
            return false;
        }
        // With a unit diagonal, the verdict does not depend on the units of the variables.
        let scales: Vec<f64> = (0..n).map(|i| entry(i, i).sqrt()).collect();
        let scaled = |i, j| match entry(i, j) {
            0.0 => 0.0,
            value => -value / scales[i] / scales[j],
        };
        let mut negated: Vec<f64> = (0..n * n).map(|k| scaled(k / n, k % n)).collect();
        let (mut vector, mut work) = (vec![0.0; n], vec![0.0; 3 * n]);
        top_eigenpair(&mut negated, &mut vector, &mut work)
            <= 16.0 * n as f64 * T::epsilon().widen()
    }
}

/// The largest eigenvalue of a symmetric matrix, or NaN if the matrix is not square. It is convex
/// when the entries are affine, so `lambda_max(m) <= 0.0` is a linear matrix inequality.
///
/// `m` is a nalgebra matrix, or a slice, array or `Vec` of rows. Only its symmetric part is read,
/// and the solver refuses a matrix that is not symmetric.
///
/// ```
/// # use ellipsoid::prelude::*;
/// let largest: f64 = lambda_max([[2.0, 1.0], [1.0, 2.0]]);
/// assert!((largest - 3.0).abs() < 1e-14);
/// ```
pub fn lambda_max<T: Real>(m: impl Matrix<T>) -> T {
    let pool = Pool::default();
    m.order().map_or(T::nan(), |n| {
        LambdaMax::of(&pool, n, |i, j| m.at(i, j)).value
    })
}

/// The largest eigenvalue with a unit eigenvector u. A subgradient is uuᵀ.
#[derive(Debug)]
pub struct LambdaMax<'a, T> {
    /// The eigenvalue.
    pub value: T,
    vector: Buffer<'a, T>,
}

impl<'a, T: Real> LambdaMax<'a, T> {
    /// Solves the eigenproblem.
    pub fn new(pool: &'a Pool<T>, matrix: Grid<'_, T>) -> Self {
        match matrix.shape.order() {
            Ok(n) => Self::of(pool, n, |i, j| matrix.entries[i * n + j]),
            Err(_) => Self {
                value: T::nan(),
                vector: pool.lend(),
            },
        }
    }

    fn of(pool: &'a Pool<T>, n: usize, entry: impl Fn(usize, usize) -> T) -> Self {
        let mut vector = pool.filled(n, T::zero());
        let mut space = pool.filled(n * n + 3 * n, T::zero());
        let (matrix, work) = space.split_at_mut(n * n);
        for i in 0..n {
            for j in 0..n {
                matrix[i * n + j] = T::narrow(0.5) * (entry(i, j) + entry(j, i));
            }
        }
        Self {
            value: top_eigenpair(matrix, &mut vector, work),
            vector,
        }
    }

    /// Adds `weight` times the subgradient to `adjoints`.
    pub fn pull(&self, weight: T, adjoints: &[Cell<T>]) {
        let columns = adjoints.chunks_exact(self.vector.len().max(1));
        for (column, &entry) in columns.zip(self.vector.iter()) {
            add_scaled(column, weight * entry, &self.vector);
        }
    }
}
