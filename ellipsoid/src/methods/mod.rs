//! The methods, which see a problem only as a source of cuts.

mod bundle;
mod certificate;
mod cut;
mod ellipsoid;
mod engine;
mod least_squares;
mod r_algorithm;
mod variant;
mod working_set;

pub(crate) use cut::{Cut, Origin, Reply};
pub use ellipsoid::EllipsoidMethod;
pub(crate) use ellipsoid::{check_start, starting_shape};
pub(crate) use engine::{Engine, Goal, Plan};
pub use variant::{Cuts, Form, Method, Scaling, Variant};
pub(crate) use working_set::WorkingSet;
