//! Locates sensors in a field from noisy distances to their neighbors and to four anchors.

use ellipsoid::quadratic::{Graph, locate_sensors};

/// In meters, and as a share of each distance.
const RADIO_RANGE: f64 = 65.0;
const NOISE: f64 = 0.02;

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn main() -> Result<(), ellipsoid::Error> {
    let mut rng = fastrand::Rng::with_seed(1);
    let anchors = [[0.0, 0.0], [100.0, 0.0], [0.0, 100.0], [100.0, 100.0]];
    let mut truth = anchors.to_vec();
    truth.extend((0..25).map(|_| [100.0 * rng.f64(), 100.0 * rng.f64()]));

    let mut measured = Vec::new();
    for a in anchors.len()..truth.len() {
        for b in (0..a).filter(|&b| distance(truth[a], truth[b]) < RADIO_RANGE) {
            let error = NOISE * (2.0 * rng.f64() - 1.0);
            measured.push((a, b, distance(truth[a], truth[b]) * (1.0 + error)));
        }
    }

    let best = locate_sensors(&Graph::new(truth.len(), measured)?, &anchors).solve()?;
    let errors = best
        .x
        .iter()
        .zip(&truth)
        .map(|(&found, &truth)| distance(found, truth));
    println!(
        "{best}\n\nno sensor is off by more than {:.2} m",
        errors.fold(0.0, f64::max)
    );
    Ok(())
}
