use ellipsoid::prelude::*;

struct Counter(f64);

impl Counter {
    fn advance(&mut self) -> f64 {
        self.0 += 1.0;
        self.0
    }
}

#[convex]
fn f(x: &[f64]) -> f64 {
    let mut counter = Counter(0.0);
    max(x.iter().map(|v| v * counter.advance()))
}

fn main() {}
