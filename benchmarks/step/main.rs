//! The time of one central-cut step beside ellalgo-rs, on the ball around a simplex.

use std::error::Error;
use std::time::Duration;

use ellalgo_rs::arr::Arr;
use ellalgo_rs::cutting_plane::{Options, OracleOptim, SingleCut, cutting_plane_optim};
use ellalgo_rs::ell::Ell;
use ellipsoid::from_fn;
use ellipsoid::prelude::*;
use ellipsoid_benchmarks::best_time;

const TURN: Duration = Duration::from_millis(40);
const TURNS: usize = 20;

#[convex]
fn sylvester1<const N: usize>(x: &[f64], points: &[[f64; N]]) -> f64 {
    max(points.iter().map(|point| dist_squared(x, point)))
}

/// The oracle that a user of the peer has to write: one pass, and the winner's gradient.
fn by_hand<const N: usize>(points: &[[f64; N]]) -> impl Subgradient {
    from_fn(move |x: &[f64], gradient: &mut [f64]| {
        let (mut farthest, mut largest) = (&points[0], f64::NEG_INFINITY);
        for point in points {
            let square: f64 = point
                .iter()
                .zip(&x[..N])
                .map(|(p, x)| (x - p) * (x - p))
                .sum();
            if square > largest {
                (farthest, largest) = (point, square);
            }
        }
        for ((slope, x), p) in gradient.iter_mut().zip(x).zip(farthest) {
            *slope = 2.0 * (x - p);
        }
        largest
    })
}

/// Makes this many steps with the peer, and returns its best value, or NaN if it stopped early.
fn peer(oracle: impl Subgradient, start: &[f64], square: f64, steps: usize) -> f64 {
    let mut space = Ell::new_with_scalar(square, Arr::from(start.to_vec()));
    let (mut value, options) = (f64::INFINITY, Options::new(steps, 0.0));
    let (_, made) = cutting_plane_optim(&mut Peer(oracle), &mut space, &mut value, &options);
    if made == steps { value } else { f64::NAN }
}

/// Gives the peer an oracle, and central cuts.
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
    let written = || peer(by_hand(&points), &start, square, best.iterations);
    let generated = || peer(Sylvester1::new(&points), &start, square, best.iterations);
    // They take turns, so that a busy spell of the machine falls on all.
    let mut times = [f64::INFINITY; 3];
    for _ in 0..TURNS {
        let turn = [
            best_time(TURN, solve).0,
            best_time(TURN, written).0,
            best_time(TURN, generated).0,
        ];
        times = std::array::from_fn(|i| times[i].min(turn[i]));
    }
    let [ours, with_written, with_generated] =
        times.map(|time| 1e9 * time / best.iterations as f64);
    println!(
        "| {N} | {} | {ours:.0} ns | {with_written:.0} ns, {:.1}× | {with_generated:.0} ns, {:.1}× | {:.0e}, {:.0e}, {:.0e} |",
        best.iterations,
        with_written / ours,
        with_generated / ours,
        best.value - optimum,
        written() - optimum,
        generated() - optimum
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "| n | Steps | Ours | ellalgo-rs, hand-written oracle | ellalgo-rs, our oracle | Errors |"
    );
    println!("|--:|--:|--:|--:|--:|--:|");
    compare::<3>()?;
    compare::<10>()?;
    compare::<30>()
}
