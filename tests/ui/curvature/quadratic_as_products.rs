use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    2.0 * x[0] * x[0] + 2.0 * x[0] * x[1] + 3.0 * x[1] * x[1] - 2.0 * x[0] - 4.0 * x[1]
}

fn main() {}
