//! One step toward the central path: Mehrotra's predictor and corrector in the HKM direction.
//!
//! With the residuals r = b − A(X) and R = C − Σ yᵢAᵢ − Z, a step toward XZ = μI solves
//!
//! ```text
//! A(ΔX) = r,    ΔZ = R − Σ ΔyᵢAᵢ,    ΔX = μZ⁻¹ − X − sym((X ΔZ + S) Z⁻¹)
//! ```
//!
//! where S is zero for the predictor, and the predictor's ΔX ΔZ for the corrector.

use super::cones::{Cones, Matrix};
use crate::linalg::dense::{self, Scalar};
use crate::sdp::accuracy::{Accuracy, Residuals};
use crate::sdp::model::{Model, Point};
use crate::sdp::schur::Schur;

/// The most steps of conjugate gradients in one correction.
const MOST_GRADIENT_STEPS: usize = 8;
/// The relative accuracy of the distance to the boundary, for the predictor and the corrector.
const DISTANCE_ACCURACY: (f64, f64) = (0.05, 0.005);
/// The share of the way to the boundary that a step goes, and what a full predictor adds to it.
const TO_BOUNDARY: (f64, f64) = (0.9, 0.09);
/// A shorter predictor says little about the curve of the path, so its term is scaled down.
const BLOCKED: f64 = 0.1;
/// The error that a step may have, as a share of the point's own.
const STEP_ERROR: f64 = 0.01;
/// Past this reduction of a residual, the rounding of the correction is all that is left.
const MOST_REDUCTION: f64 = 1e-6;
/// The tries at a step that a factorization refutes. The last is 3e-6 of the first.
const BACKTRACKS: i32 = 12;

/// An interior point with its factors, and room for the step from it.
#[derive(Debug)]
pub(super) struct Newton<'a, T> {
    model: &'a Model,
    cones: Cones<'a, T>,
    schur: Schur<'a, T>,
    pub point: Point<T>,
    step: Point<T>,
    x_factor: Vec<T>,
    z_factor: Vec<T>,
    z_inverse: Vec<T>,
    /// The matrix that Z⁻¹ multiplies from the right.
    work: Vec<T>,
}

impl<'a, T: Scalar> Newton<'a, T> {
    /// Starts at a diagonal interior point, and uses only the given constraints.
    pub fn new(model: &'a Model, point: Point<T>, constraints: &[usize]) -> Self {
        let zeros = || vec![T::ZERO; model.storage()];
        let (cones, mut x_factor, mut z_factor) = (Cones::new(model), zeros(), zeros());
        cones.factor(&mut x_factor, Matrix::Dense(&point.x));
        cones.factor(&mut z_factor, Matrix::Slots(&point.z));
        Self {
            model,
            cones,
            schur: Schur::new(model, constraints),
            step: point.clone(),
            point,
            x_factor,
            z_factor,
            z_inverse: zeros(),
            work: zeros(),
        }
    }

    /// Frees all but the point.
    pub fn into_point(self) -> Point<T> {
        self.point
    }

    /// Factors the equations at the current point.
    pub fn linearize(&mut self) -> bool {
        self.cones.invert(&mut self.z_inverse, &self.z_factor);
        self.schur.factor(&self.point.x, &self.z_inverse)
    }

    /// The constraints that the last factorization hints are dependent.
    pub fn small_pivots(&self) -> Vec<usize> {
        self.schur.small_pivots()
    }

    /// Factors the equations anew, with only the given constraints.
    pub fn restrict_to(&mut self, constraints: &[usize]) {
        self.schur = Schur::new(self.model, constraints);
        self.schur.factor(&self.point.x, &self.z_inverse);
    }

    /// The matrix with A(·) = 0 that is nearest to X in the metric of the step. It is
    /// semidefinite once X has run far enough along a ray.
    pub fn projection(&mut self) -> &[T] {
        self.step.x.copy_from_slice(&self.point.x);
        self.step.y.fill(T::ZERO);
        self.refine(&vec![T::ZERO; self.model.rows.len()], 0.0);
        &self.step.x
    }

    /// Takes a step, if there is one to take.
    pub fn advance(
        &mut self,
        residuals: &Residuals<T>,
        accuracy: &Accuracy,
        tolerance: f64,
    ) -> bool {
        let model = self.model;
        // What A(ΔX) misses shows in the next residual, and multiplied by y in the next gap.
        let leverage = 1.0 + dense::norm(&self.point.y) / (1.0 + residuals.primal_objective.abs());
        let allowed = STEP_ERROR * accuracy.worst().min(1.0).max(tolerance) / leverage;
        let mut rhs: Vec<T> = model.rhs.iter().map(|&b| T::of(b)).collect();
        let mut dual = residuals.dual.clone();
        let noise = 8.0 * T::EPSILON * (dense::norm(&self.point.z) + dense::norm(&model.cost));
        if dense::norm(&dual) <= noise.min(allowed.max(STEP_ERROR * tolerance)) {
            dual.fill(T::ZERO);
        } else {
            dense::add_scaled(&mut rhs, T::of(1.0), &self.response(&dual));
        }

        self.work.fill(T::ZERO);
        self.direction(&rhs, &dual, 0.0);
        let lengths = self.distances(1.0, DISTANCE_ACCURACY.0);
        let shortest = lengths.0.min(lengths.1);
        let shrink =
            (self.complementarity_after(lengths) / residuals.complementarity).clamp(0.0, 1.0);
        let centering = shrink.powf((3.0 * shortest * shortest).max(1.0));
        // Aiming far past the tolerance only brings on the rounding that spoils the last steps.
        let centering = centering.max(0.5 * tolerance / accuracy.worst().max(tolerance));
        let target = centering * residuals.complementarity / model.order() as f64;

        let mut goal = residuals.primal.clone();
        if T::EXTENDED {
            let kept = self.residual_to_keep(residuals, accuracy, centering);
            dense::add_scaled(&mut rhs, T::of(-kept), &goal);
            dense::scale(&mut goal, T::of(1.0 - kept));
        }
        let centering_term: Vec<T> = model.apply(&model.gather(&self.z_inverse));
        dense::add_scaled(&mut rhs, T::of(-target), &centering_term);
        dense::scale(
            &mut self.step.z,
            T::of((shortest * BLOCKED.recip()).min(1.0)),
        );
        self.work.fill(T::ZERO);
        self.cones
            .add_product(&mut self.work, &self.step.x, &self.step.z);
        let second_order = self.cones.apply_to_product(&self.work, &self.z_inverse);
        dense::add_scaled(&mut rhs, T::of(1.0), &second_order);
        self.direction(&rhs, &dual, target);
        self.refine(&goal, allowed);

        let share = TO_BOUNDARY.0 + TO_BOUNDARY.1 * shortest;
        let lengths = self.distances(1.0 / share, DISTANCE_ACCURACY.1);
        self.take(share * lengths.0, share * lengths.1)
    }

    /// The share of the primal residual that a run in extended precision leaves in place.
    ///
    /// Where X has no interior, y grows like μ over that residual, until floats cannot hold the
    /// answer. So the residual is let fall only as fast as the other errors require.
    fn residual_to_keep(&self, of: &Residuals<T>, accuracy: &Accuracy, centering: f64) -> f64 {
        let next = centering * of.complementarity;
        let objectives = 1.0 + of.primal_objective.abs() + of.dual_objective.abs();
        let in_gap = dense::dot(&self.point.y, &of.primal).to_f64().abs();
        (next / objectives / accuracy.primal_infeasibility())
            .min(0.5 * next / in_gap)
            .min(1.0)
    }

    fn complementarity_after(&self, (primal_length, dual_length): (f64, f64)) -> f64 {
        let (mut x, mut z): (Vec<T>, Vec<T>) =
            (self.model.gather(&self.point.x), self.point.z.clone());
        let change: Vec<T> = self.model.gather(&self.step.x);
        dense::add_scaled(&mut x, T::of(primal_length), &change);
        dense::add_scaled(&mut z, T::of(dual_length), &self.step.z);
        dense::dot(&x, &z).to_f64()
    }

    /// A(X D Z⁻¹), for D over slots.
    fn response(&mut self, change: &[T]) -> Vec<T> {
        self.work.fill(T::ZERO);
        self.cones
            .add_product(&mut self.work, &self.point.x, change);
        self.cones.apply_to_product(&self.work, &self.z_inverse)
    }

    /// Solves for the step, with S in `work`.
    fn direction(&mut self, rhs: &[T], dual_residual: &[T], target: f64) {
        let (point, step) = (&self.point, &mut self.step);
        step.y = self.schur.solve(rhs);
        step.z.copy_from_slice(dual_residual);
        dense::add_scaled(&mut step.z, T::of(-1.0), &self.model.combine(&step.y));
        self.cones.add_product(&mut self.work, &point.x, &step.z);
        self.cones
            .symmetric_product(&mut step.x, &self.work, &self.z_inverse);
        for ((change, &x), &inverse) in step.x.iter_mut().zip(&point.x).zip(&self.z_inverse) {
            *change = T::of(target) * inverse - x - *change;
        }
    }

    /// Corrects the step until A(ΔX) is near `goal`. The correction is added to ΔX, not merged
    /// into Δy first, so that it also makes up for the rounding in ΔX itself.
    fn refine(&mut self, goal: &[T], allowed: f64) {
        for _ in 0..2 {
            let mut reached = self.model.apply(&self.model.gather(&self.step.x));
            self.schur.add_damping(&mut reached, &self.step.y);
            let mut residual = goal.to_vec();
            dense::add_scaled(&mut residual, T::of(-1.0), &reached);
            let Some(y) = self.conjugate_gradients(residual, allowed) else {
                return;
            };
            let combination = self.model.combine(&y);
            let mut x = vec![T::ZERO; self.work.len()];
            self.work.fill(T::ZERO);
            self.cones
                .add_product(&mut self.work, &self.point.x, &combination);
            self.cones
                .symmetric_product(&mut x, &self.work, &self.z_inverse);
            dense::add_scaled(&mut self.step.x, T::of(1.0), &x);
            dense::add_scaled(&mut self.step.y, T::of(1.0), &y);
            dense::add_scaled(&mut self.step.z, T::of(-1.0), &combination);
        }
    }

    /// Solves the Schur equations for `residual`, with the factor as a preconditioner. Returns
    /// nothing if `residual` is small already, or cannot be halved.
    fn conjugate_gradients(&mut self, mut residual: Vec<T>, allowed: f64) -> Option<Vec<T>> {
        let first = dense::norm(&residual);
        let (mut best, mut least) = (None, first);
        let (mut y, mut search) = (vec![T::ZERO; residual.len()], vec![T::ZERO; residual.len()]);
        let mut last_rho = T::of(1.0);
        for _ in 0..MOST_GRADIENT_STEPS {
            if least <= allowed.max(MOST_REDUCTION * first) {
                break;
            }
            let solved = self.schur.solve(&residual);
            let rho = dense::dot(&solved, &residual);
            dense::scale(&mut search, rho / last_rho);
            dense::add_scaled(&mut search, T::of(1.0), &solved);
            last_rho = rho;
            let mut response = self.response(&self.model.combine(&search));
            self.schur.add_damping(&mut response, &search);
            let length = rho / dense::dot(&search, &response);
            dense::add_scaled(&mut y, length, &search);
            dense::add_scaled(&mut residual, -length, &response);
            if dense::norm(&residual) < least {
                (best, least) = (Some(y.clone()), dense::norm(&residual));
            }
        }
        best.filter(|_| least < first / 2.0)
    }

    fn distances(&mut self, limit: f64, accuracy: f64) -> (f64, f64) {
        let x = (Matrix::Dense(&self.point.x), &self.x_factor[..]);
        let z = (Matrix::Slots(&self.point.z), &self.z_factor[..]);
        let mut distance = |from, direction| self.cones.distance(from, direction, limit, accuracy);
        (
            distance(x, Matrix::Dense(&self.step.x)),
            distance(z, Matrix::Slots(&self.step.z)),
        )
    }

    /// Moves by these lengths, or by less if a factorization shows that they were too long.
    fn take(&mut self, primal_length: f64, dual_length: f64) -> bool {
        let shorter =
            |length: f64| (0..BACKTRACKS).map(move |k| length * TO_BOUNDARY.0.powi(k * k));
        let moved = shorter(primal_length).any(|length| {
            self.work.copy_from_slice(&self.point.x);
            dense::add_scaled(&mut self.work, T::of(length), &self.step.x);
            self.cones
                .factor(&mut self.x_factor, Matrix::Dense(&self.work))
        });
        let mut z = self.point.z.clone();
        let dual_length = shorter(dual_length).find(|&length| {
            z.copy_from_slice(&self.point.z);
            dense::add_scaled(&mut z, T::of(length), &self.step.z);
            self.cones.factor(&mut self.z_factor, Matrix::Slots(&z))
        });
        let (true, Some(dual_length)) = (moved, dual_length) else {
            return false;
        };
        std::mem::swap(&mut self.point.x, &mut self.work);
        dense::add_scaled(&mut self.point.y, T::of(dual_length), &self.step.y);
        self.point.z = z;
        true
    }
}
