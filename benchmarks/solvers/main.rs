//! `Method::Auto` beside Clarabel and beside the ellipsoid method.
//!
//! Arguments name the parts to run: `calls`, `conic`, `limits`, `rows` and `warm`. Without any it
//! runs them all. `conic` and `limits` together also write `docs/images/speedups.svg`.

mod chart;
#[path = "../../tests/solver/classical_set.rs"]
mod classical_set;
#[path = "../../tests/solver/conic.rs"]
mod conic;
#[path = "../../tests/solver/counting.rs"]
mod counting;
mod races;
mod scaling;

use ellipsoid::Variant;
use ellipsoid::prelude::*;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// Refuses a run that did not prove its answer, so that no table shows the time of a failure.
fn optimal(solution: Result<Solution, ellipsoid::Error>) -> Outcome<Solution> {
    let solution = solution?;
    match solution.status {
        Status::Optimal => Ok(solution),
        _ => Err(solution.to_string().into()),
    }
}

/// Oracle calls to prove a gap of 1e-8 on the classical problems with n ≥ 10.
fn calls() -> Outcome<()> {
    let mut rows = Vec::new();
    let mut count = |name: &str, oracle: &mut dyn Subgradient, start: &[f64], optimum: f64| {
        let mut calls = |method: Method| {
            let problem = minimize(&mut *oracle).start(start).method(method);
            optimal(problem.tolerance(1e-8 * optimum.abs().max(1.0)).solve())
                .map(|best| best.evaluations)
        };
        if start.len() >= 10 {
            rows.push((
                name.to_owned(),
                start.len(),
                calls(Method::Auto),
                calls(Method::Ellipsoid(Variant::new())),
            ));
        }
    };
    classical_set::from_formulas(&mut count);
    match std::env::var_os("ELLIPSOID_DATA") {
        Some(_) => classical_set::from_tables(&mut count),
        None => println!("TR48 is left out: ELLIPSOID_DATA is not set.\n"),
    }
    println!("| Problem | n | Auto | Deep cuts | Ratio |\n|---|--:|--:|--:|--:|");
    let (mut logs, problems) = (0.0, rows.len() as f64);
    for (name, n, auto, deep) in rows {
        let (auto, deep) = (auto?, deep?);
        let ratio = deep as f64 / auto as f64;
        logs += ratio.ln();
        println!("| {name} | {n} | {auto} | {deep} | {ratio:.0}× |");
    }
    println!(
        "| Geometric mean | | | | {:.0}× |\n",
        (logs / problems).exp()
    );
    Ok(())
}

fn main() -> Outcome<()> {
    let parts: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let wanted = |name: &str| parts.is_empty() || parts.iter().any(|part| part == name);
    if wanted("calls") {
        calls()?;
    }
    let mut speedups = Vec::new();
    if wanted("conic") {
        speedups.extend(races::small_and_tall()?);
    }
    if wanted("limits") {
        speedups.extend(races::wide_and_sparse()?);
    }
    if wanted("conic") && wanted("limits") {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/images/speedups.svg");
        std::fs::write(path, chart::speedups(&speedups)?)?;
    }
    if wanted("rows") {
        scaling::rows()?;
    }
    if wanted("warm") {
        scaling::warm_starts()?;
    }
    Ok(())
}
