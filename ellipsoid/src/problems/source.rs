//! Where cuts come from: the Slater rule over an objective and its constraints.
//!
//! The methods work in `f64` on the free coordinates; the oracles work in `T` on all of them.

use super::feasible_set::FeasibleSet;
use super::subspace::Subspace;
use super::summary::not_a_number;
use crate::linalg::slices::{dot_magnitude, norm1};
use crate::methods::{Cut, Engine, Goal, Origin, Reply, WorkingSet};
use crate::oracle::Row;
use crate::{Error, Real, Subgradient};

pub struct Source<'a, T> {
    pub objective: Box<dyn Subgradient<T> + 'a>,
    pub working: Option<WorkingSet<T>>,
    pub feasible: FeasibleSet<'a, T>,
    pub feasibility_tolerance: f64,
    pub subspace: Subspace,
    pub evaluations: usize,
    /// The point last visited, and the gradient last computed there.
    pub x: Vec<T>,
    pub gradient: Vec<T>,
    wide_x: Vec<f64>,
    wide_gradient: Vec<f64>,
    normal: Vec<f64>,
    /// For a field, the point of an objective's cut. Then the gradient's entries at the pivots.
    pub cargo: Vec<f64>,
    candidates: Vec<usize>,
    /// The violation that the inequality last evaluated may have.
    allowed: f64,
}

impl<'a, T: Real> Source<'a, T> {
    pub fn new(
        objective: Box<dyn Subgradient<T> + 'a>,
        feasible: FeasibleSet<'a, T>,
        subspace: Subspace,
        goal: Goal,
    ) -> Self {
        let (free, rank) = (subspace.free.len(), subspace.rank());
        Self {
            objective,
            working: None,
            feasible,
            feasibility_tolerance: 0.0,
            subspace,
            evaluations: 0,
            x: vec![T::zero(); free + rank],
            gradient: vec![T::zero(); free + rank],
            wide_x: vec![0.0; free + rank],
            wide_gradient: vec![0.0; free + rank],
            normal: vec![0.0; free],
            cargo: vec![0.0; rank + if goal == Goal::Balance { free } else { 0 }],
            candidates: Vec::new(),
            allowed: 0.0,
        }
    }

    /// Sets `x` to the point with these free coordinates.
    #[inline]
    pub fn visit(&mut self, point: &[f64]) {
        let mut wide = point;
        if self.subspace.rank() > 0 {
            self.subspace.lift(point, &mut self.wide_x);
            wide = &self.wide_x;
        }
        self.x
            .iter_mut()
            .zip(wide)
            .for_each(|(x, &wide)| *x = T::narrow(wide));
    }

    /// Gives `engine` the cut at its point, after up to `unwatched` more if it can coast.
    #[inline]
    pub fn answer(&mut self, engine: &mut Engine, unwatched: usize) -> Result<(), Error> {
        // The commonest case needs no copies.
        if self.cargo.is_empty()
            && !engine.plan.constrained
            && T::borrow_wide(&self.normal).is_some()
        {
            let (objective, working) = (&mut *self.objective, self.working.as_ref());
            let before = engine.iterations;
            let value = engine.coast(unwatched, &mut self.normal, |x, normal| {
                let both = T::borrow_wide(x).zip(T::borrow_wide_mut(normal));
                both.map_or(f64::NAN, |(x, normal)| {
                    evaluate(objective, working, x, normal).widen()
                })
            });
            self.evaluations += engine.iterations - before + 1;
            let cut = Cut::new(
                Origin::Objective,
                value,
                &self.normal,
                engine.point(),
                f64::EPSILON,
            );
            if let Some(reply) = Reply::classify(cut) {
                return engine.tell(&reply);
            }
            self.visit(engine.point());
            return Err(self.explain_nan());
        }
        self.answer_in_general(engine)
    }

    fn answer_in_general(&mut self, engine: &mut Engine) -> Result<(), Error> {
        self.visit(engine.point());
        if let Some((number, excess)) = self.violated(engine)? {
            let leeway = self.allowed - self.feasibility_tolerance;
            let mut cut = self.cut(Origin::Constraint(number), excess, engine.point());
            cut.leeway = leeway;
            return match Reply::classify(cut) {
                Some(reply) => engine.tell(&reply),
                None => Err(self.feasible.explain_nan(&self.x, Row::Inequality(number))),
            };
        }
        self.evaluations += 1;
        let value = evaluate(
            &mut *self.objective,
            self.working.as_ref(),
            &self.x,
            &mut self.gradient,
        )
        .widen();
        // The objective need not make sense beyond a constraint that no working set holds yet.
        if value.is_nan() && self.feasible.extend(&self.x, T::zero())? {
            return self.answer_in_general(engine);
        }
        match Reply::classify(self.cut(Origin::Objective, value, engine.point())) {
            Some(reply) => engine.tell(&reply),
            None => Err(self.explain_nan()),
        }
    }

    /// The cut that `gradient` gives at the visited point, whose free coordinates are `point`.
    pub fn cut(&mut self, origin: Origin, value: f64, point: &[f64]) -> Cut<'_> {
        let epsilon = T::epsilon().widen();
        let split = self.cargo.len() - self.subspace.rank();
        let (carried, pivots) = self.cargo.split_at_mut(split);
        let share = if origin == Origin::Objective && value.is_finite() {
            1.0
        } else {
            0.0
        };
        carried
            .iter_mut()
            .zip(point)
            .for_each(|(carried, x)| *carried = share * x);
        let wide = if pivots.is_empty() {
            &mut self.normal
        } else {
            &mut self.wide_gradient
        };
        wide.iter_mut()
            .zip(&self.gradient)
            .for_each(|(wide, g)| *wide = g.widen());
        let mut hidden = 0.0;
        if !pivots.is_empty() {
            let (gradient, x) = (&self.wide_gradient, &self.wide_x);
            hidden = self.subspace.project(gradient, x, &mut self.normal, pivots);
            hidden += dot_magnitude(gradient, x);
        }
        let mut cut = Cut::new(origin, value, &self.normal, point, epsilon);
        if !hidden.is_finite() {
            cut.size = norm1(&self.wide_gradient);
        }
        cut.noise += 2.0 * epsilon * hidden;
        cut.cargo = &self.cargo;
        cut
    }

    /// A violated inequality and its excess over what is allowed. Leaves its `gradient`.
    fn violated(&mut self, engine: &Engine) -> Result<Option<(usize, f64)>, Error> {
        let Some(worst) = self.feasible.worst(&self.x, &mut self.gradient) else {
            return Ok(None);
        };
        if worst.value.is_nan() {
            return Err(self
                .feasible
                .explain_nan(&self.x, Row::Inequality(worst.index)));
        }
        if worst.value.widen() <= self.feasibility_tolerance {
            return Ok(None);
        }
        if let Some(excess) = self.excess(worst.index, engine) {
            return Ok(Some((worst.index, excess)));
        }
        // Allowances differ, so a smaller violation of another constraint may still count.
        let mut candidates = std::mem::take(&mut self.candidates);
        self.feasible
            .candidates(&self.x, T::zero(), &mut candidates);
        let found = candidates
            .iter()
            .find_map(|&number| Some((number, self.excess(number, engine)?)));
        self.candidates = candidates;
        Ok(found)
    }

    fn excess(&mut self, number: usize, engine: &Engine) -> Option<f64> {
        let value = self
            .feasible
            .evaluate(number, &self.x, &mut self.gradient)
            .widen();
        let mut allowed = self.feasibility_tolerance;
        if value.is_finite()
            && value > allowed
            && (self.subspace.rank() > 0 || !engine.leeway.is_empty())
        {
            let cut = self.cut(Origin::Constraint(number), value, engine.point());
            if cut.is_flat() {
                // The equalities fix this constraint's value, to within their rounding.
                allowed = allowed.max(16.0 * cut.noise);
            } else if !engine.leeway.is_empty() {
                // The equalities' rounding counts too, but must not grow with the point.
                let cap =
                    norm1(&engine.leeway) / (engine.plan.leeway_share() * norm1(engine.point()));
                allowed =
                    dot_magnitude(cut.normal, &engine.leeway).max(16.0 * cut.noise * cap.min(1.0));
            }
        }
        self.allowed = allowed;
        (value > allowed).then_some(value - allowed)
    }

    /// The error for an objective that gave NaN at `x`, in its own words if it can find the cause.
    pub fn explain_nan(&mut self) -> Error {
        let cause = self.objective.validate(&self.x).err();
        cause.unwrap_or_else(|| not_a_number("the objective", &self.x))
    }
}

#[inline]
fn evaluate<T: Real>(
    objective: &mut dyn Subgradient<T>,
    working: Option<&WorkingSet<T>>,
    x: &[T],
    gradient: &mut [T],
) -> T {
    if let Some(working) = working
        && let Some(pieces) = objective.pieces()
    {
        return pieces.evaluate_among(x, &working.members, gradient).value;
    }
    objective.evaluate(x, gradient)
}
