//! Keeps a solve on working sets honest: now and then its best point is checked against every
//! piece and constraint, and if some were missed, the search starts again with them.

use super::source::Source;
use crate::linalg::slices::distance;
use crate::solver::{Solver, WorkingSet};
use crate::verify::Verifier;
use crate::{Error, Method, Real, Status};

/// A check is due when the search has converged by this factor, or gone this many times as far.
const CONVERGENCE: f64 = 1e-3;
const ESCAPE: f64 = 16.0;
/// A new search's first step is at least this share of the distance that it is trusted over.
const LEAST_STEP: f64 = 1e-9;

pub struct Sweep {
    /// The best point that is feasible for the whole problem, and its true value.
    verified: Option<(Vec<f64>, f64)>,
    /// The last point checked, and how far from it the search may go unchecked.
    checked: Vec<f64>,
    trust: f64,
    /// The spread at which the next check is due; NaN until the search has one.
    due: f64,
}

impl Sweep {
    /// Sets up working sets for a problem that is large enough to gain from them.
    pub fn begin<T: Real>(
        source: &mut Source<'_, T>,
        solver: &mut Solver,
    ) -> Result<Option<Self>, Error> {
        let plan = solver.plan();
        if !matches!(plan.method, Method::Auto | Method::RAlgorithm) {
            return Ok(None);
        }
        source.visit(&plan.start);
        let count: usize = source
            .objective
            .pieces()
            .map_or(0, |pieces| pieces.count(&source.x));
        source.working = WorkingSet::new(count, plan.start.len());
        if !(source.feasible.use_working_sets(plan.start.len()) || source.working.is_some()) {
            return Ok(None);
        }
        source.feasible.extend(&source.x, T::neg_infinity())?;
        extend_objective(source, f64::NEG_INFINITY)?;
        let sweep: Self = Self {
            verified: None,
            checked: plan.start.clone(),
            trust: ESCAPE * plan.scale(),
            due: f64::NAN,
        };
        solver.expect_additions();
        Ok(Some(sweep))
    }

    /// The best value that holds for the whole problem.
    pub fn value(&self) -> f64 {
        self.verified
            .as_ref()
            .map_or(f64::INFINITY, |(_, value)| *value)
    }

    /// Runs a check if one is due.
    pub fn after_step<T: Real>(
        &mut self,
        source: &mut Source<'_, T>,
        solver: &mut Solver,
    ) -> Result<(), Error> {
        let ended: bool = solver
            .status()
            .is_some_and(|status| status != Status::Infeasible);
        let Some(moved) = solver
            .best_point()
            .map(|best| distance(best, &self.checked))
            .or(ended.then_some(0.0))
        else {
            return Ok(());
        };
        let spread: f64 = solver.spread();
        if self.due.is_nan() && spread.is_finite() {
            self.due = CONVERGENCE * spread;
        }
        let escaped: bool = moved > self.trust;
        if !(escaped || spread < self.due || ended) {
            return Ok(());
        }
        let point: Vec<f64> = match solver.best_point() {
            Some(best) if !ended || solver.status() == Some(Status::Unbounded) => best.to_vec(),
            _ => solver.answer(),
        };
        let grew: bool = self.check(source, solver, &point)?
            || (solver.status() == Some(Status::Unbounded)
                && check_far_end(source, &solver.answer())?);
        self.due = CONVERGENCE * spread;
        if !grew {
            (self.trust, self.checked) = (self.trust.max(ESCAPE * moved), point);
            return Ok(());
        }
        // Start again from the better point. How far the last round went is the scale of the next.
        let scale: f64 = moved.min(self.trust / ESCAPE).max(LEAST_STEP * self.trust);
        match &self.verified {
            Some((better, _)) if escaped || source.feasible.inequalities() == 0 => {
                self.checked.copy_from_slice(better)
            }
            None if escaped => self.trust *= 2.0,
            _ => self.checked = point,
        }
        solver.restart(&self.checked, 0.5 * scale);
        self.due = f64::NAN;
        Ok(())
    }

    /// Checks the solver's best `point`, and returns whether a working set grew.
    fn check<T: Real>(
        &mut self,
        source: &mut Source<'_, T>,
        solver: &mut Solver,
        point: &[f64],
    ) -> Result<bool, Error> {
        source.visit(point);
        if source
            .feasible
            .extend(&source.x, T::narrow(source.feasibility_tolerance))?
        {
            return Ok(true);
        }
        let verifier: &Verifier = solver.verifier();
        let seen: f64 = verifier
            .best()
            .filter(|_| solver.status().is_some())
            .map_or(solver.best_value(), |best| best.value);
        // Pieces that rise no more than the proof has to spare change nothing.
        let spare: f64 = (verifier.tolerance() - verifier.gap()).max(0.0);
        let (value, grew): (f64, bool) =
            extend_objective(source, seen + 0.5 * spare)?.unwrap_or((seen, false));
        if value <= self.value() {
            self.verified = Some((point.to_vec(), value));
        }
        if !grew && solver.status().is_some() {
            solver.raise_value(value);
        }
        Ok(grew)
    }

    /// Leaves the solver with a best point that holds for the whole problem, or with none. `normal`
    /// is room for a cut.
    pub fn settle<T: Real>(
        &mut self,
        source: &mut Source<'_, T>,
        solver: &mut Solver,
        normal: &mut [f64],
    ) -> Result<(), Error> {
        if let Some(point) = solver.best_point().map(<[f64]>::to_vec) {
            self.check(source, solver, &point)?;
        }
        solver.restart(&self.checked, self.trust / ESCAPE);
        if let Some((point, _)) = self.verified.take() {
            source.visit(&point);
            extend_objective(source, f64::NEG_INFINITY)?;
            let (origin, value) = source.evaluate_objective();
            solver.set_best(&source.cut(origin, value, &point, normal), &point);
        }
        Ok(())
    }
}

/// A ray is one of the whole problem if no piece or constraint is missing at either end. Returns
/// whether one was at this end.
fn check_far_end<T: Real>(source: &mut Source<'_, T>, point: &[f64]) -> Result<bool, Error> {
    source.visit(point);
    let grew: bool = source
        .feasible
        .extend(&source.x, T::narrow(source.feasibility_tolerance))?;
    Ok(grew || extend_objective(source, f64::NEG_INFINITY)?.is_some_and(|(_, grew)| grew))
}

/// If the objective has a working set, scans it at the visited point. Returns the true value
/// there, and whether the set grew.
fn extend_objective<T: Real>(
    source: &mut Source<'_, T>,
    threshold: f64,
) -> Result<Option<(f64, bool)>, Error> {
    let (Some(working), Some(pieces)) = (&mut source.working, source.objective.pieces()) else {
        return Ok(None);
    };
    source.evaluations += 1;
    let (worst, grew) = working.extend(pieces, &source.x, T::narrow(threshold));
    if worst.value.is_nan() {
        return Err(source.explain_nan());
    }
    Ok(Some((worst.value.widen(), grew)))
}
