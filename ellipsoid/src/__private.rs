//! What generated code calls. It may change in any release.

pub use ellipsoid_rules::{self as rules, Curvature};

pub use crate::__with_threads as with_threads;
pub use crate::atoms::{
    Atom, Checked, Number, Reduction, constant as real, functions, hold_operand, hold_vector,
    number, types as atoms,
};
pub use crate::oracle::{Leader, LinearRow, Pieces, Row};
pub use crate::precompiled::precompiled;
pub use crate::runtime::array::Array;
pub use crate::runtime::audit::{
    Audit, Bounded, Guard, Probe, ProbeArguments, ProbeArray, Probes, Site, Unbounded,
};
pub use crate::runtime::bounds::{piece_rounding, range, rounding, saddle_rounding};
pub use crate::runtime::context::{Context, Scratch, chain, scale};
#[cfg(not(feature = "parallel"))]
pub use crate::runtime::family::scan;
pub use crate::runtime::family::{Family, equalities, evaluate_among, label, piece_count};
pub use crate::runtime::function::{
    Function, Generated, Objective, Runner, evaluate, evaluate_saddle,
};
pub use crate::runtime::linear::{domain_edges, linear_rows};
#[cfg(feature = "parallel")]
pub use crate::runtime::parallel::{Alone, Shared, Threads, evaluate_max, evaluate_sum, scan};
pub use crate::runtime::plain::{Argument, MakeData, MakeNothing, MakeVariable, Oracle, Plain};
pub use crate::runtime::snapshot::{CopyCell, CopyOther, CopyTarget, CopyValue, Original};
pub use crate::runtime::step_log::StepLog;
pub use crate::runtime::typing::{
    ByCopy, ByReference, Field, IsAtom, NeedConcave, NeedConvex, NeedNonnegative, NeedNonpositive,
    NeedOutward, NeedTotal, Proved, Variable, absent, bounds, need_concave, need_convex,
    need_nonnegative, need_nonpositive, need_outward, need_total, same_atom, vector,
};
pub use crate::runtime::validation::validate;
pub use crate::runtime::variable::{Columns, Entries, Vars};
pub use crate::runtime::walk::{Picked, Selection, Sink};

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
