use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    let spread = x[0].sqrt();
    spread + spread + x[1].sin() + x[0] * x[1]
}

fn main() {}
