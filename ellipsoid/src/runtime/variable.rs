//! The variable as generated code sees it: each number beside the cell that gathers its slope.

use std::cell::Cell;
use std::ops::{
    Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};

use crate::atoms::{Grid, Kernel, Number, Shape, constant};

/// The methods of a slice, for the vectors that stand in for the variable. Their items pass
/// through the standard iterator adapters. Each `text` is the user's own, for error messages.
pub trait Entries: Copy {
    /// What stands in for one number.
    type Item: Copy;

    /// The rows and columns.
    fn extent(self) -> Shape;

    /// One entry.
    fn item(self, index: usize, text: &'static str) -> Self::Item;

    /// A run of entries.
    fn part(self, range: Range<usize>, text: &'static str) -> Self;

    /// The same entries as a matrix.
    fn reshaped(self, rows: usize, columns: usize, text: &'static str) -> Self;

    /// Reports two lengths that had to agree.
    fn mismatch(self, _other: usize, _text: &'static str) {}

    /// The number of entries.
    #[inline(always)]
    fn len(self) -> usize {
        self.extent().len()
    }

    /// Whether there are no entries.
    #[inline(always)]
    fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The number of rows.
    #[inline(always)]
    fn nrows(self) -> usize {
        self.extent().rows
    }

    /// The number of columns.
    #[inline(always)]
    fn ncols(self) -> usize {
        self.extent().columns
    }

    /// `self[index]`.
    #[inline(always)]
    fn at<I: Subscript<Self>>(self, index: I, text: &'static str) -> I::Output {
        index.of(self, text)
    }

    /// The last entry.
    #[inline(always)]
    fn last(self, text: &'static str) -> Self::Item {
        self.item(self.len().saturating_sub(1), text)
    }

    /// `count` entries from `first` on.
    #[inline(always)]
    fn rows(self, first: usize, count: usize, text: &'static str) -> Self {
        self.part(first..first + count, text)
    }

    /// One column.
    #[inline(always)]
    fn column(self, index: usize, text: &'static str) -> Self {
        self.rows(index * self.nrows(), self.nrows(), text)
    }

    /// The entries before `middle`, and the rest.
    #[inline(always)]
    fn split_at(self, middle: usize, text: &'static str) -> (Self, Self) {
        (
            self.part(0..middle, text),
            self.part(middle..self.len(), text),
        )
    }

    /// The first entry, and the rest.
    #[inline(always)]
    fn split_first(self, text: &'static str) -> (Self::Item, Self) {
        (self.item(0, text), self.part(1..self.len(), text))
    }

    /// The last entry, and the rest.
    #[inline(always)]
    fn split_last(self, text: &'static str) -> (Self::Item, Self) {
        (
            self.last(text),
            self.part(0..self.len().saturating_sub(1), text),
        )
    }

    /// The same vector, which must have `len` entries.
    #[inline(always)]
    fn sized(self, len: usize, text: &'static str) -> Self {
        if self.len() != len {
            self.mismatch(len, text);
        }
        self
    }

    /// Each entry.
    #[inline(always)]
    fn iter(self) -> impl SliceIterator<Self::Item> {
        (0..self.len()).map(move |index| self.item(index, ""))
    }

    /// Each run of `size` neighbors.
    #[inline(always)]
    fn windows(self, size: usize) -> impl SliceIterator<Self> {
        (0..(self.len() + 1).saturating_sub(size)).map(move |first| self.rows(first, size, ""))
    }

    /// Runs of `size` entries, and a shorter one if entries are left.
    #[inline(always)]
    fn chunks(self, size: usize) -> impl SliceIterator<Self> {
        let chunk = move |k: usize| self.part(k * size..self.len().min((k + 1) * size), "");
        (0..self.len().div_ceil(size)).map(chunk)
    }

    /// Runs of exactly `size` entries.
    #[inline(always)]
    fn chunks_exact(self, size: usize) -> impl SliceIterator<Self> {
        (0..self.len() / size).map(move |k| self.rows(k * size, size, ""))
    }
}

/// A matrix as a list of its columns, which stands in for a vector of vectors.
#[derive(Clone, Copy, Debug)]
pub struct Columns<E>(pub E);

impl<E: Entries> Entries for Columns<E> {
    type Item = E;

    #[inline(always)]
    fn extent(self) -> Shape {
        Shape::column(if self.0.is_empty() { 0 } else { self.0.ncols() })
    }

    #[inline(always)]
    fn item(self, index: usize, text: &'static str) -> E {
        self.0.column(index, text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(self, range: Range<usize>, text: &'static str) -> Self {
        let rows = self.0.nrows();
        Self(self.0.part(range.start * rows..range.end * rows, text)).reshaped(
            rows,
            range.len(),
            text,
        )
    }

    #[inline(always)]
    fn reshaped(self, rows: usize, columns: usize, text: &'static str) -> Self {
        Self(self.0.reshaped(rows, columns, text))
    }
}

/// An iterator that can do what one over a slice can.
pub trait SliceIterator<I>: DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {}

impl<R: DoubleEndedIterator + ExactSizeIterator + Clone> SliceIterator<R::Item> for R {}

/// What may stand in square brackets.
pub trait Subscript<E> {
    /// An entry, or a run of entries.
    type Output;

    /// `entries[self]`.
    fn of(self, entries: E, text: &'static str) -> Self::Output;
}

impl<E: Entries> Subscript<E> for usize {
    type Output = E::Item;

    #[inline(always)]
    fn of(self, entries: E, text: &'static str) -> E::Item {
        entries.item(self, text)
    }
}

impl<E: Entries> Subscript<E> for (usize, usize) {
    type Output = E::Item;

    #[inline(always)]
    fn of(self, entries: E, text: &'static str) -> E::Item {
        entries.column(self.1, text).item(self.0, text)
    }
}

macro_rules! range_subscripts {
    ($($range:ty),*) => {$(
        impl<E: Entries> Subscript<E> for $range {
            type Output = E;

            #[inline(always)]
            fn of(self, entries: E, text: &'static str) -> E {
                entries.part(resolve(&self, entries.len()), text)
            }
        }
    )*};
}

range_subscripts!(
    Range<usize>,
    RangeFrom<usize>,
    RangeFull,
    RangeInclusive<usize>,
    RangeTo<usize>,
    RangeToInclusive<usize>
);

#[inline(always)]
fn resolve(range: &impl RangeBounds<usize>, len: usize) -> Range<usize> {
    let start = if let Bound::Included(&start) = range.start_bound() {
        start
    } else {
        0
    };
    match range.end_bound() {
        Bound::Included(&last) => start..last.saturating_add(1),
        Bound::Excluded(&end) => start..end,
        Bound::Unbounded => start..len,
    }
}

/// A number that depends on the variable.
#[derive(Clone, Copy, Debug)]
pub struct Var<'a, N: Copy> {
    value: &'a N,
    adjoint: &'a Cell<N>,
}

impl<'a, N: Number> Var<'a, N> {
    /// The number.
    #[inline(always)]
    pub fn value(self) -> N {
        *self.value
    }

    /// Adds `weight` to the slope of the result along this number.
    #[inline(always)]
    pub fn pull(self, weight: N) {
        self.adjoint.set(self.adjoint.get() + weight);
    }

    /// The number as an operand of nalgebra's operators.
    #[inline(always)]
    pub fn vars(self) -> Vars<'a, N> {
        Vars::number(self.value, self.adjoint)
    }
}

/// A vector or matrix that depends on the variable.
#[derive(Clone, Copy, Debug)]
pub struct Vars<'a, N: Copy> {
    /// The entries, column after column.
    pub values: &'a [N],
    /// The slope of the result along each entry.
    pub adjoints: &'a [Cell<N>],
    pub(super) shape: Shape,
}

impl<'a, N: Number> Vars<'a, N> {
    /// A column.
    #[inline(always)]
    pub fn new(values: &'a [N], adjoints: &'a [Cell<N>]) -> Self {
        Self {
            values,
            adjoints: &adjoints[..values.len()],
            shape: Shape::column(values.len()),
        }
    }

    /// A column whose slopes are gathered in `adjoints`.
    #[inline(always)]
    pub(super) fn over(values: &'a [N], adjoints: &'a mut [N]) -> Self {
        Self::new(values, Cell::from_mut(adjoints).as_slice_of_cells())
    }

    /// A plain number.
    #[inline(always)]
    pub fn number(value: &'a N, adjoint: &'a Cell<N>) -> Self {
        let column = Self::new(std::slice::from_ref(value), std::slice::from_ref(adjoint));
        Self {
            shape: Shape::NUMBER,
            ..column
        }
    }

    /// Itself, so that generated code need not know a number from a vector.
    #[inline(always)]
    pub fn vars(self) -> Self {
        self
    }

    /// The same vector, with its length made known to the optimizer if its type fixes it.
    #[inline(always)]
    pub fn fixed(self, len: Option<usize>) -> Self {
        Self::new(
            &self.values[..len.unwrap_or(self.values.len())],
            self.adjoints,
        )
    }

    /// The values and their shape.
    #[inline(always)]
    pub fn grid(self) -> Grid<'a, N> {
        Grid {
            entries: self.values,
            shape: self.shape,
        }
    }

    /// The value of a kernel, or NaN if the lengths differ.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<K: Kernel<N>>(self, data: Grid<'_, N::Real>) -> N {
        if data.entries.len() == self.values.len() {
            K::value(data.entries, self.values)
        } else {
            constant(f64::NAN)
        }
    }

    /// Hands the `weight` of a kernel to the entries.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pull_kernel<K: Kernel<N>>(self, data: Grid<'_, N::Real>, value: N, weight: N) {
        if data.entries.len() == self.values.len() {
            K::pull(data.entries, self.values, value, weight, self.adjoints);
        }
    }
}

impl<'a, N: Number> Entries for Vars<'a, N> {
    type Item = Var<'a, N>;

    #[inline(always)]
    fn extent(self) -> Shape {
        self.shape
    }

    #[inline(always)]
    fn len(self) -> usize {
        self.values.len()
    }

    #[inline(always)]
    fn item(self, index: usize, _: &'static str) -> Var<'a, N> {
        Var {
            value: &self.values[index],
            adjoint: &self.adjoints[index],
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(self, range: Range<usize>, _: &'static str) -> Self {
        Self::new(&self.values[range.clone()], &self.adjoints[range])
    }

    #[inline(always)]
    fn reshaped(self, rows: usize, columns: usize, text: &'static str) -> Self {
        Self {
            shape: Shape::matrix(rows, columns),
            ..self.part(0..rows * columns, text)
        }
    }
}
