//! Affine equalities, eliminated by solving each for one coordinate.
//!
//! It is Gauss-Jordan elimination in double-double arithmetic, with pivots chosen in scaled
//! columns. The coordinates that stay free keep their own units, which an orthonormal basis would
//! mix. A row is dependent if what is left of it is within the rounding of the data.

use nalgebra::DMatrix;

use super::row::AffineRow;
use crate::Ellipsoid;
use crate::linalg::DoubleDouble;
use crate::linalg::slices::{add_scaled, dot, dot_magnitude};
use crate::verify::Minorant;

/// Data is taken to be off by up to this many roundings, since it was computed too.
const DATA_ROUNDINGS: f64 = 16.0;
/// What the elimination itself can leave of a term that is zero, as a share of what went into it.
const ARITHMETIC: f64 = 1e-26;

/// Numbers of rows, and weights with which their slopes cancel.
pub type Dependency = Vec<(usize, f64)>;

/// The function `terms`ᵀ(x, 1), as a combination of the rows that were given.
#[derive(Clone, Debug)]
pub struct Reduced {
    terms: Vec<DoubleDouble>,
    /// How far each term may be from that of an equation that every feasible point satisfies.
    errors: Vec<f64>,
    /// The weights on the independent rows, in their order, and last on a row that is being added.
    recipe: Vec<DoubleDouble>,
    /// The relative rounding in the data of those rows.
    rounding: f64,
    /// How far the rounding of the data could move the constant.
    pub doubt: f64,
}

impl Reduced {
    pub fn constant(&self) -> f64 {
        self.terms[self.terms.len() - 1].to_f64()
    }

    pub fn is_constant(&self) -> bool {
        self.terms
            .iter()
            .rev()
            .skip(1)
            .all(|term| term.to_f64() == 0.0)
    }

    /// Subtracts the multiple of `other` that clears the coordinate `pivot`.
    fn clear(&mut self, pivot: usize, other: &Self) {
        let factor: DoubleDouble = -self.terms[pivot];
        if factor.to_f64() == 0.0 {
            return;
        }
        self.rounding = self.rounding.max(other.rounding);
        add_scaled(&mut self.errors, factor.to_f64().abs(), &other.errors);
        subtract(
            &mut self.recipe,
            factor,
            &other.recipe,
            ARITHMETIC,
            |_, _| {},
        );
        let (errors, share) = (&mut self.errors, (2.0 * self.rounding).max(ARITHMETIC));
        let record = |j: usize, dropped: f64| errors[j] += dropped;
        subtract(&mut self.terms, factor, &other.terms, share, record);
    }
}

/// `target += factor · source`. An entry that cancels to `share` of itself becomes zero, and what
/// was dropped beyond the arithmetic's own error is reported.
fn subtract(
    target: &mut [DoubleDouble],
    factor: DoubleDouble,
    source: &[DoubleDouble],
    share: f64,
    mut report: impl FnMut(usize, f64),
) {
    for (j, (entry, &term)) in target.iter_mut().zip(source).enumerate() {
        if term.to_f64() != 0.0 {
            let before: f64 = entry.to_f64().abs();
            *entry = entry.add_product(factor, term);
            let after: f64 = entry.to_f64().abs();
            if after <= share * before {
                *entry = DoubleDouble::ZERO;
                report(
                    j,
                    if after > ARITHMETIC * before {
                        after
                    } else {
                        0.0
                    },
                );
            }
        }
    }
}

/// The solutions of the equalities so far.
#[derive(Clone, Debug)]
pub struct Subspace {
    /// The largest coefficient of each coordinate, in rows of size one.
    column_sizes: Vec<f64>,
    /// For each independent row: its number, the coordinate that it was solved for, and the
    /// equation in which that has the term one and the other pivots have none.
    independent: Vec<usize>,
    pivots: Vec<usize>,
    solved: Vec<Reduced>,
    /// Those equations in floats, over the free coordinates and one.
    rounded: Vec<Vec<f64>>,
    free: Vec<usize>,
}

impl Subspace {
    /// The whole space, with its columns scaled for these rows.
    pub fn whole(dimension: usize, rows: &[AffineRow]) -> Self {
        let mut column_sizes: Vec<f64> = vec![f64::MIN_POSITIVE; dimension];
        for row in rows.iter().filter(|row| row.terms.len() > 1) {
            let size: f64 = row
                .terms
                .iter()
                .fold(0.0, |size, term| term.1.abs().max(size));
            for &(j, a) in &row.terms {
                column_sizes[j] = column_sizes[j].max(a.abs() / size);
            }
        }
        Self {
            column_sizes,
            independent: Vec::new(),
            pivots: Vec::new(),
            solved: Vec::new(),
            rounded: Vec::new(),
            free: (0..dimension).collect(),
        }
    }

    #[inline]
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    pub fn dimension(&self) -> usize {
        self.column_sizes.len()
    }

    pub fn free(&self) -> &[usize] {
        &self.free
    }

    /// The row `number` in the free coordinates, with the terms that are mere rounding dropped.
    pub fn reduce_row(&self, rows: &[AffineRow], number: usize) -> Reduced {
        let (n, row): (usize, &AffineRow) = (self.dimension(), &rows[number]);
        let mut reduced: Reduced = Reduced {
            terms: vec![DoubleDouble::ZERO; n + 1],
            errors: vec![0.0; n + 1],
            recipe: vec![DoubleDouble::ZERO; self.rank() + 1],
            rounding: row.rounding,
            doubt: 0.0,
        };
        row.terms
            .iter()
            .for_each(|&(j, a)| reduced.terms[j] = a.into());
        (reduced.terms[n], reduced.recipe[self.rank()]) = (row.constant.into(), 1.0.into());
        for (&pivot, other) in self.pivots.iter().zip(&self.solved) {
            reduced.clear(pivot, other);
        }

        // A change in the data at a pivot moves the other terms as that pivot's equation says.
        let mut sizes: Vec<f64> = vec![0.0; n + 1];
        for (number, weight) in self.dependency(&reduced, number) {
            let row: &AffineRow = &rows[number];
            row.terms
                .iter()
                .for_each(|&(j, a)| sizes[j] += (weight * a).abs());
            sizes[n] += weight.abs() * row.constant_size;
        }
        for (&pivot, other) in self.pivots.iter().zip(&self.solved) {
            let size: f64 = std::mem::take(&mut sizes[pivot]);
            if size > 0.0 {
                (0..=n).for_each(|j| sizes[j] += size * other.terms[j].to_f64().abs());
            }
        }
        let share: f64 = (DATA_ROUNDINGS * reduced.rounding).max(ARITHMETIC);
        for &j in &self.free {
            if reduced.terms[j].to_f64().abs() <= share * sizes[j] {
                reduced.errors[j] += std::mem::take(&mut reduced.terms[j]).to_f64().abs();
            }
        }
        reduced.doubt = share * sizes[n];
        reduced
    }

    /// The rows, and their weights, that sum to `reduced`, which came from the row `number`.
    pub fn dependency(&self, reduced: &Reduced, number: usize) -> Dependency {
        let numbers = self.independent.iter().copied().chain([number]);
        let weights = reduced.recipe.iter().map(|weight| weight.to_f64());
        numbers
            .zip(weights)
            .filter(|&(_, weight)| weight != 0.0)
            .collect()
    }

    /// The terms of `reduced` at the free coordinates.
    pub fn free_terms(&self, reduced: &Reduced) -> Vec<f64> {
        self.free
            .iter()
            .map(|&j| reduced.terms[j].to_f64())
            .collect()
    }

    /// Adds the row `number`, which is `reduced` and not constant, as an equation. Feasible points
    /// miss it by at most `slack`.
    pub fn restrict(&mut self, number: usize, mut reduced: Reduced, slack: f64) {
        let scaled = |j: usize| reduced.terms[j].to_f64().abs() / self.column_sizes[j];
        let Some(&pivot) = self
            .free
            .iter()
            .max_by(|&&a, &&b| scaled(a).total_cmp(&scaled(b)))
        else {
            return;
        };
        let divisor: DoubleDouble = reduced.terms[pivot];
        reduced.errors[self.dimension()] += slack;
        reduced
            .errors
            .iter_mut()
            .for_each(|error| *error /= divisor.to_f64().abs());
        let entries = reduced.terms.iter_mut().chain(&mut reduced.recipe);
        entries.for_each(|entry| *entry = *entry / divisor);
        for other in &mut self.solved {
            other.recipe.push(DoubleDouble::ZERO);
            other.clear(pivot, &reduced);
        }
        self.solved.push(reduced);
        self.independent.push(number);
        self.pivots.push(pivot);
        self.free.retain(|&j| j != pivot);
        let with_constant = |row: &Reduced| [self.free_terms(row), vec![row.constant()]].concat();
        self.rounded = self.solved.iter().map(with_constant).collect();
    }

    /// The free coordinates of `x`.
    pub fn reduce(&self, x: &[f64]) -> Vec<f64> {
        self.free.iter().map(|&j| x[j]).collect()
    }

    /// Writes the point that has these free coordinates.
    pub fn lift(&self, free: &[f64], x: &mut [f64]) {
        self.free
            .iter()
            .zip(free)
            .for_each(|(&j, &value)| x[j] = value);
        for (&pivot, terms) in self.pivots.iter().zip(&self.rounded) {
            x[pivot] = 0.0 - (dot(free, terms) + terms[free.len()]);
        }
    }

    pub fn lifted(&self, free: &[f64]) -> Vec<f64> {
        let mut x: Vec<f64> = vec![0.0; self.dimension()];
        self.lift(free, &mut x);
        x
    }

    /// The move of all coordinates that goes with this move of the free ones.
    pub fn lift_direction(&self, free: &[f64]) -> Vec<f64> {
        let mut direction: Vec<f64> = self.lifted(free);
        for (&pivot, terms) in self.pivots.iter().zip(&self.rounded) {
            direction[pivot] = -dot(free, terms);
        }
        direction
    }

    pub fn lift_ellipsoid(&self, reduced: &Ellipsoid) -> Ellipsoid {
        let axes = reduced.shape.column_iter();
        let entries = axes.flat_map(|axis| self.lift_direction(axis.as_slice()));
        Ellipsoid {
            center: self.lifted(&reduced.center),
            shape: DMatrix::from_iterator(self.dimension(), self.free.len(), entries),
        }
    }

    /// Writes the slope along the free coordinates. Returns the size of the terms that were rounded
    /// in lifting `free`, as `gradient` weighs them.
    ///
    /// A slope within `noise` of its terms becomes zero, or a function that is constant here would
    /// seem to fall for ever.
    pub fn project(&self, gradient: &[f64], free: &[f64], noise: f64, slope: &mut [f64]) -> f64 {
        let equations = || self.pivots.iter().map(|&p| gradient[p]).zip(&self.rounded);
        for (k, &j) in self.free.iter().enumerate() {
            let (mut sum, mut size): (f64, f64) = (gradient[j], gradient[j].abs());
            for (entry, terms) in equations() {
                let term: f64 = times(entry, terms[k]);
                (sum, size) = (sum - term, size + term.abs());
            }
            slope[k] = if sum.abs() <= noise * size && size.is_finite() {
                0.0
            } else {
                sum
            };
        }
        let size = |terms: &[f64]| dot_magnitude(free, terms) + terms[free.len()].abs();
        equations()
            .map(|(entry, terms)| times(entry.abs(), size(terms)))
            .sum()
    }

    /// Sets the errors of `cut`, which is over the free coordinates, from `full`, which is the same
    /// cut over all of them as the oracle saw it.
    pub fn carry_errors(&self, full: &Minorant, cut: &mut Minorant) {
        let n: usize = self.dimension();
        let steepness = |j: usize| full.slope[j].abs() + full.slope_errors[j];
        cut.value_error = full.value_error;
        for (k, &j) in self.free.iter().enumerate() {
            cut.value_error += times(steepness(j), (full.point[j] - cut.point[k]).abs());
            let mut slope: DoubleDouble = full.slope[j].into();
            let mut error: f64 = full.slope_errors[j];
            for (&pivot, row) in self.pivots.iter().zip(&self.solved) {
                error += times(steepness(pivot), row.errors[j]);
                if row.terms[j].to_f64() != 0.0 {
                    slope -= row.terms[j] * full.slope[pivot];
                    error += full.slope_errors[pivot] * row.terms[j].to_f64().abs();
                }
            }
            cut.slope_errors[k] = error + (slope - cut.slope[k]).to_f64().abs();
        }
        for (&pivot, row) in self.pivots.iter().zip(&self.solved) {
            let mut miss: DoubleDouble = row.terms[n] + full.point[pivot];
            let error: f64 = row.errors[n] + dot_magnitude(&full.point, &row.errors);
            for (&j, &z) in self.free.iter().zip(&cut.point) {
                miss += row.terms[j] * z;
            }
            cut.value_error += times(steepness(pivot), miss.to_f64().abs() + error);
        }
    }

    /// The independent rows, and the multipliers with which they cancel `gradient` at the pivots.
    pub fn multipliers(&self, gradient: &[f64]) -> Dependency {
        let mut multipliers: Vec<f64> = vec![0.0; self.rank()];
        for (&pivot, row) in self.pivots.iter().zip(&self.solved) {
            for (multiplier, weight) in multipliers.iter_mut().zip(&row.recipe) {
                *multiplier -= times(gradient[pivot], weight.to_f64());
            }
        }
        self.independent.iter().copied().zip(multipliers).collect()
    }
}

/// A product that is zero if `factor` is. The slope at a fixed coordinate may be infinite.
#[inline]
fn times(slope: f64, factor: f64) -> f64 {
    if factor == 0.0 { 0.0 } else { slope * factor }
}
