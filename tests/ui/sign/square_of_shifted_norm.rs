use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64], anchor: &[f64], range: f64) -> f64 {
    (dist(x, anchor) - range).powi(2)
}

fn main() {}
