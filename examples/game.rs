//! Solves a penalty kick as a matrix game: where should the keeper dive, and the kicker aim?

use ellipsoid::prelude::*;

#[saddle(min = keeper, max = kicker)]
fn goal(keeper: &[f64], kicker: &[f64], chances: &[[f64; 3]]) -> f64 {
    sum(chances
        .iter()
        .zip(keeper)
        .map(|(row, dive)| dive * dot(row, kicker)))
}

#[constraints]
fn mixed(p: &[f64]) -> bool {
    p.iter().all(|&share| share >= 0.0) && sum(p) == 1.0
}

fn main() -> Result<(), ellipsoid::Error> {
    // The chance of a goal. Rows are dives and columns are aims: left, center, right.
    let chances = [[0.60, 0.90, 0.92], [0.95, 0.10, 0.93], [0.94, 0.88, 0.55]];
    let game = saddle_point(Goal::new(&chances))
        .min_over(Mixed::new())
        .max_over(Mixed::new())
        .start([1.0, 0.0, 0.0], [1.0, 0.0, 0.0])
        .solve()?;
    println!("x is the keeper's mix and y the kicker's.\n{game}");
    Ok(())
}
