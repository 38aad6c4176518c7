//! Nonconvex quadratic problems: a good point, and a proved bound on how much better any could be.
//!
//! A [`Model`] takes any quadratic objective and constraints over continuous and binary variables.
//! [`max_cut`], [`k_cluster`], [`knapsack`] and [`locate_sensors`] pose four well-known problems.
//! Each gives a [`Solver`], and that a [`Solution`].
//!
//! The bound comes from a semidefinite relaxation. It is checked apart from the method that found
//! it, with rounding accounted for, so it holds also when that method was inexact or cut short.
//!
//! ```
//! use ellipsoid::{Status, quadratic::Model};
//!
//! // The largest rectangle whose diagonal is at most 2 and one of whose sides is at most 1.
//! let mut model = Model::new();
//! let (width, height) = (model.variable(0.0..=1.0), model.variable(0.0..));
//! model.maximize(width * height);
//! model.at_most(width * width + height * height, 4.0);
//!
//! let best = model.solver().solve()?;
//! assert_eq!(best.status, Status::Optimal);
//! assert!((best.value - 3.0_f64.sqrt()).abs() < 1e-9);
//! assert!(best.bound >= best.value);
//! # Ok::<(), ellipsoid::Error>(())
//! ```

mod certificate;
mod expression;
mod graph;
mod interval;
mod lagrange;
mod local;
mod maxcut;
mod model;
mod polynomial;
mod problem;
mod procedure;
mod propagation;
mod random;
mod relaxation;
mod run;
mod selection;
mod sensors;
mod solution;
mod solver;

pub use expression::{Affine, Quadratic, Variable};
pub use graph::Graph;
pub(crate) use interval::Interval;
pub use maxcut::max_cut;
pub use model::Model;
pub use selection::{k_cluster, knapsack};
pub use sensors::locate_sensors;
pub use solution::{Relaxation, Solution};
pub use solver::Solver;
