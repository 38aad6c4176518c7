//! The bounds that an oracle gives on its own rounding and range. Functions in `f32` are held
//! against the same in `f64`, and those in `f64` against integers.

use ellipsoid::nalgebra::{DMatrix, DVector, Matrix2};
use ellipsoid::prelude::*;
use ellipsoid::{Constraints, Real};

const EPSILON: f64 = f32::EPSILON as f64;

struct Answer {
    value: f64,
    slopes: Vec<f64>,
    error: f64,
    slope_errors: Vec<f64>,
}

fn widen<T: Into<f64> + Copy>(x: &[T]) -> Vec<f64> {
    x.iter().map(|&entry| entry.into()).collect()
}

fn ask<T: Real + Into<f64>>(oracle: &mut dyn Subgradient<T>, x: &[T]) -> Option<Answer> {
    let (mut slopes, mut slope_errors) = (x.to_vec(), vec![f64::NAN; x.len()]);
    let value = oracle.evaluate(x, &mut slopes).into();
    let error = oracle.rounding(x, &mut slope_errors);
    assert_eq!(error.is_some(), value.is_finite());
    Some(Answer {
        value,
        slopes: widen(&slopes),
        error: error?,
        slope_errors,
    })
}

/// A generic point, one that is within rounding of the kinks at sums of tenths, or one of any size.
fn draw(rng: &mut fastrand::Rng, kind: usize) -> [f32; 3] {
    [(); 3].map(|()| match kind % 3 {
        0 => 0.25 + 2.0 * rng.f32(),
        1 => f32::from(rng.i8(-2..=7)) * 0.1,
        _ => (rng.f32() - 0.2) * 10.0_f32.powi(rng.i32(-6..=2)),
    })
}

/// With `is_direct`, no atom has a rounded argument, so the slopes are those of the exact oracle.
#[track_caller]
fn assert_bounded(single: &mut dyn Subgradient<f32>, exact: &mut dyn Subgradient, is_direct: bool) {
    let (mut rng, mut checked) = (fastrand::Rng::with_seed(5), 0);
    for kind in 0..900 {
        let x = draw(&mut rng, kind);
        let (Some(found), Some(truth)) = (ask(single, &x), ask(exact, &widen(&x))) else {
            continue;
        };
        let error = found.error + truth.error;
        assert!((found.value - truth.value).abs() <= error, "value at {x:?}");
        if kind % 3 == 0 {
            let size = 4.0 + truth.value.abs();
            assert!(error <= 12.0 * EPSILON * size, "{error:e} at {x:?}");
            let size = truth.slopes.iter().fold(4.0, |size, g| size + g.abs());
            let is_tight = |&error: &f64| error <= 12.0 * EPSILON * size;
            assert!(
                found.slope_errors.iter().all(is_tight),
                "{:?} at {x:?}",
                found.slope_errors
            );
        }
        for j in (0..3).filter(|&j| is_direct && x[j] > 1e-6) {
            let allowed = found.slope_errors[j] + truth.slope_errors[j];
            assert!(
                (found.slopes[j] - truth.slopes[j]).abs() <= allowed,
                "slope {j} at {x:?}"
            );
        }
        for power in -9..4 {
            let radii = [3.0 * 10.0_f64.powi(power); 3];
            let (low, high) = single.range(&x, &radii).unwrap();
            let step = [(); 3].map(|()| f64::from(rng.i8(-2..=2)) * 10.0_f64.powi(power));
            let y: Vec<_> = (0..3).map(|j| f64::from(x[j]) + step[j]).collect();
            let Some(there) = ask(exact, &y) else {
                continue;
            };
            assert!(
                (low - there.error..=high + there.error).contains(&there.value),
                "range at {x:?}"
            );
            let rise = |j: usize| found.slopes[j] * step[j] - found.slope_errors[j] * step[j].abs();
            let cut = found.value - found.error + sum((0..3).map(rise));
            let slack = there.error + 1e-14 * (cut.abs() + norm1(&found.slopes) * norm1(&y));
            assert!(cut <= there.value + slack, "the cut at {x:?} passes {y:?}");
        }
        checked += 1;
    }
    assert!(checked >= 300);
}

/// Checks functions of three numbers, whose literals must be exact in `f32`.
macro_rules! in_both_precisions {
    ($x:ident, $is_direct:expr, $($body:expr;)*) => {$({
        #[convex]
        fn single($x: &[f32]) -> f32 {
            $body
        }
        #[convex]
        fn double($x: &[f64]) -> f64 {
            $body
        }
        println!("{}", stringify!($body));
        assert_bounded(&mut Single::new(), &mut Double::new(), $is_direct);
    })*};
}

#[test]
fn each_atom_bounds_its_own_rounding() {
    in_both_precisions! { x, true,
        x[0].exp() - x[1].ln() - x[2].sqrt();
        inv_pos(x[0]) + x[1].powi(6) / 7.0 + x[2].powf(1.375);
        softplus(x[0]) - entropy(x[1]) + huber(x[2], 0.75);
        x[0].hypot(x[1]) - x[2].powf(0.125);
        norm(x) + log_sum_exp(x);
        quad_over_lin(&x[..2], x[2]) + sum_largest(x, 2);
    }
}

#[test]
fn rounded_arguments_are_covered_on_either_side_of_a_kink() {
    in_both_precisions! { x, false,
        (x[0] + x[1] - x[2]).abs() + pos(3.0 * x[0] - x[1]) + huber(x[0] / 3.0 - x[2], 0.125);
        max([3.0 * x[0], x[1] + x[2]]) - min(x.windows(2).map(|pair| pair[0] / 3.0 + pair[1]));
        sum_largest([3.0 * x[0], x[1] + x[2], -7.0 * x[1], x[2] / 3.0], 2);
        norm([x[0] + x[1] - x[2], 3.0 * x[0] - x[1]]) + dist([x[0] + x[1], 3.0 * x[2]], [0.5, 1.5]);
        (square(x[0] + x[1] - x[2]) + 3.0 * square(3.0 * x[0] - x[1])).sqrt();
        quad_over_lin([x[0] + x[1] - 0.5], x[2] / 3.0 + 1.0) + (x[0] + x[1] - x[2]).abs().powf(1.5);
        -(x[0] + x[1]).sqrt() - entropy(x[1] + x[2]) - (x[0] + 3.0 * x[2]).ln();
        log_sum_exp([3.0 * x[0], x[1] - x[2]]) + softplus(x[0] - 3.0 * x[1]) + (x[0] / 3.0).exp();
        quad_form([x[0] - x[1], x[2] / 3.0], [[0.75, 0.5], [0.5, 0.375]]);
        lambda_max(Matrix2::new(x[0] + x[1], x[2] / 3.0, x[2] / 3.0, 3.0 * x[1]));
    }
}

#[test]
fn exact_operations_cost_nothing() {
    #[convex]
    fn fit(x: &[f64], rows: &[[f64; 2]]) -> f64 {
        let misses = rows.iter().map(|row| (dot(row, x) - 3.0).abs());
        max(misses) + 0.5 * square(x[0] - 1.0) + pos(x[1]) / 4.0
    }
    let found = ask(&mut Fit::new(&[[1.0, 5.0], [-7.0, 0.25]]), &[1.0, 3.0]).unwrap();
    assert_eq!((found.value, found.error), (13.75, 0.0));
    assert_eq!(found.slope_errors, [0.0; 2]);
}

#[convex]
fn deviation(residual: f64) -> f64 {
    residual.abs()
}

#[convex]
fn deviations(x: &[f64], rows: &[[f64; 5]], y: &[f64]) -> f64 {
    sum(rows
        .iter()
        .zip(y)
        .map(|(row, y)| deviation(dot(row, x) - y)))
}

#[convex]
fn stacked(x: &DVector<f64>, a: &DMatrix<f64>, y: &DVector<f64>) -> f64 {
    norm1(a * x - y)
}

// There are rows enough for threads, and the sum of their slopes needs more than 53 bits.
#[test]
fn a_long_sum_is_charged_the_error_that_it_made() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut draw = || rng.i64(-(1 << 50)..1 << 50) as f64;
    let rows: Vec<_> = (0..60_000).map(|_| [(); 5].map(|()| draw())).collect();
    let y: Vec<_> = rows.iter().map(|_| draw()).collect();
    let x = [(); 5].map(|()| draw());
    let (mut value, mut slopes) = (0, [0; 5]);
    for (row, &y) in rows.iter().zip(&y) {
        let residual = (0..5).map(|j| row[j] as i128 * x[j] as i128).sum::<i128>() - y as i128;
        value += residual.abs();
        (0..5).for_each(|j| slopes[j] += residual.signum() * row[j] as i128);
    }
    let a = DMatrix::from_fn(rows.len(), 5, |i, j| rows[i][j]);
    for found in [
        ask(&mut Deviations::new(&rows, &y), &x).unwrap(),
        ask(&mut Stacked::new(&a, &y.clone().into()), &x).unwrap(),
    ] {
        let missed = (found.value as i128 - value).abs() as f64;
        assert!(missed <= found.error && found.error <= missed + f64::EPSILON * found.value);
        for (j, exact) in slopes.iter().enumerate() {
            let missed = (found.slopes[j] as i128 - exact).abs() as f64;
            let allowed = found.slope_errors[j];
            assert!(missed <= allowed && allowed <= 1.01 * missed + 1e-3);
        }
    }
}

#[test]
fn rows_concave_functions_and_saddles_report_a_lost_term() {
    #[constraints]
    fn rows(x: &[f64], big: f64) -> bool {
        x[0] <= big && x[0] + big + x[1] <= big
    }
    #[concave]
    fn gain(x: &[f64], big: f64) -> f64 {
        min([x[0] + big - big, 8.0])
    }
    #[saddle(min = x, max = y)]
    fn game(x: &[f64], y: &[f64], big: f64) -> f64 {
        x[0] * (y[0] + big - big)
    }
    let is_about = |error: Option<f64>, lost: f64| (lost..1.01 * lost).contains(&error.unwrap());
    let (big, errors) = (1e20, &mut [f64::NAN; 2]);
    let mut rows = Rows::new(big);
    assert_eq!(
        rows.inequalities().rounding(&[0.0, 2.0], 0, errors),
        Some(0.0)
    );
    assert!(is_about(
        rows.inequalities().rounding(&[1.0, 2.0], 1, errors),
        3.0
    ));
    assert_eq!(errors, &[0.0; 2]);
    assert!(is_about(Gain::new(big).rounding(&[5.0, 0.0], errors), 5.0));
    assert!(is_about(
        Game::new(big).rounding(&[2.0], &[3.0], errors),
        6.0
    ));
    assert!(is_about(Some(errors[0]), 3.0) && errors[1] == 0.0);
}

#[test]
fn losses_are_known_to_stay_above_their_constant() {
    #[convex]
    fn losses(x: &[f64], rows: &[[f64; 2]], constant: f64) -> f64 {
        let loss = |row: &[f64; 2]| {
            let e = dot(row, x) - 0.1;
            e * e / 3.0
                + deviation(e)
                + pos(1.0 - e)
                + softplus(e)
                + e.exp()
                + huber(e, 0.3)
                + log_sum_exp([0.0, e])
                + e.abs().powf(1.5)
                + inv_pos(e)
                + quad_over_lin(x, e)
        };
        let sizes =
            norm(x) + dist(x, [0.1, 0.2]) + norm_inf(x) + sum_largest(x.iter().map(square), 1);
        0.1 * sum(rows.iter().map(loss))
            + sizes
            + quad_form(x, [[1.0, -1.0], [-1.0, 1.0]])
            + constant
    }
    #[concave]
    fn information(x: &[f64]) -> f64 {
        entropy(x[0]) - square(x[1])
    }
    let (x, everywhere) = ([0.3, -7.0], [f64::INFINITY; 2]);
    for constant in [0.0, -2.7] {
        let range = Losses::new(&[[0.1, 0.7], [-3.0, 0.0]], constant).range(&x, &everywhere);
        assert_eq!(range, Some((constant, f64::INFINITY)));
    }
    let (low, high) = Information::new().range(&x, &everywhere).unwrap();
    assert!(low == f64::NEG_INFINITY && (0.0..1e-15).contains(&(high - (-1.0_f64).exp())));
}

#[test]
fn a_small_box_tells_an_exact_fit_from_a_near_one() {
    let rows = [[0.1, 0.2, 0.3, 0.4, 0.5], [1.7, -0.3, 0.0, 0.9, 1.1]];
    let (x, radii) = ([0.7; 5], [4.0 * f64::EPSILON; 5]);
    let range = |y: [f64; 2]| Deviations::new(&rows, &y).range(&x, &radii).unwrap();
    let (exact, near) = (range([1.05, 2.38]), range([1.05, 2.38 + 1e-13]));
    assert!(exact.0 == 0.0 && exact.1 < 1e-14);
    assert!(0.9e-13 < near.0 && near.1 < 1.1e-13);
}
