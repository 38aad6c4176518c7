//! A semidefinite program as its author states it.

use std::fmt::Display;

use super::linear::{Block, Linear};
use crate::{Error, ErrorKind};

/// A semidefinite program: blocks, an objective and constraints.
///
/// Each method that adds a constraint returns its index in [`Solution::y`](super::Solution::y);
/// they count from 0 in the order of the calls. Without an objective, any feasible X is optimal.
/// A problem may be solved, given more constraints, and solved again.
///
/// ```
/// use ellipsoid::sdp::Problem;
///
/// // How negative can the third correlation be, given the other two?
/// let mut problem = Problem::new();
/// let x = problem.semidefinite_block(3);
/// for i in 0..3 {
///     problem.equal(x.entry(i, i), 1.0);
/// }
/// problem.at_least(x.entry(0, 1), 0.6);
/// problem.at_least(x.entry(1, 2), 0.6);
/// problem.minimize(x.entry(0, 2));
/// assert!((problem.solver().solve()?.value + 0.28).abs() < 1e-6);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    pub(crate) blocks: Vec<Block>,
    pub(crate) objective: Linear,
    pub(crate) maximized: bool,
    pub(crate) constraints: Vec<Constraint>,
}

/// The equation `function + slack · s = rhs`, for some s ≥ 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constraint {
    pub function: Linear,
    /// 0 for an equality, 1 for an upper limit and −1 for a lower one.
    pub slack: f64,
    pub rhs: f64,
}

impl Problem {
    /// Starts a problem with no blocks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a symmetric positive semidefinite matrix to the variable.
    pub fn semidefinite_block(&mut self, order: usize) -> Block {
        self.block(order, false)
    }

    /// Adds `order` nonnegative numbers to the variable, as the diagonal of a block.
    pub fn diagonal_block(&mut self, order: usize) -> Block {
        self.block(order, true)
    }

    /// Sets the objective, to be made as small as possible.
    pub fn minimize(&mut self, objective: Linear) {
        self.objective = objective.collected();
        self.maximized = false;
    }

    /// Sets the objective, to be made as large as possible.
    pub fn maximize(&mut self, objective: Linear) {
        self.objective = objective.collected();
        self.maximized = true;
    }

    /// Requires `function = value`.
    pub fn equal(&mut self, function: Linear, value: f64) -> usize {
        self.constrain(function, 0.0, value)
    }

    /// Requires `function ≤ limit`.
    pub fn at_most(&mut self, function: Linear, limit: f64) -> usize {
        self.constrain(function, 1.0, limit)
    }

    /// Requires `function ≥ limit`.
    pub fn at_least(&mut self, function: Linear, limit: f64) -> usize {
        self.constrain(function, -1.0, limit)
    }

    /// The blocks, in the order in which they were added.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub(crate) fn inequalities(&self) -> usize {
        self.constraints.iter().filter(|c| c.slack != 0.0).count()
    }

    fn block(&mut self, order: usize, diagonal: bool) -> Block {
        let block = Block {
            index: self.blocks.len(),
            order,
            diagonal,
        };
        self.blocks.push(block);
        block
    }

    fn constrain(&mut self, function: Linear, slack: f64, rhs: f64) -> usize {
        self.constraints.push(Constraint {
            function: function.collected(),
            slack,
            rhs,
        });
        self.constraints.len() - 1
    }

    /// Reports the first mistake that was made in building the problem.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.blocks.is_empty() {
            let message = "the problem has no variable: add a semidefinite or a diagonal block";
            return Err(Error::new(ErrorKind::InvalidData, message));
        }
        if let Some(block) = self.blocks.iter().find(|block| block.order == 0) {
            let message = format!("block {} has order 0", block.index);
            return Err(Error::new(ErrorKind::InvalidData, message));
        }
        self.validate_function(&self.objective, &"the objective")?;
        for (i, constraint) in self.constraints.iter().enumerate() {
            self.validate_function(&constraint.function, &format_args!("constraint {i}"))?;
            if !constraint.rhs.is_finite() {
                let message = format!("constraint {i}: the right side is {}", constraint.rhs);
                return Err(Error::new(ErrorKind::NotFinite, message));
            }
        }
        Ok(())
    }

    fn validate_function(&self, function: &Linear, name: &dyn Display) -> Result<(), Error> {
        if let Some(fault) = &function.fault {
            return Err(Error::new(fault.kind(), format!("{name}: {fault}")));
        }
        for term in &function.terms {
            let (kind, cause) = match self.blocks.get(term.block) {
                None => (ErrorKind::Dimension, "belongs to another problem".into()),
                Some(block) if term.row >= block.order => (
                    ErrorKind::Dimension,
                    format!("lies outside the block, whose order is {}", block.order),
                ),
                Some(block) if block.diagonal && term.row != term.column => (
                    ErrorKind::Dimension,
                    "lies off the diagonal of a diagonal block".into(),
                ),
                Some(_) if !term.value.is_finite() => (
                    ErrorKind::NotFinite,
                    format!("has the coefficient {}", term.value),
                ),
                Some(_) => continue,
            };
            let (block, first, second) = term.place();
            let message = format!("{name}: entry ({first}, {second}) of block {block} {cause}");
            return Err(Error::new(kind, message));
        }
        Ok(())
    }
}
