use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    x[0].ln().abs()
}

fn main() {}
