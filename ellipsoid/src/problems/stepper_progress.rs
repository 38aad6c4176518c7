//! What a saved [`Stepper`] keeps in every release: its settings, its best point and its counts.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::Stepper;
use super::settings::Settings;
use crate::coordinates::require_length;
use crate::solver::{Cut, Plan, Solver};
use crate::verify::Origin;
use crate::{Error, Method};

#[derive(Serialize, Deserialize)]
pub struct Progress {
    pub method: Method,
    pub start: Vec<f64>,
    pub radius: Option<f64>,
    /// A square matrix, by rows.
    pub shape: Option<Vec<f64>>,
    pub tolerance: Option<f64>,
    pub best: Option<BestPoint>,
    pub iterations: usize,
    pub evaluations: usize,
}

#[derive(Serialize, Deserialize)]
pub struct BestPoint {
    pub point: Vec<f64>,
    pub value: f64,
    pub subgradient: Vec<f64>,
}

impl Progress {
    pub fn of(stepper: &Stepper) -> Self {
        let plan: &Plan = stepper.solver.plan();
        let rows = 0..plan.start.len();
        Self {
            method: plan.method,
            start: plan.start.clone(),
            radius: plan.radius,
            shape: plan
                .shape
                .as_ref()
                .map(|shape| rows.flat_map(|i| shape.row(i)).copied().collect()),
            tolerance: plan.tolerance,
            best: stepper.solver.best_cut().map(|(point, cut)| BestPoint {
                point: point.to_vec(),
                value: cut.value,
                subgradient: cut.normal.to_vec(),
            }),
            iterations: stepper.solver.iterations(),
            evaluations: stepper.evaluations,
        }
    }

    /// A run that searches anew from the best point.
    pub fn resume(self) -> Result<Stepper, Error> {
        let n: usize = self.start.len();
        if let Some(entries) = &self.shape {
            require_length("the saved shape", entries.len(), n * n)?;
        }
        let settings: Settings = Settings {
            method: self.method,
            start: self.start,
            radius: self.radius,
            shape: self
                .shape
                .map(|entries| DMatrix::from_row_slice(n, n, &entries)),
            tolerance: self.tolerance,
            ..Settings::default()
        };
        let mut solver: Solver = Stepper::new(&settings)?.solver;
        solver.count_from(self.iterations);
        if let Some(BestPoint {
            point,
            value,
            subgradient,
        }) = &self.best
        {
            require_length("the saved point", point.len(), n)?;
            require_length("the saved subgradient", subgradient.len(), n)?;
            solver.restart(point, solver.plan().scale());
            solver.set_best(
                &Cut::new(Origin::Objective, *value, subgradient, point, f64::EPSILON),
                point,
            );
        }
        Ok(Stepper {
            solver,
            evaluations: self.evaluations,
        })
    }
}
