//! The sum of the largest terms.

use super::input::Vector;
use super::number::{Number, Rounded, constant, outward};
use super::reduction::{Reduction, reduce};
use super::scratch::{Buffer, Pool};
use crate::Real;

/// The sum of the `k` largest terms, or of all if there are fewer. It is convex and increasing.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(sum_largest([1.0, 8.0, 2.0, 4.0], 2), 12.0);
/// ```
pub fn sum_largest<T: Real, K>(mut terms: impl Vector<T, K>, k: usize) -> T {
    reduce(SumLargest::new(&Pool::default(), k), terms.entries())
}

/// See [`sum_largest`].
#[derive(Debug)]
pub struct SumLargest<'a, N: Number> {
    terms: Largest<'a, N::Real>,
    /// The same for the lower and for the upper bounds of the terms, if they have any.
    ends: Option<[Largest<'a, N::Real>; 2]>,
    /// How many more terms equal to the threshold count.
    ties: usize,
}

impl<'a, N: Number> SumLargest<'a, N> {
    /// Starts with no terms.
    pub fn new(pool: &'a Pool<N::Real>, k: usize) -> Self {
        Self {
            terms: Largest::new(pool, k),
            ends: (!N::IS_PLAIN).then(|| [Largest::new(pool, k), Largest::new(pool, k)]),
            ties: 0,
        }
    }
}

impl<N: Number> Reduction<N> for SumLargest<'_, N> {
    #[inline(always)]
    fn push(&mut self, term: N) {
        self.terms.push(term.computed());
        if !N::IS_PLAIN
            && let Some([lows, highs]) = &mut self.ends
        {
            let (low, high): (N::Real, N::Real) = outward(term.bounds());
            lows.push(low);
            highs.push(high);
        }
    }

    fn finish(&mut self) -> N {
        let value: N::Real = self.terms.sum();
        let is_tied = |term: &&N::Real| **term == self.terms.threshold;
        self.ties = self.terms.candidates.iter().filter(is_tied).count();
        let Some([lows, highs]) = self.ends.as_mut().filter(|_| !N::IS_PLAIN) else {
            return N::data(value);
        };
        let (low, high): (Rounded<N::Real>, Rounded<N::Real>) = (lows.sum(), highs.sum());
        let exact: Rounded<N::Real> = self.terms.sum::<Rounded<N::Real>>().computed_as(value);
        // The errors of the chosen terms add up to no more than the rise to the upper bounds.
        let tangent_error: f64 = (high - exact).bounds().1 + exact.error();
        N::enclosed(value, (low.bounds().0, high.bounds().1), tangent_error)
    }

    #[inline(always)]
    fn slope(&mut self, term: N) -> N {
        let tied: bool = term.computed() == self.terms.threshold && self.ties > 0;
        self.ties -= usize::from(tied);
        constant(f64::from(tied || term.computed() > self.terms.threshold))
    }
}

/// Keeps the `k` largest numbers of a stream.
#[derive(Debug)]
struct Largest<'a, T> {
    k: usize,
    /// The `k` largest so far, and fewer than `k` others.
    candidates: Buffer<'a, T>,
    /// The least that counted at the last pruning.
    threshold: T,
    saw_nan: bool,
}

impl<'a, T: Real> Largest<'a, T> {
    fn new(pool: &'a Pool<T>, k: usize) -> Self {
        Self {
            k,
            candidates: pool.lend(),
            threshold: if k == 0 {
                T::infinity()
            } else {
                T::neg_infinity()
            },
            saw_nan: false,
        }
    }

    #[inline(always)]
    fn push(&mut self, term: T) {
        self.saw_nan |= term.is_nan();
        if term >= self.threshold {
            self.candidates.push(term);
            if self.candidates.len() / 2 >= self.k {
                self.prune();
            }
        }
    }

    fn prune(&mut self) {
        if (1..=self.candidates.len()).contains(&self.k) {
            let descending = |a: &T, b: &T| b.widen().total_cmp(&a.widen());
            self.threshold = *self
                .candidates
                .select_nth_unstable_by(self.k - 1, descending)
                .1;
        }
        self.candidates.truncate(self.k);
    }

    fn sum<N: Number<Real = T>>(&mut self) -> N {
        self.prune();
        let start: N = constant(if self.saw_nan { f64::NAN } else { -0.0 });
        let add = |total: N, term: &T| total + N::data(*term);
        self.candidates.iter().fold(start, add)
    }
}
