use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    let mut total = 0.0;
    while total < 1.0 {
        total += x[0].abs();
    }
    total
}

fn main() {}
