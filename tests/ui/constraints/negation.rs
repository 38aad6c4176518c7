use ellipsoid::prelude::*;

#[constraints]
fn f(x: &[f64]) -> bool {
    !(norm(x) <= 1.0)
}

fn main() {}
