//! Threads for long sums and maxima.
//!
//! The terms are cut into parts by their number alone, and the parts are combined in order, so no
//! result depends on how many threads there are.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use ellipsoid_rules::Curvature;
use rayon::prelude::*;

use super::context::Context;
use super::family::{self, Family, count, evaluate_one, walk, with_spare};
use super::function::{Objective, Runner, evaluate};
use super::walk::{InRange, Leaders, Total};
use crate::Real;
use crate::atoms::{Max, Reduction};
use crate::oracle::Leader;

/// The least number of terms times variables that repays waking a thread.
const PART_WORK: usize = 1 << 16;
/// More parts than any machine has use for would only add vectors to sum.
const MOST_PARTS: usize = 64;
/// With fewer parts, waking the threads costs about what they save.
const LEAST_PARTS: usize = 4;
/// Spare entries that keep the vectors of two threads out of the same cache line.
const PADDING: usize = 32;

/// Finds out whether a struct is `Sync`: `(&Threads(f)).threads()` resolves to [`Shared`] if so,
/// and needs one more reference to reach [`Alone`].
#[derive(Debug)]
pub struct Threads<'a, F>(pub &'a F);

/// For data that threads can share.
pub trait Shared<F> {
    /// Runs jobs on rayon's threads.
    fn threads(&self) -> Option<Runner<F>>;
}

impl<F: Sync> Shared<F> for Threads<'_, F> {
    #[inline(always)]
    fn threads(&self) -> Option<Runner<F>> {
        Some(|function, count, job| spread(count, &|part| job(function, part)))
    }
}

fn spread(count: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(job);
}

/// For all other data.
pub trait Alone<F> {
    /// There are no threads.
    #[inline(always)]
    fn threads(&self) -> Option<Runner<F>> {
        None
    }
}

impl<F> Alone<F> for &Threads<'_, F> {}

/// How the terms of a family are shared out.
struct Partition<F> {
    runner: Runner<F>,
    terms: usize,
    part_len: usize,
}

impl<F> Partition<F> {
    #[inline(always)]
    fn new<T: Real>(family: &F, context: &Context<T>, (x, spare): (&[T], &mut [T])) -> Option<Self>
    where
        F: Family<T, false>,
    {
        let runner = family.runner()?;
        let terms = count(family, context, (x, spare));
        let parts = (terms.saturating_mul(x.len()) / PART_WORK).min(MOST_PARTS);
        (parts >= LEAST_PARTS).then(|| Self {
            runner,
            terms,
            part_len: terms.div_ceil(parts),
        })
    }

    /// The results of `job` on each part, in order. Each gets a context and a vector of its own.
    fn run<T: Real, R: Send>(
        &self,
        family: &F,
        len: usize,
        job: impl Fn(&F, &Context<T>, Range<usize>, Vec<T>) -> R + Sync,
    ) -> impl Iterator<Item = R> {
        let (terms, part_len) = (self.terms, self.part_len);
        let slots: Vec<_> = (0..terms.div_ceil(part_len))
            .map(|_| Mutex::new(None))
            .collect();
        (self.runner)(family, slots.len(), &|family, part| {
            let range = part * part_len..terms.min((part + 1) * part_len);
            let context = Context::default();
            let mut vector = Vec::with_capacity(len + PADDING);
            vector.resize(len, T::zero());
            let result = job(family, &context, range, vector);
            *slots[part].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        });
        slots
            .into_iter()
            .filter_map(|slot| slot.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

/// See [`Pieces::scan`](crate::oracle::Pieces::scan).
pub fn scan<T: Real>(
    family: &mut impl Family<T, false>,
    x: &[T],
    block: usize,
    leaders: &mut [Leader<T>],
) {
    let is_done: bool = family.runner().is_some()
        && with_spare(family, x.len(), |family, context, spare| {
            scan_in_parts(family, context, (x, spare), block, leaders)
        });
    if !is_done {
        family::scan(family, x, block, leaders);
    }
}

/// Scans the family if it is large enough for threads, and tells whether it was.
#[inline]
fn scan_in_parts<T: Real>(
    family: &impl Family<T, false>,
    context: &Context<T>,
    (x, spare): (&[T], &mut [T]),
    block: usize,
    leaders: &mut [Leader<T>],
) -> bool {
    let Some(mut partition) = Partition::new(family, context, (x, spare)) else {
        return false;
    };
    // Either a part is a run of whole blocks, or all parts lie in the only block.
    if leaders.len() > 1 {
        partition.part_len = partition.part_len.next_multiple_of(block);
    }
    let found = partition.run(family, x.len(), |family, context, range, mut spare| {
        let mut found = vec![
            Leader {
                index: 0,
                value: T::nan()
            };
            range.len().div_ceil(block)
        ];
        let slots = &mut found[..];
        walk(family, context, (x, &mut spare), move || {
            (
                InRange::new(range.clone()),
                Leaders::new(range.start, block, slots),
            )
        })
        .1
        .flush();
        found
            .iter_mut()
            .for_each(|leader| leader.value = context.extended(leader.value));
        found
    });
    let found: Vec<_> = found.flatten().collect();
    if let [only] = leaders {
        let mut best = Max::empty();
        found.iter().for_each(|leader| best.push(leader.value));
        *only = found[best.winner()];
    } else {
        leaders.copy_from_slice(&found);
    }
    true
}

/// As [`evaluate`], for a function that is the largest term of its family, or the negative of that.
#[inline]
pub fn evaluate_max<T: Real, F>(
    function: &mut F,
    curvature: Curvature,
    x: &[T],
    slopes: &mut [T],
) -> T
where
    F: Family<T, false> + Objective<T>,
{
    let context = Context::open(function.scratch());
    let mut leader = [Leader {
        index: 0,
        value: T::nan(),
    }];
    let value = scan_in_parts(function, &context, (x, slopes), usize::MAX, &mut leader)
        .then(|| evaluate_one(function, &context, (x, slopes), leader[0].index));
    context.close(function.scratch());
    match value {
        Some(value) if curvature == Curvature::Concave => {
            slopes.iter_mut().for_each(|slope| *slope = -*slope);
            -value
        }
        Some(value) => value,
        None => evaluate(function, curvature, x, slopes),
    }
}

/// As [`evaluate`], for a function that is the sum of its family.
#[inline]
pub fn evaluate_sum<T: Real, F>(
    function: &mut F,
    curvature: Curvature,
    x: &[T],
    slopes: &mut [T],
) -> T
where
    F: Family<T, false> + Objective<T>,
{
    let context = Context::open(function.scratch());
    let partition = Partition::new(function, &context, (x, slopes));
    context.close(function.scratch());
    if let Some(partition) = partition {
        let parts = partition.run(function, x.len(), |function, context, range, mut slopes| {
            let start = || {
                (
                    InRange::new(range),
                    Total {
                        weight: T::one(),
                        value: T::zero(),
                    },
                )
            };
            (
                walk(function, context, (x, &mut slopes), start).1.value,
                slopes,
            )
        });
        let mut value = T::zero();
        slopes.fill(T::zero());
        for (part_value, part_slopes) in parts {
            value += part_value;
            slopes
                .iter_mut()
                .zip(part_slopes)
                .for_each(|(slope, part)| *slope += part);
        }
        if value.is_finite() {
            return value;
        }
    }
    evaluate(function, curvature, x, slopes)
}
