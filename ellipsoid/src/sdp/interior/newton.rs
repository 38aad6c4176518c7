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
use super::schur::Schur;
use crate::sdp::accuracy::Residuals;
use crate::sdp::dense::{self, Scalar};
use crate::sdp::model::{Model, Point};

/// An interior point with its factors, and room for the step from it.
#[derive(Debug)]
pub(super) struct Newton<'a, T> {
    model: &'a Model,
    cones: Cones<'a, T>,
    pub schur: Schur<'a, T>,
    pub point: Point<T>,
    step: Point<T>,
    x_factor: Vec<T>,
    z_factor: Vec<T>,
    z_inverse: Vec<T>,
    /// The matrix that Z⁻¹ multiplies from the right.
    work: Vec<T>,
}

impl<'a, T: Scalar> Newton<'a, T> {
    /// Starts at `point`, if it is interior, and heeds only the given constraints.
    pub fn new(model: &'a Model, point: Point<T>, constraints: &[usize]) -> Option<Self> {
        let zeros = || vec![T::ZERO; model.storage()];
        let mut newton = Self {
            model,
            cones: Cones::new(model),
            schur: Schur::new(model, constraints),
            step: point.clone(),
            point,
            x_factor: zeros(),
            z_factor: zeros(),
            z_inverse: zeros(),
            work: zeros(),
        };
        let (cones, Point { x, z, .. }) = (&newton.cones, &newton.point);
        let interior = cones.factor(&mut newton.x_factor, Matrix::Dense(x))
            && cones.factor(&mut newton.z_factor, Matrix::Slots(z));
        interior.then_some(newton)
    }

    /// Factors the equations at the current point.
    pub fn linearize(&mut self) -> bool {
        self.cones.invert(&mut self.z_inverse, &self.z_factor);
        self.schur.factor(&self.point.x, &self.z_inverse)
    }

    /// Takes a step, and lets A(ΔX) miss its aim by no more than `allowed` if it can. Returns
    /// the primal and dual lengths of the step.
    pub fn advance(&mut self, residuals: &Residuals<T>, allowed: f64) -> Option<(f64, f64)> {
        let model = self.model;
        let mu = residuals.complementarity / model.order() as f64;
        let mut rhs: Vec<T> = model.rhs.iter().map(|&b| T::of(b)).collect();
        let size = dense::norm(&self.point.z) + dense::norm(&model.cost);
        let mut dual = residuals.dual.clone();
        if dense::norm(&dual) <= (8.0 * T::EPSILON * size).min(allowed) {
            dual.fill(T::ZERO);
        } else {
            dense::add_scaled(&mut rhs, T::of(1.0), &self.response(&dual));
        }

        self.work.fill(T::ZERO);
        self.direction(&rhs, &dual, 0.0);
        self.refine(&residuals.primal, allowed * 100.0);
        let (primal_length, dual_length) = self.distances(1.0, 0.05);
        let shortest = primal_length.min(dual_length);
        let (mut x, mut z) = (model.gather::<T, T>(&self.point.x), self.point.z.clone());
        dense::add_scaled(&mut x, T::of(primal_length), &model.gather(&self.step.x));
        dense::add_scaled(&mut z, T::of(dual_length), &self.step.z);
        let shrink = (dense::dot(&x, &z).rounded() / residuals.complementarity).clamp(0.0, 1.0);
        let exponent = (3.0 * shortest * shortest).max(1.0);
        let target = mu * shrink.powf(exponent).max(0.0);

        self.work.fill(T::ZERO);
        self.cones
            .add_product(&mut self.work, &self.step.x, &self.step.z);
        let second_order = self.cones.apply_to_product(&self.work, &self.z_inverse);
        let centering = model.apply(&model.gather(&self.z_inverse));
        dense::add_scaled(&mut rhs, T::of(1.0), &second_order);
        dense::add_scaled(&mut rhs, T::of(-target), &centering);
        self.direction(&rhs, &dual, target);
        self.refine(&residuals.primal, allowed);

        let share = 0.9 + 0.09 * shortest;
        let (primal_length, dual_length) = self.distances(1.0 / share, 0.005);
        self.take(share * primal_length, share * dual_length)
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

    /// Corrects the step until A(ΔX) is near `aim`. The correction is added to ΔX, not merged
    /// into Δy first, so that it also makes up for the rounding in ΔX itself.
    fn refine(&mut self, aim: &[T], allowed: f64) {
        for _ in 0..2 {
            let mut miss = aim.to_vec();
            let reached = self.model.apply(&self.model.gather(&self.step.x));
            dense::add_scaled(&mut miss, T::of(-1.0), &reached);
            let Some(y) = self.conjugate_gradients(miss, allowed) else {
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

    /// Solves the Schur equations for `miss`, with the factor as a preconditioner. Returns
    /// nothing if `miss` is small already, or cannot be halved.
    fn conjugate_gradients(&mut self, mut miss: Vec<T>, allowed: f64) -> Option<Vec<T>> {
        let (mut best, mut least) = (None, dense::norm(&miss));
        let (mut y, mut search) = (vec![T::ZERO; miss.len()], vec![T::ZERO; miss.len()]);
        let mut last_energy = T::of(1.0);
        let first = least;
        for _ in 0..8 {
            if least <= allowed {
                break;
            }
            let solved = self.schur.solve(&miss);
            let energy = dense::dot(&solved, &miss);
            dense::scale(&mut search, energy / last_energy);
            dense::add_scaled(&mut search, T::of(1.0), &solved);
            last_energy = energy;
            let response = self.response(&self.model.combine(&search));
            let length = energy / dense::dot(&search, &response);
            dense::add_scaled(&mut y, length, &search);
            dense::add_scaled(&mut miss, -length, &response);
            if dense::norm(&miss) < least {
                (best, least) = (Some(y.clone()), dense::norm(&miss));
            }
        }
        best.filter(|_| least < first / 2.0)
    }

    fn distances(&mut self, limit: f64, accuracy: f64) -> (f64, f64) {
        let x = (Matrix::Dense(&self.point.x), &self.x_factor[..]);
        let z = (Matrix::Slots(&self.point.z), &self.z_factor[..]);
        (
            self.cones
                .distance(x, Matrix::Dense(&self.step.x), limit, accuracy),
            self.cones
                .distance(z, Matrix::Slots(&self.step.z), limit, accuracy),
        )
    }

    /// Moves by these lengths, or by less if a factorization shows that they were too long.
    fn take(&mut self, primal_length: f64, dual_length: f64) -> Option<(f64, f64)> {
        let shorter = |length: f64| (0..12).map(move |k| length * 0.9_f64.powi(k * k));
        let primal_length = shorter(primal_length).find(|&length| {
            self.work.copy_from_slice(&self.point.x);
            dense::add_scaled(&mut self.work, T::of(length), &self.step.x);
            self.cones
                .factor(&mut self.x_factor, Matrix::Dense(&self.work))
        })?;
        let mut z = self.point.z.clone();
        let dual_length = shorter(dual_length).find(|&length| {
            z.copy_from_slice(&self.point.z);
            dense::add_scaled(&mut z, T::of(length), &self.step.z);
            self.cones.factor(&mut self.z_factor, Matrix::Slots(&z))
        })?;
        std::mem::swap(&mut self.point.x, &mut self.work);
        dense::add_scaled(&mut self.point.y, T::of(dual_length), &self.step.y);
        self.point.z = z;
        Some((primal_length, dual_length))
    }
}
