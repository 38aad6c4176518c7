//! Vectors and matrices that an oracle computes, and the linear operations on them.

use std::cell::Cell;

use super::Vars;
use crate::Real;
use crate::atoms::{Buffer, Dot, Grid, Kernel, Pool, Shape, add_scaled};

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

/// A computed vector or matrix. Operands whose sizes disagree make it NaN.
#[derive(Debug)]
pub struct Array<'a, T> {
    pub(super) values: Buffer<'a, T>,
    adjoints: Buffer<'a, T>,
    pub(super) shape: Option<Shape>,
}

fn cells<T>(entries: &mut [T]) -> &[Cell<T>] {
    Cell::from_mut(entries).as_slice_of_cells()
}

impl<'a, T: Real> Array<'a, T> {
    /// Starts with no entries.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn new(pool: &'a Pool<T>) -> Self {
        Self {
            values: pool.lend(),
            adjoints: pool.lend(),
            shape: None,
        }
    }

    /// Appends an entry to a column.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: T) {
        self.values.push(value);
    }

    /// Appends a column to a matrix.
    pub fn push_column(&mut self, column: Grid<'_, T>) {
        let shape = self
            .shape
            .get_or_insert(Shape::matrix(column.entries.len(), 0));
        shape.columns += 1;
        self.values.extend_from_slice(column.entries);
        self.values.resize(shape.len(), T::nan());
    }

    fn shaped(&mut self, shape: Shape) -> &[Cell<T>] {
        if self.shape.is_none() {
            self.shape = Some(shape);
            self.values.resize(shape.len(), T::zero());
        }
        cells(&mut self.values)
    }

    /// Adds `weight` times `operand`. The first operand sets the shape.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn add(&mut self, weight: T, operand: Grid<'_, T>) {
        let values = self.shaped(operand.shape);
        if values.len() == operand.entries.len() {
            add_scaled(values, weight, operand.entries);
        } else {
            self.values.fill(T::nan());
        }
    }

    /// Becomes `left * right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn multiply(&mut self, left: Grid<'_, T>, right: Grid<'_, T>) {
        let Some(shape) = left.shape.times(right.shape) else {
            self.shaped(Shape::matrix(left.shape.rows, right.shape.columns));
            return self.values.fill(T::nan());
        };
        if left.shape.is_number {
            self.add(left.entries[0], right);
        } else if right.shape.is_number {
            self.add(right.entries[0], left);
        } else {
            let (values, rows, inner) = (self.shaped(shape), shape.rows, left.shape.columns);
            for j in 0..shape.columns {
                for k in 0..inner {
                    let (target, source) = (
                        &values[j * rows..][..rows],
                        &left.entries[k * rows..][..rows],
                    );
                    add_scaled(target, right.entries[j * inner + k], source);
                }
            }
        }
    }

    /// Becomes the transpose of `operand`.
    pub fn transpose(&mut self, operand: Grid<'_, T>) {
        let values = self.shaped(Shape::matrix(operand.shape.columns, operand.shape.rows));
        for (index, &entry) in operand.entries.iter().enumerate() {
            values[operand.shape.mirror(index)].set(entry);
        }
    }

    /// The finished array, with slopes of zero.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn vars(&mut self) -> Vars<'_, T> {
        self.adjoints.resize(self.values.len(), T::zero());
        let column = Vars::over(&self.values, &mut self.adjoints);
        Vars {
            shape: self.shape.unwrap_or(column.shape),
            ..column
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn add_cells<T: Real>(target: &[Cell<T>], weight: T, source: &[Cell<T>]) {
    for (target, source) in target.iter().zip(source) {
        target.set(target.get() + weight * source.get());
    }
}

/// The backward halves of the operations. Each hands the slopes of `result` to an operand.
impl<T: Real> Vars<'_, T> {
    /// For [`Array::add`].
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn pull_added(self, weight: T, result: Self) {
        add_cells(self.adjoints, weight, result.adjoints);
    }

    /// For [`Array::transpose`].
    pub fn pull_transposed(self, result: Self) {
        for (index, adjoint) in self.adjoints.iter().enumerate() {
            adjoint.set(adjoint.get() + result.adjoints[self.shape.mirror(index)].get());
        }
    }

    /// For the left operand of [`Array::multiply`].
    pub fn pull_left(self, pool: &Pool<T>, right: Grid<'_, T>, result: Self) {
        if self.shape.is_number || right.shape.is_number {
            return self.pull_right(pool, right, result);
        }
        let (rows, inner) = (self.shape.rows, self.shape.columns);
        if inner == right.shape.rows {
            for (index, &weight) in right.entries.iter().enumerate() {
                let target = &self.adjoints[index % inner * rows..][..rows];
                add_cells(target, weight, &result.adjoints[index / inner * rows..]);
            }
        }
    }

    /// For the right operand of [`Array::multiply`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pull_right(self, pool: &Pool<T>, left: Grid<'_, T>, result: Self) {
        if left.shape.is_number {
            return self.pull_added(left.entries[0], result);
        }
        // A number meets all of `left` at once, as if that were one long column.
        let rows = if self.shape.is_number {
            left.entries.len()
        } else {
            left.shape.rows
        };
        if left.shape.times(self.shape).is_some() {
            let mut slopes = pool.lend();
            slopes.extend(result.adjoints.iter().map(Cell::get));
            for (index, adjoint) in self.adjoints.iter().enumerate() {
                let (k, j) = (index % self.shape.rows, index / self.shape.rows);
                let slope = Dot::value(
                    &left.entries[k * rows..][..rows],
                    &slopes[j * rows..][..rows],
                );
                adjoint.set(adjoint.get() + slope);
            }
        }
    }
}
