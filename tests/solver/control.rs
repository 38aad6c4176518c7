//! Observers, the step-by-step interface, the final ellipsoid and warm starts.

use std::ops::ControlFlow;

use ellipsoid::prelude::*;
use ellipsoid::{ErrorKind, Stepper, Variant, equality, stepwise};

use crate::{assert_minimum, methods, uniform};

#[convex]
pub fn valley(x: &[f64]) -> f64 {
    (x[0] - 1.0).abs() + square(x[1] + 2.0) + 4.0 * (x[2] - x[0]).abs() + 1.0
}

/// Answers one request, and returns its point.
pub fn answer(stepper: &mut Stepper) -> Option<Vec<f64>> {
    let x = stepper.ask()?.to_vec();
    let mut subgradient = [0.0; 3];
    let value = Valley::new().evaluate(&x, &mut subgradient);
    stepper.tell_value(value, &subgradient).unwrap();
    Some(x)
}

#[test]
fn an_observer_sees_every_step_and_can_stop_the_run() {
    for method in methods() {
        let mut seen = Vec::new();
        let observer = |step: &ellipsoid::Step<'_>| {
            assert!(step.bound <= 1.0 && step.value >= 1.0 && step.x.len() == 3);
            assert_eq!(step.ellipsoid().is_some(), method != Method::Auto);
            seen.push((step.iteration, step.value));
            if step.value < 1.01 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let best = minimize(Valley::new())
            .start([5.0; 3])
            .method(method)
            .observe(observer)
            .solve()
            .unwrap();
        assert_eq!(
            (best.status, seen.last()),
            (Status::Stopped, Some(&(best.iterations, best.value)))
        );
        assert!(seen.iter().map(|step| step.0).eq(1..=best.iterations));
    }
}

#[test]
fn stepping_by_hand_reaches_the_optimum() {
    for method in methods() {
        let mut stepper = stepwise().start([5.0; 3]).method(method).begin().unwrap();
        answer(&mut stepper);
        assert_eq!(
            (stepper.solution().status, stepper.solution().value),
            (Status::Stopped, 54.0)
        );
        while answer(&mut stepper).is_some() {}
        assert_minimum(&stepper.solution(), 1.0, 1e-9);
        assert_eq!(
            stepper.tell_value(0.0, &[0.0; 3]).unwrap_err().kind(),
            ErrorKind::InvalidData
        );
    }
}

#[test]
fn a_refused_cut_leaves_the_stepper_where_it_was() {
    let mut stepper = stepwise().start([5.0; 3]).begin().unwrap();
    answer(&mut stepper);
    let asked = stepper.ask().unwrap().to_vec();
    assert_eq!(
        stepper.tell_value(1.0, &[1.0]).unwrap_err().kind(),
        ErrorKind::Dimension
    );
    assert_eq!(
        stepper.tell_value(f64::NAN, &[1.0; 3]).unwrap_err().kind(),
        ErrorKind::NotFinite
    );
    assert_eq!(
        stepper.tell_value(-1e9, &[1.0; 3]).unwrap_err().kind(),
        ErrorKind::NotConvex
    );
    assert_eq!(
        stepper
            .tell_violation(0, -1.0, &[1.0; 3])
            .unwrap_err()
            .kind(),
        ErrorKind::InvalidData
    );
    assert_eq!(stepper.ask().unwrap(), asked);
    while answer(&mut stepper).is_some() {}
    assert_minimum(&stepper.solution(), 1.0, 1e-9);
}

#[test]
fn the_final_ellipsoid_brackets_each_coordinate() {
    let problem = || {
        minimize(Valley::new())
            .start([5.0; 3])
            .tolerance(1e-6)
            .method(Method::Ellipsoid(Variant::new()))
    };
    let tied = problem().subject_to(equality("tie", [1.0, 1.0, 0.0], -1.0));
    for problem in [problem(), tied] {
        let ranges = problem.solve().unwrap().ellipsoid.unwrap().ranges();
        for (range, expected) in ranges.iter().zip([1.0, -2.0, 1.0]) {
            assert!(
                range.contains(&expected) && range.end() - range.start() < 0.1,
                "{ranges:?}"
            );
        }
    }
}

#[convex]
fn misfit(x: &[f64], rows: &[Vec<f64>], shift: f64) -> f64 {
    sum(rows
        .iter()
        .map(|row| (dot(&row[1..], x) - row[0] - shift * row[1] * row[2]).abs()))
}

#[test]
fn a_warm_start_proves_the_new_optimum_in_fewer_steps() {
    let rows = uniform(&mut fastrand::Rng::with_seed(4), 60, 7);
    for method in [Method::Auto, Method::Ellipsoid(Variant::new())] {
        let problem = |shift| {
            minimize(Misfit::new(&rows, shift))
                .start([20.0; 6])
                .method(method)
        };
        let earlier = problem(0.0).solve().unwrap();
        for shift in [0.01, 300.0] {
            let (cold, warm) = (
                problem(shift).solve().unwrap(),
                problem(shift).warm_start(&earlier).solve().unwrap(),
            );
            assert_eq!(warm.status, Status::Optimal);
            assert!(
                warm.bound <= cold.value
                    && cold.bound <= warm.value
                    && warm.gap() < 1e-9 * warm.value
            );
            assert!(
                shift > 1.0 || warm.iterations < cold.iterations,
                "{warm}\n{cold}"
            );
        }
    }
}

#[test]
fn results_can_cross_threads() {
    fn shared<T: Send + Sync>(value: T) -> T {
        std::thread::scope(|scope| scope.spawn(|| value).join().unwrap())
    }
    let stepper = shared(shared(stepwise().start([5.0; 3])).begin().unwrap());
    assert_eq!(shared(stepper.solution()).status, Status::Stopped);
    assert_eq!(
        shared(stepwise().begin().unwrap_err()).kind(),
        ErrorKind::InvalidSetting
    );
    assert_eq!(
        shared(ellipsoid::EllipsoidMethod::new([2.0], 1.0, Variant::new()).unwrap()).center(),
        [2.0]
    );
    assert_eq!(
        shared(crate::games::game(&[vec![3.0]]).solve().unwrap()).value,
        3.0
    );
}
