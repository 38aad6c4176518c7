//! Plans 1,000 plants that share two resources, by pricing the resources.
//!
//! The linear program has 3,000 variables, but only two of its constraints link the plants. At
//! given prices each plant plans alone, and the prices that minimize the Lagrangian dual give the
//! optimal profit.

use ellipsoid::from_fn;
use ellipsoid::prelude::*;

/// What one hour of making a product earns and uses.
struct Product {
    profit: f64,
    uses: [f64; 2],
}

/// A plant's own linear program: spend one hour on the best product, or stand idle.
fn plan<'a>(plant: &'a [Product], prices: &[f64]) -> Option<(f64, &'a Product)> {
    let margins = plant
        .iter()
        .map(|product| (product.profit - dot(&product.uses, prices), product));
    margins
        .filter(|(margin, _)| *margin > 0.0)
        .max_by(|a, b| a.0.total_cmp(&b.0))
}

#[constraints]
fn nonnegative(prices: &[f64]) -> bool {
    prices.iter().all(|&price| price >= 0.0)
}

fn main() -> Result<(), ellipsoid::Error> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut product = || Product {
        profit: 10.0 * rng.f64(),
        uses: [rng.f64(), 2.0 * rng.f64()],
    };
    let plants: Vec<[Product; 3]> = (0..1_000)
        .map(|_| [product(), product(), product()])
        .collect();
    let supply = [250.0, 600.0];

    // The dual's subgradient is what is left of each resource.
    let dual = from_fn(|prices: &[f64], unused: &mut [f64]| {
        unused.copy_from_slice(&supply);
        let mut value = dot(&supply, prices);
        for (margin, product) in plants.iter().filter_map(|plant| plan(plant, prices)) {
            value += margin;
            unused
                .iter_mut()
                .zip(product.uses)
                .for_each(|(left, used)| *left -= used);
        }
        value
    });
    let best = minimize(dual)
        .subject_to(Nonnegative::new())
        .start([0.0, 0.0])
        .solve()?;
    println!("The value is the greatest total profit, and x holds the resources' prices.\n{best}");
    Ok(())
}
