//! The variables that a relaxation is written in.
//!
//! Each variable is shifted and scaled to a *column* that ranges over [0, 1], [0, ∞) or everything.
//! Linear equations are then solved for some of the columns, which gives the relaxation an interior
//! and implies the products of those equations with every variable. Coefficients are intervals, so
//! all of this is exact.

use crate::quadratic::interval::Interval;
use crate::quadratic::polynomial::Polynomial;
use crate::quadratic::problem::{FEASIBILITY, Problem};

/// An equation of which elimination leaves this share is a combination of the earlier ones.
const DEPENDENT: f64 = 1e-11;

pub(super) type Enclosed = Polynomial<Interval>;

/// Elimination stops when the columns that it has solved for have this many terms.
const FILL_LIMIT: usize = 20_000;
/// A coefficient this much smaller than its row's largest is no pivot.
const PIVOT: f64 = 1e-3;

/// The constraint `body >= 0`, or `body == 0`.
#[derive(Clone)]
pub(super) struct Condition {
    pub body: Enclosed,
    pub equation: bool,
}

impl Condition {
    pub fn nonnegative(body: Enclosed) -> Self {
        Self {
            body,
            equation: false,
        }
    }
}

pub(super) struct Presolved {
    /// The range of each column. Those past the problem's variables are slacks of rows.
    pub ranges: Vec<Interval>,
    /// Each column in terms of those that remain.
    pub columns: Vec<Enclosed>,
    /// Each variable of the problem in terms of the columns that remain.
    pub variables: Vec<Enclosed>,
    pub objective: Enclosed,
    /// The rows that are left.
    pub conditions: Vec<Condition>,
    /// Whether each column is in a product in the objective or a row.
    pub multiplied: Vec<bool>,
}

impl Presolved {
    /// Unbounded variables are measured from `center`, or in proportion to it.
    pub fn new(problem: &Problem, ranges: &[Interval], center: Option<&[f64]>) -> Self {
        let mut presolved = Self {
            ranges: Vec::new(),
            columns: Vec::new(),
            variables: Vec::new(),
            objective: Enclosed::default(),
            conditions: Vec::new(),
            multiplied: Vec::new(),
        };
        for (i, &range) in ranges.iter().enumerate() {
            let variable = presolved.add_column(range, center.map_or(range.nearest(0.0), |x| x[i]));
            presolved.variables.push(variable);
        }
        // The sign of the slope in a free linear variable can never be proved, so each is traded
        // for the slack of a row.
        let is_flat = |(&range, multiplied): (_, bool)| range == Interval::ALL && !multiplied;
        let in_products = multiplied(problem.functions(), ranges.len());
        let flat: Vec<bool> = ranges.iter().zip(in_products).map(is_flat).collect();
        let mut left = Vec::new();
        for row in &problem.rows {
            let tradable = row.body.variables().any(|i| flat[i]);
            let mut body = row.body.enclosed().substitute(&presolved.variables);
            let mut sides = row.sides;
            if body.is_affine() && (sides.is_point() || tradable) {
                let near = center.map_or(sides.nearest(0.0), |x| row.body.at(x));
                body.add_scaled(-1.0, &presolved.add_column(sides, near));
                (body, sides) = (body.merged(), Interval::point(0.0));
            }
            left.push((body, sides));
        }
        left.retain(|(body, sides)| {
            !(body.is_affine() && sides.is_point() && presolved.eliminate(body, &flat))
        });

        for (body, sides) in left {
            let body = body.substitute(&presolved.columns);
            let equation = sides.is_point();
            if sides.high.is_finite() && !equation {
                let body = body.scaled(-1.0).shifted(sides.high);
                presolved.conditions.push(Condition::nonnegative(body));
            }
            if sides.low.is_finite() {
                let body = body.shifted(-sides.low);
                presolved.conditions.push(Condition { body, equation });
            }
        }
        for variable in &mut presolved.variables {
            *variable = variable.substitute(&presolved.columns);
        }
        presolved.objective = problem
            .objective
            .enclosed()
            .substitute(&presolved.variables);
        let bodies = presolved.conditions.iter().map(|condition| &condition.body);
        presolved.multiplied =
            multiplied(bodies.chain([&presolved.objective]), presolved.ranges.len());
        presolved
    }

    /// Whether this column is a variable of the relaxation, being neither fixed nor solved for.
    pub fn remains(&self, column: usize) -> bool {
        column > 0 && self.columns[column].terms == [(0, column, 1.0.into())]
    }

    /// Adds a column, and returns the quantity that it measures, which covers `range`.
    fn add_column(&mut self, range: Interval, near: f64) -> Enclosed {
        let index = self.ranges.len();
        let width = |end: f64| (near - end).abs().max(1.0);
        let (offset, scale, column_range) = match (range.low.is_finite(), range.high.is_finite()) {
            (true, true) => (range.low, range.width(), Interval::UNIT),
            (true, false) => (range.low, width(range.low), Interval::NONNEGATIVE),
            (false, true) => (range.high, -width(range.high), Interval::NONNEGATIVE),
            (false, false) => (near, 1.0, Interval::ALL),
        };
        let varies = index == 0 || scale != 0.0;
        self.ranges
            .push(if index == 0 { range } else { column_range });
        self.columns
            .push(Enclosed::line(0.0, f64::from(varies), index));
        Enclosed::line(offset, scale, index)
    }

    /// Solves `equation == 0` for one column. Says whether the equation is now implied.
    fn eliminate(&mut self, equation: &Enclosed, flat: &[bool]) -> bool {
        let size = equation.rounded().norm();
        let reduced = equation.substitute(&self.columns);
        let rounded = reduced.rounded();
        if rounded.norm() <= DEPENDENT * size {
            return rounded
                .terms
                .iter()
                .all(|term| term.2.abs() <= FEASIBILITY * size);
        }
        let is_flat = |column: usize| flat.get(column) == Some(&true);
        let least = PIVOT * rounded.norm();
        let candidates = reduced.terms.iter().filter(|&&(_, column, c)| {
            column > 0 && !c.contains(0.0) && (c.magnitude() >= least || is_flat(column))
        });
        let merit = |term: &(_, usize, Interval)| (is_flat(term.1), term.2.magnitude().to_bits());
        let Some(&(_, pivot, coefficient)) = candidates.max_by_key(|term| merit(term)) else {
            return false;
        };
        let fill = |column: &Enclosed| column.terms.len().saturating_sub(1);
        if self.columns.iter().map(fill).sum::<usize>() + reduced.terms.len() > FILL_LIMIT {
            return false;
        }
        let others = reduced.terms.iter().filter(|term| term.1 != pivot);
        let solved = Enclosed {
            terms: others.map(|&(i, j, c)| (i, j, -c / coefficient)).collect(),
        };
        for column in &mut self.columns {
            if let Some(place) = column.terms.iter().position(|term| term.1 == pivot) {
                let (_, _, weight) = column.terms.remove(place);
                column.add_scaled(weight, &solved);
                *column = std::mem::take(column).merged();
            }
        }
        true
    }
}

/// Whether each of `count` variables is in a product in some of `functions`.
fn multiplied<'a, C: 'a>(
    functions: impl Iterator<Item = &'a Polynomial<C>>,
    count: usize,
) -> Vec<bool> {
    let mut multiplied = vec![false; count];
    for &(i, j, _) in functions.flat_map(|f| &f.terms).filter(|term| term.0 > 0) {
        (multiplied[i], multiplied[j]) = (true, true);
    }
    multiplied
}
