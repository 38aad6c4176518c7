//! The user's own function, called with the data that its struct holds.

use std::marker::PhantomData;

use nalgebra::{DVector, DVectorView, SVector};

use crate::Real;
use crate::oracle::{Constraints, Saddle, Subgradient, Supergradient};

/// A generated struct, as the trait through which solvers use it.
#[allow(
    missing_docs,
    missing_debug_implementations,
    reason = "it only holds a trait object"
)]
pub enum Oracle<'a, T> {
    Convex(&'a mut dyn Subgradient<T>),
    Concave(&'a mut dyn Supergradient<T>),
    Saddle(&'a mut dyn Saddle<T>),
    Constraints(&'a mut dyn Constraints<T>),
}

/// An oracle beside the function that it was made from.
pub trait Plain<T> {
    /// The oracle.
    fn oracle(&mut self) -> Oracle<'_, T>;

    /// The plain function's value; for constraints, −1 if they hold and 1 if not. `None` if an
    /// argument cannot be made, as for data that is passed by value and is not `Clone`.
    fn plain(&self, x: &[T], y: &[T]) -> Option<T>;
}

/// A type of variable that can be made from a slice of the right length.
pub trait FromSlice<'a, T> {
    /// The variable with these entries.
    fn from_slice(entries: &'a [T]) -> Box<Self>;
}

macro_rules! from_slice {
    ($([$($generics:tt)*] $variable:ty = |$entries:ident| $make:expr;)*) => {$(
        impl<'a, T: Real, $($generics)*> FromSlice<'a, T> for $variable {
            fn from_slice($entries: &'a [T]) -> Box<Self> {
                $make.into()
            }
        }
    )*};
}

from_slice! {
    [] T = |entries| entries[0];
    [] [T] = |entries| entries;
    [] &'a [T] = |entries| entries;
    [] Vec<T> = |entries| entries.to_vec();
    [const N: usize] [T; N] = |entries| std::array::from_fn::<T, N, _>(|index: usize| entries[index]);
    [const N: usize] SVector<T, N> = |entries| Self::from_column_slice(entries);
    [] DVector<T> = |entries| Self::from_column_slice(entries);
    [] DVectorView<'a, T> = |entries| Self::from_slice(entries, entries.len());
}

/// Makes an argument of type `A`. On `&&Argument`, method resolution picks [`MakeVariable`] or
/// [`MakeData`] if the type allows, and otherwise [`MakeNothing`].
#[derive(Debug)]
pub struct Argument<A: ?Sized>(pub PhantomData<A>);

/// See [`Argument`].
pub trait MakeVariable<'a, T, A: ?Sized> {
    /// The variable with these entries.
    fn variable(&self, entries: &'a [T]) -> Option<Box<A>>;
}

impl<'a, T, A: FromSlice<'a, T> + ?Sized> MakeVariable<'a, T, A> for &Argument<A> {
    fn variable(&self, entries: &'a [T]) -> Option<Box<A>> {
        Some(A::from_slice(entries))
    }
}

/// See [`Argument`].
pub trait MakeData<A> {
    /// A clone of the field.
    fn data(&self, field: &A) -> Option<A>;
}

impl<A: Clone> MakeData<A> for &Argument<A> {
    fn data(&self, field: &A) -> Option<A> {
        Some(field.clone())
    }
}

/// See [`Argument`].
pub trait MakeNothing<A: ?Sized> {
    /// Nothing.
    fn variable<T>(&self, _: &[T]) -> Option<Box<A>> {
        None
    }

    /// Nothing.
    fn data(&self, _: &A) -> Option<A>
    where
        A: Sized,
    {
        None
    }
}

impl<A: ?Sized> MakeNothing<A> for Argument<A> {}
