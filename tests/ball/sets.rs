//! Seeded sets of points and balls, and a check of an answer that needs no other solver.

use ellipsoid::Status;
use ellipsoid::ball::{Ball, Method, around};
use fastrand::Rng;

#[derive(Clone, Debug)]
pub struct Set {
    pub centers: Vec<Vec<f64>>,
    pub radii: Vec<f64>,
}

pub fn gaussian(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b) * (a - b))
        .sum::<f64>()
        .sqrt()
}

fn direction(rng: &mut Rng, n: usize) -> Vec<f64> {
    let vector: Vec<_> = (0..n).map(|_| gaussian(rng)).collect();
    let length = distance(&vector, &vec![0.0; n]);
    vector.iter().map(|entry| entry / length).collect()
}

fn times(factor: f64, vector: &[f64]) -> Vec<f64> {
    vector.iter().map(|entry| factor * entry).collect()
}

/// The number of kinds that [`Set::of_kind`] knows.
pub const KINDS: usize = 12;

impl Set {
    pub fn of_points(centers: Vec<Vec<f64>>) -> Self {
        let radii = vec![0.0; centers.len()];
        Self { centers, radii }
    }

    /// The papers' test: the unit vectors and the origin.
    pub fn simplex(n: usize) -> Self {
        Self::of_points(
            (0..=n)
                .map(|j| (0..n).map(|i| f64::from(i == j)).collect())
                .collect(),
        )
    }

    /// Most kinds are degenerate, or within a random number of digits of it.
    pub fn of_kind(kind: usize, count: usize, n: usize, rng: &mut Rng) -> Self {
        let (line, other) = (direction(rng, n), direction(rng, n));
        let noise = 10f64.powi(-rng.i32(3..17));
        let in_plane = |a: f64, b: f64| {
            line.iter()
                .zip(&other)
                .map(|(u, v)| a * u + b * v)
                .collect()
        };
        let ball = |index: usize| -> (Vec<f64>, f64) {
            let unit = direction(rng, n);
            match kind {
                0 => (times(gaussian(rng), &unit), 0.0),
                1 => (times(gaussian(rng), &unit), rng.f64()),
                // Collinear, coplanar, cospherical, nearly so, and on a small lattice.
                2 => (times(gaussian(rng), &line), 0.0),
                3 => (in_plane(gaussian(rng), gaussian(rng)), rng.f64()),
                4 => (unit, 0.0),
                5 => (times(1.0 + noise * rng.f64(), &unit), 0.0),
                6 => ((0..n).map(|_| f64::from(rng.u8(0..3))).collect(), 0.0),
                // Near a circle, with noise that leaves its plane.
                7 => {
                    let (sine, cosine) = (std::f64::consts::TAU * rng.f64()).sin_cos();
                    let on_circle = |i| [cosine, sine].get(i).copied().unwrap_or(0.0);
                    (
                        (0..n).map(|i| on_circle(i) + noise * unit[i]).collect(),
                        0.0,
                    )
                }
                // Balls of all sizes that touch one sphere from inside.
                8 => {
                    let radius = rng.f64();
                    (times(1.0 - radius, &unit), radius)
                }
                // Huge balls that nearly coincide, and points just outside them.
                9 if index.is_multiple_of(2) => (times(noise, &unit), 1.0 - noise * rng.f64()),
                9 => (times(1.0 + noise * rng.f64(), &unit), 0.0),
                // Tight clusters at the ends of a diameter.
                10 => {
                    let end = if index.is_multiple_of(2) { 1.0 } else { -1.0 };
                    (
                        (0..n).map(|i| end * line[i] + noise * unit[i]).collect(),
                        0.0,
                    )
                }
                _ => (unit, 10f64.powi(rng.i32(-9..3))),
            }
        };
        let (centers, radii) = (0..count).map(ball).unzip();
        Self { centers, radii }
    }

    pub fn solve(&self) -> Ball {
        self.solve_by(Method::Auto)
    }

    pub fn solve_by(&self, method: Method) -> Ball {
        let mut problem = around(&self.centers).method(method);
        if self.radii.iter().any(|&radius| radius > 0.0) {
            problem = problem.radii(&self.radii);
        }
        problem.solve().unwrap()
    }

    #[track_caller]
    pub fn assert_held_by(&self, ball: &Ball) {
        for (center, radius) in self.centers.iter().zip(&self.radii) {
            assert!(
                distance(center, &ball.center) + radius <= ball.radius,
                "{ball:?}"
            );
        }
    }

    /// A ball is the smallest if it holds all, and its center is a convex combination of the
    /// centers of balls that touch it.
    #[track_caller]
    pub fn assert_smallest(&self, ball: &Ball) {
        self.assert_held_by(ball);
        let n = ball.center.len();
        let rounding = f64::EPSILON * distance(&ball.center, &vec![0.0; n]);
        let tolerance = 1e-12 * ball.radius + rounding;
        assert_eq!(ball.status, Status::Optimal, "{ball:?}");
        assert!((0.0..=tolerance).contains(&ball.gap()), "{ball:?}");
        assert!(ball.support.len() <= n + 1 && ball.support.is_sorted());
        assert!((ball.weights.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        let mut drift = vec![0.0; n];
        for (&index, &weight) in ball.support.iter().zip(&ball.weights) {
            let center = &self.centers[index];
            let slack = ball.radius - distance(center, &ball.center) - self.radii[index];
            assert!(weight > 0.0 && slack <= tolerance, "{slack:e} in {ball:?}");
            (0..n).for_each(|i| drift[i] += weight * (center[i] - ball.center[i]));
        }
        assert!(
            distance(&drift, &vec![0.0; n]) <= tolerance,
            "{drift:?} in {ball:?}"
        );
    }
}
