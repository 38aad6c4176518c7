//! Graphs whose heaviest cut, or whose relaxation, is known in closed form.

use std::f64::consts::PI;

use ellipsoid::Status;
use ellipsoid::quadratic::{Graph, max_cut};

use crate::weight_of;

fn torus(rows: usize, columns: usize, weight: f64) -> Graph {
    let node = |row: usize, column: usize| row % rows * columns + column % columns;
    let edges = (0..rows * columns).flat_map(|i| {
        let (row, column) = (i / columns, i % columns);
        [
            (i, node(row + 1, column), weight),
            (i, node(row, column + 1), weight),
        ]
    });
    Graph::new(rows * columns, edges).unwrap()
}

#[test]
fn the_bound_of_an_odd_torus_is_that_of_its_eigenvalue() {
    for weight in [1e-9, 0.7, 1e200] {
        let best = max_cut(&torus(25, 25, weight)).starts(1).solve().unwrap();
        let relaxed = weight * 625.0 * (1.0 + (PI / 25.0).cos());
        assert!((relaxed..relaxed * 1.0001).contains(&best.bound), "{best}");
        assert!(
            (0.98..1.000001).contains(&(best.value / weight / 1200.0)),
            "{best}"
        );
    }
}

#[test]
fn a_bipartite_graph_of_20000_nodes_is_cut_whole() {
    let best = max_cut(&torus(100, 200, 1.0)).solve().unwrap();
    assert_eq!(
        (best.status, best.value, best.bound),
        (Status::Optimal, 40_000.0, 40_000.0)
    );
}

#[test]
fn whole_weights_let_a_fractional_bound_prove_the_optimum() {
    // The relaxation of the Petersen graph is 12.5.
    let edges = (0..5).flat_map(|i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]);
    let graph = Graph::new(10, edges.map(|(a, b)| (a, b, 4.0))).unwrap();
    let best = max_cut(&graph).cuts(false).solve().unwrap();
    assert_eq!(
        (best.status, best.value, best.bound),
        (Status::Optimal, 48.0, 48.0)
    );
}

#[test]
fn loops_parallel_edges_and_lone_nodes_are_handled() {
    let graph = Graph::new(
        6,
        [
            (1, 1, 9.0),
            (1, 2, 2.0),
            (2, 1, -3.0),
            (2, 4, 1.0),
            (4, 1, 5.0),
        ],
    )
    .unwrap();
    let best = max_cut(&graph).solve().unwrap();
    assert_eq!(
        (best.status, best.value, best.x.len()),
        (Status::Optimal, 6.0, 6)
    );
    let canceled = Graph::new(2, [(0, 1, 1.0), (0, 1, -1.0)]).unwrap();
    for graph in [
        Graph::default(),
        Graph::new(3, []).unwrap(),
        canceled,
        torus(3, 3, -1.0),
    ] {
        let best = max_cut(&graph).solve().unwrap();
        assert_eq!(
            (best.status, best.value, best.bound),
            (Status::Optimal, 0.0, 0.0)
        );
    }
}

#[test]
#[ignore = "takes some seconds in a release build"]
fn an_expander_of_20000_nodes_gets_a_tight_bound_without_a_factorization() {
    // Random triangles across three classes: two of each one's edges can be cut, and 2.25 is
    // the value of its relaxation, which vectors at 120° reach for all at once.
    let mut rng = fastrand::Rng::with_seed(1);
    let triangles = (0..20_000).flat_map(|_| {
        let [a, b, c] = [0, 1, 2].map(|class| 3 * rng.usize(..6667) + class);
        [(a, b, 1.0), (b, c, 1.0), (c, a, 1.0)]
    });
    let graph = Graph::new(20_001, triangles).unwrap();
    let best = max_cut(&graph).solve().unwrap();
    assert!((45_000.0..45_000.0 * 1.02).contains(&best.bound), "{best}");
    assert_eq!(best.value, weight_of(&graph, |a, b| best.x[a] != best.x[b]));
    assert!(best.value >= 0.99 * 40_000.0, "{best}");
}
