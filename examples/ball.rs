//! Where to put a radio mast so that it covers every village with the least range.
//!
//! With `--csv` it prints the villages instead, as a table for `ellipsoid ball`.

use ellipsoid::ball;

/// Villages along three valleys that meet: a center and a radius each, in kilometers.
fn villages() -> (Vec<[f64; 2]>, Vec<f64>) {
    let mut rng = fastrand::Rng::with_seed(7);
    let village = |number: usize| {
        let (bearing, length) = [(0.2, 30.0), (2.3, 20.0), (4.2, 17.0)][number % 3];
        let along = length * rng.f64().sqrt();
        let (north, east) = f64::sin_cos(bearing + 0.7 * (rng.f64() - 0.5));
        let radius = 0.4 + 1.6 * rng.f64().powi(2);
        ([30.0 + along * east, 30.0 + along * north], radius)
    };
    (0..60).map(village).unzip()
}

fn main() -> Result<(), ellipsoid::Error> {
    let (centers, radii) = villages();
    if std::env::args().any(|argument| argument == "--csv") {
        println!("east (km),north (km),radius");
        for ([east, north], radius) in centers.iter().zip(&radii) {
            println!("{east:.2},{north:.2},{radius:.2}");
        }
        return Ok(());
    }

    let coverage = ball::around(&centers).radii(&radii).solve()?;
    println!("{coverage}");
    for &village in &coverage.support {
        println!(
            "village {village} at {:.1?} is at the edge of the range",
            centers[village]
        );
    }
    Ok(())
}
