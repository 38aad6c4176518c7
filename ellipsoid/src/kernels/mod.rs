//! Vector code, chosen at run time for the processor.

mod aligned;
pub mod distances;
mod matrix;
pub mod slices;

pub use aligned::Aligned;
pub use matrix::Matrix;
