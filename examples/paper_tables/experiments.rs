//! The experiments of Izmailov, Stetsyuk and Fischer (2019) and of Stetsyuk, Khomiak and Davydov
//! (2024), with the iteration counts that they published.

use ellipsoid::Error;
use ellipsoid::prelude::*;

#[convex]
fn sylvester1(x: &[f64], points: &[Vec<f64>]) -> f64 {
    max(points.iter().map(|point| dist_squared(x, point)))
}

#[convex]
fn sylvester2(x: &[f64], centers: &[Vec<f64>], radius: f64) -> f64 {
    max(centers.iter().map(|center| dist(x, center) + radius))
}

#[convex]
fn valley(x: &[f64], weights: &[f64]) -> f64 {
    sum(weights
        .iter()
        .zip(x)
        .map(|(weight, x)| weight * (x - 1.0).abs()))
}

pub const SIMPLEX_DIMENSION: usize = 30;
pub const TOLERANCES: [f64; 7] = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14];

/// A name, the balls' common radius (none for sylvester1), and a count for each tolerance.
pub const SYLVESTER: [(&str, Option<f64>, [usize; 7]); 3] = [
    (
        "sylvester1",
        None,
        [9248, 17344, 25522, 33675, 41800, 49954, 58115],
    ),
    (
        "sylvester2, r = 1/2",
        Some(0.5),
        [8776, 16928, 25053, 33237, 41375, 49492, 57642],
    ),
    (
        "sylvester2, r = 0",
        Some(0.0),
        [8051, 16177, 24323, 32498, 40628, 48783, 56918],
    ),
];

/// Encloses the unit vectors and the origin, starting from their centroid.
pub fn simplex(radius: Option<f64>, tolerance: f64) -> Result<Solution, Error> {
    let n = SIMPLEX_DIMENSION;
    let corner = |i: usize| (0..n).map(|j| f64::from(i == j)).collect();
    let corners: Vec<Vec<f64>> = (0..=n).map(corner).collect();
    let centroid = vec![1.0 / (n + 1) as f64; n];
    let problem = match radius {
        None => minimize(Sylvester1::new(&corners)).radius(sylvester1(&centroid, &corners).sqrt()),
        Some(r) => {
            minimize(Sylvester2::new(&corners, r)).radius(sylvester2(&centroid, &corners, r))
        }
    };
    problem
        .start(centroid)
        .tolerance(tolerance)
        .method(Method::Emshor)
        .solve()
}

/// The weight on coordinate i = 1..n of a ravine function.
#[derive(Clone, Copy, Debug)]
pub enum Weights {
    /// i
    Linear,
    /// 2^(i − 1)
    Doubling,
}

pub const SIZES: [usize; 4] = [5, 10, 15, 20];

/// The weights, the radius, the tolerance, and a count for each size.
pub const RAVINES: [(Weights, f64, f64, [usize; 4]); 8] = [
    (Weights::Linear, 5.0, 1e-5, [710, 3090, 7257, 13131]),
    (Weights::Linear, 5.0, 1e-6, [821, 3598, 8279, 15031]),
    (Weights::Linear, 5.0, 1e-10, [1256, 5423, 12505, 22510]),
    (Weights::Linear, 500.0, 1e-5, [956, 4042, 9337, 16951]),
    (Weights::Linear, 500.0, 1e-6, [1069, 4469, 10328, 18719]),
    (Weights::Linear, 500.0, 1e-10, [1530, 6293, 14561, 26085]),
    (Weights::Doubling, 5.0, 1e-6, [873, 3829, 9641, 18711]),
    (Weights::Doubling, 500.0, 1e-6, [1080, 4810, 11741, 22434]),
];

/// Minimizes a ravine function from zero.
pub fn ravine(weights: Weights, n: usize, radius: f64, tolerance: f64) -> Result<Solution, Error> {
    let weight = |i: usize| match weights {
        Weights::Linear => (i + 1) as f64,
        Weights::Doubling => (i as f64).exp2(),
    };
    let weights: Vec<f64> = (0..n).map(weight).collect();
    let problem = minimize(Valley::new(&weights))
        .start(vec![0.0; n])
        .radius(radius);
    problem.tolerance(tolerance).method(Method::Emshor).solve()
}
