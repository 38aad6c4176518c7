//! What became of a sensible problem, in the same words for every solver.

use std::fmt;

/// How a solve ended. It prints in snake case, as the command's JSON has it.
///
/// ```
/// assert_eq!(ellipsoid::Status::IterationLimit.to_string(), "iteration_limit");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Status {
    /// The value is within the tolerance of a proved bound.
    Optimal,
    /// A semidefinite solve came near its tolerance but could not reach it.
    AlmostOptimal,
    /// A nonconvex problem has a feasible point and a proved bound, which do not meet.
    Feasible,
    /// No feasible point of a nonconvex problem was found, nor a proof that there is none.
    NoFeasiblePoint,
    /// The constraints were proved to contradict each other.
    Infeasible,
    /// The objective improves without limit.
    Unbounded,
    /// The primal of a semidefinite program was proved infeasible.
    PrimalInfeasible,
    /// The dual of a semidefinite program was proved infeasible.
    DualInfeasible,
    /// The limit on iterations came first.
    IterationLimit,
    /// The limit on time came first.
    TimeLimit,
    /// The tolerance is finer than the arithmetic can prove.
    PrecisionLimit,
    /// The caller stopped the run.
    Stopped,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::AlmostOptimal => "almost_optimal",
            Self::Feasible => "feasible",
            Self::NoFeasiblePoint => "no_feasible_point",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::PrimalInfeasible => "primal_infeasible",
            Self::DualInfeasible => "dual_infeasible",
            Self::IterationLimit => "iteration_limit",
            Self::TimeLimit => "time_limit",
            Self::PrecisionLimit => "precision_limit",
            Self::Stopped => "stopped",
        })
    }
}
