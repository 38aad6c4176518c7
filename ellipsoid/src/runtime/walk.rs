//! Walking a numbered stream of terms, computing only those that are wanted.

use std::ops::Range;

use super::audit::Site;
use crate::Real;
use crate::atoms::{Max, Number, Reduction, root};
use crate::oracle::Leader;

/// Says which terms of a stream are wanted, as the stream goes by.
pub trait Selection {
    /// How many terms come before the next wanted one, or `usize::MAX` if there is none.
    fn gap(&self) -> usize;

    /// Moves past `count` terms: at most the gap, or one that was wanted.
    fn pass(&mut self, count: usize);

    /// Moves past the next term, and tells whether it is wanted.
    #[inline(always)]
    fn wants(&mut self) -> bool {
        let wanted = self.gap() == 0;
        self.pass(1);
        wanted
    }

    /// The next wanted item of a loop that makes one term of each item. An iterator that knows
    /// its length, as those over slices and ranges do, is skipped in constant time.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next<I: Iterator>(&mut self, items: &mut I) -> Option<I::Item> {
        let gap = self.gap();
        if gap == 0 {
            return items.next();
        }
        match items.size_hint() {
            (left, Some(most)) if left == most => {
                self.pass(gap.min(left));
                if gap < left { items.nth(gap) } else { None }
            }
            // The caller's `wants` turns this item down.
            _ => items.next(),
        }
    }
}

/// Selects the terms with the numbers in an increasing list.
#[derive(Debug)]
pub struct Picked<'a> {
    wanted: &'a [usize],
    pub(super) passed: usize,
}

impl<'a> Picked<'a> {
    /// Starts before the first term.
    #[inline(always)]
    pub fn new(wanted: &'a [usize]) -> Self {
        Self { wanted, passed: 0 }
    }
}

impl Selection for Picked<'_> {
    #[inline(always)]
    fn gap(&self) -> usize {
        self.wanted
            .first()
            .map_or(usize::MAX, |next| next - self.passed)
    }

    #[inline(always)]
    fn pass(&mut self, count: usize) {
        self.passed += count;
        match self.wanted {
            [next, rest @ ..] if *next < self.passed => self.wanted = rest,
            _ => {}
        }
    }
}

/// Selects every term.
pub(super) struct Every;

impl Selection for Every {
    #[inline(always)]
    fn gap(&self) -> usize {
        0
    }

    #[inline(always)]
    fn pass(&mut self, _: usize) {}
}

/// Selects a run of terms.
pub(super) struct InRange {
    wanted: Range<usize>,
    pub(super) passed: usize,
}

impl InRange {
    #[inline(always)]
    pub(super) fn new(wanted: Range<usize>) -> Self {
        Self { wanted, passed: 0 }
    }
}

impl Selection for InRange {
    #[inline(always)]
    fn gap(&self) -> usize {
        if self.passed < self.wanted.end {
            self.wanted.start.saturating_sub(self.passed)
        } else {
            usize::MAX
        }
    }

    #[inline(always)]
    fn pass(&mut self, count: usize) {
        self.passed += count;
    }
}

/// Receives the wanted terms of a stream.
pub trait Sink<N: Number> {
    /// Whether the terms are differentiated.
    const PULLS: bool = false;

    /// The weight with which they are.
    #[inline(always)]
    fn weight(&self) -> N {
        N::default()
    }

    /// Takes a term.
    fn take(&mut self, term: N, site: &Site<'_>);

    /// Takes the square root of `squared` as a term.
    #[inline(always)]
    fn take_root(&mut self, squared: N, site: &Site<'_>) {
        self.take(root(squared), site);
    }
}

impl<T: Real> Sink<T> for Max<T> {
    #[inline(always)]
    fn take(&mut self, term: T, _: &Site<'_>) {
        self.push(term);
    }

    #[inline(always)]
    fn take_root(&mut self, squared: T, _: &Site<'_>) {
        self.push_root(squared);
    }
}

/// Adds up the terms and their subgradients.
pub(super) struct Total<N> {
    pub(super) weight: N,
    pub(super) value: N,
}

impl<N: Number> Sink<N> for Total<N> {
    const PULLS: bool = true;

    #[inline(always)]
    fn weight(&self) -> N {
        self.weight
    }

    #[inline(always)]
    fn take(&mut self, term: N, _: &Site<'_>) {
        self.value += term;
    }
}

/// Finds the leader of each run of `block` terms.
pub(super) struct Leaders<'a, T: Real> {
    current: Max<T>,
    first: usize,
    block: usize,
    slots: std::slice::IterMut<'a, Leader<T>>,
}

impl<'a, T: Real> Leaders<'a, T> {
    #[inline(always)]
    pub(super) fn new(first: usize, block: usize, slots: &'a mut [Leader<T>]) -> Self {
        Self {
            current: Max::empty(),
            first,
            block,
            slots: slots.iter_mut(),
        }
    }

    /// Ends the current run, if it has begun.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn flush(&mut self) {
        if self.current.count() > 0
            && let Some(slot) = self.slots.next()
        {
            *slot = Leader {
                index: self.first + self.current.winner(),
                value: self.current.finish(),
            };
        }
        self.first += self.current.count();
        self.current = Max::empty();
    }
}

impl<T: Real> Sink<T> for Leaders<'_, T> {
    #[inline(always)]
    fn take(&mut self, term: T, _: &Site<'_>) {
        self.current.push(term);
        if self.current.count() == self.block {
            self.flush();
        }
    }

    #[inline(always)]
    fn take_root(&mut self, squared: T, _: &Site<'_>) {
        self.current.push_root(squared);
        if self.current.count() == self.block {
            self.flush();
        }
    }
}

/// Keeps the source text and position of a term.
pub(super) struct Label(pub(super) String);

impl<T: Real> Sink<T> for Label {
    fn take(&mut self, _: T, site: &Site<'_>) {
        self.0 = format!("{}{}", site.term, site.place());
    }
}
