//! Runs of plain ellipsoid steps with none of the bookkeeping, which in few dimensions costs more
//! than the step itself. They visit the same points as [`Engine::tell`] would.

use super::{Engine, Search};
use crate::methods::variant::{Cuts, Variant};

impl Engine {
    /// Takes up to `most` central cuts of an objective without constraints, for as long as the
    /// ellipsoid is far wider than the tolerance and the rounding. Then evaluates once more, and
    /// returns that value, with its `normal`, for [`Engine::tell`].
    #[inline]
    pub fn coast(
        &mut self,
        most: usize,
        normal: &mut [f64],
        mut oracle: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> f64 {
        let mut value = oracle(self.point(), normal);
        let (Search::Localization(run), best) = (&mut self.search, &mut self.best) else {
            return value;
        };
        // These cuts are not stored. Until the ellipsoid is enclosed, the last ones before a
        // proof or a limit must be.
        let (least, most) = match run.enclosed {
            true => (2.0 * best.tolerance + 1e2 * best.noise, most),
            false => (
                1e3 * (best.tolerance + best.noise),
                most.saturating_sub(self.bundle.capacity),
            ),
        };
        let plain = run.method.variant == Variant::new().cuts(Cuts::Central);
        if !(plain && best.exists() && self.inquiry.is_none() && self.iterations >= 8) {
            return value;
        }
        let (most, mut steps) = (most.min(run.method.steps_to_rebalance()), 0);
        while steps < most && value.is_finite() {
            // A new best that is not clear of the noise, or whose normal is amiss, needs `tell`.
            if value < best.value {
                let sound = normal.iter().all(|entry| entry.abs() < 1e60);
                if !(sound && value < best.value - 16.0 * best.noise) {
                    break;
                }
                best.point.copy_from_slice(&run.method.center);
                best.normal.copy_from_slice(normal);
                best.value = value;
            }
            if !run.method.cut_if_wide(normal, least) {
                break;
            }
            steps += 1;
            value = oracle(&run.method.center, normal);
        }
        if most > 0 {
            self.iterations += steps;
            best.refresh(&self.plan);
        }
        value
    }
}
