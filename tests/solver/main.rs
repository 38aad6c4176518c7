//! The solvers as a user sees them.

mod bad_input;
mod classical;
mod classical_set;
mod conic;
mod constraints;
mod control;
mod counting;
mod games;
mod memory;
mod peers;
mod planted;
mod published;
mod random;
mod statuses;
#[cfg(feature = "serde")]
mod storage;
mod variants;
mod verdicts;
mod working_set;

use ellipsoid::{Cuts, Form, Method, Solution, Status, Variant};

/// One of each kind of search.
fn methods() -> [Method; 5] {
    [
        Method::Auto,
        Method::Emshor,
        Method::Ellipsoid(Variant::new()),
        Method::Ellipsoid(Variant::new().cuts(Cuts::Parallel)),
        Method::Ellipsoid(Variant::new().form(Form::H)),
    ]
}

/// The solution is optimal, its value is within `error` of `optimum`, and its bound is true.
#[track_caller]
fn assert_minimum(best: &Solution, optimum: f64, error: f64) {
    assert_eq!(best.status, Status::Optimal, "{best}");
    assert!(
        (best.value - optimum).abs() <= error,
        "expected {optimum}:\n{best}"
    );
    assert!(
        best.bound <= optimum,
        "the bound is above {optimum}:\n{best}"
    );
    assert!(best.gap() <= best.tolerance, "{best}");
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], error: f64) {
    assert_eq!(found.len(), expected.len());
    let near = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= error);
    assert!(near, "{found:?} is not within {error} of {expected:?}");
}

/// Rows of numbers in [-1, 1].
fn uniform(rng: &mut fastrand::Rng, rows: usize, columns: usize) -> Vec<Vec<f64>> {
    (0..rows)
        .map(|_| (0..columns).map(|_| 2.0 * rng.f64() - 1.0).collect())
        .collect()
}
