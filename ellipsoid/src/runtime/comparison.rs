//! Holds an oracle against its plain function, and against itself, at a few points.
//!
//! The macro cannot see a side effect inside a call, or an order that changes from run to run.
//! Either shows here: as values that differ, or as a subgradient that is none.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::audit::Survey;
use super::plain::{Oracle, Plain};
use crate::oracle::{Leader, Pieces};
use crate::{Error, ErrorKind, Real};

/// Two entries of a hash map change places in every other run. This many trials miss that, or see
/// it only once, less than once in 100,000 times.
const MOST_TRIALS: usize = 24;
/// The terms that all trials together may compute, which keeps them far cheaper than a solve.
const TERM_BUDGET: usize = 100_000;
/// A function without unknown calls hides nothing from the macro. It gets one trial, and only up
/// to this many terms: beyond, a solve with a working set is itself only a few passes.
const MOST_TERMS_WITHOUT_CALLS: usize = 10_000;
/// The pieces are compared in this many groups, so that memory does not grow with them.
const GROUPS: usize = 16;
/// A point outside the domain is drawn toward the start by this factor, at most `RETREATS` times.
const RETREAT: f64 = 1.0 / 32.0;
const RETREATS: i32 = 3;
/// The plain function orders its operations differently, and may round this much worse.
const ROUNDING_MARGIN: f64 = 64.0;

const ADVICE: &str = "Expressions on data run more than once, so they must give the same values in the same order each time. Look for a `Cell`, a counter or random numbers behind a call, or a `HashMap` that is built inside the function, and compute such data beforehand";

/// Compares near `x` and `y`. Returns whether the function's pieces keep their order.
pub(super) fn compare<T: Real>(
    function: &mut dyn Plain<T>,
    (x, y): (&[T], &[T]),
    survey: Survey,
) -> Result<bool, Error> {
    let mut trials: usize = match survey.has_unknown_calls.get() {
        true => (TERM_BUDGET / survey.terms.get().max(1)).clamp(1, MOST_TRIALS),
        false => usize::from(survey.terms.get() <= MOST_TERMS_WITHOUT_CALLS),
    };
    let start: Vec<T> = [x, y].concat();
    let mut comparison: Comparison<T> = Comparison {
        function,
        split: x.len(),
        survey,
        keeps_order: true,
        draws: 0,
    };
    let (mut trial, mut has_failed): (usize, bool) = (0, false);
    while trial < trials {
        if let Err(finding) = comparison.trial(&start, trial) {
            // One point may sit where rounding is amplified. A fault shows again.
            if has_failed {
                return Err(Error::new(
                    ErrorKind::InvalidData,
                    format!("{finding}. {ADVICE}"),
                ));
            }
            (has_failed, trials) = (true, trial + MOST_TRIALS);
        }
        trial += 1;
    }
    Ok(comparison.keeps_order)
}

/// What went wrong in a trial, if anything.
type Finding = Result<(), String>;

struct Comparison<'a, T> {
    function: &'a mut dyn Plain<T>,
    /// Where `y` begins in a point.
    split: usize,
    survey: Survey,
    keeps_order: bool,
    draws: u32,
}

/// The oracle's answer at a point.
struct Answer<T> {
    point: Vec<T>,
    value: f64,
    slopes: Vec<T>,
}

impl<T: Real> Comparison<'_, T> {
    /// `point` with each coordinate in `range` moved by up to `spread` of its size, or of one.
    fn moved(&mut self, point: &[T], range: Range<usize>, spread: f64, is_upward: bool) -> Vec<T> {
        let mut point: Vec<T> = point.to_vec();
        for entry in &mut point[range] {
            // The fractional parts of k² times the golden ratio are evenly spread, also in tuples.
            self.draws = self.draws % 100_003 + 1;
            let draw: f64 = (f64::from(self.draws).powi(2) * 0.618_033_988_749_895).fract();
            let step: f64 = if is_upward { draw } else { 2.0 * draw - 1.0 };
            *entry += T::narrow(spread * step * entry.widen().abs().max(1.0));
        }
        point
    }

    fn trial(&mut self, start: &[T], trial: usize) -> Finding {
        // Domains mostly lie upward. Kinks are mostly found farther out.
        let (spread, is_upward): (f64, bool) = [(1.0, true), (1.0, false), (8.0, false)][trial % 3];
        for retreat in 0..=RETREATS {
            let point: Vec<T> = self.moved(
                start,
                0..start.len(),
                spread * RETREAT.powi(retreat),
                is_upward,
            );
            if matches!(self.function.oracle(), Oracle::Constraints(_)) {
                return self.constraints(&point);
            }
            if let Some(answer) = self.evaluate(point) {
                return self.objective(&answer);
            }
        }
        Ok(())
    }

    /// The rounding that any sum of this many terms of this size may have.
    fn noise(&self, size: f64) -> f64 {
        let epsilon: f64 = T::epsilon().widen();
        let summation: f64 = ROUNDING_MARGIN * epsilon * self.survey.terms.get().max(1) as f64;
        epsilon.sqrt() * size.abs()
            + summation * (size.abs() + self.survey.magnitude.get().max(1.0))
    }

    fn differ(&self, a: f64, b: f64) -> bool {
        (a - b).abs() > self.noise(a.abs().max(b.abs()))
    }

    /// The answer, if it is finite.
    fn evaluate(&mut self, point: Vec<T>) -> Option<Answer<T>> {
        let mut slopes: Vec<T> = vec![T::zero(); point.len()];
        let ((x, y), (in_x, in_y)) = (point.split_at(self.split), slopes.split_at_mut(self.split));
        let value: T = match self.function.oracle() {
            Oracle::Convex(oracle) => oracle.evaluate(x, in_x),
            Oracle::Concave(oracle) => oracle.evaluate(x, in_x),
            Oracle::Saddle(oracle) => oracle.evaluate(x, y, in_x, in_y),
            Oracle::Constraints(_) => T::nan(),
        };
        let is_finite: bool = slopes
            .iter()
            .chain([&value])
            .all(|number: &T| number.is_finite());
        is_finite.then_some(Answer {
            point,
            value: value.widen(),
            slopes,
        })
    }

    /// The oracle's bound on the rounding in its cut at `from`, as seen at `to`, with the margin.
    fn rounding(&mut self, from: &[T], to: &[T]) -> f64 {
        let mut errors: Vec<f64> = vec![0.0; from.len()];
        let (x, y): (&[T], &[T]) = from.split_at(self.split);
        let error: Option<f64> = match self.function.oracle() {
            Oracle::Convex(oracle) => oracle.rounding(x, &mut errors),
            Oracle::Concave(oracle) => oracle.rounding(x, &mut errors),
            Oracle::Saddle(oracle) => oracle.rounding(x, y, &mut errors),
            Oracle::Constraints(_) => None,
        };
        let steps = from
            .iter()
            .zip(to)
            .map(|(from, to)| (*to - *from).abs().widen());
        let along: f64 = steps
            .zip(errors)
            .filter(|(step, _)| *step > 0.0)
            .map(|(step, error)| step * error)
            .sum();
        ROUNDING_MARGIN * (error.unwrap_or(f64::INFINITY) + along)
    }

    /// The plain function's value, if it can be had and is finite.
    fn plain(&self, point: &[T]) -> Option<f64> {
        let (x, y): (&[T], &[T]) = point.split_at(self.split);
        let call = || {
            (!self.survey.plain_can_overflow.get())
                .then(|| self.function.plain(x, y))
                .flatten()
        };
        catch_unwind(AssertUnwindSafe(call))
            .ok()?
            .map(T::widen)
            .filter(|value: &f64| value.is_finite())
    }

    fn objective(&mut self, answer: &Answer<T>) -> Finding {
        let (point, value): (&[T], f64) = (&answer.point, answer.value);
        if self.survey.has_unknown_calls.get() {
            self.repeats(answer)?;
        }
        if let Some(plain) = self.plain(point)
            && self.differ(plain, value)
            && (plain - value).abs() > self.rounding(point, point)
        {
            return Err(format!(
                "at a test point the function returns {plain}, but its oracle computes {value}"
            ));
        }
        let sign: f64 = if matches!(self.function.oracle(), Oracle::Concave(_)) {
            -1.0
        } else {
            1.0
        };
        for (range, sign) in [(0..self.split, sign), (self.split..point.len(), -1.0)] {
            // The step is short enough to show a wrong slope, and long enough to rise above noise.
            let near: Option<Vec<T>> = (!range.is_empty())
                .then(|| self.moved(point, range, T::epsilon().widen().powf(0.25), false));
            if let Some(near) = near.and_then(|near: Vec<T>| self.evaluate(near)) {
                self.supports(answer, &near, sign)?;
                self.supports(&near, answer, sign)?;
            }
        }
        Ok(())
    }

    /// Whether a second call gives the same answer, and the pieces come in the same order.
    fn repeats(&mut self, answer: &Answer<T>) -> Finding {
        if let Some(again) = self.evaluate(answer.point.clone()) {
            let largest: f64 = answer
                .slopes
                .iter()
                .fold(0.0, |most: f64, slope: &T| most.max(slope.abs().widen()));
            let slopes_differ = |(a, b): (&T, &T)| (*a - *b).abs().widen() > self.noise(largest);
            if self.differ(answer.value, again.value)
                || answer.slopes.iter().zip(&again.slopes).any(slopes_differ)
            {
                return Err("two calls at the same test point give different answers".to_owned());
            }
        }
        if self.keeps_order {
            let [first, second]: [Vec<Leader<T>>; 2] =
                [(); 2].map(|()| self.leaders(&answer.point));
            self.keeps_order = self.agree(&first, &second);
        }
        Ok(())
    }

    /// Whether the cut of `from` stays below the value of `to`, or above it for a negative `sign`.
    fn supports(&mut self, from: &Answer<T>, to: &Answer<T>, sign: f64) -> Finding {
        let steps = from
            .point
            .iter()
            .zip(&to.point)
            .map(|(from, to)| (*to - *from).widen());
        let rises = steps
            .zip(&from.slopes)
            .map(|(step, slope)| step * slope.widen());
        let (rise, size): (f64, f64) = rises.fold((0.0, 0.0), |(sum, size), rise: f64| {
            (sum + rise, size + rise.abs())
        });
        let excess: f64 =
            sign * (from.value + rise - to.value) - self.noise(from.value.abs() + size);
        if excess > 0.0
            && excess > self.rounding(&from.point, &to.point) + self.rounding(&to.point, &to.point)
        {
            return Err(
                "at a test point the oracle's subgradient does not fit its values".to_owned(),
            );
        }
        Ok(())
    }

    fn pieces(&mut self) -> Option<&mut dyn Pieces<T>> {
        match self.function.oracle() {
            Oracle::Convex(oracle) => oracle.pieces(),
            Oracle::Concave(oracle) => oracle.negated_pieces(),
            Oracle::Saddle(_) => None,
            Oracle::Constraints(oracle) => Some(oracle.inequalities()),
        }
    }

    /// The largest piece of each group.
    fn leaders(&mut self, point: &[T]) -> Vec<Leader<T>> {
        let mut leaders: Vec<Leader<T>> = Vec::new();
        if let Some(pieces) = self.pieces()
            && let count @ 1.. = pieces.count(point)
        {
            let block: usize = count.div_ceil(GROUPS);
            leaders.resize(
                count.div_ceil(block),
                Leader {
                    index: 0,
                    value: T::nan(),
                },
            );
            pieces.scan(point, block, &mut leaders);
        }
        leaders
    }

    /// The values of the equalities.
    fn equalities(&mut self, point: &[T]) -> Vec<Leader<T>> {
        let mut values: Vec<Leader<T>> = Vec::new();
        if let Oracle::Constraints(oracle) = self.function.oracle() {
            oracle.equalities(point, &mut |value: T, _: &[T]| {
                values.push(Leader {
                    index: values.len(),
                    value,
                })
            });
        }
        values
    }

    fn agree(&self, first: &[Leader<T>], second: &[Leader<T>]) -> bool {
        first.len() == second.len()
            && !first
                .iter()
                .zip(second)
                .any(|(a, b)| self.differ(a.value.widen(), b.value.widen()))
    }

    fn constraints(&mut self, point: &[T]) -> Finding {
        let (leaders, equalities): (Vec<Leader<T>>, Vec<Leader<T>>) =
            (self.leaders(point), self.equalities(point));
        if self.survey.has_unknown_calls.get() {
            let again: [Vec<Leader<T>>; 2] = [self.leaders(point), self.equalities(point)];
            if !self.agree(&leaders, &again[0]) || !self.agree(&equalities, &again[1]) {
                return Err(
                    "two calls at the same test point give different constraints, or another order"
                        .to_owned(),
                );
            }
        }
        if leaders.iter().any(|leader: &Leader<T>| {
            !leader.value.is_finite() && leader.value != T::neg_infinity()
        }) {
            return Ok(());
        }
        let mut errors: Vec<f64> = vec![0.0; point.len()];
        let mut is_clearly = |this: &mut Self, sign: f64, leader: &Leader<T>| {
            let value: f64 = sign * leader.value.widen();
            let mut rounding =
                |pieces: &mut dyn Pieces<T>| pieces.rounding(point, leader.index, &mut errors);
            value == f64::INFINITY
                || (value > this.noise(value)
                    && this
                        .pieces()
                        .and_then(&mut rounding)
                        .is_some_and(|error: f64| value > ROUNDING_MARGIN * error))
        };
        let (holds, is_wrong): (bool, bool) = match self.plain(point) {
            Some(..0.0) => (
                true,
                leaders
                    .iter()
                    .any(|leader: &Leader<T>| is_clearly(self, 1.0, leader)),
            ),
            Some(_) => (
                false,
                equalities.is_empty()
                    && leaders
                        .iter()
                        .all(|leader: &Leader<T>| leader.value < T::zero())
                    && leaders
                        .iter()
                        .all(|leader: &Leader<T>| is_clearly(self, -1.0, leader)),
            ),
            None => (false, false),
        };
        if is_wrong {
            return Err(format!(
                "at a test point the function returns {holds}, but its oracle finds the opposite"
            ));
        }
        Ok(())
    }
}
