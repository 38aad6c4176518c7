//! Problems from textbooks, written as a Rust programmer would, and solved to the end.

mod closed_forms;
mod conic;
mod estimation;

use ellipsoid::prelude::*;

#[track_caller]
fn assert_optimum(solution: Result<Solution, ellipsoid::Error>, expected: f64) {
    let solution = solution.unwrap();
    assert_eq!(solution.status, Status::Optimal, "{solution}");
    crate::harness::assert_close(solution.value, expected, 1e-6);
    crate::harness::assert_close(solution.bound, expected, 1e-6);
}
