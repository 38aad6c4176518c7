//! The exact finish: pivots that keep the smallest ball of a few affinely independent centers.
//!
//! Weights λ on the balls, not negative and summing to one, prove that the radius is at least
//! mean(r) + √(var(a) − var(r)), and the best weights prove it exactly, with the center at mean(a).
//! For a fixed radius R they maximize a concave quadratic, at whose peak all balls with weight have
//! the same power ‖x − aⱼ‖² − (R − rⱼ)². So a pivot takes in a ball that sticks out, moves toward
//! equal powers, drops each ball whose weight reaches zero on the way, and raises R to the bound.
//! The bound only grows, so no support comes twice.

use super::cloud::{Cloud, Subset};
use super::frame::Frame;
use crate::linalg::Qr;
use crate::linalg::slices::{add_scaled, dot};

/// Steps toward equal powers that drop no ball. They converge quadratically.
const STEP_LIMIT: usize = 60;

/// The most balls that one pivot takes in. A run can be ended only between pivots.
const BATCH_LIMIT: usize = 128;
/// A column this close to the span of the others, as a share of its length, lies in it.
const DEPENDENT: f64 = 32.0 * f64::EPSILON;

pub struct Support<'a> {
    cloud: Cloud<'a>,
    frame: &'a Frame,
    /// About the distance between centers. The factors are those of the columns (spread, aⱼ).
    spread: f64,
    factors: Qr,
    pub members: Subset,
    pub weights: Vec<f64>,
    pub center: Vec<f64>,
    pub radius: f64,
    /// How far rounding leaves a member from touching the boundary.
    pub residual: f64,
    powers: Vec<f64>,
    /// How many balls the next pivot takes in.
    batch: usize,
}

impl<'a> Support<'a> {
    /// Begins with the largest ball, which in the local frame is a point at the origin.
    pub fn new(cloud: Cloud<'a>, frame: &'a Frame, spread: f64) -> Self {
        let mut support = Self {
            cloud,
            frame,
            spread,
            factors: Qr::new(cloud.dimension + 1, 0),
            members: Subset::default(),
            weights: Vec::new(),
            center: vec![0.0; cloud.dimension],
            radius: 0.0,
            residual: 0.0,
            powers: Vec::new(),
            batch: 1,
        };
        support.admit(cloud.largest, true);
        support.weights[0] = 1.0;
        support
    }

    /// Takes in the first of the balls that stick out, and raises the radius as far as that allows.
    /// While members seldom leave, each pivot takes in twice as many balls as the last.
    pub fn pivot(&mut self, outside: impl Iterator<Item = usize>) {
        for (place, index) in outside.take(self.batch).enumerate() {
            self.admit(index, place == 0);
        }
        let admitted = self.weights.len();
        self.equalize();
        let keeps_most = 4 * (admitted - self.weights.len()) < self.batch;
        let batch: usize = match keeps_most {
            true => 2 * self.batch,
            false => self.batch / 2,
        };
        let room: usize = self.cloud.dimension + 1 - self.weights.len();
        self.batch = batch.min(room).clamp(1, BATCH_LIMIT);
    }

    /// Steps until all members touch the boundary.
    fn equalize(&mut self) {
        let rounding = f64::EPSILON * self.spread;
        let mut steps = 0;
        let mut previous = f64::INFINITY;
        loop {
            let before = self.radius;
            self.measure();
            let stalled = self.radius - before <= rounding && self.residual > 0.5 * previous;
            if self.residual <= rounding || stalled || steps == STEP_LIMIT {
                return;
            }
            if self.step() {
                (steps, previous) = (steps + 1, self.residual);
            } else {
                previous = f64::INFINITY;
            }
        }
    }

    /// Adds a member without moving the center. If its center is an affine combination of the
    /// others, it enters only by `exchange`: weight passes to it until one of them has none.
    fn admit(&mut self, index: usize, exchange: bool) {
        let mut scratch = Vec::new();
        let cloud = self.cloud;
        let column = [self.spread]
            .into_iter()
            .chain(self.frame.local(cloud.center(index, &mut scratch)));
        let mut weight = 0.0;
        loop {
            let (rest, whole): (f64, f64) = self.factors.project(column.clone());
            if self.weights.len() <= cloud.dimension && rest > DEPENDENT * whole {
                break;
            } else if !exchange {
                return;
            }
            let mut change: Vec<f64> = self.factors.weights();
            change.iter_mut().for_each(|share| *share = -*share);
            weight += self.shift_weights(&change, f64::INFINITY);
        }
        self.factors.push();
        self.members.push(&cloud, index);
        self.weights.push(weight);
    }

    /// Adds to the weights as much of `change` as keeps them from being negative, up to `limit`
    /// times it, and drops the member that blocks the way. Returns that multiple.
    fn shift_weights(&mut self, change: &[f64], limit: f64) -> f64 {
        let falling = (0..change.len()).filter(|&i| change[i] < 0.0);
        let ratios = falling.map(|i| (self.weights[i] / -change[i], i));
        let blocking = ratios
            .filter(|&(ratio, _)| ratio < limit)
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let multiple = blocking.map_or(limit, |(ratio, _)| ratio);
        for (weight, change) in self.weights.iter_mut().zip(change) {
            *weight = (*weight + multiple * change).max(0.0);
        }
        if let Some((_, position)) = blocking {
            self.factors.remove(position);
            self.members.remove(position);
            self.weights.remove(position);
        }
        multiple
    }

    /// Raises the radius to what the weights prove, and finds the members' powers. They come from
    /// the coordinates and not from the factors, so each step corrects the rounding of the last.
    fn measure(&mut self) {
        self.powers.resize(self.weights.len(), 0.0);
        let frame: &Frame = self.frame;
        frame
            .probe(&self.center)
            .squared_distances(&self.members.rows, &mut self.powers);
        let radii = || self.members.radii.iter().map(|&r| frame.local_radius(r));
        let total: f64 = self.weights.iter().sum();
        let mean: f64 = radii().zip(&self.weights).map(|(r, w)| r * w).sum::<f64>() / total;
        // Working from the present radius keeps the rounding of a long sum out of the next.
        let terms = self.powers.iter().zip(radii()).zip(&self.weights);
        let power = |((square, radius), weight): ((&f64, f64), &f64)| {
            weight * (square - (self.radius - radius).powi(2))
        };
        let mean_power = terms.map(power).sum::<f64>() / total;
        self.radius = (mean + ((self.radius - mean).powi(2) + mean_power).sqrt()).max(0.0);

        self.residual = 0.0;
        for (power, radius) in self.powers.iter_mut().zip(radii()) {
            let room = self.radius - radius;
            self.residual = self.residual.max((power.sqrt() - room).abs());
            *power -= room * room;
        }
    }

    /// Moves toward equal powers, and says whether it got there without dropping a member.
    fn step(&mut self) -> bool {
        // With the columns factored as QR and the weights changed by R⁻¹z, the center moves by Qz,
        // and the powers fall by 2Rᵀz and a constant. The weights keep their sum if Qz begins with 0.
        let mut change: Vec<f64> = self.powers.iter().map(|power| 0.5 * power).collect();
        self.factors.solve_transposed(&mut change);
        let first: Vec<f64> = self.factors.basis_row(0).collect();
        let excess = dot(&first, &change) / dot(&first, &first);
        add_scaled(&mut change, -excess, &first);
        let movement = self.factors.expand(&change)[1..].to_vec();
        self.factors.solve(&mut change);
        let multiple = self.shift_weights(&change, 1.0);
        add_scaled(&mut self.center, multiple, &movement);
        multiple == 1.0
    }
}
