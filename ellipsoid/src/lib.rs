//! Nonsmooth convex optimization of plain Rust functions, with proved bounds.
//!
//! ```
//! use ellipsoid::prelude::*;
//!
//! #[convex]
//! fn reach(x: &[f64], sites: &[[f64; 2]]) -> f64 {
//!     max(sites.iter().map(|site| dist(x, site)))
//! }
//!
//! #[constraints]
//! fn zoning(x: &[f64]) -> bool {
//!     x[1] >= 3.0
//! }
//!
//! let sites = [[0.0, 0.0], [8.0, 0.0]];
//! let best = minimize(Reach::new(&sites)).subject_to(Zoning::new()).start([0.0, 0.0]).solve()?;
//! assert_eq!(best.status, Status::Optimal);
//! assert!(best.bound <= 5.0 && best.gap() < 1e-9);
//! # Ok::<(), ellipsoid::Error>(())
//! ```
//!
//! An attribute proves its function convex and generates its [`Subgradient`]; the [`prelude`] holds
//! the attributes and the functions that they know. [`minimize`], [`maximize`], [`saddle_point`]
//! and [`variational_inequality`] begin a problem, and [`ball`] finds smallest enclosing balls.
//!
//! | Feature | Adds |
//! |---|---|
//! | `parallel` | Threads for large sums, scans and factorizations |
//! | `serde` | Saving of every result and of a [`Stepper`] |
//! | `formats` | The module `formats`, with the readers of point files |
//! | `sdp` | The modules `sdp` and `quadratic`, and `formats` with the readers of their files |
//! | `cli` | The command `ellipsoid` |

#![warn(missing_docs, missing_debug_implementations)]

// Generated code names the library by this path, also when it is used from inside.
extern crate self as ellipsoid;

#[doc(hidden)]
pub mod __private;
mod atoms;
pub mod ball;
mod coordinates;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod geometry;
mod linalg;
mod model;
mod oracle;
mod precompiled;
mod problems;
mod progress;
#[cfg(feature = "sdp")]
pub mod quadratic;
mod real;
mod runtime;
#[cfg(feature = "serde")]
mod saved;
#[cfg(feature = "sdp")]
pub mod sdp;
mod solver;
mod status;
mod verify;

pub use coordinates::Coordinates;
pub use ellipsoid_macros::{concave, constraints, convex, saddle};
pub use error::{Error, ErrorKind};
pub use geometry::{Ellipsoid, Region};
pub use nalgebra;
pub use oracle::{
    Constraints, Equality, FromFn, Inequality, Saddle, Subgradient, Supergradient,
    check_subgradient, equality, from_fn, inequality,
};
pub use problems::{
    Binding, Problem, SaddleProblem, SaddleSolution, Solution, Stepper, Stepwise, maximize,
    minimize, saddle_point, stepwise, variational_inequality,
};
pub use progress::{Step, print_every};
pub use real::Real;
pub use solver::{Cuts, EllipsoidMethod, Form, Method, Scaling, Variant};
pub use status::Status;

/// Everything that a typical program needs.
pub mod prelude {
    pub use crate::atoms::functions::*;
    pub use crate::{
        Method, Saddle, Solution, Status, Subgradient, Supergradient, maximize, minimize,
        saddle_point,
    };
    pub use crate::{concave, constraints, convex, saddle};
}
