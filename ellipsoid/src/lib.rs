//! Nonsmooth convex optimization of plain Rust functions, with proved bounds.

#![warn(missing_docs, missing_debug_implementations)]

// Generated code names the library by this path, also when it is used from inside.
extern crate self as ellipsoid;

mod error;
#[cfg(feature = "sdp")]
pub mod formats;
mod oracle;
mod progress;
#[cfg(feature = "sdp")]
pub mod quadratic;
mod real;
#[cfg(feature = "sdp")]
pub mod sdp;
mod status;

pub use error::{Error, ErrorKind};
pub use nalgebra;
pub use oracle::{Constraints, Saddle, Subgradient, Supergradient};
pub use progress::{Step, print_every};
pub use real::Real;
pub use status::Status;

/// Everything that a typical program needs.
pub mod prelude {
    pub use crate::{Status, Subgradient};
}

/// What generated code calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::oracle::{Leader, Pieces, Row};
}
