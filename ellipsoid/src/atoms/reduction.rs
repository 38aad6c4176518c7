//! Atoms of any number of terms, computed in one pass.

use super::{Buffer, Checked, Pool, Vector};
use crate::{Error, ErrorKind, Real};

/// A function of a stream of terms. The terms are pushed, the value is taken, and then the same
/// terms are shown again in the same order to learn their slopes.
pub trait Reduction<T: Real> {
    /// Takes the next term.
    fn push(&mut self, term: T);

    /// Takes the square root of `squared` as the next term.
    #[inline(always)]
    fn push_root(&mut self, squared: T) {
        self.push(squared.sqrt());
    }

    /// The value, which is NaN if a term was.
    fn finish(&mut self) -> T;

    /// The derivative with respect to the next term. A reduction that picks one term is asked
    /// only about that one.
    #[inline(always)]
    fn slope(&mut self, _term: T) -> T {
        T::one()
    }

    /// Checks that the atom is defined for `count` terms.
    #[inline(always)]
    fn check(&self, _count: usize) -> Checked {
        Ok(())
    }
}

#[inline(always)]
pub(super) fn reduce<T: Real>(
    mut reduction: impl Reduction<T>,
    terms: impl Iterator<Item = T>,
) -> T {
    terms.for_each(|term| reduction.push(term));
    reduction.finish()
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
pub struct Sum<T>(T);

impl<T: Real> Sum<T> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<T>) -> Self {
        // Unlike 0.0, this leaves every first term as it is, so the addition compiles to nothing.
        Self(T::neg_zero())
    }
}

impl<T: Real> Reduction<T> for Sum<T> {
    #[inline(always)]
    fn push(&mut self, term: T) {
        self.0 += term;
    }

    #[inline(always)]
    fn finish(&mut self) -> T {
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
pub struct Max<T> {
    best: T,
    /// No square up to this one has a root above `best`.
    beaten_square: T,
    winner: usize,
    count: usize,
}

impl<T: Real> Max<T> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<T>) -> Self {
        Self::empty()
    }

    #[inline(always)]
    pub(crate) fn empty() -> Self {
        let lowest = T::neg_infinity();
        Self {
            best: lowest,
            beaten_square: lowest,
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

/// Marks a branch as rare, so that it stays a branch and off the loop's critical path.
#[cold]
#[inline(always)]
fn rarely() {}

#[allow(
    clippy::neg_cmp_op_on_partial_ord,
    reason = "a NaN must take the branch"
)]
impl<T: Real> Reduction<T> for Max<T> {
    #[inline(always)]
    fn push(&mut self, term: T) {
        if self.count < 64 && !term.is_nan() {
            // Among the first terms a new leader is too common for a branch to be predicted.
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
    fn push_root(&mut self, squared: T) {
        if !(squared <= self.beaten_square) {
            rarely();
            self.beaten_square = squared;
            self.push(squared.sqrt());
        } else {
            self.count += 1;
        }
    }

    #[inline(always)]
    fn finish(&mut self) -> T {
        self.best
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
pub struct Min<T>(Max<T>);

impl<T: Real> Min<T> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<T>) -> Self {
        Self(Max::empty())
    }

    /// The position of the term that gave the value.
    #[inline(always)]
    pub fn winner(&self) -> usize {
        self.0.winner
    }
}

impl<T: Real> Reduction<T> for Min<T> {
    #[inline(always)]
    fn push(&mut self, term: T) {
        self.0.push(-term);
    }

    #[inline(always)]
    fn finish(&mut self) -> T {
        -self.0.best
    }

    fn check(&self, count: usize) -> Checked {
        not_empty(count, "min")
    }
}

/// The Euclidean length of the terms.
#[derive(Debug)]
pub struct Norm<T> {
    squares: T,
    inverse: T,
}

impl<T: Real> Norm<T> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<T>) -> Self {
        Self {
            squares: T::zero(),
            inverse: T::zero(),
        }
    }
}

/// The factor that turns a vector of this length into a subgradient of the length.
#[inline(always)]
pub(super) fn inverse_length<T: Real>(length: T) -> T {
    if length < T::min_positive_value().sqrt() || length.is_nan() {
        // At the kink, so near it that the squares have lost their digits, or outside a domain.
        T::zero()
    } else if length == T::infinity() {
        // The direction is lost, which a solver learns from a vector that is not finite.
        length
    } else {
        length.recip()
    }
}

impl<T: Real> Reduction<T> for Norm<T> {
    #[inline(always)]
    fn push(&mut self, term: T) {
        self.squares += term * term;
    }

    #[inline(always)]
    fn finish(&mut self) -> T {
        let length = self.squares.sqrt();
        self.inverse = inverse_length(length);
        length
    }

    #[inline(always)]
    fn slope(&mut self, term: T) -> T {
        term * self.inverse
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
pub struct LogSumExp<T> {
    largest: T,
    /// The sum of exp(term − largest).
    total: T,
}

impl<T: Real> LogSumExp<T> {
    /// Starts with no terms.
    #[inline(always)]
    pub fn new(_: &Pool<T>) -> Self {
        Self {
            largest: T::neg_infinity(),
            total: T::zero(),
        }
    }

    #[inline(always)]
    fn share(&self, term: T) -> T {
        // Infinite terms would give ∞ − ∞.
        if term == self.largest {
            T::one()
        } else {
            (term - self.largest).exp()
        }
    }
}

impl<T: Real> Reduction<T> for LogSumExp<T> {
    #[inline(always)]
    fn push(&mut self, term: T) {
        if term > self.largest {
            self.total *= (self.largest - term).exp();
            self.largest = term;
        }
        self.total += self.share(term);
    }

    #[inline(always)]
    fn finish(&mut self) -> T {
        self.largest + self.total.ln()
    }

    #[inline(always)]
    fn slope(&mut self, term: T) -> T {
        self.share(term) / self.total
    }

    fn check(&self, count: usize) -> Checked {
        not_empty(count, "log_sum_exp")
    }
}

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
pub struct SumLargest<'a, T> {
    k: usize,
    /// The `k` largest terms so far, and fewer than `k` others.
    candidates: Buffer<'a, T>,
    /// The least term that counted at the last pruning.
    threshold: T,
    /// How many more terms equal to the threshold count.
    ties: usize,
    saw_nan: bool,
}

impl<'a, T: Real> SumLargest<'a, T> {
    /// Starts with no terms.
    pub fn new(pool: &'a Pool<T>, k: usize) -> Self {
        let threshold = if k == 0 {
            T::infinity()
        } else {
            T::neg_infinity()
        };
        Self {
            k,
            candidates: pool.lend(),
            threshold,
            ties: 0,
            saw_nan: false,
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
}

impl<T: Real> Reduction<T> for SumLargest<'_, T> {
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

    fn finish(&mut self) -> T {
        self.prune();
        self.ties = self
            .candidates
            .iter()
            .filter(|&&term| term == self.threshold)
            .count();
        if self.saw_nan {
            T::nan()
        } else {
            self.candidates.iter().copied().sum()
        }
    }

    #[inline(always)]
    fn slope(&mut self, term: T) -> T {
        let tied = term == self.threshold && self.ties > 0;
        self.ties -= usize::from(tied);
        if tied || term > self.threshold {
            T::one()
        } else {
            T::zero()
        }
    }
}
