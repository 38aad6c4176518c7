use ellipsoid::prelude::*;

#[constraints]
fn f(x: &[f64]) -> bool {
    x[0] < 1.0 && (0.0..1.0).contains(&x[1])
}

fn main() {}
