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
    let value = bisect(diagonal, beside, pivots);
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

/// Returns the largest eigenvalue, and leaves `pivots` factored for a shift just above it.
fn bisect<T: Real>(diagonal: &[T], beside: &[T], pivots: &mut [T]) -> T {
    let widest = beside
        .iter()
        .fold(T::zero(), |widest, entry| widest.max(entry.abs()));
    let mut low = diagonal.iter().copied().fold(T::neg_infinity(), T::max);
    let resolution = T::epsilon() * (T::one() + low.abs() + widest + widest);
    let mut high = low + widest + widest + T::narrow(8.0) * resolution;
    while high - low > resolution {
        let middle = T::narrow(0.5) * (low + high);
        if middle <= low || middle >= high {
            break;
        }
        *(if factor(middle, diagonal, beside, pivots) {
            &mut high
        } else {
            &mut low
        }) = middle;
    }
    let mut margin = resolution;
    while !factor(high + margin, diagonal, beside, pivots) {
        margin += margin;
    }
    low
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

    use super::top_eigenpair;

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
