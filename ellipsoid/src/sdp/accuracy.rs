//! How far a point is from optimal: its residuals, and the six DIMACS errors.

use super::eigen::find_least;
use super::model::{Cone, Model, Point};
use crate::linalg::DoubleDouble;
use crate::linalg::dense::{self, Scalar};

/// What is left of each condition of optimality, in the model's units.
#[derive(Debug)]
pub(super) struct Residuals<T> {
    /// b − A(X).
    pub primal: Vec<T>,
    /// C − Σ yᵢAᵢ − Z.
    pub dual: Vec<T>,
    pub primal_objective: f64,
    pub dual_objective: f64,
    /// X•Z.
    pub complementarity: f64,
}

impl<T: Scalar> Residuals<T> {
    pub fn of<P: Copy>(model: &Model, point: &Point<P>) -> Self
    where
        T: From<P>,
    {
        let widen = |values: &[P]| -> Vec<T> { values.iter().map(|&v| T::from(v)).collect() };
        let data = |values: &[f64]| -> Vec<T> { values.iter().map(|&v| T::of(v)).collect() };
        let (x, y, z) = (model.gather(&point.x), widen(&point.y), widen(&point.z));
        let (mut primal, mut dual) = (data(&model.rhs), data(&model.cost));
        let primal_objective = dense::dot(&dual, &x).to_f64();
        let dual_objective = dense::dot(&primal, &y).to_f64();
        dense::add_scaled(&mut primal, T::of(-1.0), &model.apply(&x));
        dense::add_scaled(&mut dual, T::of(-1.0), &model.combine(&y));
        dense::add_scaled(&mut dual, T::of(-1.0), &z);
        Self {
            primal,
            dual,
            primal_objective,
            dual_objective,
            complementarity: dense::dot(&x, &z).to_f64(),
        }
    }
}

/// The DIMACS errors of a point.
///
/// Each has 1 in its denominator, so anything passes when the data is tiny. A point therefore
/// has to pass in the model's units, where the data is near 1, as well as in the problem's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Accuracy {
    /// In the problem's units.
    pub errors: [f64; 6],
    /// The larger magnitude of each error in the two systems of units.
    strict: [f64; 6],
    pub primal_objective: f64,
    pub dual_objective: f64,
}

impl Accuracy {
    /// Measures `point` itself, with no error from the arithmetic of the measurement.
    pub fn verified(model: &Model, point: &Point) -> Self {
        let (mut x_deficit, mut z_deficit) = (0.0_f64, 0.0_f64);
        let mut matrix = Vec::new();
        for cone in &model.cones {
            matrix.resize(cone.storage.len(), 0.0);
            model.expand(cone, &point.z, &mut matrix);
            x_deficit = x_deficit.max(deficit(cone, &point.x[cone.storage.clone()]));
            z_deficit = z_deficit.max(deficit(cone, &matrix));
        }
        let residuals = Residuals::<DoubleDouble>::of(model, point);
        Self::new(model, &residuals, x_deficit, z_deficit)
    }

    /// From the residuals, and the amounts by which the least eigenvalues of X and Z are
    /// negative.
    pub fn new<T: Scalar>(
        model: &Model,
        of: &Residuals<T>,
        x_deficit: f64,
        z_deficit: f64,
    ) -> Self {
        let units = &model.units;
        // The norm of a block diagonal matrix is, for DIMACS, the sum of those of its blocks.
        let dual: f64 = (model.cones.chunk_by(|a, b| a.block == b.block))
            .map(|cones| cones[0].slots.start..cones[cones.len() - 1].slots.end)
            .map(|slots| model.norm(&of.dual, slots))
            .sum();
        let cost = dense::largest(model.cost.iter().copied());
        let in_units = |row_unit: &dyn Fn(usize) -> f64, x: f64, z: f64| {
            let rhs = (model.rhs.iter().enumerate()).map(|(i, b)| b * x * row_unit(i));
            let rhs = 1.0 + dense::largest(rhs);
            let squares = (of.primal.iter().enumerate())
                .map(|(i, r)| (r.to_f64() * (x * row_unit(i) / rhs)).powi(2));
            let cost = 1.0 / z + cost;
            let objectives = 1.0 / (x * z) + of.primal_objective.abs() + of.dual_objective.abs();
            [
                squares.fold(0.0, |sum, square| sum + square).sqrt(),
                x_deficit * x / rhs,
                dual / cost,
                z_deficit / cost,
                (of.primal_objective - of.dual_objective) / objectives,
                of.complementarity / objectives,
            ]
        };
        let errors = in_units(&|i| units.rows[i], units.x, units.z);
        let scaled = in_units(&|_| 1.0, 1.0, 1.0);
        let strict = std::array::from_fn(|k| match errors[k] + scaled[k] {
            sum if sum.is_nan() => f64::INFINITY,
            _ => errors[k].abs().max(scaled[k].abs()),
        });
        Self {
            errors,
            strict,
            primal_objective: of.primal_objective,
            dual_objective: of.dual_objective,
        }
    }

    /// The largest error.
    pub fn worst(&self) -> f64 {
        dense::largest(self.strict)
    }

    pub fn primal_infeasibility(&self) -> f64 {
        self.strict[0].max(self.strict[1])
    }

    pub fn dual_infeasibility(&self) -> f64 {
        self.strict[2].max(self.strict[3])
    }

    /// The relative difference of the objectives.
    pub fn gap(&self) -> f64 {
        self.strict[4]
    }

    /// The objectives in the problem's terms, each infinite unless its point is feasible to
    /// within `tolerance`.
    pub fn value_and_bound(&self, model: &Model, tolerance: f64) -> (f64, f64) {
        let (mut value, mut bound) = (f64::INFINITY, f64::NEG_INFINITY);
        if self.primal_infeasibility() <= tolerance {
            value = self.primal_objective;
        }
        if self.dual_infeasibility() <= tolerance {
            bound = self.dual_objective;
        }
        (model.objective(value), model.objective(bound))
    }
}

/// The amount by which the least eigenvalue of a cone's matrix is negative.
fn deficit(cone: &Cone, matrix: &[f64]) -> f64 {
    if cone.diagonal {
        dense::largest(matrix.iter().map(|entry| entry.min(0.0)))
    } else if dense::factor(&mut matrix.to_vec(), cone.order()) {
        0.0
    } else {
        (-find_least(matrix, cone.order(), f64::EPSILON, true).value).max(0.0)
    }
}
