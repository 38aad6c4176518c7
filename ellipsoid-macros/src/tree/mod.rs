//! The expression tree. Whatever does not depend on the variable stays as the user's own syntax.
//!
//! Every local name in it is unique, so a term means the same wherever it is moved.

mod data;
mod function;
mod term;
mod traversal;

pub use data::{bare, base_name, constant, literal, saved};
pub use function::{Body, Function, Kind, Parameter};
pub use term::{Call, Choice, Let, Loop, Node, Rank, Statement, Stream, Term, yields};
pub use traversal::{map_yields, replace_yields, visit_terms};
