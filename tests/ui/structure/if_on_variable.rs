use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    if x[0] > 0.0 { x[0] } else { 0.0 }
}

fn main() {}
