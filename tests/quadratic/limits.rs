//! Runs that are cut short, watched or repeated.

use std::ops::ControlFlow;
use std::time::Duration;

use ellipsoid::Status;
use ellipsoid::quadratic::{Graph, Model, Quadratic, Solver, k_cluster, max_cut};

use crate::random_graph;

fn graph() -> Graph {
    random_graph(14, 0.7, &mut fastrand::Rng::with_seed(5), |rng| {
        rng.f64() - 0.2
    })
}

/// Stops a maximization after ever more iterations, and checks it against a full run's point.
fn check_every_stop<'a, T>(solver: impl Fn() -> Solver<'a, T>) {
    let full = solver().solve().unwrap();
    assert!(!full.cut_short);
    for limit in (0..full.iterations).step_by(1 + full.iterations / 40) {
        let early = solver().iteration_limit(limit).solve().unwrap();
        assert!(
            early.bound >= full.value,
            "after {limit} iterations:\n{early}"
        );
        assert!(early.iterations <= limit && (early.cut_short || early.status == Status::Optimal));
    }
}

#[test]
fn the_bound_holds_wherever_a_run_is_cut_short() {
    let graph = graph();
    check_every_stop(|| max_cut(&graph).starts(2));
    check_every_stop(|| k_cluster(&graph, 6).starts(4));
    let mut model = Model::new();
    let x: Vec<_> = (0..14).map(|_| model.variable(-1.0..=1.0)).collect();
    model.maximize(
        graph
            .edges()
            .iter()
            .map(|&(a, b, w)| -w * x[a] * x[b])
            .sum::<Quadratic>(),
    );
    model.at_most(x[0] * x[1] + x[2] * x[2], 0.25);
    check_every_stop(|| model.solver().starts(0));
}

#[test]
fn no_time_still_gives_a_cut_and_a_bound() {
    let best = max_cut(&graph())
        .time_limit(Duration::ZERO)
        .solve()
        .unwrap();
    assert_eq!(
        (best.status, best.cut_short, best.x.len()),
        (Status::Feasible, true, 14)
    );
    assert!(0.0 < best.value && best.value < best.bound && best.bound.is_finite());
}

#[test]
fn an_observer_sees_the_gap_narrow_and_may_stop_the_run() {
    let mut seen = Vec::new();
    let graph = graph();
    let watched = k_cluster(&graph, 6).starts(4).observe(|step| {
        seen.push((step.value, step.bound));
        if step.iteration < 10 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    let best = watched.solve().unwrap();
    assert_eq!(
        (best.status, best.iterations, seen.len()),
        (Status::Stopped, 10, 10)
    );
    assert!(seen.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1));
    assert!(best.value.is_finite() && best.value >= seen[9].0);
}

#[test]
fn a_seed_repeats_its_answer() {
    let graph = random_graph(150, 0.05, &mut fastrand::Rng::with_seed(1), |_| 1.0);
    let solve = |seed| max_cut(&graph).seed(seed).starts(1).solve().unwrap();
    assert_eq!(solve(3), solve(3));
    assert_ne!(solve(3).x, solve(4).x);
}

#[test]
fn a_wide_tolerance_is_met_sooner() {
    let graph = graph();
    let (wide, narrow) = (
        max_cut(&graph).tolerance(2.0).solve().unwrap(),
        max_cut(&graph).solve().unwrap(),
    );
    assert!(wide.status == Status::Optimal && wide.gap() <= 2.0);
    assert!(wide.iterations < narrow.iterations);
}

#[test]
fn a_knapsack_too_large_to_relax_has_the_bound_of_the_greedy_fraction() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut items: Vec<[f64; 2]> = (0..2000)
        .map(|_| [1.0 + rng.f64(), 1.0 + rng.f64()])
        .collect();
    let (profits, weights): (Vec<f64>, Vec<f64>) =
        items.iter().map(|item| (item[0], item[1])).unzip();
    items.sort_by(|a, b| (b[0] / b[1]).total_cmp(&(a[0] / a[1])));
    let (mut room, mut fractional) = (900.0, 0.0);
    for [profit, weight] in items {
        let share = f64::clamp(room / weight, 0.0, 1.0);
        (room, fractional) = (room - share * weight, fractional + share * profit);
    }
    let best = ellipsoid::quadratic::knapsack(&profits, &weights, 900.0)
        .iteration_limit(400)
        .solve()
        .unwrap();
    crate::assert_near(best.bound, fractional, 1e-6);
    assert!(best.value > 0.999 * fractional, "{best}");
}
