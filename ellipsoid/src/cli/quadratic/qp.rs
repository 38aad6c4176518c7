//! `ellipsoid qp`: a quadratic problem in a file, convex or not.

use ellipsoid::formats::{QpFormat, read_qp};
use ellipsoid::{Error, Status};

use super::settings::{SHOWN, Settings};
use crate::output::printable;

/// Find a good point of a nonconvex quadratic problem, and bound the best
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// The file's format [default: by its extension or its first line]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    /// Relax the problem's exact quadratic regularization
    #[arg(long)]
    regularization: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// n, c and Q, to maximize x'Qx/2 + c'x over the unit box
    Boxqp,
    /// The format of the library QPLIB
    Qplib,
    /// CPLEX's LP format, with quadratic terms in brackets
    Lp,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let settings = &arguments.settings;
    let format = arguments.format.or_else(|| settings.format_by_extension());
    let format = format.map(|format| match format {
        Format::Boxqp => QpFormat::BoxQp,
        Format::Qplib => QpFormat::Qplib,
        Format::Lp => QpFormat::Lp,
    });
    let file = settings.common.read(|input| read_qp(input, format))?;
    let best = settings.solve(file.model.solver().regularization(arguments.regularization))?;

    // In a long point, the zeros say least.
    let all = best.x.len() <= SHOWN;
    let entries = || {
        file.names
            .iter()
            .zip(&best.x)
            .filter(|(_, x)| all || **x != 0.0)
    };
    let line = |(name, x): (&String, &f64)| format!("  {:<9} {x:?}\n", printable(name));
    let mut details: String = entries().take(SHOWN).map(line).collect();
    match entries().count() {
        _ if all => {}
        ..=SHOWN => details += "  all other variables are zero",
        count => {
            details += &format!(
                "  and {} more that are not zero (--json lists all)",
                count - SHOWN
            )
        }
    }
    settings.print(&best, &file.names, &file.notes, &details)
}
