use ellipsoid::prelude::*;

#[convex]
fn refused(x: &[f64]) -> f64 {
    -x[0].abs()
}

#[convex]
fn first(x: &[f64]) -> f64 {
    refused(x) + 1.0
}

#[convex]
fn second(x: &[f64]) -> f64 {
    refused(x).max(0.0)
}

fn main() {}
