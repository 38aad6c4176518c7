//! Semidefinite programs, and the least eigenpair of a symmetric matrix.
//!
//! A [`Problem`] is posed over a block diagonal matrix X, and has a dual over a vector y:
//!
//! ```text
//! primal:  minimize C•X   subject to  Aᵢ•X = bᵢ,  X ⪰ 0
//! dual:    maximize bᵀy   subject to  Z = C − Σ yᵢAᵢ ⪰ 0
//! ```
//!
//! When the primal is maximized, the dual is minimized and Z = Σ yᵢAᵢ − C. Either way yᵢ is the
//! rate at which the optimum grows with bᵢ, which fixes its sign for an inequality.
//!
//! ```
//! use ellipsoid::Status;
//! use ellipsoid::sdp::Problem;
//!
//! // The least trace of a semidefinite matrix whose corner is at least 3.
//! let mut problem = Problem::new();
//! let x = problem.semidefinite_block(2);
//! problem.minimize(x.trace());
//! let corner = problem.at_least(x.entry(0, 1), 3.0);
//!
//! let best = problem.solver().solve()?;
//! assert_eq!(best.status, Status::Optimal);
//! assert!((best.value - 6.0).abs() < 1e-5);
//! assert!((best.x[x][(0, 0)] - 3.0).abs() < 1e-3);
//! assert!((best.y[corner] - 2.0).abs() < 1e-5);
//! # Ok::<(), ellipsoid::Error>(())
//! ```

mod accuracy;
mod certificate;
mod dependent;
mod eigen;
mod interior;
mod linear;
mod memory;
mod model;
mod outcome;
mod problem;
mod schur;
mod simplex;
mod solution;
mod solver;

pub use eigen::{Eigenpair, InverseIteration, least_eigenpair};
pub(crate) use linear::Term;
pub use linear::{Block, Linear};
pub use problem::Problem;
pub use solution::{BlockMatrix, Solution};
pub use solver::{Method, Solver};
