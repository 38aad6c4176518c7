//! The sets that solvers report: where a bound holds, and where the minimizers lie.

use std::ops::RangeInclusive;

use nalgebra::DMatrix;

/// The ball over which a bound, or infeasibility, was proved.
///
/// ```
/// # use ellipsoid::prelude::*;
/// # #[convex]
/// # fn kink(x: &[f64]) -> f64 { (x[0] - 3.0).abs() }
/// let best = minimize(Kink::new()).start([0.0]).solve()?;
/// assert!((best.region.center[0] - 3.0).abs() < best.region.radius);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The center.
    pub center: Vec<f64>,
    /// The radius. It is infinite when the proof covers the whole space.
    pub radius: f64,
}

/// The set of all `center + shape * u` with ‖u‖ ≤ 1.
///
/// ```
/// use ellipsoid::{EllipsoidMethod, Variant};
///
/// let ball = EllipsoidMethod::new([1.0, 2.0], 5.0, Variant::new())?.ellipsoid()?;
/// assert_eq!(ball.ranges(), [-4.0..=6.0, -3.0..=7.0]);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ellipsoid {
    /// The center.
    pub center: Vec<f64>,
    /// A row for each coordinate, and a column for each dimension that equalities leave free.
    pub shape: DMatrix<f64>,
}

impl Ellipsoid {
    /// The least and greatest value of each coordinate.
    pub fn ranges(&self) -> Vec<RangeInclusive<f64>> {
        let range = |(i, center): (usize, &f64)| {
            let span = self.shape.row(i).norm();
            center - span..=center + span
        };
        self.center.iter().enumerate().map(range).collect()
    }
}
