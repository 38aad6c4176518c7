use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    entropy(x[0]).powf(-0.5)
}

fn main() {}
