//! Arrays that a loop writes step by step: the history of a running total, and assigned entries.

use super::array::Array;
use super::variable::Vars;
use crate::Real;
use crate::atoms::{Buffer, Number, Pool, Shape};

/// What may stand in square brackets on the left of an assignment.
pub trait Slot: Copy + std::fmt::Debug {
    /// Its position among the entries, if it is inside the shape.
    fn position(self, shape: Shape) -> Option<usize>;
}

impl Slot for usize {
    fn position(self, shape: Shape) -> Option<usize> {
        (self < shape.len()).then_some(self)
    }
}

impl Slot for (usize, usize) {
    fn position(self, shape: Shape) -> Option<usize> {
        (self.0 < shape.rows && self.1 < shape.columns).then(|| self.1 * shape.rows + self.0)
    }
}

/// What the backward pass must know about the steps: for a history, the factor of each; for
/// assigned entries, the number of the step that last overwrote each, counting from one.
#[derive(Debug)]
pub struct StepLog<'a, T>(Buffer<'a, T>);

impl<'a, T: Real> StepLog<'a, T> {
    /// Starts before the first step.
    pub fn new(pool: &'a Pool<T>) -> Self {
        Self(pool.lend())
    }

    /// Appends `factor` times the last entry, plus `term`.
    pub fn advance<N: Number<Real = T>>(&mut self, history: &mut Array<'_, N>, factor: T, term: N) {
        let last = history.values.last().copied().unwrap_or_default();
        history.push(N::data(factor) * last + term);
        self.0.push(factor);
    }

    /// Carries the slopes of a history back through it, which leaves the weight of each term.
    pub fn unwind<N: Number<Real = T>>(&self, history: Vars<'_, N>) {
        for (pair, &factor) in history.adjoints.windows(2).zip(&self.0[1..]).rev() {
            pair[0].set(pair[0].get() + N::data(factor) * pair[1].get());
        }
    }

    /// Overwrites an entry with `term`, or adds that to it.
    pub fn write<N: Number<Real = T>>(
        &mut self,
        array: &mut Array<'_, N>,
        step: usize,
        (slot, overwrites): (impl Slot, bool),
        term: N,
    ) {
        self.0.resize(array.values.len(), T::zero());
        match array.shape.and_then(|shape| slot.position(shape)) {
            Some(position) if overwrites => {
                (array.values[position], self.0[position]) = (term, T::narrow(step as f64))
            }
            Some(position) => array.values[position] += term,
            None => array.values.fill(N::data(T::nan())),
        }
    }

    /// The weight of the term that a step wrote: none if a later step overwrote it.
    pub fn weight<N: Number>(
        &self,
        array: Vars<'_, N>,
        step: usize,
        (slot, _): (impl Slot, bool),
    ) -> N {
        let position = slot
            .position(array.shape)
            .filter(|&position| self.0[position] <= T::narrow(step as f64));
        position.map_or(N::default(), |position| array.adjoints[position].get())
    }

    /// Leaves only the slopes that belong to the entries as they were before the first step.
    pub fn forget_overwritten<N: Number>(&self, array: Vars<'_, N>) {
        let overwritten = array
            .adjoints
            .iter()
            .zip(self.0.iter())
            .filter(|(_, step)| **step > T::zero());
        overwritten.for_each(|(adjoint, _)| adjoint.set(N::default()));
    }
}
