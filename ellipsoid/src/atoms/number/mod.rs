//! The kinds of number that a generated function runs on.
//!
//! On plain floats it is the oracle. The same code bounds its rounding on [`Rounded`].

mod arithmetic;
mod rounded;

pub use arithmetic::{Number, constant, outward};
pub use rounded::Rounded;
