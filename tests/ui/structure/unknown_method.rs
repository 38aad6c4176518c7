use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64]) -> f64 {
    x[0].clamp(0.0, 1.0) + x[1].to_radians() + x.iter().product::<f64>()
}

fn main() {}
