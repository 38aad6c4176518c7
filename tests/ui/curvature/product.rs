use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    x[0] * x[1] + x[0].abs()
}

fn main() {}
