//! The peers. Each returns its time in seconds and its radius.

use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SecondOrderConeT, SolverStatus,
    SupportedConeT,
};
use ellipsoid_benchmarks::best_time;

use crate::Outcome;

/// The path that the script left in this variable.
pub fn program(variable: &str) -> Outcome<String> {
    let missing = |_| format!("{variable} is not set; run benchmarks/balls/run").into();
    std::env::var(variable).map_err(missing)
}

pub fn cgal(coordinates: &[f64], radii: &[f64], budget: Duration) -> Outcome<(f64, f64)> {
    let n = coordinates.len() / radii.len();
    let mut driver = Command::new(program("CGAL_DRIVER")?)
        .args([
            n.to_string(),
            radii.len().to_string(),
            budget.as_secs_f64().to_string(),
        ])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut input = BufWriter::new(driver.stdin.take().ok_or("the driver has no input")?);
    for (center, radius) in coordinates.chunks(n).zip(radii) {
        for number in center.iter().chain([radius]) {
            input.write_all(&number.to_ne_bytes())?;
        }
    }
    drop(input.into_inner()?);
    let output = String::from_utf8(driver.wait_with_output()?.stdout)?;
    let (seconds, radius) = output.trim().split_once(' ').ok_or("CGAL gave no answer")?;
    Ok((seconds.parse()?, radius.parse()?))
}

/// The least R with ‖x − aⱼ‖ ≤ R, over (x, R).
pub fn clarabel_cones(coordinates: &[f64], n: usize, budget: Duration) -> Outcome<(f64, f64)> {
    let (mut entries, mut limits) = (Vec::new(), Vec::new());
    for point in coordinates.chunks(n) {
        entries.push((limits.len(), n, -1.0));
        limits.push(0.0);
        for (axis, &value) in point.iter().enumerate() {
            entries.push((limits.len(), axis, 1.0));
            limits.push(value);
        }
    }
    let cones = vec![SecondOrderConeT(n + 1); coordinates.len() / n];
    clarabel(
        &CscMatrix::zeros((n + 1, n + 1)),
        &entries,
        &limits,
        &cones,
        budget,
    )
}

/// The least ‖x‖² + t with ‖aⱼ‖² − 2aⱼᵀx ≤ t, which is the squared radius.
pub fn clarabel_quadratic(coordinates: &[f64], n: usize, budget: Duration) -> Outcome<(f64, f64)> {
    let (mut entries, mut limits) = (Vec::new(), Vec::new());
    for (row, point) in coordinates.chunks(n).enumerate() {
        let nonzero = point.iter().enumerate().filter(|(_, value)| **value != 0.0);
        entries.extend(nonzero.map(|(axis, value)| (row, axis, -2.0 * value)));
        entries.push((row, n, -1.0));
        limits.push(-point.iter().map(|value| value * value).sum::<f64>());
    }
    let squares: Vec<_> = (0..n).map(|axis| (axis, axis, 2.0)).collect();
    let cones = [NonnegativeConeT(limits.len())];
    let (seconds, square) = clarabel(
        &sparse(n + 1, n + 1, &squares),
        &entries,
        &limits,
        &cones,
        budget,
    )?;
    Ok((seconds, square.sqrt()))
}

fn sparse(rows: usize, columns: usize, entries: &[(usize, usize, f64)]) -> CscMatrix {
    let (i, j, values) = entries.iter().copied().collect();
    CscMatrix::new_from_triplets(rows, columns, i, j, values)
}

/// Minimizes the quadratic plus the last variable. Building the matrices is not timed.
fn clarabel(
    quadratic: &CscMatrix,
    entries: &[(usize, usize, f64)],
    limits: &[f64],
    cones: &[SupportedConeT<f64>],
    budget: Duration,
) -> Outcome<(f64, f64)> {
    let constraints = sparse(limits.len(), quadratic.n, entries);
    let costs: Vec<_> = (1..=quadratic.n)
        .map(|i| f64::from(i == quadratic.n))
        .collect();
    let (seconds, value) = best_time(budget, || -> Outcome<f64> {
        let settings = DefaultSettings {
            verbose: false,
            ..DefaultSettings::default()
        };
        let mut solver =
            DefaultSolver::new(quadratic, &costs, &constraints, limits, cones, settings)?;
        solver.solve();
        match solver.solution.status {
            SolverStatus::Solved | SolverStatus::AlmostSolved => Ok(solver.solution.obj_val),
            status => Err(format!("Clarabel ended as {status:?}").into()),
        }
    });
    Ok((seconds, value?))
}
