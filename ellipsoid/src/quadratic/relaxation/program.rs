//! Lifts the columns to a matrix, and solves the semidefinite program over some conditions.

use std::ops::ControlFlow;

use super::presolve::{Condition, Enclosed, Presolved};
use crate::Status;
use crate::linalg::dense::{Cholesky, Symmetric};
use crate::quadratic::interval::Interval;
use crate::quadratic::polynomial::Polynomial;
use crate::quadratic::random::gaussian;
use crate::quadratic::run::Run;
use crate::sdp;

/// Up to this many columns, all that are bounded join the matrix, since products of their bounds
/// may tighten the relaxation.
const ALL_LIFTED: usize = 120;
/// A solve that takes longer has stalled, and its multipliers prove a bound as they are.
const ITERATIONS: usize = 80;
/// A smaller variance is the error of the solve, so the matrix counts as having rank one.
const RANK_ONE: f64 = 1e-5;
/// Added to each variance, so that a singular covariance has a factor.
const LEAST_VARIANCE: f64 = 1e-6;

/// Where a column is in the semidefinite program.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// An index of the matrix, whose first is for the constant one.
    Matrix(usize),
    Nonnegative(usize),
    /// The difference of this nonnegative number and the next.
    Free(usize),
    Absent,
}

pub(super) struct Lifting {
    places: Vec<Place>,
    pub order: usize,
    scalars: usize,
}

/// How a semidefinite solve ended.
pub(super) struct Relaxed {
    pub status: Status,
    /// A multiplier for each condition, of the sign that the condition allows.
    pub multipliers: Vec<f64>,
    pub moments: Moments,
    pub iterations: usize,
}

/// A solution of the relaxation: a value for each column, and for each product of lifted columns.
pub(super) struct Moments {
    pub means: Vec<f64>,
    rows: Vec<Option<usize>>,
    matrix: nalgebra::DMatrix<f64>,
}

impl Lifting {
    /// Lifts the columns that are in a product or that `binary` names.
    pub fn new(presolved: &Presolved, binary: &[bool]) -> Self {
        let count = presolved.ranges.len();
        let few = (0..count)
            .filter(|&column| presolved.remains(column))
            .count()
            <= ALL_LIFTED;
        let wanted = |column: usize| {
            presolved.multiplied[column] || (few && presolved.ranges[column].is_bounded())
        };
        let mut lifted: Vec<bool> = (0..count).map(wanted).collect();
        let kinds = presolved.columns.iter().zip(binary);
        for (column, _) in kinds.filter(|(_, binary)| **binary) {
            column.variables().for_each(|i| lifted[i] = true);
        }
        let mut lifting = Self {
            places: vec![Place::Matrix(0)],
            order: 1,
            scalars: 0,
        };
        for (column, &lifted) in lifted.iter().enumerate().skip(1) {
            let (place, rows, scalars) = if !presolved.remains(column) {
                (Place::Absent, 0, 0)
            } else if lifted {
                (Place::Matrix(lifting.order), 1, 0)
            } else if presolved.ranges[column] == Interval::ALL {
                (Place::Free(lifting.scalars), 0, 2)
            } else {
                (Place::Nonnegative(lifting.scalars), 0, 1)
            };
            lifting.places.push(place);
            lifting.order += rows;
            lifting.scalars += scalars;
        }
        lifting
    }

    /// Whether `form` may be a factor of a product.
    pub fn holds(&self, form: &Enclosed) -> bool {
        form.variables()
            .all(|column| matches!(self.places[column], Place::Matrix(_)))
    }

    /// Minimizes the lifted `objective`. Gives nothing if the program is too large.
    pub fn solve(
        &self,
        objective: &Polynomial,
        conditions: &[&Condition],
        tolerance: f64,
        run: &mut Run<'_>,
    ) -> Option<Relaxed> {
        let mut program = sdp::Problem::new();
        let matrix = program.semidefinite_block(self.order);
        let scalars = (self.scalars > 0).then(|| program.diagonal_block(self.scalars));
        // The lifted function over its norm, and the norm. The constant is left out.
        let lift = |function: &Polynomial| {
            let norm: f64 = function.norm();
            let norm: f64 = if norm > 0.0 { norm } else { 1.0 };
            let varying = function.terms.iter().filter(|term| term.1 > 0);
            let entries = varying.filter_map(|&(i, j, c)| {
                let scalar = |k| Some(scalars?.entry(k, k));
                let entry = match (self.places[i], self.places[j]) {
                    (Place::Matrix(a), Place::Matrix(b)) => matrix.entry(a, b),
                    (_, Place::Nonnegative(k)) => scalar(k)?,
                    (_, Place::Free(k)) => scalar(k)? - scalar(k + 1)?,
                    _ => return None,
                };
                Some(entry * (c / norm))
            });
            (entries.sum::<sdp::Linear>(), norm)
        };
        let (lifted, objective_norm) = lift(objective);
        program.minimize(lifted);
        program.equal(matrix.entry(0, 0), 1.0);
        let rows: Vec<(usize, f64)> = conditions
            .iter()
            .map(|condition| {
                let body = condition.body.rounded();
                let (lifted, norm) = lift(&body);
                let side = -body.offset() / norm;
                match condition.equation {
                    true => (program.equal(lifted, side), norm),
                    false => (program.at_least(lifted, side), norm),
                }
            })
            .collect();

        let solution = solve_watched(&program, tolerance, run)?;
        let multiplier = |(condition, (row, norm)): (&&Condition, (usize, f64))| {
            let multiplier = solution.y[row] * objective_norm / norm;
            let allowed = multiplier.is_finite() && (condition.equation || multiplier > 0.0);
            if allowed { multiplier } else { 0.0 }
        };
        let scalar = |k: usize| scalars.map_or(0.0, |block| solution.x[block][k]);
        let mean = |place: &Place| match *place {
            Place::Matrix(row) => solution.x[matrix][(0, row)],
            Place::Nonnegative(k) => scalar(k),
            Place::Free(k) => scalar(k) - scalar(k + 1),
            Place::Absent => 0.0,
        };
        let row = |place: &Place| match *place {
            Place::Matrix(row) => Some(row),
            _ => None,
        };
        Some(Relaxed {
            status: solution.status,
            multipliers: conditions.iter().zip(rows).map(multiplier).collect(),
            moments: Moments {
                means: std::iter::once(1.0)
                    .chain(self.places[1..].iter().map(mean))
                    .collect(),
                rows: self.places.iter().map(row).collect(),
                matrix: solution.x[matrix].clone(),
            },
            iterations: solution.iterations,
        })
    }
}

/// Solves a program under the limits and the observer of `run`, unless it is too large.
pub(in crate::quadratic) fn solve_watched(
    program: &sdp::Problem,
    tolerance: f64,
    run: &mut Run<'_>,
) -> Option<sdp::Solution> {
    let solver = program
        .solver()
        .tolerance(tolerance)
        .iteration_limit(ITERATIONS);
    let watched = solver.observe(|_| match run.proceed() {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    });
    watched.solve().ok()
}

impl Moments {
    /// The relaxed product of two lifted columns.
    fn product(&self, i: usize, j: usize) -> f64 {
        self.rows[i]
            .zip(self.rows[j])
            .map_or(0.0, |place| self.matrix[place])
    }

    /// The relaxed products of the affine `form` with each column.
    pub fn times(&self, form: &Polynomial) -> Vec<f64> {
        let terms = || form.terms.iter();
        let with = |j| terms().map(|&(_, i, c)| c * self.product(i, j)).sum();
        (0..self.rows.len()).map(with).collect()
    }

    /// The relaxed value of `function`.
    pub fn value(&self, function: &Polynomial) -> f64 {
        let term = |&(i, j, c): &(usize, usize, f64)| match i {
            0 => c * self.means[j],
            _ => c * self.product(i, j),
        };
        function.terms.iter().map(term).sum()
    }

    /// The matrix less the outer product of its first column, which is zero at rank one.
    fn covariance(&self, a: usize, b: usize) -> f64 {
        self.matrix[(a, b)] - self.matrix[(0, a)] * self.matrix[(0, b)]
    }

    /// The rank-one test.
    pub fn is_rank_one(&self) -> bool {
        let tight = |a| self.covariance(a, a) <= RANK_ONE * self.matrix[(a, a)].max(1.0);
        (1..self.matrix.nrows()).all(tight)
    }

    /// The factor of the covariance, for [`Moments::sample`].
    pub fn covariance_factor(&self) -> Option<Cholesky> {
        let order = self.matrix.nrows();
        let mut covariance = Symmetric::zeros(order);
        for a in 1..order {
            (a..order).for_each(|b| covariance[(a, b)] = self.covariance(a, b));
        }
        covariance.factor(LEAST_VARIANCE)
    }

    /// Columns drawn from the normal distribution with these moments. Rounding them is the
    /// rounding by a random hyperplane.
    pub fn sample(&self, covariance_factor: &Cholesky, rng: &mut fastrand::Rng) -> Vec<f64> {
        let normal: Vec<f64> = (0..self.matrix.nrows()).map(|_| gaussian(rng)).collect();
        let noise = covariance_factor.times(&normal);
        let noise = |row: &Option<usize>| row.filter(|&row| row > 0).map_or(0.0, |row| noise[row]);
        let means = self.means.iter().zip(&self.rows);
        means.map(|(mean, row)| mean + noise(row)).collect()
    }
}
