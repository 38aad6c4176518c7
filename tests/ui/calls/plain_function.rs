use ellipsoid::prelude::*;

fn helper(x: &[f64]) -> f64 {
    x[0].sin()
}

#[convex]
fn f(x: &[f64]) -> f64 {
    helper(x)
}

fn main() {}
