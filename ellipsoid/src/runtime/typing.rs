//! The checks that the macro, which sees only names, leaves to the type checker.

use nalgebra::{Dim, U1};

use crate::Real;

/// A type that the variable may have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of the variable",
    label = "not a vector of `{T}`",
    note = "write `&[f64]`, `&[f64; N]` or a nalgebra vector, or the same in `f32`"
)]
pub trait Variable<T> {
    /// The length, if the type fixes it.
    fn fixed_len() -> Option<usize> {
        None
    }
}

impl<T: Real> Variable<T> for [T] {}

impl<T: Real> Variable<T> for Vec<T> {}

impl<T: Real, const N: usize> Variable<T> for [T; N] {
    #[inline(always)]
    fn fixed_len() -> Option<usize> {
        Some(N)
    }
}

impl<T: Real, R: Dim, S> Variable<T> for nalgebra::Matrix<T, R, U1, S> {
    #[inline(always)]
    fn fixed_len() -> Option<usize> {
        R::try_to_usize()
    }
}

impl<T, V: Variable<T> + ?Sized> Variable<T> for &V {
    #[inline(always)]
    fn fixed_len() -> Option<usize> {
        V::fixed_len()
    }
}

/// Holds only between a function and itself.
#[diagnostic::on_unimplemented(
    message = "this is not the atom of the same name, so nothing is known about its curvature",
    label = "names a function from outside `ellipsoid::prelude`",
    note = "for the atom, write `ellipsoid::prelude::` before the name",
    note = "for a function of your own, give it `#[convex]` and write `self::` before the name"
)]
pub trait IsAtom<Atom> {}

#[diagnostic::do_not_recommend]
impl<Atom> IsAtom<Atom> for Atom {}

/// Compiles only if the name that the user wrote means the atom.
pub fn same_atom<Atom, Named: IsAtom<Atom>>(atom: Atom, _: Named) -> Atom {
    atom
}

/// What the checker proved of a function.
#[derive(Debug, Default)]
pub struct Proved<
    const CONVEX: bool,
    const CONCAVE: bool,
    const NONNEGATIVE: bool,
    const NONPOSITIVE: bool,
    const TOTAL: bool,
>;

macro_rules! needs {
    ($($function:ident: $name:ident for [$($flag:tt),*], $message:literal, $note:literal;)*) => {$(
        #[doc = $note]
        #[diagnostic::on_unimplemented(message = $message, label = "called here", note = $note)]
        pub trait $name {}

        #[diagnostic::do_not_recommend]
        impl<const A: bool, const B: bool, const C: bool, const D: bool> $name
            for Proved<$($flag),*>
        {
        }

        #[doc = $note]
        pub fn $function(_: impl $name) {}
    )*};
}

needs! {
    need_convex: NeedConvex for [true, A, B, C, D],
    "this function must be convex here, and it is not",
    "a concave function may only be subtracted from a convex one";
    need_concave: NeedConcave for [A, true, B, C, D],
    "this function must be concave or affine here, and it is not",
    "a convex function may not be subtracted, bounded from below, or put where an affine term is needed";
    need_nonnegative: NeedNonnegative for [A, B, true, C, D],
    "this function must never be negative here, and it can be",
    "`pos(..)` of a convex function is convex and never negative";
    need_nonpositive: NeedNonpositive for [A, B, C, true, D],
    "this function must never be positive here, and it can be",
    "`min([.., 0.0])` of a concave function is concave and never positive";
    need_total: NeedTotal for [A, B, C, D, true],
    "this function is NaN outside its domain, and the method `max` or `min` would hide that",
    "the atoms `max([a, b])` and `min([a, b])` keep the domain";
}

/// The function is affine, or bends away from zero, so its size is convex.
#[diagnostic::on_unimplemented(
    message = "this function can change sign and is not affine, so its size or square is not convex",
    label = "called here",
    note = "`pos(..)` of a convex function is convex and never negative"
)]
pub trait NeedOutward {}

#[diagnostic::do_not_recommend]
impl<const A: bool, const B: bool, const C: bool> NeedOutward for Proved<true, true, A, B, C> {}
#[diagnostic::do_not_recommend]
impl<const A: bool, const B: bool> NeedOutward for Proved<true, false, true, A, B> {}
#[diagnostic::do_not_recommend]
impl<const A: bool, const B: bool> NeedOutward for Proved<false, true, A, true, B> {}

/// See [`NeedOutward`].
pub fn need_outward(_: impl NeedOutward) {}

/// Reads a field that holds data passed by value: `(&Field(&field)).read()` is a copy through
/// [`ByCopy`] if the type allows, and otherwise a reference through [`ByReference`].
#[derive(Debug)]
pub struct Field<'a, D>(pub &'a D);

/// See [`Field`].
pub trait ByCopy<D> {
    /// A copy of the field.
    fn read(&self) -> D;
}

impl<D: Copy> ByCopy<D> for Field<'_, D> {
    #[inline(always)]
    fn read(&self) -> D {
        *self.0
    }
}

/// See [`Field`].
pub trait ByReference<'a, D> {
    /// A reference to the field.
    fn read(&self) -> &'a D;
}

impl<'a, D> ByReference<'a, D> for &Field<'a, D> {
    #[inline(always)]
    fn read(&self) -> &'a D {
        self.0
    }
}

/// Fixes the type of a `Vec` into which only terms are pushed.
#[inline(always)]
#[allow(
    clippy::ptr_arg,
    reason = "a slice would leave the type of the entries open"
)]
pub fn vector<T>(entries: &Vec<T>) -> &[T] {
    entries
}

/// The ends of a closed range.
#[inline(always)]
pub fn bounds<T: Real>(range: &std::ops::RangeInclusive<T>) -> (T, T) {
    (*range.start(), *range.end())
}

/// A value of any type, for code that is checked and never run.
pub fn absent<A>() -> A {
    unreachable!("this code exists only to be type-checked")
}
