//! Single problems with flat directions, large coordinates, no interior or lost digits.

use ellipsoid::prelude::*;
use ellipsoid::{Problem, Real};

use crate::exact::{Matrix, column, identity, matrix, times};
use crate::judge::TRUTH_ERROR;
use crate::kinds::margins;
use crate::oracles::PATIENCE;

/// An optimum nearer to zero than this is judged as one of this size.
const LEAST_SIZE: f64 = 1e-3;

/// What will do, from the strictest to the mildest.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Demand {
    Solved,
    /// The arithmetic may not reach the optimum: `PrecisionLimit` with a point will do too.
    Truthful,
    /// The data is singular to working precision: so will a bound that says where it holds.
    Qualified,
}

#[track_caller]
fn assert_minimum<T: Real + Into<f64>>(problem: Problem<'_, T>, optimum: f64, demand: Demand) {
    let best = problem.time_limit(PATIENCE).solve().unwrap();
    let (value, bound): (f64, f64) = (best.value.into(), best.bound.into());
    let size = optimum.abs().max(LEAST_SIZE);
    let (error, floor) = (
        TRUTH_ERROR * size,
        if size_of::<T>() == 4 { 1e-3 } else { 1e-6 } * size,
    );
    let is_solved = best.status == Status::Optimal
        && best.tolerance <= floor
        && bound <= optimum + error
        && (optimum - best.tolerance - error..=optimum + floor).contains(&value);
    let is_truthful =
        best.status == Status::PrecisionLimit && value.is_finite() && bound <= optimum;
    let is_qualified = best.region.radius.is_finite() && best.to_string().contains("only within");
    assert!(
        is_solved
            || (is_truthful && demand >= Demand::Truthful)
            || (is_qualified && demand == Demand::Qualified),
        "expected {optimum} ({demand:?}), got value {value:e}, bound {bound:e}, tolerance {:e}:\n{best}",
        best.tolerance
    );
}

#[convex]
fn price(x: &[f64], prices: &[f64]) -> f64 {
    dot(prices, x)
}

#[convex]
fn quadratic(x: &[f64], p: &[Vec<f64>], c: &[f64], constant: f64) -> f64 {
    quad_form(x, p) + dot(c, x) + constant
}

#[constraints]
fn at_most(x: &[f64], a: &[Vec<f64>], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| dot(a, x) <= *b)
}

#[constraints]
fn exactly(x: &[f64], a: &[Vec<f64>], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| dot(a, x) == *b)
}

#[constraints]
fn orthant(x: &[f64]) -> bool {
    x.iter().all(|entry| *entry >= 0.0)
}

/// Rows of numbers, with a semicolon between rows.
fn table(text: &str) -> Matrix {
    text.split(';').map(list).collect()
}

fn list(text: &str) -> Vec<f64> {
    text.split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

#[test]
fn split_free_variables_stay_on_their_optimal_face() {
    let split = |row: &Vec<f64>| [row.clone(), times(-1.0, row)].concat();
    let mut a: Matrix = table("3 4 2; -8 -5 8; 2 -1 -4; 6 3 4; -6 8 8; -1 4 0")
        .iter()
        .map(split)
        .collect();
    a.extend(identity(6).iter().map(|row| times(-1.0, row)));
    let (b, c) = (
        list("116 -93 -33 184 164 103 0 0 0 0 0 0"),
        split(&list("-8 0 0")),
    );
    let problem = minimize(Price::new(&c)).subject_to(AtMost::new(&a, &b));
    assert_minimum(problem.start([0.0; 6]), -80.0, Demand::Solved);
}

#[convex]
fn check_loss(beta: &[f64], a: &[Vec<f64>], y: &[f64], tau: f64) -> f64 {
    sum(a.iter().zip(y).map(|(a, y)| {
        let residual = y - dot(a, beta);
        (tau * residual).max((tau - 1.0) * residual)
    }))
}

#[test]
fn a_quantile_fit_takes_a_dummy_for_every_group() {
    let lag = list(
        "35 35 54 44 56 43 48 52 40 31 38 43 48 49 49 55 41 64 70 54 52 62 56 52 48 42 38 56 62 39",
    );
    let y = list(
        "21 23 33 24 33 22 29 31 32 21 23 28 34 35 32 33 21 39 41 31 38 32 34 34 30 31 21 31 38 26",
    );
    let a: Matrix = (0..30)
        .map(|i| [&[1.0, lag[i]], &identity(3)[i % 3][..]].concat())
        .collect();
    assert_minimum(
        minimize(CheckLoss::new(&a, &y, 0.9)).start([0.0; 5]),
        15.2,
        Demand::Solved,
    );
}

#[test]
fn four_assets_over_three_periods_have_a_portfolio_of_no_variance() {
    let returns = table("0.03 -0.04 -0.03 0.04; 0.02 0.05 -0.05 -0.04; -0.04 -0.05 0.03 -0.02");
    let means: Vec<f64> = (0..4)
        .map(|j| column(&returns, j).iter().sum::<f64>() / 3.0)
        .collect();
    let covariance = matrix(4, 4, |i, j| {
        let products = returns
            .iter()
            .map(|period| (period[i] - means[i]) * (period[j] - means[j]));
        products.sum::<f64>() / 2.0
    });
    let budget = table("1 1 1 1");
    let problem = minimize(Quadratic::new(&covariance, &[0.0; 4], 0.0))
        .subject_to(Exactly::new(&budget, &[1.0]));
    assert_minimum(problem.start([0.25; 4]), 0.0, Demand::Solved);
}

#[constraints]
fn sequence(t: &[f64], lengths: &[f64], first: f64, last: f64) -> bool {
    t.windows(2)
        .zip(lengths)
        .all(|(pair, length)| pair[0] - pair[1] <= -length)
        && t[0] >= first
        && t[t.len() - 1] <= last
}

/// Jobs run in turn, in Unix milliseconds, and the least span is the sum of their lengths.
#[track_caller]
fn assert_least_span(lengths: &[f64], spare: f64) {
    let (first, span): (f64, f64) = (1.7e12, lengths.iter().sum());
    let c = [vec![-1.0], vec![0.0; lengths.len() - 1], vec![1.0]].concat();
    let problem =
        minimize(Price::new(&c)).subject_to(Sequence::new(lengths, first, first + span + spare));
    assert_minimum(problem.start(vec![0.0; c.len()]), span, Demand::Truthful);
}

#[test]
fn a_job_that_just_fits_is_feasible() {
    assert_least_span(&[33.0], 0.0);
}

#[test]
fn three_jobs_with_time_to_spare_take_no_less_than_their_lengths() {
    assert_least_span(&[550.0, 498.0, 317.0], 100.0);
}

#[constraints]
#[allow(clippy::impossible_comparisons)]
fn contradiction(x: &[f64], floor: f64) -> bool {
    x[0] - x[1] <= 2.0 && x[0] - x[1] >= 9.0 && x[0] >= floor && x[1] >= floor
}

#[test]
fn two_rows_conflict_however_far_out() {
    let problem = minimize(Price::new(&[1.0, 1.0])).subject_to(Contradiction::new(1e13));
    let best = problem
        .start([0.0; 2])
        .time_limit(PATIENCE)
        .solve()
        .unwrap();
    assert_eq!(best.status, Status::Infeasible, "{best}");
}

#[convex]
fn squared_error(beta: &[f64], a: &[Vec<f64>], y: &[f64]) -> f64 {
    sum(a.iter().zip(y).map(|(a, y)| square(dot(a, beta) - y)))
}

#[test]
fn a_line_through_timestamps_has_a_true_bound() {
    let a: Matrix = (0..12)
        .map(|second| vec![1.0, 1.7e9 + f64::from(second)])
        .collect();
    let y = list("3 5 4 8 7 11 10 14 12 17 16 19");
    assert_minimum(
        minimize(SquaredError::new(&a, &y)).start([0.0; 2]),
        2692.0 / 143.0,
        Demand::Truthful,
    );
}

#[convex]
fn largest_error(beta: &[f64], a: &[Vec<f64>], y: &[f64]) -> f64 {
    max(a.iter().zip(y).map(|(a, y)| (dot(a, beta) - y).abs()))
}

/// The error is 0.1275 at (289000102000009, −340000.06, 9.999999999999999e-5).
#[test]
fn a_parabola_through_timestamps_has_a_true_or_a_qualified_bound() {
    let a = matrix(61, 3, |i, power| {
        (1.7e9 + 10.0 * i as f64).powi(power as i32)
    });
    let y: Vec<f64> = (-30..=30).map(|t| f64::from(t * t) / 100.0).collect();
    assert_minimum(
        minimize(LargestError::new(&a, &y)).start([0.0; 3]),
        0.13,
        Demand::Qualified,
    );
}

#[test]
fn equalities_may_fix_a_variable_at_its_bound() {
    let a = table("-4 5 -9; 8 -8 7; -8 8 0");
    let problem = minimize(Price::new(&[1.0; 3])).subject_to(Exactly::new(&a, &[15.0, 0.0, 0.0]));
    assert_minimum(
        problem.subject_to(Orthant::new()).start([0.0; 3]),
        30.0,
        Demand::Solved,
    );
}

#[test]
fn weights_extrapolate_a_cubic_in_years() {
    let moments = matrix(4, 6, |power, t| (2000 + t).pow(power as u32) as f64);
    let (p, next) = (
        identity(6),
        [0, 1, 2, 3].map(|power| 2006_u64.pow(power) as f64),
    );
    let problem =
        minimize(Quadratic::new(&p, &[0.0; 6], 0.0)).subject_to(Exactly::new(&moments, &next));
    assert_minimum(problem.start([0.0; 6]), 13.0, Demand::Truthful);
}

#[convex]
fn negentropy(p: &[f64]) -> f64 {
    -sum(p.iter().map(|p| entropy(*p)))
}

#[test]
fn a_table_with_an_empty_row_is_the_product_of_its_margins() {
    let (a, totals) = (margins(3, 2), list("56 24 0 20 60"));
    let optimum = [14.0_f64, 42.0, 6.0, 18.0]
        .iter()
        .map(|cell| cell * cell.ln())
        .sum();
    let problem = minimize(Negentropy::new()).subject_to(Exactly::new(&a, &totals));
    assert_minimum(problem.start([1.0; 6]), optimum, Demand::Solved);
}

#[convex]
fn plant_cost(x: &[f32]) -> f32 {
    28.0 * x[0] + 13.0 * x[1] + 428.0 * x[2] + 965.0 * x[3]
}

/// Two outputs and their switches, of which the first is held on and the second off.
#[constraints]
fn plants(x: &[f32]) -> bool {
    x[0] - 1e6 * x[2] <= 0.0
        && x[1] - 1e6 * x[3] <= 0.0
        && x[0] >= 0.0
        && x[1] >= 0.0
        && x[0] <= 64.0
        && x[1] <= 20.0
        && x[2] >= 1.0
        && x[3] >= 0.0
        && x[2] <= 1.0
        && x[3] <= 0.0
        && x[0] + x[1] >= 38.0
}

#[test]
fn a_closed_plant_makes_nothing_in_single_precision() {
    let problem = minimize(PlantCost::new()).subject_to(Plants::new());
    assert_minimum(
        problem.start([0.0_f32; 4]),
        28.0 * 38.0 + 428.0,
        Demand::Solved,
    );
}

#[constraints]
fn compounding(x: &[f64], rate: f64) -> bool {
    x[0] >= 1.0 && x.windows(2).all(|pair| pair[1] >= rate * pair[0])
}

#[test]
fn fourteen_tenfold_steps_are_feasible() {
    let last = identity(15).remove(14);
    let problem = minimize(Price::new(&last)).subject_to(Compounding::new(10.0));
    assert_minimum(problem.start([0.0; 15]), 1e14, Demand::Truthful);
}

#[test]
fn the_klee_minty_cube_is_bounded() {
    let a = matrix(25, 25, |i, j| {
        if j < i {
            f64::from(2 << (i - j))
        } else {
            f64::from(i == j)
        }
    });
    let b: Vec<f64> = (1..=25).map(|power| 5_u64.pow(power) as f64).collect();
    let c: Vec<f64> = (0..25).rev().map(|power| -f64::from(1 << power)).collect();
    let problem = minimize(Price::new(&c))
        .subject_to(AtMost::new(&a, &b))
        .subject_to(Orthant::new());
    assert_minimum(problem.start([0.0; 25]), -b[24], Demand::Truthful);
}

#[convex]
fn regulation(controls: &[f64]) -> f64 {
    let (mut state, mut total) = (1.0, 0.0);
    for control in controls {
        state = 2.0 * state + control;
        total += square(state) + square(*control);
    }
    total
}

/// The optimum is that of the Riccati equation, to which the horizon has long converged.
#[test]
fn a_state_that_doubles_for_53_steps_has_a_true_bound() {
    assert_minimum(
        minimize(Regulation::new()).start([0.0; 53]),
        1.0 + 5_f64.sqrt(),
        Demand::Truthful,
    );
}

#[test]
fn singular_normal_equations_have_a_true_bound() {
    let p = table("40 80449 241387; 80449 161801917 485486200; 241387 485486200 1456699987");
    let c = list("-214438 -431285750 -1294071688");
    let problem = minimize(Quadratic::new(&p, &c, 287_400_137.0));
    assert_minimum(
        problem.start([0.0; 3]),
        235.207_275_007_839_46,
        Demand::Truthful,
    );
}
