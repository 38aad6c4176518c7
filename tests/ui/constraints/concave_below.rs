use ellipsoid::prelude::*;

#[constraints]
fn f(x: &[f64]) -> bool {
    x[0].sqrt() <= 1.0
}

fn main() {}
