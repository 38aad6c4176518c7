//! Constraints that are combinations of others: redundant, or else contradictory.

use super::schur::Schur;
use crate::Status;
use crate::sdp::model::{Model, Point};
use crate::sdp::{certificate, dense};

/// Returns constraints that imply the rest to within `tolerance`, or the proof that some
/// contradict each other.
pub(super) fn independent(
    model: &Model,
    suspects: &[usize],
    tolerance: f64,
) -> Result<Vec<usize>, (Status, Point)> {
    let mut trusted = vec![true; model.rows.len()];
    suspects.iter().for_each(|&i| trusted[i] = false);
    let mut kept: Vec<usize> = (0..trusted.len()).filter(|&i| trusted[i]).collect();

    // With X = Z = I, the Schur complement holds the inner products of the constraints.
    let mut identity = vec![0.0; model.storage()];
    for cone in &model.cones {
        (0..cone.order()).for_each(|i| identity[cone.index(i, i)] = 1.0);
    }
    let mut gram = Schur::new(model, &kept);
    let factored = gram.factor(&identity, &identity);
    for &suspect in suspects {
        let mut y = vec![0.0; trusted.len()];
        y[suspect] = 1.0;
        // Least squares, repeated because the normal equations lose half the digits.
        for _ in 0..3 {
            let mut rest = model.combine(&y);
            (rest.iter_mut().enumerate()).for_each(|(slot, r)| *r *= model.multiplicity(slot));
            dense::add_scaled(&mut y, -1.0, &gram.solve(&model.apply(&rest)));
        }
        let dependent = factored && dense::norm(&model.combine(&y)) <= 1e-13 * dense::norm(&y);
        let mismatch = dense::dot(&y, &model.rhs);
        if dependent && mismatch.abs() <= tolerance {
            continue;
        }
        dense::scale(&mut y, mismatch.signum());
        if dependent && let Some(proof) = certificate::primal_infeasible(model, &y) {
            return Err(proof);
        }
        kept.push(suspect);
    }
    Ok(kept)
}
