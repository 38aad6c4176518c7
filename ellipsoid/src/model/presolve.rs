//! Finds the equalities that linear rows state or imply, so that what is left has an interior.
//!
//! One rule covers fixed variables, opposite pairs and rows that force each other: inequalities
//! with a positive combination that is the constant zero all hold with equality. A least-distance
//! problem proposes such rows, and the elimination decides.

use std::collections::BTreeMap;

use super::row::AffineRow;
use super::subspace::{Dependency, Reduced, Subspace};
use crate::linalg::slices::{add_scaled, dot, length};
use crate::linalg::{DoubleDouble, LeastDistance};
use crate::oracle::Row;

/// Rows are asked for room of this share of the distance to them. Where there is less, they are
/// looked at exactly.
const ROOM: f64 = 1e-7;
/// The share of their terms to which slopes cancel when the least-distance problem has no solution.
const CANCELED: f64 = 1e-14;
/// A smaller share of the weight than this is the rounding of the others.
const LEAST_WEIGHT: f64 = 1e-13;
/// Passes of scaling, after which little changes.
const SCALING_PASSES: usize = 3;
/// A row with no variable is met if it misses by less than this many roundings of the middle one
/// of the other rows' data.
const NEIGHBOR_ROUNDINGS: f64 = 16.0;

/// Rows that no point satisfies, with the weights that make their sum a positive constant.
#[derive(Clone, Debug)]
pub struct Obstacle(pub Dependency);

#[derive(Clone, Debug)]
pub struct Presolved {
    pub rows: Vec<AffineRow>,
    pub subspace: Subspace,
    /// Whether each row holds throughout the subspace, to the rounding of its data.
    settled: Vec<bool>,
    /// The combinations that showed inequalities to be equalities, in the order found.
    implications: Vec<Dependency>,
    /// Whether the inequalities that are left were seen to have an interior.
    pub has_interior: bool,
}

/// Restricts the space to the equalities among `rows` and to those that they imply. It stops at the
/// first obstacle, and looks for no more equalities once `expired` says so.
pub fn presolve(
    rows: Vec<AffineRow>,
    start: &[f64],
    epsilon: f64,
    expired: &dyn Fn() -> bool,
) -> (Presolved, Option<Obstacle>) {
    let mut presolved: Presolved = Presolved {
        subspace: Subspace::whole(start.len(), &rows),
        settled: vec![false; rows.len()],
        rows,
        implications: Vec::new(),
        has_interior: false,
    };
    presolved.settle_empty_rows(epsilon);
    let outcome: Result<(), Obstacle> = (presolved.eliminate_equalities())
        .and_then(|()| presolved.find_implied_equalities(start, expired));
    (presolved, outcome.err())
}

impl Presolved {
    /// How many of the problem's inequalities are among the rows.
    pub fn inequalities(&self) -> usize {
        self.rows
            .iter()
            .filter(|row| matches!(row.constraint, Some(Row::Inequality(_))))
            .count()
    }

    /// The numbers of the inequalities that need no watching, in increasing order.
    pub fn settled_inequalities(&self) -> Vec<usize> {
        let settled = self
            .rows
            .iter()
            .zip(&self.settled)
            .filter(|(_, settled)| **settled);
        let number = |(row, _): (&AffineRow, _)| match row.constraint {
            Some(Row::Inequality(number)) => Some(number),
            _ => None,
        };
        let mut numbers: Vec<usize> = settled.filter_map(number).collect();
        numbers.sort_unstable();
        numbers
    }

    fn settle_empty_rows(&mut self, epsilon: f64) {
        let is_empty = |row: &AffineRow| row.terms.is_empty();
        if !self.rows.iter().any(is_empty) {
            return;
        }
        let data = |row: &AffineRow| match row.constant_size {
            0.0 => row
                .terms
                .iter()
                .fold(0.0, |size: f64, term| size.max(term.1.abs())),
            size => size,
        };
        let mut sizes: Vec<f64> = self
            .rows
            .iter()
            .filter(|row| !is_empty(row))
            .map(data)
            .collect();
        sizes.sort_by(f64::total_cmp);
        let middle: f64 = sizes
            .get(sizes.len().saturating_sub(1) / 2)
            .copied()
            .unwrap_or(0.0);
        for (row, settled) in self.rows.iter().zip(&mut self.settled) {
            // An integer is no rounding error, however large the neighbors are.
            *settled = is_empty(row)
                && row.rounding > 0.0
                && row.constant.abs() < NEIGHBOR_ROUNDINGS * epsilon * middle;
        }
    }

    fn eliminate_equalities(&mut self) -> Result<(), Obstacle> {
        let open = |&number: &usize| self.rows[number].is_equality() && !self.settled[number];
        for number in (0..self.rows.len()).filter(open).collect::<Vec<usize>>() {
            let reduced: Reduced = self.subspace.reduce_row(&self.rows, number);
            if reduced.is_constant() {
                self.settle_constant(number, &reduced)?;
            } else {
                self.subspace.restrict(number, reduced, 0.0);
                self.settled[number] = true;
            }
        }
        Ok(())
    }

    fn settle_constant(&mut self, number: usize, reduced: &Reduced) -> Result<(), Obstacle> {
        let constant: f64 = reduced.constant();
        let miss: f64 = if self.rows[number].is_equality() {
            constant.abs()
        } else {
            constant
        };
        if miss > reduced.doubt {
            let mut weights: Dependency = self.subspace.dependency(reduced, number);
            weights
                .iter_mut()
                .for_each(|entry| entry.1 *= constant.signum());
            return Err(Obstacle(self.with_proper_signs(weights)));
        }
        self.settled[number] = true;
        Ok(())
    }

    fn find_implied_equalities(
        &mut self,
        start: &[f64],
        expired: &dyn Fn() -> bool,
    ) -> Result<(), Obstacle> {
        loop {
            let mut open: Vec<Inequality> = Vec::new();
            for number in 0..self.rows.len() {
                if self.settled[number] {
                    continue;
                }
                let reduced: Reduced = self.subspace.reduce_row(&self.rows, number);
                if reduced.is_constant() {
                    self.settle_constant(number, &reduced)?;
                } else {
                    open.push(Inequality {
                        number,
                        normal: self.subspace.free_terms(&reduced),
                        constant: reduced.constant(),
                        room: f64::INFINITY,
                    });
                }
            }
            let center: Vec<f64> = self.subspace.reduce(start);
            self.has_interior = open.len() < 2;
            if self.has_interior
                || expired()
                || !(self.fix_variables(&open)? || self.close_a_pinch(&mut open, center)?)
            {
                return Ok(());
            }
        }
    }

    /// The commonest case is bounds that meet. Returns whether there were any.
    fn fix_variables(&mut self, open: &[Inequality]) -> Result<bool, Obstacle> {
        // For each variable, the tightest bound from below and from above.
        let mut bounds: Vec<[Option<(f64, usize)>; 2]> =
            vec![[None; 2]; self.subspace.free().len()];
        for row in open {
            let mut terms = row.normal.iter().enumerate().filter(|(_, a)| **a != 0.0);
            if let (Some((j, a)), None) = (terms.next(), terms.next()) {
                let (side, excess) = (
                    &mut bounds[j][usize::from(*a > 0.0)],
                    row.constant / a.abs(),
                );
                *side = side
                    .filter(|old| old.0 >= excess)
                    .or(Some((excess, row.number)));
            }
        }
        let mut fixed: bool = false;
        for pair in bounds {
            if let [Some((low, first)), Some((high, second))] = pair
                && low + high >= -ROOM * low.abs()
            {
                fixed |= self.imply(vec![first, second])?;
            }
        }
        Ok(fixed)
    }

    /// Looks for inequalities that leave no room between them, and makes them equalities.
    fn close_a_pinch(
        &mut self,
        open: &mut [Inequality],
        mut center: Vec<f64>,
    ) -> Result<bool, Obstacle> {
        let mut solver: LeastDistance = LeastDistance::new(center.len(), open.len());
        equilibrate(open, &mut solver.scales);
        let sizes: Vec<f64> = open.iter().map(|row| row.size(&solver.scales)).collect();
        // Each pass moves to the rows, or finds rows that have little room but some.
        for _ in 0..open.len() + 4 {
            let values: Vec<f64> = open.iter().map(|row| row.value(&center)).collect();
            let distances = values.iter().zip(&sizes).map(|(value, size)| value / size);
            let depth: f64 = distances.clone().fold(f64::NEG_INFINITY, f64::max);
            if depth < 0.0
                && open
                    .iter()
                    .zip(&values)
                    .all(|(row, value)| row.is_clear(*value, &center))
            {
                self.has_interior = true;
                return Ok(false);
            }
            let scaled = center
                .iter()
                .zip(&solver.scales)
                .map(|(x, scale)| (x / scale).abs());
            let room: f64 = ROOM * scaled.fold(depth, f64::max).max(f64::MIN_POSITIVE.sqrt());
            let asked = |i: usize| values[i] + (room * sizes[i]).min(open[i].room);
            solver.load((0..open.len()).map(|i| (&open[i].normal[..], asked(i))));
            if solver.solve(CANCELED) {
                let step: Vec<f64> = solver.step().collect();
                if length(&step) == 0.0 || !length(&step).is_finite() {
                    return Ok(false);
                }
                add_scaled(&mut center, 1.0, &step);
                let has_room = |(row, size): (&Inequality, &f64)| {
                    row.value(&center) < -0.5 * (room * size).min(row.room)
                };
                if open.iter().zip(&sizes).all(has_room) {
                    self.has_interior = true;
                    return Ok(false);
                }
                continue;
            }
            let support: Vec<(usize, f64)> = solver.weights(LEAST_WEIGHT).collect();
            if self.imply(support.iter().map(|&(i, _)| open[i].number).collect())? {
                return Ok(true);
            }
            let slack: f64 = support.iter().map(|&(i, weight)| -weight * values[i]).sum();
            if slack.is_nan() || slack <= 0.0 {
                return Ok(false);
            }
            for &(i, weight) in &support {
                open[i].room = open[i]
                    .room
                    .min(0.25 * slack / weight / support.len() as f64);
            }
        }
        Ok(false)
    }

    /// Makes equalities of those of these rows that elimination shows to be so.
    fn imply(&mut self, mut numbers: Vec<usize>) -> Result<bool, Obstacle> {
        // A bound on one variable fixes it exactly, so those go first.
        numbers.sort_by_key(|&number| self.rows[number].terms.len());
        let mut trial: Subspace = self.subspace.clone();
        let Some((last, sum)) = numbers.iter().find_map(|&number| {
            let reduced: Reduced = trial.reduce_row(&self.rows, number);
            if reduced.is_constant() {
                return Some((number, reduced));
            }
            trial.restrict(number, reduced, 0.0);
            None
        }) else {
            return Ok(false);
        };
        let dependency: Dependency = trial.dependency(&sum, last);
        let members = || {
            dependency
                .iter()
                .filter(|(number, _)| numbers.contains(number))
        };
        if members().any(|&(_, weight)| weight < 0.0) || sum.constant() < -sum.doubt {
            return Ok(false);
        }
        if sum.constant() > sum.doubt {
            return Err(Obstacle(self.with_proper_signs(dependency)));
        }
        for &(number, weight) in members() {
            let reduced: Reduced = self.subspace.reduce_row(&self.rows, number);
            if !reduced.is_constant() {
                self.subspace
                    .restrict(number, reduced, sum.constant().abs() / weight);
            }
            self.settled[number] = true;
        }
        self.implications.push(dependency);
        Ok(true)
    }

    /// The same combination of rows with no negative weight on an inequality. Each implication sums
    /// to zero, so any multiple of it may be added.
    pub fn with_proper_signs(&self, weights: Dependency) -> Dependency {
        let mut weights: BTreeMap<usize, f64> = weights.into_iter().collect();
        for implication in self.implications.iter().rev() {
            let inequalities = (implication.iter())
                .filter(|&&(number, weight)| weight > 0.0 && !self.rows[number].is_equality());
            let needed =
                |&(number, own): &(usize, f64)| -weights.get(&number).unwrap_or(&0.0) / own;
            let multiple: f64 = inequalities.map(needed).fold(0.0, f64::max);
            for &(number, own) in implication {
                *weights.entry(number).or_insert(0.0) += multiple * own;
            }
        }
        let rounded = |(number, weight): (usize, f64)| match self.rows[number].is_equality() {
            true => (number, weight),
            false => (number, if weight < 0.0 { 0.0 } else { weight }),
        };
        weights.into_iter().map(rounded).collect()
    }
}

/// Writes factors on the columns that bring each row's terms near each other, by alternating
/// geometric means. Bounds on one variable say nothing about that.
fn equilibrate(rows: &[Inequality], scales: &mut [f64]) {
    let mut extremes: Vec<(f64, f64)> = Vec::with_capacity(scales.len());
    let widen = |(low, high): (f64, f64), size: f64| (low.min(size), high.max(size));
    for _ in 0..SCALING_PASSES {
        extremes.clear();
        extremes.resize(scales.len(), (f64::INFINITY, 0.0));
        for row in rows {
            let terms = || {
                (row.normal
                    .iter()
                    .zip(&*scales)
                    .map(|(a, scale)| (a * scale).abs())
                    .enumerate())
                .filter(|term| term.1 > 0.0)
            };
            let (low, high): (f64, f64) =
                terms().map(|term| term.1).fold((f64::INFINITY, 0.0), widen);
            if terms().nth(1).is_some() {
                let mean: f64 = low.sqrt() * high.sqrt();
                terms().for_each(|(j, size)| extremes[j] = widen(extremes[j], size / mean));
            }
        }
        for (scale, &(low, high)) in scales
            .iter_mut()
            .zip(&extremes)
            .filter(|(_, range)| range.1 > 0.0)
        {
            *scale /= (low * high).sqrt();
        }
    }
}

/// An inequality over the free coordinates.
struct Inequality {
    number: usize,
    normal: Vec<f64>,
    constant: f64,
    /// The most room that is asked of it.
    room: f64,
}

impl Inequality {
    fn value(&self, point: &[f64]) -> f64 {
        let terms = self.normal.iter().zip(point).filter(|(a, _)| **a != 0.0);
        let sum = |sum: DoubleDouble, (&a, &x): (&f64, &f64)| sum + DoubleDouble::product(a, x);
        terms.fold(self.constant.into(), sum).to_f64()
    }

    fn size(&self, scales: &[f64]) -> f64 {
        let scaled: Vec<f64> = self.normal.iter().zip(scales).map(|(a, s)| a * s).collect();
        length(&scaled)
    }

    /// Whether `value`, the row's at `point`, is below zero by far more than rounding.
    fn is_clear(&self, value: f64, point: &[f64]) -> bool {
        value < -ROOM * (self.constant.abs() + dot(&self.normal, point).abs())
    }
}
