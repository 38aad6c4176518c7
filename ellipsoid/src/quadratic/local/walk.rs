//! A binary point that knows what flipping each variable would do.

use crate::quadratic::interval::Interval;
use crate::quadratic::problem::Problem;

/// A penalty stays within these multiples of its first value, so that it can soon turn back.
const PENALTY_RANGE: (f64, f64) = (1e-3, 1e6);

/// Function 0 is the objective, and the rows follow. A slope is the change in one function when
/// one variable goes from 0 to 1.
pub(super) struct Flips<'a> {
    problem: &'a Problem,
    /// For each variable, the functions that it appears in and the places of its slopes.
    appearances: Vec<Vec<(usize, usize)>>,
    /// For each variable, the slopes that change with it, and by how much.
    couplings: Vec<Vec<(usize, f64)>>,
    /// The slopes where all variables are zero.
    slopes: Vec<f64>,
    /// For each function, the values that are allowed.
    allowed: Vec<Interval>,
    /// For each function, the first penalty of a unit of violation.
    penalties: Vec<f64>,
}

impl<'a> Flips<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut flips = Self {
            problem,
            appearances: vec![Vec::new(); problem.len()],
            couplings: vec![Vec::new(); problem.len()],
            slopes: Vec::new(),
            allowed: vec![Interval::ALL],
            penalties: Vec::new(),
        };
        let mut places = vec![0; problem.len()];
        let mut typical_slopes = Vec::new();
        for (k, function) in problem.functions().enumerate() {
            let support = function.support();
            for &i in &support {
                places[i] = flips.slopes.len();
                flips.appearances[i].push((k, places[i]));
                flips.slopes.push(0.0);
            }
            let mut size = 0.0;
            for &(i, j, c) in function.terms.iter().filter(|term| term.1 > 0) {
                size += c.abs();
                if i == 0 || i == j {
                    flips.slopes[places[j]] += c;
                } else {
                    flips.couplings[i].push((places[j], c));
                    flips.couplings[j].push((places[i], c));
                }
            }
            let mean: f64 = size / support.len() as f64;
            typical_slopes.push(if size > 0.0 { mean } else { 1.0 });
            flips.penalties.push(typical_slopes[0] / typical_slopes[k]);
            if let Some(row) = k.checked_sub(1).map(|k| &problem.rows[k]) {
                let allowance = 4.0 * row.allowance(size);
                flips
                    .allowed
                    .push(row.sides + Interval::new(-allowance, allowance));
            }
        }
        flips
    }

    /// The cost of looking at every flip once.
    pub fn size(&self) -> usize {
        self.slopes.len() + self.appearances.len() + self.allowed.len()
    }

    pub fn walk_from(&self, x: Vec<f64>) -> Walk<'_> {
        let values: Vec<f64> = self.problem.functions().map(|f| f.at(&x)).collect();
        let pairs = self.allowed.iter().zip(&values);
        let violations: Vec<f64> = pairs.map(|(a, &v)| a.distance(v)).collect();
        let mut slopes = self.slopes.clone();
        for (couplings, x) in self.couplings.iter().zip(&x) {
            couplings
                .iter()
                .for_each(|&(place, c)| slopes[place] += c * x);
        }
        Walk {
            flips: self,
            x,
            violated: violations.iter().filter(|&&v| v > 0.0).count(),
            values,
            violations,
            slopes,
            penalties: self.penalties.clone(),
        }
    }
}

pub(super) struct Walk<'a> {
    flips: &'a Flips<'a>,
    pub x: Vec<f64>,
    /// The number of rows that are violated.
    pub violated: usize,
    values: Vec<f64>,
    violations: Vec<f64>,
    slopes: Vec<f64>,
    penalties: Vec<f64>,
}

/// Where a flip would lead.
pub(super) struct Move {
    pub value: f64,
    /// The change in the objective and in the penalized violations together.
    pub cost: f64,
    pub feasible: bool,
}

impl Walk<'_> {
    pub fn value(&self) -> f64 {
        self.values[0]
    }

    #[inline]
    pub fn preview(&self, i: usize) -> Move {
        let sign = 1.0 - 2.0 * self.x[i];
        let (mut change, mut penalty, mut violated) = (0.0, 0.0, self.violated);
        for &(k, place) in &self.flips.appearances[i] {
            let step = sign * self.slopes[place];
            if k == 0 {
                change = step;
            } else {
                let old: f64 = self.violations[k];
                let new: f64 = self.flips.allowed[k].distance(self.values[k] + step);
                penalty += self.penalties[k] * (new - old);
                violated = violated + usize::from(new > 0.0) - usize::from(old > 0.0);
            }
        }
        Move {
            value: self.value() + change,
            cost: change + penalty,
            feasible: violated == 0,
        }
    }

    pub fn flip(&mut self, i: usize) {
        let sign = 1.0 - 2.0 * self.x[i];
        self.x[i] += sign;
        for &(k, place) in &self.flips.appearances[i] {
            self.values[k] += sign * self.slopes[place];
            let new = self.flips.allowed[k].distance(self.values[k]);
            let old = std::mem::replace(&mut self.violations[k], new);
            self.violated = self.violated + usize::from(new > 0.0) - usize::from(old > 0.0);
        }
        for &(place, c) in &self.flips.couplings[i] {
            self.slopes[place] += sign * c;
        }
    }

    /// Raises the penalty of each violated row by `factor`, or lowers all if none is violated.
    pub fn adjust_penalties(&mut self, factor: f64) {
        let rows = self.flips.penalties.iter().zip(&self.violations);
        for (penalty, (first, &violation)) in self.penalties.iter_mut().zip(rows) {
            if self.violated == 0 {
                *penalty = (*penalty / factor).max(PENALTY_RANGE.0 * first);
            } else if violation > 0.0 {
                *penalty = (*penalty * factor).min(PENALTY_RANGE.1 * first);
            }
        }
    }
}
