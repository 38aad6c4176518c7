//! What `validate` finds in the data.

use ellipsoid::Constraints;
use ellipsoid::ErrorKind::{Dimension, InvalidData, NotConvex, NotFinite};
use ellipsoid::nalgebra::{DMatrix, DVector};
use ellipsoid::prelude::*;

use crate::harness::{assert_error, evaluate};

const X: [f64; 2] = [0.5, 2.0];

#[convex]
fn weighted(x: &[f64], weights: &[f64], outer: f64) -> f64 {
    outer * sum((0..x.len()).map(|i| weights[i] * x[i].abs()))
}

#[convex]
fn worst(x: &[f64], rows: &[Vec<f64>], y: &[f64]) -> f64 {
    max(rows.iter().zip(y).map(|(row, y)| dot(row, x) - y))
}

#[test]
fn a_weight_of_the_wrong_sign_is_named_with_its_index() {
    let check = |weights, outer| Weighted::new(weights, outer).validate(&X);
    assert_error(
        check(&[1.0, -3.0], 1.0),
        NotConvex,
        &["`weights[i]` is -3", "`weights[i] * x[i].abs()` at index 1"],
    );
    assert_error(check(&[1.0, 3.0], -2.0), NotConvex, &["`outer` is -2"]);
    assert_eq!(check(&[0.0, -3.0], -2.0), Ok(()));
}

#[test]
fn the_check_follows_calls_constraints_and_both_sides_of_a_saddle() {
    #[constraints]
    fn limits(x: &[f64], scales: &[f64]) -> bool {
        scales
            .iter()
            .all(|&scale| weighted(x, &[1.0, 1.0], scale) <= 1.0)
    }
    #[saddle(min = x, max = y)]
    fn game(x: &[f64], y: &[f64], a: f64, b: f64) -> f64 {
        a * norm(x) + dot(x, y) - b * norm(y)
    }
    assert_error(
        Limits::new(&[1.0, 2.0, -1.0]).validate(&X),
        NotConvex,
        &["at index 2", "`outer` is -1"],
    );
    assert_error(
        Game::new(-1.0, 1.0).validate(&X, &X),
        NotConvex,
        &["`a` is -1"],
    );
    assert_error(
        Game::new(1.0, -1.0).validate(&X, &X),
        NotConvex,
        &["`b` is -1"],
    );
    assert_error(
        Game::new(1.0, 1.0).validate(&X, &[0.0; 3]),
        Dimension,
        &["3", "2"],
    );
}

#[test]
fn signs_and_exponents_that_come_from_data_are_checked() {
    #[convex]
    fn bent(x: &[f64], shift: f64, p: f64, k: i32, delta: f64) -> f64 {
        (norm(x) + shift).powi(2) + x[0].abs().powf(p) + x[1].powi(k) + huber(x[0], delta)
    }
    #[convex]
    fn root(x: &[f64], constant: f64, weight: f64) -> f64 {
        (constant + x[0].powi(2) + weight * x[1].powi(2)).sqrt()
    }
    assert_eq!(Bent::new(1.0, 3.0, 4, 0.0).validate(&X), Ok(()));
    assert_error(
        Bent::new(-1.0, 1.0, 2, 1.0).validate(&X),
        NotConvex,
        &["(norm(x) + shift).powi(2)"],
    );
    assert_error(
        Bent::new(0.0, 0.5, 2, 1.0).validate(&X),
        NotConvex,
        &["powf(p)"],
    );
    assert_error(
        Bent::new(0.0, 1.0, 3, 1.0).validate(&X),
        NotConvex,
        &["`k` is 3"],
    );
    assert_error(
        Bent::new(0.0, 1.0, 2, -1.0).validate(&X),
        NotConvex,
        &["threshold", "-1"],
    );
    assert_error(Root::new(-1.0, 1.0).validate(&X), NotConvex, &["sqrt"]);
    assert_error(
        Root::new(1.0, -1.0).validate(&X),
        NotConvex,
        &["`weight` is -1"],
    );
}

#[test]
fn the_matrix_of_a_quadratic_form_must_be_semidefinite() {
    #[convex]
    fn form(x: &[f64], p: &[Vec<f64>]) -> f64 {
        quad_form(x, p)
    }
    let check = |p: [&[f64]; 2]| Form::new(&p.map(<[f64]>::to_vec)).validate(&X);
    assert_eq!(
        check([&[0.1 * 0.1, 0.1 * 0.7], &[0.7 * 0.1, 0.7 * 0.7]]),
        Ok(())
    );
    for p in [
        [&[1.0, 2.0][..], &[2.0, 1.0]],
        [&[1e12, 0.0], &[0.0, -1e-12]],
        [&[0.0, 1e-9], &[0.0, 1.0]],
        [&[1.0, 3.0], &[0.0, 1.0]],
    ] {
        assert_error(check(p), NotConvex, &["`p`", "semidefinite"]);
    }
    assert_error(
        check([&[1.0, 0.0], &[0.0]]),
        Dimension,
        &["2×1", "2 entries"],
    );
    assert_error(check([&[1.0, 0.0], &[0.0, f64::NAN]]), NotFinite, &["`p`"]);
}

#[test]
fn a_matrix_that_is_not_symmetric_is_refused() {
    #[convex]
    fn skew(x: &[f64]) -> f64 {
        lambda_max([[1.0, x[0]], [x[1], 1.0]])
    }
    assert_error(
        Skew::new().validate(&[0.0, 0.0]),
        InvalidData,
        &["not symmetric"],
    );
}

#[test]
fn sizes_that_disagree_are_both_named() {
    #[convex]
    fn fixed(x: &[f64; 3]) -> f64 {
        norm(x)
    }
    #[convex]
    fn indexed(x: &[f64], index: usize, end: usize) -> f64 {
        x[index] + norm(&x[1..end])
    }
    #[convex]
    fn linear(x: &DVector<f64>, a: &DMatrix<f64>, b: &DVector<f64>) -> f64 {
        norm(a * x - b)
    }
    assert_error(Fixed::new().validate(&X), Dimension, &["3", "2"]);
    assert_error(
        Indexed::new(5, 2).validate(&X),
        Dimension,
        &["`x[index]`", "5", "2"],
    );
    assert_error(Indexed::new(0, 7).validate(&X), Dimension, &["1..7", "2"]);
    assert_error(
        Weighted::new(&[1.0], 1.0).validate(&X),
        Dimension,
        &["`weights[i]`", "index 1"],
    );
    assert_error(
        Worst::new(&[vec![1.0; 2], vec![1.0; 3]], &X).validate(&X),
        Dimension,
        &["index 1", "3", "2"],
    );
    assert_error(
        Linear::new(&DMatrix::zeros(4, 3), &DVector::zeros(4)).validate(&X),
        Dimension,
        &["4×3", "2×1"],
    );
    assert_error(
        Linear::new(&DMatrix::zeros(4, 2), &DVector::zeros(5)).validate(&X),
        Dimension,
        &["4×1", "5×1"],
    );
}

#[test]
fn a_nan_among_the_pieces_is_never_dropped() {
    #[convex]
    fn folded(x: &[f64], y: &[f64]) -> f64 {
        y.iter().map(|y| x[0] - y).fold(f64::NEG_INFINITY, f64::max)
    }
    for index in 0..3 {
        let (mut rows, mut y) = (vec![vec![1.0; 2]; 3], [1.0, 2.0, 3.0]);
        rows[index][1] = f64::NAN;
        assert_error(
            Worst::new(&rows, &y).validate(&X),
            NotFinite,
            &[&format!("at index {index}"), "entry 1 of `row`"],
        );
        assert!(evaluate(&mut Worst::new(&rows, &y), &X).0.is_nan());
        y[index] = f64::NAN;
        assert_error(
            Folded::new(&y).validate(&X),
            NotFinite,
            &[&format!("at index {index}"), "`y` is NaN"],
        );
        assert!(evaluate(&mut Folded::new(&y), &X).0.is_nan());
    }
    assert_error(
        Worst::new(&[], &[]).validate(&X),
        InvalidData,
        &["max", "no pieces"],
    );
    assert_error(
        Folded::new(&[]).validate(&X),
        InvalidData,
        &["max", "no pieces"],
    );
}
