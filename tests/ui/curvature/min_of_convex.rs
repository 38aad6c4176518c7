use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64], sites: &[[f64; 2]]) -> f64 {
    min(sites.iter().map(|site| dist(x, site)))
}

fn main() {}
