//! The kinds of number that a generated function runs on.
//!
//! On plain floats it is the oracle. The same code bounds its rounding on [`Rounded`], its range on
//! [`Interval`], and records its linear rows on [`Affine`].

mod affine;
mod arithmetic;
mod interval;
mod rounded;

pub use affine::{Affine, Tape};
pub use arithmetic::{Number, constant, outward};
pub use interval::Interval;
pub use rounded::Rounded;
