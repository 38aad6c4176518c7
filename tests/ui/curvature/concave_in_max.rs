use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    max([x[0], x[1].sqrt()])
}

fn main() {}
