//! What a verdict says about its own reach, and what presolve keeps of the problem as written.

use ellipsoid::prelude::*;
use ellipsoid::{ErrorKind, from_fn, inequality};

use crate::{assert_minimum, assert_near, methods};

#[convex]
fn misses(x: &[f64], rows: &[Vec<f64>], y: &[f64]) -> f64 {
    sum(rows.iter().zip(y).map(|(row, y)| square(dot(row, x) - y)))
}

#[convex]
fn cost(x: &[f64], prices: &[f64]) -> f64 {
    dot(prices, x)
}

#[constraints]
fn below(x: &[f64], rows: &[Vec<f64>], limits: &[f64]) -> bool {
    rows.iter()
        .zip(limits)
        .all(|(row, limit)| dot(row, x) <= *limit)
}

/// A line through (0, 0), (1, 0), (2, 3) leaves squares of 3/2, and with its slope twice as well.
fn line(columns: usize) -> (Vec<Vec<f64>>, [f64; 3]) {
    let row = |t: f64| [1.0, t, 0.3 * t][..columns].to_vec();
    ([0.0, 1.0, 2.0].map(row).to_vec(), [0.0, 0.0, 3.0])
}

#[test]
fn a_well_posed_problem_has_a_global_bound() {
    let (rows, y) = line(2);
    for method in methods() {
        let best = minimize(Misses::new(&rows, &y))
            .start([0.0; 2])
            .method(method)
            .solve()
            .unwrap();
        assert_minimum(&best, 1.5, 1e-9);
        assert!(
            best.region.radius.is_infinite() && !best.to_string().contains("only within"),
            "{best}"
        );
    }
}

#[test]
fn singular_data_names_its_flat_variables_and_its_region() {
    let (rows, y) = line(3);
    for method in methods() {
        let best = minimize(Misses::new(&rows, &y))
            .start([0.0; 3])
            .method(method)
            .solve()
            .unwrap();
        assert_minimum(&best, 1.5, 1e-9);
        let summary = best.to_string();
        assert!(
            summary.contains("only within") && summary.contains("along x[1], x[2],"),
            "{best}"
        );
        assert!(
            summary.contains("dropping a column") && best.region.radius > 16.0 * norm(&best.x),
            "{best}"
        );
        assert!(norm(&best.x) < 1e3, "{best}");
    }
}

#[test]
fn rows_that_force_each_other_hold_exactly_and_keep_their_multipliers() {
    // x₀ + x₁ ≤ 0 with both nonnegative, and x₂ ≥ 2.
    let rows = [
        [1.0, 1.0, 0.0],
        [-1.0, 0.0, 0.0],
        [0.0, -1.0, 0.0],
        [0.0, 0.0, -1.0],
    ]
    .map(Vec::from);
    let prices = [-3.0, 1.0, 5.0];
    let problem =
        minimize(Cost::new(&prices)).subject_to(Below::new(&rows, &[0.0, 0.0, 0.0, -2.0]));
    let best = problem.start([7.0; 3]).solve().unwrap();
    assert_minimum(&best, 10.0, 1e-8);
    assert_eq!((best.x[0], best.x[1], best.violation), (0.0, 0.0, 0.0));
    let mut slope = prices;
    for binding in &best.active {
        assert!(!binding.is_equality && binding.multiplier >= 0.0, "{best}");
        (0..3).for_each(|j| slope[j] += binding.multiplier * rows[binding.index][j]);
    }
    assert_near(&slope, &[0.0; 3], 1e-9);
}

#[test]
fn a_row_with_no_variable_is_met_only_within_the_rounding_of_its_neighbors() {
    let rows = [vec![-1.0], vec![0.0]];
    for (limit, status) in [(-1e-17, Status::Optimal), (-1e-9, Status::Infeasible)] {
        let limits = [-1.5, limit];
        let problem = minimize(Cost::new(&[1.0])).subject_to(Below::new(&rows, &limits));
        assert_eq!(problem.start([0.0]).solve().unwrap().status, status);
    }
}

#[test]
fn a_constraint_whose_cuts_contradict_its_values_is_an_error() {
    // Outside the unit disk, which is not convex; and a disk whose gradient has the wrong sign.
    for (side, sign) in [(-1.0, -1.0), (1.0, -1.0)] {
        let wall = from_fn(move |x: &[f64], gradient: &mut [f64]| {
            (gradient[0], gradient[1]) = (2.0 * sign * x[0], 2.0 * sign * x[1]);
            side * (x[0] * x[0] + x[1] * x[1] - 1.0)
        });
        let rows = [vec![1.0, 0.0], vec![0.0, 1.0]];
        let problem =
            minimize(Misses::new(&rows, &[0.2, 0.1])).subject_to(inequality("wall", wall));
        let error = problem.start([3.0, -2.0]).solve().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotConvex);
        assert!(error.to_string().contains("inequality 0"), "{error}");
    }
}

#[test]
fn an_oracle_that_overflows_far_from_its_answer_is_still_solved() {
    // ln(eᵗ + e⁻ᵗ) of t = x₀ − x₁, written so that it gives NaN once x₀ + x₁ is beyond 710.
    let soft = from_fn(|x: &[f64], gradient: &mut [f64]| {
        let (up, down) = ((x[0] - x[1]).exp(), (x[1] - x[0]).exp());
        (gradient[0], gradient[1]) = ((up - down) / (up + down), (down - up) / (up + down));
        (up + down).ln() + 0.0 * (x[0] + x[1]).abs().exp()
    });
    assert_minimum(
        &minimize(soft).start([1.0, -2.0]).solve().unwrap(),
        2_f64.ln(),
        1e-9,
    );
}
