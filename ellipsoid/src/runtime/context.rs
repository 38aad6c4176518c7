//! The state of one evaluation: its working memory, and what it learns about domains.

use std::cell::{Cell, RefCell};

use crate::Real;
use crate::atoms::{Atom, Pool};

/// The working memory that a generated struct keeps between calls.
#[derive(Debug, Default)]
pub struct Scratch<T>(Vec<Vec<T>>);

/// What a backward pass does on meeting an atom whose argument is outside its domain.
#[derive(Clone, Copy, Debug)]
enum Search {
    /// Nothing.
    Off,
    /// The pass began with a weight of NaN, which reaches just the terms that the result uses.
    /// It looks for the first such atom among them.
    Seeking,
    /// It found the one with this number.
    Found(usize),
    /// The pass began with a weight of zero, and only the atom with this number adds anything.
    Separating(usize),
}

/// The state of one evaluation.
///
/// Outside its domain an atom gives NaN, which wins every `max` and so reaches the result at no
/// cost to the usual case. `explain` then tells it from a true NaN.
#[derive(Debug)]
pub struct Context<T> {
    /// Working memory.
    pub pool: Pool<T>,
    left_domain: Cell<bool>,
    search: Cell<Search>,
    met: Cell<usize>,
}

impl<T: Real> Context<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(scratch: &mut Scratch<T>) -> Self {
        // Most oracles never need any, and then nothing is moved in or out.
        let spare = if scratch.0.is_empty() {
            Vec::new()
        } else {
            std::mem::take(&mut scratch.0)
        };
        Self {
            pool: Pool(RefCell::new(spare)),
            left_domain: Cell::new(false),
            search: Cell::new(Search::Off),
            met: Cell::new(0),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(self, scratch: &mut Scratch<T>) {
        let spare = self.pool.0.into_inner();
        if !spare.is_empty() {
            scratch.0 = spare;
        }
    }

    /// The value of an atom.
    #[inline(always)]
    pub fn apply<const N: usize>(&self, atom: &impl Atom<T, N>, arguments: [T; N]) -> T {
        if atom.is_outside(arguments) {
            self.left_domain.set(true);
            return T::nan();
        }
        atom.value(arguments)
    }

    /// The weights that an atom with this `weight` hands to its arguments.
    #[inline(always)]
    pub fn pull<const N: usize>(
        &self,
        atom: &impl Atom<T, N>,
        arguments: [T; N],
        value: T,
        weight: T,
    ) -> [T; N] {
        if atom.is_outside(arguments) {
            let mut weights = [T::zero(); N];
            weights[N - 1] = self.meet(weight);
            return weights;
        }
        let mut weights = atom.slopes(arguments, value);
        for slope in &mut weights {
            *slope = chain(weight, *slope);
        }
        weights
    }

    /// The argument is concave and too small, so the negative of its supergradient separates.
    #[cold]
    fn meet(&self, weight: T) -> T {
        let number = self.met.replace(self.met.get() + 1);
        match self.search.get() {
            Search::Seeking if weight.is_nan() => self.search.set(Search::Found(number)),
            Search::Separating(wanted) if wanted == number => return -T::one(),
            _ => {}
        }
        T::zero()
    }

    /// A value from a pass without derivatives, with +∞ for a point outside the domain.
    #[inline(always)]
    pub(super) fn extended(&self, value: T) -> T {
        if value.is_nan() && self.left_domain.get() {
            T::infinity()
        } else {
            value
        }
    }

    /// After a NaN, tells whether the point is outside the domain, and if so leaves a separating
    /// vector. `pass` overwrites the subgradient, starting from the weight it is given.
    #[cold]
    pub(super) fn explain(&self, pass: &mut dyn FnMut(T)) -> bool {
        if !self.left_domain.get() {
            return false;
        }
        self.met.set(0);
        self.search.set(Search::Seeking);
        pass(T::nan());
        let Search::Found(number) = self.search.replace(Search::Off) else {
            return false;
        };
        self.met.set(0);
        self.search.set(Search::Separating(number));
        pass(T::zero());
        self.search.set(Search::Off);
        true
    }
}

/// The chain rule, in which a weight of zero silences even a slope that is not finite.
#[inline(always)]
pub fn chain<T: Real>(weight: T, slope: T) -> T {
    if weight == T::zero() {
        T::zero()
    } else {
        weight * slope
    }
}

/// A weight times a term, in which a weight of zero silences a term that overflowed.
#[inline(always)]
pub fn scale<T: Real>(weight: T, term: T) -> T {
    if weight == T::zero() && term.is_infinite() {
        T::zero()
    } else {
        weight * term
    }
}
