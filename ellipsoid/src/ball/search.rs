//! One solve: a frame, the solver's approach to the center, the exact finish and the proof.

use std::ops::ControlFlow;

use super::cloud::Cloud;
use super::farthest::Farthest;
use super::frame::Frame;
use super::proof;
use super::solution::{Ball, Method};
use super::support::Support;
use crate::linalg::slices::{distance, length};
use crate::oracle::Leader;
use crate::progress::{Watch, require_positive};
use crate::solver::WorkingSet;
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

/// The radius that the approach starts with, in spreads: that of `Method::Auto`, which may grow,
/// and a limit on the papers' radius, which for huge balls would cost digits.
const FIRST_RADIUS: f64 = 0.1;
const LARGEST_RADIUS: f64 = 1e6;

/// The pivots without a gain that show a cycle: a constant, and so many for each member.
const STALLS: (usize, usize) = (50, 10);

pub fn solve(
    cloud: Cloud<'_>,
    method: Method,
    tolerance: Option<f64>,
    mut watch: Watch<'_>,
) -> Result<Ball, Error> {
    watch.start();
    if let Some(tolerance) = tolerance {
        require_positive("tolerance", tolerance)?;
    }
    if method == Method::Sylvester1 && cloud.radius(cloud.largest) > 0.0 {
        let message = "sylvester1 encloses points only; sylvester2 encloses balls";
        return Err(Error::new(ErrorKind::InvalidSetting, message));
    }
    // A first scan shows whether the input is sound and of an ordinary size.
    let mut solver = Solver::new(cloud, Frame::unscaled(&cloud), method);
    if !ORDINARY.contains(&solver.objective.greatest_square) {
        solver = Solver::new(cloud, Frame::scaled(&cloud)?, method);
    }
    let worthwhile =
        cloud.count / cloud.dimension / cloud.dimension >= POINTS_PER_SQUARED_DIMENSION;
    if solver.spread > 0.0 && (method != Method::Auto || worthwhile) {
        solver.approach(tolerance, &mut watch)?;
    }
    let frame = solver.objective.frame.clone();
    let mut support = Support::new(cloud, &frame, solver.spread.max(ORDINARY.start));
    solver.finish(&mut support, &mut watch);
    solver.prove(&support)
}

/// The state of a solve. Lengths are those of the local frame.
struct Solver<'a> {
    method: Method,
    objective: Farthest<'a>,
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

impl<'a> Solver<'a> {
    /// Scans from the centroid.
    fn new(cloud: Cloud<'a>, frame: Frame, method: Method) -> Self {
        let stride: usize = match method {
            Method::Auto => cloud.count.div_ceil(SAMPLE),
            _ => 1,
        };
        let (mut start, mut scratch) = (vec![0.0; cloud.dimension], Vec::new());
        for index in (0..cloud.count).step_by(stride) {
            let center = frame.local(cloud.center(index, &mut scratch));
            start.iter_mut().zip(center).for_each(|(sum, a)| *sum += a);
        }
        let count: f64 = cloud.count.div_ceil(stride) as f64;
        start.iter_mut().for_each(|sum| *sum /= count);

        let mut objective = Farthest::new(cloud, frame);
        let mut working = WorkingSet::new(cloud.count, cloud.dimension);
        match &mut working {
            Some(working) => drop(working.extend(&mut objective, &start, f64::NEG_INFINITY)),
            None => drop(objective.above(&start, f64::NEG_INFINITY)),
        }
        Self {
            method,
            spread: objective.greatest_square.sqrt(),
            objective,
            working,
            bound: 0.0,
            iterations: 0,
            pivots: 0,
            ending: None,
        }
    }

    /// Runs the toolkit's solver from the start, and keeps the balls that it found to matter.
    fn approach(&mut self, tolerance: Option<f64>, watch: &mut Watch<'_>) -> Result<(), Error> {
        let frame = self.objective.frame.clone();
        let (start, first_value) = self.objective.best.clone();
        let (method, radius, handover) = match self.method {
            Method::Auto => (
                crate::Method::Auto,
                FIRST_RADIUS * self.spread,
                AUTO_HANDOVER,
            ),
            _ => {
                let radius =
                    (first_value + frame.base * frame.scale()).min(LARGEST_RADIUS * self.spread);
                (crate::Method::Emshor, radius, SYLVESTER_HANDOVER)
            }
        };
        let squared = self.method == Method::Sylvester1;
        let power = if squared { 2 } else { 1 };
        let default = handover * self.spread.powi(power);
        let tolerance = tolerance.map_or(default, |gap| {
            (gap * frame.scale().powi(power)).clamp(f64::MIN_POSITIVE, f64::MAX)
        });
        let as_radius = |v: f64| if squared { v.max(0.0).sqrt() } else { v };
        // Only the papers' first ball is sure to hold the center, and so to give a true bound.
        let as_bound = |bound: f64| match self.method {
            Method::Auto => 0.0,
            _ => as_radius(bound).max(0.0),
        };

        self.objective.squared = squared;
        let mut problem = minimize(&mut self.objective)
            .start(start)
            .radius(radius)
            .tolerance(tolerance)
            .method(method);
        if watch.observer.is_some() || watch.time_limit.is_some() || watch.iteration_limit.is_some()
        {
            problem = problem.observe(|step| {
                let local = Step {
                    value: as_radius(step.value).min(first_value),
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
        let rounding = f64::EPSILON * (self.objective.cloud.dimension + 8) as f64 * self.spread;
        self.bound = as_bound(solution.bound) - rounding;
        if let Some(working) = &mut self.working {
            if self.method == Method::Auto && !self.objective.members.indices.is_empty() {
                working.members.clone_from(&self.objective.members.indices);
            } else {
                working.extend(&mut self.objective, &solution.x, f64::NEG_INFINITY);
            }
        }
        Ok(())
    }

    /// Balls whose value at `x` is above `level`, the farthest first: those of the working set,
    /// which grows if it has none.
    fn outside(&mut self, x: &[f64], level: f64) -> Vec<Leader<f64>> {
        let mut outside = match &mut self.working {
            None => self.objective.above(x, level),
            Some(working) => {
                let known = self.objective.above_among(x, level, &working.members);
                if known.is_empty() && working.extend(&mut self.objective, x, level).1 {
                    self.objective.above_among(x, level, &working.members)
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
                let bound: f64 = support.radius.max(self.bound);
                let mut step: Step<'_> =
                    Step::new(self.iterations + self.pivots, self.objective.best.1, bound);
                step.x = &support.center;
                self.ending = self
                    .ending
                    .or_else(|| show(&self.objective.frame, &step, watch));
                if self.ending.is_some() {
                    return;
                }
            }
            support.pivot(outside.iter().map(|ball| ball.index));
            self.pivots += 1;
            // A true gain can be too small to see, but only rounding makes pivots cycle. More
            // slack ends that, and the proof shows whether it cost any accuracy.
            stalls += 1;
            if support.radius > highest {
                (highest, stalls) = (support.radius, 0);
            }
            if stalls > STALLS.0 + STALLS.1 * support.weights.len() {
                (slack, stalls) = (2.0 * slack, 0);
            }
        }
    }

    /// Rounds the center to the input's frame, and bounds the radius from both sides.
    fn prove(self, support: &Support<'_>) -> Result<Ball, Error> {
        let Farthest {
            cloud, frame, best, ..
        } = &self.objective;
        let x: &[f64] = self.ending.map_or(&support.center, |_| &best.0);
        let center = frame.to_input(x);
        let rounded: Vec<f64> = frame.local(&center).collect();
        let chunks = self
            .objective
            .chunks_above(&rounded, support.radius - support.residual);
        let radius = proof::radius(cloud, frame, &center, chunks);
        if !radius.is_finite() || !length(&rounded).is_finite() {
            let message = "the radius of the ball is too large for a 64-bit float";
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let lower_bound =
            proof::lower_bound(frame, &support.members, &support.weights, &support.center)
                .max(proof::input_lower_bound(frame, self.bound));
        let rounding =
            distance(x, &rounded) / frame.scale() + 4.0 * f64::MIN_POSITIVE * f64::EPSILON;
        let status = match radius - lower_bound <= ACCURACY * radius + rounding {
            true => Status::Optimal,
            false => self.ending.unwrap_or(Status::PrecisionLimit),
        };
        let total: f64 = support.weights.iter().sum();
        let shares = support.weights.iter().map(|weight| weight / total);
        let indices = support.members.indices.iter().copied();
        let mut members: Vec<(usize, f64)> = indices.zip(shares).collect();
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
    let x = watch.observer.as_ref().map(|_| frame.to_input(local.x));
    let unscaled = |Ellipsoid { center, shape }| Ellipsoid {
        center: frame.to_input(&center),
        shape: shape / frame.scale(),
    };
    let [value, bound]: [f64; 2] = [local.value, local.bound].map(|r| frame.input_radius(r));
    watch.check(&Step {
        x: x.as_deref().unwrap_or_default(),
        ellipsoid: &|| local.ellipsoid().map(unscaled),
        ..Step::new(local.iteration, value, bound)
    })
}
