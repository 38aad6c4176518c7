//! Small problems whose answers are known in closed form, each given to both methods.

use ellipsoid::Status;
use ellipsoid::nalgebra::{self, dmatrix};
use ellipsoid::sdp::{Block, Linear, Problem, Solution};

use crate::{METHODS, assert_optimal, solve};

/// The answers of both methods to a problem over one semidefinite block.
fn answers(order: usize, build: impl FnOnce(&mut Problem, Block)) -> [Solution; 2] {
    let mut problem = Problem::new();
    let x = problem.semidefinite_block(order);
    build(&mut problem, x);
    METHODS.map(|method| solve(&problem, method))
}

#[test]
fn the_lovasz_number_of_the_pentagon_is_the_root_of_five() {
    for answer in answers(5, |problem, x| {
        problem.maximize((0..25).map(|k| x.entry(k / 5, k % 5)).sum());
        problem.equal(x.trace(), 1.0);
        for i in 0..5 {
            problem.equal(x.entry(i, (i + 1) % 5), 0.0);
        }
    }) {
        assert_optimal(&answer, 5_f64.sqrt());
    }
}

#[test]
fn multipliers_are_the_rates_at_which_the_optimum_grows() {
    for sign in [1.0, -1.0] {
        let mut problem = Problem::new();
        let x = problem.diagonal_block(2);
        let profit = 3.0 * x.entry(0, 0) + x.entry(1, 1);
        match sign > 0.0 {
            true => problem.maximize(profit),
            false => problem.minimize(-profit),
        }
        let total = problem.at_most(x.trace(), 5.0);
        let floor = problem.at_least(x.entry(1, 1), 2.0);
        let loose = problem.at_most(x.entry(0, 0), 10.0);
        for method in METHODS {
            let answer = solve(&problem, method);
            assert_optimal(&answer, sign * 11.0);
            assert!((&answer.x[x] - dmatrix![3.0; 2.0]).amax() < 1e-5);
            for (constraint, rate) in [(total, 3.0), (floor, -2.0), (loose, 0.0)] {
                assert!((answer.y[constraint] - sign * rate).abs() < 1e-5);
            }
        }
    }
}

#[test]
fn a_block_that_falls_into_parts_is_put_together_again() {
    let cost =
        dmatrix![2.0, 0.0, 1.0, 0.0; 0.0, 5.0, 0.0, 0.0; 1.0, 0.0, 2.0, 0.0; 0.0, 0.0, 0.0, 7.0];
    let mut problem = Problem::new();
    let x = problem.semidefinite_block(4);
    problem.minimize(x.dot(&cost));
    problem.equal(x.trace(), 2.0);
    problem.equal(x.entry(3, 3), 1.0);
    let expected =
        dmatrix![0.5, 0.0, -0.5, 0.0; 0.0, 0.0, 0.0, 0.0; -0.5, 0.0, 0.5, 0.0; 0.0, 0.0, 0.0, 1.0];
    for method in METHODS {
        let answer = solve(&problem, method);
        assert_optimal(&answer, 8.0);
        assert!((&answer.x[x] - &expected).amax() < 1e-4);
        assert!(
            (answer.z[x][(2, 0)] - 1.0).abs() < 1e-6 && (answer.z[x][(1, 1)] - 4.0).abs() < 1e-5
        );
    }
}

#[test]
fn a_problem_with_no_interior_point_is_solved() {
    // X₀₀ = 0 forces the first row to zero, and the dual optimum is not attained.
    for answer in answers(3, |problem, x| {
        problem.minimize(x.entry(0, 1) + x.entry(1, 2));
        problem.equal(x.entry(0, 0), 0.0);
        problem.equal(x.entry(1, 1), 1.0);
        problem.equal(x.entry(2, 2), 4.0);
    }) {
        assert_optimal(&answer, -2.0);
    }
}

#[test]
fn a_free_variable_is_the_difference_of_two() {
    let mut problem = Problem::new();
    let (x, t) = (problem.semidefinite_block(2), problem.diagonal_block(2));
    let free = || t.entry(0, 0) - t.entry(1, 1);
    problem.minimize(free());
    problem.equal(x.entry(0, 0) - free(), 5.0);
    problem.equal(x.entry(1, 1) - free(), 5.0);
    problem.equal(x.entry(0, 1), 2.0);
    for method in METHODS {
        assert_optimal(&solve(&problem, method), -3.0);
    }
}

#[test]
fn an_objective_or_the_constraints_may_be_missing() {
    let only_objective = answers(2, |problem, x| problem.minimize(x.trace()));
    let only_constraint = answers(2, |problem, x| _ = problem.equal(x.entry(0, 1), 1.0));
    let empty_constraint = answers(2, |problem, _| _ = problem.equal(Linear::default(), 0.0));
    let all = [
        only_objective,
        only_constraint,
        empty_constraint,
        answers(1, |_, _| ()),
    ];
    all.iter()
        .flatten()
        .for_each(|answer| assert_optimal(answer, 0.0));
}

#[test]
fn contradictions_are_proved() {
    let cases: [fn(&mut Problem, Block); 5] = [
        |problem, _| _ = problem.equal(Linear::default(), 1.0),
        |problem, x| _ = problem.equal(1e-9 * x.trace(), -1e-9),
        |problem, x| {
            problem.at_most(x.entry(0, 0), 1.0);
            problem.at_least(x.entry(0, 0), 1.0001);
        },
        |problem, x| {
            problem.equal(x.entry(0, 0), -1.0);
            problem.equal(x.entry(0, 1), 1.0);
            problem.equal(x.entry(1, 2), 1.0);
        },
        |problem, x| {
            problem.maximize(x.entry(2, 2) - x.trace());
            problem.equal(x.entry(0, 0) + x.entry(1, 1), 2.0);
            problem.at_least(x.entry(0, 1), 1.01);
        },
    ];
    for answer in cases.into_iter().flat_map(|case| answers(3, case)) {
        assert_eq!(answer.status, Status::PrimalInfeasible, "{answer}");
        assert!(answer.value.is_infinite() && answer.gap() == f64::INFINITY);
    }
}

#[test]
fn an_unbounded_objective_is_proved() {
    let cases: [fn(&mut Problem, Block); 3] = [
        |problem, x| problem.maximize(x.entry(0, 1)),
        |problem, x| {
            problem.maximize(x.entry(0, 0));
            problem.equal(x.entry(1, 1), 1.0);
            problem.equal(x.entry(0, 1), 0.5);
        },
        |problem, x| {
            problem.maximize(x.entry(0, 1));
            problem.equal(x.entry(0, 0) - x.entry(1, 1), 1.0);
        },
    ];
    for answer in cases.into_iter().flat_map(|case| answers(2, case)) {
        assert_eq!(
            (answer.status, answer.value),
            (Status::DualInfeasible, f64::INFINITY)
        );
    }
}

#[test]
fn a_far_solution_is_not_taken_for_infeasibility() {
    for small in [1e-4, 1e-7, 1e-10] {
        let primal = answers(2, |problem, x| {
            problem.minimize(x.entry(1, 1));
            problem.equal(x.entry(0, 0), small);
            problem.equal(x.entry(0, 1), 1.0);
        });
        let dual = answers(2, |problem, x| {
            problem.maximize(2.0 * x.entry(0, 1) - small * x.entry(0, 0));
            problem.equal(x.entry(1, 1), 1.0);
        });
        assert_optimal(&primal[0], 1.0 / small);
        assert_optimal(&dual[0], 1.0 / small);
        for simplex in [&primal[1], &dual[1]] {
            assert!(!matches!(
                simplex.status,
                Status::PrimalInfeasible | Status::DualInfeasible
            ));
        }
    }
}

#[test]
fn one_huge_limit_hides_neither_the_optimum_nor_a_contradiction() {
    let with_limit = |problem: &mut Problem, x: Block| {
        problem.minimize(x.trace());
        problem.at_most(x.entry(1, 1), 1e9);
        problem.equal(x.entry(0, 1), 1.0);
    };
    for answer in answers(2, with_limit) {
        assert_optimal(&answer, 2.0);
    }
    for answer in answers(2, |problem, x| {
        with_limit(problem, x);
        problem.equal(x.entry(0, 1), 2.0);
    }) {
        assert_eq!(answer.status, Status::PrimalInfeasible);
    }
}

#[test]
fn a_tolerance_beyond_floats_is_not_called_optimal() {
    let mut problem = Problem::new();
    let x = problem.semidefinite_block(2);
    problem.minimize(x.dot(&dmatrix![1.0, 1.0; 1.0, 2.0]));
    problem.equal(x.trace(), 1.0);
    for method in METHODS {
        let answer = problem
            .solver()
            .method(method)
            .tolerance(1e-30)
            .solve()
            .unwrap();
        assert_eq!(answer.status, Status::AlmostOptimal);
        assert!(
            (answer.value - (3.0 - 5_f64.sqrt()) / 2.0).abs() < 1e-12,
            "{answer}"
        );
    }
}
