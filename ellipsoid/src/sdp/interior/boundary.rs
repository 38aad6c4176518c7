//! The distance to the boundary of the semidefinite cone, by the Lanczos method.

use crate::sdp::dense::{self, Scalar};

const MOST_STEPS: usize = 40;

/// Estimates the largest α up to `limit` for which LLᵀ + αD is semidefinite, to about the
/// relative `accuracy`. `direction` overwrites its first argument with D times its second.
///
/// That α is −1/λ for the least eigenvalue λ of L⁻¹DL⁻ᵀ.
pub(super) fn distance<T: Scalar>(
    factor: &[T],
    order: usize,
    direction: &dyn Fn(&mut [T], &[T]),
    limit: f64,
    accuracy: f64,
) -> f64 {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut next: Vec<T> = (0..order).map(|_| T::of(rng.f64() - 0.5)).collect();
    let mut length = dense::norm(&next);
    let (mut basis, mut lifted) = (Vec::<T>::new(), next.clone());
    let mut tridiagonal = Vec::new();
    let (mut least, mut estimate) = (f64::INFINITY, 0.0);
    for step in 1..=order.min(MOST_STEPS) {
        dense::scale(&mut next, T::of(1.0 / length));
        basis.extend_from_slice(&next);
        lifted.copy_from_slice(&next);
        dense::solve_upper(factor, &mut lifted);
        direction(&mut next, &lifted);
        dense::solve_lower(factor, &mut next);

        let size = dense::norm(&next);
        let mut diagonal = 0.0;
        for earlier in basis.chunks_exact(order) {
            let overlap = dense::dot(earlier, &next);
            dense::add_scaled(&mut next, -overlap, earlier);
            diagonal = overlap.to_f64();
        }
        tridiagonal.push((diagonal, if step == 1 { 0.0 } else { length }));
        length = dense::norm(&next);

        let exhausted = step == order || length <= 1e-10 * size;
        if exhausted || step % 2 == 0 {
            let previous = std::mem::replace(&mut least, least_eigenvalue(&tridiagonal));
            estimate = if exhausted {
                least
            } else {
                2.0 * least - previous
            };
            let settled = previous - least <= accuracy * least.abs().max(1.0 / limit);
            if exhausted || (settled && step >= 6) {
                break;
            }
        }
    }
    if estimate * limit < -1.0 {
        -1.0 / estimate
    } else {
        limit
    }
}

/// The least eigenvalue of a tridiagonal matrix, each row given as its diagonal entry and the
/// entry to the left. Laguerre's iteration rises to it from below, and triples its digits at
/// each step.
fn least_eigenvalue(rows: &[(f64, f64)]) -> f64 {
    let count = rows.len() as f64;
    let reach = 2.0 * dense::largest(rows.iter().map(|row| row.1));
    let mut shift = rows.iter().fold(f64::INFINITY, |a, row| a.min(row.0)) - reach;
    for _ in 0..40 {
        // The sums of 1/(λ − shift) and of its square, from the derivatives of the pivots.
        let (mut pivot, mut slope, mut bend) = (1.0, 0.0, 0.0);
        let (mut first, mut second) = (0.0, 0.0);
        for &(diagonal, left) in rows {
            let carried = left * left / pivot;
            pivot = diagonal - shift - carried;
            if pivot <= 0.0 {
                return shift;
            }
            bend = carried * (bend + 2.0 * slope * slope) / pivot;
            slope = (1.0 + carried * slope) / pivot;
            first += slope;
            second += slope * slope + bend;
        }
        let spread = ((count - 1.0) * (count * second - first * first)).max(0.0);
        let rise = count / (first + spread.sqrt());
        shift += rise;
        if rise <= 1e-6 * shift.abs() {
            break;
        }
    }
    shift
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_second_difference_matrix_has_its_known_least_eigenvalue() {
        let mut rows = vec![(2.0, -1.0); 9];
        rows[0].1 = 0.0;
        let known = 2.0 - 2.0 * (std::f64::consts::PI / 10.0).cos();
        assert!((least_eigenvalue(&rows) - known).abs() < 1e-9);
    }
}
