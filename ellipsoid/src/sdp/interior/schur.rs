//! The Schur complement Mᵢⱼ = Aᵢ•(X Aⱼ Z⁻¹), built with regard to the sparsity of each Aⱼ.
//!
//! Constraints are ranked from densest to sparsest and only the lower triangle is built, so the
//! work on a column is shared with sparser constraints alone.

use std::cmp::Reverse;
use std::ops::Range;

use crate::sdp::dense::{self, Scalar};
use crate::sdp::model::{Cone, Model};

/// How many multiplications of a matrix product cost as much as visiting one sparse entry.
const SPARSE_COST: usize = 40;

/// A coefficient, halved on the diagonal so that A•G = Σ value · (G[row, column] + G[column, row]).
#[derive(Clone, Copy, Debug)]
struct Entry {
    row: u32,
    column: u32,
    rank: u32,
    value: f64,
}

/// What one constraint has in one cone.
#[derive(Debug)]
struct Part {
    cone: usize,
    /// Its place among the cone's entries; those of sparser constraints follow.
    entries: Range<usize>,
    /// The rows in which it has entries.
    support: Vec<u32>,
}

/// The constraints, arranged for building columns.
#[derive(Debug)]
struct Layout<'a> {
    model: &'a Model,
    parts: Vec<Vec<Part>>,
    /// For each cone, the entries of all constraints, by rank.
    entries: Vec<Vec<Entry>>,
    /// For each slot of a diagonal cone, the ranks and coefficients that it has.
    sharers: Vec<Vec<(usize, f64)>>,
}

#[derive(Debug)]
pub(super) struct Schur<'a, T> {
    layout: Layout<'a>,
    /// The constraint of each rank.
    ranked: Vec<usize>,
    factor: Vec<T>,
    diagonal: Vec<T>,
    /// The share of itself that was added to the diagonal to get a factorization.
    regularization: f64,
}

impl<'a, T: Scalar> Schur<'a, T> {
    /// Prepares for the given constraints. The others get no step in y.
    pub fn new(model: &'a Model, constraints: &[usize]) -> Self {
        let mut ranked = constraints.to_vec();
        ranked.sort_by_key(|&i| Reverse(model.rows[i].len()));
        Self {
            layout: Layout::new(model, &ranked),
            factor: vec![T::ZERO; ranked.len().pow(2)],
            diagonal: vec![T::ZERO; ranked.len()],
            ranked,
            regularization: 0.0,
        }
    }

    /// Builds and factors the matrix, with as little regularization as rounding allows.
    pub fn factor(&mut self, x: &[T], z_inverse: &[T]) -> bool {
        let m = self.ranked.len();
        while m > 0 {
            self.layout.build(&mut self.factor, x, z_inverse);
            for (entry, kept) in self
                .factor
                .iter_mut()
                .step_by(m + 1)
                .zip(&mut self.diagonal)
            {
                *kept = *entry;
                *entry = match entry.rounded() {
                    positive if positive > 0.0 => *entry + T::of(positive * self.regularization),
                    _ => T::of(1.0 / T::EPSILON),
                };
            }
            if T::factor(&mut self.factor, m) {
                break;
            } else if self.regularization > 1e-6 {
                return false;
            }
            self.regularization = (self.regularization * 10.0).max(4.0 * T::EPSILON);
        }
        true
    }

    /// The constraints whose pivots all but vanished: they may depend on those ranked earlier.
    pub fn suspects(&self) -> Vec<usize> {
        let pivots = self.factor.iter().step_by(self.ranked.len() + 1);
        let vanished = |pivot: &T, entry: &T| {
            let (pivot, entry) = (pivot.rounded(), entry.rounded());
            entry <= 0.0 || pivot * pivot <= (1e-10 + 1e3 * self.regularization) * entry
        };
        (self.ranked.iter().zip(pivots).zip(&self.diagonal))
            .filter_map(|((&i, pivot), entry)| vanished(pivot, entry).then_some(i))
            .collect()
    }

    pub fn solve(&self, rhs: &[T]) -> Vec<T> {
        let mut by_rank: Vec<T> = self.ranked.iter().map(|&i| rhs[i]).collect();
        dense::solve(&self.factor, &mut by_rank);
        let mut solution = vec![T::ZERO; rhs.len()];
        for (&i, value) in self.ranked.iter().zip(by_rank) {
            solution[i] = value;
        }
        solution
    }
}

/// Room for one thread's products.
struct Scratch<T> {
    /// The columns of X in the support.
    left: Vec<T>,
    /// The columns of Z⁻¹Aⱼ in the support.
    right: Vec<T>,
    product: Vec<T>,
    pairs: Vec<[T; 4]>,
    /// For each row in the support, its place there.
    places: Vec<usize>,
}

impl<T> Scratch<T> {
    fn new() -> Self {
        Self {
            left: Vec::new(),
            right: Vec::new(),
            product: Vec::new(),
            pairs: Vec::new(),
            places: Vec::new(),
        }
    }
}

impl<'a> Layout<'a> {
    fn new(model: &'a Model, ranked: &[usize]) -> Self {
        let mut entries = vec![Vec::new(); model.cones.len()];
        let mut sharers = vec![Vec::new(); model.positions.len()];
        let mut parts = Vec::new();
        for (rank, &i) in ranked.iter().enumerate() {
            let mut own = Vec::new();
            let mut rest = &model.rows[i][..];
            while let Some(&(first, _)) = rest.first() {
                let cone = model.cone_of(first);
                let count = rest.partition_point(|(slot, _)| *slot < model.cones[cone].slots.end);
                let (start, mut support) = (entries[cone].len(), Vec::new());
                for &(slot, value) in &rest[..count] {
                    let (row, column) = model.positions[slot];
                    support.extend([row as u32, column as u32]);
                    entries[cone].push(Entry {
                        row: row as u32,
                        column: column as u32,
                        rank: rank as u32,
                        value: value * model.multiplicity(slot) / 2.0,
                    });
                    if model.cones[cone].diagonal {
                        sharers[slot].push((rank, value));
                    }
                }
                support.sort_unstable();
                support.dedup();
                own.push(Part {
                    cone,
                    entries: start..start + count,
                    support,
                });
                rest = &rest[count..];
            }
            parts.push(own);
        }
        Self {
            model,
            parts,
            entries,
            sharers,
        }
    }

    fn build<T: Scalar>(&self, matrix: &mut [T], x: &[T], z_inverse: &[T]) {
        let m = self.parts.len();
        let fill = |scratch: &mut Scratch<T>, (rank, column): (usize, &mut [T])| {
            column[rank..].fill(T::ZERO);
            for part in &self.parts[rank] {
                let cone = &self.model.cones[part.cone];
                let (x, z_inverse) = (&x[cone.storage.clone()], &z_inverse[cone.storage.clone()]);
                if cone.diagonal {
                    self.add_diagonal(column, cone, part, x, z_inverse);
                } else {
                    self.add_semidefinite(column, cone.order(), part, x, z_inverse, scratch);
                }
            }
        };
        #[cfg(feature = "parallel")]
        if m * self.entries.iter().map(Vec::len).sum::<usize>() >= 1 << 18
            && rayon::current_num_threads() > 1
        {
            use rayon::prelude::*;
            let columns = matrix.par_chunks_exact_mut(m).enumerate();
            return columns.for_each_init(Scratch::new, fill);
        }
        let mut scratch = Scratch::new();
        (matrix.chunks_exact_mut(m).enumerate()).for_each(|column| fill(&mut scratch, column));
    }

    fn add_diagonal<T: Scalar>(&self, sums: &mut [T], cone: &Cone, part: &Part, x: &[T], zi: &[T]) {
        for entry in &self.entries[part.cone][part.entries.clone()] {
            let k = entry.row as usize;
            let weight = T::of(2.0 * entry.value) * x[k] * zi[k];
            let sharers = self.sharers[cone.slots.start + k].iter().rev();
            for &(rank, value) in sharers.take_while(|(rank, _)| *rank >= entry.rank as usize) {
                sums[rank] += weight * T::of(value);
            }
        }
    }

    /// X Aⱼ Z⁻¹ is `left · rightᵀ`, with a column in each for each row of the support. It is
    /// formed whole if many of its entries are wanted, and otherwise entry by entry.
    fn add_semidefinite<T: Scalar>(
        &self,
        sums: &mut [T],
        n: usize,
        part: &Part,
        x: &[T],
        z_inverse: &[T],
        scratch: &mut Scratch<T>,
    ) {
        let Scratch {
            left,
            right,
            product,
            pairs,
            places,
        } = scratch;
        let column = |k: u32| k as usize * n..(k as usize + 1) * n;
        let width = part.support.len();
        places.resize(n, 0);
        left.clear();
        for (place, &k) in part.support.iter().enumerate() {
            places[k as usize] = place;
            left.extend_from_slice(&x[column(k)]);
        }
        right.clear();
        right.resize(width * n, T::ZERO);
        for entry in &self.entries[part.cone][part.entries.clone()] {
            for (from, to) in [(entry.row, entry.column), (entry.column, entry.row)] {
                let target = &mut right[places[to as usize] * n..][..n];
                dense::add_scaled(target, T::of(entry.value), &z_inverse[column(from)]);
            }
        }

        let wanted = &self.entries[part.cone][part.entries.start..];
        if SPARSE_COST * wanted.len() * (width.div_ceil(2) - 1) > n * n * (width + 8) {
            product.resize(n * n, T::ZERO);
            T::multiply(product, left, right, n, false);
            accumulate(sums, wanted, |p, q| product[p * n + q] + product[q * n + p]);
            return;
        }
        for (left, right) in left.chunks(2 * n).zip(right.chunks(2 * n)) {
            let second = |columns: &[T], p: usize| columns.get(n + p).copied().unwrap_or(T::ZERO);
            pairs.clear();
            pairs.extend((0..n).map(|p| [left[p], second(left, p), right[p], second(right, p)]));
            accumulate(sums, wanted, |p, q| {
                let (p, q) = (pairs[p], pairs[q]);
                (p[0] * q[2] + p[2] * q[0]) + (p[1] * q[3] + p[3] * q[1])
            });
        }
    }
}

/// Adds each entry's value times `both(row, column)` to the sum of its rank.
#[inline(always)]
fn accumulate<T: Scalar>(sums: &mut [T], entries: &[Entry], both: impl Fn(usize, usize) -> T) {
    for entry in entries {
        let product = both(entry.row as usize, entry.column as usize);
        sums[entry.rank as usize] += T::of(entry.value) * product;
    }
}
