//! Atoms of any number of terms, computed in one pass.

use num_traits::Float;

use super::atom::Checked;
use super::input::Vector;
use super::number::{Number, constant};
use super::scalar::{Exp, Ln, Recip, Root, Square};
use super::scratch::Pool;
use crate::{Error, ErrorKind, Real};

/// A function of a stream of terms. The terms are pushed, the value is taken, and then the same
/// terms are shown again in the same order to learn their slopes.
pub trait Reduction<N: Number> {
    /// Takes the next term.
    fn push(&mut self, term: N);

    /// Takes the square root of `squared` as the next term.
    #[inline(always)]
    fn push_root(&mut self, squared: N) {
        self.push(root(squared));
    }

    /// The value, which is NaN if a term was.
    fn finish(&mut self) -> N;

    /// The derivative with respect to the next term. A reduction that picks one term is asked
    /// only about that one.
    #[inline(always)]
    fn slope(&mut self, _term: N) -> N {
        constant(1.0)
    }

    /// Checks that the atom is defined for `count` terms.
    #[inline(always)]
    fn check(&self, _count: usize) -> Checked {
        Ok(())
    }
}

/// The length of a vector, from the sum of its squares.
#[inline(always)]
pub fn root<N: Number>(squares: N) -> N {
    if N::IS_PLAIN {
        N::data(squares.computed().sqrt())
    } else {
        N::apply(&Root, [squares])
    }
}

#[inline(always)]
pub(super) fn reduce<T: Real>(
    mut reduction: impl Reduction<T>,
    terms: impl Iterator<Item = T>,
) -> T {
    terms.for_each(|term: T| reduction.push(term));
    reduction.finish()
}

/// The greater of each end of two intervals.
#[inline]
fn highest(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    (a.0.max(b.0), a.1.max(b.1))
}

fn not_empty(count: usize, name: &str) -> Checked {
    match count {
        0 => Err(Error::new(
            ErrorKind::InvalidData,
            format!("the {name} is over no pieces: it is empty"),
        )),
        _ => Ok(()),
    }
}

/// The sum of the terms.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(sum([1.0, 2.0, 4.0]), 7.0);
/// ```
#[inline]
pub fn sum<T: Real, K>(mut terms: impl Vector<T, K>) -> T {
    reduce(Sum(T::zero()), terms.entries())
}

/// See [`sum`].
#[derive(Debug)]
pub struct Sum<N>(N);

impl<N: Number> Sum<N> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<N::Real>) -> Self {
        // Unlike 0.0, this leaves every first term as it is, so the addition compiles to nothing.
        Self(constant(-0.0))
    }
}

impl<N: Number> Reduction<N> for Sum<N> {
    #[inline(always)]
    fn push(&mut self, term: N) {
        self.0 += term;
    }

    #[inline(always)]
    fn finish(&mut self) -> N {
        self.0
    }
}

/// The largest term: NaN if any is NaN, and −∞ if there is none. It is convex and increasing.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(max([1.0, 4.0, 2.0]), 4.0);
/// assert!(max([1.0, f64::NAN]).is_nan());
/// ```
#[inline]
pub fn max<T: Real, K>(mut terms: impl Vector<T, K>) -> T {
    reduce(Max::empty(), terms.entries())
}

/// See [`max`]. The first of equal terms wins, and so does the first NaN.
#[derive(Debug)]
pub struct Max<N: Number> {
    best: N::Real,
    /// No square up to this one has a root above `best`.
    beaten_square: N::Real,
    bounds: (f64, f64),
    winner: usize,
    count: usize,
}

impl<N: Number> Max<N> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<N::Real>) -> Self {
        Self::empty()
    }

    #[inline(always)]
    pub(crate) fn empty() -> Self {
        Self {
            best: Float::neg_infinity(),
            beaten_square: Float::neg_infinity(),
            bounds: (f64::NEG_INFINITY, f64::NEG_INFINITY),
            winner: 0,
            count: 0,
        }
    }

    /// The position of the term that gave the value.
    #[inline(always)]
    pub fn winner(&self) -> usize {
        self.winner
    }

    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        self.count
    }
}

/// Among this many first terms, a new largest one is too common for a branch to be predicted.
const UNPREDICTABLE_TERMS: usize = 64;

/// Marks a branch as rare, so that it stays a branch and off the loop's critical path.
#[cold]
#[inline(always)]
fn rarely() {}

#[allow(
    clippy::neg_cmp_op_on_partial_ord,
    reason = "a NaN must take the branch"
)]
impl<N: Number> Reduction<N> for Max<N> {
    #[inline(always)]
    fn push(&mut self, term: N) {
        if !N::IS_PLAIN {
            self.bounds = highest(self.bounds, term.bounds());
        }
        let term: N::Real = term.computed();
        if self.count < UNPREDICTABLE_TERMS && !term.is_nan() {
            let leads = term > self.best;
            self.winner = std::hint::select_unpredictable(leads, self.count, self.winner);
            self.best = if leads { term } else { self.best };
        } else if !(term <= self.best) {
            rarely();
            if !self.best.is_nan() {
                (self.best, self.winner) = (term, self.count);
            }
        }
        self.count += 1;
    }

    #[inline(always)]
    fn push_root(&mut self, squared: N) {
        if !N::IS_PLAIN || !(squared.computed() <= self.beaten_square) {
            rarely();
            self.beaten_square = squared.computed();
            self.push(root(squared));
        } else {
            self.count += 1;
        }
    }

    #[inline(always)]
    fn finish(&mut self) -> N {
        N::enclosed(self.best, self.bounds, 0.0)
    }

    fn check(&self, count: usize) -> Checked {
        not_empty(count, "max")
    }
}

/// The smallest term: NaN if any is NaN, and +∞ if there is none. It is concave and increasing.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(min([3.0, 1.0, 2.0]), 1.0);
/// ```
#[inline]
pub fn min<T: Real, K>(mut terms: impl Vector<T, K>) -> T {
    reduce(Min(Max::empty()), terms.entries())
}

/// See [`min`].
#[derive(Debug)]
pub struct Min<N: Number>(Max<N>);

impl<N: Number> Min<N> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<N::Real>) -> Self {
        Self(Max::empty())
    }

    /// The position of the term that gave the value.
    #[inline(always)]
    pub fn winner(&self) -> usize {
        self.0.winner
    }
}

impl<N: Number> Reduction<N> for Min<N> {
    #[inline(always)]
    fn push(&mut self, term: N) {
        self.0.push(-term);
    }

    #[inline(always)]
    fn finish(&mut self) -> N {
        -self.0.finish()
    }

    fn check(&self, count: usize) -> Checked {
        not_empty(count, "min")
    }
}

/// The Euclidean length of the terms.
#[derive(Debug)]
pub struct Norm<N> {
    squares: N,
    /// The squares of the terms as they were computed, which is where the tangent is taken.
    computed_squares: N,
    inverse: N,
}

impl<N: Number> Norm<N> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<N::Real>) -> Self {
        Self {
            squares: N::default(),
            computed_squares: N::default(),
            inverse: N::default(),
        }
    }
}

impl<N: Number> Reduction<N> for Norm<N> {
    #[inline(always)]
    fn push(&mut self, term: N) {
        self.squares += N::apply(&Square, [term]);
        if !N::IS_PLAIN {
            self.computed_squares += term.as_data() * term.as_data();
        }
    }

    #[inline(always)]
    fn finish(&mut self) -> N {
        let length: N = root(self.squares);
        let [half]: [N; 1] = N::slopes(&Root, [self.computed_squares], length);
        self.inverse = half + half;
        length
    }

    #[inline(always)]
    fn slope(&mut self, term: N) -> N {
        term.as_data() * self.inverse
    }
}

/// ln Σ eᵗ over the terms, without overflow. It is convex and increasing.
///
/// ```
/// # use ellipsoid::prelude::*;
/// assert_eq!(log_sum_exp([1000.0, 1000.0]), 1000.0 + 2.0_f64.ln());
/// ```
#[inline]
pub fn log_sum_exp<T: Real, K>(mut terms: impl Vector<T, K>) -> T {
    reduce(LogSumExp::new(&Pool::default()), terms.entries())
}

/// See [`log_sum_exp`].
#[derive(Debug)]
pub struct LogSumExp<N: Number> {
    largest: N::Real,
    /// The sum of exp(term − largest).
    total: N,
    /// A lower bound on the largest term.
    floor: f64,
}

impl<N: Number> LogSumExp<N> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<N::Real>) -> Self {
        Self {
            largest: Float::neg_infinity(),
            total: N::default(),
            floor: f64::NEG_INFINITY,
        }
    }

    #[inline(always)]
    fn share(&self, term: N) -> N {
        // Infinite terms would give ∞ − ∞.
        if term.computed() == self.largest && (N::IS_PLAIN || self.largest.is_infinite()) {
            constant(1.0)
        } else {
            N::apply(&Exp, [term.enclosure() - N::data(self.largest)])
        }
    }
}

/// The errors of the terms enter the slopes, which hold those at the exact and the computed terms.
impl<N: Number> Reduction<N> for LogSumExp<N> {
    #[inline(always)]
    fn push(&mut self, term: N) {
        if term.computed() > self.largest {
            let before: N = N::data(std::mem::replace(&mut self.largest, term.computed()));
            self.total = self.total * N::apply(&Exp, [before - term.as_data()]);
        }
        self.total += self.share(term);
        if !N::IS_PLAIN {
            self.floor = self.floor.max(term.bounds().0);
        }
    }

    #[inline(always)]
    fn finish(&mut self) -> N {
        (N::data(self.largest) + N::apply(&Ln, [self.total])).at_least(|| self.floor)
    }

    #[inline(always)]
    fn slope(&mut self, term: N) -> N {
        let share: N = self.share(term);
        if N::IS_PLAIN {
            share / self.total
        } else {
            (share * N::apply(&Recip, [self.total]))
                .computed_as(share.computed() / self.total.computed())
        }
    }

    fn check(&self, count: usize) -> Checked {
        not_empty(count, "log_sum_exp")
    }
}
