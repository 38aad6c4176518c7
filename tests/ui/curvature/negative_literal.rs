use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    -2.0 * norm(x)
}

fn main() {}
