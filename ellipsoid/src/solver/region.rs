//! The region that a search stays in, so that it cannot drift along a flat direction.

use crate::linalg::Matrix;
use crate::linalg::slices::{dot, dot_magnitude, length};

/// A side first grows by this factor, and then each time by the square of the last.
const FIRST_GROWTH: f64 = 16.0;
/// A side grows if the point that presses on the region is at least this share as far out along it
/// as along the side that it is farthest out on.
const PRESSED: f64 = 0.125;

/// A center and a half-extent in each coordinate. The r-algorithm takes it as a box, and the
/// ellipsoid method as the ellipsoid inside that.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SearchRegion {
    pub center: Vec<f64>,
    pub sides: Vec<f64>,
    /// The factor by which each side last grew, once any has.
    factors: Vec<f64>,
}

impl SearchRegion {
    /// The bounding box of the ball of this radius, as `shape` maps it.
    pub fn new(center: &[f64], radius: f64, shape: Option<&Matrix>) -> Self {
        let side = |j: usize| radius * shape.map_or(1.0, |shape| length(shape.row(j)));
        Self {
            center: center.to_vec(),
            sides: (0..center.len()).map(side).collect(),
            factors: Vec::new(),
        }
    }

    pub fn longest_side(&self) -> f64 {
        self.sides.iter().copied().fold(0.0, f64::max)
    }

    /// The sides over the longest, unless they are all equal.
    pub fn proportions(&self) -> Option<Matrix> {
        let longest: f64 = self.longest_side();
        let uneven: bool = self.sides.iter().any(|&side| side != longest);
        uneven.then(|| Matrix::diagonal(self.sides.iter().map(|side| side / longest)))
    }

    /// Each coordinate's distance from the center, on a scale that puts its side at one.
    #[inline]
    pub fn offsets(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        (point.iter().zip(&self.center).zip(&self.sides))
            .map(|((x, center), side)| (x - center) / side)
    }

    /// Whether `point` is in the box with this `share` of the sides.
    #[inline]
    pub fn contains(&self, point: &[f64], share: f64) -> bool {
        let terms = point.iter().zip(&self.center).zip(&self.sides);
        terms.fold(true, |inside, ((x, center), side)| {
            inside & ((x - center).abs() <= share * side)
        })
    }

    /// The coordinate along which `point` is farthest out, and its offset.
    pub fn farthest(&self, point: &[f64]) -> (usize, f64) {
        let offsets = self.offsets(point).enumerate();
        offsets
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            .unwrap_or((0, 0.0))
    }

    /// Whether a constraint with this value and normal at `point` holds nowhere in the inner half.
    pub fn is_cut_off(&self, value: f64, normal: &[f64], point: &[f64]) -> bool {
        let at_center: f64 = value + dot(normal, &self.center) - dot(normal, point);
        at_center > 0.5 * dot_magnitude(normal, &self.sides)
    }

    /// Moves the center to `point`, and lengthens the sides that it presses on, to at most `limit`.
    pub fn grow(&mut self, point: &[f64], limit: f64) {
        let farthest: f64 = self.farthest(point).1.abs();
        self.factors.resize(point.len(), FIRST_GROWTH.sqrt());
        for (j, &x) in point.iter().enumerate() {
            let distance: f64 = (x - self.center[j]).abs();
            if distance >= PRESSED * farthest.min(1.0) * self.sides[j] {
                self.factors[j] *= self.factors[j];
                self.sides[j] = (self.factors[j] * self.sides[j])
                    .max(4.0 * distance)
                    .min(limit);
            }
            self.center[j] = x;
        }
    }
}
