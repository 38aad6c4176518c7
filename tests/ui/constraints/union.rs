use ellipsoid::prelude::*;

#[constraints]
fn f(x: &[f64]) -> bool {
    (x[0] <= 0.0 || x[1] <= 0.0) && x.iter().any(|&entry| entry >= 1.0) && x[0] != 2.0
}

fn main() {}
