//! Proofs of infeasibility.
//!
//! A ray whose residual is small in norm shows only that feasible points are large, as they are
//! when X₀₀ = 1e-10 and X₀₁ = 1. So a ray must also be exact for data that differs from the
//! problem's by a relative [`PERTURBATION`] in each entry, a test that no change of units affects.

use super::model::{Cone, Model, Point};
use crate::Status;
use crate::linalg::dense;

/// Some thousands of roundings, which is what a converged ray carries.
const PERTURBATION: f64 = 1e-12;
/// The largest residual of a ray, beside its objective.
const RESIDUAL: f64 = 1e-8;
/// The least objective of a ray whose largest entry is 1; rounding could account for less.
const SIGNIFICANT: f64 = 1e-10;
/// An iterate is a ray plus a bounded part, which must go before the ray is exact. These are the
/// sizes, relative to the largest entry, up to which entries are tried as belonging to that part.
const CUTOFFS: [f64; 4] = [0.0, 1e-12, 1e-8, 1e-4];

/// Makes of `y` a ray with bᵀy > 0 and Z = −Σ yᵢAᵢ ⪰ 0, which proves that no X is feasible.
pub(super) fn primal_infeasible(model: &Model, y: &[f64]) -> Option<(Status, Point)> {
    let size = dense::largest(y.iter().copied());
    CUTOFFS.into_iter().find_map(|cutoff| {
        let least: f64 = cutoff * size;
        let keep = |&v: &f64| if v.abs() > least { v / size } else { 0.0 };
        let y: Vec<f64> = y.iter().map(keep).collect();
        let gain = dense::dot(&y, &model.rhs);
        let mut z = model.combine(&y);
        dense::scale(&mut z, -1.0);
        let perturbation = PERTURBATION.min(RESIDUAL * gain);
        (gain > SIGNIFICANT && nearly_semidefinite(model, &y, &z, perturbation)).then(|| {
            let x = vec![0.0; model.storage()];
            (Status::PrimalInfeasible, Point { x, y, z })
        })
    })
}

/// Makes of `x` a ray with C•X < 0, A(X) = 0 and X ⪰ 0, which proves that no y is feasible.
pub(super) fn dual_infeasible(model: &Model, x: &[f64]) -> Option<(Status, Point)> {
    let size = dense::largest(x.iter().copied());
    let mut x: Vec<f64> = x.iter().map(|entry| entry / size).collect();
    let proved = CUTOFFS.into_iter().any(|cutoff| {
        // An entry is known only as well as the two on the diagonal that limit it.
        let mut limits = Vec::new();
        for cone in &model.cones {
            for i in 0..cone.order() {
                if x[cone.index(i, i)] <= cutoff {
                    for j in cone.rows_of(i) {
                        (x[cone.index(i, j)], x[cone.index(j, i)]) = (0.0, 0.0);
                    }
                }
            }
            let limit = |(i, j)| (x[cone.index(i, i)] * x[cone.index(j, j)]).sqrt();
            limits.extend(model.slots(cone).map(|(_, position)| limit(position)));
        }
        let sums: Vec<f64> = model.gather(&x);
        let gain = -dense::dot(&sums, &model.cost);
        let vanishes = |(row, product): (&Vec<(usize, f64)>, f64)| {
            let size: f64 = row.iter().map(|&(slot, a)| a.abs() * limits[slot]).sum();
            product.abs() <= (PERTURBATION * size).min(RESIDUAL * gain)
        };
        let holds = |cone: &Cone| semidefinite(cone, x[cone.storage.clone()].to_vec());
        gain > SIGNIFICANT
            && model.rows.iter().zip(model.apply(&sums)).all(vanishes)
            && model.cones.iter().all(holds)
    });
    let Point { y, z, .. } = Point::zero(model);
    proved.then_some((Status::DualInfeasible, Point { x, y, z }))
}

/// Whether z = −Σ yᵢAᵢ is semidefinite once each entry has moved by its allowance.
fn nearly_semidefinite(model: &Model, y: &[f64], z: &[f64], perturbation: f64) -> bool {
    let mut allowances = vec![0.0; z.len()];
    for (row, weight) in model.rows.iter().zip(y) {
        for &(slot, a) in row {
            allowances[slot] += perturbation * (weight * a).abs();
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
        semidefinite(cone, matrix)
    })
}

/// Whether a cone's matrix is positive definite but for rows of zeros, once its diagonal has
/// grown by as much as rounding can have taken from it.
fn semidefinite(cone: &Cone, mut matrix: Vec<f64>) -> bool {
    if cone.diagonal {
        return matrix.iter().all(|&entry| entry >= 0.0);
    }
    let order = cone.order();
    for (j, column) in matrix.chunks_exact_mut(order).enumerate() {
        column[j] *= 1.0 + 2.0 * order as f64 * f64::EPSILON;
        if column.iter().all(|&entry| entry == 0.0) {
            column[j] = 1.0;
        }
    }
    dense::factor(&mut matrix, order)
}
