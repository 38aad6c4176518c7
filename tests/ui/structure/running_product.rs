use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    let mut product = 1.0;
    for entry in x {
        product *= entry;
    }
    product
}

fn main() {}
