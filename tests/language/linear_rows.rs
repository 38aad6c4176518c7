//! The affine inequalities and the edges of domains that an oracle hands over as data.

use ellipsoid::__private::{LinearRow, Row};
use ellipsoid::nalgebra::{DMatrix, DVector};
use ellipsoid::prelude::*;
use ellipsoid::{Constraints, inequality};

type Expected<'a> = (Option<usize>, &'a [(usize, f64)], f64);

#[track_caller]
fn assert_rows(found: &[LinearRow], expected: &[Expected]) {
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (row, &(index, terms, constant)) in found.iter().zip(expected) {
        assert_eq!(row.constraint, index.map(Row::Inequality));
        assert_eq!((&row.terms[..], row.constant), (terms, constant));
    }
}

#[test]
fn affine_inequalities_keep_their_numbers_among_the_others() {
    #[constraints]
    fn floor(x: &[f32], least: f32) -> bool {
        x.iter().all(|&entry| entry >= least)
    }
    #[constraints]
    fn mixed(x: &[f32], weight: f32) -> bool {
        let shared = x[2] + x[0] / 4.0;
        norm(x) <= 9.0
            && sum(x) == 1.0
            && shared + 2.0 * shared - x[0] + 5.0 <= 7.0
            && weight * x[0].abs() + dot([0.0, 3.0, 0.0], x) <= 1.0
            && x[1] - x[1] <= weight - 2.0
            && floor(&x[1..], 0.5)
            && (x[0] + 1.0).ln() >= 0.0
    }
    let rows = Mixed::new(0.0).linear_rows(&[0.0; 3], 100);
    let expected: [Expected; 6] = [
        (Some(1), &[(0, -0.25), (2, 3.0)], -2.0),
        (Some(2), &[(1, 3.0)], -1.0),
        (Some(3), &[], 2.0),
        (Some(4), &[(1, -1.0)], 0.5),
        (Some(5), &[(2, -1.0)], 0.5),
        (None, &[(0, -1.0)], -1.0),
    ];
    assert_rows(&rows, &expected);
    assert_eq!(rows[0].constant_size, 12.0);
    let rows = Mixed::new(1.0).linear_rows(&[0.0; 3], 100);
    assert!(
        rows.iter()
            .all(|row| row.constraint != Some(Row::Inequality(2)))
    );
}

#[test]
fn a_matrix_product_gives_the_rows_of_its_matrix() {
    #[constraints]
    fn polytope(x: &DVector<f64>, a: &DMatrix<f64>, b: &DVector<f64>) -> bool {
        a * x <= *b
    }
    let mut rng = fastrand::Rng::with_seed(2);
    let a = DMatrix::from_fn(30, 7, |_, _| f64::from(rng.i8(-1..=1)) * rng.f64());
    let b = DVector::from_fn(30, |_, _| rng.f64());
    let rows = Polytope::new(&a, &b).linear_rows(&[0.0; 7], 1000);
    assert_eq!(rows.len(), 30);
    for (i, row) in rows.iter().enumerate() {
        let terms = (0..7).map(|j| (j, a[(i, j)])).filter(|term| term.1 != 0.0);
        let terms: Vec<_> = terms.collect();
        assert_rows(std::slice::from_ref(row), &[(Some(i), &terms, -b[i])]);
    }
}

#[test]
fn a_walk_ends_at_the_capacity() {
    #[constraints]
    fn endless(x: &[f64]) -> bool {
        (0..usize::MAX / 2).all(|i| x[0] + x[1] <= i as f64)
    }
    assert_eq!(Endless::new().linear_rows(&[0.0; 2], 10).len(), 5);
}

#[test]
fn a_row_is_right_or_absent_after_more_sums_than_are_kept() {
    #[constraints]
    fn long(x: &[f64], count: usize) -> bool {
        sum((0..count).map(|i| x[i % 2])) <= 1.0 && x[0] - x[1] <= 0.0
    }
    let last: Expected = (Some(1), &[(0, 1.0), (1, -1.0)], 0.0);
    let mut long = Long::new(200_000);
    assert_rows(&long.linear_rows(&[0.0; 2], 10), &[last]);
    let first: Expected = (Some(0), &[(0, 1e5), (1, 1e5)], -1.0);
    assert_rows(&long.linear_rows(&[0.0; 2], 100_000), &[first, last]);
}

#[test]
fn atoms_of_affine_arguments_give_the_edges_of_their_domains() {
    #[concave]
    fn utility(amount: f64) -> f64 {
        amount.sqrt()
    }
    #[convex]
    fn cost(x: &[f64], power: f64) -> f64 {
        inv_pos(2.0 - x[0]) - utility(x[0] - x[1]) - entropy(x[1])
            + x[0].powf(power)
            + quad_over_lin([x[0]], 3.0 * x[1])
            - min([x[0], x[1]]).ln()
    }
    #[saddle(min = x, max = y)]
    fn game(x: &[f64], y: &[f64]) -> f64 {
        x[0] * y[0] + (y[1] - 1.0).ln()
    }
    let mut edges: Vec<Expected> = vec![
        (None, &[(0, 1.0)], -2.0),
        (None, &[(0, -1.0), (1, 1.0)], 0.0),
        (None, &[(1, -1.0)], 0.0),
        (None, &[(1, -3.0)], 0.0),
    ];
    assert_rows(&Cost::new(2.0).linear_rows(&[0.0; 2], 100), &edges);
    edges.insert(3, (None, &[(0, -1.0)], 0.0));
    assert_rows(
        &inequality("cap", Cost::new(1.5)).linear_rows(&[0.0; 2], 100),
        &edges,
    );
    let rows = Game::new().linear_rows(&[0.0], &[0.0; 2], 100);
    assert_rows(&rows, &[(None, &[(2, -1.0)], 1.0)]);
}
