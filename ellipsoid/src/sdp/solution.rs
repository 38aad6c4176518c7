//! What a solve returns, in the problem's own blocks, units and sense.

use std::fmt;
use std::ops::Index;

use nalgebra::DMatrix;

use super::linear::Block;
use super::model::{Model, Point};
use super::outcome::Outcome;
use super::problem::Problem;
use crate::Status;
use crate::linalg::dense;
#[cfg(feature = "serde")]
use crate::saved::{Field, Number, store};

/// A block diagonal matrix, indexed by the [`Block`]s of its problem.
///
/// A semidefinite block is a square matrix. A diagonal block is one column, which holds its
/// diagonal. Indexing panics if the problem has no such block.
///
/// ```
/// let mut problem = ellipsoid::sdp::Problem::new();
/// let (square, column) = (problem.semidefinite_block(2), problem.diagonal_block(3));
/// problem.equal(square.trace() + column.trace(), 1.0);
/// let best = problem.solver().solve()?;
/// assert_eq!((best.x[square].shape(), best.x[column].shape()), ((2, 2), (3, 1)));
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BlockMatrix(pub(crate) Vec<DMatrix<f64>>);

impl Index<Block> for BlockMatrix {
    type Output = DMatrix<f64>;

    fn index(&self, block: Block) -> &DMatrix<f64> {
        &self.0[block.index]
    }
}

/// The answer to a [`Problem`].
///
/// | `status` | What the solution holds |
/// |---|---|
/// | `Optimal` | A point with all six `errors` within the tolerance |
/// | `AlmostOptimal` | The best point that could be reached; its errors are within 1e-3 |
/// | `PrimalInfeasible` | The proof: `y` and `z` with bᵀy = 1 and Z = −Σ yᵢAᵢ ⪰ 0 |
/// | `DualInfeasible` | The proof: `x` with C•X = −1, X ⪰ 0, and each constraint met with 0 for bᵢ |
/// | Any other | The best point so far |
///
/// For a maximized problem the signs in the proofs are bᵀy = −1, Z = Σ yᵢAᵢ and C•X = 1.
///
/// ```
/// let mut problem = ellipsoid::sdp::Problem::new();
/// let x = problem.semidefinite_block(2);
/// problem.equal(x.trace(), -4.0);
/// let answer = problem.solver().solve()?;
/// assert_eq!(answer.status, ellipsoid::Status::PrimalInfeasible);
/// assert!((answer.y[0] + 0.25).abs() < 1e-12);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// How the solve ended.
    pub status: Status,
    /// `primal_objective` if `x` is feasible or almost optimal, and otherwise infinite.
    pub value: f64,
    /// `dual_objective` if `y` is feasible or almost optimal, and otherwise infinite.
    pub bound: f64,
    /// C•X, whether or not X is feasible.
    pub primal_objective: f64,
    /// bᵀy, whether or not y is feasible.
    pub dual_objective: f64,
    /// The primal variable.
    pub x: BlockMatrix,
    /// The multiplier of each constraint.
    pub y: Vec<f64>,
    /// The dual slack.
    pub z: BlockMatrix,
    /// The DIMACS errors, each relative: the residual of the constraints, the negative part of
    /// X, the residual of the dual equation, the negative part of Z, the difference of the
    /// objectives, and X•Z. All are infinite for a proof of infeasibility.
    pub errors: [f64; 6],
    /// Iterations of the interior-point method, or rounds of pricing of the simplex method.
    pub iterations: usize,
}

#[cfg(feature = "serde")]
crate::saved::saved_form! {
    Solution, always_numbered: true,
    status, value as Field, bound as Field, primal_objective as Field, dual_objective as Field,
    x as Field, y as Field, z as Field, errors as Field, iterations
}

/// Each block is saved as a list of its columns.
#[cfg(feature = "serde")]
impl Field for BlockMatrix {
    type Form = Vec<Vec<Vec<Number>>>;

    fn store(&self) -> Self::Form {
        let columns =
            |block: &DMatrix<f64>| block.column_iter().map(|c| store(c.as_slice())).collect();
        self.0.iter().map(columns).collect()
    }

    fn load(form: Self::Form) -> Result<Self, String> {
        let block = |(index, columns): (usize, Vec<Vec<Number>>)| {
            let (rows, count): (usize, usize) =
                (columns.first().map_or(0, Vec::len), columns.len());
            if rows == 0 || ![1, rows].contains(&count) || columns.iter().any(|c| c.len() != rows) {
                return Err(format!("block {index} is neither square nor one column"));
            }
            let entries = columns.into_iter().flatten().map(|entry: Number| entry.0);
            Ok(DMatrix::from_iterator(rows, count, entries))
        };
        form.into_iter()
            .enumerate()
            .map(block)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

impl Solution {
    pub(super) fn new(problem: &Problem, model: &Model, outcome: Outcome, tolerance: f64) -> Self {
        let Outcome {
            status,
            mut point,
            accuracy,
            iterations,
        } = outcome;
        let units = &model.units;
        let mut primal_objective = model.objective(accuracy.primal_objective);
        let mut dual_objective = model.objective(accuracy.dual_objective);
        let (mut x_unit, mut z_unit, mut errors) = (units.x, units.z, accuracy.errors);
        let (value, bound) = match status {
            Status::PrimalInfeasible => {
                z_unit /= dual_objective.abs();
                (dual_objective, errors) = (units.sense, [f64::INFINITY; 6]);
                (units.sense * f64::INFINITY, units.sense * f64::INFINITY)
            }
            Status::DualInfeasible => {
                x_unit /= primal_objective.abs();
                (primal_objective, errors) = (-units.sense, [f64::INFINITY; 6]);
                (-units.sense * f64::INFINITY, -units.sense * f64::INFINITY)
            }
            Status::AlmostOptimal => (primal_objective, dual_objective),
            _ => accuracy.value_and_bound(model, tolerance),
        };
        for (y, row_unit) in point.y.iter_mut().zip(&units.rows) {
            *y *= units.sense * z_unit / row_unit;
        }
        dense::scale(&mut point.x, x_unit);
        dense::scale(&mut point.z, z_unit);
        let (x, z) = assemble(problem, model, &point);
        Self {
            status,
            value,
            bound,
            primal_objective,
            dual_objective,
            x,
            y: point.y,
            z,
            errors,
            iterations,
        }
    }

    /// The distance between `value` and `bound`; infinite unless both are finite.
    pub fn gap(&self) -> f64 {
        // Two infinities of one sign differ by NaN, which `min` passes over.
        (self.value - self.bound).abs().min(f64::INFINITY)
    }
}

/// Puts the cones of X and Z back into the problem's blocks, and leaves out the slacks.
fn assemble(problem: &Problem, model: &Model, point: &Point) -> (BlockMatrix, BlockMatrix) {
    let zeros = |block: &Block| {
        let columns = if block.diagonal { 1 } else { block.order };
        DMatrix::zeros(block.order, columns)
    };
    let mut x: Vec<_> = problem.blocks.iter().map(zeros).collect();
    let mut z: Vec<_> = problem.blocks.iter().map(zeros).collect();
    for cone in &model.cones {
        let Some(block) = problem.blocks.get(cone.block) else {
            continue;
        };
        let place = |row: usize, column: usize| {
            let column = if block.diagonal {
                0
            } else {
                cone.members[column]
            };
            (cone.members[row], column)
        };
        for column in 0..cone.order() {
            for row in cone.rows_of(column) {
                x[cone.block][place(row, column)] = point.x[cone.index(row, column)];
            }
        }
        for (slot, (row, column)) in model.slots(cone) {
            z[cone.block][place(row, column)] = point.z[slot];
            z[cone.block][place(column, row)] = point.z[slot];
        }
    }
    (BlockMatrix(x), BlockMatrix(z))
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "status      {}", self.status)?;
        writeln!(f, "value       {:.9e}", self.value)?;
        writeln!(f, "bound       {:.9e}", self.bound)?;
        writeln!(f, "error       {:.1e}", dense::largest(self.errors))?;
        write!(f, "iterations  {}", self.iterations)
    }
}
