//! What a solve returns.

use std::fmt;
use std::ops::Index;

use super::expression::Variable;
use crate::Status;

/// The best point found, and a proved bound on how much better any other could be.
///
/// ```
/// use ellipsoid::{Status, quadratic::Model};
///
/// let mut model = Model::new();
/// let (x, y) = (model.binary(), model.binary());
/// model.minimize(x + y - 3.0 * x * y);
/// let best = model.solver().solve()?;
/// assert_eq!((best.status, best.value, best.gap()), (Status::Optimal, -1.0, 0.0));
/// assert_eq!((best[x], best[y]), (1.0, 1.0));
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution<T = f64> {
    /// [`Optimal`](Status::Optimal) if value and bound meet, [`Feasible`](Status::Feasible) if
    /// they do not, and [`NoFeasiblePoint`](Status::NoFeasiblePoint) if none was found.
    /// [`Infeasible`](Status::Infeasible) and [`Unbounded`](Status::Unbounded) are proved.
    /// [`Stopped`](Status::Stopped) comes from the observer.
    pub status: Status,
    /// A feasible point; empty if none was found.
    pub x: Vec<T>,
    /// The objective at `x`. It is the worst infinity without a point, and the best one if the
    /// problem is unbounded.
    pub value: f64,
    /// No feasible point is better than this. It is infinite if nothing could be proved.
    pub bound: f64,
    /// What became of the semidefinite relaxation.
    pub relaxation: Relaxation,
    /// The iterations of all stages together.
    pub iterations: usize,
    /// Whether a limit or the observer kept the solver from work that might have narrowed the gap.
    pub cut_short: bool,
}

/// What became of the last semidefinite relaxation of a problem. It prints in snake case.
///
/// ```
/// use ellipsoid::quadratic::{Model, Relaxation};
///
/// let mut model = Model::new();
/// let (x, y) = (model.variable(-1.0..=2.0), model.variable(-3.0..=1.0));
/// model.maximize(x * x + y * y);
/// assert_eq!(model.solver().solve()?.relaxation, Relaxation::RankOne);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Relaxation {
    /// Its solution passes the rank-one test: it is a point of the problem itself.
    RankOne,
    /// Its solution has a higher rank. It may still be exact, as when several points are optimal.
    HigherRank,
    /// It is unbounded and so gives no bound. The problem itself may still have an optimum.
    Unbounded,
    /// It has no feasible point.
    Infeasible,
    /// It was not needed, was too large, or was cut short.
    Unsolved,
}

#[cfg(feature = "serde")]
crate::saved::saved_form! {
    Solution<T>, always_numbered: false,
    status, x, value as Field, bound as Field, relaxation, iterations, cut_short
}

impl<T> Solution<T> {
    /// The distance between `value` and `bound`.
    pub fn gap(&self) -> f64 {
        if self.value == self.bound {
            0.0
        } else {
            // `min` passes over the NaN of a number that a saved solution has lost.
            (self.value - self.bound).abs().min(f64::INFINITY)
        }
    }
}

/// The value of a variable.
///
/// # Panics
///
/// If `x` has no such entry: no feasible point was found, or the variable is another model's.
impl Index<Variable> for Solution {
    type Output = f64;

    fn index(&self, variable: Variable) -> &f64 {
        &self.x[variable.0 - 1]
    }
}

impl<T> fmt::Display for Solution<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let note = if self.cut_short { " (cut short)" } else { "" };
        writeln!(f, "status      {}{note}", self.status)?;
        match self.status {
            Status::Infeasible => return write!(f, "no point meets the constraints"),
            Status::Unbounded => return write!(f, "the objective improves without limit"),
            _ if self.value.is_finite() => writeln!(f, "value       {:?}", self.value)?,
            _ => writeln!(f, "value       none: no feasible point was found")?,
        }
        if self.bound.is_finite() {
            writeln!(f, "bound       {:?}", self.bound)?;
        } else {
            writeln!(f, "bound       none was proved")?;
        }
        match (self.gap(), 100.0 * self.gap() / self.value.abs()) {
            (0.0, _) => writeln!(f, "gap         0")?,
            (gap, percent) if percent < 1e4 => {
                writeln!(f, "gap         {gap:.3e} ({percent:.4}%)")?
            }
            (gap, _) if gap.is_finite() => writeln!(f, "gap         {gap:.3e}")?,
            _ => {}
        }
        write!(f, "relaxation  {}", self.relaxation)
    }
}

impl fmt::Display for Relaxation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::RankOne => "rank_one",
            Self::HigherRank => "higher_rank",
            Self::Unbounded => "unbounded",
            Self::Infeasible => "infeasible",
            Self::Unsolved => "unsolved",
        })
    }
}
