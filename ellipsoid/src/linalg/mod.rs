//! Vector kernels and factorizations.
//!
//! [`lanes`] and [`slices`] are inlined into their callers, which suits short vectors. The others
//! choose the processor's widest instructions at run time.

mod aligned;
#[cfg(feature = "sdp")]
pub mod dense;
pub mod distances;
mod double_double;
pub mod eigen;
mod fused;
pub mod lanes;
mod least_distance;
mod least_squares;
mod matrix;
mod qr;
pub mod slices;

pub use aligned::Aligned;
pub use double_double::DoubleDouble;
pub use least_distance::{LeastDistance, MAX_SCALE};
pub use matrix::Matrix;
pub use qr::Qr;
