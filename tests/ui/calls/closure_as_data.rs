use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64], max: impl Fn(f64) -> f64) -> f64 {
    max(x[0])
}

fn main() {}
