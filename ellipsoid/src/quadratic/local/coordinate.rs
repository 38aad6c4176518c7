//! Local search in a bounded box without other constraints, one variable at a time.

use crate::quadratic::interval::Interval;
use crate::quadratic::problem::Problem;

/// Sweeps end at this number, or when one gains only this share of what all have.
const SWEEPS: usize = 100;
const LEAST_GAIN: f64 = 1e-12;

pub(super) struct CoordinateDescent<'a> {
    problem: &'a Problem,
    squares: Vec<f64>,
    /// For each variable, the others that it is multiplied by, and the coefficients.
    partners: Vec<Vec<(usize, f64)>>,
}

impl<'a> CoordinateDescent<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut squares = vec![0.0; problem.len()];
        let mut partners = vec![Vec::new(); problem.len()];
        for &(i, j, c) in &problem.objective.terms {
            if i == j {
                squares[i] = c;
            } else {
                partners[i].push((j, c));
                partners[j].push((i, c));
            }
        }
        Self {
            problem,
            squares,
            partners,
        }
    }

    /// Moves each variable to its best value, in random order, until that gains next to nothing.
    pub fn descend(&self, x: &mut [f64], rng: &mut fastrand::Rng) {
        let mut order: Vec<usize> = (1..x.len()).collect();
        let mut total = 0.0;
        for _ in 0..SWEEPS {
            rng.shuffle(&mut order);
            let gain: f64 = order.iter().map(|&i| self.minimize_along(i, x)).sum();
            total += gain;
            if gain <= LEAST_GAIN * total {
                break;
            }
        }
    }

    /// Minimizes over variable `i`, and returns the size of the change in the objective.
    fn minimize_along(&self, i: usize, x: &mut [f64]) -> f64 {
        let slope: f64 = self.partners[i].iter().map(|&(j, c)| c * x[j]).sum();
        let (square, range) = (self.squares[i], self.problem.ranges[i]);
        let at = |value: f64| (square * value + slope) * value;
        let Interval { low, high } = range;
        let best = if square > 0.0 && !self.problem.binary[i] {
            range.nearest(-0.5 * slope / square)
        } else if at(low) <= at(high) {
            low
        } else {
            high
        };
        (at(std::mem::replace(&mut x[i], best)) - at(best)).abs()
    }
}
