//! Whatever the macro assumes of data, `validate` checks.

use ellipsoid::Constraints;
use ellipsoid::ErrorKind::NotConvex;
use ellipsoid::prelude::*;

use crate::harness::{assert_convex, assert_error};

/// Each function of `x` and the data `a` and `b` is right with the first pair of data, and is
/// refused with the second, in words that hold the last string.
macro_rules! decided_by_data {
    ($x:ident, $a:ident, $b:ident, $($body:expr => $good:expr, $bad:expr, $word:expr;)*) => {$({
        #[convex]
        fn case($x: &[f64], ($a, $b): (f64, f64)) -> f64 {
            $body
        }
        println!("{}", stringify!($body));
        assert_convex(&mut Case::new($good), 2, &|x| case(x, $good));
        assert_error(Case::new($bad).validate(&[0.5, 0.25]), NotConvex, &[$word]);
    })*};
}

#[test]
fn a_root_is_a_norm_only_if_nothing_under_it_is_negative() {
    decided_by_data! { x, a, b,
        (-a * b + norm_squared(x)).max(0.0).sqrt() + square(x[0] - 3.0) => (-1.0, 1.0), (1.0, 1.0), "under the root";
        max([dist_squared(x, [1.0, 0.0]) + a, b]).powf(0.5) => (1.0, -2.0), (-1.0, 2.0), "under the root";
        (max([x[0] * x[0] + a, 0.0]) + b * x[1].powi(2)).sqrt() => (0.0, 2.0), (-1.0, 2.0), "under the root";
        (a * x[0] * x[0] + b).sqrt() + x[1] => (0.0, 4.0), (0.0, -4.0), "under the root";
        x.iter().map(|v| v * v / a + b).fold(0.0, f64::max).sqrt() => (2.0, 1.0), (2.0, -1.0), "under the root";
    }
}

#[test]
fn a_reciprocal_needs_an_argument_that_is_never_negative() {
    decided_by_data! { x, a, b,
        a / (x[0].sqrt() + b) + x[0] => (1.0, 1.0), (1.0, -1.0), "either sign";
        (a * x[0].sqrt() + b).recip() => (2.0, 0.5), (2.0, -0.5), "either sign";
        (x[0].sqrt() + a).powi(-2) * b => (1.0, 1.0), (-1.0, 1.0), "either sign";
        1.0 / (a * x[0].abs() + b) + x[1] => (0.0, 2.0), (0.0, -2.0), "either sign";
        1.0 / (a * x[0].abs() + b) => (0.0, 1.0), (-1.0, 1.0), "either sign";
    }
}

#[test]
fn a_zero_weight_hides_curvature_but_not_a_domain() {
    decided_by_data! { x, a, b,
        a * (b * x[0].abs() + 1.0).ln() + x[1] => (0.0, -1.0), (0.0, 1.0), "`b` is 1";
        a * inv_pos(b * x[0].abs() + x[1]) => (0.0, -1.0), (0.0, 1.0), "`b` is 1";
        a * (1.0 / (x[0].sqrt() + b)) + x[1] => (0.0, 1.0), (0.0, -1.0), "either sign";
        dot([a, 1.0], [-(b * norm(x) + x[0] + 1.0).sqrt(), x[1]]) => (0.0, -2.0), (0.0, 2.0), "`b` is 2";
        a * max(x.iter().map(|v| b * v + 1.0)) + x[1] => (1.0, 0.0), (-1.0, 0.0), "`a` is -1";
        a * x[0].abs().powf(b) + x[1] => (0.0, 0.5), (1.0, 0.5), "`b` is 0.5";
        a * x[0].powi(b as i32) + x[1] => (0.0, 3.0), (0.0, -1.0), "`b as i32` is -1";
    }
}

#[test]
fn data_cannot_make_a_method_hide_a_domain() {
    decided_by_data! { x, a, b,
        (-(a * x[0].abs() + b).sqrt()).max(-0.5) + x[1] => (0.0, 1.0), (-1.0, 1.0), "NaN";
        (a * inv_pos(x[0])).max(b) => (1.0, 1.0), (0.0, 1.0), "NaN";
        -(a * inv_pos(x[0]) + b).powf(0.5) + x[1] => (0.0, 1.0), (-1.0, 4.0), "convex set";
    }
}

#[test]
fn the_same_holds_in_calls_constraints_and_saddles() {
    #[convex]
    fn delay(x: f64, shift: f64) -> f64 {
        1.0 / (x.sqrt() + shift)
    }
    #[constraints]
    fn prompt(x: &[f64], weight: f64, shift: f64) -> bool {
        weight * delay(x[0], shift) <= 1.0
    }
    #[saddle(min = x, max = y)]
    fn duel(x: f64, y: f64, shift: f64) -> f64 {
        x * y - (y * y + shift).max(0.0).sqrt()
    }
    assert_eq!(Prompt::new(0.0, 1.0).validate(&[0.5]), Ok(()));
    assert_error(
        Prompt::new(0.0, -1.0).validate(&[0.5]),
        NotConvex,
        &["delay(x[0], shift)"],
    );
    assert_eq!(Duel::new(1.0).validate(&[0.0], &[0.0]), Ok(()));
    assert_error(
        Duel::new(-1.0).validate(&[0.0], &[0.0]),
        NotConvex,
        &["under the root"],
    );
}
