//! Quadratic problems: the BoxQP, QPLIB and LP formats.

mod boxqp;
mod file;
mod lp;
mod qplib;

use std::io::Read;

pub use file::QpFile;

use super::text::{Lines, first_word, is_any, parse_number};
use crate::{Error, ErrorKind};

/// MPS has its section `ROWS` within this many lines: after a name, a sense and an objective's
/// name.
const MPS_HEAD: usize = 7;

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
/// If the text cannot be read or does not follow the format, or if it uses what a
/// [`Model`](crate::quadratic::Model) cannot express, such as a semi-continuous or a general
/// integer variable. The message names the line and the cause.
pub fn read_qp(mut reader: impl Read, format: Option<QpFormat>) -> Result<QpFile, Error> {
    read(&mut Lines::new(&mut reader as &mut dyn Read)?, format)
}

fn read(lines: &mut Lines<'_>, format: Option<QpFormat>) -> Result<QpFile, Error> {
    lines.look_ahead(|lines: &mut Lines<'_>| lines.require(&[], "the problem").map(drop))?;
    let head: Vec<String> = lines.preview(&["*", "$"], MPS_HEAD);
    let starts = |line: &String| is_any(first_word(line).0, &["NAME", "ROWS", "OBJSENSE"]);
    let foreign: Option<&str> = match &head[..] {
        [first, ..] if starts(first) && head.iter().any(|line| is_any(line, &["ROWS"])) => {
            Some("MPS")
        }
        [first, ..] if first.starts_with("/*") || first.starts_with("//") => {
            Some("lp_solve's own format")
        }
        _ => None,
    };
    if let Some(name) = foreign {
        let message: String =
            format!("{name} is not supported; save the problem in CPLEX's LP format");
        return Err(Error::new(ErrorKind::Format, message));
    }
    let format: QpFormat = format.unwrap_or_else(|| guess(&lines.preview(file::COMMENTS, 2)));
    match format {
        QpFormat::BoxQp => boxqp::read(lines),
        QpFormat::Qplib => qplib::read(lines),
        QpFormat::Lp => lp::read(lines),
    }
}

fn guess(head: &[String]) -> QpFormat {
    let first: &str = head.first().map_or("", String::as_str);
    let word: &str = first.split([' ', '\t', ':', '\\']).next().unwrap_or("");
    if first.starts_with('\\') || lp::is_sense(word) {
        QpFormat::Lp
    } else if parse_number(word).is_some()
        && head.get(1).and_then(|line| qplib::kind(line)).is_none()
    {
        QpFormat::BoxQp
    } else {
        QpFormat::Qplib
    }
}
