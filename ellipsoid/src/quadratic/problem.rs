//! A model that has been checked and turned into a minimization, and what counts as feasible.

use super::expression::Quadratic;
use super::interval::Interval;
use super::model::Model;
use super::polynomial::Polynomial;
use super::run::common_divisor;
use crate::{Error, ErrorKind};

/// How far a constraint on continuous variables may be missed, relative to its coefficients.
const FEASIBILITY: f64 = 1e-9;

/// Entry 0 of each list belongs to the constant one.
pub(super) struct Problem {
    pub ranges: Vec<Interval>,
    pub binary: Vec<bool>,
    pub objective: Polynomial,
    pub rows: Vec<Row>,
    /// How large the data suggest that a variable could be.
    pub reach: f64,
}

/// The constraint that `body` lies within `sides`.
#[derive(Clone)]
pub(super) struct Row {
    pub body: Polynomial,
    pub sides: Interval,
    /// The violation that is forgiven beyond rounding; none if all variables are binary.
    pub slack: f64,
}

impl Row {
    /// The violation that is forgiven where the sizes of the terms add up to `size`.
    pub fn allowance(&self, size: f64) -> f64 {
        let roundings = 2.0 + (self.body.terms.len() as f64).sqrt();
        self.slack + roundings * f64::EPSILON * size
    }

    fn surely_holds_at(&self, x: &[f64]) -> bool {
        let terms = self.body.terms.iter();
        let value: Interval = terms
            .map(|&(i, j, c)| Interval::point(c) * x[i] * x[j])
            .sum();
        [value.low, value.high]
            .iter()
            .all(|&end| self.sides.distance(end) <= self.slack)
    }

    fn holds_at(&self, x: &[f64]) -> bool {
        let terms = self.body.terms.iter();
        let size: f64 = terms.map(|&(i, j, c)| (c * x[i] * x[j]).abs()).sum();
        size.is_finite() && self.sides.distance(self.body.at(x)) <= self.allowance(size)
    }
}

impl Problem {
    pub fn new(model: &Model) -> Result<Self, Error> {
        let mut problem = Self {
            ranges: vec![Interval::point(1.0)],
            binary: vec![false],
            objective: checked(model, &model.objective, "the objective")?
                .scaled(model.sense.sign()),
            rows: Vec::new(),
            reach: 1.0,
        };
        for (index, domain) in model.domains.iter().enumerate() {
            let Interval { low, high } = domain.range;
            if !(low < f64::INFINITY && high > f64::NEG_INFINITY) {
                let message = format!("variable {index} has the bounds {low} and {high}");
                return Err(Error::new(ErrorKind::NotFinite, message));
            }
            problem.binary.push(domain.binary);
            problem.ranges.push(match domain.binary {
                true => binary_values(domain.range),
                false => domain.range,
            });
        }
        for (index, (expression, sides)) in model.constraints.iter().enumerate() {
            let body = checked(model, expression, &format!("constraint {index}"))?;
            let continuous = |i: usize| i > 0 && !problem.binary[i];
            let slack = FEASIBILITY * problem.largest_term(&body, continuous);
            let sides = *sides;
            if sides != Interval::ALL {
                problem.rows.push(Row { body, sides, slack });
            }
        }
        let ends = |range: Interval| [range.low, range.high];
        let sides = problem
            .rows
            .iter()
            .map(|row| spread(&row.body, ends(row.sides)));
        let bounds = problem
            .ranges
            .iter()
            .flat_map(|&range| ends(range))
            .map(f64::abs);
        let sizes = sides.chain(bounds).filter(|size| size.is_finite());
        problem.reach = sizes.fold(spread(&problem.objective, [0.0; 2]), f64::max);
        Ok(problem)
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
        // Far enough out, rounding would excuse any violation.
        let near = x.iter().all(|x| x.abs() <= 1e3 * self.reach);
        let holds = |row: &Row| {
            if near {
                row.holds_at(x)
            } else {
                row.surely_holds_at(x)
            }
        };
        (0..self.len()).all(allowed) && self.rows.iter().all(holds)
    }

    /// A number of which every value of the objective is a multiple, or zero.
    pub fn spacing(&self) -> f64 {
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
    let numbers = function
        .terms
        .iter()
        .map(|term| term.2)
        .chain(sides)
        .map(f64::abs);
    let widen = |(least, most): (f64, f64), x: f64| (least.min(x), most.max(x));
    let (least, most) = numbers
        .filter(|x| x.is_normal())
        .fold((f64::INFINITY, 0.0), widen);
    most / least
}

/// The values 0 and 1, as far as they lie in `range`.
pub(super) fn binary_values(range: Interval) -> Interval {
    let low = if range.low > 0.0 {
        range.low.ceil()
    } else {
        0.0
    };
    Interval::new(low, range.high.floor().min(1.0) + 0.0)
}

fn checked(model: &Model, expression: &Quadratic, name: &str) -> Result<Polynomial, Error> {
    let polynomial = expression.0.clone().merged();
    let count = model.domains.len();
    if let Some(index) = polynomial.variables().find(|&index| index > count) {
        let index = index - 1;
        let message = format!("{name} uses variable {index}, but the model has {count} variables");
        return Err(Error::new(ErrorKind::Dimension, message));
    }
    if let Some(&(i, j, c)) = polynomial.terms.iter().find(|term| !term.2.is_finite()) {
        let place = match (i, j) {
            (0, 0) => "its constant".to_owned(),
            (0, _) => format!("the coefficient of variable {}", j - 1),
            _ => format!("the coefficient of variables {} and {}", i - 1, j - 1),
        };
        let message = format!("{name} has {c} as {place}");
        return Err(Error::new(ErrorKind::NotFinite, message));
    }
    Ok(polynomial)
}
