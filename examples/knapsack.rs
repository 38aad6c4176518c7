//! Chooses the instruments of greatest scientific worth that a probe can carry.

use ellipsoid::quadratic::knapsack;

fn main() -> Result<(), ellipsoid::Error> {
    // The name, the worth, and the mass in kilograms.
    let instruments = [
        ("camera", 90.0, 12.5),
        ("spectrometer", 75.0, 14.0),
        ("radar", 110.0, 27.0),
        ("magnetometer", 30.0, 3.5),
        ("altimeter", 45.0, 9.0),
        ("dust counter", 20.0, 4.5),
        ("thermal imager", 60.0, 11.0),
    ];
    let (worths, masses) = (instruments.map(|i| i.1), instruments.map(|i| i.2));

    let best = knapsack(&worths, &masses, 50.0).solve()?;
    println!("{best}\n");
    for ((name, _, mass), _) in instruments.iter().zip(best.x).filter(|(_, chosen)| *chosen) {
        println!("{name:<16}{mass:>5.1} kg");
    }
    Ok(())
}
