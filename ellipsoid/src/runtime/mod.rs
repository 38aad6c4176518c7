//! What generated code calls.
//!
//! An oracle is reverse-mode differentiation written out by the macro, over the views of
//! [`variable`]. The same function is also written out over the probes of [`audit`], which apply
//! the checker's rules again once the signs and sizes of the data are known.
//!
//! A release build inlines all of it into the oracle. A debug build calls the larger parts instead,
//! which spares the compiler most of its work.

mod array;
mod audit;
mod bounds;
mod comparison;
mod context;
mod family;
mod function;
mod ledger;
mod linear;
#[cfg(feature = "parallel")]
mod parallel;
mod plain;
mod snapshot;
mod typing;
mod validation;
mod variable;
mod walk;

pub use array::Array;
pub use audit::{Audit, Bounded, Guard, Probe, Probes, Site, Table, Tally, Unbounded};
pub use bounds::{piece_rounding, range, rounding, saddle_rounding};
pub use context::{Context, Scratch, chain, scale};
pub use ellipsoid_rules::{self as rules, Curvature};
pub use family::{Family, equalities, evaluate_among, label, piece_count, scan};
pub use function::{Function, Generated, Objective, Runner, evaluate, evaluate_saddle};
pub use ledger::Ledger;
pub use linear::{domain_edges, linear_rows};
pub use plain::{Argument, MakeData, MakeNothing, MakeVariable, Oracle, Plain};
pub use snapshot::{CopyCell, CopyOther, CopyTarget, CopyValue, Original};
pub use typing::*;
pub use validation::validate;
pub use variable::{Columns, Entries, Var, Vars};
pub use walk::{Picked, Selection, Sink};

pub use crate::atoms::constant as real;
pub use crate::atoms::*;
pub use crate::oracle::{Leader, LinearRow, Pieces, Row};

/// Keeps the items that only threads need, if there are threads.
#[cfg(feature = "parallel")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_threads {
    ($($item:tt)*) => { $($item)* };
}

/// Keeps the items that only threads need, if there are threads.
#[cfg(not(feature = "parallel"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_threads {
    ($($item:tt)*) => {};
}

pub use __with_threads as with_threads;
#[cfg(feature = "parallel")]
pub use parallel::{Alone, Shared, Threads, evaluate_max, evaluate_sum};
