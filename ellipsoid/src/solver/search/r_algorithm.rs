//! Shor's r-algorithm: steepest descent in a space dilated along differences of subgradients.
//!
//! It proves nothing itself. Constraints enter by the Slater rule, as walls.

use crate::linalg::slices::{add_scaled, dot, dot_magnitude, length, power_of_two, set_scaled};
use crate::linalg::{Aligned, Matrix};
use crate::solver::cut::{Cut, Reply};

/// The factor by which each turn shrinks space along the change of the subgradient.
const DILATION: f64 = 3.0;
/// How much steeper than the objective a violated constraint is taken to be. Much less and the
/// search is slow to come back inside; much more and it jams against curved walls.
const WALL: f64 = 6.0;
/// How many times the problem's scale a step may reach in any one coordinate.
const STRETCH: f64 = 4.0;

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
    /// The usual step, and the one last taken.
    step: f64,
    taken: f64,
    /// Infeasible points in a row.
    pub outside: usize,
    direction: Vec<f64>,
    /// The subgradient that set `direction`, in the dilated space, divided by `unit`.
    previous: Aligned,
    unit: f64,
    /// Steps in this line search, and line searches in a row that took just one.
    steps: usize,
    short_searches: usize,
    /// Turns since the last trimming, and the length that it measures steps against.
    turns: usize,
    scale: f64,
    /// The largest share that each coordinate has had of a normal, which tells its unit.
    peaks: Vec<f64>,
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
            taken: step,
            outside: 0,
            direction: vec![0.0; n],
            previous: Aligned::zeros(n),
            unit: 1.0,
            steps: 0,
            short_searches: 0,
            turns: 0,
            peaks: vec![0.0; n],
            scale: step
                * shape.map_or(1.0, |shape| {
                    (0..n).map(|j| length(shape.row(j))).fold(0.0, f64::max)
                }),
            spread: f64::INFINITY,
            steepness: 1.0,
            gradient: vec![0.0; n],
            dilated: Aligned::zeros(n),
            axis: Aligned::zeros(n),
        }
    }

    /// The shape that maps the unit ball to a few steps' reach.
    pub fn metric(&self) -> Matrix {
        let mut shape = self.shape.clone();
        shape.scale(4.0 * self.step);
        shape
    }

    /// Moves to the next point, given what was learned at this one and the best point so far.
    /// `thin` says that the feasible set may be far thinner than a step.
    pub fn advance(&mut self, reply: &Reply<'_>, best: &[f64], thin: bool) -> Stride {
        let Some(cut) = reply.cut() else {
            return self.retreat();
        };
        set_scaled(&mut self.gradient, cut.size.recip(), cut.normal);
        let mut unit = WALL * self.steepness;
        self.outside += 1;
        if cut.origin.is_objective() {
            (unit, self.steepness, self.outside) = (cut.size, cut.size, 0);
        }
        let mut stride = Stride::Along;
        if self.steps == 0 || dot(&self.direction, &self.gradient) <= 0.0 {
            if self.turn(unit, best).is_none() {
                return Stride::Stuck;
            }
            stride = Stride::Turned;
        }
        self.taken = self.step_limit(cut, thin);
        if self.taken > self.step {
            self.lengthen_step();
            self.taken = self.step;
        }
        self.steps += 1;
        add_scaled(&mut self.point, -self.taken, &self.direction);
        let moved = |(x, d): (&f64, &f64)| (self.step * d).abs() > 0.25 * f64::EPSILON * x.abs();
        match stride {
            Stride::Turned if !self.point.iter().zip(&self.direction).any(moved) => Stride::Stuck,
            _ => stride,
        }
    }

    /// A violation says how far away the wall is, and a step should not go far past it. After a
    /// long while outside a thin set, it must go only just past.
    fn step_limit(&self, cut: &Cut<'_>, thin: bool) -> f64 {
        if cut.origin.is_objective() || cut.value <= 0.0 {
            return f64::INFINITY;
        }
        let to_wall = cut.value / (cut.size * dot(&self.direction, &self.gradient));
        match thin && self.outside > self.point.len() + 4 {
            true => 1.1 * to_wall,
            false => (3.0 * to_wall).max(0.2 * self.step),
        }
    }

    /// A long line search shows that the step is too short, and a very long one that it is far
    /// so. In many dimensions longer searches are normal.
    fn lengthen_step(&mut self) {
        self.step *= match self.steps.checked_sub(6 + self.point.len() / 6) {
            None if self.steps > 0 && self.steps.is_multiple_of(3) => 1.1,
            None => 1.0,
            Some(0..6) => 1.5,
            Some(_) => 4.0,
        };
    }

    /// Dilates space along the change of the subgradient, whose size is `unit`, and faces down
    /// the new one. `None` if space has collapsed.
    fn turn(&mut self, unit: f64, best: &[f64]) -> Option<()> {
        self.short_searches = if self.steps == 1 && self.taken == self.step {
            self.short_searches + 1
        } else {
            0
        };
        self.step *= match self.short_searches {
            0 => 1.0,
            1..12 => 0.95,
            _ => 0.7,
        };
        for (peak, entry) in self.peaks.iter_mut().zip(&self.gradient) {
            *peak = if entry.abs() > *peak {
                entry.abs()
            } else {
                *peak
            };
        }
        self.turns += 1;
        if self.turns > self.point.len().min(16) {
            self.turns = 0;
            self.trim(best);
        }

        let square = self.shape.combine_rows(&self.gradient, &mut self.dilated);
        if self.steps > 0 {
            // A ratio of lengths beyond these limits says nothing more about the kink.
            let balance = (square / dot(&self.previous, &self.previous)).sqrt();
            let ratio = (self.unit / unit).max(1e-3 * balance).min(1e3 * balance);
            self.axis.copy_from_slice(&self.dilated);
            add_scaled(&mut self.axis, -ratio, &self.previous);
            let factor = (DILATION.recip() - 1.0) / dot(&self.axis, &self.axis);
            factor.is_finite().then_some(())?;
            self.shape
                .dilate(&self.axis, factor, &mut self.direction, |_, _| {});
            let along = factor * dot(&self.axis, &self.dilated);
            add_scaled(&mut self.dilated, along, &self.axis);
        }
        let slope = Some(length(&self.dilated)).filter(|slope| (1e-140..1e140).contains(slope))?;
        self.previous.copy_from_slice(&self.dilated);
        set_scaled(&mut self.axis, slope.recip(), &self.dilated);
        self.shape.apply(&self.axis, &mut self.direction);
        (self.unit, self.steps) = (unit, 0);

        let variation = self.step * slope * unit;
        let earlier = if self.spread.is_finite() {
            self.spread.min(1e3 * variation)
        } else {
            0.0
        };
        self.spread = variation.max(0.5 * earlier);
        Some(())
    }

    pub fn shorten_step(&mut self) {
        self.step *= 1e-3;
    }

    /// Takes back most of the last step.
    fn retreat(&mut self) -> Stride {
        add_scaled(&mut self.point, 0.875 * self.taken, &self.direction);
        self.taken *= 0.125;
        self.step = self.taken;
        let moves = self.taken * length(&self.direction) > f64::EPSILON * length(&self.point);
        if moves { Stride::Along } else { Stride::Stuck }
    }

    /// Where the objective is flat nothing shrinks space, and steps along such a direction would
    /// come to be all rounding. So no coordinate's step may far exceed the problem's scale.
    fn trim(&mut self, best: &[f64]) {
        let reach = STRETCH * (self.scale + dot_magnitude(&self.peaks, best)) / self.step;
        let mut longest: f64 = 0.0;
        for j in 0..self.point.len() {
            let (row, limit) = (length(self.shape.row(j)), reach / self.peaks[j]);
            longest = longest.max(row.min(limit));
            if row > limit {
                set_scaled(&mut self.axis, row.recip(), self.shape.row(j));
                let factor = (limit / row).max(1e-6) - 1.0;
                self.shape
                    .dilate(&self.axis, factor, &mut self.direction, |_, _| {});
                let along = factor * dot(&self.axis, &self.previous);
                add_scaled(&mut self.previous, along, &self.axis);
            }
        }
        // A power of two keeps the matrix near size one, and changes no iterate.
        if longest < 1e-6 {
            let size = power_of_two(longest);
            self.shape.scale(size.recip());
            self.step *= size;
            self.previous.iter_mut().for_each(|entry| *entry /= size);
        }
    }
}
