use ellipsoid::prelude::*;

fn norm(x: &[f64]) -> f64 {
    -x[0].abs()
}

#[convex]
fn f(x: &[f64]) -> f64 {
    norm(x)
}

fn main() {}
