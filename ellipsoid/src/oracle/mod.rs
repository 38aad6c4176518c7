//! The traits through which solvers see a problem.

mod constraints;
mod pieces;
mod saddle;
mod subgradient;

pub use constraints::{Constraints, Row};
pub use pieces::{Leader, Pieces};
pub use saddle::Saddle;
pub use subgradient::{Subgradient, Supergradient};
