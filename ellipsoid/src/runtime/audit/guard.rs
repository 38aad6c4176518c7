//! Bounds checks on the user's own indexing of data, so that a bad index is a quiet error.

use crate::{Error, ErrorKind};

/// A container and an index into it. `(&Guard(..)).check(text)` resolves to [`Bounded`] for the
/// containers that it knows, and to [`Unbounded`], which does nothing, for any other.
#[derive(Debug)]
pub struct Guard<'a, C: ?Sized, I>(pub &'a C, pub &'a I);

/// A container that an index of type `I` can miss.
pub trait Extent<I> {
    /// An index that is past the end, and the length that it had to be less than.
    fn missed(&self, index: &I) -> Option<(usize, usize)>;
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn past(index: usize, len: usize) -> Option<(usize, usize)> {
    (index >= len).then_some((index, len))
}

macro_rules! extents {
    ($([$($generics:tt)*] $container:ty),*) => {$(
        impl<$($generics)*> Extent<usize> for $container {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn missed(&self, index: &usize) -> Option<(usize, usize)> {
                past(*index, self.len())
            }
        }
    )*};
}

extents!([E] [E], [E] Vec<E>, [E, const N: usize] [E; N]);
extents!([E, R: nalgebra::Dim, C: nalgebra::Dim, S: nalgebra::RawStorage<E, R, C>] nalgebra::Matrix<E, R, C, S>);

impl<E, R: nalgebra::Dim, C: nalgebra::Dim, S: nalgebra::RawStorage<E, R, C>> Extent<(usize, usize)>
    for nalgebra::Matrix<E, R, C, S>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn missed(&self, &(row, column): &(usize, usize)) -> Option<(usize, usize)> {
        past(row, self.nrows()).or(past(column, self.ncols()))
    }
}

impl<I, C: Extent<I> + ?Sized> Extent<I> for &C {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn missed(&self, index: &I) -> Option<(usize, usize)> {
        (**self).missed(index)
    }
}

/// See [`Guard`].
pub trait Bounded {
    /// Leaves the audit with an error if the index misses.
    fn check(&self, text: &'static str);
}

impl<I, C: Extent<I> + ?Sized> Bounded for Guard<'_, C, I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check(&self, text: &'static str) {
        if let Some((index, len)) = self.0.missed(self.1) {
            leave(text, index, len);
        }
    }
}

/// The index may sit inside the user's closure, which has no way to return an error. Unlike the
/// panic that it forestalls, this unwinding prints nothing.
#[cold]
fn leave(text: &str, index: usize, len: usize) -> ! {
    let message = format!("in `{text}`: index {index} is past the end of data with {len} entries");
    std::panic::resume_unwind(Box::new(Error::new(ErrorKind::Dimension, message)))
}

/// See [`Guard`].
pub trait Unbounded {
    /// Does nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check(&self, _text: &'static str) {}
}

impl<C: ?Sized, I> Unbounded for &Guard<'_, C, I> {}
