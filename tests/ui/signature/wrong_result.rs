use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> bool {
    x[0] <= 1.0
}

fn main() {}
