//! `ellipsoid sdp`: a semidefinite program in an SDPA file.
//!
//! What the file calls its dual is the library's primal, so the two words trade places here.

use std::io::{self, Write};
use std::path::PathBuf;

use ellipsoid::formats::read_sdpa;
use ellipsoid::sdp::{self, Block, Solution};
use ellipsoid::{Error, Status};
use serde_json::json;

use crate::common::Common;
use crate::monitor;

const EXAMPLES: &str = "\
The file's problem is: minimize c'x subject to x1 F1 + ... + xm Fm - F0 semidefinite.

Examples:
  ellipsoid sdp theta1.dat-s
  ellipsoid sdp truss1.dat-s --method simplex --json
  gunzip -c large.dat-s.gz | ellipsoid sdp - --time-limit 60 --output large.sol";

/// Solve a semidefinite program in the SDPA sparse format
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,

    /// The file's format
    #[arg(long, value_parser = ["sdpa"])]
    format: Option<String>,

    /// How to solve it
    #[arg(long, value_enum, default_value_t = Method::InteriorPoint)]
    method: Method,

    /// The largest DIMACS error of an optimal answer [default: 1e-7]
    #[arg(long, value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// Stop after this many iterations
    #[arg(long, value_name = "COUNT")]
    iteration_limit: Option<usize>,

    /// Write the solution, or the proof of infeasibility, to this file in CSDP's layout
    #[arg(short, long, value_name = "FILE", visible_alias = "solution")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// A primal-dual interior-point method
    #[value(alias = "interior", alias = "ipm")]
    InteriorPoint,
    /// The semidefinite simplex method, for up to a few dozen constraints
    Simplex,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let common = &arguments.common;
    let output = arguments.output.as_ref();
    let output = output.map(|path| common.output_file(path)).transpose()?;
    let problem = common.read(|input| read_sdpa(input))?;

    let mut solver = problem
        .solver()
        .method(match arguments.method {
            Method::InteriorPoint => sdp::Method::InteriorPoint,
            Method::Simplex => sdp::Method::Simplex,
        })
        .time_limit(common.time_limit())
        .observe(monitor::observer());
    if let Some(tolerance) = arguments.tolerance {
        solver = solver.tolerance(tolerance);
    }
    if let Some(limit) = arguments.iteration_limit {
        solver = solver.iteration_limit(limit);
    }
    let solution = solver.solve().map_err(|error| common.in_file(error))?;

    // The answer is printed first, so that a full disk does not lose it.
    let printed = print(common, &solution);
    if let Some(output) = output {
        output.write(|out| write_solution(out, problem.blocks(), &solution))?;
    }
    printed
}

/// Prints the answer in the file's terms, and returns its status in those terms.
fn print(common: &Common, solution: &Solution) -> Result<Status, Error> {
    let (value, bound) = (solution.bound, solution.value);
    let (status, primal, dual) = match solution.status {
        Status::PrimalInfeasible => (Status::DualInfeasible, value, bound),
        Status::DualInfeasible => (Status::PrimalInfeasible, value, bound),
        other => (other, solution.dual_objective, solution.primal_objective),
    };
    let mut rows = vec![("status", status.to_string())];
    if primal.is_finite() {
        rows.push(("primal objective", format!("{primal:.9e}")));
        rows.push(("dual objective", format!("{dual:.9e}")));
        if !matches!(status, Status::Optimal | Status::AlmostOptimal) {
            rows.push(("optimum", format!("between {bound:.9e} and {value:.9e}")));
        }
        let errors = solution.errors.map(|error| format!("{error:.1e}"));
        rows.push(("DIMACS errors", errors.join("  ")));
    }
    rows.push(("iterations", solution.iterations.to_string()));
    let lines = rows
        .iter()
        .map(|(name, text)| format!("{name:<18}{text}\n"));
    let object = json!({
        "status": status.to_string(),
        "primal_objective": primal,
        "dual_objective": dual,
        "value": value,
        "bound": bound,
        "errors": solution.errors,
        "iterations": solution.iterations,
    });
    common.print(lines.collect::<String>(), object)?;
    Ok(status)
}

/// The file's x on one line; then the upper triangles of Σ xᵢFᵢ − F₀ as matrix 1 and of Y as
/// matrix 2, in lines like those of the problem.
fn write_solution(out: &mut dyn Write, blocks: &[Block], solution: &Solution) -> io::Result<()> {
    let multipliers: Vec<_> = solution.y.iter().map(|y| format!("{y:e}")).collect();
    writeln!(out, "{}", multipliers.join(" "))?;
    for (matrix, entries) in [(1, &solution.z), (2, &solution.x)] {
        for (number, &block) in (1..).zip(blocks) {
            for (k, value) in entries[block].iter().enumerate() {
                let (row, column) = match block.is_diagonal() {
                    true => (k + 1, k + 1),
                    false => (k / block.order() + 1, k % block.order() + 1),
                };
                if row <= column && *value != 0.0 {
                    writeln!(out, "{matrix} {number} {row} {column} {value:e}")?;
                }
            }
        }
    }
    Ok(())
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|x: &f64| *x > 0.0 && x.is_finite());
    number.ok_or("expected a positive number, such as 1e-6")
}
