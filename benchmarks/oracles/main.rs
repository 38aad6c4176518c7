//! Generated oracles beside careful hand-written ones, and their speed on large data.

mod by_hand;

use std::hint::black_box;
use std::time::Duration;

use ellipsoid::nalgebra::{DMatrix, DVector};
use ellipsoid::prelude::*;
use ellipsoid_benchmarks::{best_time, gaussian};

#[convex]
fn reach(x: &[f64], points: &[Vec<f64>]) -> f64 {
    max(points.iter().map(|p| dist(x, p)))
}

#[convex]
fn fixed_reach<const N: usize>(x: &[f64], points: &[[f64; N]]) -> f64 {
    max(points.iter().map(|p| dist(x, p)))
}

#[convex]
fn deviations(x: &[f64], rows: &[Vec<f64>], y: &[f64]) -> f64 {
    sum(rows.iter().zip(y).map(|(a, y)| (dot(a, x) - y).abs()))
}

#[convex]
fn fixed_deviations<const N: usize>(x: &[f64], rows: &[[f64; N]], y: &[f64]) -> f64 {
    sum(rows.iter().zip(y).map(|(a, y)| (dot(a, x) - y).abs()))
}

#[convex]
fn worst(x: &[f64], rows: &[Vec<f64>], y: &[f64]) -> f64 {
    max(rows.iter().zip(y).map(|(a, y)| (dot(a, x) - y).abs()))
}

#[convex]
fn matrix_deviations(x: &DVector<f64>, a: &DMatrix<f64>, y: &DVector<f64>) -> f64 {
    norm1(a * x - y)
}

struct Data {
    rows: Vec<Vec<f64>>,
    y: Vec<f64>,
    /// Several points, so that no branch predictor learns the signs of the residuals.
    points: Vec<Vec<f64>>,
}

impl Data {
    fn new(m: usize, n: usize) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut draw = |len| (0..len).map(|_| gaussian(&mut rng)).collect::<Vec<_>>();
        let rows = (0..m).map(|_| draw(n)).collect();
        let points = (0..(100_000 / m).clamp(1, 256)).map(|_| draw(n)).collect();
        Self {
            rows,
            y: draw(m),
            points,
        }
    }

    fn arrays<const N: usize>(&self) -> Vec<[f64; N]> {
        self.rows
            .iter()
            .map(|row| std::array::from_fn(|j| row[j]))
            .collect()
    }

    /// Seconds for one call, with the value and subgradient at the last point.
    fn time(&self, mut oracle: impl FnMut(&[f64], &mut [f64]) -> f64) -> (f64, f64, Vec<f64>) {
        let mut slopes = vec![0.0; self.points[0].len()];
        let (seconds, value) = best_time(Duration::from_millis(100), || {
            self.points.iter().fold(0.0, |_, x| {
                black_box(oracle(black_box(x), black_box(&mut slopes)))
            })
        });
        (seconds / self.points.len() as f64, value, slopes)
    }

    fn compare(
        &self,
        name: &str,
        mut generated: impl Subgradient,
        mut by_hand: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) {
        let (mut ours, value, slopes) = self.time(|x, slopes| generated.evaluate(x, slopes));
        let (mut theirs, expected, expected_slopes) = self.time(&mut by_hand);
        // Taking turns keeps a slow spell of the machine from falling on one side.
        for _ in 0..4 {
            ours = ours.min(self.time(|x, slopes| generated.evaluate(x, slopes)).0);
            theirs = theirs.min(self.time(&mut by_hand).0);
        }
        let error = (value / expected - 1.0)
            .abs()
            .max(dist(&slopes, &expected_slopes) / norm(&slopes));
        assert!(error < 1e-10, "the two oracles for {name} disagree");
        let (m, n) = (self.rows.len(), slopes.len());
        println!(
            "| {name} | {m} | {n} | {:.0} | {:.0} | {:.2} | {error:.0e} |",
            ours * 1e9,
            theirs * 1e9,
            ours / theirs
        );
    }

    fn throughput(&self, name: &str, mut oracle: impl Subgradient) {
        let (m, n) = (self.rows.len(), self.points[0].len());
        let (seconds, ..) = self.time(|x, slopes| oracle.evaluate(x, slopes));
        let (checking, _) = best_time(Duration::from_millis(100), || {
            oracle.validate(&self.points[0]).unwrap()
        });
        let (reading, ..) = self.time(|_, _| by_hand::read(&self.rows));
        let per_row = |seconds: f64| seconds * 1e9 / m as f64;
        let rate = (8 * m * (n + 1)) as f64 / seconds / 1e9;
        println!(
            "| {name} | {m} | {n} | {:.1} | {rate:.0} | {:.1} | {:.1} |",
            per_row(seconds),
            per_row(reading),
            per_row(checking)
        );
    }
}

fn beside_hand_written<const N: usize>(m: usize) {
    let data = Data::new(m, N);
    let (rows, arrays, y) = (&data.rows, &data.arrays::<N>(), &data.y);
    data.compare("max of distances, `Vec` rows", Reach::new(rows), |x, g| {
        by_hand::reach(x, rows, g)
    });
    data.compare(
        "max of distances, array rows",
        FixedReach::new(arrays),
        |x, g| by_hand::reach(&x[..N], arrays, g),
    );
    data.compare(
        "sum of residuals, `Vec` rows",
        Deviations::new(rows, y),
        |x, g| by_hand::deviations(x, rows, y, g),
    );
    data.compare(
        "sum of residuals, array rows",
        FixedDeviations::new(arrays, y),
        |x, g| by_hand::fixed_deviations(x, arrays, y, g),
    );
}

fn main() {
    println!("| Function | Terms | n | Generated, ns | By hand, ns | Ratio | Difference |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    beside_hand_written::<3>(4);
    beside_hand_written::<2>(1000);
    beside_hand_written::<3>(1000);
    beside_hand_written::<10>(1000);
    beside_hand_written::<30>(1000);

    println!(
        "\n| Function | Rows | n | ns a row | GB/s | Reading alone, ns a row | `validate`, ns a row |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (m, n) in [(100_000, 10), (1_000_000, 10), (2000, 100), (2000, 200)] {
        let data = Data::new(m, n);
        data.throughput("sum of residuals", Deviations::new(&data.rows, &data.y));
        data.throughput("max of residuals", Worst::new(&data.rows, &data.y));
        let (a, y) = (
            DMatrix::from_fn(m, n, |i, j| data.rows[i][j]),
            DVector::from_column_slice(&data.y),
        );
        data.throughput("`norm1(a * x - y)`", MatrixDeviations::new(&a, &y));
    }
}
