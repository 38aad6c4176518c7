//! Quadratic problems: the BoxQP, QPLIB and LP formats.

mod boxqp;
mod lp;
mod qplib;

use std::io::Read;

use super::text::{Lines, parse_number, quote};
use crate::Error;
use crate::quadratic::{Interval, Model, Variable};

/// A format that [`read_qp`] knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QpFormat {
    /// The numbers n, c and Q of the problem to maximize ½xᵀQx + cᵀx over 0 ≤ x ≤ 1.
    BoxQp,
    /// The format of the library QPLIB.
    Qplib,
    /// CPLEX's LP format, with quadratic terms in brackets.
    Lp,
}

/// The problem of a file. See [`read_qp`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QpFile {
    /// The problem, in the file's own sense.
    pub model: Model,
    /// The name of each variable; `x1`, `x2` and so on where the file gives none.
    pub names: Vec<String>,
}

/// Reads a quadratic problem in the given format, or in the one that its first line suggests.
///
/// ```
/// let file = "Maximize\n [ 2 a * b ] / 2\nSubject to\n a + b <= 4\nEnd\n";
/// let problem = ellipsoid::formats::read_qp(file.as_bytes(), None)?;
/// assert_eq!(problem.names, ["a", "b"]);
/// assert!((problem.model.solver().solve()?.value - 4.0).abs() < 1e-9);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
///
/// # Errors
///
/// If the text cannot be read or does not follow the format, or if it uses what a [`Model`] cannot
/// express, such as a semi-continuous or a general integer variable. The message names the line
/// and the cause.
pub fn read_qp(mut reader: impl Read, format: Option<QpFormat>) -> Result<QpFile, Error> {
    read(&mut Lines::new(&mut reader as &mut dyn Read)?, format)
}

fn read(lines: &mut Lines<'_>, format: Option<QpFormat>) -> Result<QpFile, Error> {
    let first = lines.require(qplib::COMMENTS, "the problem")?;
    let format = format.unwrap_or_else(|| guess(first.text));
    lines.put_back();
    match format {
        QpFormat::BoxQp => boxqp::read(lines),
        QpFormat::Qplib => qplib::read(lines),
        QpFormat::Lp => lp::read(lines),
    }
}

fn guess(first_line: &str) -> QpFormat {
    let word = first_line
        .split([' ', '\t', ':', '\\'])
        .next()
        .unwrap_or("");
    if word.is_empty() || lp::is_sense(word) {
        QpFormat::Lp
    } else if parse_number(word).is_some() {
        QpFormat::BoxQp
    } else {
        QpFormat::Qplib
    }
}

fn default_names(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("x{number}")).collect()
}

/// Makes an integer variable binary, or says why it cannot be.
fn make_integer(model: &mut Model, variable: Variable, name: &str) -> Result<(), String> {
    let domain = model.domain(variable);
    let Interval { low, high } = domain.range;
    if !domain.binary && (low <= -1.0 || high >= 2.0) {
        return Err(format!(
            "{} is a general integer variable, from {low} to {high}; only continuous and binary \
             variables are supported",
            quote(name)
        ));
    }
    domain.binary = true;
    Ok(())
}
