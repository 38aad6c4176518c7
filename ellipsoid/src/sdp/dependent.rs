//! Constraints that are combinations of others: redundant, or else contradictory.

use super::certificate;
use super::model::{Model, Point};
use super::schur::Schur;
use crate::Status;
use crate::linalg::dense;

/// A combination of constraints this small beside its weights is zero but for rounding.
const DEPENDENT: f64 = 1e-13;
/// Least squares is repeated, because the normal equations lose half the digits.
const REFINEMENTS: usize = 3;
/// The problem's 1 counts as at least this in the model's units, which is above their rounding.
const LEAST_UNIT: f64 = 1e-7;

/// Returns constraints that imply the rest to within `tolerance`, or the proof that some
/// contradict each other.
pub(super) fn independent(
    model: &Model,
    candidates: &[usize],
    tolerance: f64,
) -> Result<Vec<usize>, (Status, Point)> {
    let mut trusted = vec![true; model.rows.len()];
    candidates.iter().for_each(|&i| trusted[i] = false);
    let mut kept: Vec<usize> = (0..trusted.len()).filter(|&i| trusted[i]).collect();

    let (gram, factored) = gram(model, &kept);
    for &candidate in candidates {
        let mut y = vec![0.0; trusted.len()];
        y[candidate] = 1.0;
        for _ in 0..REFINEMENTS {
            let mut rest = model.combine(&y);
            (rest.iter_mut().enumerate()).for_each(|(slot, r)| *r *= model.multiplicity(slot));
            dense::add_scaled(&mut y, -1.0, &gram.solve(&model.apply(&rest)));
        }
        let dependent = factored && dense::norm(&model.combine(&y)) <= DEPENDENT * dense::norm(&y);
        let mismatch = dense::dot(&y, &model.rhs);
        // The mismatch is judged beside these constraints alone, however large the others are.
        let terms: f64 = y.iter().zip(&model.rhs).map(|(y, b)| (y * b).abs()).sum();
        let one = 1.0 / (model.units.x * model.units.rows[candidate]);
        if dependent && mismatch.abs() <= tolerance * (terms + one.clamp(LEAST_UNIT, 1.0)) {
            continue;
        }
        dense::scale(&mut y, mismatch.signum());
        if dependent && let Some(proof) = certificate::primal_infeasible(model, &y) {
            return Err(proof);
        }
        kept.push(candidate);
    }
    Ok(kept)
}

/// The proof that the equations contradict each other whatever the sign of X, if they do.
pub(super) fn contradiction(model: &Model, tolerance: f64) -> Option<(Status, Point)> {
    let all: Vec<usize> = (0..model.rows.len()).collect();
    let candidates = gram(model, &all).0.small_pivots();
    independent(model, &candidates, tolerance).err()
}

/// The Schur complement at X = Z = I, which holds the inner products of the constraints, and
/// whether it could be factored.
fn gram<'a>(model: &'a Model, constraints: &[usize]) -> (Schur<'a, f64>, bool) {
    let mut identity = vec![0.0; model.storage()];
    for cone in &model.cones {
        (0..cone.order()).for_each(|i| identity[cone.index(i, i)] = 1.0);
    }
    let mut gram = Schur::new(model, constraints);
    let factored = gram.factor(&identity, &identity);
    (gram, factored)
}
