//! Input that makes no sense gets an error that names the cause.

use ellipsoid::prelude::*;
use ellipsoid::{Error, ErrorKind, check_subgradient, equality, from_fn, inequality};

use crate::methods;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert!(
        error.kind() == kind && error.to_string().contains(words),
        "{error:?}"
    );
}

#[convex]
fn bowl(x: &[f64]) -> f64 {
    norm_squared(x)
}

#[test]
fn settings_out_of_range_are_named() {
    let problem = || minimize(Bowl::new()).start([1.0, 1.0]);
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(
            problem().radius(bad).solve(),
            ErrorKind::InvalidSetting,
            "radius",
        );
        assert_refused(
            problem().tolerance(bad).solve(),
            ErrorKind::InvalidSetting,
            "tolerance",
        );
        assert_refused(
            problem().feasibility_tolerance(bad).solve(),
            ErrorKind::InvalidSetting,
            "feasibility",
        );
    }
    assert_refused(
        minimize(Bowl::new()).solve(),
        ErrorKind::InvalidSetting,
        "start",
    );
    assert_refused(
        problem().start([1.0, f64::NAN]).solve(),
        ErrorKind::NotFinite,
        "entry 1 of the start",
    );
    assert_refused(
        problem().start([1e300]).solve(),
        ErrorKind::TooLarge,
        "1e120",
    );
    assert_refused(
        problem().start(vec![0.0; 1_000_000]).solve(),
        ErrorKind::TooLarge,
        "1000000 variables",
    );
    let long = problem().subject_to(equality("sum", [1.0; 3], 1.0)).solve();
    assert_refused(
        long,
        ErrorKind::Dimension,
        "has 3 entries, but the variable has 2",
    );
}

/// An oracle of the first coordinate alone.
fn scalar(rule: impl Fn(f64) -> (f64, f64)) -> impl Subgradient {
    from_fn(move |x: &[f64], g: &mut [f64]| {
        g.fill(0.0);
        let value;
        (value, g[0]) = rule(x[0]);
        value
    })
}

#[test]
fn nan_from_an_oracle_is_an_error() {
    for method in methods() {
        let solve = |problem: ellipsoid::Problem| problem.start([4.0, 0.0]).method(method).solve();
        let late = scalar(|x| (if x < 3.0 { f64::NAN } else { x }, 1.0));
        assert_refused(
            solve(minimize(late)),
            ErrorKind::NotFinite,
            "the objective gave NaN",
        );
        assert_refused(
            solve(minimize(scalar(|x| (x, f64::NAN)))),
            ErrorKind::NotFinite,
            "NaN",
        );
        let wall = inequality("fence", scalar(|_| (f64::NAN, 1.0)));
        assert_refused(
            solve(minimize(Bowl::new()).subject_to(wall)),
            ErrorKind::NotFinite,
            "`fence`",
        );
        assert_refused(
            solve(minimize(scalar(|_| (f64::INFINITY, 0.0)))),
            ErrorKind::NotFinite,
            "start",
        );
    }
}

const WRONG: [fn(f64) -> (f64, f64); 4] = [
    |x| (x * x, -2.0 * x),
    |x| (-x * x, -2.0 * x),
    |x| (x.abs(), 3.0 * x.signum()),
    |x| ((x - 1.0).abs(), x.signum()),
];

#[test]
fn an_oracle_whose_cuts_contradict_its_values_is_an_error() {
    for (method, rule) in methods()
        .into_iter()
        .flat_map(|method| WRONG.map(|rule| (method, rule)))
    {
        let result = minimize(scalar(rule))
            .start([4.0, 0.0])
            .method(method)
            .solve();
        assert_refused(result, ErrorKind::NotConvex, "contradict");
    }
}

#[test]
fn the_checker_finds_wrong_oracles_and_passes_right_ones() {
    for rule in WRONG {
        assert_refused(
            check_subgradient(scalar(rule), [0.0, 0.0], 5.0),
            ErrorKind::NotConvex,
            "inequality fails",
        );
    }
    let forgetful = from_fn(|x: &[f64], g: &mut [f64]| {
        g[0] += 1.0;
        x[0]
    });
    assert_refused(
        check_subgradient(forgetful, [0.0], 1.0),
        ErrorKind::NotFinite,
        "overwritten",
    );
    let wrong_at_ties = from_fn(|x: &[f64], g: &mut [f64]| {
        g.iter_mut()
            .zip(x)
            .for_each(|(g, &entry)| *g = f64::from(entry == max(x)));
        max(x)
    });
    assert_refused(
        check_subgradient(wrong_at_ties, [0.0; 3], 1.0),
        ErrorKind::NotConvex,
        "inequality fails",
    );
    let barrier = |side: f64| {
        scalar(move |x| {
            if x > 0.0 {
                (-x.ln(), -1.0 / x)
            } else {
                (f64::INFINITY, side)
            }
        })
    };
    assert_eq!(check_subgradient(barrier(-1.0), [0.0], 2.0), Ok(()));
    assert_refused(
        check_subgradient(barrier(1.0), [0.0], 2.0),
        ErrorKind::NotConvex,
        "domain",
    );
}
