//! Proofs of infeasibility.
//!
//! A ray whose residual is small in norm shows only that feasible points are large, as they are
//! when X₀₀ = 1e-10 and X₀₁ = 1. So a ray is accepted only if it is exact for data that differs
//! from the problem's by a relative [`PERTURBATION`] in each entry, a test that no change of
//! units affects.

use super::dense::{self, Scalar};
use super::model::{Model, Point};
use crate::Status;

const PERTURBATION: f64 = 1e-12;
/// The objective of a ray must be at least this share of the terms that it is the sum of.
const SIGNIFICANT: f64 = 1e-10;
/// An iterate is a ray plus a bounded part, which must go before the ray is exact. These are the
/// sizes, relative to the largest entry, up to which entries are tried as belonging to that part.
const CUTOFFS: [f64; 4] = [0.0, 1e-12, 1e-8, 1e-4];

/// Makes of `y` a ray with bᵀy > 0 and Z = −Σ yᵢAᵢ ⪰ 0, which proves that no X is feasible.
pub(super) fn primal_infeasible(model: &Model, y: &[f64]) -> Option<(Status, Point)> {
    let size = dense::largest(y.iter().copied());
    CUTOFFS.into_iter().find_map(|cutoff| {
        let keep = |&v: &f64| {
            if v.abs() > cutoff * size {
                v / size
            } else {
                0.0
            }
        };
        let y: Vec<f64> = y.iter().map(keep).collect();
        let (gain, gain_terms) = sum_and_size(y.iter().zip(&model.rhs).map(|(y, b)| y * b));
        let mut z = model.combine(&y);
        dense::scale(&mut z, -1.0);
        let proved = gain > SIGNIFICANT * gain_terms && nearly_semidefinite(model, &y, &z);
        let x = vec![0.0; model.storage()];
        proved.then_some((Status::PrimalInfeasible, Point { x, y, z }))
    })
}

/// Makes of the semidefinite `x` a ray with C•X < 0 and A(X) = 0, which proves that no y is
/// feasible.
pub(super) fn dual_infeasible(model: &Model, x: &[f64]) -> Option<(Status, Point)> {
    let size = dense::largest(x.iter().copied());
    let mut x: Vec<f64> = x.iter().map(|entry| entry / size).collect();
    let proved = CUTOFFS.into_iter().any(|cutoff| {
        for cone in &model.cones {
            for i in 0..cone.order() {
                if x[cone.index(i, i)] <= cutoff {
                    let others = if cone.diagonal {
                        i..i + 1
                    } else {
                        0..cone.order()
                    };
                    others.for_each(|j| (x[cone.index(i, j)], x[cone.index(j, i)]) = (0.0, 0.0));
                }
            }
        }
        // An entry is known only as well as the two on the diagonal that limit it.
        let mut limits = Vec::new();
        for cone in &model.cones {
            let limit = |(i, j)| (x[cone.index(i, i)] * x[cone.index(j, j)]).sqrt();
            limits.extend(model.slots(cone).map(|(_, position)| limit(position)));
        }
        let sums: Vec<f64> = model.gather(&x);
        let (cost, cost_terms) = sum_and_size(sums.iter().zip(&model.cost).map(|(x, c)| x * c));
        let vanishes = |(row, product): (&Vec<(usize, f64)>, f64)| {
            let size: f64 = row.iter().map(|&(slot, a)| a.abs() * limits[slot]).sum();
            product.abs() <= PERTURBATION * size
        };
        -cost > SIGNIFICANT * cost_terms && model.rows.iter().zip(model.apply(&sums)).all(vanishes)
    });
    let (y, z) = (vec![0.0; model.rows.len()], vec![0.0; model.cost.len()]);
    proved.then_some((Status::DualInfeasible, Point { x, y, z }))
}

fn sum_and_size(terms: impl Iterator<Item = f64>) -> (f64, f64) {
    terms.fold((0.0, 0.0), |(sum, size), t| (sum + t, size + t.abs()))
}

/// Whether z = −Σ yᵢAᵢ is semidefinite once each entry has moved by its allowance.
fn nearly_semidefinite(model: &Model, y: &[f64], z: &[f64]) -> bool {
    let mut allowances = vec![0.0; z.len()];
    for (row, weight) in model.rows.iter().zip(y) {
        for &(slot, a) in row {
            allowances[slot] += PERTURBATION * (weight * a).abs();
        }
    }
    let moved: Vec<f64> = (z.iter().zip(allowances).zip(&model.positions))
        .map(|((&entry, allowance), (row, column))| match row == column {
            true => entry + allowance,
            false if entry.abs() <= allowance => 0.0,
            false => entry,
        })
        .collect();
    model.cones.iter().all(|cone| {
        let mut matrix = vec![0.0; cone.storage.len()];
        model.expand(cone, &moved, &mut matrix);
        if cone.diagonal {
            return matrix.iter().all(|&entry| entry >= 0.0);
        }
        // A row of zeros is no obstacle, but would stop the factorization.
        for (j, column) in matrix.chunks_exact_mut(cone.order()).enumerate() {
            if column.iter().all(|&entry| entry == 0.0) {
                column[j] = 1.0;
            }
        }
        f64::factor(&mut matrix, cone.order())
    })
}
