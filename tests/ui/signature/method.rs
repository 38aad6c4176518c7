use ellipsoid::prelude::*;

struct Model;

impl Model {
    #[convex]
    fn f(&self, x: &[f64]) -> f64 {
        x[0]
    }
}

fn main() {}
