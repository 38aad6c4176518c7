//! A run of the ellipsoid method in one region: how deep to cut, and when to try a proof.

use super::ellipsoid::Localizer;
use super::interface::{Context, Search, Signal};
use crate::Ellipsoid;
use crate::linalg::Matrix;
use crate::linalg::slices::{norm1, power_of_two, set_scaled};
use crate::solver::cut::{Cut, Reply};
use crate::solver::incumbent::Incumbent;
use crate::solver::plan::Plan;
use crate::solver::region::SearchRegion;
use crate::solver::variant::{Cuts, Method, Variant};
use crate::verify::Goal;

/// Normals within this factor of one are squared as they are. An ellipsoid that has shrunk by it
/// has no digits left.
pub const SAFE_SIZE: f64 = 1e60;
/// A violation of this many times the noise is real.
const CLEAR_MISS: f64 = 1e3;
/// After a failed proof the width must shrink by this factor, or by the second before convergence.
const RETRY: f64 = 0.2;
const CHECKPOINT: f64 = 1e-2;
/// The published steps are kept to until rounding is this share of the width.
const SPOILED: f64 = 1e-8;
/// An ellipsoid is trimmed when it is this many times √n longer than the region.
const STRETCH: f64 = 16.0;
/// The most cuts, for each variable, that bring the center back into the region at one time.
const RETURN_CUTS: usize = 4;
/// A point this far out may be held back by the region's edge.
const AT_EDGE: f64 = 0.5;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Localization {
    method: Localizer,
    /// The least that the objective seems to be in the region.
    estimate: f64,
    /// The half-width along the objective's last cut, and the width at which to try a proof.
    width: f64,
    next_attempt: f64,
    /// The longest half-extent at the start.
    radius: f64,
    /// Whether the first axes were not the coordinates', so that the region only bounds them.
    tilted: bool,
    goal: Goal,
    published: bool,
    normal: Vec<f64>,
}

impl Localization {
    pub fn new(
        center: &[f64],
        radius: f64,
        shape: Option<&Matrix>,
        variant: Variant,
        plan: &Plan,
    ) -> Self {
        let method: Localizer = Localizer::new(center, radius, shape, variant);
        let off_diagonal = |shape: &Matrix, i: usize| norm1(shape.row(i)) > shape.row(i)[i].abs();
        Self {
            radius: method.spans.iter().copied().fold(0.0, f64::max),
            method,
            estimate: f64::NEG_INFINITY,
            width: f64::INFINITY,
            next_attempt: f64::INFINITY,
            tilted: shape.is_some_and(|shape| (0..center.len()).any(|i| off_diagonal(shape, i))),
            goal: plan.goal,
            published: plan.method == Method::Emshor,
            normal: vec![0.0; center.len()],
        }
    }

    /// The method, if it makes the published central cuts and nothing else.
    #[inline]
    pub(in crate::solver) fn plain(&mut self) -> Option<&mut Localizer> {
        (self.method.variant == Variant::new().cuts(Cuts::Central)).then_some(&mut self.method)
    }

    /// The half-width along a cut and its rounding error, whatever the size of the normal.
    #[inline]
    fn measure(&mut self, cut: &Cut<'_>) -> Option<(f64, f64)> {
        let width: f64 = if (SAFE_SIZE.recip()..SAFE_SIZE).contains(&cut.size) {
            self.method.measure(cut.normal)?
        } else {
            let unit: f64 = power_of_two(cut.size);
            set_scaled(&mut self.normal, unit.recip(), cut.normal);
            self.method.measure(&self.normal)? * unit
        };
        (width > 0.0 && width.is_finite())
            .then(|| (width, self.method.width_error(cut.normal, cut.size, width)))
    }

    #[inline]
    fn has_collapsed(&self, cut: &Cut<'_>, width: f64) -> bool {
        width * SAFE_SIZE <= self.radius * cut.size
    }

    /// Says what the width along an objective's cut shows.
    #[inline]
    fn assess(&mut self, cut: &Cut<'_>, noise: f64, best: &Incumbent) -> Option<Signal> {
        let width: f64 = self.width;
        let mut converged: bool = width <= best.aim;
        if self.goal == Goal::Minimize {
            self.estimate = self.estimate.max(cut.value - width - noise);
            converged = best.value - self.estimate <= best.aim && (converged || !self.published);
        } else if self.next_attempt == f64::INFINITY {
            self.next_attempt = CHECKPOINT * width;
        }
        if (converged || self.goal == Goal::Equilibrium) && width <= self.next_attempt {
            self.next_attempt = width * if converged { RETRY } else { CHECKPOINT };
            return Some(if converged {
                Signal::Converged
            } else {
                Signal::Checkpoint
            });
        }
        // The published method goes on below the noise in the values, which still sharpens x.
        let floor: f64 = match self.published {
            true => best.aim.clamp(0.5 * f64::EPSILON * noise, noise),
            false => noise,
        };
        (width <= floor || self.has_collapsed(cut, width)).then_some(Signal::Stalled)
    }

    /// Beyond the region its side is the cut, and the problem is not asked.
    #[cold]
    fn return_to(&mut self, region: &SearchRegion) -> Option<Signal> {
        for _ in 0..RETURN_CUTS * region.sides.len() {
            let (j, offset): (usize, f64) = region.farthest(&self.method.center);
            if offset.abs() <= 1.0 {
                break;
            }
            self.normal.fill(0.0);
            self.normal[j] = offset.signum();
            let (excess, side): (f64, f64) =
                ((offset.abs() - 1.0) * region.sides[j], region.sides[j]);
            match self.method.measure(&self.normal) {
                Some(width) if width > excess => self
                    .method
                    .cut_slab(excess / width, (excess + 2.0 * side) / width),
                Some(_) => return Some(Signal::Emptied),
                None => return Some(Signal::Stalled),
            }
        }
        None
    }

    /// Where the objective is flat the ellipsoid stretches without end. The sides of the region
    /// are valid cuts, and keep it in proportion.
    fn trim(&mut self, region: &SearchRegion) {
        let stretch: f64 = STRETCH * (region.sides.len() as f64).sqrt();
        for (j, &side) in region.sides.iter().enumerate() {
            if self.method.spans[j] > stretch * side {
                self.normal.fill(0.0);
                self.normal[j] = 1.0;
                let width: f64 = self.method.measure(&self.normal).unwrap_or(0.0);
                let offset: f64 = self.method.center[j] - region.center[j];
                if width > stretch * side {
                    self.method
                        .cut_slab((offset - side) / width, (offset + side) / width);
                }
            }
        }
    }
}

impl Search for Localization {
    #[inline]
    fn point(&self) -> &[f64] {
        &self.method.center
    }

    #[inline]
    fn advance(&mut self, reply: &Reply<'_>, context: &Context<'_>) -> Option<Signal> {
        let Some(cut) = reply.cut() else {
            return Some(Signal::Overflowed);
        };
        let Some((width, width_error)) = self.measure(cut) else {
            return Some(Signal::Stalled);
        };
        let (best, noise): (&Incumbent, f64) = (context.best, cut.noise + width_error);
        let mut signal: Option<Signal> = None;
        let (mut near, mut far): (f64, f64) = (0.0, 1.0);
        if cut.origin.is_objective() {
            let noise: f64 = noise.max(best.measured_noise);
            self.width = width;
            signal = self.assess(cut, noise, best);
            if signal == Some(Signal::Stalled) {
                return signal;
            }
            if self.goal == Goal::Minimize {
                near = cut.value - best.value - noise - best.noise;
            }
        } else if width <= noise || self.has_collapsed(cut, width) {
            let missed: bool = width <= noise && cut.value > CLEAR_MISS * noise;
            return Some(if missed {
                Signal::Emptied
            } else {
                Signal::Stalled
            });
        } else {
            near = cut.value - noise;
            if self.method.variant.cuts == Cuts::Parallel {
                let room: Option<f64> = context.bundle.far_side(cut, &self.method.center);
                far = room.map_or(1.0, |room| (room + noise) / width);
            }
        }
        if near >= width {
            return Some(Signal::Emptied);
        }
        self.method
            .cut(if near > 0.0 { near / width } else { 0.0 }, far);
        if self.method.just_rebalanced() && (!self.published || width_error > SPOILED * width) {
            self.trim(context.region);
        }
        if !self.published && !context.region.contains(&self.method.center, 1.0) {
            return self.return_to(context.region).or(signal);
        }
        signal
    }

    #[inline]
    fn spread(&self) -> f64 {
        self.width
    }

    fn metric(&self) -> Option<Matrix> {
        self.method.metric()
    }

    fn is_at_edge(&self, region: &SearchRegion, point: &[f64]) -> bool {
        self.tilted
            || region
                .offsets(point)
                .map(|offset| offset * offset)
                .sum::<f64>()
                > AT_EDGE * AT_EDGE
    }

    fn variant(&self) -> Option<Variant> {
        Some(self.method.variant)
    }

    fn ellipsoid(&self) -> Option<Ellipsoid> {
        self.method.ellipsoid()
    }
}
