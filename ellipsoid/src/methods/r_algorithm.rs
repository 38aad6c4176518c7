//! Shor's r-algorithm: steepest descent in a space dilated along differences of subgradients.
//!
//! It proves nothing itself. Constraints enter by the Slater rule, as walls.

use super::cut::{Origin, Reply};
use crate::kernels::slices::{add_scaled, dot, length, power_of_two, set_scaled};
use crate::kernels::{Aligned, Matrix};

/// The factor by which each turn shrinks space along the change of the subgradient.
const DILATION: f64 = 3.0;
/// How much steeper than the objective a violated constraint is taken to be. Much less and the
/// search is slow to come back inside; much more and it jams against curved walls.
const WALL: f64 = 6.0;

/// What a step came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    /// The line search goes on.
    Along,
    /// The line search ended, and a new direction was taken.
    Turned,
    /// The dilated space has collapsed, or the steps no longer move the point.
    Stuck,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RAlgorithm {
    pub point: Vec<f64>,
    shape: Matrix,
    step: f64,
    direction: Vec<f64>,
    /// The subgradient that set `direction`, in the dilated space, divided by `unit`.
    previous: Aligned,
    unit: f64,
    /// Steps in this line search, and line searches in a row that took just one.
    steps: usize,
    short_searches: usize,
    turns: usize,
    /// How much the objective has lately varied over a step.
    pub spread: f64,
    /// The size of the objective's latest subgradient.
    steepness: f64,
    /// The latest cut's normal, scaled to size one.
    gradient: Vec<f64>,
    dilated: Aligned,
    axis: Aligned,
}

impl RAlgorithm {
    pub fn new(start: &[f64], step: f64, shape: Option<&Matrix>) -> Self {
        let n = start.len();
        Self {
            point: start.to_vec(),
            shape: shape.cloned().unwrap_or_else(|| Matrix::identity(n)),
            step,
            direction: vec![0.0; n],
            previous: Aligned::zeros(n),
            unit: 1.0,
            steps: 0,
            short_searches: 0,
            turns: 0,
            spread: f64::INFINITY,
            steepness: 1.0,
            gradient: vec![0.0; n],
            dilated: Aligned::zeros(n),
            axis: Aligned::zeros(n),
        }
    }

    /// The length of the last step.
    pub fn stride(&self) -> f64 {
        self.step * length(&self.direction)
    }

    /// The shape that maps the unit ball to a few steps' reach.
    pub fn metric(&self) -> Matrix {
        let mut shape = self.shape.clone();
        shape.scale(4.0 * self.step);
        shape
    }

    /// Moves to the next point, given what was learned at this one.
    pub fn advance(&mut self, reply: &Reply<'_>) -> Stride {
        let Some(cut) = reply.cut() else {
            return self.retreat();
        };
        set_scaled(&mut self.gradient, cut.size.recip(), cut.normal);
        let mut unit = WALL * self.steepness;
        if cut.origin == Origin::Objective {
            (unit, self.steepness) = (cut.size, cut.size);
        }
        if self.steps > 0 && dot(&self.direction, &self.gradient) > 0.0 {
            // A long line search shows that the step is far too short.
            self.step *= match self.steps {
                0..6 if self.steps.is_multiple_of(3) => 1.1,
                0..6 => 1.0,
                6..12 => 1.5,
                _ => 4.0,
            };
            self.steps += 1;
            add_scaled(&mut self.point, -self.step, &self.direction);
            return Stride::Along;
        }
        self.short_searches = if self.steps == 1 {
            self.short_searches + 1
        } else {
            0
        };
        self.step *= match self.short_searches {
            0 => 1.0,
            1..12 => 0.95,
            _ => 0.7,
        };
        self.turn(unit)
    }

    /// Dilates space along the change of the subgradient, and steps down the new one.
    fn turn(&mut self, unit: f64) -> Stride {
        let square = self.shape.combine_rows(&self.gradient, &mut self.dilated);
        if self.steps > 0 {
            // A ratio of lengths beyond these limits says nothing more about the kink.
            let balance = (square / dot(&self.previous, &self.previous)).sqrt();
            let ratio = (self.unit / unit).clamp(balance / 1e3, balance * 1e3);
            self.axis.copy_from_slice(&self.dilated);
            add_scaled(&mut self.axis, -ratio, &self.previous);
            let factor = (DILATION.recip() - 1.0) / dot(&self.axis, &self.axis);
            if !factor.is_finite() {
                return Stride::Stuck;
            }
            self.shape.dilate(&self.axis, factor, &mut self.direction);
            let along = factor * dot(&self.axis, &self.dilated);
            add_scaled(&mut self.dilated, along, &self.axis);
        }
        let slope = length(&self.dilated);
        if !(slope > 1e-140 && slope.is_finite()) {
            return Stride::Stuck;
        }
        self.previous.copy_from_slice(&self.dilated);
        self.unit = unit;
        set_scaled(&mut self.axis, slope.recip(), &self.dilated);
        self.shape.apply(&self.axis, &mut self.direction);

        let variation = self.step * slope * unit;
        let earlier = if self.spread.is_finite() {
            self.spread.min(1e3 * variation)
        } else {
            0.0
        };
        self.spread = variation.max(0.5 * earlier);
        self.turns += 1;
        if self.turns.is_multiple_of(32) {
            self.rebalance();
        }
        self.steps = 1;
        add_scaled(&mut self.point, -self.step, &self.direction);
        let moved = |(x, d): (&f64, &f64)| (self.step * d).abs() > 0.25 * f64::EPSILON * x.abs();
        if self.point.iter().zip(&self.direction).any(moved) {
            Stride::Turned
        } else {
            Stride::Stuck
        }
    }

    /// Takes back most of the last step.
    fn retreat(&mut self) -> Stride {
        add_scaled(&mut self.point, 0.875 * self.step, &self.direction);
        self.step *= 0.125;
        if self.stride() > f64::EPSILON * length(&self.point) {
            Stride::Along
        } else {
            Stride::Stuck
        }
    }

    /// Keeps the matrix near size one by a power of two, which changes no iterate.
    fn rebalance(&mut self) {
        let rows = (0..self.point.len()).map(|i| length(self.shape.row(i)));
        let size = power_of_two(rows.fold(0.0, f64::max));
        if size < 1e-6 {
            self.shape.scale(size.recip());
            self.step *= size;
            for entry in self.direction.iter_mut().chain(self.previous.iter_mut()) {
                *entry /= size;
            }
        }
    }
}
