use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    x[0].abs() - x[1].abs()
}

fn main() {}
