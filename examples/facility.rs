//! Places a fire station so that the far edge of every district is as near as zoning allows.

use ellipsoid::prelude::*;

/// Distance from `x` to the far edge of the farthest district.
#[convex]
fn reach(x: &[f64], districts: &[([f64; 2], f64)]) -> f64 {
    max(districts
        .iter()
        .map(|(center, radius)| dist(x, center) + radius))
}

/// South of the river, and within reach of the water main.
#[constraints]
fn zoning(x: &[f64], river: f64, main: [f64; 2]) -> bool {
    x[0] + x[1] <= river && dist(x, &main) <= 5.0
}

fn main() -> Result<(), ellipsoid::Error> {
    let districts = [
        ([0.0, 0.0], 1.0),
        ([9.0, 1.0], 2.0),
        ([3.0, 8.0], 1.5),
        ([-2.0, 5.0], 0.5),
    ];

    let anywhere = minimize(Reach::new(&districts)).start([0.0, 0.0]).solve()?;
    println!("Anywhere:\n{anywhere}\n");

    let zoned = minimize(Reach::new(&districts))
        .subject_to(Zoning::new(3.0, [1.0, 0.0]))
        .start([0.0, 0.0])
        .solve()?;
    println!("With zoning:\n{zoned}");
    Ok(())
}
