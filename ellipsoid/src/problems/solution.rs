//! The answer to a problem, with its proof's particulars.

use super::settings::Waypoint;
use crate::{Ellipsoid, Method, Real, Region, Status};

/// What a solve found and proved. `Display` gives a short summary for people.
///
/// ```
/// # use ellipsoid::prelude::*;
/// # #[convex]
/// # fn kink(x: &[f64]) -> f64 { (x[0] - 3.0).abs() + 1.0 }
/// let best = minimize(Kink::new()).start([0.0]).tolerance(1e-6).solve()?;
/// assert_eq!(best.status, Status::Optimal);
/// assert!(best.bound <= 1.0 && 1.0 <= best.value && best.gap() <= 1e-6);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution<T = f64> {
    /// How the run ended.
    pub status: Status,
    /// The best feasible point, or where the search stood if it found none.
    pub x: Vec<T>,
    /// The objective at `x`. When minimizing it is +∞ if no feasible point was found and −∞ if the
    /// problem is unbounded; when maximizing the signs are the other way.
    pub value: T,
    /// No feasible point in `region` does better than this. It is infinite while nothing has been
    /// proved.
    pub bound: T,
    /// The gap that was asked for. By default it is the aim, or the floor if the run could get no
    /// further.
    pub tolerance: f64,
    /// The number of cuts made.
    pub iterations: usize,
    /// The number of calls to the objective. With a working set most see only a few pieces.
    pub evaluations: usize,
    /// The method that finished.
    pub method: Method,
    /// Where `bound`, or infeasibility, was proved.
    pub region: Region,
    /// The most by which `x` misses any constraint.
    pub violation: T,
    /// The inequalities whose edge `x` lies on, then the independent equalities.
    pub active: Vec<Binding>,
    /// If the problem is infeasible, constraints that cannot hold together.
    pub conflict: Vec<Binding>,
    /// If an ellipsoid method finished, its last ellipsoid. It holds the minimizers that lie in
    /// the search region.
    pub ellipsoid: Option<Ellipsoid>,
    pub(super) waypoint: Option<Waypoint>,
    pub(super) flat: FlatVariables,
}

/// The variables of a direction along which nothing changes. They are a hint in the summary, which
/// is neither saved nor compared.
#[derive(Clone, Debug, Default)]
pub struct FlatVariables(pub Vec<usize>);

impl PartialEq for FlatVariables {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A constraint's part in a proof.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Binding {
    /// Its source text.
    pub label: String,
    /// Whether it is an equality.
    pub is_equality: bool,
    /// Its number among the problem's inequalities, or among its equalities: from zero, in the
    /// order written, across all sets.
    pub index: usize,
    /// Its Lagrange multiplier: how fast the optimum improves as the right side of `<=` or `==`
    /// grows, or that of `>=` shrinks. NaN if the run ended before it had a certificate. In a
    /// conflict, its weight in the contradiction.
    pub multiplier: f64,
}

impl<T: Real> Solution<T> {
    /// The distance between `value` and `bound`: the most that any point could do better.
    pub fn gap(&self) -> T {
        if self.value == self.bound {
            T::zero()
        } else {
            (self.value - self.bound).abs()
        }
    }
}
