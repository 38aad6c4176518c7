use ellipsoid::prelude::*;

#[convex]
fn gap(x: &[f64], to: f64) -> f64 {
    (x[0] - to).abs()
}

#[convex]
fn f(x: &[f64]) -> f64 {
    gap(&[x[0].abs()], 1.0) + gap(x, x[1])
}

fn main() {}
