//! Atoms of matrices.

use std::cell::Cell;

use num_traits::Float;

use super::atom::Checked;
use super::input::{Grid, Matrix, Vector};
use super::number::{Number, Rounded};
use super::scalar::Recip;
use super::scratch::{Buffer, Pool};
use crate::linalg::eigen::top_eigenpair;
use crate::{Error, ErrorKind, Real};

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
    pub fn value<N: Number>(p: &(impl Matrix<N::Real> + ?Sized), v: &[N]) -> N {
        if p.order() != Ok(v.len()) {
            return N::data(Float::nan());
        }
        let mut total: N = N::default();
        N::run_loop(
            #[inline(always)]
            || {
                for i in 0..v.len() {
                    let add = |line: N, j: usize| line + v[j].enclosure().times(p.at(i, j));
                    let line: N = (0..v.len()).fold(N::default(), add);
                    total += v[i].enclosure() * line;
                }
            },
        );
        let floor = |form: N, sign: f64| match form.bounds().0 < 0.0
            && Self::is_semidefinite(p, v.len(), sign)
        {
            true => 0.0,
            false => f64::NEG_INFINITY,
        };
        let negated: N = -total.at_least(|| floor(total, 1.0));
        -negated.at_least(|| floor(negated, -1.0))
    }

    /// Adds `weight` times the gradient (P + Pᵀ)v to `adjoints`.
    #[inline]
    pub fn pull<N: Number>(
        p: &(impl Matrix<N::Real> + ?Sized),
        v: &[N],
        weight: N,
        adjoints: &[Cell<N>],
    ) {
        if weight.vanishes() || p.order() != Ok(v.len()) {
            return;
        }
        N::run_loop(
            #[inline(always)]
            || {
                for i in 0..v.len() {
                    let (mut line, factor): (N, N) = (N::default(), weight * v[i].as_data());
                    for (j, (adjoint, &entry)) in adjoints.iter().zip(v).enumerate() {
                        line += entry.as_data().times(p.at(i, j));
                        adjoint.set(adjoint.get() + factor.times(p.at(i, j)));
                    }
                    adjoints[i].set(adjoints[i].get() + weight * line);
                }
            },
        );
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
pub struct LambdaMax<'a, N: Number> {
    /// The eigenvalue.
    pub value: N,
    vector: Buffer<'a, N::Real>,
}

/// The computed eigenvalue is within n + this many times ε‖M‖ of the exact one, in the Frobenius
/// norm: one for each reflection, and these for the scaling and the tridiagonal eigenvalue.
const EIGENVALUE_ROUNDINGS: f64 = 6.0;

impl<'a, T: Real, N: Number<Real = T>> LambdaMax<'a, N> {
    /// Checks that a sample of the matrix is square, and symmetric to half the digits of `T`.
    pub fn check(matrix: Grid<'_, f64>) -> Checked {
        let Grid { entries, shape } = matrix;
        let Ok(n @ 1..) = shape.order() else {
            return Err(Error::new(
                ErrorKind::Dimension,
                format!("the matrix must be square and not empty, and is {shape}"),
            ));
        };
        let largest: f64 = entries
            .iter()
            .fold(0.0, |most: f64, entry: &f64| entry.abs().max(most));
        let allowed: f64 = largest * T::epsilon().widen().sqrt();
        let Some(k) =
            (0..n * n).find(|&k: &usize| (entries[k] - entries[k % n * n + k / n]).abs() > allowed)
        else {
            return Ok(());
        };
        let (i, j): (usize, usize) = (k % n, k / n);
        Err(Error::new(
            ErrorKind::InvalidData,
            format!("the matrix is not symmetric: entries ({i}, {j}) and ({j}, {i}) differ"),
        ))
    }

    /// Solves the eigenproblem.
    pub fn new(pool: &'a Pool<T>, matrix: Grid<'_, N>) -> Self {
        match matrix.shape.order() {
            Ok(n) => Self::of(pool, n, |i: usize, j: usize| matrix.entries[i * n + j]),
            Err(_) => Self {
                value: N::data(T::nan()),
                vector: pool.lend(),
            },
        }
    }

    fn of(pool: &'a Pool<T>, n: usize, entry: impl Fn(usize, usize) -> N) -> Self {
        let mut vector: Buffer<'a, T> = pool.filled(n, T::zero());
        let mut space: Buffer<'a, T> = pool.filled(n * n + 3 * n, T::zero());
        let (matrix, work): (&mut [T], &mut [T]) = space.split_at_mut(n * n);
        for i in 0..n {
            for j in 0..n {
                matrix[i * n + j] =
                    T::narrow(0.5) * (entry(i, j).computed() + entry(j, i).computed());
            }
        }
        let computed: T = top_eigenpair(matrix, &mut vector, work);
        let value: N = match N::IS_PLAIN {
            true => N::data(computed),
            false => Self::enclose(computed, &vector, entry),
        };
        Self { value, vector }
    }

    /// By Weyl's inequality the eigenvalue moves no further than the norm of the entries' errors.
    /// The tangent is the Rayleigh quotient of the computed vector, whatever its accuracy.
    fn enclose(computed: T, u: &[T], entry: impl Fn(usize, usize) -> N) -> N {
        let (mut size, mut errors, mut floor): (f64, f64, f64) = (0.0, 0.0, f64::NEG_INFINITY);
        let mut form: Rounded<T> = Rounded::default();
        for i in 0..u.len() {
            for j in 0..u.len() {
                let (value, (low, high)): (T, (f64, f64)) =
                    (entry(i, j).computed(), entry(i, j).bounds());
                size = size.hypot(value.widen());
                errors = errors.hypot((high - value.widen()).max(value.widen() - low));
                form += Rounded::data(u[i]) * Rounded::data(value) * Rounded::data(u[j]);
            }
            floor = floor.max(entry(i, i).bounds().0);
        }
        let quotient: Rounded<T> = form * inverse_square(u);
        let rounding: f64 = (u.len() as f64 + EIGENVALUE_ROUNDINGS) * T::epsilon().widen() * size;
        let (value, error): (f64, f64) = (computed.widen(), rounding + errors);
        let tangent_error: f64 = quotient.computed_as(computed).error() + errors;
        N::enclosed(
            computed,
            (floor.max(value - error), value + error),
            tangent_error,
        )
    }

    /// Adds `weight` times the subgradient to `adjoints`.
    pub fn pull(&self, mut weight: N, adjoints: &[Cell<N>]) {
        if !N::IS_PLAIN {
            let scale: Rounded<T> = inverse_square::<T>(&self.vector).computed_as(T::one());
            weight = weight * N::enclosed(T::one(), (1.0, 1.0), scale.error());
        }
        let columns = adjoints.chunks_exact(self.vector.len().max(1));
        for (column, &entry) in columns.zip(self.vector.iter()) {
            N::add_data(column, weight * N::data(entry), &self.vector);
        }
    }
}

/// 1/‖u‖².
fn inverse_square<T: Real>(u: &[T]) -> Rounded<T> {
    let add = |total: Rounded<T>, entry: &T| total + Rounded::data(*entry) * Rounded::data(*entry);
    Rounded::apply(&Recip, [u.iter().fold(Rounded::default(), add)])
}
