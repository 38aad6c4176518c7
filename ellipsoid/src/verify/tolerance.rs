//! The default tolerance: an aim and a floor, neither of which looks at the gap that was reached.

use super::cut::Goal;

/// The constants that depend on the oracles' precision.
#[derive(Clone, Copy, Debug)]
struct Digits {
    /// The aim and the floor, as shares of the value.
    aim: f64,
    floor: f64,
    /// A value counts as zero if moving the point by this share of its journey changes it as much.
    shift: f64,
    /// The most that can count as zero, as shares of the objective's ordinary size: if its terms
    /// cannot be negative, and if they can cancel.
    exact_fit: f64,
    cancellation: f64,
    /// The floor of a field's gap around zero, as a share of its ordinary size.
    field: f64,
}

const DOUBLE: Digits = Digits {
    aim: 1e-10,
    floor: 1e-6,
    shift: 1e-12,
    exact_fit: 1e-9,
    cancellation: 1e-10,
    field: 1e-10,
};

/// Thirty-two roundings are the fewest that a proof in `f32` usually takes.
const SINGLE: Digits = Digits {
    aim: 32.0 * f32::EPSILON as f64,
    floor: 1e-3,
    shift: 32.0 * f32::EPSILON as f64,
    exact_fit: 1e-4,
    cancellation: 2e-5,
    field: 4e-5,
};

/// Whatever the units, a value that is called zero by its slope alone is below this.
const SMALL: f64 = 1e-9;
/// The roundings of a value that count as zero for the aim, and for the floor.
const AIM_ROUNDINGS: f64 = 16.0;
const FLOOR_ROUNDINGS: f64 = 256.0;

/// All that the default tolerance depends on.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Magnitudes {
    /// The relative precision of the oracles.
    pub epsilon: f64,
    goal: Goal,
    /// The size of the best value, and of the rounding in it.
    pub value: f64,
    pub error: f64,
    /// The rounding in the constraints, times their multipliers.
    pub constraint_error: f64,
    /// Σ|gⱼ|·min(1, |xⱼ − startⱼ|).
    pub sensitivity: f64,
    /// The objective's size away from the optimum: at zero, or else at the first points.
    pub ordinary: f64,
    /// A limit on that for terms that cancel, where it comes only from the first points.
    pub most_terms: f64,
    /// Whether the start is still the best point.
    pub at_start: bool,
    /// Whether no term can be negative.
    pub nonnegative: bool,
    /// Whether the value could be zero within the last digits of the point.
    pub can_vanish: bool,
}

impl Magnitudes {
    pub fn new(epsilon: f64, goal: Goal) -> Self {
        Self {
            epsilon,
            goal,
            value: 0.0,
            error: 0.0,
            constraint_error: 0.0,
            sensitivity: 0.0,
            ordinary: 0.0,
            most_terms: f64::INFINITY,
            at_start: true,
            nonnegative: false,
            can_vanish: true,
        }
    }

    fn digits(&self) -> Digits {
        if self.epsilon > f64::EPSILON {
            SINGLE
        } else {
            DOUBLE
        }
    }

    /// Takes the sizes at a best point, whose subgradient is `slope`.
    #[inline]
    pub fn measure(&mut self, value: f64, error: f64, point: &[f64], slope: &[f64], start: &[f64]) {
        (self.value, self.error) = (value.abs(), error);
        (self.sensitivity, self.at_start) = (0.0, true);
        for ((x, g), start) in point.iter().zip(slope).zip(start) {
            // After a long journey more digits are to be had than a share of it.
            let journey: f64 = (x - start).abs();
            self.sensitivity += g.abs() * if journey < 1.0 { journey } else { 1.0 };
            self.at_start &= journey == 0.0;
        }
    }

    /// Whether the value is small enough for the rule for zero to matter.
    pub fn may_be_zero(&self) -> bool {
        self.value <= self.negligible().max(FLOOR_ROUNDINGS * self.error)
    }

    /// Whether the floor takes the value for zero only because of its rounding.
    pub fn is_zero_by_rounding(&self) -> bool {
        self.goal == Goal::Minimize
            && self.value <= self.floor()
            && self.floor() > self.negligible()
    }

    /// The gap at which a run stops.
    pub fn aim(&self) -> f64 {
        (self.digits().aim * self.value)
            .max(self.zero(AIM_ROUNDINGS * self.error, self.digits().shift))
    }

    /// The greatest gap that is optimal, for a run that can get no further. It is a share of the
    /// optimum, which may be that much smaller than the value.
    pub fn floor(&self) -> f64 {
        let share: f64 = self.digits().floor;
        (share * (1.0 - 2.0 * share) * self.value).max(self.zero(
            FLOOR_ROUNDINGS * self.error.max(self.constraint_error),
            self.digits().field,
        ))
    }

    /// What counts as zero whether or not the terms can vanish.
    pub fn negligible(&self) -> f64 {
        let shift: f64 = self.digits().shift;
        // A smooth minimum, or a start at the optimum, has no slope to measure by.
        let square: f64 = if self.at_start { shift } else { self.epsilon }.powi(2);
        (shift * self.sensitivity)
            .max(square * self.ordinary)
            .min(SMALL.max(shift))
    }

    /// No relative test can end at an optimum of zero. This is the gap that does, if the value is
    /// that small too, and otherwise zero: this much `rounding`, or for a field this `share` of its size.
    fn zero(&self, rounding: f64, share: f64) -> f64 {
        let digits: Digits = self.digits();
        let ceiling: f64 = match (self.can_vanish, self.nonnegative) {
            (false, _) => 0.0,
            (true, true) => digits.exact_fit * self.ordinary,
            (true, false) => (digits.cancellation * self.ordinary.min(self.most_terms)).max(SMALL),
        };
        let zero: f64 = match self.goal {
            Goal::Minimize => self.negligible().max(rounding.min(ceiling)),
            // A field's gap is a difference that is zero at every solution, whatever its terms.
            Goal::Equilibrium if self.ordinary == 0.0 => rounding,
            Goal::Equilibrium => share * self.ordinary,
        };
        if self.value <= zero { zero } else { 0.0 }
    }
}
