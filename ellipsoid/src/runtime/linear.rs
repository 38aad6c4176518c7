//! The linear rows of a function: its affine inequalities, and the edges of its atoms' domains.

use super::audit::Site;
use super::context::Context;
use super::family::Family;
use super::function::Objective;
use super::variable::{Entries, Vars};
use super::walk::{Selection, Sink};
use crate::Real;
use crate::atoms::{Affine, Tape};
use crate::oracle::{LinearRow, Row};

type Pass<'p, T> = &'p dyn for<'t> Fn(&'t Tape, &Context<Affine<'t, T>>, Vars<'_, Affine<'t, T>>);

fn record<T: Real>(len: usize, capacity: usize, pass: Pass<'_, T>) -> Vec<LinearRow> {
    let tape: Tape = Tape::new(len, capacity);
    let x: Vec<Affine<'_, T>> = tape.variables();
    pass(&tape, &Context::default(), Vars::over(&x, &mut x.clone()));
    tape.take_rows()
}

/// See [`Subgradient::linear_rows`](crate::Subgradient::linear_rows), for variables of these lengths.
pub fn domain_edges<T: Real>(
    function: &impl Objective<T>,
    (x_len, y_len): (usize, usize),
    capacity: usize,
) -> Vec<LinearRow> {
    record(x_len + y_len, capacity, &|_, context, both| {
        let (x, y) = both.split_at(x_len, "");
        function.value(context, x, y);
    })
}

/// See [`Constraints::linear_rows`](crate::Constraints::linear_rows).
pub fn linear_rows<T: Real>(
    family: &impl Family<T, false>,
    len: usize,
    capacity: usize,
) -> Vec<LinearRow> {
    record(len, capacity, &|tape, context, x| {
        let mut inequalities: Inequalities<'_> = Inequalities { tape, count: 0 };
        family.walk(context, x, &mut UntilFull(tape), &mut inequalities);
    })
}

/// Selects every term until the tape is full.
struct UntilFull<'t>(&'t Tape);

impl Selection for UntilFull<'_> {
    #[inline]
    fn gap(&self) -> usize {
        if self.0.is_full() { usize::MAX } else { 0 }
    }

    #[inline]
    fn pass(&mut self, _: usize) {}
}

/// Records each term as an inequality.
struct Inequalities<'t> {
    tape: &'t Tape,
    count: usize,
}

impl<'t, T: Real> Sink<Affine<'t, T>> for Inequalities<'t> {
    fn take(&mut self, term: Affine<'t, T>, _: &Site<'_>) {
        self.tape.record(term, Some(Row::Inequality(self.count)));
        self.count += 1;
    }
}
