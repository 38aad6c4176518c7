//! Puts questions to the prover, and shows its answers to the verifier.

use super::bundle::Bundle;
use super::incumbent::Incumbent;
use super::prover::{Claim, Finding, Prover, Weights};
use super::sample::{Sampled, is_near};
use super::state::Solver;
use crate::Status;
use crate::linalg::slices::dot_magnitude;
use crate::verify::{Goal, Minorant, Origin, Terms, Weighted};

/// The claim is that nothing is this share of the aim below the best value. The rest is for the
/// verifier's charges.
pub(super) const CLAIMED: f64 = 0.8;
/// Constraints' cuts are lowered by this many times their noise: for a bound, and for a conflict.
const BOUND_CAUTION: f64 = 2.0;
const CONFLICT_CAUTION: f64 = 8.0;
/// A set has an interior if it is this many roundings of its terms wide.
const ROOM_ROUNDINGS: f64 = 16.0;
/// Solves that find a gap to within a factor of a few. A run that was stopped gets them up to the
/// first number of variables, and two up to the second.
pub(super) const BISECTIONS: usize = 6;
const FEW_VARIABLES: usize = 60;
const SOME_VARIABLES: usize = 300;
/// The first claim after a failure is this many times as low as the cuts are apart.
const LOOSE: f64 = 1e3;

impl Solver {
    pub(super) fn prover(&mut self) -> (&mut Prover, &mut Bundle) {
        let prover = self
            .prover
            .get_or_insert_with(|| Box::new(Prover::new(&self.plan, &self.bundle)));
        (prover, &mut self.bundle)
    }

    pub(super) fn claim(&mut self, level: f64, center: Vec<f64>, inset: (f64, f64)) {
        let conflict: bool = level == f64::INFINITY && inset == (0.0, 0.0);
        let caution: f64 = if conflict {
            CONFLICT_CAUTION
        } else {
            BOUND_CAUTION
        };
        let epsilon: f64 = self.plan.epsilon;
        let (noise, steepness): (f64, Vec<f64>) = (self.best.measured_noise, self.best.steepness());
        let (prover, bundle) = self.prover();
        prover.begin(
            Claim {
                level,
                center,
                caution,
                inset,
                noise,
                epsilon,
                steepness,
            },
            bundle,
        );
    }

    pub(super) fn claim_below(&mut self, level: f64) {
        self.claim(level, self.anchor().to_vec(), (0.0, 0.0));
    }

    pub(super) fn search_weights(&mut self) -> Finding {
        let (prover, bundle) = self.prover();
        prover.search(bundle)
    }

    /// Asks whether the constraints' cuts leave more room than their rounding. If so the prover's hole
    /// is a point near `center` that is clear of them all.
    pub(super) fn seek_room(&mut self, center: &[f64]) -> Finding {
        let share: f64 = ROOM_ROUNDINGS * self.plan.epsilon;
        self.claim(f64::INFINITY, center.to_vec(), (0.0, f64::MIN_POSITIVE));
        if let shut @ Finding::Shut(_) = self.search_weights() {
            return shut;
        }
        // Rows through zero have no terms there, so they are given room by the length of the step.
        let hole: Vec<f64> = self.prover().0.hole().to_vec();
        let least_unit: f64 = self.size_in_units(&hole) / hole.len() as f64;
        self.claim(
            f64::INFINITY,
            hole,
            (share, (share * least_unit).max(f64::MIN_POSITIVE)),
        );
        self.search_weights()
    }

    /// The point nearest zero that the stored cuts allow to lie below `level`.
    pub(super) fn nearest_zero(&mut self, level: f64) -> Option<Vec<f64>> {
        self.claim(level, vec![0.0; self.plan.start.len()], (0.0, 0.0));
        match self.search_weights() {
            Finding::Open => Some(self.prover().0.hole().to_vec()),
            Finding::Shut(_) => None,
        }
    }

    /// Shows the verifier the best point, and takes back what it knows better.
    pub(super) fn witness(&mut self, terms: &mut dyn Terms) {
        let best: &mut Incumbent = &mut self.best;
        if best.witnessed || !best.exists() {
            return;
        }
        let mut cut: Minorant = Minorant::assumed(
            best.origin,
            &best.point,
            best.value,
            best.normal.clone(),
            self.plan.epsilon,
        );
        self.bundle.bound_errors(&mut cut, self.plan.epsilon, terms);
        let size: f64 = best.magnitudes.value;
        self.verifier
            .witness(cut, (size, best.ordinary), self.allowance.is_none(), terms);
        if let Some(known) = self.verifier.best() {
            best.follow(known, self.verifier.magnitudes(), &self.plan);
        }
    }

    /// Shows the verifier a proof with sampled errors. Returns whether that made a global bound at the
    /// aim; anything less needs each cut's own errors.
    pub(super) fn submit_sampled(&mut self, proof: &[(usize, f64)], terms: &mut dyn Terms) -> bool {
        let (n, epsilon): (usize, f64) = (self.plan.start.len(), self.plan.epsilon);
        self.witness(terms);
        // An ellipsoid method takes so many cuts that measuring a few more costs little.
        let possible = |_: &&Minorant| self.search.variant().is_none() && proof.len() > n;
        let Some(best) = self.verifier.best().filter(possible) else {
            return false;
        };
        let steepness: Vec<f64> = self.best.steepness();
        let other = proof.iter().find(|&&(slot, _)| {
            let point: &[f64] = self.bundle.point(slot);
            self.bundle.entries()[slot].origin == Origin::Objective
                && point != best.point
                && is_near(point, best, &steepness)
        });
        let Some(&other) = other else { return false };
        self.bundle.inspect(other.0, epsilon, &[], terms);
        let (others, _) = self.bundle.evidence(&[other]);
        let Some(mut sampled) =
            Sampled::new(best, others[0], &steepness, self.best.aim, epsilon, terms)
        else {
            return false;
        };
        proof
            .iter()
            .for_each(|&(slot, _)| self.bundle.inspect(slot, epsilon, &[], &mut sampled));
        let (cuts, weights) = self.bundle.evidence(proof);
        let proved: bool = self.verifier.submit_if_final(Weighted {
            cuts: &cuts,
            weights: &weights,
        });
        self.bundle.forget_errors();
        proved
    }

    /// Shows the verifier a proof, and a fence if there is one.
    pub(super) fn submit(
        &mut self,
        proof: &[(usize, f64)],
        fence: Option<&[(usize, f64)]>,
        terms: &mut dyn Terms,
    ) -> Option<f64> {
        self.witness(terms);
        let (center, steepness): (Vec<f64>, Vec<f64>) =
            (self.anchor().to_vec(), self.best.steepness());
        // A field's answer is an average of points, whose rounding tilts the cuts.
        let terms_size: &[f64] = if self.plan.goal == Goal::Equilibrium {
            &steepness
        } else {
            &[]
        };
        for &(slot, _) in proof.iter().chain(fence.unwrap_or_default()) {
            self.bundle
                .inspect(slot, self.plan.epsilon, terms_size, terms);
        }
        let (proof, fence) = (
            self.bundle.evidence(proof),
            fence.map(|fence| self.bundle.evidence(fence)),
        );
        fn weighted<'a>((cuts, weights): &'a (Vec<&'a Minorant>, Vec<f64>)) -> Weighted<'a> {
            Weighted { cuts, weights }
        }
        let level: Option<f64> = self.verifier.submit(
            weighted(&proof),
            fence.as_ref().map(weighted),
            &center,
            &steepness,
        );
        level.inspect(|_| self.verifier.measure_answer(terms))
    }

    /// Proves the best bound that the stored cuts give, by bisection on the gap's exponent. Returns
    /// the weights of the best proof.
    pub(super) fn tighten(&mut self, attempts: usize, terms: &mut dyn Terms) -> Option<Weights> {
        self.witness(terms);
        self.best.exists().then_some(())?;
        let (value, point): (f64, &[f64]) = (self.best.value, &self.best.point);
        let entries = self.bundle.entries().iter().enumerate();
        let deficits = (entries.filter(|(_, entry)| entry.origin.is_objective()))
            .map(|(slot, entry)| value - entry.unit * self.bundle.height(slot, point));
        let sensitivity: f64 = dot_magnitude(&self.best.normal, point);
        let mut shut: f64 = LOOSE * deficits.fold(sensitivity.max(self.best.aim), f64::max);
        let mut open: f64 = (CLAIMED * self.best.aim)
            .max(self.best.noise)
            .max(f64::EPSILON.powi(2) * shut);
        let (mut trial, mut best): (f64, Option<(f64, Weights)>) = (shut, None);
        for attempt in 0..attempts {
            self.claim_below(value - trial);
            match self.search_weights() {
                Finding::Shut(weights) => {
                    let level: f64 = self
                        .submit(&weights, None, terms)
                        .unwrap_or(f64::NEG_INFINITY);
                    shut = trial.min(value - level);
                    if best.as_ref().is_none_or(|(old, _)| level >= *old) {
                        best = Some((level, weights));
                    }
                }
                Finding::Open if attempt == 0 => break,
                Finding::Open => open = trial,
            }
            if shut < 1.5 * open {
                break;
            }
            trial = open.sqrt() * shut.sqrt();
        }
        best.map(|(_, weights)| weights)
    }

    /// Ends the run early, with the best bound that its cuts can prove.
    pub fn stop(&mut self, status: Status, terms: &mut dyn Terms) {
        self.inquiry = None;
        // An attempt takes some n³ operations, which a caller in a hurry may not have.
        let attempts: usize = match self.plan.start.len() {
            n if n <= FEW_VARIABLES => BISECTIONS,
            n if n <= SOME_VARIABLES => 2,
            _ => usize::from(status == Status::IterationLimit),
        };
        if let Some(proof) = self.tighten(attempts, terms)
            && self.verifier.wants_fence()
        {
            self.try_fence(&proof, f64::MAX.sqrt(), terms);
        }
        self.end(status);
    }

    pub(super) fn end(&mut self, status: Status) {
        self.verifier.end(status);
        if let Some(earlier) = self.earlier.take() {
            self.verifier.fall_back_on(*earlier);
        }
    }
}
