//! Many pieces and many constraints, which the solver takes a few at a time.

use std::f64::consts::{PI, TAU};

use ellipsoid::prelude::*;

use crate::{assert_minimum, assert_near};

#[convex]
fn deviation(x: &[f64], rows: &[(Vec<f64>, f64)]) -> f64 {
    max(rows
        .iter()
        .map(|(row, target)| (dot(row, x) - target).abs()))
}

/// Approximating tⁿ by lower powers leaves a Chebyshev polynomial, of height 2¹⁻ⁿ.
fn powers(n: i32) -> Vec<(Vec<f64>, f64)> {
    let count = 500 * n;
    let row = |t: f64| ((0..n).map(|k| t.powi(k)).collect(), t.powi(n));
    (0..=count)
        .map(|i| row((PI * f64::from(i) / f64::from(count)).cos()))
        .collect()
}

#[test]
fn the_best_polynomial_has_chebyshev_s_error() {
    for n in [1, 2, 5, 10] {
        let rows = powers(n);
        let best = minimize(Deviation::new(&rows))
            .start(vec![0.0; n as usize])
            .solve()
            .unwrap();
        assert_minimum(&best, 2_f64.powi(1 - n), 1e-10);
        assert!((best.value - deviation(&best.x, &rows)).abs() < 1e-14);
    }
}

#[test]
fn a_run_cut_short_reports_the_whole_function_s_value() {
    let rows = powers(5);
    for limit in [1, 10, 60, 200] {
        let best = minimize(Deviation::new(&rows))
            .start([0.0; 5])
            .iteration_limit(limit)
            .solve()
            .unwrap();
        assert!(
            (best.value - deviation(&best.x, &rows)).abs() < 1e-14 && best.bound <= 0.0625,
            "{best}"
        );
    }
}

#[convex]
fn linear(x: &[f64], cost: [f64; 2]) -> f64 {
    dot(&cost, x)
}

#[constraints]
fn polygon(x: &[f64], walls: &[([f64; 2], f64)]) -> bool {
    walls
        .iter()
        .all(|(normal, offset)| dot(normal, x) <= *offset)
}

#[convex]
fn highest(x: &[f64], walls: &[([f64; 2], f64)]) -> f64 {
    max(walls.iter().map(|(normal, offset)| dot(normal, x) - offset))
}

fn tangents(arc: f64) -> Vec<([f64; 2], f64)> {
    (0..4000)
        .map(|i| arc * f64::from(i) / 4000.0)
        .map(|angle| ([angle.cos(), angle.sin()], 1.0))
        .collect()
}

#[test]
fn thousands_of_constraints_give_the_right_status() {
    let solve = |walls: &[([f64; 2], f64)], limit| {
        let problem = minimize(Linear::new([0.0, 1.0])).subject_to(Polygon::new(walls));
        problem
            .start([30.0, 40.0])
            .iteration_limit(limit)
            .solve()
            .unwrap()
    };
    let mut walls = tangents(TAU);
    let best = solve(&walls, usize::MAX);
    assert_minimum(&best, -1.0, 1e-9);
    assert!(polygon(&best.x, &walls) && best.active.iter().any(|binding| binding.index == 3000));
    for limit in [5, 30, 100] {
        let short = solve(&walls, limit);
        assert!(
            short.bound <= -1.0 && (short.value == f64::INFINITY || polygon(&short.x, &walls)),
            "{short}"
        );
    }
    assert_eq!(solve(&tangents(2.0), usize::MAX).status, Status::Unbounded);
    walls[1234].1 = -1.001;
    let empty = solve(&walls, usize::MAX);
    assert!(
        empty.status == Status::Infeasible
            && empty.conflict.iter().any(|binding| binding.index == 1234)
    );
}

#[test]
fn one_distant_piece_among_thousands_bounds_the_problem() {
    let mut walls = tangents(1.0);
    assert_eq!(
        minimize(Highest::new(&walls))
            .start([0.0, 0.0])
            .solve()
            .unwrap()
            .status,
        Status::Unbounded
    );
    // The least of max(x₀ − 1, −x₀ − 2e9 + 1) is at x₀ = 1 − 1e9, where a low x₁ silences the rest.
    walls[777] = ([-1.0, 0.0], 2e9 - 1.0);
    let best = minimize(Highest::new(&walls))
        .start([0.0, 0.0])
        .solve()
        .unwrap();
    assert_minimum(&best, -1e9, 1.0);
    assert_near(&best.x[..1], &[1.0 - 1e9], 1.0);
}
