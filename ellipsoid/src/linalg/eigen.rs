//! The largest eigenvalue of a small dense symmetric matrix, in memory that the caller owns.
//!
//! An oracle needs one eigenpair on every call and may not allocate, which rules out a library's
//! full decomposition.

use super::lanes::sum_pairs;
use crate::Real;

/// Returns the largest eigenvalue of the n×n `matrix`, which is overwritten, and stores a unit
/// eigenvector in `vector`, of length n. `work` has length 3n. The value is NaN unless every entry
/// is finite.
pub fn top_eigenpair<T: Real>(matrix: &mut [T], vector: &mut [T], work: &mut [T]) -> T {
    let n = vector.len();
    vector.fill(T::zero());
    if n == 0 {
        return T::neg_infinity();
    }
    if !matrix.iter().all(|entry| entry.is_finite()) {
        return T::nan();
    }
    let scale = matrix
        .iter()
        .fold(T::zero(), |largest, entry| largest.max(entry.abs()));
    if n == 1 || scale == T::zero() {
        vector[0] = T::one();
        return matrix[0];
    }
    matrix.iter_mut().for_each(|entry| *entry /= scale);

    let (diagonal, work) = work.split_at_mut(n);
    let (beside, pivots) = work.split_at_mut(n);
    tridiagonalize(matrix, diagonal, beside, pivots);
    let value: T = top_tridiagonal_eigenvalue(diagonal, beside);
    // The entries are scaled to about 1, so this is about one rounding of the value.
    let mut margin: T = T::epsilon() * (T::one() + value.abs());
    while !factor(value + margin, diagonal, beside, pivots) {
        margin += margin;
    }
    inverse_iteration(beside, pivots, vector);
    for k in (0..n - 1).rev() {
        let (reflector, tail) = (&matrix[k * n + k + 1..(k + 1) * n], &mut vector[k + 1..]);
        let along = sum_pairs(reflector, tail, T::mul);
        tail.iter_mut()
            .zip(reflector)
            .for_each(|(entry, &u)| *entry -= along * u);
    }
    value * scale
}

/// Householder's reduction. Row k keeps, right of the diagonal, the u of its reflection I − uuᵀ.
fn tridiagonalize<T: Real>(matrix: &mut [T], diagonal: &mut [T], beside: &mut [T], work: &mut [T]) {
    let n = diagonal.len();
    for k in 0..n {
        let (row, rest) = matrix[k * n..].split_at_mut(n);
        diagonal[k] = row[k];
        let u = &mut row[k + 1..];
        let length = sum_pairs(u, u, T::mul).sqrt();
        if length <= T::epsilon() * T::epsilon() {
            u.fill(T::zero());
            beside[k] = T::zero();
            continue;
        }
        beside[k] = -length.copysign(u[0]);
        let factor = (length * (length + u[0].abs())).sqrt().recip();
        u[0] -= beside[k];
        u.iter_mut().for_each(|entry| *entry *= factor);

        let image = &mut work[..u.len()];
        for (entry, row) in image.iter_mut().zip(rest.chunks_exact(n)) {
            *entry = sum_pairs(&row[k + 1..], u, T::mul);
        }
        let half = T::narrow(0.5) * sum_pairs(image, u, T::mul);
        image
            .iter_mut()
            .zip(&*u)
            .for_each(|(entry, &u)| *entry -= half * u);
        for (i, row) in rest.chunks_exact_mut(n).enumerate() {
            for (j, entry) in row[k + 1..].iter_mut().enumerate() {
                *entry -= u[i] * image[j] + image[i] * u[j];
            }
        }
    }
}

/// Factors σI − T as LDLᵀ with D in `pivots`, and tells whether σ is above every eigenvalue.
fn factor<T: Real>(shift: T, diagonal: &[T], beside: &[T], pivots: &mut [T]) -> bool {
    let mut carried = T::zero();
    for i in 0..diagonal.len() {
        pivots[i] = shift - diagonal[i] - carried;
        if pivots[i] <= T::zero() {
            return false;
        }
        carried = beside[i] * beside[i] / pivots[i];
    }
    true
}

/// The largest eigenvalue of a tridiagonal matrix, in which `beside[i]` joins rows i and i + 1 and
/// is zero for the last. Laguerre's iteration falls to it from Gershgorin's bound, and near a
/// simple eigenvalue triples its digits at each step.
pub fn top_tridiagonal_eigenvalue<T: Real>(diagonal: &[T], beside: &[T]) -> T {
    let (zero, one, count): (T, T, T) = (T::zero(), T::one(), T::narrow(diagonal.len() as f64));
    let widest: T = beside.iter().fold(zero, |a: T, b: &T| a.max(b.abs()));
    let greatest: T = diagonal.iter().copied().fold(T::neg_infinity(), T::max);
    let mut shift: T = greatest + widest + widest;
    let resolution: T = T::epsilon() * (greatest.abs() + widest + widest);
    loop {
        // The sums of 1/(σ − λ) and of its square, from the derivatives of the pivots of σI − T.
        let (mut carried, mut slope, mut curvature): (T, T, T) = (zero, zero, zero);
        let (mut first, mut second): (T, T) = (zero, zero);
        for (&entry, &next) in diagonal.iter().zip(beside) {
            let pivot: T = shift - entry - carried;
            if pivot <= zero {
                return shift;
            }
            let inverse: T = pivot.recip();
            curvature = carried * (curvature + (slope + slope) * slope) * inverse;
            slope = (one + carried * slope) * inverse;
            first += slope;
            second += slope * slope + curvature;
            carried = next * next * inverse;
        }
        let discriminant: T = (count - one) * (count * second - first * first);
        let step: T = count / (first + discriminant.max(zero).sqrt());
        // Where the step is exact, its rounding could carry it past the eigenvalue.
        shift -= step.max(zero) * (one - T::epsilon().sqrt());
        // A smaller step might leave the shift as it is, for ever.
        if step <= resolution || step.is_nan() {
            return shift;
        }
    }
}

fn inverse_iteration<T: Real>(beside: &[T], pivots: &[T], vector: &mut [T]) {
    let n = vector.len();
    // By Perron and Frobenius, the eigenvector has these signs, so the start is never orthogonal.
    vector[0] = T::one();
    for i in 1..n {
        vector[i] = vector[i - 1] * T::one().copysign(beside[i - 1]);
    }
    for _ in 0..3 {
        for i in 1..n {
            vector[i] += beside[i - 1] / pivots[i - 1] * vector[i - 1];
        }
        vector[n - 1] /= pivots[n - 1];
        for i in (0..n - 1).rev() {
            vector[i] = (vector[i] + beside[i] * vector[i + 1]) / pivots[i];
        }
        let length = sum_pairs(vector, vector, T::mul).sqrt();
        vector.iter_mut().for_each(|entry| *entry /= length);
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn the_second_difference_matrix_has_its_known_largest_eigenvalue() {
        for n in [1, 2, 9, 300] {
            let mut beside = vec![-1.0; n];
            beside[n - 1] = 0.0;
            let known = 2.0 + 2.0 * (std::f64::consts::PI / (n + 1) as f64).cos();
            assert!((top_tridiagonal_eigenvalue(&vec![2.0; n], &beside) - known).abs() < 2e-15);
        }
    }

    // J − I has the eigenvalue −1 with multiplicity n − 1, where the iteration is only linear.
    #[test]
    fn a_repeated_eigenvalue_keeps_its_digits_in_both_precisions() {
        fn error<T: Real>(n: usize) -> f64 {
            let entry = |k| T::narrow(if k % (n + 1) == 0 { 0.0 } else { -1.0 });
            let mut matrix: Vec<T> = (0..n * n).map(entry).collect();
            let (vector, work) = (&mut vec![T::zero(); n], &mut vec![T::zero(); 3 * n]);
            ((top_eigenpair(&mut matrix, vector, work) - T::one()) / T::epsilon())
                .abs()
                .widen()
        }
        for n in [2, 3, 5, 20, 80] {
            assert!(
                error::<f64>(n).max(error::<f32>(n)) <= 4.0 * n as f64,
                "{n}"
            );
        }
    }

    #[test]
    fn the_pair_agrees_with_a_full_decomposition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for case in 0..600 {
            let n = 1 + case % 12;
            // Sparse integer matrices have repeated eigenvalues and split into blocks.
            let density = [1.0, 0.3, 0.05][case / 12 % 3];
            let scale = [1.0, 1e-150, 1e150][case / 36 % 3];
            let mut draw = |_, _| {
                if rng.f64() < density {
                    f64::from(rng.i8(-2..=2))
                } else {
                    0.0
                }
            };
            let half = DMatrix::from_fn(n, n, &mut draw);
            let matrix = &half + half.transpose();

            let (mut copy, mut vector) = (&matrix * scale, DVector::zeros(n));
            let work = &mut vec![0.0; 3 * n];
            let value = top_eigenpair(copy.as_mut_slice(), vector.as_mut_slice(), work) / scale;
            assert!(
                (value - matrix.symmetric_eigenvalues().max()).abs() < 1e-12,
                "{matrix}"
            );
            assert!((vector.norm() - 1.0).abs() < 1e-13);
            assert!(
                (&matrix * &vector - value * &vector).norm() < 1e-12,
                "{matrix}"
            );
        }
    }
}
