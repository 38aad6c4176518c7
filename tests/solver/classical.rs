//! Problems whose optima are in print.

use ellipsoid::prelude::*;
use ellipsoid::{Variant, check_subgradient};

use crate::classical_set::{from_formulas, from_tables, table};
use crate::{assert_minimum, methods};

fn solves(
    name: &str,
    oracle: &mut dyn Subgradient,
    start: &[f64],
    optimum: f64,
    methods: &[Method],
) {
    for &method in methods {
        println!("{name} by {method:?}");
        let best = minimize(&mut *oracle)
            .start(start)
            .method(method)
            .solve()
            .unwrap();
        assert_minimum(&best, optimum, 1e-8 * optimum.abs().max(1.0));
        let best = minimize(&mut *oracle)
            .start(start)
            .method(method)
            .tolerance(1e-6)
            .solve()
            .unwrap();
        assert_minimum(&best, optimum, 1e-6);
    }
}

#[test]
fn classical_problems_reach_their_optima() {
    from_formulas(&mut |name, oracle, start, optimum| {
        let all = methods();
        solves(
            name,
            oracle,
            start,
            optimum,
            if start.len() <= 10 { &all } else { &all[..1] },
        );
    });
}

#[test]
fn classical_oracles_pass_the_checker() {
    from_formulas(&mut |name, oracle, start, _| {
        assert_eq!(check_subgradient(oracle, start, 3.0), Ok(()), "{name}")
    });
}

#[test]
#[ignore = "reads ELLIPSOID_DATA"]
fn every_method_solves_all_sixteen() {
    let methods = [
        Method::Auto,
        Method::RAlgorithm,
        Method::Emshor,
        Method::Ellipsoid(Variant::new()),
    ];
    let mut count = 0;
    let mut visit = |name: &str, oracle: &mut dyn Subgradient, start: &[f64], optimum| {
        solves(name, oracle, start, optimum, &methods);
        count += 1;
    };
    from_formulas(&mut visit);
    from_tables(&mut visit);
    assert_eq!(count, 16);
}

#[convex]
fn absolute(x: &[f64], rows: &[Vec<f64>], k: usize) -> f64 {
    sum(rows
        .iter()
        .map(|row| (dot(&row[..k], &x[..k]) + x[k] - row[k]).abs()))
}

#[convex]
fn chebyshev(x: &[f64], rows: &[Vec<f64>], k: usize) -> f64 {
    max(rows
        .iter()
        .map(|row| (dot(&row[..k], &x[..k]) + x[k] - row[k]).abs()))
}

#[test]
#[ignore = "reads ELLIPSOID_DATA"]
fn regression_fits_match_linear_programs() {
    let references = table("regression/reference.csv", true);
    for file in ["regression/stackloss.csv", "regression/engel.csv"] {
        let rows = table(file, true);
        let reference = references
            .iter()
            .find(|row| row[0] == rows.len() as f64)
            .unwrap();
        let k = rows[0].len() - 1;
        for method in methods() {
            let fits = [
                minimize(Absolute::new(&rows, k)),
                minimize(Chebyshev::new(&rows, k)),
            ];
            for (fit, optimum) in fits.into_iter().zip(&reference[1..]) {
                let best = fit.start(vec![0.0; k + 1]).method(method).solve().unwrap();
                assert_eq!(best.status, Status::Optimal);
                assert!((best.value / optimum - 1.0).abs() < 1e-9, "{file}: {best}");
                // The reference has twelve digits.
                assert!(best.bound <= optimum * (1.0 + 5e-12), "{file}: {best}");
            }
        }
    }
}
