//! The shortest d with aᵢᵀd + hᵢ ≤ 0 for all i, or weights that show that there is none.
//!
//! It is a nonnegative least-squares problem in the columns (aᵢ, hᵢ): Lawson and Hanson, "Solving
//! Least Squares Problems", chapter 23.

use super::least_squares::LeastSquares;
use super::slices::length;

/// A coordinate is magnified if its terms are below this share of the largest.
const FAINT: f64 = 0.1;
/// The greatest factor on a coordinate, whose square must not overflow.
pub const MAX_SCALE: f64 = 1e140;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LeastDistance {
    /// The length of d is measured with each coordinate divided by its scale.
    pub scales: Vec<f64>,
    solver: LeastSquares,
    count: usize,
    /// The distance that the last row is measured in, and the factor on each column.
    depth: f64,
    factors: Vec<f64>,
}

impl LeastDistance {
    pub fn new(dimension: usize, capacity: usize) -> Self {
        Self {
            scales: vec![1.0; dimension],
            solver: LeastSquares::new(dimension + 1, capacity),
            count: 0,
            depth: 1.0,
            factors: vec![0.0; capacity],
        }
    }

    /// Starts afresh with these pairs (aᵢ, hᵢ). A row with hᵢ = −∞ is left out.
    pub fn load<'a>(&mut self, rows: impl Iterator<Item = (&'a [f64], f64)>) {
        let mut deepest: f64 = 0.0;
        self.count = 0;
        for (normal, excess) in rows {
            deepest = deepest.max(self.write(self.count, normal, excess));
            self.count += 1;
        }
        self.depth = if deepest > 0.0 { deepest } else { 1.0 };
        (0..self.count).for_each(|index| self.normalize(index));
        self.solver.reset();
    }

    /// Adds a row, or replaces one. The work so far is kept if that row had no weight.
    pub fn set(&mut self, index: usize, normal: &[f64], excess: f64) {
        if self.solver.active.contains(&index) {
            self.solver.reset();
        }
        self.count = self.count.max(index + 1);
        self.write(index, normal, excess);
        self.normalize(index);
    }

    /// Writes a row's unit normal and the distance by which it cuts off zero, and returns that.
    fn write(&mut self, index: usize, normal: &[f64], excess: f64) -> f64 {
        let (column, last) = self
            .solver
            .columns
            .row_mut(index)
            .split_at_mut(self.scales.len());
        for ((out, entry), scale) in column.iter_mut().zip(normal).zip(&self.scales) {
            *out = entry * scale;
        }
        let size: f64 = length(column);
        let factor: f64 = if size > 0.0 { size.recip() } else { 1.0 };
        column.iter_mut().for_each(|entry| *entry *= factor);
        (self.factors[index], last[0]) = (factor, excess * factor);
        last[0]
    }

    fn normalize(&mut self, index: usize) {
        let column: &mut [f64] = self.solver.columns.row_mut(index);
        let last: usize = column.len() - 1;
        column[last] /= self.depth;
        let shrink: f64 = (1.0 + column[last] * column[last]).sqrt().recip();
        if shrink > 0.0 {
            column.iter_mut().for_each(|entry| *entry *= shrink);
            self.factors[index] *= shrink;
        } else {
            column.fill(0.0);
        }
    }

    /// Returns whether the rows leave room, by more than a share `floor` of their terms.
    pub fn solve(&mut self, floor: f64) -> bool {
        self.solver.solve(self.count, floor.min(2.0 * f64::EPSILON));
        length(&self.solver.residual) > floor * self.solver.weights.iter().sum::<f64>()
    }

    /// The shortest d, if the rows leave room.
    pub fn step(&self) -> impl Iterator<Item = f64> {
        let residual: f64 = length(&self.solver.residual);
        let stretch: f64 = self.depth / residual / residual;
        self.direction().map(move |entry| stretch * entry)
    }

    /// A positive multiple of the shortest d, which does not overflow.
    pub fn direction(&self) -> impl Iterator<Item = f64> {
        (self.scales.iter().zip(self.solver.residual.iter())).map(|(scale, entry)| entry * scale)
    }

    /// The rows that hold d back, or that conflict.
    pub fn support(&self) -> &[usize] {
        &self.solver.active
    }

    /// Those rows with their weights, but for any whose share is below `least`.
    pub fn weights(&self, least: f64) -> impl Iterator<Item = (usize, f64)> {
        let largest: f64 = self.solver.weights.iter().copied().fold(0.0, f64::max);
        let weighted = self.solver.active.iter().zip(&self.solver.weights);
        (weighted.filter(move |(_, weight)| **weight > least * largest))
            .map(|(&index, weight)| (index, weight * self.factors[index]))
    }

    /// A coordinate whose terms, which sum to `mass`, are all small is lost among the others.
    /// Magnifies each such one, and returns whether there was any. The rows must be loaded again.
    pub fn magnify(&mut self, mass: &[f64]) -> bool {
        let scaled = mass.iter().zip(&self.scales);
        let top: f64 = scaled.map(|(mass, scale)| mass * scale).fold(0.0, f64::max);
        let mut changed: bool = false;
        for (scale, &mass) in self.scales.iter_mut().zip(mass) {
            if mass > 0.0 && mass * *scale < FAINT * top && *scale < MAX_SCALE {
                (*scale, changed) = ((top / mass).min(MAX_SCALE), true);
            }
        }
        changed
    }
}
