//! Nonnegative combinations of cuts, summed in double-double arithmetic.

use super::cut::Minorant;
use crate::linalg::DoubleDouble;

/// A slope has canceled if this many roundings of its terms are left. The weights are floats that
/// solve a least-squares problem, so a few always are.
const CANCELED: f64 = 64.0;

/// With d = y − center, the weighted sum of the cuts' origins is at least
/// `height` − `leak`ᵀ|d| for every y.
#[derive(Clone, Debug)]
pub struct Combination {
    pub height: f64,
    pub leak: Vec<f64>,
    /// The sum of the weights on the objective's cuts.
    pub objective_weight: f64,
    /// The weighted sum of the cuts' errors in value.
    pub error: f64,
    /// The weighted sum of the constraints' allowances.
    pub allowance: f64,
    /// Per coordinate, the sum of the sizes of the slope's terms, and the size of their sum beyond
    /// what their errors explain.
    pub mass: Vec<f64>,
    excess: Vec<f64>,
}

impl Combination {
    /// `None` if a weight is negative, or a sum is not finite.
    pub fn new(cuts: &[&Minorant], weights: &[f64], center: &[f64]) -> Option<Self> {
        let n: usize = center.len();
        let mut slope: Vec<DoubleDouble> = vec![DoubleDouble::ZERO; n];
        let (mut leak, mut mass): (Vec<f64>, Vec<f64>) = (vec![0.0; n], vec![0.0; n]);
        let (mut height, mut objective) = (DoubleDouble::ZERO, DoubleDouble::ZERO);
        let (mut error, mut allowance): (f64, f64) = (0.0, 0.0);
        for (cut, &weight) in cuts.iter().zip(weights) {
            (weight >= 0.0).then_some(())?;
            height += cut.height(center) * weight;
            error += cut.value_error * weight;
            allowance += cut.allowance * weight;
            if cut.origin.is_objective() {
                objective += weight;
            }
            for j in 0..n {
                slope[j] += DoubleDouble::product(weight, cut.slope[j]);
                mass[j] += weight * cut.slope[j].abs();
                leak[j] += weight * cut.slope_errors[j];
            }
        }
        let mut excess: Vec<f64> = vec![0.0; n];
        for j in 0..n {
            let size: f64 = slope[j].to_f64().abs();
            excess[j] = size - 2.0 * leak[j];
            leak[j] += size;
        }
        let finite: bool = leak.iter().sum::<f64>().is_finite() && height.to_f64().is_finite();
        finite.then(|| Self {
            height: height.to_f64(),
            leak,
            objective_weight: objective.to_f64(),
            error,
            allowance,
            mass,
            excess,
        })
    }

    /// Whether coordinate `j` of the slope cancels against its own terms, so that the units of one
    /// variable cannot hide a slope in another. Terms of size `hidden` may have canceled within a cut.
    pub fn cancels(&self, j: usize, hidden: f64, epsilon: f64) -> bool {
        self.excess[j] <= (CANCELED * f64::EPSILON).max(epsilon) * self.mass[j].max(hidden)
    }
}
