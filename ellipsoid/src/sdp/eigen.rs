//! The least eigenpair of a symmetric matrix, by inverse iteration with conjugate directions.

use std::fmt;

use nalgebra::{DMatrix, DVector};

use crate::linalg::dense;
use crate::progress::require_positive;
use crate::{Error, ErrorKind};

/// How much of the last iterate a conjugate step takes away.
const BETA: f64 = 0.5;
/// Each failed shift halves the bracket of the eigenvalue, so floats allow no more than this.
const MOST_SHIFTS: usize = 200;
/// The default, which rounding allows up to an order of some hundreds.
const TOLERANCE: f64 = 1e-10;
/// Mirrored entries that differ by more than this share of the largest are a mistake.
const ASYMMETRY: f64 = 1e-10;

/// Prepares to find the least eigenvalue of a symmetric matrix, and its eigenvector.
///
/// The matrix is shifted until it is positive definite, factored, and its inverse applied again
/// and again. A last factorization just below the result proves that no eigenvalue is less.
///
/// ```
/// use ellipsoid::nalgebra::{self, dmatrix};
///
/// let least = ellipsoid::sdp::least_eigenpair(&dmatrix![1.0, 2.0; 2.0, 1.0]).solve()?;
/// assert!(least.bound <= -1.0 && (least.value + 1.0).abs() < 1e-9);
/// assert!((least.vector[0] + least.vector[1]).abs() < 1e-9);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn least_eigenpair(matrix: &DMatrix<f64>) -> InverseIteration<'_> {
    InverseIteration {
        matrix,
        tolerance: TOLERANCE,
        conjugate: true,
    }
}

/// The settings of [`least_eigenpair`].
///
/// ```
/// let matrix = ellipsoid::nalgebra::DMatrix::from_fn(9, 9, |i, j| i.min(j) as f64);
/// let plain = ellipsoid::sdp::least_eigenpair(&matrix).conjugate(false);
/// assert!(plain.tolerance(1e-6).solve()?.gap() < 1e-4);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is computed until `solve` is called"]
pub struct InverseIteration<'a> {
    matrix: &'a DMatrix<f64>,
    tolerance: f64,
    conjugate: bool,
}

/// The least eigenvalue of a matrix Q lies between `bound` and `value`. See [`least_eigenpair`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Eigenpair {
    /// vᵀQv for the vector v.
    pub value: f64,
    /// No eigenvalue is less than this. It allows for rounding.
    pub bound: f64,
    /// The eigenvector, of length 1.
    pub vector: DVector<f64>,
    /// How often the inverse was applied.
    pub iterations: usize,
}

#[cfg(feature = "serde")]
crate::saved::saved_form! {
    Eigenpair, always_numbered: true, value as Field, bound as Field, vector as Field, iterations
}

impl Eigenpair {
    /// The distance from `bound` to `value`.
    pub fn gap(&self) -> f64 {
        self.value - self.bound
    }
}

impl fmt::Display for Eigenpair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, gap, iterations) = (self.value, self.gap(), self.iterations);
        write!(
            f,
            "least eigenvalue {value:.10e}, within {gap:.1e}, after {iterations} iterations"
        )
    }
}

impl InverseIteration<'_> {
    /// Sets how small the gap and ‖Qv − λv‖ must be, relative to the largest sum of magnitudes
    /// in a row. The default is 1e-10. Rounding adds about n²·2⁻⁵² to the gap, at order n.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Says whether to take conjugate steps where they converge faster, as is the default.
    pub fn conjugate(mut self, conjugate: bool) -> Self {
        self.conjugate = conjugate;
        self
    }

    /// Finds the eigenpair.
    ///
    /// # Errors
    ///
    /// If the matrix is empty, not square, not finite, or further from symmetric than rounding
    /// explains.
    pub fn solve(self) -> Result<Eigenpair, Error> {
        let tolerance = require_positive("tolerance", self.tolerance)?;
        let (order, columns) = self.matrix.shape();
        if order != columns || order == 0 {
            let message = format!("a {order} by {columns} matrix has no eigenvalues");
            return Err(Error::new(ErrorKind::Dimension, message));
        }
        let size = dense::largest(self.matrix.iter().copied());
        for (k, &entry) in self.matrix.iter().enumerate() {
            let (row, column) = (k % order, k / order);
            let mirror = self.matrix[(column, row)];
            if !entry.is_finite() {
                let message = format!("entry ({row}, {column}) of the matrix is {entry}");
                return Err(Error::new(ErrorKind::NotFinite, message));
            } else if mirror.is_finite() && (entry - mirror).abs() > ASYMMETRY * size {
                let message = format!(
                    "the matrix is not symmetric: entry ({row}, {column}) is {entry}, \
                     but entry ({column}, {row}) is {mirror}"
                );
                return Err(Error::new(ErrorKind::InvalidData, message));
            }
        }
        let entries = self.matrix.as_slice();
        Ok(find_least(entries, order, tolerance, self.conjugate))
    }
}

/// The least eigenpair of the symmetric part of a matrix; −∞ if the matrix has overflowed.
pub(super) fn find_least(matrix: &[f64], n: usize, tolerance: f64, conjugate: bool) -> Eigenpair {
    if !matrix.iter().all(|entry| entry.is_finite()) {
        return Eigenpair {
            value: f64::NEG_INFINITY,
            bound: f64::NEG_INFINITY,
            vector: DVector::zeros(n),
            iterations: 0,
        };
    }
    // Dividing by the largest entry first keeps the sums of rows from overflowing.
    let size = dense::largest(matrix.iter().copied()).max(f64::MIN_POSITIVE);
    let mut matrix: Vec<f64> = matrix.iter().map(|entry| entry / size).collect();
    dense::symmetrize(&mut matrix, n, |lower, upper| (lower + upper) / 2.0);
    let sums = (matrix.chunks_exact(n)).map(|row| row.iter().map(|entry| entry.abs()).sum::<f64>());
    let norm = dense::largest(sums.clone()).max(1.0);
    let diagonal = matrix.iter().step_by(n + 1);
    let discs = (sums.zip(diagonal.clone())).map(|(sum, center)| center + center.abs() - sum);
    let slack = norm * tolerance.max(8.0 * n as f64 * f64::EPSILON);

    let mut bracket = Bracket {
        matrix: &matrix,
        factor: matrix.clone(),
        lower: discs.fold(f64::INFINITY, f64::min) - slack,
        upper: diagonal.copied().fold(f64::INFINITY, f64::min),
        vector: vec![0.0; n],
        iterations: 0,
        conjugate,
        rng: fastrand::Rng::with_seed(0),
    };
    let value = bracket.run(slack);
    // A factorization that succeeds is exact for a matrix this near the shifted one.
    let trace: f64 = (matrix.iter().step_by(n + 1).map(|d| d - bracket.lower)).sum();
    let rounding = (n + 2) as f64 * f64::EPSILON * (trace + norm);
    Eigenpair {
        value: value * size,
        bound: (bracket.lower - rounding) * size,
        vector: DVector::from_vec(bracket.vector),
        iterations: bracket.iterations,
    }
}

/// A bracket around the least eigenvalue, and the iterate that narrows it.
struct Bracket<'a> {
    matrix: &'a [f64],
    /// The Cholesky factor of the matrix less `lower` times the identity.
    factor: Vec<f64>,
    lower: f64,
    upper: f64,
    vector: Vec<f64>,
    iterations: usize,
    conjugate: bool,
    rng: fastrand::Rng,
}

impl Bracket<'_> {
    /// Returns the Rayleigh quotient of the last iterate.
    fn run(&mut self, slack: f64) -> f64 {
        self.randomize();
        while !self.factor_at(self.lower) {
            self.lower -= slack;
        }
        let mut value = f64::INFINITY;
        for _ in 0..MOST_SHIFTS {
            let residual;
            (value, residual) = self.iterate(slack / 4.0);
            let converged = residual <= slack / 4.0;
            if converged && value - self.lower <= slack {
                break;
            }
            self.upper = self.upper.min(value);
            // Some eigenvalue lies within the residual of the value. If it is the least one,
            // this shift succeeds; if not, bisection goes after the one that was missed.
            let mut shift = value - residual.max(slack / 2.0);
            if shift <= self.lower || shift >= self.upper {
                shift = self.lower.midpoint(self.upper - slack / 4.0);
            }
            while !self.factor_at(shift.max(self.lower)) {
                self.upper = shift;
                shift = self.lower.midpoint(shift - slack / 4.0);
            }
            self.lower = shift.max(self.lower);
            if converged && value - self.lower <= slack {
                break;
            } else if converged {
                self.randomize();
            }
        }
        value
    }

    fn factor_at(&mut self, shift: f64) -> bool {
        let n = self.vector.len();
        self.factor.copy_from_slice(self.matrix);
        for entry in self.factor.iter_mut().step_by(n + 1) {
            *entry -= shift;
        }
        dense::factor(&mut self.factor, n)
    }

    /// Starts from a random vector, which no eigenvector is orthogonal to.
    fn randomize(&mut self) {
        self.vector.fill_with(|| self.rng.f64() - 0.5);
        normalize(&mut self.vector);
    }

    /// Iterates until the residual is below `target`, or for about the time of a few
    /// factorizations. Returns the Rayleigh quotient and the length of the residual.
    fn iterate(&mut self, target: f64) -> (f64, f64) {
        let n = self.vector.len();
        let (mut image, mut error, mut last_error) = (vec![0.0; n], vec![0.0; n], vec![0.0; n]);
        let mut taken = 0.0;
        for _ in 0..12 + n / 16 {
            self.iterations += 1;
            image.copy_from_slice(&self.vector);
            dense::solve(&self.factor, &mut image);
            // With y = Q⁻¹x scaled by xᵀy/‖y‖², x − y is a multiple of the residual of y.
            let quotient = dense::dot(&self.vector, &image) / dense::dot(&image, &image);
            dense::scale(&mut image, quotient);
            error.copy_from_slice(&self.vector);
            dense::add_scaled(&mut error, -1.0, &image);
            if quotient * dense::norm(&error) <= target / 2.0 * dense::norm(&image) {
                break;
            }
            // A plain step multiplies a component of the error by some t in (0, 1), and a
            // conjugate step by 2t − 1. The last two errors show the t that dominates.
            let shrink = dense::dot(&error, &last_error) / dense::dot(&last_error, &last_error);
            let slow = taken + (1.0 - taken) * shrink > BETA / (2.0 - BETA);
            taken = if self.conjugate && slow { BETA } else { 0.0 };
            dense::scale(&mut self.vector, -taken);
            dense::add_scaled(&mut self.vector, 1.0, &image);
            normalize(&mut self.vector);
            std::mem::swap(&mut error, &mut last_error);
        }
        self.vector.copy_from_slice(&image);
        normalize(&mut self.vector);
        dense::multiply_vector(&mut image, self.matrix, &self.vector);
        let value = dense::dot(&self.vector, &image);
        dense::add_scaled(&mut image, -value, &self.vector);
        (value, dense::norm(&image))
    }
}

fn normalize(vector: &mut [f64]) {
    dense::scale(vector, 1.0 / dense::norm(vector));
}
