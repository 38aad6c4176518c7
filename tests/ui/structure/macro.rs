use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    dbg!(x[0]).abs()
}

fn main() {}
