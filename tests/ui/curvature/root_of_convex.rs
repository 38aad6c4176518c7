use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    (x[0].abs() + x[1].abs()).sqrt() + (x[0].powi(2) - 1.0).sqrt()
}

fn main() {}
