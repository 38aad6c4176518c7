//! `Method::Emshor` against the iteration counts in the papers.

use ellipsoid::prelude::*;

use crate::assert_minimum;

#[path = "../../examples/paper_tables/experiments.rs"]
mod experiments;
use experiments::{RAVINES, SIMPLEX_DIMENSION, SIZES, SYLVESTER, TOLERANCES, ravine, simplex};

#[track_caller]
fn assert_count(best: &Solution, published: usize, share: f64) {
    let ratio = best.iterations as f64 / published as f64;
    assert!(
        (ratio - 1.0).abs() <= share,
        "published {published}:\n{best}"
    );
}

#[test]
fn sylvester_counts_are_within_one_percent() {
    let radius = (1.0 - 1.0 / SIMPLEX_DIMENSION as f64).sqrt();
    for (_, margin, counts) in SYLVESTER {
        let optimum = margin.map_or(1.0 - 1.0 / SIMPLEX_DIMENSION as f64, |margin| {
            radius + margin
        });
        for (tolerance, published) in TOLERANCES.into_iter().zip(counts) {
            let best = simplex(margin, tolerance).unwrap();
            assert_minimum(&best, optimum, tolerance);
            assert_count(&best, published, 0.01);
        }
    }
}

#[test]
fn ravine_counts_are_within_five_percent() {
    for (weights, radius, tolerance, counts) in RAVINES {
        for (n, published) in SIZES.into_iter().zip(counts) {
            let best = ravine(weights, n, radius, tolerance).unwrap();
            assert_minimum(&best, 0.0, tolerance);
            assert_count(&best, published, 0.05);
        }
    }
}

#[test]
fn a_tolerance_below_rounding_sharpens_x_and_keeps_the_bound_honest() {
    let best = simplex(None, 1e-30).unwrap();
    let n = SIMPLEX_DIMENSION as f64;
    assert_eq!(best.status, Status::PrecisionLimit);
    assert!(best.bound <= 1.0 - 1.0 / n && best.gap() < 1e-14, "{best}");
    assert!(
        dist(&best.x, &[1.0 / n; SIMPLEX_DIMENSION]) < 1e-7,
        "{best}"
    );
}
