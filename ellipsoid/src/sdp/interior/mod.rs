//! The primal-dual interior-point method, from an infeasible start.

mod boundary;
mod cones;
mod newton;
mod path;
mod stall;

use self::path::Path;
use super::model::{Model, Point};
use super::outcome::Outcome;
use crate::Status;
use crate::linalg::DoubleDouble;
use crate::progress::Watch;

/// The most multiplications in an iteration for which extended precision is tried.
const MOST_EXTENDED_WORK: f64 = 1e8;
/// How much farther out the second start lies, for a problem too large for that.
const FARTHER: f64 = 30.0;
/// The least multiple of the identity that X starts at, for data of about 1.
const LEAST_START: f64 = 10.0;
/// How much larger Z starts. That costs an iteration, but where X has no interior the optimal y is
/// huge, and a run that has to climb to it loses its last digits on the way.
const DUAL_LEAD: f64 = 100.0;

/// Follows the central path in floats. If that ends too soon, follows it once more: in extended
/// precision if the problem is small, and otherwise from farther out.
pub(super) fn solve(model: &Model, tolerance: f64, watch: &mut Watch<'_>) -> Outcome {
    let mut path = Path::new(model, tolerance, watch);
    let first = path.follow(start(model, 1.0));
    if !matches!(first.status, Status::AlmostOptimal | Status::PrecisionLimit) {
        return first;
    }
    path.keep(first);
    if work(model) <= MOST_EXTENDED_WORK {
        path.follow(start(model, 1.0).map(DoubleDouble::from))
    } else {
        path.follow(start(model, FARTHER))
    }
}

/// Multiples of the identity that are large beside the data, as a solution is likely to be.
fn start(model: &Model, distance: f64) -> Point {
    let mut point = Point::zero(model);
    for cone in &model.cones {
        let size = (cone.order() as f64).sqrt().max(LEAST_START);
        let x = size * distance;
        let z = DUAL_LEAD * model.norm(&model.cost, cone.slots.clone()).max(size) * distance;
        for (slot, (row, column)) in model.slots(cone) {
            if row == column {
                (point.x[cone.index(row, row)], point.z[slot]) = (x, z);
            }
        }
    }
    point
}

/// Roughly the multiplications in an iteration.
fn work(model: &Model) -> f64 {
    let m = model.rows.len() as f64;
    let entries = model.rows.iter().map(Vec::len).sum::<usize>() as f64;
    let dense = model.cones.iter().filter(|cone| !cone.diagonal);
    let cubes: f64 = dense.map(|cone| (cone.order() as f64).powi(3)).sum();
    m.powi(3) / 6.0 + 4.0 * m * entries + 10.0 * cubes + 100.0 * model.order() as f64
}
