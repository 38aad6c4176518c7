//! The ground state of a spin glass on a torus, as a maximum cut.

use ellipsoid::quadratic::{Graph, max_cut};

const SIDE: usize = 10;

fn main() -> Result<(), ellipsoid::Error> {
    let mut rng = fastrand::Rng::with_seed(1);
    let node = |row: usize, column: usize| row % SIDE * SIDE + column % SIDE;
    let mut bonds = Vec::new();
    for row in 0..SIDE {
        for column in 0..SIDE {
            for neighbor in [node(row + 1, column), node(row, column + 1)] {
                // A positive bond wants opposite spins, a negative one equal spins.
                bonds.push((
                    node(row, column),
                    neighbor,
                    if rng.bool() { 1.0 } else { -1.0 },
                ));
            }
        }
    }

    let best = max_cut(&Graph::new(SIDE * SIDE, bonds)?).solve()?;
    println!("{best}\n");
    for row in best.x.chunks(SIDE) {
        let arrows: String = row
            .iter()
            .map(|&spin| if spin > 0 { " ↑" } else { " ↓" })
            .collect();
        println!("{arrows}");
    }
    Ok(())
}
