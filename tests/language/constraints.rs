//! `#[constraints]` and `#[saddle]`.

use ellipsoid::__private::Row;
use ellipsoid::nalgebra::{self, DMatrix, DVector, dmatrix, dvector};
use ellipsoid::prelude::*;
use ellipsoid::{Constraints, Saddle};

use crate::harness::{assert_close, piece_values, points};

/// The generated rows describe the plain function's set, and each cut keeps all of it.
#[track_caller]
fn assert_same_set(set: &mut dyn Constraints, n: usize, plain: &dyn Fn(&[f64]) -> bool) {
    let points = points(n);
    set.validate(&points[0]).unwrap();
    let inside: Vec<_> = points.iter().filter(|x| plain(x)).collect();
    assert!(!inside.is_empty() && inside.len() < points.len());
    for x in &points {
        let values = piece_values(set.inequalities(), x);
        let mut holds = values.iter().all(|&value| value <= 0.0);
        let predict =
            |value: f64, slopes: &[f64], y: &[f64]| value + dot(slopes, y) - dot(slopes, x);
        set.equalities(x, &mut |value, gradient| {
            holds &= value == 0.0;
            inside
                .iter()
                .for_each(|y| assert_close(predict(value, gradient, y), 0.0, 1e-12));
        });
        assert_eq!(holds, plain(x), "at {x:?}");
        for (index, &value) in values.iter().enumerate() {
            let mut slopes = vec![f64::NAN; n];
            assert_eq!(
                set.inequalities()
                    .evaluate_among(x, &[index], &mut slopes)
                    .value,
                value
            );
            let value = if value == f64::INFINITY { 0.0 } else { value };
            assert!(inside.iter().all(|y| predict(value, &slopes, y) <= 1e-12));
        }
    }
}

#[constraints]
fn mixed(p: &[f64]) -> bool {
    p.iter().all(|&share| share >= 0.0) && sum(p) == 1.0
}

#[constraints]
fn zoning(x: &[f64], caps: &[f64], budget: Option<f64>) -> bool {
    let near = norm(x) <= 3.0;
    if x[0].sqrt() < x[1] - 1.0 {
        return false;
    }
    for (i, cap) in caps.iter().enumerate() {
        if x[i] > *cap {
            return false;
        }
    }
    near && budget.is_none_or(|budget| x[0] + x[1] <= budget)
        && (caps.is_empty() || (-1.0..=2.0).contains(&x[2]))
        && caps.len() <= x.len()
}

#[test]
fn constraints_describe_the_set_of_the_plain_function() {
    #[constraints]
    fn nested(x: &[f64], groups: &[Vec<usize>]) -> bool {
        mixed(&x[1..])
            && groups
                .iter()
                .all(|group| !group.iter().any(|&i| x[i] > 1.5 - x[0]))
            && lambda_max([[x[0], 0.5], [0.5, x[1]]]) <= 1.7
    }
    #[constraints]
    fn linear(x: &DVector<f64>, a: &DMatrix<f64>, b: &DVector<f64>) -> bool {
        a * x <= *b && (a * x).rows(0, 1) == b.rows(0, 1)
    }
    assert_same_set(&mut Mixed::new(), 2, &mixed);
    for (caps, budget) in [(&[][..], None), (&[1.0, f64::INFINITY], Some(1.5))] {
        // The plain function takes a NaN root for a pass, where the set has no point.
        assert_same_set(&mut Zoning::new(caps, budget), 3, &|x| {
            x[0] >= 0.0 && zoning(x, caps, budget)
        });
    }
    let groups = [vec![1, 2], vec![], vec![0]];
    assert_same_set(&mut Nested::new(&groups), 3, &|x| nested(x, &groups));
    let (a, b) = (dmatrix![1.0, 1.0; 1.0, -1.0], dvector![1.0, 0.5]);
    assert_same_set(&mut Linear::new(&a, &b), 2, &|x| {
        linear(&DVector::from_column_slice(x), &a, &b)
    });
}

#[test]
fn a_label_is_the_source_text_with_its_position() {
    let x = [0.0; 3];
    assert_eq!(
        Mixed::new().label(&x, Row::Inequality(2)),
        "share >= 0.0 at index 2"
    );
    assert_eq!(Mixed::new().label(&x, Row::Equality(0)), "sum(p) == 1.0");
}

#[test]
fn a_false_condition_on_data_is_a_positive_constant() {
    #[constraints]
    fn impossible(_x: &[f64], limit: f64) -> bool {
        3.0 <= limit
    }
    assert!(piece_values(Impossible::new(2.0).inequalities(), &[0.0])[0] > 0.0);
    assert!(piece_values(Impossible::new(3.0).inequalities(), &[0.0])[0] <= 0.0);
}

#[track_caller]
fn assert_saddle(oracle: &mut dyn Saddle, plain: &dyn Fn(&[f64], &[f64]) -> f64) {
    let points = points(4);
    oracle.validate(&[0.0; 2], &[0.0; 2]).unwrap();
    for (x, y) in points.iter().map(|point| point.split_at(2)) {
        let (mut in_x, mut in_y) = ([f64::NAN; 2], [f64::NAN; 2]);
        let value = oracle.evaluate(x, y, &mut in_x, &mut in_y);
        assert_eq!(value.is_finite(), plain(x, y).is_finite());
        for (u, v) in points
            .iter()
            .map(|point| point.split_at(2))
            .filter(|(u, v)| plain(u, v).is_finite())
        {
            let rise = |slopes: [f64; 2], from: &[f64], to: &[f64]| {
                slopes[0] * (to[0] - from[0]) + slopes[1] * (to[1] - from[1])
            };
            if value.is_finite() {
                assert_close(value, plain(x, y), 1e-12);
                assert!(value + rise(in_x, x, u) <= plain(u, y) + 1e-10);
                assert!(value + rise(in_y, y, v) >= plain(x, v) - 1e-10);
            } else {
                assert!(value.is_infinite() && rise(in_x, x, u) - rise(in_y, y, v) <= 1e-10);
            }
        }
    }
}

#[test]
fn saddle_functions_are_convex_in_one_variable_and_concave_in_the_other() {
    #[saddle(min = x, max = y)]
    fn payoff(x: &[f64], y: &[f64], a: &[[f64; 2]]) -> f64 {
        sum(a.iter().zip(x).map(|(row, xi)| xi * dot(row, y)))
    }
    #[saddle(max = price, min = amount)]
    fn market(weight: f64, price: &[f64], amount: &[f64]) -> f64 {
        weight * norm1(amount) + dot(amount, price) - price[1] * price[1]
            + price[0].sqrt() * amount[0].powi(2)
            - amount[1].ln()
    }
    #[saddle(min = x, max = y)]
    fn bilinear(x: &DVector<f64>, y: &DVector<f64>, a: &DMatrix<f64>) -> f64 {
        x.dot(&(a * y)) + (y.transpose() * a * x)[0] + x.norm() - y.norm_squared()
    }
    let (rows, a) = ([[1.0, 2.0], [3.0, 1.0]], dmatrix![1.0, 2.0; -3.0, 1.0]);
    assert_saddle(&mut Payoff::new(&rows), &|x, y| payoff(x, y, &rows));
    assert_saddle(&mut Market::new(0.5), &|x, y| market(0.5, y, x));
    assert_saddle(&mut Bilinear::new(&a), &|x, y| {
        bilinear(
            &DVector::from_column_slice(x),
            &DVector::from_column_slice(y),
            &a,
        )
    });
}
