//! Turns a finished run into a [`Solution`].

use std::collections::BTreeMap;

use super::solution::{Binding, FlatVariables, Solution};
use super::source::Source;
use crate::linalg::slices::{dot_magnitude, norm1};
use crate::model::{Obstacle, Subspace};
use crate::oracle::Row;
use crate::solver::{Cut, Solver};
use crate::verify::{Certificate, Goal, Minorant, Origin, Question, Verifier, Weighted};
use crate::{Real, Region, Status};

/// A variable takes part in a flat direction if it has this share of the largest part.
const FLAT_SHARE: f64 = 1e-6;
/// An equality takes part in a conflict if it has this share of the largest weight.
const CONFLICT_SHARE: f64 = 1e-12;
/// A constraint touches the answer if its slack is within this many times its noise.
const TOUCHING_ROUNDINGS: f64 = 16.0;

/// Multipliers of inequalities by their number, and of equalities in the order of their numbers.
#[derive(Default)]
pub struct Multipliers {
    pub inequalities: BTreeMap<usize, f64>,
    equalities: BTreeMap<usize, f64>,
}

impl Multipliers {
    /// Those of the inequalities that a certificate has cuts of.
    pub fn of_cuts(certificate: Option<&Certificate>) -> Self {
        let mut multipliers: Self = Self::default();
        for (origin, weight, _) in certificate.iter().flat_map(|proof| proof.cuts()) {
            if let Origin::Constraint(number) = origin {
                multipliers.add(Some(Row::Inequality(number)), weight);
            }
        }
        multipliers
    }

    fn add(&mut self, row: Option<Row>, weight: f64) {
        match row {
            Some(Row::Inequality(number)) => {
                *self.inequalities.entry(number).or_insert(0.0) += weight
            }
            Some(Row::Equality(number)) => *self.equalities.entry(number).or_insert(0.0) += weight,
            None => {}
        }
    }

    fn bindings<T: Real>(&self, source: &mut Source<'_, T>) -> Vec<Binding> {
        let inequalities = self
            .inequalities
            .iter()
            .map(|(&index, &weight)| (Row::Inequality(index), weight));
        let equalities = self
            .equalities
            .iter()
            .map(|(&index, &weight)| (Row::Equality(index), weight));
        let describe = |(row, multiplier): (Row, f64)| {
            let (Row::Inequality(index) | Row::Equality(index)) = row;
            Binding {
                label: source.feasible.label(&source.x, row),
                is_equality: matches!(row, Row::Equality(_)),
                index,
                multiplier,
            }
        };
        inequalities.chain(equalities).map(describe).collect()
    }
}

/// What the solver alone knows.
pub fn outline<T: Real>(solver: &Solver, subspace: &Subspace) -> Solution<T> {
    let verifier: &Verifier = solver.verifier();
    let (status, certificate) = (
        verifier.status().unwrap_or(Status::Stopped),
        verifier.certificate(),
    );
    let level: f64 = certificate.map_or(f64::NEG_INFINITY, |proof| proof.level);
    let (value, bound): (f64, f64) = match (status, solver.plan().goal) {
        (Status::Infeasible, _) => (f64::INFINITY, f64::INFINITY),
        (_, Goal::Equilibrium) => (level.abs(), 0.0),
        (Status::Unbounded, _) => (f64::NEG_INFINITY, f64::NEG_INFINITY),
        _ => (
            verifier.best().map_or(f64::INFINITY, |best| best.value),
            level,
        ),
    };
    let x: Vec<f64> = subspace.lifted(&solver.answer());
    let region: Region = Region {
        center: certificate.map_or_else(|| x.clone(), |proof| subspace.lifted(&proof.center)),
        radius: certificate.map_or(f64::INFINITY, |proof| proof.radius),
    };
    // Rounding a bound to a narrower type must not raise it.
    let mut narrow: T = T::narrow(bound);
    if narrow.widen() > bound {
        narrow -= narrow.abs().max(T::min_positive_value()) * T::epsilon();
    }
    Solution {
        status,
        x: x.into_iter().map(T::narrow).collect(),
        value: T::narrow(value),
        bound: narrow,
        tolerance: verifier.tolerance(),
        iterations: solver.iterations(),
        evaluations: 0,
        method: solver.method(),
        flat: FlatVariables(if region.radius.is_finite() {
            flat_variables(solver, subspace)
        } else {
            Vec::new()
        }),
        region,
        violation: T::zero(),
        active: Vec::new(),
        conflict: Vec::new(),
        ellipsoid: solver
            .ellipsoid()
            .map(|reduced| subspace.lift_ellipsoid(&reduced)),
        waypoint: None,
    }
}

fn flat_variables(solver: &Solver, subspace: &Subspace) -> Vec<usize> {
    let Some(direction) = solver
        .flat_direction()
        .filter(|_| solver.plan().goal == Goal::Minimize)
    else {
        return Vec::new();
    };
    let parts: Vec<f64> = direction
        .iter()
        .zip(solver.units())
        .map(|(d, unit)| d.abs() / unit)
        .collect();
    let least: f64 = FLAT_SHARE * parts.iter().copied().fold(0.0, f64::max);
    let kept: Vec<f64> = direction
        .iter()
        .zip(parts)
        .map(|(&d, part)| if part > least { d } else { 0.0 })
        .collect();
    let lifted: Vec<f64> = subspace.lift_direction(&kept);
    let rounding: f64 = FLAT_SHARE * FLAT_SHARE * norm1(&lifted);
    let moves = |j: &usize| {
        lifted[*j] != 0.0 && (lifted[*j].abs() > rounding || subspace.free().contains(j))
    };
    (0..lifted.len()).filter(moves).collect()
}

pub fn solution<T: Real>(source: &mut Source<'_, T>, solver: &Solver) -> Solution<T> {
    let mut solution: Solution<T> = outline(solver, &source.model.subspace);
    if source.feasible.is_empty() {
        solution.evaluations = source.evaluations;
        return solution;
    }
    let certificate: Option<&Certificate> = solver.verifier().certificate();
    let mut multipliers: Multipliers = Multipliers::of_cuts(certificate);
    add_eliminated_rows(source, certificate, &mut multipliers);
    let answer: Vec<f64> = solver.answer();
    source.visit(&answer);
    if solution.status == Status::Infeasible {
        let largest: f64 = multipliers
            .equalities
            .values()
            .fold(0.0, |largest, w| w.abs().max(largest));
        multipliers
            .equalities
            .retain(|_, weight| weight.abs() > CONFLICT_SHARE * largest);
        multipliers.inequalities.retain(|_, weight| *weight > 0.0);
        solution.conflict = multipliers.bindings(source);
    } else if let Some(best) = solver
        .verifier()
        .best()
        .filter(|_| solution.status != Status::Unbounded)
    {
        let mut candidates: Vec<usize> = Vec::new();
        source
            .feasible
            .candidates(&source.x, T::neg_infinity(), &mut candidates);
        let unknown: f64 = if certificate.is_some() { 0.0 } else { f64::NAN };
        candidates
            .into_iter()
            .for_each(|number| multipliers.add(Some(Row::Inequality(number)), unknown));
        retain_active(
            source,
            solver,
            &answer,
            norm1(&best.slope),
            &mut multipliers.inequalities,
        );
        solution.active = multipliers.bindings(source);
    }
    solution.violation = source.feasible.violation(&source.x, &mut source.gradient);
    solution.evaluations = source.evaluations;
    solution
}

/// The rows that were eliminated take up what is left of the certificate's slope.
fn add_eliminated_rows<T: Real>(
    source: &mut Source<'_, T>,
    certificate: Option<&Certificate>,
    multipliers: &mut Multipliers,
) {
    if source.model.subspace.rank() == 0 {
        return;
    }
    let mut slope: Vec<f64> =
        vec![if certificate.is_some() { 0.0 } else { f64::NAN }; source.x.len()];
    for (origin, weight, point) in certificate.iter().flat_map(|proof| proof.cuts()) {
        source.visit(point);
        source.evaluate(origin);
        slope
            .iter_mut()
            .zip(&source.gradient)
            .for_each(|(sum, g)| *sum += weight * g.widen());
    }
    let model = &source.model;
    for (number, weight) in model.with_proper_signs(model.subspace.multipliers(&slope)) {
        multipliers.add(model.rows[number].constraint, weight);
    }
}

/// Keeps the inequalities whose edge is at the answer. Multiplier times slack is within the gap,
/// so at most one of them is real: the one that is larger on its own scale.
fn retain_active<T: Real>(
    source: &mut Source<'_, T>,
    solver: &Solver,
    answer: &[f64],
    steepness: f64,
    weights: &mut BTreeMap<usize, f64>,
) {
    let plan = solver.plan();
    let extents: Vec<f64> = answer
        .iter()
        .zip(&plan.start)
        .map(|(x, start)| x.abs() + (x - start).abs())
        .collect();
    let mut normal: Vec<f64> = vec![0.0; answer.len()];
    weights.retain(|&number, weight| {
        let value: f64 = source.evaluate(Origin::Constraint(number));
        let cut: Cut<'_> = source.cut(Origin::Constraint(number), value, answer, &mut normal);
        let near: f64 = plan.epsilon.sqrt() * dot_magnitude(cut.normal, &extents)
            + TOUCHING_ROUNDINGS * cut.noise;
        -value <= near || *weight * cut.size / steepness > -value / (cut.size * norm1(&extents))
    });
}

/// The solution of a problem whose linear rows leave no point. The verifier has the last word.
pub fn obstacle<T: Real>(
    source: &mut Source<'_, T>,
    solver: &Solver,
    Obstacle(rows): &Obstacle,
) -> Solution<T> {
    let center: Vec<f64> = vec![0.0; source.x.len()];
    let cuts: Vec<Minorant> = rows
        .iter()
        .map(|&(number, weight)| source.model.rows[number].cut(weight.signum(), center.len()))
        .collect();
    let weights: Vec<f64> = rows.iter().map(|(_, weight)| weight.abs()).collect();
    let mut verifier: Verifier = Verifier::new(Question {
        start: center.clone(),
        ..solver.plan().question()
    });
    verifier.submit(
        Weighted {
            cuts: &cuts.iter().collect::<Vec<&Minorant>>(),
            weights: &weights,
        },
        None,
        &center,
        &[],
    );
    verifier.end(Status::PrecisionLimit);

    let mut solution: Solution<T> = outline(solver, &source.model.subspace);
    source.visit(&solver.answer());
    solution.status = verifier.status().unwrap_or(Status::PrecisionLimit);
    if let Some(certificate) = verifier.certificate() {
        let mut multipliers: Multipliers = Multipliers::default();
        rows.iter()
            .filter(|row| row.1 != 0.0)
            .for_each(|&(number, weight)| {
                multipliers.add(source.model.rows[number].constraint, weight)
            });
        (solution.bound, solution.conflict) = (T::infinity(), multipliers.bindings(source));
        solution.region = Region {
            center,
            radius: certificate.radius,
        };
    }
    solution.violation = source.feasible.violation(&source.x, &mut source.gradient);
    solution
}
