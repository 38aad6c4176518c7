//! Mistakes in a problem, limits, and observers.

use std::ops::ControlFlow;
use std::time::Duration;

use ellipsoid::nalgebra::DMatrix;
use ellipsoid::sdp::{Block, BlockMatrix, Eigenpair, InverseIteration, Linear, Problem, Solution};
use ellipsoid::{ErrorKind, Status};

use crate::METHODS;

#[test]
fn problems_and_answers_can_cross_threads() {
    fn shared<T: Send + Sync>() {}
    shared::<(Problem, Block, Linear, Solution, BlockMatrix)>();
    shared::<(Eigenpair, InverseIteration<'_>)>();
}

#[test]
fn a_mistake_is_named() {
    #[track_caller]
    fn refused(kind: ErrorKind, words: &str, mistake: fn(&mut Problem, Block, Block)) {
        let mut problem = Problem::new();
        let (square, diagonal) = (problem.semidefinite_block(2), problem.diagonal_block(2));
        problem.equal(square.trace(), 1.0);
        mistake(&mut problem, square, diagonal);
        let error = problem.solver().solve().unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(words),
            "{error:?}"
        );
    }
    use ErrorKind::*;
    refused(
        Dimension,
        "constraint 1: entry (0, 2) of block 0 lies outside",
        |p, x, _| {
            p.at_most(x.entry(0, 2), 1.0);
        },
    );
    refused(Dimension, "off the diagonal", |p, _, d| {
        p.minimize(d.entry(0, 1))
    });
    refused(
        Dimension,
        "order 2, but is multiplied by a 3 by 2",
        |p, x, _| {
            p.minimize(x.trace() + x.dot(&DMatrix::zeros(3, 2)));
        },
    );
    refused(Dimension, "another problem", |p, _, _| {
        p.minimize(p.clone().semidefinite_block(1).trace());
    });
    refused(NotFinite, "the objective", |p, x, _| {
        p.minimize(f64::NAN * x.trace())
    });
    refused(NotFinite, "right side is inf", |p, x, _| {
        _ = p.at_most(x.trace(), f64::INFINITY)
    });
    refused(InvalidData, "block 2 has order 0", |p, _, _| {
        _ = p.diagonal_block(0)
    });
    refused(InvalidData, "range", |p, x, _| {
        _ = p.equal(1e-300 * x.trace(), 1e300)
    });
    refused(TooLarge, "order 3000000", |p, _, _| {
        _ = p.semidefinite_block(3_000_000)
    });
    refused(TooLarge, "memory", |p, _, _| {
        _ = p.diagonal_block(usize::MAX)
    });

    let empty = Problem::new();
    assert_eq!(empty.solver().solve().unwrap_err().kind(), InvalidData);
    assert_eq!(
        empty.solver().tolerance(0.0).solve().unwrap_err().kind(),
        InvalidSetting
    );
}

/// The relaxation of the largest cut of a pentagon, and its optimum.
fn pentagon() -> (Problem, f64) {
    let mut problem = Problem::new();
    let x = problem.semidefinite_block(5);
    problem.minimize((0..5).map(|i| x.entry(i, (i + 1) % 5)).sum());
    for i in 0..5 {
        problem.equal(x.entry(i, i), 1.0);
    }
    (problem, 5.0 * (0.8 * std::f64::consts::PI).cos())
}

#[test]
fn a_run_that_is_cut_short_keeps_its_point_and_claims_no_more() {
    let (problem, optimum) = pentagon();
    for method in METHODS {
        let solver = || problem.solver().method(method);
        let stop = |step: &ellipsoid::Step<'_>| match step.iteration {
            3 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        for (solver, status, iterations) in [
            (solver().iteration_limit(4), Status::IterationLimit, 4),
            (solver().time_limit(Duration::ZERO), Status::TimeLimit, 0),
            (solver().observe(stop), Status::Stopped, 3),
        ] {
            let answer = solver.solve().unwrap();
            assert_eq!((answer.status, answer.iterations), (status, iterations));
            assert!(
                answer.bound <= optimum && optimum <= answer.value,
                "{answer}"
            );
            assert!((answer.dual_objective - answer.y.iter().sum::<f64>()).abs() < 1e-9);
        }
    }
}

#[test]
fn an_observer_sees_the_optimum_bracketed() {
    let (problem, optimum) = pentagon();
    for method in METHODS {
        let mut last = f64::INFINITY;
        let solver = problem.solver().method(method).observe(|step| {
            assert!(step.bound <= optimum + 1e-6 && optimum <= step.value + 1e-6);
            last = step.value;
            ControlFlow::Continue(())
        });
        crate::assert_optimal(&solver.solve().unwrap(), optimum);
        assert!(last - optimum < 1e-2);
    }
}
