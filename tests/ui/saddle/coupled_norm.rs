use ellipsoid::prelude::*;

#[saddle(min = x, max = y)]
fn f(x: &[f64], y: &[f64]) -> f64 {
    dist(x, y)
}

fn main() {}
