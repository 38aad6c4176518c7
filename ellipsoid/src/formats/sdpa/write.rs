//! Writing an SDPA sparse file, in the plainest dialect.

use std::io::{self, BufWriter, Write};

use crate::Error;
use crate::formats::text::io_error;
use crate::sdp::{Linear, Problem};

/// Writes a semidefinite program in the SDPA sparse format, as the file's dual: see
/// [`read_sdpa`](super::read_sdpa). Every number reads back exactly.
///
/// The format knows only equations and a maximum. Inequalities get their slacks in one more
/// diagonal block, and an objective that is minimized is negated, as a comment in the file says.
///
/// ```
/// let mut problem = ellipsoid::sdp::Problem::new();
/// let x = problem.semidefinite_block(2);
/// problem.maximize(x.entry(0, 1));
/// problem.equal(x.entry(1, 1), 4.0);
///
/// let mut file = Vec::new();
/// ellipsoid::formats::write_sdpa(&problem, &mut file)?;
/// assert_eq!(file, b"1\n1\n2\n4.0\n0 1 1 2 0.5\n1 1 2 2 1.0\n");
/// # Ok::<(), ellipsoid::Error>(())
/// ```
///
/// # Errors
///
/// If the problem has a mistake that would keep it from being solved, in which case nothing is
/// written, or if the writer fails.
pub fn write_sdpa(problem: &Problem, writer: impl Write) -> Result<(), Error> {
    problem.validate()?;
    write(problem, &mut BufWriter::new(writer)).map_err(io_error)
}

fn write(problem: &Problem, out: &mut dyn Write) -> io::Result<()> {
    let size = |order: usize, diagonal: bool| format!("{}{order}", if diagonal { "-" } else { "" });
    let blocks = problem.blocks().iter();
    let mut sizes: Vec<_> = blocks.map(|b| size(b.order(), b.is_diagonal())).collect();
    let slacks = problem.inequalities();
    sizes.extend((slacks > 0).then(|| size(slacks, true)));
    let costs = problem.constraints.iter().map(|c| format!("{:?}", c.rhs));

    if !problem.maximized {
        writeln!(
            out,
            "* The objective is negated: the optimum is minus the minimum sought."
        )?;
    }
    writeln!(out, "{}\n{}", problem.constraints.len(), sizes.len())?;
    writeln!(out, "{}", sizes.join(" "))?;
    writeln!(out, "{}", costs.collect::<Vec<_>>().join(" "))?;
    let sign = if problem.maximized { 1.0 } else { -1.0 };
    write_matrix(out, 0, &problem.objective, sign)?;
    let mut row = 0;
    for (matrix, constraint) in (1..).zip(&problem.constraints) {
        write_matrix(out, matrix, &constraint.function, 1.0)?;
        if constraint.slack != 0.0 {
            row += 1;
            writeln!(
                out,
                "{matrix} {} {row} {row} {:?}",
                sizes.len(),
                constraint.slack
            )?;
        }
    }
    out.flush()
}

fn write_matrix(out: &mut dyn Write, matrix: usize, of: &Linear, sign: f64) -> io::Result<()> {
    of.terms.iter().try_for_each(|term| {
        let (block, row, column) = (term.block + 1, term.column + 1, term.row + 1);
        writeln!(
            out,
            "{matrix} {block} {row} {column} {:?}",
            sign * term.value
        )
    })
}
