//! What the benchmarks share: timing and seeded data.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Returns the shortest time, in seconds, that `work` takes when repeated for about `budget`,
/// and its last result. The shortest time is the one least disturbed by the rest of the machine.
pub fn best_time<R>(budget: Duration, mut work: impl FnMut() -> R) -> (f64, R) {
    let begun = Instant::now();
    let mut best = f64::INFINITY;
    loop {
        let lap = Instant::now();
        let result = black_box(work());
        best = best.min(lap.elapsed().as_secs_f64());
        if begun.elapsed() >= budget {
            return (best, result);
        }
    }
}

/// Draws a standard normal number.
pub fn gaussian(rng: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}
