//! Semidefinite programs, as a user sees them.

mod api;
mod cases;
mod check;
mod eigen;
mod files;
mod random;
mod sdplib;

use ellipsoid::sdp::{Method, Problem, Solution};

const METHODS: [Method; 2] = [Method::InteriorPoint, Method::Simplex];

fn solve(problem: &Problem, method: Method) -> Solution {
    problem.solver().method(method).solve().unwrap()
}

#[track_caller]
fn assert_optimal(solution: &Solution, optimum: f64) {
    assert_eq!(solution.status, ellipsoid::Status::Optimal, "{solution}");
    for found in [solution.value, solution.bound] {
        let near = (found - optimum).abs() <= 1e-6 * (1.0 + optimum.abs());
        assert!(near, "expected {optimum}:\n{solution}");
    }
}
