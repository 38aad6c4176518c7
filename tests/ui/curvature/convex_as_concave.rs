use ellipsoid::prelude::*;

#[concave]
fn f(x: &[f64]) -> f64 {
    x[0].ln() + x[1].exp()
}

fn main() {}
