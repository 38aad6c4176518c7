//! Vectors and matrices that an oracle computes, and the linear operations on them.

use std::cell::Cell;

use super::variable::Vars;
use crate::atoms::{Buffer, Grid, Number, Pool, Shape, constant};

impl Shape {
    /// The shape of `self * right`, if they can be multiplied.
    pub(super) fn times(self, right: Self) -> Option<Self> {
        match (self.is_number, right.is_number) {
            (true, _) => Some(right),
            (_, true) => Some(self),
            _ => (self.columns == right.rows).then(|| Self::matrix(self.rows, right.columns)),
        }
    }

    /// Where the entry at `index` goes when the matrix is transposed.
    pub(super) fn mirror(self, index: usize) -> usize {
        index % self.rows * self.columns + index / self.rows
    }
}

/// An operand of the linear operations: a [`Grid`] of data, or [`Vars`].
pub trait Factor<N: Number>: Copy {
    /// The rows and columns.
    fn shape(self) -> Shape;

    /// An entry, counting down each column in turn.
    fn entry(self, index: usize) -> N;

    /// Adds `weight` times the entries from `first` on to `target`.
    fn add_to(self, target: &[Cell<N>], weight: N, first: usize);

    /// The inner product of `weights` with the entries from `first` on.
    fn dot(self, weights: &[N], first: usize) -> N;
}

impl<N: Number> Factor<N> for Grid<'_, N::Real> {
    #[inline(always)]
    fn shape(self) -> Shape {
        self.shape
    }

    #[inline(always)]
    fn entry(self, index: usize) -> N {
        N::data(self.entries[index])
    }

    #[inline(always)]
    fn add_to(self, target: &[Cell<N>], weight: N, first: usize) {
        N::add_data(target, weight, &self.entries[first..][..target.len()]);
    }

    #[inline(always)]
    fn dot(self, weights: &[N], first: usize) -> N {
        N::dot(&self.entries[first..][..weights.len()], weights)
    }
}

impl<N: Number> Factor<N> for Vars<'_, N> {
    #[inline(always)]
    fn shape(self) -> Shape {
        self.shape
    }

    #[inline(always)]
    fn entry(self, index: usize) -> N {
        self.values[index]
    }

    #[inline(always)]
    fn add_to(self, target: &[Cell<N>], weight: N, first: usize) {
        N::add_terms(target, weight, &self.values[first..][..target.len()]);
    }

    #[inline]
    fn dot(self, weights: &[N], first: usize) -> N {
        let pairs = self.values[first..].iter().zip(weights);
        pairs.fold(N::default(), |total: N, (&entry, &weight)| {
            total + entry * weight
        })
    }
}

/// A computed vector or matrix. Operands whose sizes disagree make it NaN.
#[derive(Debug)]
pub struct Array<'a, N> {
    pub(super) values: Buffer<'a, N>,
    adjoints: Buffer<'a, N>,
    pub(super) shape: Option<Shape>,
}

fn cells<N>(entries: &mut [N]) -> &[Cell<N>] {
    Cell::from_mut(entries).as_slice_of_cells()
}

impl<'a, N: Number> Array<'a, N> {
    /// Starts with no entries.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn new(pool: &'a Pool<N>) -> Self {
        Self {
            values: pool.lend(),
            adjoints: pool.lend(),
            shape: None,
        }
    }

    /// Appends an entry to a column.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: N) {
        self.values.push(value);
    }

    /// Appends a column to a matrix.
    pub fn push_column(&mut self, column: impl Factor<N>) {
        let shape = self
            .shape
            .get_or_insert(Shape::matrix(column.shape().len(), 0));
        shape.columns += 1;
        let entries = (0..column.shape().len()).map(|index: usize| column.entry(index));
        self.values.extend(entries);
        self.values.resize(shape.len(), constant(f64::NAN));
    }

    fn shaped(&mut self, shape: Shape) -> &[Cell<N>] {
        if self.shape.is_none() {
            self.shape = Some(shape);
            self.values.resize(shape.len(), N::default());
        }
        cells(&mut self.values)
    }

    /// Adds `weight` times `operand`. The first operand sets the shape.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn add(&mut self, weight: N, operand: impl Factor<N>) {
        let values = self.shaped(operand.shape());
        if values.len() == operand.shape().len() {
            operand.add_to(values, weight, 0);
        } else {
            self.values.fill(constant(f64::NAN));
        }
    }

    /// Becomes `left * right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn multiply(&mut self, left: impl Factor<N>, right: impl Factor<N>) {
        let Some(shape) = left.shape().times(right.shape()) else {
            self.shaped(Shape::matrix(left.shape().rows, right.shape().columns));
            return self.values.fill(constant(f64::NAN));
        };
        if left.shape().is_number {
            self.add(left.entry(0), right);
        } else if right.shape().is_number {
            self.add(right.entry(0), left);
        } else {
            let (values, rows, inner) = (self.shaped(shape), shape.rows, left.shape().columns);
            for j in 0..shape.columns {
                for k in 0..inner {
                    let weight: N = right.entry(j * inner + k);
                    left.add_to(&values[j * rows..][..rows], weight, k * rows);
                }
            }
        }
    }

    /// Becomes the transpose of `operand`.
    pub fn transpose(&mut self, operand: impl Factor<N>) {
        let values = self.shaped(Shape::matrix(operand.shape().columns, operand.shape().rows));
        for index in 0..values.len() {
            values[operand.shape().mirror(index)].set(operand.entry(index));
        }
    }

    /// The finished array, with slopes of zero.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn vars(&mut self) -> Vars<'_, N> {
        self.adjoints.resize(self.values.len(), N::default());
        let column = Vars::over(&self.values, &mut self.adjoints);
        Vars {
            shape: self.shape.unwrap_or(column.shape()),
            ..column
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn add_cells<N: Number>(target: &[Cell<N>], weight: N, source: &[Cell<N>]) {
    for (target, source) in target.iter().zip(source) {
        target.set(target.get() + weight * source.get());
    }
}

/// The backward halves of the operations. Each hands the slopes of `result` to an operand.
impl<N: Number> Vars<'_, N> {
    /// For [`Array::add`].
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn pull_added(self, weight: N, result: Self) {
        add_cells(self.adjoints, weight, result.adjoints);
    }

    /// For [`Array::transpose`].
    pub fn pull_transposed(self, result: Self) {
        for (index, adjoint) in self.adjoints.iter().enumerate() {
            adjoint.set(adjoint.get() + result.adjoints[self.shape.mirror(index)].get());
        }
    }

    /// For the left operand of [`Array::multiply`].
    pub fn pull_left(self, pool: &Pool<N>, right: impl Factor<N>, result: Self) {
        if self.shape.is_number || right.shape().is_number {
            return self.pull_right(pool, right, result);
        }
        let (rows, inner) = (self.shape.rows, self.shape.columns);
        if inner == right.shape().rows {
            for index in 0..right.shape().len() {
                let target = &self.adjoints[index % inner * rows..][..rows];
                add_cells(
                    target,
                    right.entry(index),
                    &result.adjoints[index / inner * rows..],
                );
            }
        }
    }

    /// For the right operand of [`Array::multiply`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pull_right(self, pool: &Pool<N>, left: impl Factor<N>, result: Self) {
        if left.shape().is_number {
            return self.pull_added(left.entry(0), result);
        }
        // A number meets all of `left` at once, as if that were one long column.
        let rows = if self.shape.is_number {
            left.shape().len()
        } else {
            left.shape().rows
        };
        if left.shape().times(self.shape).is_some() {
            let mut slopes = pool.lend();
            slopes.extend(result.adjoints.iter().map(Cell::get));
            for (index, adjoint) in self.adjoints.iter().enumerate() {
                let (k, j) = (index % self.shape.rows, index / self.shape.rows);
                let slope = left.dot(&slopes[j * rows..][..rows], k * rows);
                adjoint.set(adjoint.get() + slope);
            }
        }
    }
}
