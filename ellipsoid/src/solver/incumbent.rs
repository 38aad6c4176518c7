//! The search's best point so far, and the aim that follows from it.

use super::cut::Cut;
use super::plan::Plan;
use crate::linalg::slices::{norm1, sum_pairs};
use crate::verify::{Goal, Magnitudes, Minorant, Origin, assumed_error};

/// The objective's ordinary size is that of its first this many values.
const EARLY_VALUES: usize = 16;
/// A slope is typical of the best point if it was met at this share of its coordinate or more.
const TYPICAL: f64 = 1.0 / 16.0;
/// A value within this many roundings of the ordinary size may be all rounding.
const CANCELED: f64 = 1e3;
/// A field's ordinary size is taken at the last step that was at least this share of the point.
const LONG_STEP: f64 = 1e-2;
/// Its change over such a step is stretched to one as long as the point, by at most this factor,
/// since the change may be a jump.
const MOST_STRETCH: f64 = 4.0;
/// Its ordinary size is at most this many times that at its first points, and in `f32`, whose shares
/// of it are coarse, no more than that.
const MOST_GROWTH: f64 = 1e3;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Incumbent {
    /// The best feasible point and its cut. For a field, the latest.
    pub point: Vec<f64>,
    pub normal: Vec<f64>,
    pub origin: Origin,
    /// Its value: +∞ before there is one, and always zero for a field.
    pub value: f64,
    pub noise: f64,
    /// The gap that counts as closed.
    pub aim: f64,
    /// The first value, and the size of the objective away from its optimum.
    pub first: f64,
    pub ordinary: f64,
    /// The rounding that the terms gave when they were last asked. Estimates are not below it.
    pub measured_noise: f64,
    /// Whether the verifier has been shown this point.
    pub witnessed: bool,
    pub magnitudes: Magnitudes,
    /// The first feasible point.
    pub first_point: Vec<f64>,
    /// For each coordinate, the steepest slope among values of the best one's size. It stands for
    /// the size of the terms in a slope that has canceled.
    steepness: Vec<f64>,
    /// The greatest of those slopes times its coordinate.
    moments: Vec<f64>,
    steepness_value: f64,
    /// A field's ordinary size at its first points.
    first_size: f64,
    offers: usize,
}

impl Incumbent {
    pub fn new(plan: &Plan) -> Self {
        Self {
            point: plan.start.clone(),
            normal: vec![0.0; plan.start.len()],
            origin: Origin::Objective,
            value: f64::INFINITY,
            noise: 0.0,
            aim: plan.tolerance.unwrap_or(0.0),
            first: f64::NAN,
            ordinary: 0.0,
            measured_noise: 0.0,
            witnessed: false,
            magnitudes: Magnitudes::new(plan.epsilon, plan.goal),
            first_point: plan.start.clone(),
            steepness: vec![0.0; plan.start.len()],
            moments: vec![0.0; plan.start.len()],
            steepness_value: 0.0,
            first_size: 0.0,
            offers: 0,
        }
    }

    #[inline]
    pub fn exists(&self) -> bool {
        self.value < f64::INFINITY
    }

    /// The size of the terms in each coordinate of the slope. What was met much nearer zero does not
    /// count, since a logarithm's slope is huge there.
    pub fn steepness(&self) -> Vec<f64> {
        let terms = self.steepness.iter().zip(&self.moments).zip(&self.point);
        terms
            .map(|((peak, moment), x)| peak.min(moment / (TYPICAL * x.abs())))
            .collect()
    }

    /// The size of the terms of a hand-written objective at `point`, which may cancel in its slope. A
    /// slope that has only ever been the rounding of the others is taken to hide terms like theirs.
    pub fn hidden_terms(&self, point: &[f64], epsilon: f64) -> f64 {
        let total: f64 = norm1(&self.steepness);
        let faint = |peak: f64| peak > 0.0 && peak < CANCELED * epsilon * total;
        let terms = self.steepness.iter().zip(point).zip(&self.moments);
        let size = |((&peak, x), moment): ((&f64, &f64), &f64)| {
            if faint(peak) {
                total * x.abs()
            } else {
                (peak * x.abs()).min(moment / TYPICAL)
            }
        };
        terms.map(size).sum()
    }

    pub fn forget(&mut self) {
        (self.value, self.measured_noise) = (f64::INFINITY, 0.0);
    }

    /// How far the value has fallen since the first feasible point.
    #[inline]
    pub fn fall(&self) -> f64 {
        (self.first - self.value).max(0.0)
    }

    pub fn cut(&self) -> Cut<'_> {
        Cut {
            origin: self.origin,
            value: self.value,
            normal: &self.normal,
            allowance: 0.0,
            size: norm1(&self.normal),
            noise: self.noise,
        }
    }

    /// Whether a value with this noise is better. Far along a flat direction rounding alone can
    /// lower the value, which is no progress.
    #[inline]
    pub fn is_beaten_by(&self, value: f64, noise: f64) -> bool {
        value + noise.max(self.measured_noise) < self.value + self.noise
    }

    /// Whether the value has canceled so far that only the terms can say what its rounding is, and
    /// they have not been asked.
    #[inline]
    pub fn may_be_rounding(&self) -> bool {
        self.measured_noise == 0.0
            && self.magnitudes.value < CANCELED * self.magnitudes.epsilon * self.ordinary
    }

    /// Notes the size of a value of the objective, and of its slope.
    #[inline]
    pub fn note(&mut self, cut: &Cut<'_>, point: &[f64], plan: &Plan) {
        let (value, size): (f64, f64) = (cut.value, self.value.min(cut.value).abs());
        if size < 0.25 * self.steepness_value {
            // Near a smooth minimum the slope falls as the root of the value.
            let factor: f64 = (size / self.steepness_value).sqrt();
            self.steepness
                .iter_mut()
                .chain(&mut self.moments)
                .for_each(|entry| *entry *= factor);
            self.steepness_value = size;
        }
        if value - self.value <= size {
            self.steepness_value = self.steepness_value.max(size);
            let greater = |a: f64, b: f64| if a > b { a } else { b };
            for (((peak, moment), g), x) in self
                .steepness
                .iter_mut()
                .zip(&mut self.moments)
                .zip(cut.normal)
                .zip(point)
            {
                (*peak, *moment) = (greater(g.abs(), *peak), greater((g * x).abs(), *moment));
            }
        }
        self.offers += 1;
        // A start at the optimum has only the points around it to give it a scale.
        if self.offers <= EARLY_VALUES && value.abs() > self.ordinary {
            (self.ordinary, self.magnitudes.ordinary) = (value.abs(), value.abs());
            self.aim = plan.tolerance.unwrap_or_else(|| self.magnitudes.aim());
        }
    }

    /// Makes this the best point.
    #[inline]
    pub fn adopt(&mut self, cut: &Cut<'_>, point: &[f64], plan: &Plan) {
        if plan.goal == Goal::Equilibrium {
            self.measure_field(cut, point, plan);
        }
        if !self.exists() {
            self.first_point.copy_from_slice(point);
        }
        self.point.copy_from_slice(point);
        self.normal.copy_from_slice(cut.normal);
        self.origin = cut.origin;
        self.value = if plan.goal == Goal::Minimize {
            cut.value
        } else {
            0.0
        };
        if self.first.is_nan() {
            self.first = self.value;
        }
        self.measure(cut.value, cut.noise, plan);
    }

    /// Brings the rest up to date with `point` and `normal`, where the function is `value`.
    #[inline]
    pub fn measure(&mut self, value: f64, noise: f64, plan: &Plan) {
        (self.noise, self.witnessed) = (noise.max(self.measured_noise), false);
        self.magnitudes
            .measure(value, self.noise, &self.point, &self.normal, &plan.start);
        self.aim = plan.tolerance.unwrap_or_else(|| self.magnitudes.aim());
    }

    /// Takes over the verifier's best point, with the rounding and the sizes that it found there.
    pub fn follow(&mut self, known: &Minorant, magnitudes: Magnitudes, plan: &Plan) {
        self.point.copy_from_slice(&known.point);
        self.normal.copy_from_slice(&known.slope);
        (self.origin, self.value, self.measured_noise) = (
            known.origin,
            known.value,
            known.value_error.max(f64::MIN_POSITIVE),
        );
        let assumed: f64 = assumed_error(known.value, &known.slope, &known.point, plan.epsilon);
        (self.noise, self.magnitudes, self.witnessed) =
            (assumed.max(self.measured_noise), magnitudes, true);
        self.aim = plan.tolerance.unwrap_or_else(|| magnitudes.aim());
    }

    /// A field vanishes at an inner solution, and is huge at a far start. Its ordinary size is the
    /// one that it has about as far from the solution as that is from zero.
    fn measure_field(&mut self, cut: &Cut<'_>, point: &[f64], plan: &Plan) {
        let step: f64 = sum_pairs(point, &self.point, |a, b| (a - b).abs());
        let size: f64 = norm1(point).max(plan.scale().min(1.0));
        if step < LONG_STEP * size && self.exists() {
            return;
        }
        let stretch: f64 = if self.exists() { size / step } else { 0.0 };
        // The terms of a smooth field are in proportion to the point.
        let shrunk: bool = size < 0.25 * self.steepness_value;
        let decay: f64 = if shrunk {
            size / self.steepness_value
        } else {
            1.0
        };
        self.steepness_value = if shrunk {
            size
        } else {
            size.max(self.steepness_value)
        };
        self.moments.fill(f64::INFINITY);
        let mut ordinary: f64 = 0.0;
        for (j, steepness) in self.steepness.iter_mut().enumerate() {
            let change: f64 = (cut.normal[j] - self.normal[j]).abs() * stretch.min(MOST_STRETCH);
            *steepness = cut.normal[j].abs().max(change).max(decay * *steepness);
            ordinary +=
                *steepness * (point[j].abs() + step.max(LONG_STEP * size) / point.len() as f64);
        }
        self.offers += 1;
        if self.offers <= EARLY_VALUES {
            self.first_size = self.first_size.max(ordinary);
        }
        // A search that has drifted must not take its tolerance from there.
        let growth: f64 = if plan.is_single() { 1.0 } else { MOST_GROWTH };
        self.ordinary = ordinary.min(growth * self.first_size);
        self.magnitudes.ordinary = self.ordinary;
    }
}
