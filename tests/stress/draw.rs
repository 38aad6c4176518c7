//! Seeded numbers, and what a float type can hold.

use std::ops::RangeInclusive;

use crate::exact::{Matrix, has_full_rank, matrix};

/// An answer's digits count as held if they survive this many roundings of every term.
const ROUNDINGS: f64 = 32.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    pub fn pick<T>(self, single: T, double: T) -> T {
        if self == Self::Single { single } else { double }
    }

    pub fn epsilon(self) -> f64 {
        self.pick(f32::EPSILON.into(), f64::EPSILON)
    }

    /// The most that so many operations on terms of this total size lose, underflow included.
    pub fn rounding(self, operations: usize, terms: f64) -> f64 {
        let underflow = self.pick(f32::MIN_POSITIVE.into(), f64::MIN_POSITIVE);
        operations as f64 * (self.epsilon() * terms + underflow)
    }

    /// The relative error that `Optimal` may have at most.
    pub fn floor(self) -> f64 {
        self.pick(1e-3, 1e-6)
    }

    /// The share of its terms by which a point may miss an equality, or a set with no interior.
    pub fn allowance(self) -> f64 {
        self.pick(1e-4, 1e-9)
    }

    pub fn round(self, value: f64) -> f64 {
        self.pick(f64::from(value as f32), value)
    }

    /// Whether this type holds the floor's digits of an answer of this `size`. The `sensitivity` is
    /// the sum of the absolute terms of the Lagrangian at the solution: to first order, a relative
    /// change of ε in the data moves the optimum by at most ε times that.
    pub fn holds(self, size: f64, sensitivity: f64) -> bool {
        ROUNDINGS * self.epsilon() * sensitivity <= self.floor() * size
    }
}

/// Integers come as floats.
pub struct Draw {
    pub rng: fastrand::Rng,
    /// The type that the problem should suit.
    pub precision: Precision,
}

impl Draw {
    pub fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    pub fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        self.rng.usize(range)
    }

    /// Mostly 2 to 12, and now and then up to 30.
    pub fn dimension(&mut self) -> usize {
        let range = if self.one_in(40) {
            13..=30
        } else {
            2..=self.count(4..=12)
        };
        self.count(range)
    }

    pub fn choose<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    pub fn integer(&mut self, range: RangeInclusive<i32>) -> f64 {
        self.rng.i32(range).into()
    }

    pub fn integers(&mut self, count: usize, range: RangeInclusive<i32>) -> Vec<f64> {
        (0..count).map(|_| self.integer(range.clone())).collect()
    }

    /// Zero a third of the time.
    pub fn zero_or(&mut self, range: RangeInclusive<i32>) -> f64 {
        if self.one_in(3) {
            0.0
        } else {
            self.integer(range)
        }
    }

    /// Hundredths, as the float type rounds them.
    pub fn decimals(&mut self, count: usize, range: RangeInclusive<i32>) -> Vec<f64> {
        self.integers(count, range)
            .iter()
            .map(|v| self.precision.round(v / 100.0))
            .collect()
    }

    /// A power of ten, from 10 to the given exponent for each type.
    pub fn power_of_ten(&mut self, single: u32, double: u32) -> f64 {
        10_u64.pow(self.rng.u32(1..=self.precision.pick(single, double))) as f64
    }

    /// A power of two, with an exponent of either sign up to the given one for each type.
    pub fn power_of_two(&mut self, single: i32, double: i32) -> f64 {
        let most = self.precision.pick(single, double);
        2_f64.powi(self.rng.i32(-most..=most))
    }

    /// Integers of one digit, not all zero.
    pub fn row(&mut self, n: usize) -> Vec<f64> {
        loop {
            let row = self.integers(n, -9..=9);
            if row.iter().any(|v| *v != 0.0) {
                return row;
            }
        }
    }

    pub fn rows(&mut self, m: usize, n: usize) -> Matrix {
        (0..m).map(|_| self.row(n)).collect()
    }

    /// At least `n` rows that span the space.
    pub fn spanning_rows(&mut self, m: usize, n: usize) -> Matrix {
        loop {
            let rows = self.rows(m, n);
            if has_full_rank(&rows) {
                return rows;
            }
        }
    }

    pub fn symmetric(&mut self, n: usize) -> Matrix {
        let entries = matrix(n, n, |_, _| self.integer(-4..=4));
        matrix(n, n, |i, j| entries[i.min(j)][i.max(j)])
    }

    pub fn order(&mut self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        self.rng.shuffle(&mut order);
        order
    }
}
