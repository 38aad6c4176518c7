//! Decides when constraints need an allowance, and which.

use super::allowance::Allowance;
use super::plan::Inequalities;
use super::prover::Finding;
use super::recovery::Need;
use super::state::Solver;

/// Where the last digit of a coordinate is worth more than this, an allowance could hide a conflict
/// of whole units.
const COARSEST_DIGIT: f64 = 1e-2;
/// How often everything may be forgotten for a smaller point, and for a new allowance.
pub(super) const MAX_RETURNS: usize = 3;
const MAX_REFITS: usize = 6;

impl Solver {
    /// An allowance for constraints that leave no interior, and a point of their set. One that they
    /// have is fitted anew if it is too wide for the aim, or the answer is of quite another size.
    pub(super) fn new_allowance(&mut self) -> Option<(Vec<f64>, Allowance, Need)> {
        let relaxable: bool = self.plan.inequalities == Inequalities::Relaxable;
        (relaxable && self.history.refits < MAX_REFITS).then_some(())?;
        let (units, scale, epsilon) = (self.units(), self.plan.scale().min(1.0), self.plan.epsilon);
        if let Some(old) = &self.allowance {
            let costly = self
                .verifier
                .certificate()
                .is_some_and(|proof| proof.overshoot > 0.5 * self.verifier.aim());
            let narrow: bool = old.narrow || costly;
            self.best.exists().then_some(())?;
            let point: Vec<f64> = self
                .nearest_zero(self.level_of_best())
                .unwrap_or_else(|| self.anchor().to_vec());
            // The cuts may allow points that are larger in some coordinates than the answer is.
            let sizes: Vec<f64> = point
                .iter()
                .zip(self.anchor())
                .map(|(a, b)| a.abs().min(b.abs()))
                .collect();
            let fitting: Allowance = Allowance::new(&sizes, &units, scale, epsilon, narrow);
            let misfit: bool = self
                .allowance
                .as_ref()
                .is_some_and(|old| old.differs_from(&fitting));
            return misfit.then_some((point, fitting, Need::Plain));
        }
        // Without an interior the search may have wandered, but the cuts say where the set is.
        let point: Vec<f64> = self
            .nearest_zero(f64::INFINITY)
            .unwrap_or_else(|| self.anchor().to_vec());
        let resolved: bool = point.iter().all(|x| epsilon * x.abs() < COARSEST_DIGIT);
        let finding: Finding = self.seek_room(&point);
        let (prover, bundle) = self.prover();
        // A set whose parts are of very different sizes can seem shut, though no slopes cancel.
        let pinched: bool =
            matches!(finding, Finding::Shut(weights) if prover.cancels(bundle, &weights));
        // Curved sets that only touch always seem to leave room, but the search never finds it.
        let barren: bool = self.best.exists()
            && self.best.point == self.best.first_point
            && self.verifier.gap() == f64::INFINITY;
        (resolved && (barren || pinched)).then_some(())?;
        // A conflict too small to prove must not be granted away either.
        let rounding: f64 = epsilon * self.size_in_units(&point).max(epsilon * scale);
        self.claim(f64::INFINITY, point.clone(), (-epsilon, -rounding));
        let shut: bool = matches!(self.search_weights(), Finding::Shut(_));
        let (prover, bundle) = self.prover();
        (!(shut && prover.conflicts(bundle)) || self.best.exists()).then_some(())?;
        let allowance: Allowance = Allowance::new(&point, &units, scale, epsilon, false);
        Some((
            point,
            allowance,
            if pinched {
                Need::Plain
            } else {
                Need::LastResort
            },
        ))
    }

    pub(super) fn relax(&mut self, point: &[f64], allowance: Allowance) {
        let size: f64 = self.size_in_units(point);
        let scale: f64 = self.plan.scale().min(1.0);
        self.start_over(
            point,
            if size > self.plan.epsilon.powi(2) * scale {
                size
            } else {
                scale
            },
        );
        self.history.refits += 1;
        self.allowance = Some(allowance);
    }
}
