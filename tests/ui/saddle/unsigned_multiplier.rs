use ellipsoid::prelude::*;

#[saddle(min = x, max = y)]
fn f(x: &[f64], y: &[f64]) -> f64 {
    y[0] * x[0].abs()
}

fn main() {}
