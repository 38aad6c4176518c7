//! The classes of problem. Each differs from the others only in where its cuts come from.

mod audit;
mod feasible_set;
mod problem;
mod report;
mod run;
mod saddle;
mod settings;
mod solution;
mod source;
mod stepper;
#[cfg(feature = "serde")]
mod stored;
mod subspace;
mod summary;

pub use problem::{Problem, maximize, minimize, variational_inequality};
pub use saddle::{SaddleProblem, SaddleSolution, saddle_point};
pub use solution::{Binding, Solution};
pub use stepper::{Stepper, Stepwise, stepwise};
