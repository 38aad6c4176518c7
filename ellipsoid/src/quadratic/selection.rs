//! Two problems of choosing a subset: the knapsack and the heaviest cluster.

use super::expression::{Affine, Quadratic, Variable};
use super::graph::Graph;
use super::interval::Interval;
use super::model::Model;
use super::run::Run;
use super::solver::Solver;
use crate::{Error, ErrorKind};

/// Chooses the items of greatest total profit whose total weight is within `capacity`.
///
/// The solution's `x` says of each item whether it is chosen.
///
/// ```
/// let best = ellipsoid::quadratic::knapsack(&[6.0, 10.0, 12.0], &[1.0, 2.0, 3.0], 5.0).solve()?;
/// assert_eq!((best.value, best.x), (22.0, vec![false, true, true]));
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn knapsack<'a>(profits: &'a [f64], weights: &'a [f64], capacity: f64) -> Solver<'a, bool> {
    Solver::new(move |run| {
        if profits.len() != weights.len() {
            let (profits, weights) = (profits.len(), weights.len());
            let message = format!("there are {profits} profits, but {weights} weights");
            return Err(Error::new(ErrorKind::Dimension, message));
        }
        for (name, numbers) in [("profit", profits), ("weight", weights)] {
            if let Some(item) = numbers.iter().position(|number| !number.is_finite()) {
                let message = format!("the {name} of item {item} is {}", numbers[item]);
                return Err(Error::new(ErrorKind::NotFinite, message));
            }
        }
        if !capacity.is_finite() {
            let message = format!("the capacity is {capacity}");
            return Err(Error::new(ErrorKind::NotFinite, message));
        }
        choose(profits.len(), run, |model, chosen| {
            let total = |of: &[f64]| chosen.iter().zip(of).map(|(&x, &c)| c * x).sum::<Affine>();
            model.maximize(total(profits));
            model.at_most(total(weights), capacity);
        })
    })
}

/// Chooses `k` nodes so that the edges among them have the greatest total weight.
///
/// The solution's `x` says of each node whether it is chosen. With fewer than `k` nodes the
/// problem is infeasible.
///
/// ```
/// use ellipsoid::quadratic::{Graph, k_cluster};
///
/// let graph = Graph::new(4, [(0, 1, 2.0), (1, 2, 2.0), (0, 2, 2.0), (2, 3, 3.0)])?;
/// let best = k_cluster(&graph, 3).solve()?;
/// assert_eq!((best.value, best.x), (6.0, vec![true, true, true, false]));
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn k_cluster(graph: &Graph, k: usize) -> Solver<'_, bool> {
    Solver::new(move |run| {
        run.prove(-heaviest_shares(graph, k));
        choose(graph.node_count(), run, |model, chosen| {
            let inside = |&(a, b, weight): &(usize, usize, f64)| weight * chosen[a] * chosen[b];
            model.maximize(graph.edges().iter().map(inside).sum::<Quadratic>());
            model.equal(chosen.iter().sum::<Affine>(), k as f64);
        })
    })
}

/// A bound for graphs too large to relax: each node of a cluster brings half its edges at most.
fn heaviest_shares(graph: &Graph, k: usize) -> f64 {
    let mut shares = vec![Interval::point(0.0); graph.node_count()];
    for &(a, b, weight) in graph.edges() {
        for node in [a, b] {
            shares[node] = shares[node] + Interval::point(weight.max(0.0)) * 0.5;
        }
    }
    shares.sort_by(|a, b| b.high.total_cmp(&a.high));
    shares.into_iter().take(k).sum::<Interval>().high
}

/// Solves the model that `describe` makes of `count` binary variables.
fn choose(
    count: usize,
    run: &mut Run<'_>,
    describe: impl FnOnce(&mut Model, &[Variable]),
) -> Result<Vec<bool>, Error> {
    let mut model = Model::new();
    let chosen: Vec<Variable> = (0..count).map(|_| model.binary()).collect();
    describe(&mut model, &chosen);
    Ok(model.optimize(run)?.iter().map(|&x| x == 1.0).collect())
}
