//! The rules of disciplined convex programming, for `ellipsoid-opt`. They may change in any release.
//!
//! The attributes apply them at compile time, to whatever the data might be. The library applies
//! them again before it solves, to the data as it is.

#![warn(missing_docs, missing_debug_implementations)]

mod atom;
mod composition;
mod facts;
mod table;

pub use atom::{Atom, Curvature, Domain, Form, Monotonicity, Parameter, Sign};
pub use composition::Arguments;
pub use facts::Facts;
pub use table::*;
