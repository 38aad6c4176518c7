//! The objective. The value of a ball at x is ‖x − aⱼ‖ + rⱼ, the distance to its farthest point.
//!
//! A scan remembers the greatest value in each short chunk of points. A value grows no faster than
//! x moves, so later scans skip the chunks that cannot matter, which is most of them.

use std::ops::Range;

use super::cloud::{Cloud, Subset};
use super::frame::Frame;
use crate::Subgradient;
use crate::linalg::distances::add_radii;
use crate::linalg::slices::{distance, length};
use crate::oracle::{Leader, Pieces};

/// A chunk has about this many coordinates, which stay in the nearest cache.
const CHUNK_COORDINATES: usize = 768;

/// Room for rounding in what is remembered, as a share of the spread and the distance traveled.
const MARGIN: f64 = 1e-9;

const NO_LEADER: Leader<f64> = Leader {
    index: 0,
    value: f64::NEG_INFINITY,
};

/// Consecutive points, and what is known of their greatest value.
struct Chunk {
    points: Range<usize>,
    /// The value at the point of the first scan.
    first: f64,
    /// The value when last measured, less the distance that scans had traveled by then.
    latest: f64,
}

/// What has to be added to each of a chunk's records to make it a safe bound at some point.
#[derive(Clone, Copy)]
struct Drift {
    first: f64,
    latest: f64,
}

impl Chunk {
    /// The latest record is the better one once scans settle, and the first while they zigzag.
    fn upper_bound(&self, drift: Drift) -> f64 {
        (self.first + drift.first).min(self.latest + drift.latest)
    }
}

/// max (‖x − aⱼ‖ + rⱼ) in a local frame, or its square.
pub struct Farthest<'a> {
    pub cloud: Cloud<'a>,
    pub frame: Frame,
    /// Whether `evaluate` gives the square.
    pub squared: bool,
    /// The greatest squared distance to a center that any scan has met, or NaN.
    pub greatest_square: f64,
    /// The scanned point with the least value, and that value.
    pub best: (Vec<f64>, f64),
    /// The working set that was last evaluated.
    pub members: Subset,
    /// The chunks, none of which straddles two blocks of this length.
    chunks: Vec<Chunk>,
    block: usize,
    /// The points of the first scan of these chunks, and of the last.
    first: Vec<f64>,
    last: Vec<f64>,
    traveled: f64,
    rows: Vec<f64>,
    values: Vec<f64>,
}

impl<'a> Farthest<'a> {
    pub fn new(cloud: Cloud<'a>, frame: Frame) -> Self {
        Self {
            cloud,
            frame,
            squared: false,
            greatest_square: 0.0,
            best: (vec![0.0; cloud.dimension], f64::INFINITY),
            members: Subset::default(),
            chunks: Vec::new(),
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

    /// The balls whose value at `x` is above `level`.
    pub fn above(&mut self, x: &[f64], level: f64) -> Vec<Leader<f64>> {
        self.begin_scan(x, self.cloud.count);
        let (mut above, mut value, drift) = (Vec::new(), level, self.drift(x));
        for chunk in 0..self.chunks.len() {
            if self.chunks[chunk].upper_bound(drift) >= level {
                value = value.max(self.measure_chunk(chunk).value);
                above.extend(self.measured_above(level, self.chunks[chunk].points.clone()));
            }
        }
        self.end_scan(value);
        above
    }

    /// Those of the balls with these indices whose value at `x` is above `level`.
    pub fn above_among(&mut self, x: &[f64], level: f64, subset: &[usize]) -> Vec<Leader<f64>> {
        self.members.select(&self.cloud, subset);
        self.farthest_member(x);
        self.measured_above(level, subset.iter().copied()).collect()
    }

    /// Those of the balls last measured, which have these indices, whose value is above `level`.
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
            value: measured.value,
        }
    }

    /// The chunks that may hold a ball whose value at `x` is above `level`.
    pub fn chunks_above(&self, x: &[f64], level: f64) -> impl Iterator<Item = Range<usize>> {
        let drift = self.drift(x);
        let above = move |chunk: &&Chunk| chunk.upper_bound(drift) > level;
        self.chunks.iter().filter(above).map(|c| c.points.clone())
    }

    fn drift(&self, x: &[f64]) -> Drift {
        let safe = |moved: f64| moved + MARGIN * (moved + self.greatest_square.sqrt());
        Drift {
            first: safe(distance(x, &self.first)),
            latest: safe(self.traveled + distance(x, &self.last)),
        }
    }

    fn chunk_length(&self) -> usize {
        (CHUNK_COORDINATES / self.cloud.dimension).max(1)
    }

    /// Moves to `x`. A new length of block needs new chunks, of which nothing is known.
    fn begin_scan(&mut self, x: &[f64], block: usize) {
        self.traveled += distance(x, &self.last);
        self.last.copy_from_slice(x);
        if std::mem::replace(&mut self.block, block) == block {
            return;
        }
        let (count, length) = (self.cloud.count, self.chunk_length());
        self.first.copy_from_slice(x);
        self.chunks.clear();
        for start in (0..count).step_by(block) {
            let end = count.min(start + block);
            self.chunks
                .extend((start..end).step_by(length).map(|first| Chunk {
                    points: first..end.min(first + length),
                    first: f64::INFINITY,
                    latest: f64::INFINITY,
                }));
        }
    }

    fn measure_chunk(&mut self, chunk: usize) -> Measured {
        let chunk: &mut Chunk = &mut self.chunks[chunk];
        let rows = self.cloud.rows(chunk.points.clone(), &mut self.rows);
        let radii = self.cloud.radii.map(|radii| &radii[chunk.points.clone()]);
        let measured = measure(&self.frame, &self.last, rows, radii, &mut self.values);
        chunk.latest = measured.value - self.traveled;
        if chunk.first == f64::INFINITY && self.last == self.first {
            chunk.first = measured.value;
        }
        if measured.square > self.greatest_square || measured.square.is_nan() {
            self.greatest_square = measured.square;
        }
        measured
    }

    fn end_scan(&mut self, value: f64) {
        if value < self.best.1 {
            self.best.0.copy_from_slice(&self.last);
            self.best.1 = value;
        }
    }

    /// Finds the leader of each block, if it is not below `floor`.
    fn scan_above(&mut self, x: &[f64], floor: f64, block: usize, leaders: &mut [Leader<f64>]) {
        self.begin_scan(x, block);
        let per_block = block.div_ceil(self.chunk_length());
        let (mut value, drift) = (floor, self.drift(x));
        for (index, leader) in leaders.iter_mut().enumerate() {
            let end = self.chunks.len().min((index + 1) * per_block);
            *leader = self.leader(index * per_block..end, floor, drift);
            value = value.max(leader.value);
        }
        self.end_scan(value);
    }

    /// Finds the leader of some chunks, beginning with the likeliest so as to skip most others.
    fn leader(&mut self, chunks: Range<usize>, floor: f64, drift: Drift) -> Leader<f64> {
        let upper_bound = |chunk: &usize| self.chunks[*chunk].upper_bound(drift);
        let descending = |a: &usize, b: &usize| upper_bound(b).total_cmp(&upper_bound(a));
        let likeliest: usize = chunks.clone().min_by(descending).unwrap_or(chunks.start);
        let mut leader = Leader {
            index: self.chunks[chunks.start].points.start,
            ..NO_LEADER
        };
        for chunk in std::iter::once(likeliest).chain(chunks.filter(|&c| c != likeliest)) {
            if self.chunks[chunk].upper_bound(drift) < leader.value.max(floor) {
                continue;
            }
            let (measured, first) = (self.measure_chunk(chunk), self.chunks[chunk].points.start);
            if measured.value > leader.value
                || measured.value == leader.value && first < leader.index
            {
                leader = Leader {
                    index: first + measured.position(&self.values),
                    value: measured.value,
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
                1.0 / length(subgradient).max(f64::MIN_POSITIVE),
                leader.value,
            ),
        };
        subgradient.iter_mut().for_each(|entry| *entry *= factor);
        value
    }
}

/// The greatest squared distance to some centers, and the greatest value of their balls.
struct Measured {
    square: f64,
    value: f64,
    /// Which of the two is among the values that were left.
    key: f64,
}

impl Measured {
    fn position(&self, values: &[f64]) -> usize {
        values.iter().position(|&v| v == self.key).unwrap_or(0)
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
    let value = radii.map(|radii| add_radii(values, radii, frame.base, frame.scale()));
    Measured {
        square,
        value: value.unwrap_or_else(|| square.sqrt()),
        key: value.unwrap_or(square),
    }
}

impl Pieces<f64> for Farthest<'_> {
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

impl Subgradient for Farthest<'_> {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> f64 {
        let leader = self.farthest(x);
        self.differentiate(x, leader, subgradient)
    }

    fn pieces(&mut self) -> Option<&mut dyn Pieces<f64>> {
        if self.squared { None } else { Some(self) }
    }
}
