use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    norm(x.iter().map(|entry| entry.exp() - 1.0))
}

fn main() {}
