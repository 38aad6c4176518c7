//! The classes of problem. Each differs from the others only in where its cuts come from.

mod feasible_set;
mod problem;
mod report;
mod run;
mod saddle;
mod saddle_oracles;
mod settings;
mod solution;
mod source;
mod stepper;
#[cfg(feature = "serde")]
mod stepper_format1;
#[cfg(feature = "serde")]
mod stepper_progress;
#[cfg(feature = "serde")]
mod stored;
#[cfg(feature = "serde")]
mod stored_stepper;
mod summary;
mod sweep;

pub use problem::{Problem, maximize, minimize, variational_inequality};
pub use saddle::{SaddleProblem, SaddleSolution, saddle_point};
pub use solution::{Binding, Solution};
pub use stepper::{Stepper, Stepwise, stepwise};
