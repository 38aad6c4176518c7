use ellipsoid::prelude::*;

#[convex]
fn excess(x: &[f64]) -> f64 {
    norm1(x) - 1.0
}

#[convex]
fn f(x: &[f64]) -> f64 {
    excess(x).powi(2)
}

fn main() {}
