use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64], table: &[f64]) -> f64 {
    table[x[0] as usize] + x[x[1] as usize]
}

fn main() {}
