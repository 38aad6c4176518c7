//! A sparse support vector machine: the ℓ₁ penalty finds the two features that matter.

use ellipsoid::prelude::*;

const FEATURES: usize = 8;

struct Sample {
    features: [f64; FEATURES],
    label: f64,
}

/// The mean hinge loss, plus a price on each weight. The last entry of `x` is the intercept.
#[convex]
fn loss(x: &[f64], samples: &[Sample], price: f64) -> f64 {
    let (weights, intercept) = (&x[..FEATURES], x[FEATURES]);
    let margins = samples
        .iter()
        .map(|s| s.label * (dot(weights, s.features) + intercept));
    sum(margins.map(|margin| pos(1.0 - margin))) / samples.len() as f64 + price * norm1(weights)
}

fn main() -> Result<(), ellipsoid::Error> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut draw = |_| {
        let features = [(); FEATURES].map(|()| 2.0 * rng.f64() - 1.0);
        let label = (2.0 * features[1] - features[5] + 0.5 * (rng.f64() - 0.5)).signum();
        Sample { features, label }
    };
    let samples: Vec<_> = (0..1000).map(&mut draw).collect();

    let best = minimize(Loss::new(&samples, 0.03))
        .start([0.0; FEATURES + 1])
        .solve()?;
    println!("{best}");
    for (feature, weight) in best.x[..FEATURES].iter().enumerate() {
        println!("feature {feature}: {weight:7.3}");
    }
    Ok(())
}
