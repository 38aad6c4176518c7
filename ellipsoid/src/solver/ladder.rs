//! Points ever farther along a ray on which the objective may fall without end.

use super::bundle::Bundle;
use super::prover::Prover;
use crate::linalg::slices::{add_scaled, norm1};
use crate::verify::Rung;

/// Each rung is ε to this power times as far as the last, so that several fit in the digits.
const STRIDE_POWER: f64 = -0.125;
/// Entries of a direction below ε to this power are its rounding. They become zero, since a fall
/// that came from them alone would be feasible only by the rounding of the larger ones.
const SNAP_POWER: f64 = 2.0 / 3.0;
/// A change of this many times the rounding is real.
const CLEAR: f64 = 16.0;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ladder {
    base: Vec<f64>,
    /// The step from the base to the rung that is wanted.
    step: Vec<f64>,
    stride: f64,
    rungs: Vec<Rung>,
}

impl Ladder {
    /// A ray from `base` along which every stored cut of the objective falls and no other rises,
    /// if there is one.
    pub fn new(
        prover: &mut Prover,
        bundle: &Bundle,
        base: &[f64],

        scale: f64,
        epsilon: f64,
    ) -> Option<Self> {
        let entries = bundle.entries().iter();
        let objective = entries.clone().filter(|entry| entry.origin.is_objective());
        let gentlest: f64 = objective
            .map(|entry| entry.unit)
            .fold(f64::INFINITY, f64::min);
        let rows = entries.enumerate().map(|(slot, entry)| {
            let fall: f64 = if entry.origin.is_objective() {
                gentlest / entry.unit
            } else {
                0.0
            };
            (bundle.normal(slot), fall)
        });
        let mut step: Vec<f64> = prover.cone(bundle, rows).ok()?;
        let mut units: Vec<f64> = vec![0.0; base.len()];
        bundle.measure_units(&mut units);
        for (entry, unit) in step.iter_mut().zip(units) {
            if entry.abs() < epsilon.powf(SNAP_POWER) * unit {
                *entry = 0.0;
            }
        }
        let stretch: f64 = (norm1(base) + scale) / norm1(&step);
        step.iter_mut().for_each(|entry| *entry *= stretch);
        Some(Self {
            base: base.to_vec(),
            step,
            stride: epsilon.powf(STRIDE_POWER),
            rungs: Vec::new(),
        })
    }

    /// The next point to try.
    pub fn next(&mut self) -> Vec<f64> {
        self.step.iter_mut().for_each(|entry| *entry *= self.stride);
        let mut point: Vec<f64> = self.base.clone();
        add_scaled(&mut point, 1.0, &self.step);
        point
    }

    /// Takes the rung at that point. Returns whether the ray still holds promise: the first rung
    /// must clearly fall, and no later one clearly rise.
    pub fn climb(&mut self, rung: Rung) -> bool {
        self.rungs.push(rung);
        let [.., last, _] = self.rungs[..] else {
            return true;
        };
        let margin: f64 = CLEAR * (last.error + rung.error);
        rung.value
            < last.value
                + if self.rungs.len() == 2 {
                    -margin
                } else {
                    margin
                }
    }

    pub fn rungs(&self) -> &[Rung] {
        &self.rungs
    }
}
