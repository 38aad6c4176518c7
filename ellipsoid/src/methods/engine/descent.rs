//! A run of the r-algorithm: when to try a proof, and when to give up.

use super::Signal;
use super::incumbent::Incumbent;
use crate::linalg::Matrix;
use crate::linalg::slices::norm1;
use crate::methods::cut::Reply;
use crate::methods::r_algorithm::{RAlgorithm, Stride};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Descent {
    pub method: RAlgorithm,
    steps: usize,
    /// The first step at which a proof may be tried, and the wait after a failure.
    next_attempt: usize,
    pause: usize,
    /// How many infeasible points in a row call for a look at the constraints.
    patience: usize,
    /// The step that last made headway, and the marks that the next must beat.
    headway: usize,
    value_mark: f64,
    spread_mark: f64,
}

impl Descent {
    pub fn new(start: &[f64], step: f64, shape: Option<&Matrix>) -> Self {
        Self {
            method: RAlgorithm::new(start, step, shape),
            steps: 0,
            next_attempt: start.len() + 1,
            pause: start.len() + 4,
            patience: 4 * start.len() + 12,
            headway: 0,
            value_mark: f64::INFINITY,
            spread_mark: f64::INFINITY,
        }
    }

    pub fn advance(&mut self, reply: &Reply<'_>, best: &Incumbent, relaxed: bool) -> Signal {
        self.steps += 1;
        let stride = self
            .method
            .advance(reply, &best.point, relaxed || !best.exists());
        if stride == Stride::Stuck || norm1(&self.method.point) > 1e140 {
            return Signal::Stalled;
        }
        let (n, spread) = (self.method.point.len(), self.method.spread);
        let shrank = stride == Stride::Turned && spread < 0.5 * self.spread_mark;
        if shrank {
            self.spread_mark = spread;
        }
        // Creeping is no headway: the fall must be a real share of all that was gained.
        let fell =
            best.value + best.tolerance.max(best.noise).max(0.2 * best.drop()) < self.value_mark;
        if fell {
            self.value_mark = best.value;
        }
        if shrank || fell {
            self.headway = self.steps;
        }
        // A search can settle into a cycle in which the step grows as fast as space shrinks.
        if (self.steps - self.headway + 1).is_multiple_of(25 * n + 25) {
            self.method.shorten_step();
        }
        let stalled = self.steps - self.headway > 50 * n + 200;
        let lost = best.exists() && spread < 1e-3 * best.noise.min(best.tolerance);
        if stalled || (lost && stride == Stride::Turned) {
            return Signal::Stalled;
        }
        let outside = self.method.outside;
        if outside >= self.patience {
            self.patience = outside + outside / 2;
            return Signal::Excluded;
        }
        let ripe = best.exists() && spread <= 0.5 * best.tolerance.max(best.noise);
        if ripe && stride == Stride::Turned && self.steps >= self.next_attempt {
            self.next_attempt = self.steps + self.pause;
            self.pause += self.pause / 2;
            return if best.tolerance < best.noise {
                Signal::Stalled
            } else {
                Signal::Ripe
            };
        }
        Signal::Continue
    }
}
