use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    (1.0 + x[0].abs()).ln()
}

fn main() {}
