//! All of a problem's constraints, numbered across their sets.

use std::ops::Range;

use super::subspace::{Contradiction, Subspace};
use super::summary::not_a_number;
use crate::methods::WorkingSet;
use crate::oracle::{Leader, Row};
use crate::{Constraints, Error, Real};

/// One set of constraints, on some of the coordinates.
struct Set<'a, T> {
    constraints: Box<dyn Constraints<T> + 'a>,
    coordinates: Range<usize>,
    inequalities: Range<usize>,
    equalities: Range<usize>,
    working: Option<WorkingSet<T>>,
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
        mut constraints: Box<dyn Constraints<T> + 'a>,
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
        });
        Ok(())
    }

    pub fn inequalities(&self) -> usize {
        self.sets.last().map_or(0, |set| set.inequalities.end)
    }

    /// Restricts `subspace` to the equalities. They are read at zero, where no term is rounded.
    pub fn eliminate(
        &mut self,
        subspace: &mut Subspace,
        dimension: usize,
    ) -> Result<Option<Contradiction>, Error> {
        let zero = vec![T::zero(); dimension];
        let (mut number, mut contradiction, mut broken) = (0, None, None);
        for set in &mut self.sets {
            let first = number;
            let mut gradient = vec![0.0; dimension];
            set.constraints
                .equalities(&zero[set.coordinates.clone()], &mut |value, slope| {
                    let wide = gradient[set.coordinates.clone()].iter_mut();
                    wide.zip(slope)
                        .for_each(|(wide, slope)| *wide = slope.widen());
                    if !(value.is_finite() && slope.iter().all(|entry| entry.is_finite())) {
                        broken = broken.or(Some(number));
                    } else if contradiction.is_none() {
                        contradiction = subspace.restrict(number, &gradient, value.widen()).err();
                    }
                    number += 1;
                });
            set.equalities = first..number;
        }
        match broken {
            Some(number) => Err(self.explain_nan(&zero, Row::Equality(number))),
            None => Ok(contradiction),
        }
    }

    /// Gives each large set a working set. Returns whether any got one.
    pub fn use_working_sets(&mut self, dimension: usize) -> bool {
        for set in &mut self.sets {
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
            match &set.working {
                Some(working) => {
                    leader[0] = pieces.evaluate_among(x, &working.members, &mut scratch[..x.len()])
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
            let block = count.div_ceil(16 * x.len() + 64);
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

    /// The greatest amount by which `x` misses any constraint. It ends the use of working sets.
    pub fn violation(&mut self, x: &[T], scratch: &mut [T]) -> T {
        let mut violation = T::zero();
        for set in &mut self.sets {
            set.working = None;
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
