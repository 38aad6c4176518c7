//! Vector code, chosen at run time for the processor.

mod aligned;
mod matrix;
pub mod slices;

pub use aligned::Aligned;
pub use matrix::Matrix;
