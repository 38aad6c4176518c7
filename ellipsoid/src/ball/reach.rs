//! The objective: how far it is from a point to the far side of the farthest ball.
//!
//! A scan remembers the greatest reach in each short run of points. A reach grows no faster than
//! the point moves, so later scans skip the runs that cannot matter, which is most of them.

use std::ops::Range;

use super::cloud::{Cloud, Subset};
use super::frame::Frame;
use crate::Subgradient;
use crate::linalg::distances::add_radii;
use crate::linalg::slices::{distance, length};
use crate::oracle::{Leader, Pieces};

/// A run has about this many coordinates, which stay in the nearest cache.
const RUN_COORDINATES: usize = 768;

/// Room for rounding in what is remembered, as a share of the spread and the distance traveled.
const MARGIN: f64 = 1e-9;

const NO_LEADER: Leader<f64> = Leader {
    index: 0,
    value: f64::NEG_INFINITY,
};

/// Consecutive points, and what is known of their greatest reach.
struct Run {
    points: Range<usize>,
    /// The reach from the point of the first scan.
    first: f64,
    /// The reach when last measured, less the distance that scans had traveled by then.
    latest: f64,
}

/// What has to be added to each of a run's records to make it a safe bound at some point.
#[derive(Clone, Copy)]
struct Lift {
    first: f64,
    latest: f64,
}

impl Run {
    /// The latest record is the better one once scans settle, and the first while they zigzag.
    fn ceiling(&self, lift: Lift) -> f64 {
        (self.first + lift.first).min(self.latest + lift.latest)
    }
}

/// max (‖x − aⱼ‖ + rⱼ) in a local frame, or its square.
pub struct Reach<'a> {
    pub cloud: Cloud<'a>,
    pub frame: Frame,
    /// Whether `evaluate` gives the square.
    pub squared: bool,

    /// The greatest squared distance to a center that any scan has met, or NaN.
    pub greatest_square: f64,
    /// The scanned point with the least reach, and that reach.
    pub best: (Vec<f64>, f64),
    /// The working set that was last evaluated.
    pub members: Subset,
    /// The runs, none of which straddles two blocks of this length.
    runs: Vec<Run>,
    block: usize,
    /// The points of the first scan of these runs, and of the last.
    first: Vec<f64>,
    last: Vec<f64>,
    traveled: f64,
    rows: Vec<f64>,
    values: Vec<f64>,
}

impl<'a> Reach<'a> {
    pub fn new(cloud: Cloud<'a>, frame: Frame) -> Self {
        Self {
            cloud,
            frame,
            squared: false,

            greatest_square: 0.0,
            best: (vec![0.0; cloud.dimension], f64::INFINITY),
            members: Subset::default(),
            runs: Vec::new(),
            block: 0,
            first: vec![0.0; cloud.dimension],
            last: vec![0.0; cloud.dimension],
            traveled: 0.0,
            rows: Vec::new(),
            values: Vec::new(),
        }
    }

    /// The leader of all at `x`.
    fn farthest(&mut self, x: &[f64]) -> Leader<f64> {
        let mut leader = [NO_LEADER];
        self.scan_above(x, f64::NEG_INFINITY, self.cloud.count, &mut leader);
        leader[0]
    }

    /// The balls whose reach from `x` is above `level`.
    pub fn above(&mut self, x: &[f64], level: f64) -> Vec<Leader<f64>> {
        self.begin_scan(x, self.cloud.count);
        let (mut above, mut reach, lift) = (Vec::new(), level, self.lift(x));
        for run in 0..self.runs.len() {
            if self.runs[run].ceiling(lift) >= level {
                reach = reach.max(self.measure_run(run).reach);
                above.extend(self.measured_above(level, self.runs[run].points.clone()));
            }
        }
        self.end_scan(reach);
        above
    }

    /// Those of the balls with these indices whose reach from `x` is above `level`.
    pub fn above_among(&mut self, x: &[f64], level: f64, subset: &[usize]) -> Vec<Leader<f64>> {
        self.members.select(&self.cloud, subset);
        self.farthest_member(x);
        self.measured_above(level, subset.iter().copied()).collect()
    }

    /// Those of the balls last measured, which have these indices, that reach above `level`.
    fn measured_above(
        &self,
        level: f64,
        indices: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = Leader<f64>> {
        let ball = |(index, &value): (usize, &f64)| Leader {
            index,
            value: self.cloud.radii.map_or_else(|| value.sqrt(), |_| value),
        };
        indices
            .zip(&self.values)
            .map(ball)
            .filter(move |ball| ball.value > level)
    }

    fn farthest_member(&mut self, x: &[f64]) -> Leader<f64> {
        if self.members.indices.is_empty() {
            return NO_LEADER;
        }
        let radii = self.cloud.radii.map(|_| &self.members.radii[..]);
        let measured = measure(&self.frame, x, &self.members.rows, radii, &mut self.values);
        Leader {
            index: self.members.indices[measured.position(&self.values)],
            value: measured.reach,
        }
    }

    /// The runs that may hold a ball whose reach from `x` is above `level`.
    pub fn runs_above(&self, x: &[f64], level: f64) -> impl Iterator<Item = Range<usize>> {
        let lift = self.lift(x);
        let above = self
            .runs
            .iter()
            .filter(move |run| run.ceiling(lift) > level);
        above.map(|run| run.points.clone())
    }

    fn lift(&self, x: &[f64]) -> Lift {
        let safe = |moved: f64| moved + MARGIN * (moved + self.greatest_square.sqrt());
        Lift {
            first: safe(distance(x, &self.first)),
            latest: safe(self.traveled + distance(x, &self.last)),
        }
    }

    fn run_length(&self) -> usize {
        (RUN_COORDINATES / self.cloud.dimension).max(1)
    }

    /// Moves to `x`. A new length of block needs new runs, of which nothing is known.
    fn begin_scan(&mut self, x: &[f64], block: usize) {
        self.traveled += distance(x, &self.last);
        self.last.copy_from_slice(x);
        if std::mem::replace(&mut self.block, block) == block {
            return;
        }
        let (count, length) = (self.cloud.count, self.run_length());
        self.first.copy_from_slice(x);
        self.runs.clear();
        for start in (0..count).step_by(block) {
            let end = count.min(start + block);
            self.runs
                .extend((start..end).step_by(length).map(|first| Run {
                    points: first..end.min(first + length),
                    first: f64::INFINITY,
                    latest: f64::INFINITY,
                }));
        }
    }

    fn measure_run(&mut self, run: usize) -> Measured {
        let Run {
            points,
            first,
            latest,
        } = &mut self.runs[run];
        let rows = self.cloud.rows(points.clone(), &mut self.rows);
        let radii = self.cloud.radii.map(|radii| &radii[points.clone()]);
        let measured = measure(&self.frame, &self.last, rows, radii, &mut self.values);
        *latest = measured.reach - self.traveled;
        if *first == f64::INFINITY && self.last == self.first {
            *first = measured.reach;
        }
        if measured.square > self.greatest_square || measured.square.is_nan() {
            self.greatest_square = measured.square;
        }
        measured
    }

    fn end_scan(&mut self, reach: f64) {
        if reach < self.best.1 {
            self.best.0.copy_from_slice(&self.last);
            self.best.1 = reach;
        }
    }

    /// Finds the leader of each block, if it is not below `floor`.
    fn scan_above(&mut self, x: &[f64], floor: f64, block: usize, leaders: &mut [Leader<f64>]) {
        self.begin_scan(x, block);
        let per_block = block.div_ceil(self.run_length());
        let (mut reach, lift) = (floor, self.lift(x));
        for (index, leader) in leaders.iter_mut().enumerate() {
            let end = self.runs.len().min((index + 1) * per_block);
            *leader = self.leader(index * per_block..end, floor, lift);
            reach = reach.max(leader.value);
        }
        self.end_scan(reach);
    }

    /// Finds the leader of some runs, beginning with the likeliest so as to skip most others.
    fn leader(&mut self, runs: Range<usize>, floor: f64, lift: Lift) -> Leader<f64> {
        let ceiling = |run: &usize| self.runs[*run].ceiling(lift);
        let likeliest = runs
            .clone()
            .min_by(|a, b| ceiling(b).total_cmp(&ceiling(a)))
            .unwrap_or(runs.start);
        let mut leader = Leader {
            index: self.runs[runs.start].points.start,
            ..NO_LEADER
        };
        for run in [likeliest]
            .into_iter()
            .chain(runs.filter(|&run| run != likeliest))
        {
            if self.runs[run].ceiling(lift) < leader.value.max(floor) {
                continue;
            }
            let (measured, first) = (self.measure_run(run), self.runs[run].points.start);
            if measured.reach > leader.value
                || measured.reach == leader.value && first < leader.index
            {
                leader = Leader {
                    index: first + measured.position(&self.values),
                    value: measured.reach,
                };
            }
        }
        leader
    }

    /// Overwrites `subgradient` with that of the leader's piece, and returns the piece's value.
    fn differentiate(&mut self, x: &[f64], leader: Leader<f64>, subgradient: &mut [f64]) -> f64 {
        let center = self
            .frame
            .local(self.cloud.center(leader.index, &mut self.rows));
        for ((entry, x), center) in subgradient.iter_mut().zip(x).zip(center) {
            *entry = x - center;
        }
        let (factor, value) = match self.squared {
            true => (2.0, leader.value * leader.value),
            false => (
                length(subgradient).max(f64::MIN_POSITIVE).recip(),
                leader.value,
            ),
        };
        subgradient.iter_mut().for_each(|entry| *entry *= factor);
        value
    }
}

/// The greatest squared distance to some centers, and the greatest reach of their balls.
struct Measured {
    square: f64,
    reach: f64,
    /// Which of the two is among the values that were left.
    key: f64,
}

impl Measured {
    fn position(&self, values: &[f64]) -> usize {
        values
            .iter()
            .position(|&value| value == self.key)
            .unwrap_or(0)
    }
}

fn measure(
    frame: &Frame,
    x: &[f64],
    rows: &[f64],
    radii: Option<&[f64]>,
    values: &mut Vec<f64>,
) -> Measured {
    values.resize(rows.len() / x.len(), 0.0);
    let square = frame.probe(x).squared_distances(rows, values);
    let reach = radii.map(|radii| add_radii(values, radii, frame.base, frame.scale()));
    Measured {
        square,
        reach: reach.unwrap_or_else(|| square.sqrt()),
        key: reach.unwrap_or(square),
    }
}

impl Pieces<f64> for Reach<'_> {
    fn count(&mut self, _: &[f64]) -> usize {
        self.cloud.count
    }

    /// A working set has no use for a leader below its own, so such a block may get any other.
    fn scan(&mut self, x: &[f64], block: usize, leaders: &mut [Leader<f64>]) {
        let floor = self.farthest_member(x).value;
        self.scan_above(x, floor, block, leaders);
    }

    fn evaluate_among(
        &mut self,
        x: &[f64],
        subset: &[usize],
        subgradient: &mut [f64],
    ) -> Leader<f64> {
        self.members.select(&self.cloud, subset);
        let leader = self.farthest_member(x);
        self.differentiate(x, leader, subgradient);
        leader
    }
}

impl Subgradient for Reach<'_> {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> f64 {
        let leader = self.farthest(x);
        self.differentiate(x, leader, subgradient)
    }

    fn pieces(&mut self) -> Option<&mut dyn Pieces<f64>> {
        if self.squared { None } else { Some(self) }
    }
}
