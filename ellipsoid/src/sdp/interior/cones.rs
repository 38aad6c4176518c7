//! Arithmetic on block diagonal matrices, one cone at a time.

use super::boundary;
use crate::linalg::dense::{self, Scalar};
use crate::sdp::model::{Cone, Model};
use crate::sdp::schur::SPARSE_COST;

/// As [`SPARSE_COST`], for a sparse entry that scales a whole column.
const SPARSE_COLUMN_COST: usize = 12;
/// Few of many small cones limit a step, and up to this order a factorization clears the others.
const SMALL_ORDER: usize = 64;

/// A block diagonal matrix in either of the model's two layouts.
#[derive(Clone, Copy)]
pub(super) enum Matrix<'a, T> {
    Dense(&'a [T]),
    Slots(&'a [T]),
}

/// The operations, and the room that they work in.
#[derive(Debug)]
pub(super) struct Cones<'a, T> {
    model: &'a Model,
    /// For each cone, the slots that some constraint uses.
    constrained: Vec<Vec<usize>>,
    scratch: Vec<T>,
}

impl<'a, T: Scalar> Cones<'a, T> {
    pub fn new(model: &'a Model) -> Self {
        let mut used = vec![false; model.positions.len()];
        (model.rows.iter().flatten()).for_each(|&(slot, _)| used[slot] = true);
        let used_in = |cone: &Cone| cone.slots.clone().filter(|&slot| used[slot]).collect();
        let largest = model.cones.iter().map(|cone| cone.storage.len()).max();
        Self {
            model,
            constrained: model.cones.iter().map(used_in).collect(),
            scratch: vec![T::ZERO; largest.unwrap_or(0)],
        }
    }

    /// Writes the Cholesky factor of `matrix`, if it is positive definite. A diagonal cone keeps
    /// its entries as they are.
    pub fn factor(&self, factor: &mut [T], matrix: Matrix<'_, T>) -> bool {
        self.model.cones.iter().all(|cone| {
            let factor = &mut factor[cone.storage.clone()];
            write(self.model, cone, matrix, factor);
            match cone.diagonal {
                true => factor.iter().all(|entry| entry.to_f64() > 0.0),
                false => dense::factor(factor, cone.order()),
            }
        })
    }

    pub fn invert(&mut self, inverse: &mut [T], factor: &[T]) {
        for cone in &self.model.cones {
            let (inverse, factor) = (&mut inverse[cone.storage.clone()], part(cone, factor));
            if cone.diagonal {
                (inverse.iter_mut().zip(factor)).for_each(|(to, &from)| *to = T::of(1.0) / from);
            } else {
                let scratch = &mut self.scratch[..factor.len()];
                dense::invert(inverse, factor, cone.order(), scratch);
            }
        }
    }

    /// Adds the dense `left` times `right`, a matrix over slots, to `sum`.
    pub fn add_product(&mut self, sum: &mut [T], left: &[T], right: &[T]) {
        for cone in &self.model.cones {
            let (sum, left, n) = (
                &mut sum[cone.storage.clone()],
                part(cone, left),
                cone.order(),
            );
            if cone.diagonal {
                for (slot, (k, _)) in self.model.slots(cone) {
                    sum[k] += left[k] * right[slot];
                }
            } else if SPARSE_COLUMN_COST * cone.slots.len() > n * n {
                let expanded = &mut self.scratch[..n * n];
                self.model.expand(cone, right, expanded);
                dense::multiply(sum, left, expanded, n, true);
            } else {
                for (slot, (p, q)) in self.model.slots(cone) {
                    dense::add_scaled(&mut sum[p * n..][..n], right[slot], &left[q * n..][..n]);
                    if p != q {
                        dense::add_scaled(&mut sum[q * n..][..n], right[slot], &left[p * n..][..n]);
                    }
                }
            }
        }
    }

    /// Overwrites `product` with the symmetric part of `left` times the symmetric `right`.
    pub fn symmetric_product(&self, product: &mut [T], left: &[T], right: &[T]) {
        for cone in &self.model.cones {
            let product = &mut product[cone.storage.clone()];
            let (left, right, n) = (part(cone, left), part(cone, right), cone.order());
            if cone.diagonal {
                (0..n).for_each(|k| product[k] = left[k] * right[k]);
            } else {
                dense::multiply(product, left, right, n, false);
                dense::symmetrize(product, n, |lower, upper| (lower + upper) * T::of(0.5));
            }
        }
    }

    /// Aᵢ•(`left` · `right`) for each constraint, where `right` is symmetric. When constraints
    /// look at few entries, only those are computed.
    pub fn apply_to_product(&mut self, left: &[T], right: &[T]) -> Vec<T> {
        let positions = &self.model.positions;
        let mut sums = vec![T::ZERO; positions.len()];
        for (cone, slots) in self.model.cones.iter().zip(&self.constrained) {
            let (left, right, n) = (part(cone, left), part(cone, right), cone.order());
            if cone.diagonal {
                for (slot, (k, _)) in self.model.slots(cone) {
                    sums[slot] = left[k] * right[k];
                }
                continue;
            }
            if SPARSE_COST * slots.len() > n * n {
                let product = &mut self.scratch[..n * n];
                dense::multiply(product, left, right, n, false);
                for &slot in slots {
                    let (p, q) = positions[slot];
                    sums[slot] = product[p * n + q] + product[q * n + p];
                }
            } else {
                for (left, right) in left.chunks_exact(n).zip(right.chunks_exact(n)) {
                    for &slot in slots {
                        let (p, q) = positions[slot];
                        sums[slot] += left[p] * right[q] + left[q] * right[p];
                    }
                }
            }
            for &slot in slots {
                sums[slot] = sums[slot] * T::of(self.model.multiplicity(slot) / 2.0);
            }
        }
        self.model.apply(&sums)
    }

    /// Estimates how far, up to `limit`, `matrix` can move along `direction` and stay
    /// semidefinite.
    pub fn distance(
        &mut self,
        (matrix, factor): (Matrix<'_, T>, &[T]),
        direction: Matrix<'_, T>,
        mut limit: f64,
        accuracy: f64,
    ) -> f64 {
        let model = self.model;
        for cone in &model.cones {
            let (factor, n) = (part(cone, factor), cone.order());
            let scratch = &mut self.scratch[..factor.len()];
            if cone.diagonal {
                write(model, cone, direction, scratch);
                for (entry, change) in factor.iter().zip(scratch) {
                    if change.to_f64() < 0.0 {
                        limit = limit.min(-entry.to_f64() / change.to_f64());
                    }
                }
                continue;
            }
            if n <= SMALL_ORDER {
                let mut moved = vec![T::ZERO; n * n];
                write(model, cone, matrix, &mut moved);
                write(model, cone, direction, scratch);
                dense::add_scaled(&mut moved, T::of(limit), scratch);
                if dense::factor(&mut moved, n) {
                    continue;
                }
            }
            let multiply = |product: &mut [T], vector: &[T]| match direction {
                Matrix::Dense(all) => dense::multiply_vector(product, part(cone, all), vector),
                Matrix::Slots(values) => {
                    product.fill(T::ZERO);
                    for (slot, (p, q)) in model.slots(cone) {
                        product[p] += values[slot] * vector[q];
                        if p != q {
                            product[q] += values[slot] * vector[p];
                        }
                    }
                }
            };
            limit = boundary::distance(factor, n, &multiply, limit, accuracy);
        }
        limit
    }
}

fn part<'a, T>(cone: &Cone, matrix: &'a [T]) -> &'a [T] {
    &matrix[cone.storage.clone()]
}

fn write<T: Scalar>(model: &Model, cone: &Cone, matrix: Matrix<'_, T>, dense: &mut [T]) {
    match matrix {
        Matrix::Dense(all) => dense.copy_from_slice(part(cone, all)),
        Matrix::Slots(values) => model.expand(cone, values, dense),
    }
}
