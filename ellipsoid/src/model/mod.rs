//! The parts of a problem that are known as data, and what follows from them before any search.

mod presolve;
mod row;
mod subspace;

pub(crate) use presolve::{Obstacle, Presolved, presolve};
pub(crate) use row::AffineRow;
pub(crate) use subspace::Subspace;
