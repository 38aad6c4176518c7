//! Problems without an optimum, and data that makes no sense.

use ellipsoid::quadratic::{Affine, Graph, Model, Relaxation, knapsack};
use ellipsoid::{Error, ErrorKind, Status};

use crate::models::proved;

#[track_caller]
fn assert_infeasible(model: &Model) {
    let answer = model.solver().starts(8).solve().unwrap();
    assert_eq!(
        (answer.status, answer.value, answer.x.len()),
        (Status::Infeasible, f64::INFINITY, 0)
    );
}

#[track_caller]
pub fn assert_error<T>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.err().expect("an error");
    assert!(
        error.kind() == kind && error.to_string().contains(words),
        "{error:?}"
    );
}

#[test]
fn contradictions_are_proved() {
    let mut crossed = Model::new();
    crossed.variable(2.0..=1.0);
    assert_infeasible(&crossed);

    let mut constant = Model::new();
    constant.at_most(3.0, 2.0);
    assert_infeasible(&constant);

    let mut parallel = Model::new();
    let (x, y) = (parallel.variable(..), parallel.variable(..));
    parallel.equal(x + y, 1.0);
    parallel.equal(2.0 * x + 2.0 * y, 3.0);
    assert_infeasible(&parallel);
}

#[test]
fn rows_that_conflict_along_an_unbounded_direction_are_proved_infeasible() {
    // Each row is c·x ≤ its last number, over x ≥ 0, and some sum of the rows is 0 ≤ a negative.
    let systems: [&[[f64; 4]]; 6] = [
        &[[1.0, -1.0, 0.0, 2.0], [-1.0, 1.0, 0.0, -9.0]],
        &[[9.0, -21.0, 0.0, 2.0], [-6.0, 14.0, 0.0, -9.0]],
        &[[1.0, -1.0, 0.0, 2.0], [-100.0, 100.0, 0.0, -900.0]],
        &[
            [1.0, -1.0, 0.0, -1.0],
            [0.0, 1.0, -1.0, -1.0],
            [-1.0, 0.0, 1.0, -1.0],
        ],
        &[
            [1.0, -1.0, 0.0, 2.0],
            [-1.0, 1.0, 0.0, -9.0],
            [-1.0, 1.0, 0.0, -5.0],
        ],
        &[
            [0.1, -0.3, 0.0, 2.0],
            [-0.1, 0.3, 0.0, -9.0],
            [-1.0, 0.0, -1.0, -3.0],
        ],
    ];
    for rows in systems {
        let mut model = Model::new();
        let [a, b, c] = [(); 3].map(|()| model.variable(0.0..));
        model.minimize(a + b);
        for row in rows {
            model.at_most(row[0] * a + row[1] * b + row[2] * c, row[3]);
        }
        assert_infeasible(&model);
    }
}

#[test]
fn the_relaxation_proves_what_no_single_constraint_shows() {
    let mut model = Model::new();
    let x = [(); 6].map(|()| model.variable(..));
    model.at_most(
        x.iter()
            .map(|&x| x * x)
            .sum::<ellipsoid::quadratic::Quadratic>(),
        1.0,
    );
    model.at_least(x.iter().sum::<Affine>(), 2.5);
    assert_infeasible(&model);
}

#[test]
fn a_search_that_finds_nothing_says_so_and_claims_no_more() {
    // Even numbers never add up to an odd one, which the relaxation cannot see.
    let mut model = Model::new();
    let total: Affine = (1..=12).map(|i| f64::from(2 * i) * model.binary()).sum();
    model.equal(total, 77.0);
    let answer = model.solver().starts(4).cuts(false).solve().unwrap();
    assert_eq!(
        (answer.status, answer.value),
        (Status::NoFeasiblePoint, f64::INFINITY)
    );
    assert!(answer.to_string().contains("no feasible point was found"));
}

#[test]
fn an_unbounded_problem_is_proved_by_a_ray() {
    let mut line = Model::new();
    let x = line.variable(..);
    line.maximize(3.0 * x + 1.0);
    let mut saddle = Model::new();
    let (x, y) = (saddle.variable(0.0..), saddle.variable(..));
    saddle.maximize(x * y);
    saddle.equal(x - 2.0 * y, 1.0);
    for model in [line, saddle] {
        let answer = model.solver().solve().unwrap();
        assert_eq!(
            (answer.status, answer.value),
            (Status::Unbounded, f64::INFINITY)
        );
    }
}

#[test]
fn an_unbounded_relaxation_says_so() {
    // The minimum is 0, but only a product of the two constraints shows it.
    let mut model = Model::new();
    let (x, y) = (model.variable(..), model.variable(..));
    model.minimize(x * x - y * y);
    model.at_least(x, y);
    model.at_least(x, -y);
    let answer = model.solver().cuts(false).starts(4).solve().unwrap();
    assert_eq!(
        (answer.status, answer.relaxation),
        (Status::Feasible, Relaxation::Unbounded)
    );
    assert_eq!(answer.bound, f64::NEG_INFINITY);
    assert!(answer.to_string().contains("relaxation  unbounded"));
}

#[test]
fn a_far_minimum_is_not_taken_for_none() {
    let mut model = Model::new();
    let x = model.variable(..);
    model.minimize(x * x + 6e12 * x);
    proved(&model, -9e24);
}

#[test]
fn a_model_without_variables_has_its_constant_as_optimum() {
    let mut model = Model::new();
    model.maximize(5.0);
    proved(&model, 5.0);
}

#[test]
fn a_capacity_is_met_up_to_rounding_and_no_further() {
    assert_eq!(
        knapsack(&[1.0, 1.0], &[0.1, 0.2], 0.3)
            .solve()
            .unwrap()
            .value,
        2.0
    );
    let heavy = [1e12, 1e12 + 1.0];
    assert_eq!(
        knapsack(&[1.0, 1.0], &heavy, 2e12).solve().unwrap().value,
        1.0
    );
}

#[test]
fn senseless_data_is_an_error_that_names_it() {
    let mut model = Model::new();
    let (x, y) = (model.binary(), model.binary());
    assert_error(
        model.solver().tolerance(-1.0).solve(),
        ErrorKind::InvalidSetting,
        "tolerance",
    );
    model.at_most(f64::NAN * x * y, 1.0);
    assert_error(
        model.solver().solve(),
        ErrorKind::NotFinite,
        "constraint 0 has NaN",
    );

    let mut other = Model::new();
    other.minimize(y);
    assert_error(
        other.solver().solve(),
        ErrorKind::Dimension,
        "variable 1, but the model has 0",
    );
    other.variable(0.0..);
    other.variable(f64::NAN..);
    assert_error(
        other.solver().solve(),
        ErrorKind::NotFinite,
        "variable 1 has the bounds NaN",
    );

    assert_error(
        knapsack(&[1.0], &[], 1.0).solve(),
        ErrorKind::Dimension,
        "1 profits, but 0 weights",
    );
    assert_error(
        knapsack(&[1.0], &[f64::NAN], 1.0).solve(),
        ErrorKind::NotFinite,
        "weight of item 0",
    );
    assert_error(
        Graph::new(2, [(0, 2, 1.0)]),
        ErrorKind::Dimension,
        "edge 0 joins nodes 0 and 2",
    );
    assert_error(
        Graph::new(2, [(0, 1, f64::NAN)]),
        ErrorKind::NotFinite,
        "edge 0",
    );
    assert_error(Graph::new(usize::MAX, []), ErrorKind::TooLarge, "nodes");
}
