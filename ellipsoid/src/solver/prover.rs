//! Looks for weights that prove a bound, or infeasibility, from the cuts in a bundle.
//!
//! It asks whether the cuts leave any point below a level. If not, the same solve gives weights
//! with which their slopes cancel. If so, it gives the nearest such point, where the next cut is
//! most useful. Poor weights cost time and never correctness, since the verifier checks them.

use super::bundle::Bundle;
use super::plan::Plan;
use crate::linalg::LeastDistance;
use crate::linalg::slices::{add_scaled, dot_magnitude, norm1};

/// Cuts leave no room if they cancel to this many roundings, of `f64` or of the oracles.
const SHUT_ROUNDINGS: f64 = 64.0;
const SHUT_ORACLE_ROUNDINGS: f64 = 2.0;
/// Each coordinate should cancel to this many roundings of its own terms.
const CANCELED_ROUNDINGS: f64 = 32.0;
/// Shares of the largest weight below which others are dropped, as rounding, to that end.
const PRUNING: [f64; 3] = [0.0, 1e-14, 1e-10];
/// Solves with other scales for the coordinates, to the same end.
const RESCALINGS: usize = 3;

/// Slots of the bundle, and weights on their cuts in the cuts' own units.
pub type Weights = Vec<(usize, f64)>;

/// What is to be shown, and around which point.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Claim {
    /// No feasible point has a value below this; +∞ claims that none is feasible.
    pub level: f64,
    pub center: Vec<f64>,
    /// Constraints' cuts are lowered by this many times their noise.
    pub caution: f64,
    /// They are then raised by this share of their terms at the center, and by this distance.
    pub inset: (f64, f64),
    /// The least noise of the objective's cuts.
    pub noise: f64,
    pub epsilon: f64,
    /// The size of the terms in each coordinate of the objective's slope.
    pub steepness: Vec<f64>,
}

impl Claim {
    /// By how much the cut in `slot` rules out the center, in its own unit.
    fn excess(&self, bundle: &Bundle, slot: usize) -> f64 {
        let entry = &bundle.entries()[slot];
        let excess: f64 = if entry.origin.is_objective() {
            let distances = bundle
                .point(slot)
                .iter()
                .zip(&self.center)
                .zip(&self.steepness);
            let tilt: f64 = distances
                .map(|((x, center), size)| (x - center).abs() * size)
                .sum();
            entry.value - self.level - entry.noise.max(self.noise) - self.epsilon * tilt
        } else if self.level == f64::INFINITY {
            // Infeasibility is about the constraints as they were written.
            entry.value + entry.allowance - self.caution * entry.noise
        } else {
            entry.value - self.caution * entry.noise
        };
        let inset: f64 = match self.inset {
            (0.0, 0.0) => 0.0,
            (share, distance) => {
                share * dot_magnitude(bundle.normal(slot), &self.center) + distance
            }
        };
        excess / entry.unit + bundle.rise(slot, &self.center) + inset
    }
}

#[derive(Debug)]
pub enum Finding {
    /// The cuts leave no room below the level, or none within the horizon.
    Shut(Weights),
    /// They leave room at [`Prover::hole`].
    Open,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Prover {
    claim: Claim,
    hole: Vec<f64>,
    solver: LeastDistance,
    floor: f64,
    horizon: f64,
}

impl Prover {
    pub fn new(plan: &Plan, bundle: &Bundle) -> Self {
        Self {
            claim: Claim::default(),
            hole: plan.start.clone(),
            solver: LeastDistance::new(plan.start.len(), bundle.capacity() + 1),
            floor: (SHUT_ROUNDINGS * f64::EPSILON).max(SHUT_ORACLE_ROUNDINGS * plan.epsilon),
            horizon: 4.0 * plan.horizon(),
        }
    }

    pub fn begin(&mut self, claim: Claim, bundle: &Bundle) {
        self.claim = claim;
        bundle.measure_units(&mut self.solver.scales);
        // A coordinate whose slopes have all canceled to rounding must not be magnified.
        let total: f64 = norm1(&self.claim.steepness);
        for (scale, steepness) in self.solver.scales.iter_mut().zip(&self.claim.steepness) {
            *scale = scale.min(total / steepness);
        }
        self.load(bundle);
    }

    /// Measures distances in these units, in place of those that the cuts show.
    pub fn measure_in(&mut self, units: &[f64], bundle: &Bundle) {
        self.solver.scales.copy_from_slice(units);
        self.load(bundle);
    }

    fn load(&mut self, bundle: &Bundle) {
        let row = |slot: usize| (bundle.normal(slot), self.claim.excess(bundle, slot));
        self.solver.load((0..bundle.entries().len()).map(row));
    }

    /// Takes in a cut that was stored since `begin`.
    pub fn add(&mut self, bundle: &Bundle, slot: usize) {
        self.solver
            .set(slot, bundle.normal(slot), self.claim.excess(bundle, slot));
    }

    /// Looks for weights that show the claim, and pins the cuts that come nearest.
    pub fn search(&mut self, bundle: &mut Bundle) -> Finding {
        let mut rescalings: usize = 0;
        loop {
            let open: bool = self.solver.solve(self.floor);
            bundle.pin(self.solver.support());
            if open {
                let steps = self.solver.step().zip(&self.claim.center);
                (self.hole.iter_mut().zip(steps))
                    .for_each(|(x, (step, center))| *x = center + step);
                if self.hole.iter().all(|x| x.abs() < self.horizon) {
                    return Finding::Open;
                }
            }
            for least in PRUNING {
                let weights: Weights = self.solver.weights(least).collect();
                if self.cancels(bundle, &weights) {
                    return Finding::Shut(weights);
                }
            }
            let weights: Weights = self.weights();
            let mass: Vec<f64> = self
                .terms_if_uncanceled(bundle, &weights)
                .unwrap_or_default();
            rescalings += 1;
            if open || rescalings > RESCALINGS || !self.solver.magnify(&mass) {
                return Finding::Shut(weights);
            }
            self.load(bundle);
        }
    }

    /// The nearest point at which the cuts left room.
    pub fn hole(&self) -> &[f64] {
        &self.hole
    }

    /// Whether the last weights sum to a positive excess. Cuts can be shut by a hair without that.
    pub fn conflicts(&self, bundle: &Bundle) -> bool {
        let terms = self
            .solver
            .weights(0.0)
            .map(|(slot, weight)| weight * self.claim.excess(bundle, slot));
        let (sum, size): (f64, f64) = terms.fold((0.0, 0.0), |(sum, size), term| {
            (sum + term, size + term.abs())
        });
        sum > self.floor * size
    }

    /// The weights of the last search, whatever it found.
    pub fn weights(&self) -> Weights {
        self.solver.weights(0.0).collect()
    }

    pub fn cancels(&self, bundle: &Bundle, weights: &[(usize, f64)]) -> bool {
        self.terms_if_uncanceled(bundle, weights).is_none()
    }

    /// The size of each coordinate's terms in the weighted sum, unless all of them cancel.
    fn terms_if_uncanceled(&self, bundle: &Bundle, weights: &[(usize, f64)]) -> Option<Vec<f64>> {
        let n: usize = self.claim.center.len();
        let (mut slope, mut mass): (Vec<f64>, Vec<f64>) = (vec![0.0; n], vec![0.0; n]);
        let mut objective_weight: f64 = 0.0;
        for &(slot, weight) in weights {
            let normal: &[f64] = bundle.normal(slot);
            add_scaled(&mut slope, weight, normal);
            (0..n).for_each(|j| mass[j] += weight * normal[j].abs());
            let entry = &bundle.entries()[slot];
            if entry.origin.is_objective() {
                objective_weight += weight / entry.unit;
            }
        }
        (0..n).for_each(|j| mass[j] = mass[j].max(objective_weight * self.claim.steepness[j]));
        let share: f64 = self.floor * CANCELED_ROUNDINGS / SHUT_ROUNDINGS;
        (0..n)
            .any(|j| slope[j].abs() > share * mass[j])
            .then_some(mass)
    }

    /// A slope can be too faint to reach the level within the horizon, and still not negligible.
    /// Moves the hole out there, where a cut shows whether it fades, and returns whether it could.
    pub fn move_hole_to_horizon(&mut self) -> bool {
        let open: bool = self.solver.solve(self.floor);
        let longest: f64 = self
            .solver
            .direction()
            .fold(0.0, |longest, d| d.abs().max(longest));
        for (x, (d, center)) in self
            .hole
            .iter_mut()
            .zip(self.solver.direction().zip(&self.claim.center))
        {
            *x = center + 0.25 * self.horizon * (d / longest);
        }
        open && longest > 0.0
    }

    /// The shortest d with aᵀd + h ≤ 0 for these rows, scaled so that its largest entry in the
    /// bundle's units is one; or else weights on the rows that show that there is none.
    pub fn cone<'a>(
        &mut self,
        bundle: &Bundle,
        rows: impl Iterator<Item = (&'a [f64], f64)>,
    ) -> Result<Vec<f64>, Weights> {
        bundle.measure_units(&mut self.solver.scales);
        self.solver.load(rows);
        if !self.solver.solve(self.floor) {
            return Err(self.weights());
        }
        let scaled = self.solver.direction().zip(&self.solver.scales);
        let longest: f64 = scaled.fold(0.0, |longest, (d, unit)| (d / unit).abs().max(longest));
        match longest > 0.0 {
            true => Ok(self.solver.direction().map(|d| d / longest).collect()),
            false => Err(Vec::new()),
        }
    }
}
