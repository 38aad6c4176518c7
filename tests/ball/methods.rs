//! The published methods, and runs that are watched or ended early.

use std::ops::ControlFlow;
use std::time::Duration;

use ellipsoid::Status;
use ellipsoid::ball::{Method, around};
use ellipsoid::nalgebra::DVector;
use fastrand::Rng;

use crate::sets::{KINDS, Set};

// Stetsyuk, Khomiak and Davydov (2024), for 31 centers in 30 dimensions.
#[test]
fn the_sylvester_methods_take_the_published_numbers_of_iterations() {
    let centers = Set::simplex(30).centers;
    for (method, radius, published) in [
        (Method::Sylvester1, 0.0, [9248, 25522]),
        (Method::Sylvester2, 0.5, [8776, 25053]),
        (Method::Sylvester2, 0.0, [8051, 24323]),
    ] {
        for (tolerance, published) in [1e-2, 1e-6].into_iter().zip(published) {
            let radii = [radius; 31];
            let problem = around(&centers).radii(&radii).method(method);
            let ball = problem.tolerance(tolerance).solve().unwrap();
            assert!(
                ball.iterations.abs_diff(published) * 200 < published,
                "{published}: {ball}"
            );
            assert!((ball.radius - radius - (29.0_f64 / 30.0).sqrt()).abs() < 1e-13);
        }
    }
}

#[test]
fn every_method_finishes_on_the_smallest_ball() {
    let mut rng = Rng::with_seed(1);
    for kind in 0..KINDS {
        for (count, n) in [(2, 1), (3, 4), (70, 2), (200, 3)] {
            let set = Set::of_kind(kind, count, n, &mut rng);
            set.assert_smallest(&set.solve_by(Method::Sylvester2));
            let points = Set::of_points(set.centers);
            points.assert_smallest(&points.solve_by(Method::Sylvester1));
        }
    }
}

#[test]
fn a_run_that_is_ended_still_encloses_and_still_bounds() {
    let mut rng = Rng::with_seed(2);
    for (count, n) in [(60, 20), (3000, 8), (20_000, 3)] {
        let set = Set::of_kind(1, count, n, &mut rng);
        let smallest = set.solve();
        for method in [Method::Auto, Method::Sylvester2] {
            let problem = || around(&set.centers).radii(&set.radii).method(method);
            for (problem, status) in [
                (problem().iteration_limit(1), Status::IterationLimit),
                (problem().time_limit(Duration::ZERO), Status::TimeLimit),
                (
                    problem().observe(|_| ControlFlow::Break(())),
                    Status::Stopped,
                ),
            ] {
                let ball = problem.solve().unwrap();
                set.assert_held_by(&ball);
                assert_eq!(ball.status, status);
                assert!(
                    ball.lower_bound <= smallest.radius && ball.radius < 2.5 * ball.lower_bound
                );
            }
        }
    }
}

#[test]
fn each_step_brackets_the_radius_and_each_ellipsoid_holds_the_center() {
    let mut set = Set::of_kind(0, 40, 2, &mut Rng::with_seed(3));
    set.centers.iter_mut().for_each(|point| point[0] += 1000.0);
    let smallest = set.solve();
    for method in [Method::Sylvester1, Method::Sylvester2] {
        let mut ellipsoids = 0;
        let problem = around(&set.centers)
            .method(method)
            .tolerance(1e-4)
            .observe(|step| {
                assert!(step.bound <= smallest.radius && smallest.lower_bound <= step.value);
                if let Some(ellipsoid) = step.ellipsoid() {
                    let offset =
                        DVector::from_fn(2, |i, _| smallest.center[i] - ellipsoid.center[i]);
                    assert!((ellipsoid.shape.try_inverse().unwrap() * offset).norm() <= 1.0);
                    ellipsoids += 1;
                }
                ControlFlow::Continue(())
            });
        let iterations = problem.solve().unwrap().iterations;
        assert!(iterations > 20 && ellipsoids >= iterations);
    }
}
