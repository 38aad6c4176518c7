//! Finds the output at which no power producer gains by changing it: a Cournot equilibrium.
//!
//! No single function is being minimized. The equilibrium solves the variational inequality whose
//! operator is each producer's marginal loss.

use ellipsoid::prelude::*;
use ellipsoid::variational_inequality;

#[constraints]
fn possible(output: &[f64], capacities: &[f64]) -> bool {
    output
        .iter()
        .zip(capacities)
        .all(|(&q, &capacity)| q >= 0.0 && q <= capacity)
}

fn main() -> Result<(), ellipsoid::Error> {
    let (costs, capacities) = ([12.0, 20.0, 28.0, 55.0], [40.0, 90.0, 120.0, 60.0]);
    // How strongly each producer expects its own output to move the price.
    let influence = [0.4, 0.4, 0.2, 0.1];
    let price = |output: &[f64]| 120.0 - 0.4 * sum(output);
    let marginal_loss = |output: &[f64], loss: &mut [f64]| {
        for (i, loss) in loss.iter_mut().enumerate() {
            *loss = costs[i] - price(output) + influence[i] * output[i];
        }
    };
    let market = variational_inequality(marginal_loss)
        .subject_to(Possible::new(&capacities))
        .start([0.0; 4])
        .solve()?;
    println!("{market}\nThe price is {:.2}.", price(&market.x));
    Ok(())
}
