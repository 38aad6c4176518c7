//! Numbered terms for the solvers: the pieces of a `max`, and constraints.

use super::context::Context;
use super::function::{Generated, dispatch, with_domain};
use super::variable::Vars;
use super::walk::{Every, InRange, Label, Leaders, Picked, Selection, Sink, Total};
use crate::Real;
use crate::atoms::{Max, Number};
use crate::oracle::{Leader, Row};

/// A stream of terms. `EQUAL` tells the equalities of a set of constraints from everything else.
#[diagnostic::on_unimplemented(
    message = "this function is called as a constraint, but has no `#[constraints]` attribute",
    label = "not a set of constraints"
)]
pub trait Family<T: Real, const EQUAL: bool>: Generated<T> {
    /// Hands the selected terms to `sink`.
    fn walk<N: Number<Real = T>, S: Sink<N>>(
        &self,
        context: &Context<N>,
        x: Vars<'_, N>,
        selection: &mut impl Selection,
        sink: &mut S,
    );
}

/// Walks with the processor's widest instructions, and with the state in registers.
#[inline(always)]
pub(super) fn walk<T: Real, const EQUAL: bool, P: Selection, S: Sink<T>>(
    family: &impl Family<T, EQUAL>,
    context: &Context<T>,
    (x, adjoints): (&[T], &mut [T]),
    start: impl FnOnce() -> (P, S),
) -> (P, S) {
    dispatch(
        true,
        #[inline(always)]
        |_| {
            let (mut selection, mut sink) = start();
            family.walk(context, Vars::over(x, adjoints), &mut selection, &mut sink);
            (selection, sink)
        },
    )
}

/// Runs `work` with a context, and with a spare vector for slopes that nobody reads.
#[inline(always)]
pub(super) fn with_spare<T: Real, F: Generated<T>, R>(
    family: &mut F,
    len: usize,
    work: impl FnOnce(&F, &Context<T>, &mut [T]) -> R,
) -> R {
    let context = Context::open(family.scratch());
    let result = work(family, &context, &mut context.pool.filled(len, T::zero()));
    context.close(family.scratch());
    result
}

#[inline]
pub(super) fn count<T: Real, const EQUAL: bool>(
    family: &impl Family<T, EQUAL>,
    context: &Context<T>,
    (x, spare): (&[T], &mut [T]),
) -> usize {
    let mut none = InRange::new(0..0);
    family.walk(context, Vars::over(x, spare), &mut none, &mut Max::empty());
    none.passed
}

/// See [`Pieces::count`](crate::oracle::Pieces::count).
pub fn piece_count<T: Real>(family: &mut impl Family<T, false>, x: &[T]) -> usize {
    with_spare(family, x.len(), |family, context, spare| {
        count(family, context, (x, spare))
    })
}

/// See [`Pieces::scan`](crate::oracle::Pieces::scan). It takes one thread.
pub fn scan<T: Real>(
    family: &mut impl Family<T, false>,
    x: &[T],
    block: usize,
    leaders: &mut [Leader<T>],
) {
    with_spare(family, x.len(), |family, context, spare| {
        walk(family, context, (x, spare), || {
            (Every, Leaders::new(0, block, leaders))
        })
        .1
        .flush();
        for leader in leaders {
            leader.value = context.extended(leader.value);
        }
    });
}

/// The value of one term, with its subgradient.
#[inline]
pub(super) fn evaluate_one<T: Real, const EQUAL: bool>(
    family: &impl Family<T, EQUAL>,
    context: &Context<T>,
    (x, subgradient): (&[T], &mut [T]),
    index: usize,
) -> T {
    with_domain(context, subgradient, |subgradient, weight| {
        let mut total = Total {
            weight,
            value: T::neg_zero(),
        };
        let mut one = InRange::new(index..index + 1);
        family.walk(context, Vars::over(x, subgradient), &mut one, &mut total);
        total.value
    })
}

/// See [`Pieces::evaluate_among`](crate::oracle::Pieces::evaluate_among).
pub fn evaluate_among<T: Real>(
    family: &mut impl Family<T, false>,
    x: &[T],
    subset: &[usize],
    subgradient: &mut [T],
) -> Leader<T> {
    let context = Context::open(family.scratch());
    let index = match subset {
        [only] => *only,
        _ => {
            let start = || (Picked::new(subset), Max::empty());
            subset[walk(family, &context, (x, subgradient), start).1.winner()]
        }
    };
    let value = evaluate_one(family, &context, (x, subgradient), index);
    context.close(family.scratch());
    Leader { index, value }
}

/// See [`Constraints::equalities`](crate::Constraints::equalities).
pub fn equalities<T: Real>(
    family: &mut impl Family<T, true>,
    x: &[T],
    visit: &mut dyn FnMut(T, &[T]),
) {
    with_spare(family, x.len(), |family, context, gradient| {
        for index in 0..count(family, context, (x, gradient)) {
            let value = evaluate_one(family, context, (x, gradient), index);
            visit(value, gradient);
        }
    });
}

/// See [`Constraints::label`](crate::Constraints::label).
pub fn label<T: Real>(
    family: &mut (impl Family<T, false> + Family<T, true>),
    x: &[T],
    row: Row,
) -> String {
    with_spare(family, x.len(), |family, context, spare| {
        let mut label = Label(String::new());
        let (Row::Inequality(index) | Row::Equality(index)) = row;
        let (x, one) = (Vars::over(x, spare), &mut InRange::new(index..index + 1));
        match row {
            Row::Inequality(_) => Family::<T, false>::walk(family, context, x, one, &mut label),
            Row::Equality(_) => Family::<T, true>::walk(family, context, x, one, &mut label),
        }
        label.0
    })
}
