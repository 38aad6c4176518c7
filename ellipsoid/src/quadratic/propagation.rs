//! Narrows the ranges of variables by what each constraint leaves possible, one at a time.

use std::collections::VecDeque;

use super::interval::Interval;
use super::polynomial::Polynomial;
use super::problem::{Problem, Row, binary_values};

/// The share of its width that a range must lose for the change to be worth keeping.
const PROGRESS: f64 = 0.05;
/// Ranges can shrink for ever, so each row is looked at only about this often.
const VISITS: usize = 12;

pub(super) struct Propagation<'a> {
    problem: &'a Problem,
    inequalities: Vec<Inequality>,
    /// The inequalities that each variable appears in.
    appearances: Vec<Vec<usize>>,
}

/// One side of a row, as `function <= rhs`.
struct Inequality {
    row: Row,
    function: Separated,
    rhs: f64,
}

/// A polynomial as a constant, a parabola in each variable, and products of two of them.
struct Separated {
    constant: f64,
    parabolas: Vec<Parabola>,
    /// The factors are given by their places in `parabolas`.
    products: Vec<(usize, usize, f64)>,
}

/// `square·x² + slope·x`.
#[derive(Clone, Copy)]
struct Parabola {
    variable: usize,
    square: f64,
    slope: f64,
}

/// A sum of lower bounds, from which a part can be taken out again although some are infinite.
#[derive(Clone, Copy)]
struct Activity {
    finite: Interval,
    infinite: usize,
    size: f64,
}

impl<'a> Propagation<'a> {
    /// With a `cutoff`, points with a larger objective are ruled out too.
    pub fn new(problem: &'a Problem, cutoff: Option<f64>) -> Self {
        let objective = cutoff.map(|cutoff| Row {
            body: problem.objective.clone(),
            sides: Interval::new(f64::NEG_INFINITY, cutoff),
            tolerance: 0.0,
        });
        let mut inequalities = Vec::new();
        let mut appearances = vec![Vec::new(); problem.len()];
        for row in problem.rows.iter().chain(&objective) {
            for (sign, rhs) in [(1.0, row.sides.high), (-1.0, -row.sides.low)] {
                if rhs.is_finite() {
                    let function = Separated::new(&row.body.scaled(sign));
                    for parabola in &function.parabolas {
                        appearances[parabola.variable].push(inequalities.len());
                    }
                    inequalities.push(Inequality {
                        row: row.clone(),
                        function,
                        rhs,
                    });
                }
            }
        }
        Self {
            problem,
            inequalities,
            appearances,
        }
    }

    /// Narrows `ranges` without losing a feasible point. Returns false if there is none.
    pub fn narrow(&self, ranges: &mut [Interval]) -> bool {
        let sides = self.problem.rows.iter().map(|row| row.sides);
        let contradictory = sides.chain(ranges.iter().copied()).any(Interval::is_empty);
        !contradictory && self.visit((0..self.inequalities.len()).collect(), ranges)
    }

    /// Fixes a variable, and narrows the others as [`Propagation::narrow`] does.
    pub fn fix(&self, variable: usize, value: f64, ranges: &mut [Interval]) -> bool {
        ranges[variable] = Interval::point(value);
        self.visit(self.appearances[variable].iter().copied().collect(), ranges)
    }

    fn visit(&self, mut queue: VecDeque<usize>, ranges: &mut [Interval]) -> bool {
        let mut queued = vec![false; self.inequalities.len()];
        queue.iter().for_each(|&index| queued[index] = true);
        for _ in 0..VISITS * self.inequalities.len() {
            let Some(index) = queue.pop_front() else {
                break;
            };
            queued[index] = false;
            let Some(allowed) = self.inequalities[index].allowed(ranges) else {
                return false;
            };
            for (variable, mut range) in allowed {
                if self.problem.binary[variable] {
                    range = binary_values(range);
                }
                if range.is_empty() {
                    return false;
                }
                if is_progress(ranges[variable], range) {
                    ranges[variable] = range;
                    for &other in &self.appearances[variable] {
                        if !std::mem::replace(&mut queued[other], true) {
                            queue.push_back(other);
                        }
                    }
                }
            }
        }
        true
    }
}

fn is_progress(old: Interval, new: Interval) -> bool {
    let moved = |old: f64, new: f64| (new - old).abs() > PROGRESS * new.abs();
    if old.is_bounded() {
        new.width() < (1.0 - PROGRESS) * old.width()
    } else {
        moved(old.low, new.low) || moved(old.high, new.high)
    }
}

/// A lower bound on `function` over the box.
pub(super) fn least(function: &Polynomial, ranges: &[Interval]) -> f64 {
    let (activity, _) = Separated::new(function).activities(ranges);
    activity.without(Activity::ZERO)
}

impl Inequality {
    /// The range that is left to each variable, or nothing if the inequality cannot be met.
    fn allowed(&self, ranges: &[Interval]) -> Option<Vec<(usize, Interval)>> {
        let (activity, shares) = self.function.activities(ranges);
        let rhs = Interval::point(self.rhs) + self.row.allowance(activity.size);
        if activity.without(Activity::ZERO) > rhs.high {
            return None;
        }
        let parabolas = &self.function.parabolas;
        let mut slopes: Vec<Interval> = parabolas.iter().map(|p| p.slope.into()).collect();
        for &(a, b, c) in &self.function.products {
            slopes[a] = slopes[a] + ranges[parabolas[b].variable] * c;
            slopes[b] = slopes[b] + ranges[parabolas[a].variable] * c;
        }
        let narrowed = parabolas
            .iter()
            .zip(slopes)
            .zip(shares)
            .map(|((p, slope), share)| {
                let room = (rhs - activity.without(share)).high;
                let right = sublevel(p.square, slope.low, room, ranges[p.variable]);
                let left = -sublevel(p.square, -slope.high, room, -ranges[p.variable]);
                let hull = match (left.is_empty(), right.is_empty()) {
                    (true, _) => right,
                    (_, true) => left,
                    _ => Interval::new(left.low, right.high),
                };
                (p.variable, hull)
            });
        Some(narrowed.collect())
    }
}

/// Encloses the `x >= 0` in `range` with `square·x² + slope·x <= room`.
fn sublevel(square: f64, slope: f64, room: f64, range: Interval) -> Interval {
    const EMPTY: Interval = Interval::new(1.0, 0.0);
    let mut range = range.intersection(Interval::NONNEGATIVE);
    if range.is_empty() || !slope.is_finite() || !room.is_finite() {
        return range;
    }
    let (slope, room) = (Interval::point(slope), Interval::point(room));
    if square == 0.0 {
        match slope.low {
            ..0.0 => range.low = range.low.max((room / slope).low),
            0.0 if room.low < 0.0 => return EMPTY,
            _ => range.high = range.high.min((room / slope).high),
        }
        return range;
    }
    let discriminant = slope * slope + room * square * 4.0;
    let root = |sign: f64| (discriminant.sqrt() * sign - slope) / square * 0.5;
    if square > 0.0 && discriminant.high < 0.0 {
        return EMPTY;
    } else if square > 0.0 {
        return range.intersection(Interval::new(root(-1.0).low, root(1.0).high));
    }
    let (first, second) = (root(1.0).high, root(-1.0).low);
    if discriminant.low > 0.0 && range.low > first {
        range.low = range.low.max(second);
    }
    if discriminant.low > 0.0 && range.high < second {
        range.high = range.high.min(first);
    }
    range
}

impl Separated {
    fn new(function: &Polynomial) -> Self {
        let support = function.support();
        let place = |variable| support.partition_point(|&other| other < variable);
        let flat = |&variable| Parabola {
            variable,
            square: 0.0,
            slope: 0.0,
        };
        let mut separated = Self {
            constant: 0.0,
            parabolas: support.iter().map(flat).collect(),
            products: Vec::new(),
        };
        for &(i, j, c) in &function.terms {
            match (i, j) {
                (0, 0) => separated.constant = c,
                (0, _) => separated.parabolas[place(j)].slope = c,
                _ if i == j => separated.parabolas[place(j)].square = c,
                _ => separated.products.push((place(i), place(j), c)),
            }
        }
        separated
    }

    /// The least values of all parts together, and of the parts with each variable.
    fn activities(&self, ranges: &[Interval]) -> (Activity, Vec<Activity>) {
        let mut activity = Activity::ZERO;
        let mut shares = vec![Activity::ZERO; self.parabolas.len()];
        activity.add(self.constant);
        for (parabola, share) in self.parabolas.iter().zip(&mut shares) {
            let least = parabola.least(ranges[parabola.variable]);
            activity.add(least);
            share.add(least);
        }
        for &(a, b, c) in &self.products {
            let range = |place: usize| ranges[self.parabolas[place].variable];
            let least = (range(a) * range(b) * c).low;
            activity.add(least);
            shares[a].add(least);
            shares[b].add(least);
        }
        (activity, shares)
    }
}

impl Parabola {
    fn least(self, range: Interval) -> f64 {
        let slope = Interval::point(self.slope);
        if self.square == 0.0 {
            return (range * slope).low;
        }
        let vertex = -slope / self.square * 0.5;
        if self.square > 0.0 && !vertex.intersection(range).is_empty() {
            return (vertex * slope * 0.5).low;
        }
        let at = |x: f64| match x.is_finite() {
            true => ((Interval::point(x) * self.square + slope) * x).low,
            false => self.square * f64::INFINITY,
        };
        at(range.low).min(at(range.high))
    }
}

impl Activity {
    const ZERO: Self = Self {
        finite: Interval::point(0.0),
        infinite: 0,
        size: 0.0,
    };

    fn add(&mut self, least: f64) {
        if least.is_finite() {
            self.finite = self.finite + least;
            self.size += least.abs();
        } else {
            self.infinite += 1;
        }
    }

    fn without(self, part: Self) -> f64 {
        if self.infinite > part.infinite {
            f64::NEG_INFINITY
        } else {
            (self.finite - part.finite).low
        }
    }
}
