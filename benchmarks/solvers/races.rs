//! The same problems for us and for Clarabel, whose matrices are built before its clock starts.

use std::time::Duration;

use clarabel::solver::SupportedConeT::{NonnegativeConeT, SecondOrderConeT};
use ellipsoid::Problem;
use ellipsoid::prelude::*;
use ellipsoid_benchmarks::{best_time, gaussian};
use fastrand::Rng;

use crate::conic::Conic;
use crate::{Outcome, optimal};

pub const BUDGET: Duration = Duration::from_millis(400);

/// A race's name, and how many times faster we were.
pub type Speedup = (String, f64);

#[convex]
fn farthest(x: &[f64], points: &[Vec<f64>]) -> f64 {
    max(points.iter().map(|point| dist(x, point)))
}

#[convex]
pub fn worst_error(x: &[f64], rows: &[Vec<f64>], y: &[f64]) -> f64 {
    max(rows.iter().zip(y).map(|(a, y)| (dot(a, x) - y).abs()))
}

#[convex]
pub fn total_error(x: &[f64], rows: &[Vec<f64>], y: &[f64]) -> f64 {
    sum(rows.iter().zip(y).map(|(a, y)| (dot(a, x) - y).abs()))
}

#[convex]
fn variation(x: &[f64], y: &[f64]) -> f64 {
    sum(x.iter().zip(y).map(|(x, y)| (x - y).abs()))
        + 2.0 * sum(x.windows(2).map(|pair| (pair[1] - pair[0]).abs()))
}

#[convex]
fn linear(x: &[f64], cost: &[f64]) -> f64 {
    dot(cost, x)
}

#[constraints]
fn polytope(x: &[f64], rows: &[Vec<f64>]) -> bool {
    rows.iter().all(|a| dot(a, x) <= 1.0)
}

fn gaussians(count: usize, n: usize) -> Vec<Vec<f64>> {
    let rng = &mut Rng::with_seed((count + n) as u64);
    (0..count)
        .map(|_| (0..n).map(|_| gaussian(rng)).collect())
        .collect()
}

/// Gaussian rows, and responses from all-one coefficients with Gaussian noise.
pub fn regression(count: usize, n: usize) -> (Vec<Vec<f64>>, Vec<f64>) {
    let (rows, rng) = (gaussians(count, n), &mut Rng::with_seed(1));
    let y = rows
        .iter()
        .map(|row| row.iter().sum::<f64>() + gaussian(rng))
        .collect();
    (rows, y)
}

fn seconds(time: f64) -> String {
    match time {
        ..1e-3 => format!("{:.0} µs", 1e6 * time),
        ..1.0 => format!("{:.1} ms", 1e3 * time),
        _ => format!("{time:.2} s"),
    }
}

/// Both sides must prove a gap of `digits` relative to the value, or to one if that is larger.
fn race<'a>(
    name: String,
    digits: f64,
    problem: impl Fn() -> Problem<'a>,
    conic: Conic,
) -> Outcome<Speedup> {
    let (theirs, peer) = best_time(BUDGET, conic.prepare(digits));
    let tolerance = digits * peer.obj_val.abs().max(1.0);
    let (ours, best) = best_time(BUDGET, || problem().tolerance(tolerance).solve());
    let best = optimal(best)?;
    let (speedup, apart) = (theirs / ours, (best.value / peer.obj_val - 1.0).abs());
    let places = if speedup < 1.0 {
        3
    } else {
        usize::from(speedup < 20.0)
    };
    println!(
        "| {name} | {digits:.0e} | {} | {} | {speedup:.places$}× | {} | {apart:.0e} |",
        seconds(ours),
        seconds(theirs),
        best.iterations
    );
    Ok((name, speedup))
}

fn heading() {
    println!("| Problem | Gap | Ours | Clarabel | Speedup | Our cuts | Values differ by |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
}

/// The cost that adds up `extra` variables, which follow the n of the problem itself.
fn epigraph(n: usize, extra: usize) -> Conic {
    Conic::new((0..n + extra).map(|j| f64::from(j >= n)).collect())
}

/// Adds |terms·x − target| ≤ x[bound].
fn absolute(
    conic: &mut Conic,
    terms: impl Iterator<Item = (usize, f64)> + Clone,
    target: f64,
    bound: usize,
) {
    for sign in [1.0, -1.0] {
        let signed = terms.clone().map(|(j, a)| (j, sign * a));
        conic.row(signed.chain([(bound, -1.0)]), sign * target);
    }
}

fn ball(name: &str, points: &[Vec<f64>]) -> Outcome<Speedup> {
    let n = points[0].len();
    let mut conic = epigraph(n, 1);
    for point in points {
        conic.row([(n, -1.0)], 0.0);
        point
            .iter()
            .enumerate()
            .for_each(|(j, &at)| conic.row([(j, 1.0)], at));
        conic.cones.push(SecondOrderConeT(n + 1));
    }
    let problem = || minimize(Farthest::new(points)).start(vec![0.0; n]);
    race(format!("Ball around {name}, n = {n}"), 1e-8, problem, conic)
}

fn fit(summed: bool, count: usize, n: usize, digits: f64) -> Outcome<Speedup> {
    let (rows, y) = regression(count, n);
    let mut conic = epigraph(n, if summed { count } else { 1 });
    for (i, (row, &y)) in rows.iter().zip(&y).enumerate() {
        absolute(
            &mut conic,
            row.iter().copied().enumerate(),
            y,
            n + if summed { i } else { 0 },
        );
    }
    conic.cones.push(NonnegativeConeT(2 * count));
    let problem = || match summed {
        true => minimize(TotalError::new(&rows, &y)).start(vec![0.0; n]),
        false => minimize(WorstError::new(&rows, &y)).start(vec![0.0; n]),
    };
    let name = if summed {
        "Least absolute deviations"
    } else {
        "Chebyshev fit"
    };
    race(
        format!("{name}, {count} rows, n = {n}"),
        digits,
        problem,
        conic,
    )
}

fn denoising(n: usize) -> Outcome<Speedup> {
    let noise = gaussians(n, 1).concat();
    let y: Vec<f64> = (0..n)
        .map(|i| (i / 10 % 3) as f64 + 0.3 * noise[i])
        .collect();
    let mut conic = epigraph(n, 2 * n - 1);
    (0..n).for_each(|i| absolute(&mut conic, [(i, 1.0)].into_iter(), y[i], n + i));
    (1..n).for_each(|i| {
        absolute(
            &mut conic,
            [(i, 2.0), (i - 1, -2.0)].into_iter(),
            0.0,
            2 * n + i - 1,
        )
    });
    conic.cones.push(NonnegativeConeT(4 * n - 2));
    let problem = || minimize(Variation::new(&y)).start(vec![0.0; n]);
    race(
        format!("Total variation (sparse), n = {n}"),
        1e-6,
        problem,
        conic,
    )
}

fn program(count: usize, n: usize) -> Outcome<Speedup> {
    let (rows, cost) = (gaussians(count, n), gaussians(1, n).concat());
    let mut conic = Conic::new(cost.clone());
    rows.iter()
        .for_each(|row| conic.row(row.iter().copied().enumerate(), 1.0));
    conic.cones.push(NonnegativeConeT(count));
    let problem = || {
        minimize(Linear::new(&cost))
            .subject_to(Polytope::new(&rows))
            .start(vec![0.0; n])
    };
    race(
        format!("Dense LP, {count} rows, n = {n}"),
        1e-6,
        problem,
        conic,
    )
}

/// Few variables and any number of terms: what the method is for.
pub fn small_and_tall() -> Outcome<Vec<Speedup>> {
    heading();
    let mut speedups = Vec::new();
    for n in [3, 10, 30] {
        let corners: Vec<Vec<f64>> = (0..=n)
            .map(|i| (0..n).map(|j| f64::from(i == j)).collect())
            .collect();
        speedups.push(ball("a simplex", &corners)?);
    }
    for n in [3, 10, 30] {
        speedups.push(ball("1000 points", &gaussians(1_000, n))?);
    }
    speedups.extend([
        fit(false, 100_000, 10, 1e-8)?,
        fit(true, 100_000, 10, 1e-8)?,
    ]);
    println!();
    Ok(speedups)
}

/// More variables, or a sparse structure: where a conic solver catches up and wins.
pub fn wide_and_sparse() -> Outcome<Vec<Speedup>> {
    heading();
    let speedups = vec![
        fit(true, 2_000, 100, 1e-6)?,
        fit(true, 2_000, 200, 1e-6)?,
        fit(false, 2_000, 100, 1e-6)?,
        program(10_000, 10)?,
        program(90, 30)?,
        program(300, 100)?,
        denoising(10)?,
        denoising(30)?,
        denoising(200)?,
    ];
    println!();
    Ok(speedups)
}
