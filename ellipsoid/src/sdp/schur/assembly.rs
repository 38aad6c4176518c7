//! Building the Schur complement, with regard to the sparsity of each constraint.
//!
//! Column j holds the products of G = X Aⱼ Z⁻¹ with the constraints from rank j on, which are the
//! sparser ones. G is `left · rightᵀ`, where the two factors are the columns of X and of Z⁻¹Aⱼ
//! for the rows in which Aⱼ has entries.

use std::ops::Range;

use crate::linalg::dense::{self, Scalar};
use crate::sdp::model::{Cone, Model};

/// How many multiplications of a matrix product cost as much as visiting one sparse entry.
pub const SPARSE_COST: usize = 40;
/// The visits to entries that repay waking other threads.
#[cfg(feature = "parallel")]
const PARALLEL_FROM: usize = 1 << 19;

/// A coefficient, halved on the diagonal so that A•G = Σ value · (G[row, column] + G[column, row]).
#[derive(Clone, Copy, Debug)]
struct Entry {
    row: u32,
    column: u32,
    rank: u32,
    /// Its index in the `places` of its cone.
    place: u32,
    value: f64,
}

/// What all constraints have in one cone.
#[derive(Clone, Debug, Default)]
struct Listing {
    /// By rank.
    entries: Vec<Entry>,
    /// Where the entries of each constraint end.
    ends: Vec<usize>,
    /// The rows and columns that have entries, those of the sparsest constraints first.
    places: Vec<(u32, u32)>,
}

/// What one constraint has in one cone.
#[derive(Debug)]
struct Part {
    cone: usize,
    /// Its index in the listing's `ends`.
    index: usize,
    entries: Range<usize>,
    /// How many of the listing's places this constraint and the sparser ones use.
    places: usize,
    /// The rows in which it has entries.
    support: Vec<u32>,
}

#[derive(Debug)]
pub(super) struct Assembly<'a> {
    model: &'a Model,
    /// For each rank.
    parts: Vec<Vec<Part>>,
    /// For each cone.
    listings: Vec<Listing>,
    /// For each slot of a diagonal cone, the ranks and coefficients that it has.
    diagonal_terms: Vec<Vec<(usize, f64)>>,
}

/// Room for one thread's products.
#[derive(Default)]
struct Scratch<T> {
    left: Vec<T>,
    right: Vec<T>,
    product: Vec<T>,
    /// Two columns of each factor, row by row.
    pairs: Vec<[T; 4]>,
    /// G[row, column] + G[column, row] for each place.
    values: Vec<T>,
    /// For each row in the support, its column in the factors.
    columns: Vec<usize>,
}

impl<'a> Assembly<'a> {
    pub fn new(model: &'a Model, ranked: &[usize]) -> Self {
        let mut assembly = Self {
            model,
            parts: Vec::new(),
            listings: vec![Listing::default(); model.cones.len()],
            diagonal_terms: Vec::new(),
        };
        // Places are numbered from the last rank to the first, so each column needs a prefix.
        let mut places = vec![u32::MAX; model.positions.len()];
        let mut counts = Vec::new();
        for &i in ranked.iter().rev() {
            for (cone, terms) in model.by_cone(i).into_iter().rev() {
                let listed = &mut assembly.listings[cone].places;
                for &(slot, _) in terms {
                    let (row, column) = model.positions[slot];
                    if places[slot] == u32::MAX {
                        places[slot] = listed.len() as u32;
                        listed.push((row as u32, column as u32));
                    }
                }
                counts.push(listed.len());
            }
        }

        for (rank, &i) in ranked.iter().enumerate() {
            let parts = (model.by_cone(i).into_iter())
                .map(|(cone, terms)| {
                    assembly.list(rank, cone, terms, &places, counts.pop().unwrap_or(0))
                })
                .collect();
            assembly.parts.push(parts);
        }
        assembly
    }

    fn list(
        &mut self,
        rank: usize,
        cone: usize,
        terms: &[(usize, f64)],
        places: &[u32],
        used: usize,
    ) -> Part {
        let listing = &mut self.listings[cone];
        let (start, mut support) = (listing.entries.len(), Vec::new());
        for &(slot, value) in terms {
            let (row, column) = listing.places[places[slot] as usize];
            support.extend([row, column]);
            listing.entries.push(Entry {
                row,
                column,
                rank: rank as u32,
                place: places[slot],
                value: value * self.model.multiplicity(slot) / 2.0,
            });
            if self.model.cones[cone].diagonal {
                self.diagonal_terms
                    .resize(self.diagonal_terms.len().max(slot + 1), Vec::new());
                self.diagonal_terms[slot].push((rank, value));
            }
        }
        support.sort_unstable();
        support.dedup();
        listing.ends.push(listing.entries.len());
        Part {
            cone,
            index: listing.ends.len() - 1,
            entries: start..listing.entries.len(),
            places: used,
            support,
        }
    }

    fn entries(&self, part: &Part) -> &[Entry] {
        &self.listings[part.cone].entries[part.entries.clone()]
    }

    /// The typical size of the sum of the terms in a diagonal entry, if none of them cancel.
    pub fn size_of_terms<T: Scalar>(&self, rank: usize, x: &[T], z_inverse: &[T]) -> f64 {
        let size = |part: &Part| {
            let cone = &self.model.cones[part.cone];
            let (start, stride) = (cone.storage.start, cone.index(1, 1) - cone.storage.start);
            let (mut in_x, mut in_z) = (0.0, 0.0);
            for entry in self.entries(part) {
                let [p, q] = [entry.row, entry.column].map(|k| start + k as usize * stride);
                let square = entry.value * entry.value;
                in_x += square * x[p].to_f64() * x[q].to_f64();
                in_z += square * z_inverse[p].to_f64() * z_inverse[q].to_f64();
            }
            f64::sqrt(in_x * in_z)
        };
        self.parts[rank].iter().map(size).sum()
    }

    /// Writes the lower triangle.
    pub fn build<T: Scalar>(&self, matrix: &mut [T], x: &[T], z_inverse: &[T]) {
        let m = self.parts.len();
        let fill = |scratch: &mut Scratch<T>, (rank, column): (usize, &mut [T])| {
            column[rank..].fill(T::ZERO);
            for part in &self.parts[rank] {
                let cone = &self.model.cones[part.cone];
                let (x, z_inverse) = (&x[cone.storage.clone()], &z_inverse[cone.storage.clone()]);
                if cone.diagonal {
                    self.add_diagonal(column, cone, part, x, z_inverse);
                } else {
                    scratch.factors(
                        self.entries(part),
                        &part.support,
                        cone.order(),
                        x,
                        z_inverse,
                    );
                    scratch.add_products(column, &self.listings[part.cone], part, cone.order());
                }
            }
        };
        #[cfg(feature = "parallel")]
        if m * self.listings.iter().map(|l| l.entries.len()).sum::<usize>() >= PARALLEL_FROM
            && rayon::current_num_threads() > 1
        {
            use rayon::prelude::*;
            let columns = matrix.par_chunks_exact_mut(m).enumerate();
            return columns.for_each_init(Scratch::default, fill);
        }
        let mut scratch = Scratch::default();
        (matrix.chunks_exact_mut(m).enumerate()).for_each(|column| fill(&mut scratch, column));
    }

    fn add_diagonal<T: Scalar>(&self, sums: &mut [T], cone: &Cone, part: &Part, x: &[T], zi: &[T]) {
        for entry in self.entries(part) {
            let k = entry.row as usize;
            let weight = T::of(2.0 * entry.value) * x[k] * zi[k];
            let diagonal_terms = self.diagonal_terms[cone.slots.start + k].iter().rev();
            for &(rank, value) in
                diagonal_terms.take_while(|(rank, _)| *rank >= entry.rank as usize)
            {
                sums[rank] += weight * T::of(value);
            }
        }
    }
}

impl<T: Scalar> Scratch<T> {
    /// Sets `left` and `right`.
    fn factors(&mut self, entries: &[Entry], support: &[u32], n: usize, x: &[T], z_inverse: &[T]) {
        self.columns.resize(n, 0);
        self.left.clear();
        for (column, &k) in support.iter().enumerate() {
            self.columns[k as usize] = column;
            self.left.extend_from_slice(&x[k as usize * n..][..n]);
        }
        self.right.clear();
        self.right.resize(self.left.len(), T::ZERO);
        if support.len() == n && SPARSE_COST * entries.len() > 2 * n * n {
            self.product.clear();
            self.product.resize(n * n, T::ZERO);
            for entry in entries {
                let (p, q) = (entry.row as usize, entry.column as usize);
                self.product[p * n + q] += T::of(entry.value);
                self.product[q * n + p] += T::of(entry.value);
            }
            return dense::multiply(&mut self.right, z_inverse, &self.product, n, false);
        }
        for entry in entries {
            for (from, to) in [(entry.row, entry.column), (entry.column, entry.row)] {
                let target = &mut self.right[self.columns[to as usize] * n..][..n];
                dense::add_scaled(target, T::of(entry.value), &z_inverse[from as usize * n..]);
            }
        }
    }

    /// Adds Aᵢ•G to the sum of each rank from that of `part` on.
    fn add_products(&mut self, sums: &mut [T], listing: &Listing, part: &Part, n: usize) {
        if part.support.len() <= 2 {
            let at = pair_products(&mut self.pairs, &self.left, &self.right, n);
            for entry in &listing.entries[part.entries.start..] {
                sums[entry.rank as usize] += T::of(entry.value) * at(entry.row, entry.column);
            }
            return;
        }
        self.evaluate(&listing.places[..part.places], n);
        let (mut start, values) = (part.entries.start, &self.values[..]);
        let term = |entry: &Entry| T::of(entry.value) * values[entry.place as usize];
        for &end in &listing.ends[part.index..] {
            let entries = &listing.entries[std::mem::replace(&mut start, end)..end];
            let (groups, rest) = entries.as_chunks::<4>();
            let mut sum = rest.iter().fold(T::ZERO, |sum, entry| sum + term(entry));
            for [a, b, c, d] in groups {
                sum += (term(a) + term(b)) + (term(c) + term(d));
            }
            sums[entries[0].rank as usize] += sum;
        }
    }

    /// Sets `values`, from the whole of G if many of its entries are wanted.
    fn evaluate(&mut self, places: &[(u32, u32)], n: usize) {
        let width = self.left.len() / n;
        self.values.clear();
        if SPARSE_COST * places.len() * (width.div_ceil(2) - 1) > n * n * (width + 8) {
            self.product.resize(n * n, T::ZERO);
            dense::multiply(&mut self.product, &self.left, &self.right, n, false);
            let at = |p: u32, q: u32| self.product[p as usize * n + q as usize];
            return self
                .values
                .extend(places.iter().map(|&(p, q)| at(p, q) + at(q, p)));
        }
        self.values.resize(places.len(), T::ZERO);
        for (left, right) in self.left.chunks(2 * n).zip(self.right.chunks(2 * n)) {
            let at = pair_products(&mut self.pairs, left, right, n);
            for (value, &(row, column)) in self.values.iter_mut().zip(places) {
                *value += at(row, column);
            }
        }
    }
}

/// G[row, column] + G[column, row], for factors of one or two columns.
fn pair_products<'a, T: Scalar>(
    pairs: &'a mut Vec<[T; 4]>,
    left: &[T],
    right: &[T],
    n: usize,
) -> impl Fn(u32, u32) -> T + use<'a, T> {
    let second = |columns: &[T], p: usize| columns.get(n + p).copied().unwrap_or(T::ZERO);
    pairs.clear();
    pairs.extend((0..n).map(|p| [left[p], second(left, p), right[p], second(right, p)]));
    let pairs = &pairs[..];
    move |row, column| {
        let (p, q) = (pairs[row as usize], pairs[column as usize]);
        (p[0] * q[2] + p[2] * q[0]) + (p[1] * q[3] + p[3] * q[1])
    }
}
