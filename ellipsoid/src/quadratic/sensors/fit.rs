//! The local method for sensors, Levenberg and Marquardt's, and the layouts that it starts from.

use super::network::Network;
use crate::linalg::dense::Symmetric;
use crate::linalg::slices::{add_scaled, dot};
use crate::quadratic::random::gaussian;
use crate::quadratic::run::Run;

/// A fit ends after this many steps, or at a relative gain or a step that is only rounding.
const STEPS: usize = 200;
const LEAST_GAIN: f64 = 1e-11;
const LEAST_STEP: f64 = 1e-15;
/// The first damping, for distances of about 1, and the least that keeps the matrix definite.
const DAMPING: (f64, f64) = (0.1, 1e-11);

/// Moves the sensors to a local minimum of the squared deviations.
pub(super) fn fit(network: &Network<'_>, mut layout: Vec<f64>, run: &mut Run<'_>) -> Vec<f64> {
    let fixed = network.anchors.len();
    let mut deviations = network.deviations(&layout);
    let mut damping = DAMPING.0;
    for _ in 0..STEPS {
        let (normals, mut step) = normal_equations(network, &layout, &deviations);
        let Some(factor) = normals.factor(damping).filter(|_| run.proceed()) else {
            break;
        };
        factor.solve(&mut step);
        let mut trial = layout.clone();
        add_scaled(&mut trial[fixed..], 1.0, &step);
        let trial_deviations = network.deviations(&trial);
        let [old, new]: [f64; 2] = [&deviations, &trial_deviations].map(|e| dot(e, e));
        if new < old {
            (layout, deviations) = (trial, trial_deviations);
            damping = (damping / 5.0).max(DAMPING.1);
        } else {
            damping *= 8.0;
        }
        if (old - new).abs() <= LEAST_GAIN * old || step.iter().all(|step| step.abs() < LEAST_STEP)
        {
            break;
        }
    }
    layout
}

/// `JᵀJ` and `−Jᵀe`, for the Jacobian `J` of the deviations `e`.
fn normal_equations(
    network: &Network<'_>,
    layout: &[f64],
    deviations: &[f64],
) -> (Symmetric, Vec<f64>) {
    let count = layout.len() - network.anchors.len();
    let (mut normals, mut descent) = (Symmetric::zeros(count), vec![0.0; count]);
    let mut gradient = Vec::new();
    for (&(a, b, _), deviation) in network.measurements.iter().zip(deviations) {
        gradient.clear();
        for (node, other) in [(a, b), (b, a)] {
            if let Some(sensor) = network.sensor(node) {
                let slopes = network.offset(layout, node, other).map(|x| 2.0 * x);
                gradient.extend((sensor * network.dimension..).zip(slopes));
            }
        }
        normals.add_outer(1.0, &gradient);
        gradient
            .iter()
            .for_each(|&(i, slope)| descent[i] -= deviation * slope);
    }
    (normals, descent)
}

/// The layout with each sensor near the mean of its neighbors.
pub(super) fn averaged(network: &Network<'_>, rng: &mut fastrand::Rng) -> Vec<f64> {
    let (mut layout, dimension) = (network.blank_layout(), network.dimension);
    for _ in 0..50 {
        for &(a, b, _) in &network.measurements {
            for (node, other) in [(a, b), (b, a)] {
                if network.sensor(node).is_some() {
                    for axis in 0..dimension {
                        let target = layout[other * dimension + axis];
                        let x = &mut layout[node * dimension + axis];
                        *x += 0.3 * (target - *x);
                    }
                }
            }
        }
    }
    perturbed(network, layout, |_| 0.01, rng)
}

/// The layout with the sensors around one poorly met measurement moved at random, to undo a fold.
pub(super) fn unfolded(
    network: &Network<'_>,
    layout: Vec<f64>,
    rng: &mut fastrand::Rng,
) -> Vec<f64> {
    let deviations = network.deviations(&layout);
    let scores = deviations.iter().map(|e| e.abs() * rng.f64().powi(2));
    let Some((worst, _)) = scores.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) else {
        return layout;
    };
    let (middle, radius) = (network.measurements[worst].0, 1.0 + 3.0 * rng.f64());
    let near = |node: usize| network.squared_distance(&layout, node, middle).sqrt() <= radius;
    let spread = |node: usize| if near(node) { 0.5 * radius } else { 0.0 };
    perturbed(network, layout.clone(), spread, rng)
}

/// Adds normal noise to each sensor, of the size that `spread` gives for its node.
pub(super) fn perturbed(
    network: &Network<'_>,
    mut layout: Vec<f64>,
    spread: impl Fn(usize) -> f64,
    rng: &mut fastrand::Rng,
) -> Vec<f64> {
    let nodes = layout.chunks_mut(network.dimension).enumerate();
    for (node, position) in nodes.skip(network.anchor_count()) {
        let spread = spread(node);
        position
            .iter_mut()
            .for_each(|x| *x += spread * gaussian(rng));
    }
    layout
}
