//! How our own time and memory change with the rows, and with a warm start.

use ellipsoid::prelude::*;
use ellipsoid::{Problem, Variant};
use ellipsoid_benchmarks::{best_time, gaussian};

use crate::counting::measure;
use crate::races::{BUDGET, TotalError, WorstError, regression};
use crate::{Outcome, optimal};

const FITS: [(&str, bool); 2] = [
    ("Chebyshev fit", false),
    ("Least absolute deviations", true),
];

fn fit<'a>(summed: bool, rows: &'a [Vec<f64>], y: &'a [f64]) -> Problem<'a> {
    let problem = match summed {
        true => minimize(TotalError::new(rows, y)),
        false => minimize(WorstError::new(rows, y)),
    };
    problem.start(vec![0.0; rows[0].len()])
}

pub fn rows() -> Outcome<()> {
    println!(
        "| Problem, n = 10 | 100,000 rows | A million | Ratio | Peak heap at each |\n|---|--:|--:|--:|--:|"
    );
    let data = [regression(100_000, 10), regression(1_000_000, 10)];
    for (name, summed) in FITS {
        let mut runs = Vec::new();
        for (rows, y) in &data {
            let (usage, best) = measure(|| fit(summed, rows, y).solve());
            optimal(best)?;
            runs.push((
                1e3 * best_time(4 * BUDGET, || fit(summed, rows, y).solve()).0,
                usage.peak / 1000,
            ));
        }
        let [(small, small_heap), (large, large_heap)] = runs[..] else {
            continue;
        };
        println!(
            "| {name} | {small:.1} ms | {large:.0} ms | {:.1}× | {small_heap} kB, {large_heap} kB |",
            large / small
        );
    }
    println!(
        "\n| Least absolute deviations, 2,000 rows | Peak heap | Allocations |\n|---|--:|--:|"
    );
    for n in [25, 50, 100, 200] {
        let (rows, y) = regression(2_000, n);
        let (usage, best) = measure(|| fit(true, &rows, &y).solve());
        optimal(best)?;
        let numbers = usage.peak as usize / (8 * n * n);
        println!(
            "| n = {n} | {} kB, or {numbers}n² numbers | {} |",
            usage.peak / 1000,
            usage.allocations
        );
    }
    println!();
    Ok(())
}

/// Solves again after each response has changed by a Gaussian 1%.
pub fn warm_starts() -> Outcome<()> {
    println!(
        "| Problem, 1,000 rows, n = 10 | Method | Cold cuts | Warm cuts | Speedup in time |\n|---|---|--:|--:|--:|"
    );
    let (rows, y) = regression(1_000, 10);
    let rng = &mut fastrand::Rng::with_seed(2);
    let changed: Vec<f64> = y.iter().map(|y| y * (1.0 + 0.01 * gaussian(rng))).collect();
    for (name, summed) in FITS {
        for method in [Method::Auto, Method::Ellipsoid(Variant::new())] {
            let earlier = optimal(fit(summed, &rows, &y).method(method).solve())?;
            let again = || fit(summed, &rows, &changed).method(method);
            let (cold_time, cold) = best_time(BUDGET, || again().solve());
            let (warm_time, warm) = best_time(BUDGET, || again().warm_start(&earlier).solve());
            let (cold, warm) = (optimal(cold)?.iterations, optimal(warm)?.iterations);
            println!(
                "| {name} | {method} | {cold} | {warm} | {:.1}× |",
                cold_time / warm_time
            );
        }
    }
    Ok(())
}
