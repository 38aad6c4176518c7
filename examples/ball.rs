//! Where to put a radio mast so that it covers every village with the least range.
//!
//! With `--csv` it prints the villages instead, as a table for `ellipsoid ball`.

use ellipsoid::ball;

/// Villages along a winding valley: a center and a radius each, in kilometers.
fn villages() -> (Vec<[f64; 2]>, Vec<f64>) {
    let mut rng = fastrand::Rng::with_seed(7);
    let village = |_| {
        let along = 40.0 * rng.f64().powf(1.6);
        let across = 13.0 * (along / 7.5).sin() + 16.0 * (rng.f64() - 0.5);
        ([10.0 + along, 25.0 + across], 0.3 + 1.5 * rng.f64().powi(2))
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
