use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    (x[0] * x[0].ln()).max(0.0)
}

fn main() {}
