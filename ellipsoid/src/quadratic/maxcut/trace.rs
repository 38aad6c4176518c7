//! Proves a bound on the least eigenvalue with nothing but products of the sparse matrix.
//!
//! Map the spectrum so that it lies in about [−1, 1], with the eigenvalue in question at the top.
//! If the mapped matrix `M` has an eigenvalue μ > 1, then the Chebyshev polynomial `T(M)` has the
//! eigenvalue `T(μ)`, which is no more than its Frobenius norm. That norm is about √n, and is
//! summed over a few columns at a time. Every column is visited, so unlike a Lanczos estimate this
//! cannot miss an eigenvector. The price is time: nodes × edges × degree of the polynomial.

#[cfg(feature = "parallel")]
use rayon::prelude::*;

use super::adjacency::Adjacency;
use crate::linalg::dense::vectorized;
use crate::linalg::slices;
use crate::quadratic::interval::Interval;
use crate::quadratic::run::Run;

/// The number of columns that are carried together.
const LANES: usize = 16;
/// The multiplications that set the degree, and the most that the least degree may take.
const WORK: f64 = 6e10;
const WORK_LIMIT: f64 = 1e12;
/// A lower degree than this, forced by a time limit, proves less than the positive weights do.
const USEFUL_DEGREE: usize = 8;
const LEAST_DEGREE: usize = 16;
const GREATEST_DEGREE: usize = 256;
/// The share of the time limit over which the pace is measured before it is trusted.
const TIMED_SHARE: f64 = 0.03;
/// Each thread has its own columns, so this bounds the memory.
#[cfg(feature = "parallel")]
const MOST_THREADS: usize = 8;

/// Fetching a row is what takes the time, so it is stored in one cache line. Sums are in `f64`.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([f32; LANES]);

/// `M = I − slope·S(A + Diag(multipliers))S`, for a diagonal scaling `S`.
struct Mapped {
    off_diagonal: Adjacency,
    diagonal: Vec<f64>,
    scales: Vec<f64>,
    slope: f64,
}

/// A bound on the cuts from `multipliers`, which are raised as far as is needed to prove it. The
/// degree is lowered if that lets the work end by the share `deadline` of the time limit.
pub(super) fn bound(
    graph: &Adjacency,
    multipliers: &[f64],
    deadline: f64,
    run: &mut Run<'_>,
) -> Option<f64> {
    let work_per_degree = graph.len() as f64 * graph.size() as f64;
    if LEAST_DEGREE as f64 * work_per_degree > WORK_LIMIT {
        return None;
    }
    let degree = ((WORK / work_per_degree) as usize).clamp(LEAST_DEGREE, GREATEST_DEGREE);
    let mapped = Mapped::new(graph, multipliers);
    let top = mapped.top_eigenvalue(&mapped.squared_norms(degree, deadline, run)?)?;
    // M ⪯ top·I, so A is positive semidefinite with this diagonal.
    let entry = |(&diagonal, &scale)| {
        ((Interval::point(top) - diagonal) / scale / scale / mapped.slope).high
    };
    Some(graph.bound_from(mapped.diagonal.iter().zip(&mapped.scales).map(entry)))
}

impl Mapped {
    fn new(graph: &Adjacency, multipliers: &[f64]) -> Self {
        let scales: Vec<f64> = (0..graph.len())
            .map(|i| graph.degree_weight(i).sqrt().recip())
            .collect();
        let scaled = || multipliers.iter().zip(&scales).map(|(y, s)| y * s * s);
        let slope = 2.0 / (1.0 + scaled().fold(0.0, f64::max));
        Self {
            off_diagonal: graph.reweighted(|i, j, w| -slope * w * (scales[i] * scales[j])),
            diagonal: scaled().map(|entry| 1.0 - slope * entry).collect(),
            scales,
            slope,
        }
    }

    /// The squared Frobenius norms of `Tₖ(M)` as computed, for `k` from 1 to at most `degree`.
    fn squared_norms(&self, degree: usize, deadline: f64, run: &mut Run<'_>) -> Option<Vec<f64>> {
        let count = self.diagonal.len();
        #[cfg(feature = "parallel")]
        let threads = rayon::current_num_threads().min(MOST_THREADS);
        #[cfg(not(feature = "parallel"))]
        let threads = 1;
        let mut spaces = vec![vec![Lanes([0.0; LANES]); 2 * count]; threads];
        let mut sums = vec![0.0; degree];
        let (begun, mut products) = (run.time_used(), 0);
        for first in (0..count).step_by(LANES * threads) {
            #[cfg(feature = "parallel")]
            let spaces = spaces.par_iter_mut();
            #[cfg(not(feature = "parallel"))]
            let spaces = spaces.iter_mut();
            let blocks: Vec<Vec<f64>> = spaces
                .enumerate()
                .map(|(thread, space)| self.columns(first + thread * LANES, sums.len(), space))
                .collect();
            for block in blocks {
                slices::add_scaled(&mut sums, 1.0, &block);
            }
            if !run.proceed() {
                return None;
            }
            products += LANES * threads * sums.len();
            let now = run.time_used();
            let needed = (now - begun) / products as f64 * (count - first) as f64;
            let affordable = (deadline - now) / needed;
            if now - begun > TIMED_SHARE && affordable < sums.len() as f64 {
                run.mark_cut_short();
                if affordable < USEFUL_DEGREE as f64 && 2 * first < count {
                    return None;
                }
                sums.truncate((affordable as usize).max(USEFUL_DEGREE));
            }
        }
        Some(sums)
    }

    /// The share of the columns from `first` on in each squared norm.
    fn columns(&self, first: usize, degree: usize, space: &mut [Lanes]) -> Vec<f64> {
        space.fill(Lanes([0.0; LANES]));
        let (mut current, mut previous) = space.split_at_mut(self.diagonal.len());
        for (lane, row) in current.iter_mut().skip(first).take(LANES).enumerate() {
            row.0[lane] = 1.0;
        }
        let next = |k| {
            let factor = if k == 0 { 1.0 } else { 2.0 };
            let sum = vectorized(
                #[inline(always)]
                || self.recur(factor, current, previous),
            );
            std::mem::swap(&mut current, &mut previous);
            sum
        };
        (0..degree).map(next).collect()
    }

    /// `previous ← factor·M·current − previous`. Returns the sum of its squares.
    #[inline(always)]
    fn recur(&self, factor: f64, current: &[Lanes], previous: &mut [Lanes]) -> f64 {
        let mut squares = [0.0; LANES];
        for (i, row) in previous.iter_mut().enumerate() {
            let mut product = [0.0; LANES];
            add_scaled(&mut product, self.diagonal[i], &current[i]);
            for &(j, weight) in self.off_diagonal.neighbors(i) {
                add_scaled(&mut product, weight, &current[j]);
            }
            for lane in 0..LANES {
                row.0[lane] = (factor * product[lane] - f64::from(row.0[lane])) as f32;
                squares[lane] += f64::from(row.0[lane]) * f64::from(row.0[lane]);
            }
        }
        squares.iter().sum()
    }

    /// A proved upper bound on the eigenvalues of the exact `M`.
    ///
    /// The rounding error `E` of one step of the recurrence reaches the eigenvector of μ, `j` steps
    /// later, multiplied by `Uⱼ(μ) ≤ (j + 1)·Tⱼ(μ)`. So the computed norm of degree `k` is at
    /// least `Tₖ(μ)·(1 − k(k + 1)/2·max‖E‖)`.
    fn top_eigenvalue(&self, squared_norms: &[f64]) -> Option<f64> {
        /// Covers the rounding in the sums of squares and of rows.
        const INFLATION: f64 = 1.0 + 1e-6;
        /// Covers the rounding in the hyperbolic functions.
        const FUNCTION_ERROR: f64 = 1e-12;
        let count = self.diagonal.len();
        let row_sum = |i: usize| self.diagonal[i].abs() + self.off_diagonal.degree_weight(i);
        let size = INFLATION * (0..count).map(row_sum).fold(1.0, f64::max);
        let longest_row = (0..count)
            .map(|i| self.off_diagonal.neighbors(i).len())
            .max()?;
        let sum_error = (longest_row + 4) as f64 * f64::EPSILON * (2.0 * size + 1.0);
        let step_error = sum_error + 0.5 * INFLATION * f64::from(f32::EPSILON);

        let mut largest_norm = INFLATION * (count as f64).sqrt();
        let mut top = f64::INFINITY;
        for (k, squared) in (1..).map(f64::from).zip(squared_norms) {
            let norm = INFLATION * squared.sqrt();
            largest_norm = largest_norm.max(norm);
            let error = 0.5 * k * (k + 1.0) * step_error * largest_norm;
            if !norm.is_finite() || error > 0.5 {
                break;
            }
            top = top.min(((norm / (1.0 - error)).max(1.0).acosh() / k).cosh());
        }
        // The entries of M were rounded too.
        top.is_finite()
            .then_some(top * (1.0 + FUNCTION_ERROR) + 4.0 * f64::EPSILON * size)
    }
}

#[inline(always)]
fn add_scaled(sum: &mut [f64; LANES], weight: f64, row: &Lanes) {
    for (sum, &entry) in sum.iter_mut().zip(&row.0) {
        *sum += weight * f64::from(entry);
    }
}
