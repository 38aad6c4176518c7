use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    1.0 / x[0] + x[1].recip() + x[2].powi(-2)
}

fn main() {}
