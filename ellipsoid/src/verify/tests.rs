//! The verifier against true proofs, and against forged ones that it must reject.

use super::*;
use crate::Status;

fn question(dimension: usize, goal: Goal) -> Question {
    Question {
        goal,
        start: vec![0.0; dimension],
        tolerance: None,
        epsilon: f64::EPSILON,
        horizon: 1e100,
    }
}

fn cut(origin: Origin, point: &[f64], value: f64, slope: &[f64]) -> Minorant {
    Minorant::assumed(origin, point, value, slope.to_vec(), f64::EPSILON)
}

fn objective(point: &[f64], value: f64, slope: &[f64]) -> Minorant {
    cut(Origin::Objective, point, value, slope)
}

/// A verifier that has seen the first of `cuts` as the best point, if it is the objective's.
fn shown(cuts: &[Minorant], weights: &[f64]) -> (Verifier, Option<f64>) {
    let center = cuts[0].point.clone();
    let mut verifier = Verifier::new(question(center.len(), Goal::Minimize));
    if cuts[0].origin.is_objective() {
        verifier.witness(
            cuts[0].clone(),
            (cuts[0].value.abs(), 1.0),
            true,
            &mut Opaque,
        );
    }
    let cuts: Vec<&Minorant> = cuts.iter().collect();
    let level = verifier.submit(
        Weighted {
            cuts: &cuts,
            weights,
        },
        None,
        &center,
        &[],
    );
    (verifier, level)
}

fn verdict(cuts: &[Minorant], weights: &[f64]) -> Status {
    let (mut verifier, _) = shown(cuts, weights);
    verifier.end(Status::PrecisionLimit);
    verifier.status().unwrap()
}

/// 5 + max(3(x − 1), 1 − x) from both sides of its kink.
fn kink() -> [Minorant; 2] {
    [
        objective(&[1.0], 5.0, &[3.0]),
        objective(&[0.0], 6.0, &[-1.0]),
    ]
}

#[test]
fn weights_that_cancel_prove_a_global_bound() {
    let (mut verifier, level) = shown(&kink(), &[0.1, 0.3]);
    assert!((5.0 - 1e-13..=5.0).contains(&level.unwrap()));
    assert!(verifier.judge(Effort::Searching));
    assert!(verifier.certificate().unwrap().is_global() && verifier.global_bound() <= 5.0);
}

#[test]
fn no_weights_prove_a_bound_above_the_minimum() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..2000 {
        // max over i of aᵢᵀx has the minimum zero if the aᵢ sum to zero.
        let n = rng.usize(1..5);
        let mut slopes: Vec<Vec<f64>> = (0..n)
            .map(|_| (0..n).map(|_| f64::from(rng.i8(-9..10))).collect())
            .collect();
        slopes.push(
            (0..n)
                .map(|j| -slopes.iter().map(|a| a[j]).sum::<f64>())
                .collect(),
        );
        let center: Vec<f64> = (0..n).map(|_| f64::from(rng.i8(-9..10))).collect();
        let at = |a: &[f64]| a.iter().zip(&center).map(|(a, x)| a * x).sum::<f64>();
        slopes.sort_by(|a, b| at(b).total_cmp(&at(a)));
        let cuts: Vec<Minorant> = slopes
            .iter()
            .map(|a| objective(&center, at(a), a))
            .collect();
        let error = 10_f64.powi(-rng.i32(0..17));
        let weights: Vec<f64> = (0..=n).map(|_| 1.0 + error * (rng.f64() - 0.5)).collect();
        let (verifier, level) = shown(&cuts, &weights);
        accepted += usize::from(level.is_some());
        assert!(verifier.global_bound() <= 0.0);
        assert!(
            level.is_none_or(|level| level <= 0.0),
            "{cuts:?} {weights:?}"
        );
    }
    assert!(accepted > 500, "{accepted}");
}

#[test]
fn negative_or_unusable_weights_prove_nothing() {
    let rising = [
        objective(&[1.0], 5.0, &[3.0]),
        objective(&[0.0], 4.0, &[1.0]),
    ];
    assert_eq!(shown(&rising, &[-1.0, 3.0]).1, None);
    for weight in [f64::NAN, f64::INFINITY] {
        assert_eq!(shown(&kink(), &[weight, 1.0]).1, None);
    }
    assert_eq!(shown(&kink(), &[0.0, 0.0]).1, None);
}

#[test]
fn large_units_in_one_variable_do_not_hide_a_slope_in_another() {
    let cuts = [
        objective(&[0.0, 0.0], 5.0, &[1e9, 1e-12]),
        objective(&[0.0, 0.0], 5.0, &[-1e9, 1e-12]),
    ];
    assert_eq!(verdict(&cuts, &[1.0, 1.0]), Status::PrecisionLimit);
}

#[test]
fn a_flat_direction_leaves_a_bound_within_a_region() {
    let cuts = [
        objective(&[2.0, 2.0], 5.0, &[0.3, -0.3]),
        objective(&[2.0, 2.0], 5.0, &[-0.7, 0.7]),
    ];
    let (mut verifier, _) = shown(&cuts, &[0.7, 0.3]);
    assert!(!verifier.judge(Effort::Searching) && verifier.judge(Effort::Flat));
    let radius = verifier.certificate().unwrap().radius;
    assert!(radius.is_finite() && radius > 100.0, "{radius}");
}

#[test]
fn the_rounding_in_the_value_counts_in_the_gap() {
    let [mut best, other] = kink();
    best.value_error = 1e-8;
    let (mut verifier, _) = shown(&[best.clone(), other.clone()], &[0.25, 0.75]);
    assert!(!verifier.judge(Effort::Flat) && verifier.judge(Effort::Exhausted));
    assert!((4.9e-6..=5e-6).contains(&verifier.tolerance()));
    best.value_error = 1e-5;
    assert_eq!(
        verdict(&[best, other], &[0.25, 0.75]),
        Status::PrecisionLimit
    );
}

#[test]
fn a_violation_counts_times_its_multiplier() {
    // Minimize x subject to 1e-9 · (1 − x) ≤ 0, which may be violated by 1e-12.
    let mut wall = cut(Origin::Constraint(0), &[0.0], 1e-9 - 1e-12, &[-1e-9]);
    wall.allowance = 1e-12;
    assert_eq!(
        verdict(&[objective(&[0.999], 0.999, &[1.0]), wall], &[1.0, 1e9]),
        Status::PrecisionLimit
    );
}

#[test]
fn a_conflict_must_exceed_its_rounding_and_cancel_in_every_coordinate() {
    let row =
        |number, value, slope: [f64; 2]| cut(Origin::Constraint(number), &[0.0; 2], value, &slope);
    let status = |rows: [Minorant; 2]| verdict(&rows, &[1.0, 1.0]);
    assert_eq!(
        status([row(0, 9.0, [-1.0, 1.0]), row(1, -2.0, [1.0, -1.0])]),
        Status::Infeasible
    );
    assert_eq!(
        status([row(0, 2.0, [-1.0, 1.0]), row(1, -9.0, [1.0, -1.0])]),
        Status::PrecisionLimit
    );
    assert_eq!(
        status([row(0, 0.1 + 0.2, [-1.0, 0.0]), row(1, -0.3, [1.0, 0.0])]),
        Status::PrecisionLimit
    );
    assert_eq!(
        status([row(0, 9.0, [-1.0, 0.0]), row(1, -2.0, [1.0, -1e-20])]),
        Status::PrecisionLimit
    );
    assert_eq!(
        status([
            row(0, 9.0, [-1.0, 0.0]),
            objective(&[0.0; 2], 0.0, &[1.0, 0.0])
        ]),
        Status::PrecisionLimit
    );
}

/// Whether rungs out to `end`, with these values and errors by size, are accepted.
fn is_ray(end: i32, terms: &mut dyn Terms, rung: impl Fn(f64) -> (f64, f64)) -> bool {
    let sizes = (0..=end / 2).map(|k| 100_f64.powi(k));
    let rungs: Vec<Rung> = sizes
        .map(|size| Rung {
            size,
            value: rung(size).0,
            error: rung(size).1,
        })
        .collect();
    Verifier::new(question(1, Goal::Minimize)).judge_ray(&rungs, 0.0, terms)
}

#[test]
fn a_ray_must_fall_steadily_to_the_end_of_the_arithmetic() {
    assert!(is_ray(102, &mut Opaque, |t| (-t, 1e-16 * t)));
    assert!(is_ray(102, &mut Opaque, |t| (-t.ln(), 1e-13)));
    assert!(is_ray(102, &mut Opaque, |t| (-t, 1e-16 * t * t)));
    // It stops short, levels off, turns, or is no more than rounding.
    assert!(!is_ray(40, &mut Opaque, |t| (-t, 1e-16 * t)));
    assert!(!is_ray(102, &mut Opaque, |t| (t.powf(-0.1), 0.0)));
    assert!(!is_ray(102, &mut Opaque, |t| (
        (t - 1e60).abs() - 1e60,
        1e-16 * t
    )));
    assert!(!is_ray(102, &mut Opaque, |t| (-1e-16 * t, 1e-16 * t)));
}

#[test]
fn a_function_whose_terms_are_bounded_has_no_ray() {
    struct Nonnegative;
    impl Terms for Nonnegative {
        fn range(&mut self, _: &[f64], _: f64) -> Option<(f64, f64)> {
            Some((0.0, f64::INFINITY))
        }
    }
    assert!(!is_ray(102, &mut Nonnegative, |t| (-t, 1e-16 * t)));
}

#[test]
fn a_value_that_is_mere_rounding_is_not_an_exact_fit() {
    struct AtLeast(f64);
    impl Terms for AtLeast {
        fn range(&mut self, _: &[f64], spread: f64) -> Option<(f64, f64)> {
            Some((
                if spread.is_finite() && spread > 0.0 {
                    self.0
                } else {
                    0.0
                },
                1e30,
            ))
        }
    }
    for (least, status) in [(0.0, Status::Optimal), (3.0, Status::PrecisionLimit)] {
        let mut verifier = Verifier::new(question(1, Goal::Minimize));
        let best = Minorant {
            value_error: 1e3,
            ..objective(&[1.0], 2e3, &[1.0])
        };
        verifier.witness(best, (2e3, 1e30), true, &mut AtLeast(least));
        verifier.end(Status::PrecisionLimit);
        assert_eq!(verifier.status(), Some(status));
    }
}

#[test]
fn a_field_has_no_solution_only_if_its_cuts_exclude_all_within_reach() {
    for (distance, excluded) in [(1e15, true), (1e6, false)] {
        let far = objective(&[distance], 0.0, &[-1.0]);
        let proof = Weighted {
            cuts: &[&far],
            weights: &[1.0],
        };
        assert_eq!(
            Verifier::new(question(1, Goal::Equilibrium)).judge_exclusion(proof, 1.0),
            excluded
        );
        assert!(!Verifier::new(question(1, Goal::Minimize)).judge_exclusion(proof, 1.0));
    }
}
