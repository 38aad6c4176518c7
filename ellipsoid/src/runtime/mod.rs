//! What generated code calls.
//!
//! An oracle is reverse-mode differentiation written out by the macro, over the views of
//! [`variable`] and for any [`Number`](crate::atoms::Number). The same function is also written out
//! over the probes of [`audit`], which apply the checker's rules again once the signs and sizes of
//! the data are known.
//!
//! A release build inlines all of it into the oracle. A debug build calls the larger parts instead,
//! which spares the compiler most of its work.

pub mod array;
pub mod audit;
pub mod bounds;
mod comparison;
pub mod context;
pub mod family;
pub mod function;
pub mod linear;
#[cfg(feature = "parallel")]
pub mod parallel;
pub mod plain;
pub mod snapshot;
pub mod step_log;
pub mod typing;
pub mod validation;
pub mod variable;
pub mod walk;
