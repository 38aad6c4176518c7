//! Proofs of a bound, or of infeasibility, from the cuts in a bundle.
//!
//! A weighted sum of cuts lies below the objective on the feasible set. If its slope cancels, it
//! is a constant, and so a bound over the whole space. The weights come from asking whether the
//! cuts leave any point below a level, which is a nonnegative least-squares problem; if they do,
//! the same solve gives the nearest such point, where the next cut is most useful.
//!
//! Poor weights cost time, never correctness: `Prover::verify` trusts nothing about them.

use super::bundle::{Bundle, Entry};
use super::cut::Origin;
use crate::linalg::LeastSquares;
use crate::linalg::slices::{add_scaled, distance, dot_magnitude, length};

/// A weighted sum of cuts whose slope cancels to rounding.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Certificate {
    /// The bound on the objective; +∞ if the constraints alone conflict.
    pub bound: f64,
    /// The part of the gap that is allowance for rounding.
    pub noise: f64,
    /// The ball over which the bound holds even with the slope that rounding has left.
    pub center: Vec<f64>,
    pub radius: f64,
    slope: f64,
    /// Each cut's origin and weight. The objective's weights sum to one.
    pub weights: Vec<(Origin, f64)>,
    /// The weighted sum of the cuts' cargo.
    pub cargo: Vec<f64>,
}

impl Certificate {
    /// What the cut in `slot`, which has no slope, proves by itself.
    pub fn flat(bundle: &Bundle, slot: usize, center: &[f64]) -> Self {
        let entry = bundle.entries[slot];
        Self {
            bound: if entry.origin == Origin::Objective {
                entry.intercept
            } else {
                f64::INFINITY
            },
            noise: entry.noise,
            center: center.to_vec(),
            radius: f64::INFINITY,
            slope: 0.0,
            weights: vec![(entry.origin, 1.0)],
            cargo: bundle.cargo.row(slot).to_vec(),
        }
    }

    /// What one cut with this `slope` proves around its own point, if it may lose `loss`.
    pub fn local(center: &[f64], value: f64, loss: f64, slope: f64) -> Self {
        Self {
            bound: value - loss,
            noise: 0.0,
            center: center.to_vec(),
            radius: if slope > 0.0 {
                loss / slope
            } else {
                length(center)
            },
            slope,
            weights: Vec::new(),
            cargo: Vec::new(),
        }
    }

    /// Whether `point` is within the ball, or within the scale that the slope was charged over.
    pub fn reaches(&self, point: &[f64], start: &[f64]) -> bool {
        distance(point, &self.center) <= self.radius + distance(&self.center, start)
    }

    /// Lowers the bound by `margin`, which widens the ball.
    pub fn concede(&mut self, margin: f64) {
        self.bound -= margin;
        self.radius += (margin / self.slope).max(0.0);
    }
}

/// What is to be proved, and around which point.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Claim {
    /// No feasible point has a value below this; +∞ claims that none is feasible.
    pub level: f64,
    pub center: Vec<f64>,
    /// The scale of each coordinate, over which the leftover slope is charged to the bound.
    pub extents: Vec<f64>,
    /// Constraints' cuts are lowered by this many more times their noise.
    pub caution: f64,
    /// The relative precision of the cuts.
    pub epsilon: f64,
    /// Coordinates beyond this are out of the arithmetic's reach.
    pub horizon: f64,
    /// A slope that changes the objective by less than this out to the horizon is none.
    pub negligible: f64,
}

impl Claim {
    /// How much a constraint's cut is lowered, with this share of the caution. Infeasibility is
    /// about the constraints as given, so it takes back their leeway.
    fn allowance(&self, entry: &Entry, share: f64) -> f64 {
        match entry.origin {
            Origin::Objective => 0.0,
            _ if self.level == f64::INFINITY => share * self.caution * entry.noise - entry.leeway,
            _ => share * self.caution * entry.noise,
        }
    }
}

/// The outcome of one search for weights.
#[derive(Debug)]
pub enum Finding {
    Proved(Certificate),
    /// The cuts leave room below the level at `Prover::probe`.
    Open,
    /// Rounding allows neither a proof nor a probe.
    Blurred,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Prover {
    pub claim: Claim,
    pub probe: Vec<f64>,
    /// The factor on each coordinate's row, which evens out the units of the variables.
    pub scales: Vec<f64>,
    solver: LeastSquares,
    /// The distance that the last row is measured in, and the factor on each column.
    depth: f64,
    factors: Vec<f64>,
    /// The slope of the last weighted sum, and the sum of the sizes of its terms.
    slope: Vec<f64>,
    mass: Vec<f64>,
}

impl Prover {
    pub fn new(claim: Claim, bundle: &Bundle) -> Self {
        let n = claim.center.len();
        Self {
            claim,
            probe: vec![0.0; n],
            scales: vec![0.0; n],
            solver: LeastSquares::new(n + 1, bundle.capacity),
            depth: 1.0,
            factors: vec![0.0; bundle.capacity],
            slope: vec![0.0; n],
            mass: vec![0.0; n],
        }
    }

    /// Starts afresh on the current claim.
    pub fn begin(&mut self, bundle: &Bundle) {
        bundle.measure_units(&mut self.scales);
        self.load_all(bundle);
    }

    fn load_all(&mut self, bundle: &Bundle) {
        let slots = 0..bundle.entries.len();
        let deepest = slots
            .clone()
            .map(|slot| self.load_raw(bundle, slot))
            .fold(0.0, f64::max);
        self.depth = if deepest > 0.0 { deepest } else { 1.0 };
        slots.for_each(|slot| self.normalize(slot));
        self.solver.reset();
    }

    /// Takes in a cut that was pushed since `begin`.
    pub fn add(&mut self, bundle: &Bundle, slot: usize) {
        self.load_raw(bundle, slot);
        self.normalize(slot);
    }

    /// Writes a cut's unit normal and the distance by which it cuts off the center, and returns
    /// that distance.
    fn load_raw(&mut self, bundle: &Bundle, slot: usize) -> f64 {
        let entry = bundle.entries[slot];
        let excess = bundle.height(slot, &self.claim.center)
            - match entry.origin {
                Origin::Objective => self.claim.level / entry.unit,
                _ => self.claim.allowance(&entry, 1.0),
            };
        let column = self.solver.columns.row_mut(slot);
        let (normal, last) = column.split_at_mut(self.scales.len());
        let scaled = bundle.normals.row(slot).iter().zip(&self.scales);
        normal
            .iter_mut()
            .zip(scaled)
            .for_each(|(out, (entry, scale))| *out = entry * scale);
        let size = length(normal);
        self.factors[slot] = if size > 0.0 { size.recip() } else { 1.0 };
        normal
            .iter_mut()
            .for_each(|entry| *entry *= self.factors[slot]);
        last[0] = excess * self.factors[slot];
        last[0]
    }

    fn normalize(&mut self, slot: usize) {
        let column = self.solver.columns.row_mut(slot);
        let last = column.len() - 1;
        column[last] /= self.depth;
        let shrink = (1.0 + column[last] * column[last]).sqrt().recip();
        if shrink > 0.0 {
            column.iter_mut().for_each(|entry| *entry *= shrink);
            self.factors[slot] *= shrink;
        } else {
            column.fill(0.0);
        }
    }

    /// Whether the cuts leave no room below the level. It is a hint, and proves nothing.
    pub fn is_shut(&mut self, bundle: &Bundle) -> bool {
        let floor = self.cancellation();
        self.solver.solve(bundle.entries.len(), floor);
        length(&self.solver.residual) <= floor * self.solver.weights.iter().sum::<f64>()
    }

    /// Looks for weights that prove the claim, and pins the cuts that come nearest.
    pub fn search(&mut self, bundle: &mut Bundle) -> Finding {
        let n = self.scales.len();
        for _ in 0..4 {
            let floor = 0.25 * self.cancellation();
            self.solver
                .solve(bundle.entries.len(), floor.min(2.0 * self.claim.epsilon));
            bundle.pin(&self.solver.active);
            let residual = length(&self.solver.residual);
            let weighted = self.solver.active.iter().zip(&self.solver.weights);
            let weights = weighted.map(|(&slot, weight)| (slot, weight * self.factors[slot]));
            let open = residual > floor * self.solver.weights.iter().sum::<f64>();
            if open {
                let stretch = self.depth / residual / residual;
                for j in 0..n {
                    let step = stretch * (self.solver.residual[j] * self.scales[j]);
                    self.probe[j] = self.claim.center[j] + step;
                }
                if self.probe.iter().all(|x| x.abs() < self.claim.horizon) {
                    let moved = self.probe != self.claim.center || self.solver.active.is_empty();
                    return if moved {
                        Finding::Open
                    } else {
                        Finding::Blurred
                    };
                }
            }
            let weights: Vec<(usize, f64)> = weights.collect();
            if let Some(certificate) = self.verify(bundle, &weights) {
                return Finding::Proved(certificate);
            }
            if open && self.pull_probe_to_horizon() {
                return Finding::Open;
            }
            // A coordinate whose terms are all small was lost among the others: magnify it.
            let top = (0..n)
                .map(|j| self.mass[j] * self.scales[j])
                .fold(0.0, f64::max);
            let mut changed = false;
            for j in 0..n {
                let uncancelled = self.slope[j].abs() > self.cancellation() * self.mass[j];
                if uncancelled && self.mass[j] * self.scales[j] < 0.1 * top {
                    self.scales[j] = (top / self.mass[j]).min(1e140);
                    changed = true;
                }
            }
            if !changed {
                break;
            }
            self.load_all(bundle);
        }
        Finding::Blurred
    }

    /// A slope can be too faint to reach the level within the horizon, and still not negligible.
    /// The cut out there shows whether it fades.
    fn pull_probe_to_horizon(&mut self) -> bool {
        let direction = self.solver.residual.iter().zip(&self.scales);
        let longest = direction
            .clone()
            .map(|(r, scale)| (r * scale).abs())
            .fold(0.0, f64::max);
        for ((probe, center), (r, scale)) in
            self.probe.iter_mut().zip(&self.claim.center).zip(direction)
        {
            *probe = center + 0.5 * self.claim.horizon * (r * scale / longest);
        }
        longest > 0.0
    }

    /// The share of its terms that a slope may keep and still count as cancelled.
    fn cancellation(&self) -> f64 {
        (256.0 * f64::EPSILON).max(8.0 * self.claim.epsilon)
    }

    /// Sums the cuts in these slots with these weights, each in its cut's own unit, and returns
    /// what that proves.
    fn verify(&mut self, bundle: &Bundle, weights: &[(usize, f64)]) -> Option<Certificate> {
        let claim = &self.claim;
        let (mut height, mut noise, mut total) = (0.0, 0.0, 0.0);
        let (mut objective, mut objective_mass) = (0.0, 0.0);
        self.slope.fill(0.0);
        self.mass.fill(0.0);
        for &(slot, weight) in weights {
            let (entry, normal) = (bundle.entries[slot], bundle.normals.row(slot));
            add_scaled(&mut self.slope, weight, normal);
            self.mass
                .iter_mut()
                .zip(normal)
                .for_each(|(mass, g)| *mass += weight * g.abs());
            height += weight * (bundle.height(slot, &claim.center) - claim.allowance(&entry, 0.5));
            noise += weight * (entry.noise + claim.allowance(&entry, 0.5).max(0.0));
            total += weight;
            if entry.origin == Origin::Objective {
                objective += weight / entry.unit;
                objective_mass += weight * dot_magnitude(normal, &self.scales);
            }
        }

        // Each coordinate must cancel against its own terms, so that the units of one variable
        // cannot hide a slope in another. A weight at rounding level may be all that a
        // coordinate has; then its faintest term, at full weight, is the measure.
        let mut charge = 0.0;
        for (j, (&slope, &mass)) in self.slope.iter().zip(&self.mass).enumerate() {
            let terms = weights
                .iter()
                .map(|&(slot, _)| bundle.normals.row(slot)[j].abs());
            let faintest = || terms.filter(|&term| term > 0.0).fold(1.0, f64::min);
            let cancelled = slope.abs() <= self.cancellation() * mass
                || slope.abs() <= self.cancellation() * total * faintest()
                || slope.abs() * claim.horizon <= claim.negligible * objective;
            if !cancelled {
                return None;
            }
            charge += (slope.abs() + claim.epsilon * mass) * claim.extents[j];
        }
        let slope = length(&self.slope) + claim.epsilon * length(&self.mass);
        // Constraints that cancel each other at great weight must not drown the objective.
        let doubt = dot_magnitude(&self.slope, &self.scales)
            + claim.epsilon * dot_magnitude(&self.mass, &self.scales);
        if objective > 0.0 && doubt > claim.epsilon.sqrt() * objective_mass && objective_mass > 0.0
        {
            return None;
        }

        let (bound, norm) = if objective > 0.0 {
            ((height - charge) / objective, objective)
        } else if height > charge {
            charge = height;
            (f64::INFINITY, total)
        } else {
            return None;
        };
        let mut cargo = vec![0.0; bundle.cargo.row(0).len()];
        let multiplier = |&(slot, weight): &(usize, f64)| {
            let weight = weight / bundle.entries[slot].unit / norm;
            add_scaled(&mut cargo, weight, bundle.cargo.row(slot));
            (bundle.entries[slot].origin, weight)
        };
        let weights = weights.iter().map(multiplier).collect();
        let noise = (noise + charge) / norm;
        (noise.is_finite() && !bound.is_nan()).then(|| Certificate {
            bound,
            noise,
            center: claim.center.clone(),
            radius: if slope > 0.0 {
                charge / slope
            } else {
                f64::INFINITY
            },
            slope: slope / norm,
            weights,
            cargo,
        })
    }
}
