//! Vector kernels and factorizations. Vector code is chosen at run time for the processor.

mod aligned;
pub mod distances;
#[allow(dead_code)]
mod double_double;
mod fused;
mod least_squares;
mod matrix;
pub mod slices;

pub use aligned::Aligned;
#[allow(unused_imports)]
pub use double_double::DoubleDouble;
pub use least_squares::LeastSquares;
pub use matrix::Matrix;

/// Runs `work` with the processor's widest registers. Only a closure that is inferred as `FnOnce`,
/// as it is here, is inlined into the code that is compiled for them.
#[cfg(feature = "sdp")]
#[inline(always)]
pub fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}
