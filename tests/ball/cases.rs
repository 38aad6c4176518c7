//! Inputs with known answers, and inputs that make no sense.

use std::f64::consts::TAU;

use ellipsoid::ball::{Ball, Method, around, around_flat, enclose};
use ellipsoid::nalgebra::{DMatrix, DVector, Point2, Vector2};
use ellipsoid::{Error, ErrorKind, Status};

use crate::sets::{Set, distance};

#[track_caller]
fn assert_ball(ball: Result<Ball, Error>, center: &[f64], radius: f64) {
    let ball = ball.unwrap();
    assert_eq!(ball.status, Status::Optimal, "{ball:?}");
    assert!(
        ball.lower_bound <= radius && radius <= ball.radius,
        "{ball:?}"
    );
    assert!(ball.gap() <= 1e-12 * radius, "{ball:?}");
    let close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-12 * radius;
    assert!(ball.center.iter().zip(center).all(close), "{ball:?}");
}

#[test]
fn a_point_on_or_near_the_diameter_changes_nothing() {
    for height in [0.02, 0.0] {
        assert_ball(
            enclose(&[[0.0, 0.0], [3.0, height], [8.0, 0.0]]),
            &[4.0, 0.0],
            4.0,
        );
    }
}

#[test]
fn a_tiny_set_is_as_exact_as_any() {
    assert_ball(enclose(&[[1e-9, 2e-9], [7e-9, 1e-8]]), &[4e-9, 6e-9], 5e-9);
}

#[test]
fn points_in_order_around_a_circle_take_few_pivots() {
    let on_circle = |i: i32| <[f64; 2]>::from((TAU * f64::from(i) / 1e5).sin_cos());
    let ball = enclose(&(0..100_000).map(on_circle).collect::<Vec<_>>()).unwrap();
    assert!(
        (ball.radius - 1.0).abs() < 1e-14 && ball.pivots < 20,
        "{ball:?}"
    );
}

#[test]
fn three_disks_are_enclosed_by_the_circle_of_apollonius() {
    let centers = [[2.5, 0.0], [11.4, 13.0], [3.7, 25.0]];
    let ball = around(&centers).radii(&[2.2, 11.1, 3.4]).solve().unwrap();
    assert!(distance(&ball.center, &[6.68769877991, 12.9523924601]) < 1e-10);
    assert!((ball.radius - 15.8125416992).abs() < 1e-10);
    assert_eq!(ball.support, [0, 1, 2]);
}

#[test]
fn a_ball_that_holds_the_others_is_the_answer() {
    for (radii, largest) in [([2.0, 7.0], 1), ([7.0, 2.0], 0)] {
        for second in [[1.0, -2.0, 3.0], [1.5, -2.0, 3.0]] {
            let centers = [[1.0, -2.0, 3.0], second];
            let ball = around(&centers).radii(&radii).solve().unwrap();
            assert_eq!(
                (ball.radius, ball.lower_bound, ball.status),
                (7.0, 7.0, Status::Optimal)
            );
            assert_eq!(
                (&ball.center[..], ball.support),
                (&centers[largest][..], vec![largest])
            );
        }
    }
}

#[test]
fn one_point_has_radius_zero_however_often_it_is_given() {
    for method in [Method::Auto, Method::Sylvester1, Method::Sylvester2] {
        for count in [1, 10_000] {
            let ball = around(&vec![[0.1, -1e300]; count])
                .method(method)
                .solve()
                .unwrap();
            assert_eq!((ball.radius, ball.center), (0.0, vec![0.1, -1e300]));
            assert_eq!((ball.status, ball.support), (Status::Optimal, vec![0]));
        }
    }
}

#[test]
fn the_whole_range_of_floats_is_handled() {
    for exponent in [-1040, -1000, -520, -70, 70, 520, 1000, 1021] {
        let unit = 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
        let points = [[-3.0, -4.0], [3.0, 4.0], [1.0, 2.0]].map(|point| point.map(|x| x * unit));
        for method in [Method::Auto, Method::Sylvester1, Method::Sylvester2] {
            let ball = around(&points).method(method).solve().unwrap();
            assert_eq!(
                (ball.status, &ball.support[..]),
                (Status::Optimal, &[0, 1][..])
            );
            assert!(
                ball.lower_bound <= 5.0 * unit && 5.0 * unit <= ball.radius,
                "{ball:?}"
            );
            assert!(ball.gap() <= 1e-12 * ball.radius + 2e-323, "{ball:?}");
        }
    }
    assert_ball(
        enclose(&[[1e300, 0.0], [1e300, 2e-300]]),
        &[1e300, 1e-300],
        1e-300,
    );
    let huge = around(&[[0.0], [1e-300]]).radii(&[1e300, 0.0]).solve();
    assert_ball(huge, &[0.0], 1e300);
}

#[test]
fn a_simplex_in_hundreds_of_dimensions_has_every_unit_vector_in_its_support() {
    let set = Set::simplex(300);
    let ball = set.solve();
    set.assert_smallest(&ball);
    assert_eq!(ball.support, (0..300).collect::<Vec<_>>());
    assert_ball(
        Ok(ball),
        &[1.0 / 300.0; 300],
        (1.0 - 1.0 / 300.0_f64).sqrt(),
    );
}

#[test]
fn a_few_points_in_many_dimensions_lose_no_digits() {
    let n = 40_000;
    let set = Set::of_points(vec![vec![0.25; n], vec![-0.25; n], vec![0.1; n]]);
    let ball = set.solve();
    set.assert_held_by(&ball);
    assert_ball(Ok(ball), &vec![0.0; n], 50.0);
}

#[test]
fn every_kind_of_container_gives_the_same_ball() {
    let arrays = [[0.0, 0.0], [6.0, 8.0], [1.0, 2.0]];
    let matrix = DMatrix::from_column_slice(2, 3, arrays.as_flattened());
    let expected = enclose(&arrays);
    assert_ball(expected.clone(), &[3.0, 4.0], 5.0);
    for ball in [
        enclose(&arrays.map(Vec::from)),
        enclose(&arrays.map(|point| point.map(|x| x as f32))),
        enclose(&arrays.map(Vector2::from)),
        enclose(&arrays.map(Point2::from)),
        enclose(&arrays.map(|point| DVector::from_row_slice(&point))),
        enclose(&matrix.as_slice().chunks(2).collect::<Vec<_>>()),
        enclose(&matrix.column_iter().collect::<Vec<_>>()),
        around_flat(matrix.as_slice(), 2).solve(),
    ] {
        assert_eq!(ball, expected);
    }
}

#[test]
fn input_that_makes_no_sense_is_named() {
    use ErrorKind::*;
    let pair = [[0.0, 0.0], [1.0, 1.0]];
    let mut many = vec![[1.0, 2.0]; 5000];
    many[4321][1] = f64::NAN;
    for (result, kind, words) in [
        (enclose::<[f64; 2]>(&[]), InvalidData, "no points"),
        (enclose::<[f64; 0]>(&[[]]), Dimension, "no coordinates"),
        (
            enclose(&[vec![0.0], vec![0.0, 1.0]]),
            Dimension,
            "point 1 has 2 coordinates",
        ),
        (
            enclose(&many),
            NotFinite,
            "coordinate 1 of point 4321 is NaN",
        ),
        (enclose(&[[f64::INFINITY]]), NotFinite, "point 0 is inf"),
        (
            enclose(&[[f64::MAX; 2], [f64::MIN; 2]]),
            TooLarge,
            "too large",
        ),
        (
            around_flat(&[0.0; 5], 2).solve(),
            Dimension,
            "5 coordinates",
        ),
        (around_flat(&[0.0; 5], 0).solve(), Dimension, "dimension 0"),
        (
            around(&pair).radii(&[1.0, -2.0]).solve(),
            InvalidData,
            "ball 1 is -2",
        ),
        (
            around(&pair).radii(&[f64::NAN, 1.0]).solve(),
            NotFinite,
            "ball 0 is NaN",
        ),
        (
            around(&pair).radii(&[1.0]).solve(),
            Dimension,
            "2 points but 1 radii",
        ),
        (
            around(&pair).tolerance(0.0).solve(),
            InvalidSetting,
            "tolerance",
        ),
        (
            around(&pair)
                .radii(&[1.0; 2])
                .method(Method::Sylvester1)
                .solve(),
            InvalidSetting,
            "sylvester2",
        ),
    ] {
        let error = result.unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(words),
            "{error:?}"
        );
    }
}

#[test]
fn a_ball_can_be_shared_between_threads() {
    let ball = std::sync::Arc::new(enclose(&[[0.0], [2.0]]).unwrap());
    assert_eq!(
        std::thread::spawn(move || ball.center[0]).join().unwrap(),
        1.0
    );
}
