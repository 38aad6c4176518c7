use ellipsoid::prelude::*;

#[convex]
fn size(x: &[f64]) -> f64 {
    norm1(x)
}

#[convex]
fn f(x: &[f64]) -> f64 {
    x[0] - size(x)
}

fn main() {}
