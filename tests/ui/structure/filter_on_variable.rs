use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    x.iter().filter(|entry| **entry > 0.0).sum()
}

fn main() {}
