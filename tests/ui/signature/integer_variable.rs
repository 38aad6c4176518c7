use ellipsoid::prelude::*;

#[convex]
fn f(x: &[i32]) -> f64 {
    f64::from(x[0])
}

fn main() {}
