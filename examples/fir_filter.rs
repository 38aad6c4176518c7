//! Designs a 41-tap low-pass filter with the least worst-case ripple in its stop band.

use std::f64::consts::PI;

use ellipsoid::prelude::*;

/// A symmetric filter of 41 taps has 21 free ones.
const FREE_TAPS: usize = 21;

#[convex]
fn ripple(taps: &[f64], stop_band: &[Vec<f64>]) -> f64 {
    max(stop_band.iter().map(|response| dot(response, taps).abs()))
}

#[constraints]
fn passes(taps: &[f64], pass_band: &[Vec<f64>], slack: f64) -> bool {
    pass_band
        .iter()
        .all(|response| (dot(response, taps) - 1.0).abs() <= slack)
}

/// Each tap's share of the gain, at 500 frequencies between two fractions of the Nyquist rate.
fn band(from: f64, to: f64) -> Vec<Vec<f64>> {
    let share = |k: usize, angle: f64| {
        if k == 0 {
            1.0
        } else {
            2.0 * (k as f64 * angle).cos()
        }
    };
    let angles = (0..500).map(|i| PI * (from + (to - from) * f64::from(i) / 499.0));
    angles
        .map(|angle| (0..FREE_TAPS).map(|k| share(k, angle)).collect())
        .collect()
}

fn main() -> Result<(), ellipsoid::Error> {
    let (pass_band, stop_band) = (band(0.0, 0.2), band(0.3, 1.0));
    let best = minimize(Ripple::new(&stop_band))
        .subject_to(Passes::new(&pass_band, 0.01))
        .start([0.0; FREE_TAPS])
        .solve()?;
    println!("{best}");
    println!(
        "The stop band is down {:.2} dB; no such filter does better than {:.2} dB.",
        -20.0 * best.value.log10(),
        -20.0 * best.bound.log10()
    );
    Ok(())
}
