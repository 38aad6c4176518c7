//! Sensor networks made from known positions.

use ellipsoid::quadratic::{Graph, locate_sensors};
use ellipsoid::{ErrorKind, Status};

use crate::assert_near;
use crate::statuses::assert_error;

fn squared_distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum()
}

/// Random positions, each node measured from its `links` nearest predecessors.
fn network<const D: usize>(
    count: usize,
    links: usize,
    noise: f64,
    seed: u64,
) -> (Vec<[f64; D]>, Graph) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let nodes: Vec<[f64; D]> = (0..count).map(|_| [(); D].map(|()| rng.f64())).collect();
    let mut edges = Vec::new();
    for a in D + 1..count {
        let mut near: Vec<_> = (0..a)
            .map(|b| (a, b, squared_distance(nodes[a], nodes[b]).sqrt()))
            .collect();
        near.sort_by(|x, y| x.2.total_cmp(&y.2));
        edges.extend(
            near.iter()
                .take(links)
                .map(|&(a, b, d)| (a, b, d * (1.0 + noise * (rng.f64() - 0.5)))),
        );
    }
    (nodes, Graph::new(count, edges).unwrap())
}

fn objective<const D: usize>(graph: &Graph, x: &[[f64; D]]) -> f64 {
    let deviation = |&(a, b, d): &(usize, usize, f64)| squared_distance(x[a], x[b]) - d * d;
    graph
        .edges()
        .iter()
        .map(|edge| deviation(edge).powi(2))
        .sum()
}

fn check_recovery<const D: usize>(count: usize, seed: u64) {
    let (nodes, graph) = network::<D>(count, D + 2, 0.0, seed);
    let best = locate_sensors(&graph, &nodes[..=D]).solve().unwrap();
    assert_eq!(best.status, Status::Optimal, "{best}");
    for (&found, &truth) in best.x.iter().zip(&nodes) {
        assert_near(squared_distance(found, truth).sqrt(), 0.0, 1e-6);
    }
}

#[test]
fn exact_distances_give_the_positions_back() {
    for seed in 0..4 {
        check_recovery::<1>(10, seed);
        check_recovery::<2>(30, seed);
        check_recovery::<3>(16, seed);
    }
}

#[test]
#[ignore = "takes some seconds in a release build"]
fn exact_distances_give_large_networks_back() {
    for seed in 0..3 {
        check_recovery::<2>(150, seed);
        check_recovery::<3>(100, seed);
    }
    check_recovery::<2>(400, 0);
}

#[test]
fn noisy_distances_are_fitted_at_least_as_well_as_the_truth_fits() {
    for seed in 0..3 {
        let (nodes, graph) = network::<2>(14, 8, 0.1, seed);
        let best = locate_sensors(&graph, &nodes[..3])
            .starts(10)
            .solve()
            .unwrap();
        assert_near(objective(&graph, &best.x), best.value, 1e-15);
        assert!(0.0 < best.bound && best.bound <= best.value, "{best}");
        assert!(best.value < objective(&graph, &nodes));
    }
}

#[test]
fn distances_that_are_too_short_have_a_proved_optimum() {
    // Midway between two anchors 4 apart, each squared distance is off by 4 − 1.
    let graph = Graph::new(3, [(0, 2, 1.0), (1, 2, 1.0)]).unwrap();
    let best = locate_sensors(&graph, &[[5e6, 7.0], [5e6 + 4.0, 7.0]])
        .solve()
        .unwrap();
    assert_eq!(best.status, Status::Optimal, "{best}");
    assert!(best.bound <= 18.0);
    assert_near(best.value, 18.0, 1e-8);
}

#[test]
fn a_network_that_makes_no_sense_is_refused() {
    let locate =
        |edge| locate_sensors(&Graph::new(3, [(0, 1, 1.0), edge]).unwrap(), &[[0.0, 0.0]]).solve();
    assert_error(
        locate((0, 1, 1.0)),
        ErrorKind::InvalidData,
        "from node 2 to an anchor",
    );
    assert_error(
        locate((0, 2, -1.0)),
        ErrorKind::InvalidData,
        "edge 1 has the distance -1",
    );
    assert_error(locate((2, 2, 1.0)), ErrorKind::InvalidData, "itself");
    assert_error(
        locate((0, 2, 1e200)),
        ErrorKind::NotFinite,
        "unit of length",
    );
    assert_error(
        locate_sensors(&Graph::default(), &[[0.0]]).solve(),
        ErrorKind::Dimension,
        "1 anchors",
    );
}
