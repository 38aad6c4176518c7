//! Finds a close-knit group that was planted in a random network.

use ellipsoid::quadratic::{Graph, k_cluster};

fn main() -> Result<(), ellipsoid::Error> {
    let (people, group) = (40, [3, 8, 14, 15, 22, 27, 31, 38]);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut ties = Vec::new();
    for a in 0..people {
        for b in 0..a {
            let close = group.contains(&a) && group.contains(&b);
            if rng.f64() < if close { 0.9 } else { 0.2 } {
                ties.push((a, b, 1.0));
            }
        }
    }

    let best = k_cluster(&Graph::new(people, ties)?, group.len()).solve()?;
    let found: Vec<usize> = (0..people).filter(|&person| best.x[person]).collect();
    println!("{best}\n\nplanted     {group:?}\nfound       {found:?}");
    Ok(())
}
