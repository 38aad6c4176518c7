use ellipsoid::prelude::*;

#[saddle(min = x, max = y)]
fn f(x: &[f64], y: &[f64]) -> f64 {
    x[0] * x[1] * y[0]
}

fn main() {}
