use ellipsoid::prelude::*;

#[convex]
fn f() -> f64 {
    1.0
}

fn main() {}
