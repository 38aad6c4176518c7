//! Nonconvex quadratic problems, as a user sees them.

mod enumeration;
mod files;
mod limits;
mod max_cut;
mod models;
mod public_data;
mod sensors;
mod statuses;

use ellipsoid::quadratic::Graph;

/// A graph with each edge present with probability `density`.
fn random_graph(
    nodes: usize,
    density: f64,
    rng: &mut fastrand::Rng,
    weight: impl Fn(&mut fastrand::Rng) -> f64,
) -> Graph {
    let mut pairs: Vec<_> = (0..nodes)
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .collect();
    pairs.retain(|_| rng.f64() < density);
    Graph::new(nodes, pairs.into_iter().map(|(a, b)| (a, b, weight(rng)))).unwrap()
}

/// The total weight of the edges whose ends `counts` accepts.
fn weight_of(graph: &Graph, counts: impl Fn(usize, usize) -> bool) -> f64 {
    let edges = graph.edges().iter().filter(|edge| counts(edge.0, edge.1));
    edges.map(|edge| edge.2).sum()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}
