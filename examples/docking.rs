//! Least-fuel docking. The dynamics are a plain loop, and the answer burns only at the two ends.

use ellipsoid::prelude::*;

const STEP: f64 = 0.5;

#[convex]
fn fuel(thrust: &[f64]) -> f64 {
    STEP * norm1(thrust)
}

/// The craft starts at rest, keeps to the limits, and ends at rest in the dock.
#[constraints]
fn docks(thrust: &[f64], distance: f64, top_speed: f64) -> bool {
    let (mut position, mut speed) = (-distance, 0.0);
    for &push in thrust {
        position += STEP * speed + 0.5 * STEP * STEP * push;
        speed += STEP * push;
        if push.abs() > 1.0 || speed > top_speed {
            return false;
        }
    }
    position == 0.0 && speed == 0.0
}

fn main() -> Result<(), ellipsoid::Error> {
    let plan = minimize(Fuel::new())
        .subject_to(Docks::new(6.0, 2.0))
        .start([0.0; 12])
        .solve()?;
    println!("{plan}");
    for (step, push) in plan.x.iter().enumerate() {
        println!("{:4.1} s: {push:6.3}", STEP * step as f64);
    }
    Ok(())
}
