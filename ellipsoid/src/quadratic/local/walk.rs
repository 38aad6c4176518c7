//! A binary point that knows what flipping each variable would do.

use crate::quadratic::interval::Interval;
use crate::quadratic::problem::Problem;

/// Function 0 is the objective, and the rows follow. A slope is the change in one function when
/// one variable goes from 0 to 1.
pub(super) struct Landscape<'a> {
    problem: &'a Problem,
    /// For each variable, the functions that it appears in and the places of its slopes.
    appearances: Vec<Vec<(usize, usize)>>,
    /// For each variable, the slopes that change with it, and by how much.
    couplings: Vec<Vec<(usize, f64)>>,
    /// The slopes where all variables are zero.
    slopes: Vec<f64>,
    /// For each function, the values that are allowed.
    allowed: Vec<Interval>,
    /// For each function, the first price of a unit of violation.
    prices: Vec<f64>,
}

impl<'a> Landscape<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut landscape = Self {
            problem,
            appearances: vec![Vec::new(); problem.len()],
            couplings: vec![Vec::new(); problem.len()],
            slopes: Vec::new(),
            allowed: vec![Interval::ALL],
            prices: Vec::new(),
        };
        let mut places = vec![0; problem.len()];
        let mut typical_slopes = Vec::new();
        for (k, function) in problem.functions().enumerate() {
            let support = function.support();
            for &i in &support {
                places[i] = landscape.slopes.len();
                landscape.appearances[i].push((k, places[i]));
                landscape.slopes.push(0.0);
            }
            let mut size = 0.0;
            for &(i, j, c) in function.terms.iter().filter(|term| term.1 > 0) {
                size += c.abs();
                if i == 0 || i == j {
                    landscape.slopes[places[j]] += c;
                } else {
                    landscape.couplings[i].push((places[j], c));
                    landscape.couplings[j].push((places[i], c));
                }
            }
            typical_slopes.push(if size > 0.0 {
                size / support.len() as f64
            } else {
                1.0
            });
            landscape.prices.push(typical_slopes[0] / typical_slopes[k]);
            if let Some(row) = k.checked_sub(1).map(|k| &problem.rows[k]) {
                let allowance = 4.0 * row.allowance(size);
                landscape
                    .allowed
                    .push(row.sides + Interval::new(-allowance, allowance));
            }
        }
        landscape
    }

    /// The cost of looking at every flip once.
    pub fn size(&self) -> usize {
        self.slopes.len() + self.appearances.len() + self.allowed.len()
    }

    pub fn walk_from(&self, x: Vec<f64>) -> Walk<'_> {
        let values: Vec<f64> = self.problem.functions().map(|f| f.at(&x)).collect();
        let violations: Vec<f64> = self
            .allowed
            .iter()
            .zip(&values)
            .map(|(a, &v)| a.distance(v))
            .collect();
        let mut slopes = self.slopes.clone();
        for (couplings, x) in self.couplings.iter().zip(&x) {
            couplings
                .iter()
                .for_each(|&(place, c)| slopes[place] += c * x);
        }
        Walk {
            landscape: self,
            x,
            violated: violations
                .iter()
                .filter(|&&violation| violation > 0.0)
                .count(),
            values,
            violations,
            slopes,
            prices: self.prices.clone(),
        }
    }
}

pub(super) struct Walk<'a> {
    landscape: &'a Landscape<'a>,
    pub x: Vec<f64>,
    /// The number of rows that are violated.
    pub violated: usize,
    values: Vec<f64>,
    violations: Vec<f64>,
    slopes: Vec<f64>,
    prices: Vec<f64>,
}

/// Where a flip would lead.
pub(super) struct Prospect {
    pub value: f64,
    /// The change in the objective and in the priced violations together.
    pub cost: f64,
    pub feasible: bool,
}

impl Walk<'_> {
    pub fn value(&self) -> f64 {
        self.values[0]
    }

    #[inline]
    pub fn prospect(&self, i: usize) -> Prospect {
        let sign = 1.0 - 2.0 * self.x[i];
        let (mut change, mut penalty, mut violated) = (0.0, 0.0, self.violated);
        for &(k, place) in &self.landscape.appearances[i] {
            let step = sign * self.slopes[place];
            if k == 0 {
                change = step;
            } else {
                let (old, new) = (
                    self.violations[k],
                    self.landscape.allowed[k].distance(self.values[k] + step),
                );
                penalty += self.prices[k] * (new - old);
                violated = violated + usize::from(new > 0.0) - usize::from(old > 0.0);
            }
        }
        Prospect {
            value: self.value() + change,
            cost: change + penalty,
            feasible: violated == 0,
        }
    }

    pub fn flip(&mut self, i: usize) {
        let sign = 1.0 - 2.0 * self.x[i];
        self.x[i] += sign;
        for &(k, place) in &self.landscape.appearances[i] {
            self.values[k] += sign * self.slopes[place];
            let new = self.landscape.allowed[k].distance(self.values[k]);
            let old = std::mem::replace(&mut self.violations[k], new);
            self.violated = self.violated + usize::from(new > 0.0) - usize::from(old > 0.0);
        }
        for &(place, c) in &self.landscape.couplings[i] {
            self.slopes[place] += sign * c;
        }
    }

    /// Raises the price of each violated row by `factor`, or lowers all if none is violated.
    pub fn reprice(&mut self, factor: f64) {
        let rows = self.landscape.prices.iter().zip(&self.violations);
        for (price, (first, &violation)) in self.prices.iter_mut().zip(rows) {
            if self.violated == 0 {
                *price = (*price / factor).max(1e-3 * first);
            } else if violation > 0.0 {
                *price = (*price * factor).min(1e6 * first);
            }
        }
    }
}
