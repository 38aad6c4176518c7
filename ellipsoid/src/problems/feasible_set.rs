//! All of a problem's constraints, numbered across their sets.

use std::ops::Range;

use super::summary::not_a_number;
use crate::model::AffineRow;
use crate::oracle::{Leader, LinearRow, Row};
use crate::solver::WorkingSet;
use crate::{Constraints, Error, Real};

/// The inequalities of a set are not recorded if they are more than this share of the terms that
/// may be, since few of them would fit.
const RECORDED_SHARE: usize = 2;
/// A set of up to the first number of inequalities, and the second for each variable, is small.
const SMALL_SET: (usize, usize) = (64, 16);

/// One set of constraints, on some of the coordinates.
struct Set<'a, T> {
    constraints: &'a mut dyn Constraints<T>,
    coordinates: Range<usize>,
    inequalities: Range<usize>,
    equalities: Range<usize>,
    working: Option<WorkingSet<T>>,
    /// The inequalities that need watching, if the equalities see to the others.
    watched: Option<Vec<usize>>,
}

pub struct FeasibleSet<'a, T> {
    sets: Vec<Set<'a, T>>,
    leaders: Vec<Leader<T>>,
}

impl<'a, T: Real> FeasibleSet<'a, T> {
    pub fn new() -> Self {
        Self {
            sets: Vec::new(),
            leaders: Vec::new(),
        }
    }

    /// Checks a set against the start, and appends it.
    pub fn add(
        &mut self,
        constraints: &'a mut dyn Constraints<T>,
        coordinates: Range<usize>,
        start: &[T],
    ) -> Result<(), Error> {
        let x = &start[coordinates.clone()];
        constraints.validate(x)?;
        let first = self.inequalities();
        self.sets.push(Set {
            inequalities: first..first + constraints.inequalities().count(x),
            equalities: 0..0,
            constraints,
            coordinates,
            working: None,
            watched: None,
        });
        Ok(())
    }

    pub fn inequalities(&self) -> usize {
        self.sets.last().map_or(0, |set| set.inequalities.end)
    }

    pub fn is_empty(&self) -> bool {
        self.sets.is_empty()
    }

    /// All the equalities, and then the linear inequalities and edges of domains, up to `capacity`
    /// terms for each set. The inequalities may be violated by `tolerance`.
    pub fn linear_rows(
        &mut self,
        start: &[T],
        capacity: usize,
        tolerance: f64,
    ) -> Result<Vec<AffineRow>, Error> {
        let mut rows: Vec<AffineRow> = self.equalities(start.len())?;
        for set in self
            .sets
            .iter_mut()
            .filter(|set| set.inequalities.len() <= capacity / RECORDED_SHARE)
        {
            for mut row in set
                .constraints
                .linear_rows(&start[set.coordinates.clone()], capacity)
            {
                row.terms
                    .iter_mut()
                    .for_each(|term| term.0 += set.coordinates.start);
                if let Some(Row::Inequality(number)) = &mut row.constraint {
                    *number += set.inequalities.start;
                    row.constant -= tolerance;
                }
                rows.extend(AffineRow::new(row, T::epsilon().widen()));
            }
        }
        Ok(rows)
    }

    /// The equalities are read at zero, where no term is rounded.
    fn equalities(&mut self, dimension: usize) -> Result<Vec<AffineRow>, Error> {
        let zero: Vec<T> = vec![T::zero(); dimension];
        let mut rows: Vec<Option<AffineRow>> = Vec::new();
        for set in &mut self.sets {
            let first: usize = rows.len();
            set.constraints
                .equalities(&zero[set.coordinates.clone()], &mut |value, slope| {
                    let terms = set.coordinates.clone().zip(slope.iter().map(|a| a.widen()));
                    let row: LinearRow = LinearRow {
                        constraint: Some(Row::Equality(rows.len())),
                        terms: terms.filter(|term| term.1 != 0.0).collect(),
                        constant: value.widen(),
                        constant_size: 0.0,
                    };
                    rows.push(AffineRow::new(row, T::epsilon().widen()));
                });
            set.equalities = first..rows.len();
        }
        match rows.iter().position(Option::is_none) {
            Some(number) => Err(self.explain_nan(&zero, Row::Equality(number))),
            None => Ok(rows.into_iter().flatten().collect()),
        }
    }

    /// Stops watching these inequalities, which are in increasing order.
    pub fn waive(&mut self, numbers: Vec<usize>) {
        for set in &mut self.sets {
            if numbers
                .iter()
                .any(|number| set.inequalities.contains(number))
            {
                let kept = set
                    .inequalities
                    .clone()
                    .filter(|number| numbers.binary_search(number).is_err());
                set.watched = Some(kept.map(|number| number - set.inequalities.start).collect());
            }
        }
    }

    pub fn is_waived(&mut self, number: usize) -> bool {
        let (set, index) = self.locate(Row::Inequality(number));
        set.watched
            .as_ref()
            .is_some_and(|watched| watched.binary_search(&index).is_err())
    }

    /// Gives each large set a working set. Returns whether any got one.
    pub fn use_working_sets(&mut self, dimension: usize) -> bool {
        for set in self.sets.iter_mut().filter(|set| set.watched.is_none()) {
            set.working = WorkingSet::new(set.inequalities.len(), dimension);
        }
        self.sets.iter().any(|set| set.working.is_some())
    }

    /// Adds inequalities above `threshold` to the working sets. Returns whether any was new.
    pub fn extend(&mut self, x: &[T], threshold: T) -> Result<bool, Error> {
        let (mut grew, mut broken) = (false, None);
        for set in &mut self.sets {
            if let Some(working) = &mut set.working {
                let x = &x[set.coordinates.clone()];
                let (worst, added) = working.extend(set.constraints.inequalities(), x, threshold);
                grew |= added;
                broken = broken.or(worst
                    .value
                    .is_nan()
                    .then_some(set.inequalities.start + worst.index));
            }
        }
        broken.map_or(Ok(grew), |number| {
            Err(self.explain_nan(x, Row::Inequality(number)))
        })
    }

    /// The largest of the inequalities that are being watched. `scratch` is overwritten.
    pub fn worst(&mut self, x: &[T], scratch: &mut [T]) -> Option<Leader<T>> {
        let mut worst: Option<Leader<T>> = None;
        for set in self
            .sets
            .iter_mut()
            .filter(|set| !set.inequalities.is_empty())
        {
            let (x, pieces) = (&x[set.coordinates.clone()], set.constraints.inequalities());
            let mut leader = [Leader {
                index: 0,
                value: T::neg_infinity(),
            }];
            match set
                .working
                .as_ref()
                .map(|working| &working.members)
                .or(set.watched.as_ref())
            {
                Some(members) if members.is_empty() => continue,
                Some(members) => {
                    leader[0] = pieces.evaluate_among(x, members, &mut scratch[..x.len()])
                }
                None => pieces.scan(x, set.inequalities.len(), &mut leader),
            }
            let [Leader { index, value }] = leader;
            if worst.is_none_or(|worst| value > worst.value || value.is_nan()) {
                worst = Some(Leader {
                    index: set.inequalities.start + index,
                    value,
                });
            }
        }
        worst
    }

    /// Lists watched inequalities that may be above `floor`: the members of a working set, or
    /// else the leader of each run, which in a small set is each one.
    pub fn candidates(&mut self, x: &[T], floor: T, numbers: &mut Vec<usize>) {
        numbers.clear();
        for set in self
            .sets
            .iter_mut()
            .filter(|set| !set.inequalities.is_empty())
        {
            let (first, count) = (set.inequalities.start, set.inequalities.len());
            if let Some(working) = &set.working {
                numbers.extend(working.members.iter().map(|index| first + index));
                continue;
            }
            let block = count.div_ceil(SMALL_SET.0 + SMALL_SET.1 * x.len());
            self.leaders.resize(
                count.div_ceil(block),
                Leader {
                    index: 0,
                    value: T::zero(),
                },
            );
            let pieces = set.constraints.inequalities();
            pieces.scan(&x[set.coordinates.clone()], block, &mut self.leaders);
            let above = self.leaders.iter().filter(|leader| leader.value > floor);
            numbers.extend(above.map(|leader| first + leader.index));
        }
    }

    /// The value of one inequality. Overwrites `subgradient`.
    pub fn evaluate(&mut self, number: usize, x: &[T], subgradient: &mut [T]) -> T {
        let (set, index) = self.locate(Row::Inequality(number));
        let own = set.coordinates.clone();
        if own.len() < x.len() {
            subgradient.fill(T::zero());
        }
        let pieces = set.constraints.inequalities();
        pieces
            .evaluate_among(&x[own.clone()], &[index], &mut subgradient[own])
            .value
    }

    /// The rounding of one inequality. Overwrites `slope_errors`.
    pub fn rounding(&mut self, number: usize, x: &[T], slope_errors: &mut [f64]) -> Option<f64> {
        let (set, index) = self.locate(Row::Inequality(number));
        let own: Range<usize> = set.coordinates.clone();
        slope_errors.fill(0.0);
        set.constraints
            .inequalities()
            .rounding(&x[own.clone()], index, &mut slope_errors[own])
    }

    /// The greatest amount by which `x` misses any constraint. It ends the use of working sets.
    pub fn violation(&mut self, x: &[T], scratch: &mut [T]) -> T {
        let mut violation = T::zero();
        for set in &mut self.sets {
            (set.working, set.watched) = (None, None);
            let mut note = |value: T, _: &[T]| violation = violation.max(value.abs());
            set.constraints
                .equalities(&x[set.coordinates.clone()], &mut note);
        }
        self.worst(x, scratch)
            .map_or(violation, |worst| violation.max(worst.value))
    }

    pub fn label(&mut self, x: &[T], row: Row) -> String {
        let (set, index) = self.locate(row);
        let own = match row {
            Row::Inequality(_) => Row::Inequality(index),
            Row::Equality(_) => Row::Equality(index),
        };
        set.constraints.label(&x[set.coordinates.clone()], own)
    }

    /// The error for a constraint that gave NaN, in the set's own words if it can find the cause.
    pub fn explain_nan(&mut self, x: &[T], row: Row) -> Error {
        let (set, _) = self.locate(row);
        let cause = set.constraints.validate(&x[set.coordinates.clone()]).err();
        cause
            .unwrap_or_else(|| not_a_number(&format!("the constraint `{}`", self.label(x, row)), x))
    }

    /// The set that holds a row, and the row's number within it.
    fn locate(&mut self, row: Row) -> (&mut Set<'a, T>, usize) {
        let (Row::Inequality(number) | Row::Equality(number)) = row;
        let numbers = |set: &Set<'a, T>| match row {
            Row::Inequality(_) => set.inequalities.clone(),
            Row::Equality(_) => set.equalities.clone(),
        };
        let position = self.sets.partition_point(|set| numbers(set).end <= number);
        let index = number - numbers(&self.sets[position]).start;
        (&mut self.sets[position], index)
    }
}
