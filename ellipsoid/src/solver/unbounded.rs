//! Looks for signs that the problem has no optimum.

use super::cut::{Cut, Reply};
use super::inquiry::{Inquiry, Task};
use super::ladder::Ladder;
use super::prover::Weights;
use super::search::Signal;
use super::state::Solver;
use crate::Status;
use crate::linalg::slices::norm1;
use crate::verify::{Goal, Minorant, Rung, Terms, Weighted};

/// The path of the best points gets a rung whenever they have grown by this factor.
const PATH_STRIDE: f64 = 16.0;

impl Solver {
    /// Looks for a ray on which the objective falls without end, or for cuts that leave a field no
    /// solution. If there is none the search goes on, or with no `cause` the run ends.
    pub(super) fn seek_ray(&mut self, cause: Option<Signal>, budget: usize, terms: &mut dyn Terms) {
        let (scale, epsilon): (f64, f64) = (self.plan.scale(), self.plan.epsilon);
        if self.best.exists() && self.plan.goal == Goal::Equilibrium {
            self.claim(0.0, self.plan.start.clone(), (0.0, 0.0));
            self.search_weights();
            let proof: Weights = self.prover().0.weights();
            proof
                .iter()
                .for_each(|&(slot, _)| self.bundle.inspect(slot, epsilon, &[], terms));
            let (cuts, weights) = self.bundle.evidence(&proof);
            self.verifier.judge_exclusion(
                Weighted {
                    cuts: &cuts,
                    weights: &weights,
                },
                scale,
            );
        } else if self.best.exists()
            && budget > 0
            && self.verifier.global_bound() == f64::NEG_INFINITY
        {
            // The nearer the ray begins, the more digits are left for it.
            let probe: Vec<f64> = self.best.first_point.clone();
            let (prover, bundle) = self.prover();
            if let Some(ladder) = Ladder::new(prover, bundle, &probe, scale, epsilon) {
                self.inquiry = Some(Inquiry {
                    task: Task::Ray(ladder),
                    probe,
                    cause,
                    budget,
                });
                return;
            }
        }
        if cause.is_none() && self.status().is_none() {
            self.end(Status::PrecisionLimit);
        }
    }

    pub(super) fn climb(&mut self, mut inquiry: Inquiry, reply: &Reply<'_>, terms: &mut dyn Terms) {
        let Task::Ray(ladder) = &mut inquiry.task else {
            return;
        };
        let going: bool = match reply {
            Reply::Feasible(cut) => ladder.climb(self.rung(cut, &inquiry.probe, terms)),
            Reply::Infeasible(_) => false,
            Reply::Overflow | Reply::NegativeInfinity => true,
        };
        if !going {
            // The cut that stood in the way turns the next ray.
            return self.seek_ray(inquiry.cause, inquiry.budget - 1, terms);
        }
        if reply.cut().is_some() && norm1(&inquiry.probe) < self.plan.horizon() {
            inquiry.probe = ladder.next();
            self.inquiry = Some(inquiry);
            return;
        }
        let nearby: f64 = self.history.nearby;
        if self.verifier.judge_ray(ladder.rungs(), nearby, terms) {
            self.history.ray_end = Some(inquiry.probe);
        } else {
            self.seek_ray(inquiry.cause, 0, terms);
        }
    }

    /// A ray is turned by each cut that it meets, and n cuts can fix it.
    pub(super) fn ray_budget(&self) -> usize {
        2 * (self.plan.start.len() + 4)
    }

    /// Notes the best point if it is far beyond the last. Returns whether that ends the run.
    #[cold]
    pub(super) fn extend_path(&mut self, terms: &mut dyn Terms) -> bool {
        let size: f64 = norm1(&self.best.point);
        let (last, horizon): (f64, f64) = (
            self.history.path.last().map_or(0.0, |rung| rung.size),
            self.plan.horizon(),
        );
        if size <= PATH_STRIDE * last.max(self.plan.scale()) {
            return false;
        }
        let rung: Rung = self.rung(&self.best.cut(), &self.best.point, terms);
        self.history.path.push(rung);
        size >= horizon && self.verifier.judge_ray(&self.history.path, 0.0, terms)
    }

    pub(super) fn rung(&self, cut: &Cut<'_>, point: &[f64], terms: &mut dyn Terms) -> Rung {
        let inspected: Minorant = cut.inspect(point, self.plan.epsilon, terms);
        let nearby: Option<(f64, f64)> = terms.range(point, self.plan.epsilon);
        let width: f64 = match nearby {
            Some((low, high)) => Some(high - low)
                .filter(|width| width.is_finite())
                .unwrap_or(0.0),
            None => 2.0 * self.plan.epsilon * self.best.hidden_terms(point, self.plan.epsilon),
        };
        Rung {
            size: norm1(point),
            value: cut.value,
            error: inspected.value_error.max(cut.noise).max(width),
        }
    }
}
