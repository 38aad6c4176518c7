//! Oracles on many rows: what they read, what they allocate, and how threads share them.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use ellipsoid::nalgebra::{DMatrix, DVector};
use ellipsoid::prelude::*;

use crate::harness::{assert_close, evaluate, piece_values};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn no_call_after_the_first_allocates() {
    #[convex]
    fn mixture(x: &DVector<f64>, a: &DMatrix<f64>, b: &DVector<f64>) -> f64 {
        norm(a * x - b) + sum_largest(x, 2) + lambda_max(a * x[0])
    }
    let (a, b, x, mut slopes) = (
        DMatrix::identity(9, 9),
        DVector::repeat(9, 1.0),
        [0.5; 9],
        [0.0; 9],
    );
    let mut oracle = Mixture::new(&a, &b);
    oracle.evaluate(&x, &mut slopes);
    let before = ALLOCATIONS.get();
    assert_close(oracle.evaluate(&x, &mut slopes), 3.0, 1e-14);
    assert_eq!(ALLOCATIONS.get(), before);
}

/// The data is not `Sync`, so this also shows that threads are never forced on it.
#[test]
fn only_the_wanted_pieces_are_computed() {
    #[convex]
    fn counted(x: &[f64], len: usize, read: &dyn Fn(usize) -> f64) -> f64 {
        max((0..len).map(|i| (x[0] - read(i)).abs())) + x[0]
    }
    let reads = Cell::new(0);
    let read = |i| reads.replace(reads.get() + 1) as f64 * 0.0 + i as f64;
    let mut oracle = Counted::new(usize::MAX / 2, &read);
    let pieces = oracle.pieces().unwrap();
    assert_eq!(pieces.count(&[1.0]), usize::MAX / 2);
    let leader = pieces.evaluate_among(&[1.0], &[3, 1 << 20, 1 << 30], &mut [0.0]);
    assert_eq!(
        (leader.index, leader.value, reads.get()),
        (1 << 30, f64::from(1 << 30), 4)
    );

    assert_eq!(
        evaluate(&mut Counted::new(500_000, &read), &[0.0]),
        (499_999.0, vec![0.0])
    );
    assert_eq!(reads.get(), 4 + 500_000 + 1);
}

#[convex]
fn deviations(x: &[f64], rows: &[[f64; 5]]) -> f64 {
    let shift = x[0] - x[1];
    sum(rows.iter().map(|row| (dot(row, x) - shift).abs())) / 3.0 - x[4].ln()
}

#[concave]
fn margin(x: &[f64], rows: &[[f64; 5]]) -> f64 {
    min(rows.iter().map(|row| dot(row, x))) + x[4].ln()
}

/// The values and subgradients of a long sum and a long min, each checked against a plain loop.
fn long_results() -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(1);
    let rows: Vec<[f64; 5]> = (0..100_003)
        .map(|_| [(); 5].map(|()| rng.f64() - 0.5))
        .collect();
    let x = [0.3, -0.2, 0.1, 0.7, 0.5];
    let (value, slopes) = evaluate(&mut Deviations::new(&rows), &x);
    assert_close(value, deviations(&x, &rows), 1e-12);
    let signed = rows
        .iter()
        .map(|row| (dot(row, x) - 0.5).signum() * (row[0] - 1.0) / 3.0);
    assert_close(slopes[0], signed.sum(), 1e-10);
    let outside = evaluate(&mut Deviations::new(&rows), &[0.0, 0.0, 0.0, 0.0, -1.0]);
    assert_eq!(outside, (f64::INFINITY, vec![0.0, 0.0, 0.0, 0.0, -1.0]));

    let (mut oracle, mut ascent) = (Margin::new(&rows), [0.0; 5]);
    let least = oracle.evaluate(&x, &mut ascent);
    assert_eq!(least, margin(&x, &rows));
    assert_close(dot(ascent, x), least - x[4].ln() + 1.0, 1e-12);
    let pieces = piece_values(oracle.negated_pieces().unwrap(), &x);
    assert!(
        rows.iter()
            .zip(&pieces)
            .all(|(row, piece)| *piece == -(dot(row, x) + x[4].ln()))
    );
    [&[value, least][..], &slopes, &ascent].concat()
}

#[test]
fn long_reductions_do_not_depend_on_the_number_of_threads() {
    let expected = long_results();
    #[cfg(feature = "parallel")]
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        assert_eq!(pool.install(long_results), expected);
    }
    assert_eq!(long_results(), expected);
}
