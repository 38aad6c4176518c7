//! Where cuts come from: the Slater rule over an objective and its constraints.
//!
//! The solver works in `f64` on the free coordinates; the oracles work in `T` on all of them.

use super::feasible_set::FeasibleSet;
use super::summary::not_a_number;
use crate::linalg::slices::norm1;
use crate::model::Presolved;
use crate::oracle::Row;
use crate::solver::{Cut, Inequalities, Solver, WorkingSet};
use crate::verify::{Goal, Minorant, Origin, Terms, assumed_error};
use crate::{Error, Real, Subgradient};

/// A slope along the equalities that is within this many roundings of its terms is none.
const SLOPE_ROUNDINGS: f64 = 16.0;
/// A value that is off by e makes each side's slope a 2e-subgradient.
const SADDLE_ERRORS: f64 = 4.0;

pub struct Source<'a, T> {
    pub objective: Box<dyn Subgradient<T> + 'a>,
    pub working: Option<WorkingSet<T>>,
    pub feasible: FeasibleSet<'a, T>,
    pub feasibility_tolerance: f64,
    pub model: Presolved,
    pub evaluations: usize,
    /// The point last visited, and the gradient last computed there.
    pub x: Vec<T>,
    pub gradient: Vec<T>,
    goal: Goal,
    wide_x: Vec<f64>,
    wide_gradient: Vec<f64>,
    candidates: Vec<usize>,
}

impl<'a, T: Real> Source<'a, T> {
    pub fn new(
        objective: Box<dyn Subgradient<T> + 'a>,
        feasible: FeasibleSet<'a, T>,
        model: Presolved,
        goal: Goal,
    ) -> Self {
        let n: usize = model.subspace.dimension();
        Self {
            objective,
            working: None,
            feasible,
            feasibility_tolerance: 0.0,
            model,
            evaluations: 0,
            x: vec![T::zero(); n],
            gradient: vec![T::zero(); n],
            goal,
            wide_x: vec![0.0; n],
            wide_gradient: vec![0.0; n],
            candidates: Vec::new(),
        }
    }

    /// Sets `x` to the point with these free coordinates.
    #[inline]
    pub fn visit(&mut self, point: &[f64]) {
        let mut wide: &[f64] = point;
        if self.model.subspace.rank() > 0 {
            self.model.subspace.lift(point, &mut self.wide_x);
            wide = &self.wide_x;
        }
        self.x
            .iter_mut()
            .zip(wide)
            .for_each(|(x, &wide)| *x = T::narrow(wide));
    }

    /// Gives `solver` the cut at its point, after up to `unwatched` more if it can coast. `normal`
    /// is room for the cut.
    #[inline]
    pub fn answer(
        &mut self,
        solver: &mut Solver,
        normal: &mut [f64],
        unwatched: usize,
    ) -> Result<(), Error> {
        let plan = solver.plan();
        let plain: bool = plan.inequalities == Inequalities::Absent
            && plan.goal == Goal::Minimize
            && normal.len() == self.x.len()
            && self.working.is_none();
        if !(plain && T::borrow_wide(normal).is_some()) {
            return self.answer_in_general(solver, normal);
        }
        // The commonest case needs no copies.
        let (objective, mut calls) = (&mut *self.objective, 0);
        let value: f64 = solver.coast(unwatched, normal, |x, normal| {
            calls += 1;
            let both = T::borrow_wide(x).zip(T::borrow_wide_mut(normal));
            both.map_or(f64::NAN, |(x, normal)| {
                objective.evaluate(x, normal).widen()
            })
        });
        self.evaluations += calls;
        match solver.classify(Cut::new(
            Origin::Objective,
            value,
            normal,
            solver.point(),
            f64::EPSILON,
        )) {
            Some(reply) => solver.tell(&reply, self),
            None => {
                self.visit(solver.point());
                Err(self.explain_nan())
            }
        }
    }

    fn answer_in_general(&mut self, solver: &mut Solver, normal: &mut [f64]) -> Result<(), Error> {
        self.visit(solver.point());
        if let Some((number, excess, allowance)) = self.violated(solver, normal) {
            let mut cut: Cut<'_> =
                self.cut(Origin::Constraint(number), excess, solver.point(), normal);
            cut.allowance = allowance;
            return match solver.classify(cut) {
                Some(reply) => solver.tell(&reply, self),
                None => Err(self.feasible.explain_nan(&self.x, Row::Inequality(number))),
            };
        }
        let (origin, value): (Origin, f64) = self.evaluate_objective();
        // The objective need not make sense beyond a constraint that no working set holds yet.
        if value.is_nan() && self.feasible.extend(&self.x, T::zero())? {
            return self.answer_in_general(solver, normal);
        }
        match solver.classify(self.cut(origin, value, solver.point(), normal)) {
            Some(reply) => solver.tell(&reply, self),
            None => Err(self.explain_nan()),
        }
    }

    /// The objective, or its working set, at the visited point. Leaves its `gradient`.
    pub fn evaluate_objective(&mut self) -> (Origin, f64) {
        self.evaluations += 1;
        if let Some(working) = &self.working
            && let Some(pieces) = self.objective.pieces()
        {
            let leader = pieces.evaluate_among(&self.x, &working.members, &mut self.gradient);
            return (Origin::Piece(leader.index), leader.value.widen());
        }
        (
            Origin::Objective,
            self.objective.evaluate(&self.x, &mut self.gradient).widen(),
        )
    }

    /// The function `origin` at the visited point. Leaves its `gradient`.
    pub fn evaluate(&mut self, origin: Origin) -> f64 {
        let (x, gradient): (&[T], &mut [T]) = (&self.x, &mut self.gradient);
        match (origin, self.objective.pieces()) {
            (Origin::Constraint(number), _) => self.feasible.evaluate(number, x, gradient).widen(),
            (Origin::Piece(index), Some(pieces)) => {
                self.evaluations += 1;
                pieces.evaluate_among(x, &[index], gradient).value.widen()
            }
            _ => self.evaluate_objective().1,
        }
    }

    /// The cut that `gradient` gives at the visited point, whose free coordinates are `point`.
    pub fn cut<'n>(
        &mut self,
        origin: Origin,
        value: f64,
        point: &[f64],
        normal: &'n mut [f64],
    ) -> Cut<'n> {
        let (epsilon, subspace) = (T::epsilon().widen(), &self.model.subspace);
        let wide: &mut [f64] = if subspace.rank() == 0 {
            normal
        } else {
            &mut self.wide_gradient
        };
        wide.iter_mut()
            .zip(&self.gradient)
            .for_each(|(wide, g)| *wide = g.widen());
        if subspace.rank() == 0 {
            return Cut::new(origin, value, normal, point, epsilon);
        }
        let lifting: f64 = subspace.project(
            &self.wide_gradient,
            point,
            SLOPE_ROUNDINGS * epsilon,
            normal,
        );
        let mut cut: Cut<'n> = Cut::new(origin, value, normal, point, epsilon);
        if lifting.is_nan() {
            cut.size = norm1(&self.wide_gradient);
        }
        // The point is lifted in `f64`, and then rounded to the oracle's type.
        let terms = self
            .wide_gradient
            .iter()
            .zip(&self.wide_x)
            .filter(|(_, x)| **x != 0.0);
        let size: f64 = terms.map(|(g, x)| (g * x).abs()).sum::<f64>()
            + if value.is_finite() { value.abs() } else { 0.0 };
        cut.noise = 4.0 * (epsilon * size + f64::EPSILON * lifting);
        cut
    }

    /// A violated inequality, its excess and its allowance. Leaves its `gradient`.
    fn violated(&mut self, solver: &Solver, normal: &mut [f64]) -> Option<(usize, f64, f64)> {
        let worst = self.feasible.worst(&self.x, &mut self.gradient)?;
        if worst.value.is_nan() {
            return Some((worst.index, f64::NAN, 0.0));
        }
        if worst.value.widen() <= self.feasibility_tolerance {
            return None;
        }
        if let Some(found) = self.excess(worst.index, solver, normal) {
            return Some(found);
        }
        // Allowances differ, so a smaller violation of another constraint may still count.
        let mut candidates: Vec<usize> = std::mem::take(&mut self.candidates);
        self.feasible
            .candidates(&self.x, T::zero(), &mut candidates);
        candidates.retain(|&number| !self.feasible.is_waived(number));
        let found = candidates
            .iter()
            .find_map(|&number| self.excess(number, solver, normal));
        self.candidates = candidates;
        found
    }

    fn excess(
        &mut self,
        number: usize,
        solver: &Solver,
        normal: &mut [f64],
    ) -> Option<(usize, f64, f64)> {
        let origin: Origin = Origin::Constraint(number);
        let value: f64 = self.evaluate(origin) - self.feasibility_tolerance;
        let mut allowance: f64 = 0.0;
        if value.is_finite()
            && value > 0.0
            && (self.model.subspace.rank() > 0 || solver.grants_allowances())
        {
            allowance = solver.allowance_for(&self.cut(origin, value, solver.point(), normal));
        }
        (value > allowance || allowance.is_nan()).then_some((number, value - allowance, allowance))
    }

    /// The error for an objective that gave NaN at `x`, in its own words if it can find the cause.
    pub fn explain_nan(&mut self) -> Error {
        let cause: Option<Error> = self.objective.validate(&self.x).err();
        cause.unwrap_or_else(|| not_a_number("the objective", &self.x))
    }

    /// Replaces the errors of `cut`, which is at the visited point, by those of its origin's terms.
    fn ask_terms(&mut self, cut: &mut Minorant) -> bool {
        let (x, errors): (&[T], &mut [f64]) = (&self.x, &mut self.wide_gradient);
        let error: Option<f64> = match cut.origin {
            Origin::Objective => self.objective.rounding(x, errors),
            Origin::Piece(index) => self
                .objective
                .pieces()
                .and_then(|pieces| pieces.rounding(x, index, errors)),
            Origin::Constraint(number) if cut.value != 0.0 => {
                self.feasible.rounding(number, x, errors)
            }
            // A cut with no depth is the edge of a domain, where the terms have no value.
            Origin::Constraint(_) | Origin::Domain => None,
        };
        if let Some(error) = error {
            cut.value_error = if error.is_nan() { f64::INFINITY } else { error };
            cut.slope_errors.copy_from_slice(errors);
        }
        error.is_some()
    }
}

impl<T: Real> Terms for Source<'_, T> {
    fn bound_errors(&mut self, cut: &mut Minorant) -> bool {
        let epsilon: f64 = T::epsilon().widen();
        self.visit(&cut.point);
        let reduced: bool = self.model.subspace.rank() > 0;
        let known: bool = if reduced || T::borrow_wide(&cut.point).is_none() {
            let mut slope: Vec<f64> = cut.slope.clone();
            if reduced {
                self.evaluate(cut.origin);
                slope = self.gradient.iter().map(|g| g.widen()).collect();
            }
            let x: Vec<f64> = self.x.iter().map(|x| x.widen()).collect();
            let mut full: Minorant = Minorant::assumed(cut.origin, &x, cut.value, slope, epsilon);
            let known: bool = self.ask_terms(&mut full);
            self.model.subspace.carry_errors(&full, cut);
            known
        } else {
            self.ask_terms(cut)
        };
        if !cut.origin.is_objective() && cut.allowance + self.feasibility_tolerance > 0.0 {
            cut.value_error += epsilon * (cut.value + cut.allowance + self.feasibility_tolerance);
        } else if cut.origin.is_objective() && self.goal == Goal::Equilibrium {
            // The answer is an average of the points, which is rounded too.
            cut.value_error = SADDLE_ERRORS * cut.value_error
                + assumed_error(0.0, &cut.slope, &cut.point, epsilon);
        }
        known
    }

    fn value(&mut self, point: &[f64]) -> Option<f64> {
        self.visit(point);
        Some(self.evaluate_objective().1)
    }

    fn range(&mut self, point: &[f64], spread: f64) -> Option<(f64, f64)> {
        self.visit(point);
        let radius = |x: &T| {
            if spread.is_finite() {
                spread * x.widen().abs()
            } else {
                spread
            }
        };
        let radii: Vec<f64> = self.x.iter().map(radius).collect();
        self.objective.range(&self.x, &radii)
    }
}
