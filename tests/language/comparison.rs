//! `validate` holds the oracle against the plain function, for what the macro cannot see.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use ellipsoid::Constraints;
use ellipsoid::ErrorKind::InvalidData;
use ellipsoid::nalgebra::{DVector, DVectorView, Vector2};
use ellipsoid::prelude::*;

use crate::harness::{assert_close, assert_error};

const X: [f64; 2] = [0.0, 2.0];

#[test]
fn a_side_effect_behind_a_call_is_refused() {
    #[convex]
    fn worst(x: &[f64], next: &dyn Fn() -> f64) -> f64 {
        max(x.iter().map(|v| (v - next()).abs()))
    }
    #[concave]
    fn total(x: &[f32], next: &dyn Fn() -> f64) -> f32 {
        -sum(x.iter().map(|v| (v - next() as f32).abs()))
    }
    #[saddle(min = x, max = y)]
    fn game(x: f64, y: f64, next: &dyn Fn() -> f64) -> f64 {
        next() * x * y
    }
    #[constraints]
    fn below(x: &[f64], next: &dyn Fn() -> f64) -> bool {
        x[0] <= next()
    }
    let count = Cell::new(0.0);
    let next = || count.replace(count.get() + 1.0);
    for result in [
        Worst::new(&next).validate(&X),
        Total::new(&next).validate(&[0.0, 2.0]),
        Game::new(&next).validate(&[1.0], &[1.0]),
        Below::new(&next).validate(&X),
    ] {
        assert_error(result, InvalidData, &["two calls", "`Cell`"]);
    }
}

#[test]
fn a_subgradient_from_other_data_than_the_value_is_refused() {
    #[convex]
    fn worst(x: &[f64], reset: &dyn Fn(), next: &dyn Fn() -> f64) -> f64 {
        reset();
        max(x.iter().map(|v| next() * v)).exp()
    }
    let count = Cell::new(0.0);
    let (reset, next) = (|| count.set(0.25), || count.replace(count.get() + 0.25));
    assert_error(
        Worst::new(&reset, &next).validate(&X),
        InvalidData,
        &["subgradient"],
    );
}

#[test]
fn a_value_other_than_the_plain_one_is_refused_for_each_type_of_variable() {
    macro_rules! check {
        ($($variable:ty),*) => {$({
            #[convex]
            fn late(x: $variable, read: &dyn Fn() -> f64, write: &dyn Fn(f64), _: Vec<u8>) -> f64 {
                write(0.0);
                let miss = (x[0] - read()).abs();
                write(50.0);
                miss
            }
            let level = Cell::new(0.0);
            let (read, write) = (|| level.get(), |value| level.set(value));
            assert_error(Late::new(&read, &write, Vec::new()).validate(&X), InvalidData, &["the function returns"]);
        })*};
    }
    check!(
        &[f64],
        [f64; 2],
        &Vector2<f64>,
        &DVector<f64>,
        DVectorView<f64>
    );

    #[constraints]
    fn late(x: f64, read: &dyn Fn() -> f64, write: &dyn Fn(f64)) -> bool {
        write(-100.0);
        let excess = x - read();
        write(100.0);
        excess <= 0.0
    }
    let level = Cell::new(0.0);
    let (read, write) = (|| level.get(), |value| level.set(value));
    assert_error(
        Late::new(&read, &write).validate(&[0.0]),
        InvalidData,
        &["returns false"],
    );
}

#[test]
fn data_in_no_fixed_order_is_solved_or_refused() {
    #[convex]
    fn built_first(x: &[f64], targets: &[f64]) -> f64 {
        let targets: HashMap<usize, &f64> = targets.iter().enumerate().collect();
        max(targets.values().map(|target| (x[0] - *target).abs()))
            + sum(HashSet::from([1, 2, 3])
                .into_iter()
                .map(|k| (x[1] - f64::from(k)).abs()))
    }
    #[convex]
    fn built_in_place(x: &[f64]) -> f64 {
        max(HashSet::from([0, 1])
            .into_iter()
            .map(|i| (x[i] - 1.0).abs()))
        .exp()
    }
    #[constraints]
    fn capped(x: &[f64]) -> bool {
        HashMap::from([(0, 1.0), (1, 5.0)])
            .into_iter()
            .all(|(i, cap)| x[i] <= cap)
    }
    #[constraints]
    fn pinned(x: &[f64]) -> bool {
        HashMap::from([(0, 1.0), (1, 5.0)])
            .into_iter()
            .all(|(i, at)| x[i] == at)
    }
    let targets: Vec<f64> = (0..2000).map(f64::from).collect();
    let best = minimize(BuiltFirst::new(&targets))
        .start(X)
        .solve()
        .unwrap();
    assert_close(best.value, 999.5 + 2.0, 1e-8);
    for result in [
        BuiltInPlace::new().validate(&X),
        Capped::new().validate(&X),
        Pinned::new().validate(&X),
    ] {
        assert_error(result, InvalidData, &["`HashMap`"]);
    }
}

/// The oracle orders, fuses or rewrites each of these differently from the plain function.
#[test]
fn rounding_raises_no_alarm() {
    macro_rules! check {
        ($real:ty) => {{
            #[convex]
            fn awkward(
                x: &[$real],
                rows: &[[$real; 2]],
                size: $real,
                same: &dyn Fn($real) -> $real,
            ) -> $real {
                let (mut state, mut total) = (0.0, size);
                for row in rows {
                    state = (state + x[0] * row[0] + size) * 0.3 - 0.3 * size;
                    total = x[1].mul_add(row[1], -size * row[0]).abs() + total + row[1];
                }
                let small = (x[0] / size / 1e4).exp_m1() - (x[1] / size / 1e6).ln_1p();
                total - same(size) + size * small + state
            }
            #[convex]
            fn logistic(
                x: &[$real],
                rows: &[[$real; 2]],
                size: $real,
                same: &dyn Fn($real) -> $real,
            ) -> $real {
                size * sum(rows
                    .iter()
                    .map(|row| (1.0 + (dot(row, x) - same(60.0)).exp()).ln()))
                    + sum(rows.iter().map(|row| (dot(row, x) - 95.0).exp())).ln()
            }
            #[constraints]
            fn thin(x: &[$real], size: $real, same: &dyn Fn($real) -> $real) -> bool {
                x[0].mul_add(size, -size) <= size * (x[0] - same(1.0))
            }
            let mut rng = fastrand::Rng::with_seed(1);
            for case in 0..300 {
                let size = (10.0 as $real).powi(rng.i32(-6..10));
                let mut draw = || (rng.f64() - 0.5) as $real * (10.0 as $real).powi(rng.i32(-3..6));
                let rows: Vec<[$real; 2]> = (0..[1, 7, 300][case % 3])
                    .map(|_| [draw(), draw()])
                    .collect();
                let x = [draw(), draw()];
                assert_eq!(
                    Awkward::new(&rows, size, &|value| value).validate(&x),
                    Ok(()),
                    "{case}"
                );
                assert_eq!(
                    Logistic::new(&rows, size, &|value| value).validate(&x),
                    Ok(()),
                    "{case}"
                );
                assert_eq!(
                    Thin::new(size, &|value| value).validate(&x),
                    Ok(()),
                    "{case}"
                );
            }
        }};
    }
    check!(f64);
    check!(f32);
}
