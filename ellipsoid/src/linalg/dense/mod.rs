//! Dense linear algebra on slices that hold matrices by columns, in `f64` or double-double.

mod matrix;
mod scalar;
mod symmetric;
mod vector;

pub use matrix::*;
pub use scalar::Scalar;
pub use symmetric::{Cholesky, Symmetric};
pub use vector::*;
