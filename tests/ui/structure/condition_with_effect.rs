use ellipsoid::prelude::*;

#[constraints]
fn f(x: &[f64], caps: &[f64]) -> bool {
    let mut caps = caps.iter();
    let first = x[0] <= *caps.next().unwrap();
    x[1] <= *caps.next().unwrap() && first
}

fn main() {}
