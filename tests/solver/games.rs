//! Saddle points and variational inequalities with known solutions.

use ellipsoid::prelude::*;
use ellipsoid::{ErrorKind, variational_inequality};

use crate::{assert_near, methods};

#[saddle(min = x, max = y)]
pub fn payoff(x: &[f64], y: &[f64], a: &[Vec<f64>]) -> f64 {
    sum(a.iter().zip(x).map(|(row, xi)| xi * dot(row, y)))
}

#[constraints]
pub fn mixed(p: &[f64]) -> bool {
    p.iter().all(|&share| share >= 0.0) && sum(p) == 1.0
}

pub fn game(a: &[Vec<f64>]) -> ellipsoid::SaddleProblem<'_> {
    let problem = saddle_point(Payoff::new(a))
        .min_over(Mixed::new())
        .max_over(Mixed::new());
    problem.start(vec![0.5; a.len()], vec![0.5; a[0].len()])
}

/// What the two players together gain by their best replies.
pub fn true_gap(a: &[Vec<f64>], x: &[f64], y: &[f64]) -> f64 {
    let column = |j: usize| a.iter().zip(x).map(|(row, x)| x * row[j]).sum::<f64>();
    max((0..y.len()).map(column)) - min(a.iter().map(|row| dot(row, y)))
}

#[test]
fn a_two_by_two_game_has_its_closed_form_in_any_units() {
    for (method, unit) in methods()
        .into_iter()
        .flat_map(|method| [1e-9, 1.0, 1e9].map(|unit| (method, unit)))
    {
        let a = [vec![unit, 2.0 * unit], vec![3.0 * unit, unit]];
        let best = game(&a).method(method).solve().unwrap();
        assert_eq!(best.status, Status::Optimal);
        assert!(
            (best.value / unit - 5.0 / 3.0).abs() < 1e-9 && best.gap() < 1e-9 * unit,
            "{best}"
        );
        assert!(true_gap(&a, &best.x, &best.y) <= best.gap());
        assert_near(
            &[best.x, best.y].concat(),
            &[2.0 / 3.0, 1.0 / 3.0, 1.0 / 3.0, 2.0 / 3.0],
            1e-8,
        );
    }
}

#[test]
fn a_fair_game_has_the_value_zero() {
    let a = [
        vec![0.0, 1.0, -1.0],
        vec![-1.0, 0.0, 1.0],
        vec![1.0, -1.0, 0.0],
    ];
    for start in [[1.0 / 3.0; 3], [1.0, 0.0, 0.0], [-4.0, 2.0, 9.0]] {
        let best = game(&a).start(start, start).solve().unwrap();
        assert!(
            best.status == Status::Optimal && best.value.abs() < 1e-10,
            "{best}"
        );
        assert_near(&[best.x, best.y].concat(), &[1.0 / 3.0; 6], 1e-9);
    }
}

#[saddle(min = x, max = y)]
fn bilinear(x: &[f64], y: &[f64], at: f64) -> f64 {
    (x[0] - at) * (y[0] + at) + 1.0
}

#[saddle(min = x, max = y)]
fn kinked(x: &[f64], y: &[f64]) -> f64 {
    (x[0] - 1.0).abs() + 0.5 * x[0] * y[0] - (y[0] - 1.0).abs()
}

#[test]
fn saddles_without_constraints_are_found_from_a_small_radius() {
    for method in methods() {
        let far = saddle_point(Bilinear::new(500.0))
            .start([0.0], [0.0])
            .radius(1.0)
            .method(method)
            .solve()
            .unwrap();
        assert_eq!(far.status, Status::Optimal);
        assert_near(
            &[far.x[0], far.y[0], far.value],
            &[500.0, -500.0, 1.0],
            1e-6,
        );
        let sharp = saddle_point(Kinked::new())
            .start([-3.0], [7.0])
            .method(method)
            .solve()
            .unwrap();
        assert_eq!(sharp.status, Status::Optimal);
        assert_near(
            &[sharp.x[0], sharp.y[0], sharp.value],
            &[1.0, 1.0, 0.5],
            1e-9,
        );
    }
}

#[saddle(min = x, max = y)]
fn runaway(x: &[f64], y: &[f64]) -> f64 {
    square(x[0]) + y[0]
}

#[constraints]
fn between(v: &[f64], low: f64, high: f64) -> bool {
    v.iter().all(|&entry| entry >= low && entry <= high)
}

#[test]
fn problems_without_a_saddle_point_say_why() {
    let problem = || saddle_point(Runaway::new()).start([1.0], [1.0]);
    assert_eq!(problem().solve().unwrap().status, Status::Unbounded);
    let empty = problem().max_over(Between::new(2.0, 1.0)).solve().unwrap();
    assert_eq!(
        (empty.status, empty.conflict.len()),
        (Status::Infeasible, 2)
    );
    let bounded = problem().max_over(Between::new(0.0, 2.0)).solve().unwrap();
    assert!(bounded.status == Status::Optimal && (bounded.value - 2.0).abs() < 1e-9);
    assert_eq!(
        problem()
            .method(Method::RAlgorithm)
            .solve()
            .unwrap_err()
            .kind(),
        ErrorKind::InvalidSetting
    );
}

#[test]
fn a_cournot_market_reaches_its_equilibrium() {
    // Price 10 − Σq and unit costs 1, 2 and 9: the third firm stays out, and q = (10/3, 7/3, 0).
    let marginal_loss = |q: &[f64], out: &mut [f64]| {
        for (firm, cost) in [1.0, 2.0, 9.0].into_iter().enumerate() {
            out[firm] = cost - 10.0 + sum(q) + q[firm];
        }
    };
    for method in methods() {
        let problem = variational_inequality(marginal_loss).subject_to(Between::new(0.0, 100.0));
        let best = problem.start([1.0; 3]).method(method).solve().unwrap();
        assert!(
            best.status == Status::Optimal && best.gap() < 1e-9,
            "{best}"
        );
        assert_near(&best.x, &[10.0 / 3.0, 7.0 / 3.0, 0.0], 1e-5);
        assert_eq!(best.active.len(), 1);
        assert!((best.active[0].multiplier - 14.0 / 3.0).abs() < 1e-4);
    }
}

#[test]
fn an_operator_that_is_not_monotone_is_an_error() {
    let inward = |x: &[f64], out: &mut [f64]| (out[0], out[1]) = (1.0 - x[0], 2.0 - x[1]);
    let result = variational_inequality(inward)
        .subject_to(Between::new(-5.0, 5.0))
        .start([0.0, 0.0])
        .solve();
    assert_eq!(result.unwrap_err().kind(), ErrorKind::NotConvex);
}
