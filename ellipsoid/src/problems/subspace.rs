//! Affine equalities, eliminated by solving each for one coordinate.
//!
//! The coordinates that stay free keep their own units, which an orthonormal basis would mix.

use nalgebra::DMatrix;

use crate::Ellipsoid;
use crate::linalg::slices::{add_scaled, dot, dot_magnitude};

/// Numbers and weights of equalities whose sum says that a positive number is zero.
pub type Contradiction = Vec<(usize, f64)>;

/// An equality in the form `terms`ᵀ(x, 1) = 0, with the term at `pivot` equal to one.
#[derive(Clone, Debug)]
struct Solved {
    pivot: usize,
    terms: Vec<f64>,
    /// The largest number that went into each term, which sets its rounding.
    sizes: Vec<f64>,
    /// The weights on the independent equalities, in their order, that sum to this one.
    recipe: Vec<f64>,
}

impl Solved {
    /// Subtracts the multiple of `other` that clears its pivot.
    fn clear(&mut self, other: &Self) {
        let factor = self.terms[other.pivot];
        if factor == 0.0 {
            return;
        }
        add_scaled(&mut self.terms, -factor, &other.terms);
        add_scaled(&mut self.recipe, -factor, &other.recipe);
        for ((term, size), other) in self.terms.iter_mut().zip(&mut self.sizes).zip(&other.sizes) {
            *size = size.max(factor.abs() * other);
            *term = if term.abs() <= 2.0 * f64::EPSILON * *size {
                0.0
            } else {
                *term
            };
        }
    }
}

/// The solutions of the equalities so far.
#[derive(Clone, Debug)]
pub struct Subspace {
    dimension: usize,
    epsilon: f64,
    solved: Vec<Solved>,
    /// The numbers of the independent equalities.
    independent: Vec<usize>,
    pub free: Vec<usize>,
}

impl Subspace {
    pub fn whole(dimension: usize, epsilon: f64) -> Self {
        Self {
            dimension,
            epsilon,
            solved: Vec::new(),
            independent: Vec::new(),
            free: (0..dimension).collect(),
        }
    }

    #[inline]
    pub fn rank(&self) -> usize {
        self.solved.len()
    }

    /// Adds the equality `gradient`ᵀx + `constant` = 0, unless it contradicts earlier ones.
    pub fn restrict(
        &mut self,
        number: usize,
        gradient: &[f64],
        constant: f64,
    ) -> Result<(), Contradiction> {
        let n = self.dimension;
        let terms: Vec<f64> = gradient.iter().copied().chain([constant]).collect();
        let mut row = Solved {
            pivot: 0,
            sizes: terms.iter().map(|term| term.abs()).collect(),
            terms,
            recipe: vec![0.0; n + 1],
        };
        row.recipe[self.rank()] = 1.0;
        self.solved.iter().for_each(|other| row.clear(other));

        let doubt = (16.0 * self.epsilon).max(1e-12);
        let real = |j: &usize| row.terms[*j].abs() > doubt * row.sizes[*j];
        let larger = |a: &usize, b: &usize| row.terms[*a].abs().total_cmp(&row.terms[*b].abs());
        let Some(pivot) = self.free.iter().copied().filter(real).max_by(larger) else {
            if !real(&n) {
                return Ok(());
            }
            let numbers = self.independent.iter().copied().chain([number]);
            let weights = row
                .recipe
                .iter()
                .map(|weight| weight * row.terms[n].signum());
            return Err(numbers
                .zip(weights)
                .filter(|(_, weight)| *weight != 0.0)
                .collect());
        };
        let divisor = row.terms[pivot];
        row.pivot = pivot;
        row.terms
            .iter_mut()
            .chain(&mut row.recipe)
            .for_each(|entry| *entry /= divisor);
        row.sizes.iter_mut().for_each(|size| *size /= divisor.abs());
        self.solved.iter_mut().for_each(|other| other.clear(&row));
        self.solved.push(row);
        self.independent.push(number);
        self.free.retain(|&j| j != pivot);
        Ok(())
    }

    /// The free coordinates of `x`.
    pub fn reduce(&self, x: &[f64]) -> Vec<f64> {
        self.free.iter().map(|&j| x[j]).collect()
    }

    /// Writes the point that has these free coordinates.
    pub fn lift(&self, free: &[f64], x: &mut [f64]) {
        x.fill(0.0);
        self.free
            .iter()
            .zip(free)
            .for_each(|(&j, &value)| x[j] = value);
        for row in &self.solved {
            x[row.pivot] -= dot(x, &row.terms) + row.terms[self.dimension];
        }
    }

    pub fn lifted(&self, free: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; self.dimension];
        self.lift(free, &mut x);
        x
    }

    /// Writes the slope along the free coordinates, and the entries at the pivots. Returns the
    /// size of the terms that were rounded in lifting `x`, as `gradient` weighs them.
    ///
    /// A slope that is all rounding becomes zero, or a function that is constant here would seem
    /// to fall for ever.
    pub fn project(
        &self,
        gradient: &[f64],
        x: &[f64],
        slope: &mut [f64],
        pivots: &mut [f64],
    ) -> f64 {
        let mut size = 0.0;
        for (row, entry) in self.solved.iter().zip(pivots.iter_mut()) {
            *entry = gradient[row.pivot];
            size += entry.abs() * (dot_magnitude(x, &row.terms) + row.terms[self.dimension].abs());
        }
        for (&j, slope) in self.free.iter().zip(slope) {
            let (mut sum, mut terms) = (gradient[j], gradient[j].abs());
            for (row, entry) in self.solved.iter().zip(pivots.iter()) {
                sum -= entry * row.terms[j];
                terms += (entry * row.terms[j]).abs();
            }
            *slope = if sum.abs() <= 16.0 * self.epsilon * terms {
                0.0
            } else {
                sum
            };
        }
        size
    }

    /// The number and multiplier of each independent equality, given the entries at the pivots
    /// of the gradient that they must cancel.
    pub fn multipliers(&self, pivots: &[f64]) -> Vec<(usize, f64)> {
        let mut multipliers = vec![0.0; self.rank()];
        for (row, entry) in self.solved.iter().zip(pivots) {
            add_scaled(&mut multipliers, -entry, &row.recipe);
        }
        self.independent.iter().copied().zip(multipliers).collect()
    }

    pub fn lift_ellipsoid(&self, reduced: &Ellipsoid) -> Ellipsoid {
        let mut shape = DMatrix::zeros(self.dimension, self.free.len());
        for column in 0..self.free.len() {
            let axis = &mut shape.as_mut_slice()[column * self.dimension..][..self.dimension];
            self.free
                .iter()
                .enumerate()
                .for_each(|(k, &j)| axis[j] = reduced.shape[(k, column)]);
            self.solved
                .iter()
                .for_each(|row| axis[row.pivot] = -dot(axis, &row.terms));
        }
        Ellipsoid {
            center: self.lifted(&reduced.center),
            shape,
        }
    }
}
