//! The state that the stages of one solve share: the value, the bound and the limits.

use std::time::Instant;

use super::solution::{Relaxation, Solution};
use crate::progress::Watch;
use crate::{Status, Step};

/// The default tolerance, relative to the value.
const RELATIVE_GAP: f64 = 1e-6;
/// The work of the default number of starts, in operations of about a nanosecond.
pub(super) const START_WORK: f64 = 1.5e9;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Sense {
    #[default]
    Minimize,
    Maximize,
}

impl Sense {
    /// The factor that turns the objective into one to minimize, and back.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    pub tolerance: Option<f64>,
    pub seed: u64,
    pub starts: Option<usize>,
    pub cuts: bool,
    pub regularization: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: None,
            seed: 0,
            starts: None,
            cuts: true,
            regularization: false,
        }
    }
}

/// Every stage minimizes. Only the observer and the solution see the problem's own sense.
pub(super) struct Run<'a> {
    pub settings: Settings,
    pub rng: fastrand::Rng,
    pub relaxation: Relaxation,
    value: f64,
    bound: f64,
    sense: Sense,
    granularity: f64,
    gap_floor: f64,
    watch: Watch<'a>,
    begun: Instant,
    iterations: usize,
    ended: Option<Status>,
    cut_short: bool,
}

impl<'a> Run<'a> {
    pub fn new(settings: Settings, mut watch: Watch<'a>) -> Self {
        watch.start();
        Self {
            settings,
            rng: fastrand::Rng::with_seed(settings.seed),
            relaxation: Relaxation::Unsolved,
            value: f64::INFINITY,
            bound: f64::NEG_INFINITY,
            sense: Sense::Minimize,
            granularity: 0.0,
            gap_floor: 0.0,
            ended: (watch.iteration_limit == Some(0)).then_some(Status::IterationLimit),
            watch,
            begun: Instant::now(),
            iterations: 0,
            cut_short: false,
        }
    }

    /// Describes the objective: its values are multiples of `granularity`, if that is not zero, and
    /// the default tolerance treats those below `gap_floor` as being that large.
    pub fn set_objective(&mut self, sense: Sense, granularity: f64, gap_floor: f64) {
        (self.sense, self.granularity, self.gap_floor) = (sense, granularity, gap_floor);
    }

    pub fn value(&self) -> f64 {
        self.value
    }

    /// The proved bound. It is never past the value, which a point that is feasible only within
    /// the tolerance could otherwise bring about.
    pub fn bound(&self) -> f64 {
        if self.bound > self.value - self.granularity {
            self.value
        } else {
            self.bound
        }
    }

    /// Records the value of a feasible point, and says whether it is the best so far.
    pub fn improve(&mut self, value: f64) -> bool {
        let better = value < self.value;
        if better {
            self.value = value;
        }
        better
    }

    /// Records a proved bound on every point that is better than the best one so far.
    pub fn prove(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    /// Whether value and bound meet, which they also do in an infeasible or unbounded problem.
    pub fn is_closed(&self) -> bool {
        let tolerance = match self.settings.tolerance {
            Some(tolerance) => tolerance,
            // In whole numbers, a relative gap could hide a better point.
            None if self.granularity >= 1.0 => 0.0,
            None => RELATIVE_GAP * self.value.abs().max(self.gap_floor),
        };
        let gap = self.value - self.bound();
        self.value == self.bound() || (gap.is_finite() && gap <= tolerance)
    }

    /// Whether a limit or the observer has ended the run.
    pub fn has_ended(&self) -> bool {
        self.ended.is_some()
    }

    /// Whether the gap is open and nothing has ended the run.
    pub fn is_open(&self) -> bool {
        !self.has_ended() && !self.is_closed()
    }

    /// Counts an iteration and shows it to the observer. Says whether the run may go on.
    pub fn proceed(&mut self) -> bool {
        if !self.has_ended() {
            self.iterations += 1;
            let (value, bound): (f64, f64) = (self.shown(self.value), self.shown(self.bound()));
            self.ended = self.watch.check(&Step::new(self.iterations, value, bound));
        }
        !self.has_ended()
    }

    /// The share of the time limit that has passed; zero if there is none.
    pub fn time_used(&self) -> f64 {
        let elapsed = self.begun.elapsed().as_secs_f64();
        let limit = self.watch.time_limit;
        limit.map_or(0.0, |limit| (elapsed / limit.as_secs_f64()).min(1.0))
    }

    /// Notes that a stage did less than it would have done without the time limit.
    pub fn mark_cut_short(&mut self) {
        self.cut_short = true;
    }

    /// Whether a stage that may last until this share of the time limit must end now.
    pub fn is_past(&mut self, share: f64) -> bool {
        let past = self.time_used() > share;
        self.cut_short |= past;
        past
    }

    pub fn finish<T>(self, x: Vec<T>) -> Solution<T> {
        let status = match (self.is_closed(), self.value) {
            (true, f64::NEG_INFINITY) => Status::Unbounded,
            (true, f64::INFINITY) => Status::Infeasible,
            (true, _) => Status::Optimal,
            _ if self.ended == Some(Status::Stopped) => Status::Stopped,
            (false, f64::INFINITY) => Status::NoFeasiblePoint,
            (false, _) => Status::Feasible,
        };
        Solution {
            status,
            x,
            value: self.shown(self.value),
            bound: self.shown(self.bound()),
            relaxation: self.relaxation,
            iterations: self.iterations,
            cut_short: !self.is_closed() && (self.has_ended() || self.cut_short),
        }
    }

    /// In the problem's own sense, and without a negative zero.
    fn shown(&self, value: f64) -> f64 {
        self.sense.sign() * value + 0.0
    }
}

/// The greatest number that divides all of `numbers`, or zero if sums of them may be rounded.
pub(super) fn common_divisor(numbers: impl Iterator<Item = f64>) -> f64 {
    const EXACT: f64 = (1_u64 << 52) as f64;
    let (mut divisor, mut total) = (0.0, 0.0);
    for number in numbers {
        let mut other = number.abs();
        total += other;
        // The remainder of two floats is exact.
        while other > 0.0 {
            (divisor, other) = (other, divisor % other);
        }
    }
    // Each float is an odd number times a power of two; sums are exact in units of that power.
    let mantissa = divisor.to_bits() | 1 << 52;
    let odd = (mantissa & ((1 << 53) - 1)) >> mantissa.trailing_zeros();
    let exact = total / divisor * odd as f64 <= EXACT;
    if exact { divisor } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_divisor_is_found_only_where_sums_are_exact() {
        let divisor = |numbers: &[f64]| common_divisor(numbers.iter().copied());
        assert_eq!(divisor(&[6.0, -9.0, 0.0]), 3.0);
        assert_eq!(divisor(&[1.5, 0.25]), 0.25);
        assert_eq!(divisor(&[0.1, 0.1, 0.1]), 0.0);
        assert_eq!(divisor(&[1e16, 1.0]), 0.0);
        assert_eq!(divisor(&[]), 0.0);
    }
}
