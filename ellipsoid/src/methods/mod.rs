//! The methods, which see a problem only as a source of cuts.

mod bare;
mod bundle;
mod certificate;
mod cut;
mod ellipsoid;
mod engine;
mod r_algorithm;
mod start;
mod variant;
mod working_set;

pub use bare::EllipsoidMethod;
pub(crate) use cut::{Cut, Origin, Reply};
pub(crate) use engine::{Engine, Goal, Plan};
pub(crate) use start::{check_start, starting_shape};
pub use variant::{Cuts, Form, Method, Scaling, Variant};
pub(crate) use working_set::WorkingSet;
