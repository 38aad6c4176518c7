use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    huber(x[0], x[1]) + x[0].abs().powf(x[1])
}

fn main() {}
