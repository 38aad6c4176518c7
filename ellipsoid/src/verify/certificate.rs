//! What a combination of cuts proves: a bound on the objective, or a conflict of the constraints.

use super::combination::Combination;
use super::cut::{Origin, Weighted};
use super::enclosure::Enclosure;
use crate::linalg::slices::{dot, dot_magnitude, length};

/// A bound that is not global holds at least this many times the answer's size away from it.
const REACH: f64 = 16.0;
/// A violation costs its multiplier times itself if the optimal multipliers exist. Where sets only
/// touch they do not, and the cost is a small multiple of that.
const VIOLATION_COST: f64 = 4.0;
/// An allowance is at least this many roundings.
const ALLOWANCE_ROUNDINGS: f64 = 16.0;
/// Constraints must conflict by this many roundings of their terms, or the rounding of the data
/// that went into them could be the cause, as in 0.1 + 0.2 ≤ x ≤ 0.3.
const CONFLICT_ROUNDINGS: f64 = 16.0;

/// Where a claim is made, and what counts as flat there.
#[derive(Clone, Copy, Debug)]
pub struct Site<'a> {
    pub center: &'a [f64],
    pub start: &'a [f64],
    /// For each coordinate, the size of the terms in the objective's slope. It may be left out.
    pub steepness: &'a [f64],
    /// The relative precision of the oracles.
    pub epsilon: f64,
    /// A slope below this need not cancel, because it cannot matter within the arithmetic's range.
    pub negligible_slope: f64,
}

impl Site<'_> {
    /// How far along each coordinate a bound from `sum` must hold: as far as the answer is large,
    /// or along a steep one until its terms are as large as all the answer's.
    fn reach(&self, sum: &Combination) -> Vec<f64> {
        // A start that was absurdly far away says nothing about where other minimizers may be.
        let extent = |(x, start): (&f64, &f64)| x.abs() + (x - start).abs().min(x.abs().max(1.0));
        let mut extents: Vec<f64> = self.center.iter().zip(self.start).map(extent).collect();
        let size: f64 = Some(length(&extents))
            .filter(|&size| size > 0.0)
            .unwrap_or(1.0);
        let loss: f64 = dot(&sum.leak, &extents).max(self.epsilon * sum.height.abs());
        for (extent, leak) in extents.iter_mut().zip(&sum.leak) {
            *extent = REACH
                * if loss > 0.0 {
                    size.min(loss / leak)
                } else {
                    size
                };
        }
        extents
    }
}

/// No feasible point within `radius` of `center` has a value below `level`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Certificate {
    /// +∞ if no point there is feasible.
    pub level: f64,
    pub center: Vec<f64>,
    pub radius: f64,
    /// How much lower the level is for each unit of further radius.
    pub leak: f64,
    /// How far the optimum may lie above a value, because the constraints hold only to within their
    /// rounding and their allowance.
    pub overshoot: f64,
    /// The same as a number of the order of one rounding.
    pub constraint_error: f64,
    /// The cuts' origins and weights, of which the objective's sum to one, and their points.
    weights: Vec<(Origin, f64)>,
    points: Vec<f64>,
}

impl Certificate {
    /// The bound that `proof` gives. It is global if `fence` encloses the points below it. Without
    /// a fence, the proof's own cuts stand for one.
    pub fn bound(proof: Weighted<'_>, fence: Option<Weighted<'_>>, site: Site<'_>) -> Option<Self> {
        let n: usize = site.center.len();
        let sum: Combination = Combination::new(proof.cuts, proof.weights, site.center)?;
        let weight: f64 = sum.objective_weight;
        (weight > 0.0).then_some(())?;
        let ceiling: f64 = sum.height / weight;
        let reach: Vec<f64> = site.reach(&sum);
        let enclosure: Option<Enclosure> = match fence {
            None => Enclosure::new(proof, &sum, site.center, ceiling, &reach),
            Some(fence) => Combination::new(fence.cuts, fence.weights, site.center)
                .and_then(|own| Enclosure::new(fence, &own, site.center, ceiling, &reach)),
        };
        // The losses over the enclosed coordinates and over the open ones, and the radius.
        let losses = |enclosure: Enclosure| {
            let loss = |extents: &[f64]| dot(&sum.leak, extents) / weight;
            (
                loss(&enclosure.base),
                loss(&enclosure.growth),
                enclosure.radius,
            )
        };
        let plain: (f64, f64, f64) = losses(Enclosure::trivial(&reach));
        let better = |&(fixed, open, _): &(f64, f64, f64)| {
            plain.1 > 0.0 && (open == 0.0 || fixed + open < plain.1)
        };
        let (fixed, open, radius): (f64, f64, f64) =
            enclosure.map(losses).filter(better).unwrap_or(plain);
        let flat = |j: usize| {
            let terms: f64 = site.steepness.get(j).map_or(0.0, |slope| slope * weight);
            sum.cancels(j, terms, site.epsilon) || sum.leak[j] <= site.negligible_slope * weight
        };
        (open == 0.0 || (0..n).all(flat)).then_some(())?;
        // The last term is for the division, and the rounding of the sums to floats.
        let charge: f64 = fixed + open + 2.0 * f64::EPSILON * ceiling.abs();
        charge.is_finite().then(|| Self {
            level: ceiling - charge,
            center: site.center.to_vec(),
            radius: if open > 0.0 { radius } else { f64::INFINITY },
            leak: open / radius,
            overshoot: (VIOLATION_COST * sum.allowance + constraint_error(proof)) / weight,
            constraint_error: (constraint_error(proof) + sum.allowance / ALLOWANCE_ROUNDINGS)
                / weight,
            weights: proof.shares(weight),
            points: proof.points(),
        })
    }

    /// The conflict that `proof` shows among the constraints as they were written.
    pub fn conflict(proof: Weighted<'_>, site: Site<'_>) -> Option<Self> {
        let sum: Combination = Combination::new(proof.cuts, proof.weights, site.center)?;
        let n: usize = site.center.len();
        let terms: f64 = (proof.cuts.iter().zip(proof.weights))
            .map(|(cut, weight)| {
                let height: f64 = cut.height(site.center).to_f64().abs();
                weight * (height + dot_magnitude(&cut.slope, site.center))
            })
            .sum();
        let margin: f64 = sum.height + sum.allowance;
        let clear: bool = margin > CONFLICT_ROUNDINGS * site.epsilon * terms + sum.error
            && margin > dot_magnitude(&sum.leak, site.center);
        let flat: bool = (0..n).all(|j| sum.cancels(j, 0.0, site.epsilon));
        let of_constraints: bool = proof.cuts.iter().all(|cut| !cut.origin.is_objective());
        (clear && flat && of_constraints).then_some(())?;
        let enclosure: Option<Enclosure> =
            Enclosure::new(proof, &sum, site.center, 0.0, &vec![1.0; n]);
        let enclosed: bool = enclosure
            .is_some_and(|all| all.radius == f64::INFINITY && dot(&sum.leak, &all.base) < margin);
        let total: f64 = proof.weights.iter().sum();
        Some(Self {
            level: f64::INFINITY,
            center: site.center.to_vec(),
            radius: if enclosed {
                f64::INFINITY
            } else {
                margin / length(&sum.leak)
            },
            leak: 0.0,
            overshoot: 0.0,
            constraint_error: 0.0,
            weights: proof.shares(total),
            points: proof.points(),
        })
    }

    /// A bound that the objective's terms give by their signs alone.
    pub fn by_signs(level: f64, center: &[f64]) -> Self {
        Self {
            level,
            center: center.to_vec(),
            radius: f64::INFINITY,
            leak: 0.0,
            overshoot: 0.0,
            constraint_error: 0.0,
            points: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// The origin, weight and point of each cut.
    pub fn cuts(&self) -> impl Iterator<Item = (Origin, f64, &[f64])> {
        let n: usize = self.center.len();
        let weights = self.weights.iter().enumerate();
        weights.map(move |(i, &(origin, weight))| (origin, weight, &self.points[i * n..][..n]))
    }

    pub fn is_global(&self) -> bool {
        self.radius == f64::INFINITY
    }

    /// Lowers the bound by `margin`, which widens its region.
    pub(super) fn concede(&mut self, margin: f64) {
        self.level -= margin;
        if self.leak > 0.0 {
            self.radius = (self.radius + margin / self.leak).min(f64::MAX);
        }
    }
}

fn constraint_error(proof: Weighted<'_>) -> f64 {
    let terms = proof.cuts.iter().zip(proof.weights);
    let constraints = terms.filter(|(cut, _)| !cut.origin.is_objective());
    constraints.map(|(cut, w)| w * cut.value_error).sum()
}
