//! The solver allocates when it starts and ends, not as it steps, and never copies the data.

use ellipsoid::prelude::*;

use crate::counting::measure;
use crate::uniform;

#[convex]
fn farthest(x: &[f64], points: &[Vec<f64>]) -> f64 {
    max(points.iter().map(|point| dist(x, point)))
}

#[test]
fn more_steps_take_no_more_allocations() {
    let points = uniform(&mut fastrand::Rng::with_seed(5), 20, 6);
    let run = |tolerance: f64| {
        measure(|| {
            minimize(Farthest::new(&points))
                .start([1.0; 6])
                .tolerance(tolerance)
                .method(Method::Emshor)
                .solve()
                .unwrap()
        })
    };
    let ((few, short), (many, long)) = (run(1e-4), run(1e-12));
    assert!(long.iterations > short.iterations + 500 && few.allocations > 0);
    assert_eq!(many.allocations, few.allocations);
}

#[test]
fn more_rows_take_no_more_memory() {
    let peak = |rows| {
        let points = uniform(&mut fastrand::Rng::with_seed(6), rows, 4);
        measure(|| {
            minimize(Farthest::new(&points))
                .start([1.0; 4])
                .solve()
                .unwrap()
        })
        .0
        .peak
    };
    assert!(peak(10_000) < peak(500) + 2_000);
}
