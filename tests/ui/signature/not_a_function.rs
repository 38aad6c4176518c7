use ellipsoid::prelude::*;

#[convex]
struct Model;

fn main() {}
