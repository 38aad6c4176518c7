//! The time of one central-cut step beside ellalgo-rs, on the ball around a simplex.

use std::error::Error;
use std::time::Duration;

use ellalgo_rs::arr::Arr;
use ellalgo_rs::cutting_plane::{Options, OracleOptim, SingleCut, cutting_plane_optim};
use ellalgo_rs::ell::Ell;
use ellipsoid::prelude::*;
use ellipsoid_benchmarks::best_time;

const TURN: Duration = Duration::from_millis(40);
const TURNS: usize = 20;

#[convex]
fn sylvester1<const N: usize>(x: &[f64], points: &[[f64; N]]) -> f64 {
    max(points.iter().map(|point| dist_squared(x, point)))
}

/// Gives the peer our oracle, and central cuts.
struct Peer<F>(F);

impl<F: Subgradient> OracleOptim<Arr> for Peer<F> {
    type CutChoice = SingleCut;

    fn assess_optim(&mut self, x: &Arr, best: &mut f64) -> ((Arr, SingleCut), bool) {
        let mut subgradient = Arr::new(x.len());
        let value = self.0.evaluate(x.data(), subgradient.data_mut());
        let improved = value < *best;
        *best = best.min(value);
        ((subgradient, SingleCut(0.0)), improved)
    }
}

fn compare<const N: usize>() -> Result<(), Box<dyn Error>> {
    let points: Vec<[f64; N]> = (0..=N)
        .map(|i| std::array::from_fn(|j| f64::from(i == j)))
        .collect();
    let start = [1.0 / (N + 1) as f64; N];
    let (square, optimum) = (sylvester1(&start, &points), 1.0 - 1.0 / N as f64);

    let solve = || {
        let problem = minimize(Sylvester1::new(&points))
            .start(start)
            .radius(square.sqrt());
        problem.tolerance(1e-12).method(Method::Emshor).solve()
    };
    let best = solve()?;
    let peer = || {
        let mut space = Ell::new_with_scalar(square, Arr::from(start.to_vec()));
        let (mut value, options) = (f64::INFINITY, Options::new(best.iterations, 0.0));
        let oracle = &mut Peer(Sylvester1::new(&points));
        let (_, steps) = cutting_plane_optim(oracle, &mut space, &mut value, &options);
        (value, steps)
    };
    let (value, steps) = peer();
    // The two take turns, so that a busy spell of the machine falls on both.
    let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..TURNS {
        ours = ours.min(best_time(TURN, solve).0);
        theirs = theirs.min(best_time(TURN, peer).0);
    }
    let (ours, theirs) = (
        1e9 * ours / best.iterations as f64,
        1e9 * theirs / steps as f64,
    );
    println!(
        "| {N} | {ours:.0} ns | {theirs:.0} ns | {:.1}× | {} / {steps} | {:.0e} / {:.0e} |",
        theirs / ours,
        best.iterations,
        best.value - optimum,
        value - optimum
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("| n | Ours | ellalgo-rs | Speedup | Steps, ours / theirs | Error, ours / theirs |");
    println!("|--:|--:|--:|--:|--:|--:|");
    compare::<3>()?;
    compare::<10>()?;
    compare::<30>()
}
