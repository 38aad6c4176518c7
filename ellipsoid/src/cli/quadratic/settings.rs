//! What `ellipsoid maxcut` and `ellipsoid qp` share: their settings and the form of their answer.

use ellipsoid::quadratic::{Solution, Solver};
use ellipsoid::{Error, Status};
use serde_json::{Value, json};

use crate::common::Common;
use crate::monitor;
use crate::output::printable;

/// The summary shows this many entries of the point.
pub const SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Settings {
    #[command(flatten)]
    pub common: Common,

    /// Seed the random starts; the same seed gives the same answer
    #[arg(long, default_value_t = 0)]
    seed: u64,

    /// How many local searches start from random points [default: by size]
    #[arg(long, value_name = "COUNT")]
    starts: Option<usize>,

    /// The gap within which value and bound count as meeting [default: six digits]
    #[arg(long, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// Leave products of bounds and triangle inequalities out: faster, with a looser bound
    #[arg(long)]
    no_cuts: bool,
}

impl Settings {
    /// The format that the file's extension stands for, among the subcommand's own.
    pub fn format_by_extension<F: clap::ValueEnum>(&self) -> Option<F> {
        F::from_str(self.common.path()?.extension()?.to_str()?, true).ok()
    }

    pub fn solve<T>(&self, solver: Solver<'_, T>) -> Result<Solution<T>, Error> {
        let mut solver = solver
            .seed(self.seed)
            .cuts(!self.no_cuts)
            .time_limit(self.common.time_limit())
            .observe(monitor::observer());
        if let Some(starts) = self.starts {
            solver = solver.starts(starts);
        }
        if let Some(tolerance) = self.tolerance {
            solver = solver.tolerance(tolerance);
        }
        solver.solve().map_err(|error| self.common.in_file(error))
    }

    /// Prints the solution with `details` of its point, or as JSON with the `names` of its entries.
    pub fn print<T: Clone + Into<Value>>(
        &self,
        solution: &Solution<T>,
        names: &[String],
        notes: &[String],
        details: &str,
    ) -> Result<Status, Error> {
        let mut object = json!({
            "status": solution.status.to_string(),
            "value": solution.value,
            "bound": solution.bound,
            "gap": solution.gap(),
            "relaxation": solution.relaxation.to_string(),
            "iterations": solution.iterations,
            "cut_short": solution.cut_short,
            "notes": notes,
        });
        object["x"] = solution.x.as_slice().into();
        if !names.is_empty() {
            object["names"] = names.into();
        }
        let notes: String = notes
            .iter()
            .map(|note: &String| format!("note        {}\n", printable(note)))
            .collect();
        self.common
            .print(format_args!("{notes}{solution}\n{details}"), object)?;
        Ok(solution.status)
    }
}
