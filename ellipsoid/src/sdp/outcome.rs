//! What a method hands back, in the model's terms.

use super::accuracy::Accuracy;
use super::model::{Model, Point};
use crate::Status;

/// The largest error of a point that is still called almost optimal.
pub(super) const ALMOST_OPTIMAL: f64 = 1e-3;

/// How a method ended, and with which point or ray.
#[derive(Debug)]
pub(super) struct Outcome {
    pub status: Status,
    pub point: Point,
    pub accuracy: Accuracy,
    pub iterations: usize,
}

impl Outcome {
    /// Measures `point`. A run that ends at the limit of precision, but near a solution, is
    /// almost optimal.
    pub fn new(model: &Model, mut status: Status, point: Point, iterations: usize) -> Self {
        let accuracy = Accuracy::verified(model, &point);
        if status == Status::PrecisionLimit && accuracy.worst() <= ALMOST_OPTIMAL {
            status = Status::AlmostOptimal;
        }
        Self {
            status,
            point,
            accuracy,
            iterations,
        }
    }
}

/// The point with the least error so far. Far from a solution the errors say little and the
/// latest point is the better one, so none is kept until they are small.
#[derive(Debug, Default)]
pub(super) struct Best(Option<(f64, Point)>);

impl Best {
    pub fn of(outcome: Outcome) -> Self {
        Self(Some((outcome.accuracy.worst(), outcome.point)))
    }

    pub fn is_beaten_by(&self, error: f64) -> bool {
        error < self.0.as_ref().map_or(ALMOST_OPTIMAL, |best| best.0)
    }

    pub fn offer(&mut self, error: f64, point: Point) {
        if self.is_beaten_by(error) {
            self.0 = Some((error, point));
        }
    }

    pub fn take(&mut self) -> Option<Point> {
        self.0.take().map(|best| best.1)
    }
}
