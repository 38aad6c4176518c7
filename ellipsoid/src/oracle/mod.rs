//! The traits through which solvers see a problem.

mod checker;
mod constraints;
mod handwritten;
mod linear;
mod pieces;
mod saddle;
mod subgradient;

pub use checker::check_subgradient;
pub use constraints::{Constraints, Row};
pub use handwritten::{Equality, FromFn, Inequality, equality, from_fn, inequality};
pub use linear::LinearRow;
pub use pieces::{Leader, Pieces};
pub use saddle::Saddle;
pub use subgradient::{Subgradient, Supergradient};
