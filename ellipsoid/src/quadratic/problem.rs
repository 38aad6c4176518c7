//! A checked model as a minimization, and what counts as feasible.

use super::interval::Interval;
use super::polynomial::Polynomial;
use super::run::common_divisor;

/// How far a constraint on continuous variables may be missed, relative to its coefficients.
pub(super) const FEASIBILITY: f64 = 1e-9;
/// Rounding is allowed for only within this multiple of the data's scale, or it would excuse all.
const FAR: f64 = 1e3;

/// Entry 0 of each list belongs to the constant one.
pub(super) struct Problem {
    pub ranges: Vec<Interval>,
    pub binary: Vec<bool>,
    pub objective: Polynomial,
    pub rows: Vec<Row>,
    /// How large the data suggest that a variable could be.
    pub data_scale: f64,
}

/// The constraint that `body` lies within `sides`.
#[derive(Clone)]
pub(super) struct Row {
    pub body: Polynomial,
    pub sides: Interval,
    /// The violation that is forgiven beyond rounding; none if all variables are binary.
    pub tolerance: f64,
}

impl Row {
    /// The violation that is forgiven where the sizes of the terms add up to `size`.
    pub fn allowance(&self, size: f64) -> f64 {
        let roundings = 2.0 + (self.body.terms.len() as f64).sqrt();
        self.tolerance + roundings * f64::EPSILON * size
    }

    fn surely_holds_at(&self, x: &[f64]) -> bool {
        let terms = self.body.terms.iter();
        let value: Interval = terms
            .map(|&(i, j, c)| Interval::point(c) * x[i] * x[j])
            .sum();
        [value.low, value.high]
            .iter()
            .all(|&end| self.sides.distance(end) <= self.tolerance)
    }

    fn holds_at(&self, x: &[f64]) -> bool {
        let terms = self.body.terms.iter();
        let size: f64 = terms.map(|&(i, j, c)| (c * x[i] * x[j]).abs()).sum();
        size.is_finite() && self.sides.distance(self.body.at(x)) <= self.allowance(size)
    }
}

impl Problem {
    /// Takes the range and the kind of each variable, the constant included, and the body and the
    /// sides of each row.
    pub fn new(
        ranges: Vec<Interval>,
        binary: Vec<bool>,
        objective: Polynomial,
        rows: Vec<(Polynomial, Interval)>,
    ) -> Self {
        let mut problem: Self = Self {
            ranges,
            binary,
            objective,
            rows: Vec::new(),
            data_scale: 1.0,
        };
        for (body, sides) in rows.into_iter().filter(|row| row.1 != Interval::ALL) {
            let continuous = |i: usize| i > 0 && !problem.binary[i];
            let tolerance: f64 = FEASIBILITY * problem.largest_term(&body, continuous);
            problem.rows.push(Row {
                body,
                sides,
                tolerance,
            });
        }
        let ends = |range: Interval| [range.low, range.high];
        let rows = problem.rows.iter();
        let sides = rows.map(|row| spread(&row.body, ends(row.sides)));
        let bounds = problem.ranges.iter().flat_map(|&range| ends(range));
        let sizes = sides.chain(bounds.map(f64::abs)).filter(|x| x.is_finite());
        problem.data_scale = sizes.fold(spread(&problem.objective, [0.0; 2]), f64::max);
        problem
    }

    /// The number of variables, the constant included.
    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    /// The objective and the bodies of the rows.
    pub fn functions(&self) -> impl Iterator<Item = &Polynomial> {
        std::iter::once(&self.objective).chain(self.rows.iter().map(|row| &row.body))
    }

    /// The unit of a variable: one, unless its bounds make it smaller.
    pub fn unit(&self, index: usize) -> f64 {
        self.ranges[index].magnitude().min(1.0)
    }

    pub fn is_feasible(&self, x: &[f64]) -> bool {
        let allowed = |i: usize| {
            let whole = !self.binary[i] || x[i].fract() == 0.0;
            whole && x[i].is_finite() && self.ranges[i].contains(x[i])
        };
        let near = x.iter().all(|x| x.abs() <= FAR * self.data_scale);
        let holds = |row: &Row| match near {
            true => row.holds_at(x),
            false => row.surely_holds_at(x),
        };
        (0..self.len()).all(allowed) && self.rows.iter().all(holds)
    }

    /// A number of which every value of the objective is a multiple, or zero.
    pub fn granularity(&self) -> f64 {
        if self.objective.variables().all(|i| self.binary[i]) {
            common_divisor(self.objective.terms.iter().map(|term| term.2))
        } else {
            0.0
        }
    }

    /// The size of a value below which the default tolerance stops shrinking.
    pub fn gap_floor(&self) -> f64 {
        self.largest_term(&self.objective, |i| i > 0).min(1.0)
    }

    /// The largest term, with each variable at its unit, among those with a `counted` variable.
    fn largest_term(&self, function: &Polynomial, counted: impl Fn(usize) -> bool) -> f64 {
        let terms = function.terms.iter();
        terms
            .filter(|&&(i, j, _)| counted(i) || counted(j))
            .map(|&(i, j, c)| c.abs() * self.unit(i) * self.unit(j))
            .fold(0.0, f64::max)
    }
}

/// The ratio of the largest to the smallest number in a function and its sides.
fn spread(function: &Polynomial, sides: [f64; 2]) -> f64 {
    let numbers = function.terms.iter().map(|term| term.2).chain(sides);
    let widen = |(least, most): (f64, f64), x: f64| (least.min(x.abs()), most.max(x.abs()));
    let (least, most) = numbers
        .filter(|x| x.is_normal())
        .fold((f64::INFINITY, 0.0), widen);
    most / least
}

/// The values 0 and 1, as far as they lie in `range`.
pub(super) fn binary_values(range: Interval) -> Interval {
    // Adding zero turns −0 into 0.
    Interval::new(
        range.low.ceil().max(0.0) + 0.0,
        range.high.floor().min(1.0) + 0.0,
    )
}
