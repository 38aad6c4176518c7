use ellipsoid::prelude::*;

#[constraints]
fn f(x: &[f64]) -> bool {
    norm_squared(x) == 1.0
}

fn main() {}
