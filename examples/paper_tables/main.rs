//! Prints the papers' iteration counts beside those of `Method::Emshor`.

mod experiments;

use experiments::{RAVINES, SIZES, SYLVESTER, TOLERANCES, ravine, simplex};

fn main() -> Result<(), ellipsoid::Error> {
    println!("Smallest ball around a simplex, n = 30 (ours / published)");
    for (name, radius, counts) in SYLVESTER {
        println!("  {name}");
        for (tolerance, published) in TOLERANCES.into_iter().zip(counts) {
            let ours = simplex(radius, tolerance)?.iterations;
            println!("    tolerance {tolerance:<6.0e}{ours:>7} / {published}");
        }
    }
    println!("\nRavine functions at n = {SIZES:?} (ours / published)");
    for (weights, radius, tolerance, counts) in RAVINES {
        print!(
            "  {:<9} radius {radius:<4} tolerance {tolerance:<6.0e}",
            format!("{weights:?}")
        );
        for (n, published) in SIZES.into_iter().zip(counts) {
            print!(
                "{:>7} / {published:<5}",
                ravine(weights, n, radius, tolerance)?.iterations
            );
        }
        println!();
    }
    Ok(())
}
