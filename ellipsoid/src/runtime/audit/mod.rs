//! The check of a function against its data, before a solver starts.
//!
//! The macro accepts a function if some data can make it convex. Here the function runs once on
//! [`Probe`]s in place of numbers, and the same rules decide with the actual signs and sizes.

mod array;
mod guard;
mod probe;
mod rules;
mod run;
mod state;
mod vector;

pub use array::ProbeArray;
pub use guard::{Bounded, Guard, Unbounded};
pub use probe::{Probe, ProbeArguments};
pub(super) use run::Pass;
pub(super) use state::Survey;
pub use state::{Audit, Site};
pub use vector::Probes;
