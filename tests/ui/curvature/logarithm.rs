use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    (1.0 + x[0].abs()).ln() + x[1].log2()
}

fn main() {}
