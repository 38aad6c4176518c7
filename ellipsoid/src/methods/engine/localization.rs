//! A run of the ellipsoid method in one search region, and the bound that it gives there.

use super::incumbent::Incumbent;
use super::{Goal, Plan, Signal};
use crate::linalg::Matrix;
use crate::linalg::slices::{norm1, power_of_two, set_scaled};
use crate::methods::bundle::Bundle;
use crate::methods::cut::{Cut, Origin, Reply};
use crate::methods::ellipsoid::Localizer;
use crate::methods::variant::{Cuts, Form, Method, Variant};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Localization {
    pub method: Localizer,
    /// The search region's center and radius, and its half-extent in each coordinate.
    pub origin: Vec<f64>,
    pub radius: f64,
    sides: Vec<f64>,
    /// A bound over the search region.
    pub bound: f64,
    /// Whether the ellipsoid has come to lie inside the region. All better points are then in
    /// it, by convexity, and `bound` holds everywhere.
    pub enclosed: bool,
    can_enclose: bool,
    /// Whether the region's axes are not the coordinates', so that `sides` only bound it.
    tilted: bool,
    /// The half-width along the objective's last cut, and the width at which to try a proof.
    pub width: f64,
    pub next_attempt: f64,
    /// The rounding allowance in `bound`.
    pub noise: f64,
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
        let method = Localizer::new(center, radius, shape, variant);
        let off_diagonal = |shape: &Matrix, i: usize| norm1(shape.row(i)) > shape.row(i)[i].abs();
        let tilted = shape.is_some_and(|shape| (0..center.len()).any(|i| off_diagonal(shape, i)));
        Self {
            origin: center.to_vec(),
            radius: method.spans.iter().copied().fold(0.0, f64::max),
            sides: method.spans.clone(),
            method,
            bound: f64::NEG_INFINITY,
            enclosed: false,
            // An H-form can be wrong in directions that no cut has shown, so only a certificate
            // may speak for it.
            can_enclose: plan.goal == Goal::Minimize && variant.form == Form::B && !tilted,
            tilted,
            width: f64::INFINITY,
            next_attempt: f64::INFINITY,
            noise: 0.0,
            goal: plan.goal,
            published: plan.method == Method::Emshor,
            normal: vec![0.0; center.len()],
        }
    }

    #[inline]
    pub fn advance(&mut self, reply: &Reply<'_>, best: &mut Incumbent, bundle: &Bundle) -> Signal {
        let Some(cut) = reply.cut() else {
            return Signal::Overflowed;
        };
        let Some((width, blur)) = self.measure(cut) else {
            return Signal::Stalled;
        };
        let noise = cut.noise + blur;
        let mut signal = Signal::Continue;
        let (near, far) = if cut.origin != Origin::Objective {
            if width <= noise || width <= 1e-60 * self.radius * cut.size {
                // A domain's cuts have no depth, so only the center's place shows a miss.
                let far_off = match cut.value > 0.0 {
                    true => width <= noise && cut.value > 1e3 * noise,
                    false => !best.exists() && self.offset(&self.method.center) > 0.5,
                };
                return if far_off {
                    Signal::Exhausted
                } else {
                    Signal::Stalled
                };
            }
            let parallel = self.method.variant.cuts == Cuts::Parallel;
            let far = parallel
                .then(|| bundle.far_side(cut, &self.method.center))
                .flatten();
            (
                cut.value - noise,
                far.map_or(1.0, |far| (far + noise) / width),
            )
        } else {
            self.width = width;
            signal = self.judge(cut, noise, best);
            let minimizing = self.goal == Goal::Minimize;
            (
                if minimizing {
                    cut.value - best.value - noise - best.noise
                } else {
                    0.0
                },
                1.0,
            )
        };
        if signal == Signal::Stalled {
            return signal;
        }
        if near >= width {
            return Signal::Exhausted;
        }
        self.method
            .cut(if near > 0.0 { near / width } else { 0.0 }, far);
        if self.method.just_rebalanced() && !self.enclosed {
            self.check_enclosure(best);
            // The published steps are kept to until rounding is about to spoil them.
            if !self.published || blur > 1e-8 * width {
                self.trim();
            }
        }
        signal
    }

    /// The half-width along a cut and its rounding error, whatever the size of the normal.
    #[inline]
    fn measure(&mut self, cut: &Cut<'_>) -> Option<(f64, f64)> {
        let width = if (1e-60..1e60).contains(&cut.size) {
            self.method.measure(cut.normal)?
        } else {
            let unit = power_of_two(cut.size);
            set_scaled(&mut self.normal, unit.recip(), cut.normal);
            self.method.measure(&self.normal)? * unit
        };
        (width > 0.0 && width.is_finite())
            .then(|| (width, self.method.blur(cut.normal, cut.size, width)))
    }

    /// Takes the bound that an objective's cut gives, and says whether the run has converged.
    #[inline]
    fn judge(&mut self, cut: &Cut<'_>, noise: f64, best: &mut Incumbent) -> Signal {
        let width = self.width;
        let mut converged = width <= best.tolerance;
        if self.goal == Goal::Minimize {
            if cut.value - width - noise > self.bound {
                (self.bound, self.noise) = (cut.value - width - noise, noise);
            }
            let closed = best.value - self.bound <= best.tolerance;
            converged = closed && (converged || !self.published);
        } else if self.next_attempt == f64::INFINITY {
            self.next_attempt = 1e-2 * width;
        }
        if (converged || self.goal == Goal::Balance) && width <= self.next_attempt {
            self.next_attempt = width * if converged { 0.2 } else { 1e-2 };
            return Signal::Ripe;
        }
        // The published method goes on below the noise in the values, which still sharpens x.
        let floor = if self.published {
            best.tolerance.clamp(1e-16 * noise, noise)
        } else {
            noise
        };
        if width > floor && width > 1e-60 * self.radius * cut.size {
            return Signal::Continue;
        }
        if self.published && self.goal == Goal::Minimize && cut.value <= best.value + best.noise {
            best.point.copy_from_slice(&self.method.center);
            best.value = cut.value;
        }
        Signal::Stalled
    }

    pub fn check_enclosure(&mut self, best: &Incumbent) {
        if self.can_enclose && best.exists() && !self.enclosed {
            self.method.rebalance();
            // Steps too small to move the center shrink the ellipsoid all the same.
            let blurred = self
                .method
                .spans
                .iter()
                .zip(&self.method.center)
                .zip(&self.sides);
            let share = |((span, x), side): ((&f64, &f64), &f64)| {
                (span + 64.0 * f64::EPSILON * x.abs()) / side
            };
            let extent = blurred
                .map(|entry| share(entry).powi(2))
                .sum::<f64>()
                .sqrt();
            let farthest = self.offset(&self.method.center) + extent;
            self.enclosed = farthest < 0.999 && self.offset(&best.point) < 0.999;
        }
    }

    /// Where the objective is flat the ellipsoid stretches without end. The sides of the region
    /// are valid cuts, and keep it in proportion.
    fn trim(&mut self) {
        let stretch = (self.sides.len() as f64).sqrt() * 16.0;
        for j in 0..self.sides.len() {
            if self.method.spans[j] > stretch * self.sides[j] {
                self.normal.fill(0.0);
                self.normal[j] = 1.0;
                let width = self.method.measure(&self.normal).unwrap_or(0.0);
                let (offset, side) = (self.method.center[j] - self.origin[j], self.sides[j]);
                if width > stretch * side {
                    self.method
                        .cut_slab((offset - side) / width, (offset + side) / width);
                }
            }
        }
    }

    /// The region's sides over its radius, unless it is a ball.
    pub fn proportions(&self) -> Option<Matrix> {
        let uneven = self.sides.iter().any(|&side| side != self.radius);
        uneven.then(|| Matrix::diagonal(self.sides.iter().map(|side| side / self.radius)))
    }

    /// Whether `point` is so far out that the region's edge may be what stopped the run.
    pub fn is_outlying(&self, point: &[f64]) -> bool {
        !self.enclosed && (self.tilted || self.offset(point) > 0.5)
    }

    /// The distance from the region's center, on a scale that puts its edge at one.
    fn offset(&self, point: &[f64]) -> f64 {
        let offsets = point.iter().zip(&self.origin).zip(&self.sides);
        offsets
            .map(|((x, origin), side)| ((x - origin) / side).powi(2))
            .sum::<f64>()
            .sqrt()
    }
}
