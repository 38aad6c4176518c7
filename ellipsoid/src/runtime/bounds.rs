//! Bounds on the rounding in an oracle's answers, and on a function's range.

use super::context::Context;
use super::family::{Family, evaluate_among};
use super::function::{Objective, evaluate_saddle};
use super::variable::{Entries, Vars};
use super::walk::{InRange, Total};
use crate::Real;
use crate::atoms::{Interval, Number, Rounded, constant};

type Pass<'p, T> = &'p dyn Fn(&Context<Rounded<T>>, Vars<'_, Rounded<T>>) -> Rounded<T>;

/// The errors of the answer `value` and `slopes` at `x`, if it is finite. The exact result is held
/// against the oracle's own answer, so they hold in whatever order threads have added the terms.
fn measure<T: Real>(
    x: &[T],
    (value, slopes): (T, &[T]),
    slope_errors: &mut [f64],
    pass: Pass<'_, T>,
) -> Option<f64> {
    if !value.is_finite() {
        return None;
    }
    let x: Vec<Rounded<T>> = x.iter().copied().map(Rounded::data).collect();
    let mut adjoints: Vec<Rounded<T>> = vec![Rounded::default(); x.len()];
    let context: Context<Rounded<T>> = Context::default();
    let exact: Rounded<T> = pass(&context, Vars::over(&x, &mut adjoints));
    for ((error, exact), &slope) in slope_errors.iter_mut().zip(adjoints).zip(slopes) {
        *error = match slope.is_finite() {
            true => exact.computed_as(slope).error(),
            false => f64::INFINITY,
        };
    }
    Some(exact.computed_as(value).error())
}

/// See [`Subgradient::rounding`](crate::Subgradient::rounding), which `evaluate` belongs to.
pub fn rounding<T: Real, F: Objective<T>>(
    function: &mut F,
    evaluate: fn(&mut F, &[T], &mut [T]) -> T,
    x: &[T],
    slope_errors: &mut [f64],
) -> Option<f64> {
    let mut slopes: Vec<T> = vec![T::zero(); x.len()];
    let value: T = evaluate(function, x, &mut slopes);
    measure(x, (value, &slopes), slope_errors, &|context, x| {
        function.pull(context, x, x, constant(1.0))
    })
}

/// See [`Pieces::rounding`](crate::oracle::Pieces::rounding).
pub fn piece_rounding<T: Real>(
    family: &mut impl Family<T, false>,
    x: &[T],
    index: usize,
    slope_errors: &mut [f64],
) -> Option<f64> {
    let mut slopes: Vec<T> = vec![T::zero(); x.len()];
    let value: T = evaluate_among(family, x, &[index], &mut slopes).value;
    measure(x, (value, &slopes), slope_errors, &|context, x| {
        let mut total: Total<Rounded<T>> = Total {
            weight: constant(1.0),
            value: constant(0.0),
        };
        family.walk(context, x, &mut InRange::new(index..index + 1), &mut total);
        total.value
    })
}

/// See [`Saddle::rounding`](crate::Saddle::rounding).
pub fn saddle_rounding<T: Real>(
    function: &mut impl Objective<T>,
    x: &[T],
    y: &[T],
    slope_errors: &mut [f64],
) -> Option<f64> {
    let mut slopes: Vec<T> = vec![T::zero(); x.len() + y.len()];
    let (in_x, in_y): (&mut [T], &mut [T]) = slopes.split_at_mut(x.len());
    let value: T = evaluate_saddle(function, (x, in_x), (y, in_y));
    measure(
        &[x, y].concat(),
        (value, &slopes),
        slope_errors,
        &|context, both| {
            let (x, y) = both.split_at(x.len(), "");
            function.pull(context, x, y, constant(1.0))
        },
    )
}

/// See [`Subgradient::range`](crate::Subgradient::range).
pub fn range<T: Real>(function: &impl Objective<T>, x: &[T], radii: &[f64]) -> Option<(f64, f64)> {
    let around = |(center, radius): (&T, &f64)| Interval::around(center.widen(), *radius);
    let x: Vec<Interval<T>> = x.iter().zip(radii).map(around).collect();
    let mut adjoints: Vec<Interval<T>> = x.clone();
    let x: Vars<'_, Interval<T>> = Vars::over(&x, &mut adjoints);
    Some(function.value(&Context::default(), x, x).bounds())
}
