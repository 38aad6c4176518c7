//! The ball is the smallest on every kind of set, and moves with the set.

use ellipsoid::ball::Ball;
use fastrand::Rng;

use crate::sets::{KINDS, Set, distance, gaussian};

/// Sets of every kind, some with fewer points than dimensions and some large enough for a working
/// set, with their balls.
fn for_each_set(seed: u64, rounds: usize, check: impl Fn(Set, &Ball, &mut Rng)) {
    let mut rng = Rng::with_seed(seed);
    for kind in (0..KINDS).cycle().take(KINDS * rounds) {
        let n = [1, 2, 2, 3, 3, 4, 5, 9, 20][rng.usize(..9)];
        let most = [4, 12, 60, 400][rng.usize(..4)];
        let set = Set::of_kind(kind, rng.usize(2..most), n, &mut rng);
        let ball = set.solve();
        set.assert_smallest(&ball);
        check(set, &ball, &mut rng);
    }
}

/// Checks that the changed set has this ball, up to the `rounding` of the change. A change of δ in
/// the inputs can move the center by the square root of δ times the radius.
#[track_caller]
fn assert_same(set: &Set, center: &[f64], radius: f64, rounding: f64) {
    let ball = set.solve();
    set.assert_smallest(&ball);
    let tolerance = 1e-13 * radius + rounding;
    assert!(
        (ball.radius - radius).abs() <= tolerance,
        "{radius} against {ball:?}"
    );
    assert!(distance(&ball.center, center) <= 3.0 * (tolerance * (radius + tolerance)).sqrt());
}

#[test]
fn reordering_does_not_change_the_ball() {
    for_each_set(1, 25, |mut set, ball, rng| {
        rng.clone().shuffle(&mut set.centers);
        rng.clone().shuffle(&mut set.radii);
        assert_same(&set, &ball.center, ball.radius, 0.0);
    });
}

#[test]
fn repetition_does_not_change_the_ball() {
    for_each_set(2, 25, |mut set, ball, rng| {
        let others = (0..20)
            .map(|_| rng.usize(..set.radii.len()))
            .collect::<Vec<_>>();
        for &index in ball.support.iter().chain(&others) {
            set.centers.push(set.centers[index].clone());
            set.radii.push(set.radii[index]);
        }
        assert_same(&set, &ball.center, ball.radius, 0.0);
    });
}

#[test]
fn rotation_turns_the_ball() {
    for_each_set(3, 25, |mut set, ball, rng| {
        let mut center = ball.center.clone();
        for axis in 1..center.len() {
            let (other, (sine, cosine)) = (rng.usize(..axis), gaussian(rng).sin_cos());
            for point in set.centers.iter_mut().chain([&mut center]) {
                let (a, b) = (point[axis], point[other]);
                (point[axis], point[other]) = (cosine * a - sine * b, sine * a + cosine * b);
            }
        }
        assert_same(&set, &center, ball.radius, 1e-14);
    });
}

#[test]
fn translation_moves_the_ball() {
    for_each_set(4, 25, |mut set, ball, rng| {
        let far = 10f64.powi(rng.i32(0..15));
        let mut center = ball.center.clone();
        let shift: Vec<_> = center.iter().map(|_| far * (rng.f64() - 0.5)).collect();
        for point in set.centers.iter_mut().chain([&mut center]) {
            point
                .iter_mut()
                .zip(&shift)
                .for_each(|(x, shift)| *x += shift);
        }
        assert_same(
            &set,
            &center,
            ball.radius,
            f64::EPSILON * (far + 10.0) * (shift.len() as f64).sqrt(),
        );
    });
}

#[test]
fn scaling_scales_the_ball() {
    for_each_set(5, 25, |mut set, ball, rng| {
        let factor = 10f64.powi(rng.i32(-120..120));
        let mut center = ball.center.clone();
        let numbers = set
            .centers
            .iter_mut()
            .chain([&mut center, &mut set.radii])
            .flatten();
        numbers.for_each(|x| *x *= factor);
        assert_same(&set, &center, ball.radius * factor, 1e-14 * factor);
    });
}

#[test]
fn large_sets_of_every_kind_get_the_smallest_ball() {
    let mut rng = Rng::with_seed(6);
    for kind in 0..KINDS {
        for (count, n) in [(3000, 1), (10_000, 2), (20_000, 3), (300, 60), (20, 1500)] {
            let set = Set::of_kind(kind, count, n, &mut rng);
            set.assert_smallest(&set.solve());
        }
    }
}

#[test]
#[ignore = "a longer sweep, for release builds"]
fn many_more_sets_get_the_smallest_ball() {
    for_each_set(7, 5000, |_, _, _| {});
    let mut rng = Rng::with_seed(8);
    for kind in 0..KINDS {
        for (count, n) in [(300_000, 3), (250_000, 10), (3000, 100), (400, 3000)] {
            let set = Set::of_kind(kind, count, n, &mut rng);
            set.assert_smallest(&set.solve());
        }
    }
}
