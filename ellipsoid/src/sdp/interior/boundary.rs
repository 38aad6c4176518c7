//! The distance to the boundary of the semidefinite cone, by the Lanczos method.

use crate::linalg::dense::{self, Scalar};
use crate::linalg::eigen::top_tridiagonal_eigenvalue;

/// Fewer steps can agree by chance, and more cost as much as the factorization that checks them.
const LEAST_STEPS: usize = 6;
const MOST_STEPS: usize = 40;
/// A remainder this small beside its vector shows that the Krylov space is invariant.
const BREAKDOWN: f64 = 1e-10;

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
    // The tridiagonal matrix is negated, which puts the eigenvalue at the top.
    let (mut diagonal, mut beside): (Vec<f64>, Vec<f64>) = (Vec::new(), Vec::new());
    let (mut least, mut estimate) = (f64::INFINITY, 0.0);
    for step in 1..=order.min(MOST_STEPS) {
        dense::scale(&mut next, T::of(1.0 / length));
        basis.extend_from_slice(&next);
        lifted.copy_from_slice(&next);
        dense::solve_upper(factor, &mut lifted);
        direction(&mut next, &lifted);
        dense::solve_lower(factor, &mut next);

        let size = dense::norm(&next);
        let mut overlap: T = T::ZERO;
        for earlier in basis.chunks_exact(order) {
            overlap = dense::dot(earlier, &next);
            dense::add_scaled(&mut next, -overlap, earlier);
        }
        diagonal.push(-overlap.to_f64());
        beside.push(0.0);
        length = dense::norm(&next);

        let exhausted = step == order || length <= BREAKDOWN * size;
        if exhausted || step % 2 == 0 {
            let previous: f64 = least;
            least = -top_tridiagonal_eigenvalue(&diagonal, &beside);
            estimate = if exhausted {
                least
            } else {
                2.0 * least - previous
            };
            let settled = previous - least <= accuracy * least.abs().max(1.0 / limit);
            if exhausted || (settled && step >= LEAST_STEPS) {
                break;
            }
        }
        beside[step - 1] = length;
    }
    if estimate * limit < -1.0 {
        -1.0 / estimate
    } else {
        limit
    }
}
