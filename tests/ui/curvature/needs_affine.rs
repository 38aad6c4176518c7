use ellipsoid::prelude::*;

#[convex]
fn f(x: &[f64], p: [[f64; 1]; 1]) -> f64 {
    lambda_max([[x[0].abs(), 1.0], [1.0, x[1]]]) + quad_form([x[0].exp()], p) - entropy(x[1].sqrt())
}

fn main() {}
