use ellipsoid::prelude::*;

#[saddle(min = x, max = y)]
fn f(x: &[f64], y: &[f64]) -> f64 {
    x[0] * y[0] - x[0].powi(2)
}

fn main() {}
