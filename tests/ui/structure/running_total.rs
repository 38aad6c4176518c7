use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    let mut stock = 0.0_f64;
    for order in x {
        let spoiled = stock.abs();
        stock += order + spoiled;
    }
    stock
}

fn main() {}
