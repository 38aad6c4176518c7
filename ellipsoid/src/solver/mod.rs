//! The solver, which sees a problem only as a source of cuts.
//!
//! A search proposes points. When it has converged, the prover looks for weights to show the
//! verifier, and asks for probes where the cuts leave a hole. When that fails, recovery picks what
//! to try next.

mod allowance;
mod bundle;
mod claims;
mod coast;
mod consistency;
mod cut;
mod fence;
mod fencing;
mod incumbent;
mod inquiry;
mod ladder;
mod plan;
mod proof;
mod prover;
mod recovery;
mod region;
mod relax;
mod restart;
mod sample;
mod search;
mod start;
mod state;
mod step;
mod unbounded;
mod variant;
mod working_set;

pub(crate) use cut::Cut;
pub(crate) use plan::{Inequalities, Plan};
pub use search::EllipsoidMethod;
pub(crate) use start::{check_start, starting_shape};
pub(crate) use state::Solver;
pub use variant::{Cuts, Form, Method, Scaling, Variant};
pub(crate) use working_set::WorkingSet;
