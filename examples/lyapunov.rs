//! Proves a switched system stable, by finding one P with AᵀP + PA ≺ 0 for each of its modes.

use ellipsoid::nalgebra::Matrix2;
use ellipsoid::prelude::*;

/// Negative if the energy xᵀPx falls in every mode, for P = [[p₀, p₁], [p₁, p₂]].
#[convex]
fn growth(p: &[f64], modes: &[Matrix2<f64>]) -> f64 {
    let energy = Matrix2::new(p[0], p[1], p[1], p[2]);
    max(modes
        .iter()
        .map(|a| lambda_max(a.transpose() * energy + energy * a)))
}

/// P is positive definite, and has trace two, which fixes its scale.
#[constraints]
fn normalized(p: &[f64]) -> bool {
    lambda_max(-Matrix2::new(p[0], p[1], p[1], p[2])) <= -0.01 && p[0] + p[2] == 2.0
}

fn main() -> Result<(), ellipsoid::Error> {
    for stiffness in [2.0, 8.0] {
        // A damped spring whose stiffness may jump between 1 and `stiffness` at any time.
        let modes = [1.0, stiffness].map(|k| Matrix2::new(0.0, 1.0, -k, -1.0));
        let best = minimize(Growth::new(&modes))
            .subject_to(Normalized::new())
            .start([1.0, 0.0, 1.0])
            .solve()?;
        let verdict = match (best.value < 0.0, best.bound > 0.0) {
            (true, _) => "stable under any switching",
            (_, true) => "no normalized P exists",
            _ => "undecided",
        };
        println!("Stiffness up to {stiffness}: {verdict}.\n{best}\n");
    }
    Ok(())
}
