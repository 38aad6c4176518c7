//! Keeps a solve on working sets honest: now and then its best point is checked against every
//! piece and constraint, and if some were missed, the search starts again with them.

use super::source::Source;
use crate::linalg::slices::distance;
use crate::methods::{Engine, WorkingSet};
use crate::{Error, Method, Real, Status};

/// A check is due when the search has converged by this factor, or gone this many times as far.
const CONVERGENCE: f64 = 1e-3;
const ESCAPE: f64 = 16.0;

pub struct Audit {
    /// The best point that is feasible for the whole problem, and its true value.
    verified: Option<(Vec<f64>, f64)>,
    /// The last point checked, and how far from it the search may go unchecked.
    checked: Vec<f64>,
    trust: f64,
    /// The spread at which the next check is due; NaN until the search has one.
    due: f64,
}

impl Audit {
    /// Sets up working sets for a problem that is large enough to gain from them.
    pub fn begin<T: Real>(
        source: &mut Source<'_, T>,
        engine: &Engine,
    ) -> Result<Option<Self>, Error> {
        let plan = &engine.plan;
        if !matches!(plan.method, Method::Auto | Method::RAlgorithm) {
            return Ok(None);
        }
        source.visit(&plan.start);
        let count = source
            .objective
            .pieces()
            .map_or(0, |pieces| pieces.count(&source.x));
        source.working = WorkingSet::new(count, plan.start.len());
        if !(source.feasible.use_working_sets(plan.start.len()) || source.working.is_some()) {
            return Ok(None);
        }
        source.feasible.extend(&source.x, T::neg_infinity())?;
        extend_objective(source, f64::NEG_INFINITY)?;
        Ok(Some(Self {
            verified: None,
            checked: plan.start.clone(),
            trust: ESCAPE * plan.scale(),
            due: f64::NAN,
        }))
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
        engine: &mut Engine,
    ) -> Result<(), Error> {
        if !engine.best.exists() && engine.status != Some(Status::Unbounded) {
            return Ok(());
        }
        let spread = engine.spread();
        if self.due.is_nan() && spread.is_finite() {
            self.due = CONVERGENCE * spread;
        }
        let moved = distance(&engine.best.point, &self.checked);
        let escaped = moved > self.trust;
        if !(escaped || spread < self.due || engine.status.is_some()) {
            return Ok(());
        }
        let grew = self.check(source, engine)?;
        self.due = CONVERGENCE * spread;
        if !grew {
            self.trust = self.trust.max(ESCAPE * moved);
            self.checked.copy_from_slice(&engine.best.point);
            return Ok(());
        }
        // Start again from the better point. How far the last round went is the scale of the next.
        let scale = moved.min(self.trust / ESCAPE).max(1e-9 * self.trust);
        match &self.verified {
            Some((point, _)) if escaped || !engine.plan.constrained => {
                self.checked.copy_from_slice(point)
            }
            None if escaped => self.trust *= 2.0,
            _ => self.checked.copy_from_slice(&engine.best.point),
        }
        engine.restart(&self.checked, 0.5 * scale, None);
        self.due = f64::NAN;
        Ok(())
    }

    /// Checks the engine's best point, and returns whether a working set grew.
    fn check<T: Real>(
        &mut self,
        source: &mut Source<'_, T>,
        engine: &mut Engine,
    ) -> Result<bool, Error> {
        source.visit(&engine.best.point);
        if source
            .feasible
            .extend(&source.x, T::narrow(source.feasibility_tolerance))?
        {
            return Ok(true);
        }
        // Pieces that rise no more than the proof has to spare change nothing.
        let spare = engine.best.tolerance - (engine.best.value - engine.bound());
        let threshold = match engine.status {
            Some(Status::Unbounded) => f64::NEG_INFINITY,
            _ => engine.best.value + 0.5 * spare.max(0.0),
        };
        let (value, grew) =
            extend_objective(source, threshold)?.unwrap_or((engine.best.value, false));
        if value <= self.value() {
            self.verified = Some((engine.best.point.clone(), value));
        }
        if !grew && engine.status.is_some() {
            engine.best.value = engine.best.value.max(value);
        }
        Ok(grew)
    }

    /// Leaves the engine with a best point that holds for the whole problem, or with none.
    pub fn settle<T: Real>(
        &mut self,
        source: &mut Source<'_, T>,
        engine: &mut Engine,
    ) -> Result<(), Error> {
        if engine.best.exists() {
            self.check(source, engine)?;
        }
        engine.best.value = self.value();
        if let Some((point, _)) = &self.verified {
            engine.best.point.copy_from_slice(point);
        }
        Ok(())
    }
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
