//! Proves a lower bound on a nearly convex quadratic, such as the Lagrangian of a relaxation.
//!
//! Nothing is assumed about where the multipliers came from, so the bound holds however inexact
//! the semidefinite solve was, and rounding is accounted for.

use super::interval::{Interval, TINY};
use super::polynomial::Polynomial;
use crate::linalg::dense::{Symmetric, largest};

/// Shifts of the diagonal run from the rounding of the largest coefficient to far beyond its size.
const FIRST_SHIFT: f64 = 1e-13;
const SHIFT_GROWTH: f64 = 8.0;
const SHIFTS: usize = 20;
/// Keeps the shift of a function without coefficients well above [`TINY`].
const LEAST_SIZE: f64 = 1e-200;

/// A number that `function` is never below, where each range is [0, 1] or unbounded.
pub(super) fn lower_bound(function: &Polynomial<Interval>, ranges: &[Interval]) -> f64 {
    let Some(parts) = Parts::new(function, ranges) else {
        return f64::NEG_INFINITY;
    };
    // The bound is concave in the shift, so the search ends when it starts to fall.
    let size = function.terms.iter().filter(|term| term.1 > 0);
    let mut shift = FIRST_SHIFT * largest(size.map(|term| term.2.magnitude())).max(LEAST_SIZE);
    let mut best = f64::NEG_INFINITY;
    for _ in 0..SHIFTS {
        match parts.least(shift) {
            Some(bound) if bound <= best => break,
            Some(bound) => best = bound,
            None => {}
        }
        if !parts.bounded.contains(&true) {
            break;
        }
        shift *= SHIFT_GROWTH;
    }
    best
}

/// A function as `constant + 2·slopesᵀv + vᵀ·matrix·v`, but for the diagonal, which is apart.
struct Parts {
    constant: Interval,
    slopes: Vec<Interval>,
    diagonal: Vec<Interval>,
    matrix: Symmetric,
    bounded: Vec<bool>,
}

impl Parts {
    /// Variables that cannot be part of a positive definite matrix are bounded one by one.
    fn new(function: &Polynomial<Interval>, ranges: &[Interval]) -> Option<Self> {
        let mut curved = vec![false; ranges.len()];
        for &(i, j, c) in function.terms.iter().filter(|term| term.0 > 0) {
            for variable in [i, j] {
                curved[variable] |= ranges[variable].is_bounded() || (i == j && c.low > 0.0);
            }
        }
        let members: Vec<usize> = (0..ranges.len()).filter(|&i| curved[i]).collect();
        let place = |variable| members.partition_point(|&member| member < variable);
        let zero = Interval::point(0.0);
        let mut parts = Self {
            constant: zero,
            slopes: vec![zero; members.len()],
            diagonal: vec![zero; members.len()],
            matrix: Symmetric::zeros(members.len()),
            bounded: members.iter().map(|&i| ranges[i].is_bounded()).collect(),
        };
        let mut outer_slopes = vec![zero; ranges.len()];
        for &(i, j, c) in &function.terms {
            if i == j && i > 0 && !curved[i] && c.low >= 0.0 {
                continue;
            } else if !curved[j] {
                outer_slopes[j] = outer_slopes[j] + c * ranges[i];
            } else if i == 0 {
                parts.slopes[place(j)] = c * 0.5;
            } else if !curved[i] {
                outer_slopes[i] = outer_slopes[i] + c * ranges[j];
            } else if i == j {
                parts.diagonal[place(i)] = parts.diagonal[place(i)] + c;
            } else {
                // An error e in an entry is outweighed by taking e from both diagonal entries.
                let (half, i, j) = (c * 0.5, place(i), place(j));
                parts.matrix[(i, j)] = half.low;
                parts.diagonal[i] = parts.diagonal[i] - half.width();
                parts.diagonal[j] = parts.diagonal[j] - half.width();
            }
        }
        let outer = outer_slopes.iter().zip(ranges);
        parts.constant = outer.map(|(&slope, &range)| slope * range).sum();
        parts.constant.low.is_finite().then_some(parts)
    }

    /// The least value after adding `shift·(v² − v)`, which is not positive, for each bounded `v`.
    fn least(&self, shift: f64) -> Option<f64> {
        let count = self.slopes.len();
        // The constant one takes the last row and column of the factorization.
        let margin = Margin::new(count + 1, count + 1);
        let (mut matrix, mut constant) = (self.matrix.clone(), self.constant);
        let mut last_row = Vec::with_capacity(count);
        for i in 0..count {
            let shift = Interval::point(if self.bounded[i] { shift } else { 0.0 });
            let (slope, diagonal) = (self.slopes[i] - shift * 0.5, self.diagonal[i] + shift);
            matrix[(i, i)] = margin.below((diagonal - slope.width()).low);
            constant = constant - slope.width();
            last_row.push(slope.low);
        }
        matrix.factor(0.0)?.solve_lower(&mut last_row);
        let corner: Interval = last_row.iter().map(|&x| Interval::point(x) * x).sum();
        let finite = last_row.iter().all(|entry| entry.is_finite()) && corner.is_bounded();
        finite.then(|| (constant - margin.above(corner.high)).low)
    }
}

/// What a Cholesky factorization that ran to its end in floating point proves.
///
/// With inner products of at most `k` terms, summed in any order, the computed factor has
/// `LLᵀ = A + E` and `|Eᵢⱼ| ≤ γ√(aᵢᵢaⱼⱼ)`, where γ is about `k` units of rounding (Higham,
/// *Accuracy and Stability of Numerical Algorithms*, chapter 10). So `E ⪯ nγ·diag(A)`, and `A`
/// becomes positive semidefinite when that is added to it.
#[derive(Clone, Copy)]
pub(super) struct Margin(f64);

impl Margin {
    /// For a matrix of order `size` whose factor has at most `longest_row` entries in a row.
    pub fn new(size: usize, longest_row: usize) -> Self {
        // EPSILON is two units of rounding, which covers the terms of second order.
        Self(size as f64 * (longest_row + 8) as f64 * f64::EPSILON)
    }

    /// A diagonal entry that is safe in place of one that was factored.
    pub fn above(self, factored: f64) -> f64 {
        (Interval::point(factored) * self.0 + factored + TINY).high
    }

    /// A diagonal entry to factor, so that `entry` is safe.
    pub fn below(self, entry: f64) -> f64 {
        (Interval::point(entry) - Interval::point(entry.abs()) * self.0 - TINY).low
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bound(terms: &[(usize, usize, f64)], range: Interval) -> f64 {
        let function = Polynomial {
            terms: terms.to_vec(),
        }
        .merged();
        lower_bound(&function.enclosed(), &[1.0.into(), range, range])
    }

    #[test]
    fn a_convex_quadratic_is_bounded_just_below_its_minimum() {
        let terms = [
            (1, 1, 2.0),
            (1, 2, 2.0),
            (2, 2, 3.0),
            (0, 1, -2.0),
            (0, 2, -4.0),
        ];
        let found = bound(&terms, Interval::ALL);
        assert!((-1.4 - 1e-12..-1.4).contains(&found), "{found}");
    }

    #[test]
    fn the_slightest_concavity_is_noticed() {
        let terms = [(1, 1, 1.0), (1, 2, -2.0_f64.next_up()), (2, 2, 1.0)];
        assert_eq!(bound(&terms, Interval::ALL), f64::NEG_INFINITY);
        assert!((-1e-10..-4e-16).contains(&bound(&terms, Interval::UNIT)));
        assert_eq!(
            bound(&[(0, 1, -1e-300)], Interval::NONNEGATIVE),
            f64::NEG_INFINITY
        );
    }
}
