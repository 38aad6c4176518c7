//! Blocks of the variable, and linear functions of their entries.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use nalgebra::DMatrix;

use crate::{Error, ErrorKind};

/// One block on the diagonal of the variable X, made by a [`Problem`](super::Problem).
///
/// Its methods give the terms of objectives and constraints, and it picks its part out of a
/// solution. Rows and columns count from 0.
///
/// ```
/// let mut problem = ellipsoid::sdp::Problem::new();
/// let x = problem.semidefinite_block(3);
/// problem.equal(x.trace() - 2.0 * x.entry(0, 2), 1.0);
/// assert_eq!((x.order(), x.is_diagonal()), (3, false));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub(crate) index: usize,
    pub(super) order: usize,
    pub(super) diagonal: bool,
}

impl Block {
    /// The number of rows.
    pub fn order(self) -> usize {
        self.order
    }

    /// Whether the block holds nonnegative numbers on its diagonal and nothing else.
    pub fn is_diagonal(self) -> bool {
        self.diagonal
    }

    /// The entry in `row` and `column`, which is also the one in `column` and `row`.
    pub fn entry(self, row: usize, column: usize) -> Linear {
        Linear::of(vec![self.term(row, column, 1.0)])
    }

    /// The sum of the diagonal.
    pub fn trace(self) -> Linear {
        let terms = (0..self.order).map(|i| self.term(i, i, 1.0));
        Linear::of(terms.collect())
    }

    /// The sum of the products of the block's entries with those of `matrix`.
    pub fn dot(self, matrix: &DMatrix<f64>) -> Linear {
        let (rows, columns) = matrix.shape();
        let mut sum = Linear::default();
        if rows != self.order || columns != self.order {
            let message = format!(
                "block {} has order {}, but is multiplied by a {rows} by {columns} matrix",
                self.index, self.order
            );
            sum.fault = Some(Error::new(ErrorKind::Dimension, message));
            return sum;
        }
        for (k, &weight) in matrix.iter().enumerate() {
            let (row, column) = (k % rows, k / rows);
            if weight != 0.0 && (row == column || !self.diagonal) {
                sum.terms.push(self.term(row, column, weight));
            }
        }
        sum
    }

    fn term(self, row: usize, column: usize, weight: f64) -> Term {
        Term {
            block: self.index,
            row: row.max(column),
            column: row.min(column),
            value: if row == column { weight } else { weight / 2.0 },
        }
    }
}

/// An entry in the lower triangle of a symmetric coefficient matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Term {
    pub block: usize,
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

impl Term {
    pub fn place(&self) -> (usize, usize, usize) {
        (self.block, self.column, self.row)
    }
}

/// A linear function of X. It is built from a [`Block`]'s terms with `+`, `-`, `*` by a number,
/// and `sum`; the default is zero.
///
/// A mistake in it, such as an entry outside its block, is reported when the problem is solved.
///
/// ```
/// use ellipsoid::sdp::{Linear, Problem};
///
/// let mut problem = Problem::new();
/// let x = problem.semidefinite_block(4);
/// let path: Linear = (0..3).map(|i| x.entry(i, i + 1)).sum();
/// problem.maximize(path - 0.5 * x.trace());
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Linear {
    pub(crate) terms: Vec<Term>,
    pub(super) fault: Option<Error>,
}

impl Linear {
    pub(crate) fn of(terms: Vec<Term>) -> Self {
        Self { terms, fault: None }
    }

    /// Sorts the terms by place, and leaves one nonzero term in each place.
    pub(super) fn collected(mut self) -> Self {
        self.terms.sort_by_key(Term::place);
        self.terms.dedup_by(|next, kept| {
            let same = next.place() == kept.place();
            if same {
                kept.value += next.value;
            }
            same
        });
        self.terms.retain(|term| term.value != 0.0);
        self.terms.shrink_to_fit();
        self
    }
}

impl AddAssign for Linear {
    fn add_assign(&mut self, other: Self) {
        self.terms.extend(other.terms);
        self.fault = self.fault.take().or(other.fault);
    }
}

impl SubAssign for Linear {
    fn sub_assign(&mut self, other: Self) {
        *self += -other;
    }
}

impl Add for Linear {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl Sub for Linear {
    type Output = Self;

    fn sub(mut self, other: Self) -> Self {
        self -= other;
        self
    }
}

impl Neg for Linear {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Mul<f64> for Linear {
    type Output = Self;

    fn mul(mut self, factor: f64) -> Self {
        for term in &mut self.terms {
            term.value *= factor;
        }
        self
    }
}

impl Mul<Linear> for f64 {
    type Output = Linear;

    fn mul(self, function: Linear) -> Linear {
        function * self
    }
}

impl Sum for Linear {
    fn sum<I: Iterator<Item = Self>>(functions: I) -> Self {
        functions.fold(Self::default(), Add::add)
    }
}
