//! Every atom, at kinks, ties and the edges of domains too.

use ellipsoid::prelude::*;

use crate::harness::{assert_close, assert_convex, cases, evaluate};

const CENTER: [f64; 3] = [1.0, 0.0, -2.0];

#[test]
fn convex_scalar_atoms_have_true_subgradients() {
    cases! { convex, assert_convex, x, 2,
        x[0].abs() + x[0].max(x[1]) + pos(x[1] - 1.0) + f64::abs(x[1]);
        (x[0] - 2.0) * (x[0] - 2.0) + square(x[1]) + x[0].powi(4) + 0.5 * x[1] * x[1] / 3.0;
        x[0].abs().powf(1.5) + pos(x[1]).powi(3) + x[1].powf(2.0) + x[0].powf(4.0);
        x[0].powf(1.5) + x[1].powf(-0.5);
        x[0].exp() + 2.0_f64.powf(x[1]) + x[1].exp2() + x[0].cosh() + x[0].exp_m1();
        x[0].hypot(x[1] - 1.0) + 2.0_f64.hypot(x[1].abs());
        huber(x[0] - x[1], 1.0) + softplus(2.0 * x[1]) + x[0].mul_add(2.0, x[1]);
        inv_pos(x[0] + x[1]) + x[1].sqrt().recip() + 2.0 / x[0].sqrt();
        -(x[0] + 1.0).ln() - entropy(x[1]);
        (-x[0].sqrt()).exp() + square(x[0].min(x[1]).min(0.0));
    }
}

#[test]
fn concave_atoms_have_true_supergradients() {
    cases! { concave, assert_concave, x, 3,
        x[0].sqrt() + x[1].powf(0.3) + x[2].min(1.0);
        x[0].ln() + x[1].ln_1p() + x[2].log2() + (x[0] + 2.0).log10() + x[0].log(3.0);
        sum(x.iter().map(entropy)) - quad_form(x, [[2.0, 1.0, 0.0], [1.0, 3.0, 0.0], [0.0; 3]]);
        min(x.iter().map(|entry| entry.sqrt())).sqrt() - norm(x);
    }
}

#[test]
fn vector_atoms_and_reductions_have_true_subgradients() {
    cases! { convex, assert_convex, x, 3,
        norm(x) + norm1(&x[1..]) + norm_inf(x) + norm_squared(&x[..2]) + dot(x, x);
        dot(CENTER, x) + dist(x, CENTER) + dist_squared(CENTER.iter(), x) + dist(&x[..2], &x[1..]);
        norm([x[0] - 1.0, x[1].abs(), 2.0]) + dist([x[0] + x[1], x[2]], [1.0, 0.0]);
        quad_form([x[0] - x[2], x[1]], [[1.0, 2.0], [0.0, 1.0]]) + quad_over_lin(x, 2.0);
        quad_over_lin(&x[..2], x[2]);
        max(x) - min(x) + sum(x) + max([x[0].abs(), x[1], 1.0]);
        log_sum_exp(x) + log_sum_exp([x[0].abs(), 0.0]);
        sum_largest(x, 2) + sum_largest(x.iter().map(|entry| entry.abs()), 1) + sum_largest(x, 0);
        sum_largest(x.iter().chain(x).chain(&CENTER), 4) + sum_largest([x[0], x[1], 1.0], 5);
        dot([1.0, 2.0, 0.0], x.iter().map(|entry| entry.abs()));
        max(x.iter().map(|entry| -entry.ln())) + inv_pos(x[0] - x[1]);
    }
}

#[test]
fn atoms_written_out_by_hand_are_recognized() {
    cases! { convex, assert_convex, x, 2,
        (1.0 + x[0] * x[0]).sqrt() + (x[0].powi(2) + 4.0 * (x[1] - 1.0).powi(2)).sqrt();
        x.iter().map(|entry| entry * entry).sum::<f64>().sqrt() + dist_squared(x, [1.0, 1.0]).sqrt();
        quad_form(x, [[1.0, 0.5], [0.5, 2.0]]).sqrt();
        (1.0 + x[0].exp()).ln() + x[1].exp().ln_1p() + x.iter().map(|entry| entry.exp()).sum::<f64>().ln();
        (x[0] + 4.0) * (x[0] + 4.0).ln() + (x[1] + 4.0) * ((x[1] + 4.0) / 3.0).ln();
    }
}

#[test]
fn a_distance_has_a_short_subgradient_at_its_center() {
    #[convex]
    fn plain(x: &[f64]) -> f64 {
        dist(x, CENTER)
    }
    #[convex]
    fn squared(x: &[f64]) -> f64 {
        dist(x, CENTER).powi(2)
    }
    let (value, slopes) = evaluate(&mut Plain::new(), &CENTER);
    assert!(value == 0.0 && norm(&slopes) <= 1.0);
    assert_eq!(evaluate(&mut Squared::new(), &CENTER), (0.0, vec![0.0; 3]));
}

#[test]
fn a_tie_in_a_max_shares_a_weight_of_one() {
    #[convex]
    fn largest(x: &[f64]) -> f64 {
        max(x)
    }
    let (value, slopes) = evaluate(&mut Largest::new(), &[4.0, 4.0, -1.0]);
    assert_eq!((value, slopes[0] + slopes[1], slopes[2]), (4.0, 1.0, 0.0));
    assert!(slopes[0] >= 0.0 && slopes[1] >= 0.0);
}

#[test]
fn log_sum_exp_does_not_overflow() {
    #[convex]
    fn soft(x: &[f64]) -> f64 {
        log_sum_exp(x)
    }
    for (entry, expected) in [(1000.0, 1000.69314718056), (1e30, 1e30)] {
        let (value, slopes) = evaluate(&mut Soft::new(), &[entry; 2]);
        assert_close(value, expected, 1e-14);
        assert_eq!(slopes, [0.5; 2]);
    }
}

#[test]
fn overflow_gives_infinity_and_never_nan() {
    #[convex]
    fn growth(x: &[f64], weight: f64) -> f64 {
        weight * dot([1.0, 0.0], x).exp() + log_sum_exp([x[1].exp(), 0.0])
    }
    assert_eq!(
        evaluate(&mut Growth::new(1.0), &[1000.0, 0.0]),
        (f64::INFINITY, vec![f64::INFINITY, 0.0])
    );
    assert_eq!(
        evaluate(&mut Growth::new(1.0), &[0.0, 1000.0]).0,
        f64::INFINITY
    );
    assert!(
        evaluate(&mut Growth::new(0.0), &[1000.0, 0.0])
            .0
            .is_finite()
    );
}

#[test]
fn an_infinite_slope_at_the_edge_is_large_and_finite() {
    #[convex]
    fn edge(x: &[f32]) -> f32 {
        -x[0].sqrt() - entropy(x[1])
    }
    let mut slopes = [0.0; 2];
    assert_eq!(Edge::new().evaluate(&[0.0, 0.0], &mut slopes), 0.0);
    assert_eq!(slopes, [-1e15; 2]);
}

#[test]
fn a_term_that_the_data_leaves_out_imposes_no_domain() {
    #[convex]
    fn chosen(x: &[f64], uses: usize) -> f64 {
        let barrier = -x[0].ln();
        sum((0..uses).map(|_| barrier)) - x[1].sqrt()
    }
    for uses in [0, 2] {
        assert_convex(&mut Chosen::new(uses), 2, &|x| chosen(x, uses));
    }
}

/// The sample is drawn by the soundness test of the macros.
#[test]
#[allow(
    unused_parens,
    clippy::double_parens,
    reason = "the expressions are generated"
)]
fn randomly_composed_expressions_have_true_subgradients() {
    include!("composed.in");
}
