use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    x[0].powi(3) + x[1].powf(3.0)
}

fn main() {}
