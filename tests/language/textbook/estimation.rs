//! Fitting, classification and risk on seeded data, beside Clarabel.

use clarabel::solver::SupportedConeT::{NonnegativeConeT, ZeroConeT};
use ellipsoid::prelude::*;

use super::assert_optimum;
use super::conic::{Affine, Model, affine};

type Sample = ([f64; 4], f64);

fn samples() -> Vec<Sample> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut sample = |_| {
        let features = [(); 4].map(|()| 2.0 * rng.f64() - 1.0);
        (
            features,
            features[0] - 2.0 * features[2] + 3.0 * (rng.f64() - 0.5),
        )
    };
    (0..30).map(&mut sample).collect()
}

/// The residual of a sample, times `scale`.
fn residual((features, y): &Sample, scale: f64) -> Affine {
    affine(features, scale, -scale * y)
}

fn entry(index: usize, scale: f64) -> Affine {
    (vec![(index, scale)], 0.0)
}

#[test]
fn quantile_regression() {
    #[convex]
    fn pinball(beta: &[f64], samples: &[Sample], tau: f64) -> f64 {
        let mut loss = 0.0;
        for (features, y) in samples {
            let r = y - dot(features, beta);
            loss += (tau * r).max((tau - 1.0) * r);
        }
        loss
    }
    let (samples, mut model) = (samples(), Model::new(4));
    samples
        .iter()
        .for_each(|sample| model.add_max(1.0, vec![residual(sample, -0.8), residual(sample, 0.2)]));
    assert_optimum(
        minimize(Pinball::new(&samples, 0.8))
            .start([0.0; 4])
            .solve(),
        model.minimum(),
    );
}

#[test]
fn lasso() {
    #[convex]
    fn penalized(beta: &[f64], samples: &[Sample], lambda: f64) -> f64 {
        let squares: f64 = samples
            .iter()
            .map(|(a, y)| (dot(a, beta) - y).powi(2))
            .sum();
        squares / (2.0 * samples.len() as f64) + lambda * beta.iter().map(|b| b.abs()).sum::<f64>()
    }
    let (samples, mut model) = (samples(), Model::new(4));
    samples
        .iter()
        .for_each(|sample| model.add_square(1.0 / 60.0, residual(sample, 1.0)));
    (0..4).for_each(|j| model.add_max(0.1, vec![entry(j, 1.0), entry(j, -1.0)]));
    assert_optimum(
        minimize(Penalized::new(&samples, 0.1))
            .start([0.0; 4])
            .solve(),
        model.minimum(),
    );
}

#[test]
fn support_vector_machine() {
    #[convex]
    fn svm(x: &[f64], samples: &[Sample], c: f64) -> f64 {
        let (w, b) = (&x[..4], x[4]);
        0.5 * dot(w, w)
            + c * samples
                .iter()
                .map(|(a, y)| (1.0 - y.signum() * (dot(w, a) + b)).max(0.0))
                .sum::<f64>()
    }
    let (samples, mut model) = (samples(), Model::new(5));
    (0..4).for_each(|j| model.add_square(0.5, entry(j, 1.0)));
    for (a, y) in &samples {
        model.add_max(
            2.0,
            vec![
                affine(&[&a[..], &[1.0]].concat(), -y.signum(), 1.0),
                (vec![], 0.0),
            ],
        );
    }
    assert_optimum(
        minimize(Svm::new(&samples, 2.0)).start([0.0; 5]).solve(),
        model.minimum(),
    );
}

#[test]
fn logistic_regression() {
    #[convex]
    fn logistic(w: &[f64], samples: &[Sample]) -> f64 {
        samples
            .iter()
            .map(|(a, y)| (1.0 + (-y.signum() * dot(a, w)).exp()).ln())
            .sum()
    }
    let (samples, mut model) = (samples(), Model::new(4));
    samples
        .iter()
        .for_each(|(a, y)| model.add_log_sum_exp(vec![affine(a, -y.signum(), 0.0), (vec![], 0.0)]));
    assert_optimum(
        minimize(Logistic::new(&samples)).start([0.0; 4]).solve(),
        model.minimum(),
    );
}

#[test]
fn softmax_regression() {
    #[convex]
    fn cross_entropy(w: &[f64], samples: &[Sample], class: fn(f64) -> usize) -> f64 {
        sum(samples.iter().map(|(a, y)| {
            let scores: Vec<f64> = w.chunks(4).map(|row| dot(row, a)).collect();
            log_sum_exp(&scores) - scores[class(*y)]
        }))
    }
    let (samples, mut model, class) = (samples(), Model::new(12), |y: f64| {
        (y.abs() * 10.0) as usize % 3
    });
    for (a, y) in &samples {
        model.add_log_sum_exp(
            (0..3)
                .map(|k| ((0..4).map(|j| (4 * k + j, a[j])).collect(), 0.0))
                .collect(),
        );
        (0..4).for_each(|j| model.costs[4 * class(*y) + j] -= a[j]);
    }
    assert_optimum(
        minimize(CrossEntropy::new(&samples, class))
            .start([0.0; 12])
            .solve(),
        model.minimum(),
    );
}

#[test]
fn square_root_group_lasso() {
    #[convex]
    fn grouped(beta: &[f64], samples: &[Sample], groups: &[std::ops::Range<usize>]) -> f64 {
        norm(samples.iter().map(|(a, y)| dot(a, beta) - y))
            + sum(groups.iter().map(|group| norm(&beta[group.clone()])))
    }
    let (samples, mut model) = (samples(), Model::new(4));
    model.add_norm(
        1.0,
        samples.iter().map(|sample| residual(sample, 1.0)).collect(),
    );
    [0, 2]
        .into_iter()
        .for_each(|j| model.add_norm(1.0, vec![entry(j, 1.0), entry(j + 1, 1.0)]));
    assert_optimum(
        minimize(Grouped::new(&samples, &[0..2, 2..4]))
            .start([0.0; 4])
            .solve(),
        model.minimum(),
    );
}

#[test]
fn total_variation_denoising() {
    #[convex]
    fn denoise(x: &[f64], noisy: &[f64], lambda: f64) -> f64 {
        0.5 * dist_squared(x, noisy)
            + lambda * sum(x.windows(2).map(|pair| (pair[1] - pair[0]).abs()))
    }
    let (noisy, mut model): (Vec<_>, _) = (
        samples().iter().take(10).map(|sample| sample.1).collect(),
        Model::new(10),
    );
    (0..10).for_each(|i| model.add_square(0.5, (vec![(i, 1.0)], -noisy[i])));
    (1..10).for_each(|i| {
        model.add_max(
            0.7,
            [1.0, -1.0]
                .map(|sign| (vec![(i, sign), (i - 1, -sign)], 0.0))
                .to_vec(),
        )
    });
    assert_optimum(
        minimize(Denoise::new(&noisy, 0.7)).start(&noisy).solve(),
        model.minimum(),
    );
}

#[test]
fn conditional_value_at_risk() {
    #[convex]
    fn cvar(x: &[f64], scenarios: &[Sample], level: f64) -> f64 {
        let (threshold, weights) = x.split_last().unwrap();
        let tail = sum(scenarios
            .iter()
            .map(|(returns, _)| pos(-dot(returns, weights) - threshold)));
        threshold + tail / ((1.0 - level) * scenarios.len() as f64)
    }
    #[constraints]
    fn invested(x: &[f64]) -> bool {
        x[..4].iter().all(|w| *w >= 0.0) && x[..4].iter().sum::<f64>() == 1.0
    }
    let (samples, mut model) = (samples(), Model::new(5));
    model.costs[4] = 1.0;
    samples.iter().for_each(|(a, _)| {
        model.add_max(
            1.0 / 6.0,
            vec![affine(&[&a[..], &[1.0]].concat(), -1.0, 0.0), (vec![], 0.0)],
        )
    });
    model.require(NonnegativeConeT(4), (0..4).map(|j| entry(j, 1.0)));
    model.require(ZeroConeT(1), [affine(&[1.0; 4], 1.0, -1.0)]);
    assert_optimum(
        minimize(Cvar::new(&samples, 0.8))
            .subject_to(Invested::new())
            .start([0.0; 5])
            .solve(),
        model.minimum(),
    );
}
