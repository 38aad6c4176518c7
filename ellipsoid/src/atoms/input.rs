//! The types that atoms accept as numbers, vectors and matrices. No other crate can name these
//! traits, so only the library's own readings of a type are ever trusted.

use std::collections::VecDeque;
use std::fmt;

use nalgebra::{ArrayStorage, Dim, RawStorage, VecStorage, ViewStorage, ViewStorageMut};

use super::scratch::{Buffer, Pool};
use crate::Real;

/// A number, or a reference to one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number of type `{T}`",
    label = "a number is needed here"
)]
pub trait Scalar<T>: Copy {
    /// The number.
    fn get(self) -> T;

    /// The same slice, if it holds numbers rather than references.
    #[inline(always)]
    fn direct(_: &[Self]) -> Option<&[T]> {
        None
    }
}

impl<T: Real> Scalar<T> for T {
    #[inline(always)]
    fn get(self) -> T {
        self
    }

    #[inline(always)]
    fn direct(entries: &[T]) -> Option<&[T]> {
        Some(entries)
    }
}

impl<T: Real> Scalar<T> for &T {
    #[inline(always)]
    fn get(self) -> T {
        *self
    }
}

impl<T: Real> Scalar<T> for &&T {
    #[inline(always)]
    fn get(self) -> T {
        **self
    }
}

/// Numbers that are stored: a slice, array, `Vec` or nalgebra matrix, behind any references.
pub trait Dense<T> {
    /// The rows and columns.
    fn shape(&self) -> Shape;

    /// An entry, counting down each column in turn.
    fn entry(&self, index: usize) -> T;

    /// All entries, if they lie side by side.
    fn slice(&self) -> Option<&[T]>;
}

impl<T, S: Scalar<T>> Dense<T> for [S] {
    #[inline(always)]
    fn shape(&self) -> Shape {
        Shape::column(self.len())
    }

    #[inline(always)]
    fn entry(&self, index: usize) -> T {
        self[index].get()
    }

    #[inline(always)]
    fn slice(&self) -> Option<&[T]> {
        S::direct(self)
    }
}

impl<T: Real> Dense<T> for VecDeque<T> {
    fn shape(&self) -> Shape {
        Shape::column(self.len())
    }

    fn entry(&self, index: usize) -> T {
        self[index]
    }

    fn slice(&self) -> Option<&[T]> {
        None
    }
}

macro_rules! dense_through {
    ($([$($generics:tt)*] $outer:ty => $inner:ty;)*) => {$(
        impl<T, $($generics)*> Dense<T> for $outer {
            #[inline(always)]
            fn shape(&self) -> Shape {
                <$inner as Dense<T>>::shape(self)
            }

            #[inline(always)]
            fn entry(&self, index: usize) -> T {
                <$inner as Dense<T>>::entry(self, index)
            }

            #[inline(always)]
            fn slice(&self) -> Option<&[T]> {
                <$inner as Dense<T>>::slice(self)
            }
        }
    )*};
}

dense_through! {
    [S: Scalar<T>, const N: usize] [S; N] => [S];
    [S: Scalar<T>] Vec<S> => [S];
    [D: Dense<T> + ?Sized] &D => D;
    [D: Dense<T> + ?Sized] Box<D> => D;
}

macro_rules! dense_nalgebra {
    ($([$($generics:tt)*] $storage:ty => |$data:pat_param| $slice:expr;)*) => {$(
        impl<$($generics)* T: Real, R: Dim, C: Dim> Dense<T>
            for nalgebra::Matrix<T, R, C, $storage>
        where
            $storage: RawStorage<T, R, C>,
        {
            #[inline(always)]
            fn shape(&self) -> Shape {
                Shape::matrix(self.nrows(), self.ncols())
            }

            #[inline(always)]
            fn entry(&self, index: usize) -> T {
                self[index]
            }

            #[inline(always)]
            fn slice(&self) -> Option<&[T]> {
                let $data = &self.data;
                $slice
            }
        }
    )*};
}

dense_nalgebra! {
    [] VecStorage<T, R, C> => |storage| Some(storage.as_slice());
    [const M: usize, const N: usize,] ArrayStorage<T, M, N> => |storage| Some(storage.as_slice());
    ['a, P: Dim, Q: Dim,] ViewStorage<'a, T, R, C, P, Q> => |_| None;
    ['a, P: Dim, Q: Dim,] ViewStorageMut<'a, T, R, C, P, Q> => |_| None;
}

/// Marks the implementations for stored numbers.
#[derive(Debug)]
pub enum Stored {}

/// Marks the implementations for everything else, so that the two may not overlap.
#[derive(Debug)]
pub enum Computed {}

/// Stored numbers, or an iterator of numbers. The compiler infers `Kind`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a vector of `{T}`",
    label = "a vector is needed here",
    note = "a slice, an array, a `Vec`, a nalgebra vector or an iterator of numbers will do"
)]
pub trait Vector<T: Real, Kind> {
    /// The entries in order.
    fn entries(&mut self) -> impl Iterator<Item = T>;

    /// All entries, if they lie side by side.
    fn contiguous(&self) -> Option<&[T]>;

    /// The entries side by side, copied only if they are not already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold<'a>(&'a mut self, pool: &'a Pool<T>) -> Held<'a, T> {
        if self.contiguous().is_none() {
            let mut copy = pool.lend();
            copy.extend(self.entries());
            return Held::Copied(Shape::column(copy.len()), copy);
        }
        let entries = self.contiguous().unwrap_or_default();
        Held::Borrowed(Shape::column(entries.len()), entries)
    }
}

impl<T: Real, D: Dense<T>> Vector<T, Stored> for D {
    #[inline(always)]
    fn entries(&mut self) -> impl Iterator<Item = T> {
        (0..self.shape().len()).map(|index| self.entry(index))
    }

    #[inline(always)]
    fn contiguous(&self) -> Option<&[T]> {
        self.slice()
    }
}

impl<T: Real, I: Iterator<Item: Scalar<T>>> Vector<T, Computed> for I {
    #[inline(always)]
    fn entries(&mut self) -> impl Iterator<Item = T> {
        self.map(Scalar::get)
    }

    #[inline(always)]
    fn contiguous(&self) -> Option<&[T]> {
        None
    }
}

/// Data in an expression with nalgebra's operators: a number, a vector or a matrix.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number, vector or matrix of `{T}`",
    label = "used here with a vector or matrix that depends on the variable"
)]
pub trait Operand<T, Kind> {
    /// The entries side by side, column after column.
    fn hold<'a>(&'a self, pool: &'a Pool<T>) -> Held<'a, T>;
}

impl<T: Real, D: Dense<T> + ?Sized> Operand<T, Stored> for D {
    #[inline]
    fn hold<'a>(&'a self, pool: &'a Pool<T>) -> Held<'a, T> {
        let shape = self.shape();
        if let Some(entries) = self.slice() {
            return Held::Borrowed(shape, entries);
        }
        let mut copy = pool.lend();
        copy.extend((0..shape.len()).map(|index| self.entry(index)));
        Held::Copied(shape, copy)
    }
}

impl<T: Real, S: Scalar<T>> Operand<T, Computed> for S {
    #[inline]
    fn hold<'a>(&'a self, _: &'a Pool<T>) -> Held<'a, T> {
        Held::Number(self.get())
    }
}

/// `Scalar::get`, for generated code.
#[inline(always)]
pub fn number<T>(data: impl Scalar<T>) -> T {
    data.get()
}

/// `Vector::hold`, for generated code.
#[inline(always)]
pub fn hold_vector<'a, T: Real, K>(
    data: &'a mut impl Vector<T, K>,
    pool: &'a Pool<T>,
) -> Held<'a, T> {
    data.hold(pool)
}

/// `Operand::hold`, for generated code.
#[inline(always)]
pub fn hold_operand<'a, T, K>(
    data: &'a (impl Operand<T, K> + ?Sized),
    pool: &'a Pool<T>,
) -> Held<'a, T> {
    data.hold(pool)
}

/// A nalgebra matrix, or a slice, array or `Vec` of rows.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a matrix of `{T}`",
    label = "a matrix is needed here",
    note = "a nalgebra matrix, or a slice, array or `Vec` of rows will do"
)]
pub trait Matrix<T> {
    /// The number of rows, if the matrix is square, and otherwise a shape that shows it is not.
    fn order(&self) -> Result<usize, Shape>;

    /// An entry of the matrix or of its transpose, whichever makes `inner` step through memory.
    /// Atoms depend only on the symmetric part, so either will do.
    fn at(&self, outer: usize, inner: usize) -> T;
}

impl<T, R: Dense<T>> Matrix<T> for [R] {
    #[inline]
    fn order(&self) -> Result<usize, Shape> {
        let mut widths = self.iter().map(|row| row.shape().len());
        let odd = widths.find(|&width| width != self.len());
        odd.map_or(Ok(self.len()), |width| {
            Err(Shape::matrix(self.len(), width))
        })
    }

    #[inline(always)]
    fn at(&self, outer: usize, inner: usize) -> T {
        self[outer].entry(inner)
    }
}

impl<T: Real, R: Dim, C: Dim, S: RawStorage<T, R, C>> Matrix<T> for nalgebra::Matrix<T, R, C, S> {
    #[inline]
    fn order(&self) -> Result<usize, Shape> {
        Shape::matrix(self.nrows(), self.ncols()).order()
    }

    #[inline(always)]
    fn at(&self, outer: usize, inner: usize) -> T {
        self[(inner, outer)]
    }
}

macro_rules! matrix_through {
    ($([$($generics:tt)*] $outer:ty => $inner:ty;)*) => {$(
        impl<T, $($generics)*> Matrix<T> for $outer {
            #[inline(always)]
            fn order(&self) -> Result<usize, Shape> {
                <$inner as Matrix<T>>::order(self)
            }

            #[inline(always)]
            fn at(&self, outer: usize, inner: usize) -> T {
                <$inner as Matrix<T>>::at(self, outer, inner)
            }
        }
    )*};
}

matrix_through! {
    [R: Dense<T>, const N: usize] [R; N] => [R];
    [R: Dense<T>] Vec<R> => [R];
    [M: Matrix<T> + ?Sized] &M => M;
    [M: Matrix<T> + ?Sized] Box<M> => M;
}

/// The rows and columns of a matrix. A plain number differs from a 1×1 matrix: it scales anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) is_number: bool,
}

impl Shape {
    pub(crate) const NUMBER: Self = Self {
        rows: 1,
        columns: 1,
        is_number: true,
    };

    #[inline(always)]
    pub(crate) fn matrix(rows: usize, columns: usize) -> Self {
        Self {
            rows,
            columns,
            is_number: false,
        }
    }

    #[inline(always)]
    pub(crate) fn column(rows: usize) -> Self {
        Self::matrix(rows, 1)
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.rows * self.columns
    }

    #[inline]
    pub(crate) fn order(self) -> Result<usize, Self> {
        if self.rows == self.columns {
            Ok(self.rows)
        } else {
            Err(self)
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}×{}", self.rows, self.columns)
    }
}

/// A matrix whose columns follow one another in a slice.
#[derive(Clone, Copy, Debug)]
pub struct Grid<'a, T> {
    pub(crate) entries: &'a [T],
    pub(crate) shape: Shape,
}

/// Data made ready to be read as a [`Grid`].
#[derive(Debug)]
pub enum Held<'a, T> {
    /// A plain number.
    Number(T),
    /// The user's own memory.
    Borrowed(Shape, &'a [T]),
    /// Entries that were strided or came from an iterator.
    Copied(Shape, Buffer<'a, T>),
}

impl<T> Held<'_, T> {
    /// The entries and their shape.
    #[inline(always)]
    pub fn grid(&self) -> Grid<'_, T> {
        let (shape, entries) = match self {
            Self::Number(number) => (Shape::NUMBER, std::slice::from_ref(number)),
            Self::Borrowed(shape, entries) => (*shape, *entries),
            Self::Copied(shape, entries) => (*shape, entries.as_slice()),
        };
        Grid { entries, shape }
    }
}
