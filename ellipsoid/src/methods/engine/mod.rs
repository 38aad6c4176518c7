//! The one solver: it asks for a point, is told a cut, and decides what that proves.
//!
//! A search (the r-algorithm or the ellipsoid method) proposes points. When it has converged, an
//! inquiry tries to prove the answer over the whole space. When either fails, recovery picks
//! what to try next. Nothing here knows where cuts come from.

mod coast;
mod descent;
mod incumbent;
mod inquiry;
mod localization;
mod plan;
mod precision;
mod recovery;

use super::bundle::Bundle;
use super::certificate::{Certificate, Prover};
use super::cut::{Origin, Reply};
use super::variant::Method;
use crate::linalg::Matrix;
use crate::linalg::slices::distance;
use crate::{Ellipsoid, Error, ErrorKind, Region, Status};
use descent::Descent;
use incumbent::Incumbent;
use inquiry::Inquiry;
use localization::Localization;
pub use plan::{Goal, Plan};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Search {
    Descent(Descent),
    Localization(Localization),
}

/// What a search says after a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Signal {
    Continue,
    /// A proof is worth a try.
    Ripe,
    /// No point has been feasible for a long while.
    Excluded,
    /// The search region holds nothing better, or nothing feasible.
    Exhausted,
    /// The numbers overflowed inside the search region.
    Overflowed,
    /// Rounding has stopped the search.
    Stalled,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Engine {
    pub plan: Plan,
    search: Search,
    pub best: Incumbent,
    bundle: Bundle,
    prover: Option<Box<Prover>>,
    inquiry: Option<Inquiry>,
    /// The strongest certificate so far.
    pub certificate: Option<Certificate>,
    /// The strongest bound from an ellipsoid that lay inside its region.
    enclosed_bound: f64,
    history: recovery::History,
    /// Empty while constraints must hold exactly; then how far each coordinate may be off.
    pub leeway: Vec<f64>,
    /// Whether the ellipsoid method is only standing in until a feasible point is found.
    seeking: bool,
    pub iterations: usize,
    pub status: Option<Status>,
}

impl Search {
    fn new(plan: &Plan, start: &[f64], scale: f64, shape: Option<&Matrix>) -> Self {
        match plan.variant() {
            Some(variant) => {
                let guessed = plan.radius.is_none() && shape.is_none();
                let radius = if guessed { 10.0 * scale } else { scale };
                Self::Localization(Localization::new(start, radius, shape, variant, plan))
            }
            None => Self::Descent(Descent::new(start, scale, shape)),
        }
    }

    #[inline]
    fn point(&self) -> &[f64] {
        match self {
            Self::Descent(descent) => &descent.method.point,
            Self::Localization(localization) => &localization.method.center,
        }
    }
}

impl Engine {
    pub fn new(plan: Plan) -> Self {
        Self {
            search: Search::new(&plan, &plan.start, plan.scale(), plan.shape.as_ref()),
            best: Incumbent::new(&plan),
            bundle: Bundle::new(plan.start.len(), plan.cargo),
            prover: None,
            inquiry: None,
            certificate: None,
            enclosed_bound: f64::NEG_INFINITY,
            history: recovery::History::default(),
            leeway: Vec::new(),
            seeking: false,
            iterations: 0,
            status: None,
            plan,
        }
    }

    /// The point at which a cut is wanted next.
    #[inline]
    pub fn point(&self) -> &[f64] {
        match (&self.inquiry, &self.prover) {
            (Some(_), Some(prover)) => &prover.probe,
            _ => self.search.point(),
        }
    }

    /// Takes what was learned at [`Engine::point`]. Fails if the cuts contradict the values.
    #[inline]
    pub fn tell(&mut self, reply: &Reply<'_>) -> Result<(), Error> {
        if self.iterations == 0 {
            self.take_scale_from(reply);
        }
        let point = match (&self.inquiry, &self.prover) {
            (Some(_), Some(prover)) => &prover.probe,
            _ => self.search.point(),
        };
        let mut stored = None;
        match reply {
            Reply::Feasible(cut) => {
                let probing = self.inquiry.is_some();
                self.best.offer(cut, point, &self.plan, probing)?;
                // Rounding leaves a certificate a faint slope, which tells far from its center.
                let (best, start) = (&self.best.point, &self.plan.start);
                if self.plan.goal == Goal::Minimize {
                    self.certificate.take_if(|proof| {
                        cut.value + cut.noise < proof.bound || !proof.reaches(best, start)
                    });
                }
            }
            Reply::Bottomless => {
                self.best.point.copy_from_slice(point);
                self.status = Some(Status::Unbounded);
                return Ok(());
            }
            Reply::Overflow if self.iterations == 0 => {
                let message = "a value or subgradient at the start is infinite, and gives no \
                               direction to go in; start where they are finite";
                return Err(Error::new(ErrorKind::NotFinite, message));
            }
            Reply::Infeasible(_) | Reply::Overflow => {}
        }
        self.iterations += 1;
        if let Some(cut) = reply.cut()
            && (cut.is_flat() || self.enclosed_bound == f64::NEG_INFINITY || self.plan.constrained)
        {
            let field = self.plan.goal == Goal::Balance && cut.origin == Origin::Objective;
            let slot = self
                .bundle
                .push(cut, if field { 0.0 } else { cut.value }, point);
            stored = Some(slot);
            if cut.is_flat() {
                self.conclude_from_flat(slot);
                return Ok(());
            }
        }
        if self.best.beyond_horizon && self.conclude_at_horizon() {
            return Ok(());
        }
        if self.seeking && self.best.exists() {
            self.resume_descent();
        } else if self.inquiry.is_some() {
            self.continue_inquiry(stored);
        } else {
            self.advance(reply);
        }
        Ok(())
    }

    /// Without a radius the first steps are of length one or so, whatever the units. If the first
    /// cut would change by far more than its own value over that length, they are shortened.
    #[cold]
    fn take_scale_from(&mut self, reply: &Reply<'_>) {
        let Some(cut) = reply.cut() else { return };
        let field = cut.origin == Origin::Objective && self.plan.goal == Goal::Balance;
        let telling = !field && cut.value != 0.0;
        let natural = 100.0 * (cut.value.abs() + 1e12 * cut.noise) / cut.size;
        let free = self.plan.radius.is_none() && self.plan.shape.is_none();
        if free && telling && natural > 1e-15 * self.plan.guess && natural < self.plan.guess {
            self.plan.guess = natural;
            self.search = Search::new(&self.plan, &self.plan.start, self.plan.scale(), None);
        }
    }

    #[inline]
    fn advance(&mut self, reply: &Reply<'_>) {
        let signal = match &mut self.search {
            Search::Descent(descent) => descent.advance(reply, &self.best, !self.leeway.is_empty()),
            Search::Localization(localization) => {
                let signal = localization.advance(reply, &mut self.best, &self.bundle);
                if localization.enclosed {
                    self.enclosed_bound = self.enclosed_bound.max(localization.bound);
                }
                signal
            }
        };
        if signal != Signal::Continue {
            self.respond(signal);
        }
    }

    /// The strongest bound that holds over the whole space.
    #[inline]
    pub fn bound(&self) -> f64 {
        let certified = self
            .certificate
            .as_ref()
            .map_or(f64::NEG_INFINITY, |proof| proof.bound);
        // No gap is smaller than the rounding of the value itself.
        let value = self.best.value;
        let ceiling = value * (1.0 - 2.0 * self.plan.epsilon * value.signum());
        certified.max(self.enclosed_bound).min(ceiling)
    }

    fn gap(&self) -> f64 {
        if self.best.exists() {
            self.best.value - self.bound()
        } else {
            f64::INFINITY
        }
    }

    /// Where the bound holds without any appeal to rounding.
    pub fn region(&self) -> Region {
        match &self.certificate {
            Some(proof) if proof.bound > self.enclosed_bound => Region {
                center: proof.center.clone(),
                radius: proof.radius,
            },
            _ => Region {
                center: self.answer().to_vec(),
                radius: f64::INFINITY,
            },
        }
    }

    /// The best point, or the certificate's average, or else where the search stands.
    pub fn answer(&self) -> &[f64] {
        match &self.certificate {
            Some(proof) if self.plan.goal == Goal::Balance && proof.bound.is_finite() => {
                &proof.cargo[..self.plan.start.len()]
            }
            _ if self.best.exists() || self.status == Some(Status::Unbounded) => &self.best.point,
            _ if self.search.point().iter().all(|x| x.is_finite()) => self.search.point(),
            _ => &self.plan.start,
        }
    }

    /// The method that is running, or that finished.
    pub fn method(&self) -> Method {
        match &self.search {
            Search::Descent(_) => Method::RAlgorithm,
            Search::Localization(_) if self.plan.method == Method::Emshor => Method::Emshor,
            Search::Localization(localization) => Method::Ellipsoid(localization.method.variant),
        }
    }

    pub fn ellipsoid(&self) -> Option<Ellipsoid> {
        match &self.search {
            Search::Descent(_) => None,
            Search::Localization(localization) => localization.method.ellipsoid(),
        }
    }

    /// How much the objective still varies from step to step.
    #[inline]
    pub fn spread(&self) -> f64 {
        match &self.search {
            Search::Descent(descent) => descent.method.spread,
            Search::Localization(localization) => localization.width,
        }
    }

    /// Forgets the best point and searches anew, because the problem has gained pieces or
    /// constraints. Its cuts and bounds still hold.
    pub fn restart(&mut self, start: &[f64], scale: f64, shape: Option<&Matrix>) {
        self.search = Search::new(&self.plan, start, scale, shape);
        self.best.forget();
        self.best.point.copy_from_slice(start);
        self.history = recovery::History::default();
        self.enclosed_bound = f64::NEG_INFINITY;
        (self.inquiry, self.status) = (None, None);
    }

    /// Whether the search has come within a few percent of the optimum.
    #[inline]
    pub fn is_near(&self) -> bool {
        let (size, drop) = (self.best.value.abs(), self.best.drop());
        self.spread() < (0.1 * size.min(drop)).max(1e-3 * drop)
    }

    /// The scale of each coordinate of `point`.
    pub fn extents_at(&self, point: &[f64]) -> Vec<f64> {
        Incumbent::extents(point, &self.plan).collect()
    }

    /// The search's present shape, at the size of its steps.
    pub fn metric(&self) -> Option<Matrix> {
        match &self.search {
            Search::Descent(descent) => Some(descent.method.metric()),
            Search::Localization(localization) => localization.method.metric(),
        }
    }

    /// The distance from the start to the answer.
    pub fn travel(&self) -> f64 {
        distance(self.answer(), &self.plan.start)
    }
}
