//! Turns a finished run into a [`Solution`].

use std::collections::BTreeMap;

use super::solution::{Binding, Solution};
use super::source::Source;
use super::subspace::Subspace;
use crate::linalg::slices::{dot_magnitude, norm1};
use crate::methods::{Engine, Goal, Origin};
use crate::oracle::Row;
use crate::{Real, Status};

/// What the engine alone knows, with the weights of its inequalities by number.
pub fn outline<T: Real>(
    engine: &Engine,
    subspace: &Subspace,
) -> (Solution<T>, BTreeMap<usize, f64>) {
    let status = engine.status.unwrap_or(Status::Stopped);
    let (value, bound) = match (status, engine.plan.goal) {
        (Status::Infeasible, _) => (f64::INFINITY, f64::INFINITY),
        (_, Goal::Balance) => (engine.bound().abs(), 0.0),
        (Status::Unbounded, _) => (f64::NEG_INFINITY, f64::NEG_INFINITY),
        _ => (engine.best.value, engine.bound()),
    };
    let mut weights = BTreeMap::new();
    for &(origin, weight) in engine.certificate.iter().flat_map(|proof| &proof.weights) {
        if let Origin::Constraint(number) = origin {
            *weights.entry(number).or_insert(0.0) += weight;
        }
    }
    let mut region = engine.region();
    region.center = subspace.lifted(&region.center);
    // Rounding a bound to a narrower type must not raise it.
    let mut narrow = T::narrow(bound);
    if narrow.widen() > bound {
        narrow -= (narrow.abs() * T::epsilon()).max(T::min_positive_value());
    }
    let solution = Solution {
        status,
        x: subspace
            .lifted(engine.answer())
            .into_iter()
            .map(T::narrow)
            .collect(),
        value: T::narrow(value),
        bound: narrow,
        tolerance: engine.best.tolerance,
        iterations: engine.iterations,
        evaluations: engine.iterations,
        method: engine.method(),
        region,
        violation: T::zero(),
        active: Vec::new(),
        conflict: Vec::new(),
        ellipsoid: engine
            .ellipsoid()
            .map(|reduced| subspace.lift_ellipsoid(&reduced)),
        waypoint: None,
    };
    (solution, weights)
}

pub fn solution<T: Real>(source: &mut Source<'_, T>, engine: &Engine) -> Solution<T> {
    let (mut solution, mut weights) = outline::<T>(engine, &source.subspace);
    solution.evaluations = source.evaluations;
    if !engine.plan.constrained {
        return solution;
    }
    source.visit(engine.answer());
    let rank = source.subspace.rank();
    let certified = engine
        .certificate
        .as_ref()
        .filter(|proof| !proof.weights.is_empty());
    let pivots = certified.map_or(vec![f64::NAN; rank], |proof| {
        proof.cargo[proof.cargo.len() - rank..].to_vec()
    });
    let mut equalities = source.subspace.multipliers(&pivots);
    if solution.status == Status::Infeasible {
        let largest = equalities
            .iter()
            .map(|(_, weight)| weight.abs())
            .fold(0.0, f64::max);
        equalities.retain(|(_, weight)| weight.abs() > 1e-12 * largest);
        solution.conflict = bindings(source, &weights, &equalities);
    } else if engine.best.exists() && solution.status != Status::Unbounded {
        let mut candidates = Vec::new();
        source
            .feasible
            .candidates(&source.x, T::neg_infinity(), &mut candidates);
        for number in candidates {
            weights
                .entry(number)
                .or_insert(if certified.is_some() { 0.0 } else { f64::NAN });
        }
        retain_active(source, engine, &mut weights);
        solution.active = bindings(source, &weights, &equalities);
    }
    solution.violation = source.feasible.violation(&source.x, &mut source.gradient);
    solution
}

/// Keeps the inequalities whose edge is at the answer. Multiplier times slack is within the gap,
/// so at most one of them is real: the one that is larger on its own scale.
fn retain_active<T: Real>(
    source: &mut Source<'_, T>,
    engine: &Engine,
    weights: &mut BTreeMap<usize, f64>,
) {
    let extents = engine.extents_at(engine.answer());
    let nearness = engine.plan.epsilon.sqrt();
    weights.retain(|&number, weight| {
        let value = source
            .feasible
            .evaluate(number, &source.x, &mut source.gradient)
            .widen();
        let cut = source.cut(Origin::Constraint(number), value, engine.answer());
        let touches = -value <= nearness * dot_magnitude(cut.normal, &extents) + 16.0 * cut.noise;
        let pull = *weight * cut.size / norm1(&engine.best.normal);
        touches || pull > -value / (cut.size * norm1(&extents))
    });
}

/// The solution of a problem whose equalities contradict each other.
pub fn contradiction<T: Real>(
    source: &mut Source<'_, T>,
    engine: &mut Engine,
    weights: &[(usize, f64)],
) -> Solution<T> {
    engine.status = Some(Status::Infeasible);
    let (mut solution, none) = outline::<T>(engine, &source.subspace);
    source.visit(engine.answer());
    solution.conflict = bindings(source, &none, weights);
    solution.violation = source.feasible.violation(&source.x, &mut source.gradient);
    solution
}

fn bindings<T: Real>(
    source: &mut Source<'_, T>,
    inequalities: &BTreeMap<usize, f64>,
    equalities: &[(usize, f64)],
) -> Vec<Binding> {
    let inequalities = inequalities
        .iter()
        .map(|(&index, &weight)| (Row::Inequality(index), weight));
    let equalities = equalities
        .iter()
        .map(|&(index, weight)| (Row::Equality(index), weight));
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
