//! The least eigenpair, on matrices made from a chosen spectrum.

use ellipsoid::ErrorKind;
use ellipsoid::nalgebra::{self, DMatrix, DVector, dmatrix};
use ellipsoid::sdp::least_eigenpair;
use fastrand::Rng;

fn with_spectrum(values: &[f64], rng: &mut Rng) -> DMatrix<f64> {
    let mut matrix = DMatrix::from_diagonal(&DVector::from_column_slice(values));
    for _ in 0..3 {
        let normal = DMatrix::from_fn(values.len(), 1, |_, _| rng.f64() - 0.5).normalize();
        let mirror =
            DMatrix::identity(values.len(), values.len()) - &normal * normal.transpose() * 2.0;
        matrix = &mirror * matrix * &mirror;
    }
    matrix
}

#[track_caller]
fn assert_least(matrix: &DMatrix<f64>, least: f64) {
    let size = matrix.amax().max(1e-300) * matrix.nrows() as f64;
    for conjugate in [true, false] {
        let pair = least_eigenpair(matrix)
            .conjugate(conjugate)
            .solve()
            .unwrap();
        let residual = (matrix * &pair.vector - &pair.vector * pair.value).amax();
        assert!(
            pair.bound <= least && least <= pair.value + 1e-14 * size,
            "{least}: {pair}"
        );
        assert!(
            pair.gap() <= 2e-10 * size && residual <= 1e-10 * size,
            "{pair}, {residual}"
        );
        assert!((pair.vector.norm() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_least_eigenvalue_is_found_however_the_others_lie() {
    let mut rng = Rng::with_seed(1);
    for round in 0..200 {
        let n = rng.usize(1..25);
        let spread = 10_f64.powi(-rng.i32(0..14));
        let mut value = |k: usize| match round % 4 {
            0 => rng.f64() - 0.5,
            1 if k < 4 => -1.0 + spread * rng.f64(),
            2 => rng.i8(-2..2).into(),
            _ => 10_f64.powi(rng.i32(-8..4)),
        };
        let unit = [1.0, 1e-150, 1e150][round % 3];
        let values: Vec<f64> = (0..n).map(|k| unit * value(k)).collect();
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        assert_least(&with_spectrum(&values, &mut rng), least);
    }
}

#[test]
fn structure_does_not_hide_the_least_eigenvalue() {
    assert_least(&DMatrix::zeros(3, 3), 0.0);
    assert_least(&DMatrix::identity(4, 4), 1.0);
    assert_least(&dmatrix![3.0, 0.0; 0.0, -7.0], -7.0);
    // The least diagonal entry is an eigenvalue, as is the sum of a row, but neither is least.
    assert_least(&dmatrix![0.0, 0.0, 0.0; 0.0, 1.0, 2.0; 0.0, 2.0, 1.0], -1.0);
}

#[test]
fn conjugate_steps_save_iterations() {
    let mut rng = Rng::with_seed(2);
    let mut counts = [0, 0];
    for _ in 0..20 {
        let values: Vec<f64> = (0..30).map(|_| rng.f64()).collect();
        let matrix = with_spectrum(&values, &mut rng);
        for (count, conjugate) in counts.iter_mut().zip([true, false]) {
            *count += least_eigenpair(&matrix)
                .conjugate(conjugate)
                .solve()
                .unwrap()
                .iterations;
        }
    }
    assert!(counts[0] < counts[1], "{counts:?}");
}

#[test]
fn a_matrix_without_real_eigenvalues_is_refused() {
    for (matrix, kind) in [
        (DMatrix::zeros(0, 0), ErrorKind::Dimension),
        (DMatrix::zeros(2, 3), ErrorKind::Dimension),
        (dmatrix![1.0, f64::NAN; 0.0, 1.0], ErrorKind::NotFinite),
        (dmatrix![0.0, 1.0; -1.0, 0.0], ErrorKind::InvalidData),
    ] {
        assert_eq!(least_eigenpair(&matrix).solve().unwrap_err().kind(), kind);
    }
}
