//! One solve: a frame, the solver's approach to the center, the exact finish and the proof.

use std::ops::ControlFlow;

use super::cloud::Cloud;
use super::frame::Frame;
use super::reach::Reach;
use super::support::Support;
use super::{Ball, Method, proof};
use crate::linalg::slices::{distance, length};
use crate::methods::WorkingSet;
use crate::oracle::Leader;
use crate::progress::{Watch, require_positive};
use crate::{Ellipsoid, Error, ErrorKind, Status, Step, minimize};

/// The relative gap that counts as optimal, beside the rounding of the center.
const ACCURACY: f64 = 1e-12;

/// Squared distances that need no change of unit.
const ORDINARY: std::ops::Range<f64> = 1e-40..1e40;

/// `Method::Auto` starts from the centroid of about this many points.
const SAMPLE: usize = 256;

/// An iteration of the solver costs as much as a pivot, and it takes many times as many. So
/// `Method::Auto` approaches the center only where a scan, of at least this many points for each
/// squared dimension, outweighs both.
const POINTS_PER_SQUARED_DIMENSION: usize = 2000;

/// The default gaps at which the exact finish takes over, as shares of the spread.
const AUTO_HANDOVER: f64 = 1e-2;
const SYLVESTER_HANDOVER: f64 = 1e-9;

pub fn solve(
    cloud: Cloud<'_>,
    method: Method,
    tolerance: Option<f64>,
    mut watch: Watch<'_>,
) -> Result<Ball, Error> {
    watch.start();
    tolerance
        .map(|tolerance| require_positive("tolerance", tolerance))
        .transpose()?;
    if method == Method::Sylvester1 && cloud.radius(cloud.largest) > 0.0 {
        let message = "sylvester1 encloses points only; sylvester2 encloses balls";
        return Err(Error::new(ErrorKind::InvalidSetting, message));
    }
    // A first scan shows whether the input is sound and of an ordinary size.
    let mut search = Search::new(cloud, Frame::unscaled(&cloud), method);
    if !ORDINARY.contains(&search.reach.greatest_square) {
        search = Search::new(cloud, Frame::scaled(&cloud)?, method);
    }
    let worthwhile =
        cloud.count / cloud.dimension / cloud.dimension >= POINTS_PER_SQUARED_DIMENSION;
    if search.spread > 0.0 && (method != Method::Auto || worthwhile) {
        search.approach(tolerance, &mut watch)?;
    }
    let frame = search.reach.frame.clone();
    let mut support = Support::new(cloud, &frame, search.spread.max(ORDINARY.start));
    search.finish(&mut support, &mut watch);
    search.prove(&support)
}

/// The state of a solve. Lengths are those of the local frame.
struct Search<'a> {
    method: Method,
    reach: Reach<'a>,
    /// `None` if the points are few enough to be scanned at each pivot.
    working: Option<WorkingSet<f64>>,
    /// The distance from the start to the farthest center.
    spread: f64,
    /// What the approach proved.
    bound: f64,
    iterations: usize,
    pivots: usize,
    /// Why the run ended early, if it did.
    ending: Option<Status>,
}

impl<'a> Search<'a> {
    /// Scans from the centroid.
    fn new(cloud: Cloud<'a>, frame: Frame, method: Method) -> Self {
        let stride = if method == Method::Auto {
            cloud.count.div_ceil(SAMPLE)
        } else {
            1
        };
        let (mut start, mut scratch) = (vec![0.0; cloud.dimension], Vec::new());
        for index in (0..cloud.count).step_by(stride) {
            let center = frame.local(cloud.center(index, &mut scratch));
            start
                .iter_mut()
                .zip(center)
                .for_each(|(sum, value)| *sum += value);
        }
        start
            .iter_mut()
            .for_each(|sum| *sum /= cloud.count.div_ceil(stride) as f64);

        let mut reach = Reach::new(cloud, frame);
        let mut working = WorkingSet::new(cloud.count, cloud.dimension);
        match &mut working {
            Some(working) => drop(working.extend(&mut reach, &start, f64::NEG_INFINITY)),
            None => drop(reach.above(&start, f64::NEG_INFINITY)),
        }
        Self {
            method,
            spread: reach.greatest_square.sqrt(),
            reach,
            working,
            bound: 0.0,
            iterations: 0,
            pivots: 0,
            ending: None,
        }
    }

    /// Runs the toolkit's solver from the start, and keeps the balls that it found to matter.
    fn approach(&mut self, tolerance: Option<f64>, watch: &mut Watch<'_>) -> Result<(), Error> {
        let frame = self.reach.frame.clone();
        let (start, reach) = self.reach.best.clone();
        let (solver, radius, handover) = match self.method {
            Method::Auto => (crate::Method::Auto, 0.1 * self.spread, AUTO_HANDOVER),
            _ => {
                // The papers' radius, unless the balls are so large that it is beyond all reason.
                let radius = (reach + frame.base * frame.scale()).min(1e6 * self.spread);
                (crate::Method::Emshor, radius, SYLVESTER_HANDOVER)
            }
        };
        let squared = self.method == Method::Sylvester1;
        let power = if squared { 2 } else { 1 };
        let default = handover * self.spread.powi(power);
        let tolerance = tolerance.map_or(default, |gap| {
            (gap * frame.scale().powi(power)).clamp(f64::MIN_POSITIVE, f64::MAX)
        });
        // Only the papers' first ball is sure to hold the center, and so to give a true bound.
        let as_radius = |value: f64| {
            if squared {
                value.max(0.0).sqrt()
            } else {
                value
            }
        };
        let as_bound = |bound: f64| {
            if self.method == Method::Auto {
                0.0
            } else {
                as_radius(bound).max(0.0)
            }
        };

        self.reach.squared = squared;
        let mut problem = minimize(&mut self.reach)
            .start(start)
            .radius(radius)
            .tolerance(tolerance)
            .method(solver);
        if watch.observer.is_some() || watch.time_limit.is_some() || watch.iteration_limit.is_some()
        {
            problem = problem.observe(|step| {
                let local = Step {
                    value: as_radius(step.value).min(reach),
                    bound: as_bound(step.bound),
                    ..*step
                };
                self.ending = show(&frame, &local, watch);
                self.ending
                    .map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
            });
        }
        let solution = problem.solve()?;
        self.iterations = solution.iterations;
        let rounding = f64::EPSILON * (self.reach.cloud.dimension + 8) as f64 * self.spread;
        self.bound = as_bound(solution.bound) - rounding;
        if let Some(working) = &mut self.working {
            if self.method == Method::Auto && !self.reach.members.indices.is_empty() {
                working.members.clone_from(&self.reach.members.indices);
            } else {
                working.extend(&mut self.reach, &solution.x, f64::NEG_INFINITY);
            }
        }
        Ok(())
    }

    /// Balls whose reach from `x` is above `level`, the farthest first: those of the working set,
    /// which grows if it has none.
    fn outside(&mut self, x: &[f64], level: f64) -> Vec<Leader<f64>> {
        let mut outside = match &mut self.working {
            None => self.reach.above(x, level),
            Some(working) => {
                let known = self.reach.above_among(x, level, &working.members);
                if known.is_empty() && working.extend(&mut self.reach, x, level).1 {
                    self.reach.above_among(x, level, &working.members)
                } else {
                    known
                }
            }
        };
        outside.sort_by(|a, b| b.value.total_cmp(&a.value));
        outside
    }

    /// Pivots until no ball sticks out by more than rounding. Even a run that has been ended makes
    /// one pivot, for a bound of at least half the radius.
    fn finish(&mut self, support: &mut Support<'_>, watch: &mut Watch<'_>) {
        let mut slack = 2.0 * f64::EPSILON * self.spread;
        let (mut highest, mut stalls) = (0.0, 0);
        loop {
            let level = support.radius + slack.max(2.0 * support.residual);
            let outside = self.outside(&support.center, level);
            if outside.is_empty() {
                self.ending = None;
                return;
            }
            if self.pivots > 0 {
                let step = Step {
                    x: &support.center,
                    ..Step::new(
                        self.iterations + self.pivots,
                        self.reach.best.1,
                        support.radius.max(self.bound),
                    )
                };
                self.ending = self
                    .ending
                    .or_else(|| show(&self.reach.frame, &step, watch));
                if self.ending.is_some() {
                    return;
                }
            }
            support.pivot(outside.iter().map(|ball| ball.index));
            self.pivots += 1;
            // A true gain can be too small to see, but only rounding makes pivots go round. More
            // slack ends that, and the proof shows whether it cost any accuracy.
            stalls = if support.radius > highest {
                0
            } else {
                stalls + 1
            };
            highest = support.radius.max(highest);
            if stalls > 10 * (support.weights.len() + 5) {
                (slack, stalls) = (2.0 * slack, 0);
            }
        }
    }

    /// Rounds the center to the input's frame, and bounds the radius from both sides.
    fn prove(self, support: &Support<'_>) -> Result<Ball, Error> {
        let Reach {
            cloud, frame, best, ..
        } = &self.reach;
        let x = if self.ending.is_some() {
            &best.0
        } else {
            &support.center
        };
        let center = frame.world(x);
        let rounded: Vec<f64> = frame.local(&center).collect();
        let runs = self
            .reach
            .runs_above(&rounded, support.radius - support.residual);
        let radius = proof::radius(cloud, frame, &center, runs);
        if !radius.is_finite() || !length(&rounded).is_finite() {
            let message = "the radius of the ball is too large for a 64-bit float";
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let lower_bound =
            proof::lower_bound(frame, &support.members, &support.weights, &support.center)
                .max(proof::world_lower_bound(frame, self.bound));
        let rounding =
            distance(x, &rounded) / frame.scale() + 4.0 * f64::MIN_POSITIVE * f64::EPSILON;
        let status = match radius - lower_bound <= ACCURACY * radius + rounding {
            true => Status::Optimal,
            false => self.ending.unwrap_or(Status::PrecisionLimit),
        };
        let total: f64 = support.weights.iter().sum();
        let shares = support.weights.iter().map(|weight| weight / total);
        let mut members: Vec<_> = support
            .members
            .indices
            .iter()
            .copied()
            .zip(shares)
            .collect();
        members.retain(|&(_, weight)| weight > 0.0);
        members.sort_unstable_by_key(|&(index, _)| index);
        let (support, weights) = members.into_iter().unzip();
        Ok(Ball {
            status,
            center,
            radius,
            lower_bound,
            support,
            weights,
            method: self.method,
            iterations: self.iterations,
            pivots: self.pivots,
        })
    }
}

/// Shows a local step to the watch in the input's frame, and says why the run must end, if it must.
fn show(frame: &Frame, local: &Step<'_>, watch: &mut Watch<'_>) -> Option<Status> {
    let x = watch.observer.as_ref().map(|_| frame.world(local.x));
    let to_world = |Ellipsoid { center, shape }| Ellipsoid {
        center: frame.world(&center),
        shape: shape / frame.scale(),
    };
    watch.check(&Step {
        x: x.as_deref().unwrap_or_default(),
        ellipsoid: &|| local.ellipsoid().map(to_world),
        ..Step::new(
            local.iteration,
            frame.world_radius(local.value),
            frame.world_radius(local.bound),
        )
    })
}
