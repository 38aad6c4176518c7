use ellipsoid::prelude::*;

#[constraints]
fn f(x: &[f64], caps: &[f64]) -> bool {
    x <= caps
}

fn main() {}
