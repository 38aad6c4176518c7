//! What becomes of sensible problems without constraints.

use std::time::Duration;

use ellipsoid::from_fn;
use ellipsoid::prelude::*;

use crate::{assert_minimum, assert_near, methods};

#[convex]
fn line(x: &[f64]) -> f64 {
    3.0 * x[0] + 1.0
}

#[convex]
fn gutter(x: &[f64]) -> f64 {
    10.0 * (x[0] - 2.0 * x[1]).abs() - x[0]
}

#[convex]
fn chute(x: &[f64]) -> f64 {
    square(x[0] - x[1]) - x[0]
}

#[convex]
fn slow_fall(x: &[f64]) -> f64 {
    -x[0].ln() + square(x[1])
}

#[test]
fn functions_that_fall_for_ever_are_unbounded() {
    for method in methods() {
        let problems = [
            minimize(Line::new()).start([0.0]),
            minimize(Line::new())
                .start([5.0, 1.0, -2.0])
                .radius(1e-3)
                .tolerance(1.0),
            minimize(Gutter::new()).start([1.0, 3.0]),
            minimize(Chute::new()).start([1.0, 3.0]),
            minimize(SlowFall::new()).start([1.0, 3.0]),
        ];
        for (index, problem) in problems.into_iter().enumerate() {
            let best = problem.method(method).solve().unwrap();
            assert_eq!(
                best.status,
                Status::Unbounded,
                "{index} by {method:?}: {best}"
            );
            assert_eq!(
                (best.value, best.bound),
                (f64::NEG_INFINITY, f64::NEG_INFINITY)
            );
        }
    }
}

#[test]
fn a_curved_way_down_is_unbounded_from_any_start() {
    for start in crate::uniform(&mut fastrand::Rng::with_seed(10), 100, 2) {
        for method in methods() {
            let best = minimize(Chute::new())
                .start(&start)
                .method(method)
                .solve()
                .unwrap();
            assert_eq!(
                best.status,
                Status::Unbounded,
                "from {start:?} by {method:?}: {best}"
            );
        }
    }
}

#[convex]
fn far_bowl(x: &[f64], slope: f64) -> f64 {
    norm_squared(x) + slope * x[0]
}

#[test]
fn a_wrong_radius_costs_only_time() {
    for (method, n) in methods()
        .into_iter()
        .flat_map(|method| [(method, 1), (method, 3)])
    {
        let problem = || {
            minimize(FarBowl::new(60_000.0))
                .start(vec![0.0; n])
                .method(method)
        };
        for problem in [
            problem(),
            problem().radius(1.0),
            problem().radius(1e-30),
            problem().radius(1e30),
        ] {
            let best = problem.solve().unwrap();
            assert_minimum(&best, -9e8, 0.9);
            assert!((best.x[0] + 30_000.0).abs() < 1.0);
        }
        assert_minimum(
            &problem().radius(1e-9).tolerance(1.0).solve().unwrap(),
            -9e8,
            1.0,
        );
        let very_far = minimize(FarBowl::new(2e30))
            .start(vec![0.0; n])
            .method(method);
        assert_minimum(&very_far.solve().unwrap(), -1e60, 1e51);
    }
}

#[convex]
fn faint(x: &[f64]) -> f64 {
    (x[0] - 1.0).abs() + 1e-12 * (x[1] - 1e15).abs() + 1.0
}

#[test]
fn a_faint_slope_toward_a_distant_minimum_is_followed() {
    for method in methods() {
        let best = minimize(Faint::new())
            .start([0.0, 0.0])
            .tolerance(1e-6)
            .method(method)
            .solve();
        assert_minimum(&best.unwrap(), 1.0, 1e-6);
    }
}

#[convex]
fn taxicab(x: &[f64]) -> f64 {
    norm1(x)
}

#[convex]
fn lopsided(x: &[f64]) -> f64 {
    sum(x.iter().map(|x| (2.0 * x).max(-x)))
}

#[test]
fn a_start_at_the_optimum_is_recognized() {
    for (method, n) in methods()
        .into_iter()
        .flat_map(|method| [(method, 1), (method, 4)])
    {
        for problem in [minimize(Taxicab::new()), minimize(Lopsided::new())] {
            assert_minimum(
                &problem.start(vec![0.0; n]).method(method).solve().unwrap(),
                0.0,
                0.0,
            );
        }
    }
}

#[convex]
fn difference(x: &[f64]) -> f64 {
    (x[0] - x[1]).abs()
}

#[test]
fn a_line_of_minimizers_does_not_send_the_search_away() {
    for method in methods() {
        let best = minimize(Difference::new())
            .start([3.0, -1.0])
            .method(method)
            .solve()
            .unwrap();
        assert_minimum(&best, 0.0, 1e-9);
        assert!(norm(&best.x) < 1e3 && best.iterations < 2_000, "{best}");
    }
}

#[convex]
fn growth(x: &[f64]) -> f64 {
    x[0].exp() + norm_squared(&x[1..])
}

#[convex]
fn reciprocal(x: &[f64]) -> f64 {
    inv_pos(x[0]) + norm_squared(&x[1..])
}

#[test]
fn an_infimum_that_is_never_reached_is_not_unbounded() {
    for (method, n) in methods()
        .into_iter()
        .flat_map(|method| [(method, 1), (method, 2)])
    {
        for tolerance in [None, Some(1e-9)] {
            for mut problem in [minimize(Growth::new()), minimize(Reciprocal::new())] {
                if let Some(tolerance) = tolerance {
                    problem = problem.tolerance(tolerance);
                }
                assert_minimum(
                    &problem.start(vec![1.0; n]).method(method).solve().unwrap(),
                    0.0,
                    1e-9,
                );
            }
        }
    }
}

#[convex]
fn steep(x: &[f64]) -> f64 {
    sum(x.iter().map(|x| x.exp() + (-x).exp()))
}

#[test]
fn a_steep_start_and_overflow_on_the_way_leave_the_digits_alone() {
    for method in methods() {
        let problem = || minimize(Steep::new()).start([100.0, -300.0]).method(method);
        assert_minimum(&problem().solve().unwrap(), 4.0, 1e-8);
        assert_minimum(&problem().radius(1e6).solve().unwrap(), 4.0, 1e-8);
    }
}

#[convex]
fn scaled(x: &[f64], units: [f64; 2], factor: f64, floor: f64) -> f64 {
    let (a, b) = (x[0] / units[0] - 1.0, x[1] / units[1] + 2.0);
    factor * ((a + b).abs() + square(a) + floor)
}

#[test]
fn units_do_not_matter() {
    let scales = [1e-9, 1.0, 1e9];
    for method in methods() {
        for (factor, floor) in scales
            .into_iter()
            .flat_map(|factor| [(factor, 0.0), (factor, 3.0)])
        {
            for units in scales
                .into_iter()
                .flat_map(|first| scales.map(|second| [first, second]))
            {
                println!("{method:?} {factor} {floor} {units:?}");
                let best = minimize(Scaled::new(units, factor, floor))
                    .start([0.0, 0.0])
                    .method(method);
                let best = best.solve().unwrap();
                assert_minimum(&best, factor * floor, factor * 1e-9);
                assert_near(
                    &[best.x[0] / units[0], best.x[1] / units[1]],
                    &[1.0, -2.0],
                    1e-4,
                );
            }
        }
    }
}

#[test]
fn a_very_distant_start_or_a_vast_radius_costs_no_digits() {
    for method in methods() {
        let problem = || minimize(Scaled::new([1.0, 1.0], 1.0, 3.0)).method(method);
        for problem in [
            problem().start([1e15, -1e6]),
            problem().start([1e100, -1e30]),
            problem().start([0.0, 0.0]).radius(1e300),
        ] {
            assert_minimum(&problem.solve().unwrap(), 3.0, 1e-9);
        }
    }
}

fn ordinary() -> ellipsoid::Problem<'static> {
    minimize(Scaled::new([1.0, 1.0], 1.0, 3.0)).start([10.0, 7.0])
}

#[test]
fn a_tolerance_finer_than_the_arithmetic_is_a_precision_limit() {
    for method in methods() {
        let best = ordinary().tolerance(1e-25).method(method).solve().unwrap();
        assert_eq!(best.status, Status::PrecisionLimit);
        assert!(best.bound <= 3.0 && best.gap() < 1e-12, "{best}");
    }
}

#[test]
fn limits_end_the_run_with_a_true_bound() {
    for method in methods() {
        for limit in [0, 1, 5, 30] {
            let best = ordinary()
                .radius(0.1)
                .iteration_limit(limit)
                .method(method)
                .solve()
                .unwrap();
            assert_eq!(
                (best.status, best.iterations),
                (Status::IterationLimit, limit)
            );
            assert!(best.bound <= 3.0 && best.value >= 3.0, "{best}");
        }
        let best = ordinary()
            .time_limit(Duration::ZERO)
            .method(method)
            .solve()
            .unwrap();
        assert_eq!(
            (best.status, best.value),
            (
                Status::TimeLimit,
                scaled(&[10.0, 7.0], [1.0, 1.0], 1.0, 3.0)
            )
        );
    }
    let cut_short = ordinary().iteration_limit(30).solve().unwrap();
    assert!(cut_short.gap() < 1.0, "{cut_short}");
}

#[convex]
fn single(x: &[f32], sites: &[[f32; 2]]) -> f32 {
    max(sites.iter().map(|site| dist(x, site)))
}

#[test]
fn single_precision_gives_five_digits() {
    let sites = [[0.0, 0.0], [3.0, 1.0], [8.0, 0.0]];
    for method in methods() {
        let problem = || {
            minimize(Single::new(&sites))
                .start([1.0, 5.0])
                .method(method)
        };
        let best = problem().solve().unwrap();
        assert_eq!(best.status, Status::Optimal);
        assert!(best.bound <= 4.0 && best.value < 4.0 + 1e-4, "{best}");
        assert_eq!(
            problem().tolerance(1e-10).solve().unwrap().status,
            Status::PrecisionLimit
        );
        let falling = from_fn(|x: &[f32], g: &mut [f32]| {
            g.fill(1.0);
            x[0] + x[1]
        });
        assert_eq!(
            minimize(falling)
                .start([0.0, 0.0])
                .method(method)
                .solve()
                .unwrap()
                .status,
            Status::Unbounded
        );
    }
}

#[concave]
fn utility(x: &[f64]) -> f64 {
    x[0].sqrt() + x[1].ln() - 0.25 * x[0] - x[1]
}

#[test]
fn a_maximum_has_an_upper_bound_from_any_start() {
    for method in methods() {
        for start in [[1.0, 2.0], [0.0, 1.0], [-5.0, -3.0]] {
            let best = maximize(Utility::new())
                .start(start)
                .tolerance(1e-9)
                .method(method)
                .solve()
                .unwrap();
            assert_eq!(best.status, Status::Optimal);
            assert!(
                best.value > -1e-9 && (0.0..=1e-9).contains(&best.bound),
                "{best}"
            );
            assert_near(&best.x, &[4.0, 1.0], 1e-3);
        }
    }
}

#[test]
fn auto_picks_by_size_and_says_what_finished() {
    let method = |n| {
        minimize(FarBowl::new(1.0))
            .start(vec![1.0; n])
            .solve()
            .unwrap()
            .method
    };
    assert!(matches!(method(1), Method::Ellipsoid(_)));
    assert_eq!(method(10), Method::RAlgorithm);
}
