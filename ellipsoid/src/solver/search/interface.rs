//! What the solver asks of a search.

use crate::Ellipsoid;
use crate::linalg::Matrix;
use crate::solver::bundle::Bundle;
use crate::solver::cut::Reply;
use crate::solver::incumbent::Incumbent;
use crate::solver::region::SearchRegion;
use crate::solver::variant::Variant;

/// Why a search wants the solver's attention.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Signal {
    /// A proof is worth a try, though the search can go on.
    Checkpoint,
    /// The search is within the aim of the best that its region holds.
    Converged,
    /// The search is making real progress against the region's edge: its value fell by this much
    /// on the way out.
    Edge { fall: f64 },
    /// No point has been feasible for a long while.
    Excluded,
    /// The region holds nothing better, or nothing feasible.
    Emptied,
    /// The numbers overflowed inside the region.
    Overflowed,
    /// Rounding has stopped the search.
    Stalled,
}

/// What a search may look at.
pub struct Context<'a> {
    pub best: &'a Incumbent,
    pub bundle: &'a Bundle,
    pub region: &'a SearchRegion,
    /// Whether the feasible set may be far thinner than a step.
    pub thin: bool,
}

pub trait Search {
    /// The point at which a cut is wanted.
    fn point(&self) -> &[f64];

    /// Moves on, given what was learned at the point.
    fn advance(&mut self, reply: &Reply<'_>, context: &Context<'_>) -> Option<Signal>;

    /// How much the objective still varies from step to step.
    fn spread(&self) -> f64;

    /// The present shape of space, at the size of the steps.
    fn metric(&self) -> Option<Matrix>;

    /// Whether `point` is so far out that the region's edge may be what holds the search back.
    fn is_at_edge(&self, region: &SearchRegion, point: &[f64]) -> bool;

    /// The options and the ellipsoid of an ellipsoid method.
    fn variant(&self) -> Option<Variant> {
        None
    }

    fn ellipsoid(&self) -> Option<Ellipsoid> {
        None
    }
}
