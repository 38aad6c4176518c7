//! Tabu search over binary variables. It may cross infeasible points, at a price that rises for
//! each row while that is violated and falls while all are met.

use crate::quadratic::interval::Interval;
use crate::quadratic::problem::Problem;
use crate::quadratic::run::Run;

const PRICE_FACTOR: f64 = 1.15;
/// The number of slopes that one search may look at.
const WORK_LIMIT: usize = 50_000_000;

/// Function 0 is the objective, and the rows follow. A slope is the change in one function when
/// one variable goes from 0 to 1.
pub(super) struct Tabu<'a> {
    problem: &'a Problem,
    /// The variables that are not fixed.
    free: Vec<usize>,
    /// For each variable, the functions that it appears in and the places of its slopes.
    appearances: Vec<Vec<(usize, usize)>>,
    /// For each variable, the slopes that change with it, and by how much.
    couplings: Vec<Vec<(usize, f64)>>,
    /// The slopes where all variables are zero.
    base_slopes: Vec<f64>,
    /// For each function, the values that are allowed.
    allowed: Vec<Interval>,
    /// For each function, the first price of a unit of violation.
    base_prices: Vec<f64>,
}

impl<'a> Tabu<'a> {
    pub fn new(problem: &'a Problem, ranges: &[Interval]) -> Self {
        let mut tabu = Self {
            problem,
            free: (0..problem.len())
                .filter(|&i| !ranges[i].is_point())
                .collect(),
            appearances: vec![Vec::new(); problem.len()],
            couplings: vec![Vec::new(); problem.len()],
            base_slopes: Vec::new(),
            allowed: vec![Interval::ALL],
            base_prices: Vec::new(),
        };
        let mut places = vec![0; problem.len()];
        let mut typical_slopes = Vec::new();
        for (k, function) in problem.functions().enumerate() {
            let support = function.support();
            for &i in &support {
                places[i] = tabu.base_slopes.len();
                tabu.appearances[i].push((k, places[i]));
                tabu.base_slopes.push(0.0);
            }
            let mut size = 0.0;
            for &(i, j, c) in function.terms.iter().filter(|term| term.1 > 0) {
                size += c.abs();
                if i == 0 || i == j {
                    tabu.base_slopes[places[j]] += c;
                } else {
                    tabu.couplings[i].push((places[j], c));
                    tabu.couplings[j].push((places[i], c));
                }
            }
            typical_slopes.push(if size > 0.0 {
                size / support.len() as f64
            } else {
                1.0
            });
            tabu.base_prices.push(typical_slopes[0] / typical_slopes[k]);
            if let Some(row) = k.checked_sub(1).map(|k| &problem.rows[k]) {
                let allowance = 4.0 * row.allowance(size);
                tabu.allowed
                    .push(row.sides + Interval::new(-allowance, allowance));
            }
        }
        tabu
    }

    /// The number of slopes that one search looks at.
    pub fn work(&self) -> usize {
        self.moves() * self.work_per_move()
    }

    fn work_per_move(&self) -> usize {
        self.base_slopes.len() + self.free.len() + self.allowed.len()
    }

    fn moves(&self) -> usize {
        (20 * self.free.len()).min(WORK_LIMIT / self.work_per_move())
    }

    /// The best feasible point on a walk from the binary point `x`.
    pub fn search(&self, mut x: Vec<f64>, run: &mut Run<'_>) -> Option<Vec<f64>> {
        let mut values: Vec<f64> = self.problem.functions().map(|f| f.at(&x)).collect();
        let mut slopes = self.base_slopes.clone();
        for (couplings, x) in self.couplings.iter().zip(&x) {
            couplings
                .iter()
                .for_each(|&(place, c)| slopes[place] += c * x);
        }
        let mut prices = self.base_prices.clone();
        let mut frozen_until = vec![0; x.len()];
        let mut best = (f64::INFINITY, None);
        let longest_tenure = (self.free.len() / 3).min(10 + self.free.len() / 50);
        for time in 0..=self.moves() {
            let violations: Vec<f64> = self
                .allowed
                .iter()
                .zip(&values)
                .map(|(a, &v)| a.distance(v))
                .collect();
            let violated = violations.iter().filter(|&&v| v > 0.0).count();
            if violated == 0 && values[0] < best.0 {
                best = (values[0], Some(x.clone()));
            }
            for ((price, base), &violation) in
                prices.iter_mut().zip(&self.base_prices).zip(&violations)
            {
                if violated == 0 {
                    *price = (*price / PRICE_FACTOR).max(1e-3 * base);
                } else if violation > 0.0 {
                    *price = (*price * PRICE_FACTOR).min(1e6 * base);
                }
            }

            let mut choice = (f64::INFINITY, None);
            let (before, after) = self.free.split_at(run.rng.usize(..=self.free.len()));
            for &i in after.iter().chain(before) {
                let sign = 1.0 - 2.0 * x[i];
                let (mut change, mut penalty, mut left) = (0.0, 0.0, violated);
                for &(k, place) in &self.appearances[i] {
                    if k == 0 {
                        change = sign * slopes[place];
                    } else {
                        let violation = self.allowed[k].distance(values[k] + sign * slopes[place]);
                        penalty += prices[k] * (violation - violations[k]);
                        left =
                            left + usize::from(violation > 0.0) - usize::from(violations[k] > 0.0);
                    }
                }
                let record = left == 0 && values[0] + change < best.0 - 1e-12 * values[0].abs();
                let score = change + penalty;
                if (record || frozen_until[i] <= time) && score < choice.0 {
                    choice = (score, Some(i));
                }
            }
            let Some(i) = choice.1 else { break };
            let sign = 1.0 - 2.0 * x[i];
            x[i] += sign;
            for &(k, place) in &self.appearances[i] {
                values[k] += sign * slopes[place];
            }
            for &(place, c) in &self.couplings[i] {
                slopes[place] += sign * c;
            }
            frozen_until[i] = time + 2 + run.rng.usize(..=longest_tenure);
            if time % 256 == 255 && !run.proceed() {
                break;
            }
        }
        best.1
    }
}
