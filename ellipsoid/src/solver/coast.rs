//! Runs of plain ellipsoid steps with none of the bookkeeping, which in few dimensions costs more
//! than the step itself. They visit the same points as [`Solver::tell`] would.

use super::search::{AnySearch, SAFE_SIZE};
use super::state::Solver;
use crate::verify::assumed_error;

/// These cuts are not stored, so they end where the width is this many times the aim or the noise.
/// Those that follow are enough for a proof.
const AIMS: f64 = 4.0;
const NOISES: f64 = 100.0;
/// The first cuts are held against each other, and give the objective's ordinary size.
const FIRST_CUTS: usize = 8;
/// A new best value must be this many times the noise below the last.
const CLEAR: f64 = 16.0;

impl Solver {
    /// Takes up to `most` central cuts of an objective without constraints, for as long as the
    /// ellipsoid is far wider than the aim and the rounding. Then evaluates once more, and returns
    /// that value, with its `normal`, for [`Solver::tell`].
    #[inline]
    pub fn coast(
        &mut self,
        most: usize,
        normal: &mut [f64],
        mut oracle: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> f64 {
        let mut value: f64 = oracle(self.point(), normal);
        let ready: bool =
            self.best.exists() && self.inquiry.is_none() && self.iterations >= FIRST_CUTS;
        let (AnySearch::Localization(search), best) = (&mut self.search, &mut self.best) else {
            return value;
        };
        let Some(method) = search.plain().filter(|_| ready) else {
            return value;
        };
        let least: f64 = AIMS * best.aim + NOISES * best.noise;
        // The last cuts before a limit are wanted for a bound too.
        let most: usize = most
            .saturating_sub(self.bundle.capacity())
            .min(method.steps_to_rebalance());
        let (before, mut steps): (f64, usize) = (best.value, 0);
        while steps < most && value.is_finite() {
            // A new best that is not clear of the noise, or whose normal is amiss, needs `tell`.
            if value < best.value {
                let sound: bool = normal.iter().all(|entry| entry.abs() < SAFE_SIZE);
                if !(sound && value < best.value - CLEAR * best.noise) {
                    break;
                }
                best.point.copy_from_slice(&method.center);
                best.normal.copy_from_slice(normal);
                best.value = value;
            }
            if !method.cut_if_wide(normal, least) {
                break;
            }
            steps += 1;
            value = oracle(&method.center, normal);
        }
        self.iterations += steps;
        if best.value < before {
            let noise: f64 =
                assumed_error(best.value, &best.normal, &best.point, self.plan.epsilon);
            best.measure(best.value, noise, &self.plan);
        }
        value
    }
}
