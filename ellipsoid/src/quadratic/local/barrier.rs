//! A primal-dual interior-point method for a local minimum.
//!
//! Bounds on the variables and on the slacks of the rows get a logarithmic barrier. The equations
//! `body = slack` get an augmented Lagrangian, so dependent rows, a feasible set without an
//! interior and an infeasible start need no special care. Where the Hessian is not positive
//! definite it is shifted, so that every step descends.

use crate::linalg::dense::{Symmetric, largest};
use crate::linalg::slices::{add_scaled, dot};
use crate::quadratic::interval::Interval;
use crate::quadratic::polynomial::Polynomial;
use crate::quadratic::problem::Problem;
use crate::quadratic::run::Run;

/// The barrier and the violation at which a point is near enough for polishing to finish it.
const FINAL_BARRIER: f64 = 1e-12;
const FINAL_VIOLATION: f64 = 1e-10;
/// The range of the first penalty parameter μ, and the least, at which the rows are given up.
const FIRST_MU: (f64, f64) = (1e-4, 1e-2);
const LEAST_MU: f64 = 1e-10;
/// The penalty grows unless a stage cuts the violation to this share.
const VIOLATION_PROGRESS: f64 = 0.25;
/// The share of the way to a bound that a step may go.
const TO_BOUNDARY: f64 = 0.995;
/// The multiples of its value on the central path within which a bound's multiplier is kept.
const DUAL_RANGE: (f64, f64) = (1e-2, 1e4);
/// Armijo's rule: the share of the promised decrease to reach, the rounding of the merit function,
/// and the halvings that are tried.
const SUFFICIENT_DECREASE: f64 = 1e-4;
const MERIT_ROUNDING: f64 = 1e-14;
const HALVINGS: usize = 30;
/// The least shift of a Hessian scaled to about 1, and the one that shows it has overflowed.
const SHIFTS: (f64, f64) = (1e-10, 1e20);
/// These bound the work. A descent that converges takes fewer.
const STAGES: usize = 24;
const STEPS_PER_STAGE: usize = 40;
/// An iterate this many scales from its start is taken to be diverging.
const FAR: f64 = 1e9;
/// The pull toward a lone bound, without which the barrier would push a variable away for ever.
const DAMPING: f64 = 0.1;

/// Where the method ended. The point need not be feasible.
pub(super) struct Descent {
    pub x: Vec<f64>,
    pub diverged: bool,
}

/// Descends from `start` within `ranges`. The smaller the first `barrier`, the nearer it stays.
pub(super) fn descend(
    problem: &Problem,
    ranges: &[Interval],
    start: &[f64],
    barrier: f64,
    run: &mut Run<'_>,
) -> Descent {
    let mut forms = Vec::with_capacity(problem.len());
    let mut unknowns = Vec::new();
    for (index, (&range, &x)) in ranges.iter().zip(start).enumerate() {
        let x = range.nearest(x);
        let scale = range.width().min(x.abs().max(problem.unit(index)));
        forms.push(Polynomial::line(x, scale, unknowns.len() + 1));
        if scale > 0.0 {
            let range = Interval::new((range.low - x) / scale, (range.high - x) / scale);
            unknowns.push(Unknown::new(0.0, range, barrier));
        }
    }
    let mut scaled = Scaled::new(problem, &forms, unknowns, barrier);
    let initial = scaled.state.clone();
    let mut diverged = scaled.iterate(run);
    if diverged && !scaled.rows.is_empty() {
        // The penalty may have been too small to outweigh a concave objective.
        scaled.state = initial;
        scaled.state.mu *= FIRST_MU.0;
        diverged = scaled.iterate(run);
    }
    let point = scaled.state.point();
    let value = |(form, range): (&Polynomial, &Interval)| range.nearest(form.at(&point));
    let x: Vec<f64> = forms.iter().zip(ranges).map(value).collect();
    Descent { x, diverged }
}

/// A variable or a slack, strictly inside its range unless that is a point.
#[derive(Clone, Copy)]
struct Unknown {
    value: f64,
    range: Interval,
    /// The multipliers of the lower and the upper bound.
    duals: [f64; 2],
}

impl Unknown {
    fn new(value: f64, range: Interval, barrier: f64) -> Self {
        let push = (10.0 * barrier).min(0.1) * range.width().min(1.0);
        let value = Interval::new(range.low + push, range.high - push).nearest(value);
        let mut unknown = Self {
            value,
            range,
            duals: [0.0; 2],
        };
        for (side, _, distance) in unknown.bounds() {
            unknown.duals[side] = barrier / distance;
        }
        unknown
    }

    /// For each bound: its side, the direction away from it, and the distance to it.
    fn bounds(self) -> impl Iterator<Item = (usize, f64, f64)> {
        let lower = (0, 1.0, self.value - self.range.low);
        let both = [lower, (1, -1.0, self.range.high - self.value)].into_iter();
        both.filter(move |bound| bound.2.is_finite() && !self.range.is_point())
    }

    fn damping(self) -> f64 {
        if self.range.is_bounded() {
            0.0
        } else {
            DAMPING
        }
    }

    fn barrier(self) -> f64 {
        let term = |(_, _, distance): (_, _, f64)| self.damping() * distance - distance.ln();
        self.bounds().map(term).sum()
    }

    fn barrier_slope(self) -> f64 {
        let term = |(_, away, distance): (_, f64, f64)| away * (self.damping() - distance.recip());
        self.bounds().map(term).sum()
    }

    fn curvature(self) -> f64 {
        self.bounds()
            .map(|(side, _, distance)| self.duals[side] / distance)
            .sum()
    }

    /// The longest multiple of `step` that keeps clear of the bounds.
    fn longest_step(self, step: f64) -> f64 {
        let toward = self.bounds().filter(|&(_, away, _)| away * step < 0.0);
        let lengths = toward.map(|bound| TO_BOUNDARY * bound.2 / step.abs());
        lengths.fold(f64::INFINITY, f64::min)
    }

    fn moved(self, step: f64, barrier: f64) -> Self {
        let mut moved = Self {
            value: self.value + step,
            ..self
        };
        for (side, away, distance) in self.bounds() {
            let newton = (barrier - self.duals[side] * away * step) / distance;
            let central = barrier / (distance + away * step);
            moved.duals[side] = newton
                .max(DUAL_RANGE.0 * central)
                .min(DUAL_RANGE.1 * central);
        }
        moved
    }
}

#[derive(Clone)]
struct State {
    /// The variables, and then a slack for each row.
    unknowns: Vec<Unknown>,
    multipliers: Vec<f64>,
    barrier: f64,
    /// The reciprocal of the penalty on the residuals of the rows.
    mu: f64,
}

impl State {
    fn split(&self) -> (&[Unknown], &[Unknown]) {
        self.unknowns
            .split_at(self.unknowns.len() - self.multipliers.len())
    }

    fn point(&self) -> Vec<f64> {
        let values = self.split().0.iter().map(|unknown| unknown.value);
        std::iter::once(1.0).chain(values).collect()
    }
}

/// The problem in the variables that are not fixed, centered at the start and scaled.
struct Scaled {
    objective: Polynomial,
    /// Each body, with its variables.
    rows: Vec<(Polynomial, Vec<usize>)>,
    state: State,
    /// The last shift that made the Hessian positive definite.
    shift: f64,
}

impl Scaled {
    fn new(
        problem: &Problem,
        forms: &[Polynomial],
        mut unknowns: Vec<Unknown>,
        barrier: f64,
    ) -> Self {
        let mut objective = problem.objective.substitute(forms);
        objective.terms.retain(|term| term.1 > 0);
        let mut rows = Vec::new();
        for row in &problem.rows {
            let mut body = row.body.substitute(forms);
            let constant = body.offset();
            body.terms.retain(|term| term.1 > 0);
            let norm = body.norm();
            if norm > 0.0 {
                let scaled = |side: f64| (side - constant) / norm;
                let sides = Interval::new(scaled(row.sides.low), scaled(row.sides.high));
                unknowns.push(Unknown::new(0.0, sides, barrier));
                rows.push((body.scaled(norm.recip()), body.support()));
            }
        }
        Self {
            objective: objective.scaled(objective.norm().recip()),
            state: State {
                unknowns,
                multipliers: vec![0.0; rows.len()],
                barrier,
                mu: (10.0 * barrier).clamp(FIRST_MU.0, FIRST_MU.1),
            },
            rows,
            shift: 0.0,
        }
    }

    /// Runs to the end, and says whether the iterates diverged.
    fn iterate(&mut self, run: &mut Run<'_>) -> bool {
        let mut last_violation = f64::INFINITY;
        for _ in 0..STAGES {
            for _ in 0..STEPS_PER_STAGE {
                let decrease = self.step().unwrap_or(0.0);
                if self.state.split().0.iter().any(|x| x.value.abs() > FAR) {
                    return true;
                } else if !run.proceed() {
                    return false;
                } else if decrease <= self.state.barrier {
                    break;
                }
            }
            let residuals = self.residuals(&self.state, &self.state.point());
            let violation = largest(residuals.iter().copied());
            let state = &mut self.state;
            let met = violation <= FINAL_VIOLATION;
            if (met && state.barrier <= FINAL_BARRIER) || state.mu < LEAST_MU {
                break;
            }
            for (multiplier, residual) in state.multipliers.iter_mut().zip(residuals) {
                *multiplier += residual / state.mu;
            }
            if !met && violation > VIOLATION_PROGRESS * last_violation {
                state.mu *= 0.1;
            }
            last_violation = violation;
            let factor = state.barrier.powf(0.25).min(0.1);
            state.barrier = FINAL_BARRIER.max(factor * state.barrier);
        }
        false
    }

    fn residuals(&self, state: &State, point: &[f64]) -> Vec<f64> {
        let rows = self.rows.iter().zip(state.split().1);
        rows.map(|((body, _), slack)| body.at(point) - slack.value)
            .collect()
    }

    fn merit(&self, state: &State) -> f64 {
        let point = state.point();
        let residuals = self.residuals(state, &point).into_iter();
        let term = |(r, y): (f64, &f64)| r * (y + 0.5 * r / state.mu);
        let penalty: f64 = residuals.zip(&state.multipliers).map(term).sum();
        let barrier: f64 = state.unknowns.iter().map(|x| x.barrier()).sum();
        self.objective.at(&point) + penalty + state.barrier * barrier
    }

    /// Takes one step, if any descends, and returns the decrease that Newton's model promised.
    fn step(&mut self) -> Option<f64> {
        let (direction, decrease) = self.direction()?;
        let steps = || self.state.unknowns.iter().zip(&direction);
        let mut length = steps()
            .map(|(x, &step)| x.longest_step(step))
            .fold(1.0, f64::min);
        let merit = self.merit(&self.state);
        let noise = MERIT_ROUNDING * (1.0 + merit.abs());
        let mut trial = self.state.clone();
        for _ in 0..HALVINGS {
            for (moved, (x, step)) in trial.unknowns.iter_mut().zip(steps()) {
                *moved = x.moved(length * step, self.state.barrier);
            }
            if self.merit(&trial) <= merit - SUFFICIENT_DECREASE * length * decrease + noise {
                self.state = trial;
                return Some(decrease);
            }
            length *= 0.5;
        }
        None
    }

    /// Newton's direction for the merit function, with the slacks eliminated from its system.
    fn direction(&mut self) -> Option<(Vec<f64>, f64)> {
        let state = &self.state;
        let (variables, slacks) = state.split();
        let point = state.point();
        let mut hessian = Symmetric::zeros(variables.len());
        let mut gradient = vec![0.0; point.len()];
        self.objective.add_gradient(1.0, &point, &mut gradient);
        gradient.remove(0);
        add_hessian(&mut hessian, 1.0, &self.objective);
        for (i, x) in variables.iter().enumerate() {
            gradient[i] += state.barrier * x.barrier_slope();
            hessian[(i, i)] += x.curvature();
        }

        let mut scratch = vec![0.0; point.len()];
        let mut direction = vec![0.0; variables.len()];
        let mut eliminated = Vec::with_capacity(slacks.len());
        for (k, residual) in self.residuals(state, &point).into_iter().enumerate() {
            let ((body, support), slack) = (&self.rows[k], slacks[k]);
            body.add_gradient(1.0, &point, &mut scratch);
            let take = |&i: &usize| (i - 1, std::mem::take(&mut scratch[i]));
            let normal: Vec<(usize, f64)> = support.iter().map(take).collect();
            let multiplier = state.multipliers[k] + residual / state.mu;
            let slope = state.barrier * slack.barrier_slope() - multiplier;
            // The share of a change in the body that its slack follows.
            let (follows, weight) = if slack.range.is_point() {
                (0.0, state.mu.recip())
            } else {
                let follows = (1.0 + state.mu * slack.curvature()).recip();
                (follows, follows * slack.curvature())
            };
            add_hessian(&mut hessian, multiplier, body);
            hessian.add_outer(weight, &normal);
            for &(i, entry) in &normal {
                gradient[i] += multiplier * entry;
                direction[i] -= follows * slope * entry;
            }
            gradient.push(slope);
            eliminated.push((normal, follows, slope));
        }
        add_scaled(&mut direction, -1.0, &gradient);

        let first = (self.shift / 4.0).max(SHIFTS.0);
        let growth = if self.shift > SHIFTS.0 { 4.0 } else { 30.0 };
        let shifts = std::iter::successors(Some(first), |shift| Some(shift * growth));
        let (shift, factor) = std::iter::once(0.0)
            .chain(shifts.take_while(|&shift| shift < SHIFTS.1))
            .find_map(|shift| Some((shift, hessian.clone().factor(shift)?)))?;
        factor.solve(&mut direction);
        for (normal, follows, slope) in eliminated {
            let change: f64 = normal.iter().map(|&(i, entry)| entry * direction[i]).sum();
            direction.push(follows * (change - state.mu * slope));
        }
        if shift > 0.0 {
            self.shift = shift;
        }
        let decrease = -dot(&gradient, &direction);
        decrease.is_finite().then_some((direction, decrease))
    }
}

fn add_hessian(hessian: &mut Symmetric, factor: f64, function: &Polynomial) {
    for &(i, j, c) in function.terms.iter().filter(|term| term.0 > 0) {
        hessian[(i - 1, j - 1)] += if i == j { 2.0 } else { 1.0 } * factor * c;
    }
}
