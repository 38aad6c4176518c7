//! Small seeded problems against the optimum that enumeration finds.

use ellipsoid::Status;
use ellipsoid::quadratic::{Affine, Model, Quadratic, Solution, k_cluster, knapsack, max_cut};
use fastrand::Rng;

use crate::{assert_near, random_graph, weight_of};

/// Whole numbers, signed whole numbers, or fractions at some scale. All their sums are exact.
fn number(case: u64, rng: &mut Rng) -> f64 {
    match case % 4 {
        0 => f64::from(rng.i32(1..20)),
        1 => f64::from(rng.i32(-9..10)),
        2 => f64::from(rng.i32(-(1 << 28)..1 << 30)) * 2_f64.powi(-60),
        _ => f64::from(rng.i32(1..1 << 30)) * 2_f64.powi(10),
    }
}

/// Checks a maximization. `objective` gives nothing for a choice that is not feasible.
#[track_caller]
fn check<T>(
    best: &Solution<T>,
    count: usize,
    chosen: fn(&T) -> bool,
    objective: impl Fn(&[bool]) -> Option<f64>,
) {
    let choice = |bits: u32| (0..count).map(|i| bits >> i & 1 == 1).collect::<Vec<_>>();
    let values = (0..1 << count).filter_map(|bits| objective(&choice(bits)));
    let Some(optimum) = values.reduce(f64::max) else {
        assert!(matches!(
            best.status,
            Status::Infeasible | Status::NoFeasiblePoint
        ));
        return assert!(best.x.is_empty() && best.value == f64::NEG_INFINITY);
    };
    let x: Vec<bool> = best.x.iter().map(chosen).collect();
    assert_eq!((x.len(), best.value), (count, optimum), "{best}");
    assert_eq!(objective(&x), Some(best.value));
    assert!(optimum <= best.bound && best.bound.is_finite(), "{best}");
    match best.status {
        Status::Optimal => assert!(best.gap() <= 1e-6 * optimum.abs().max(1e-9), "{best}"),
        status => assert!(status == Status::Feasible && best.gap() > 0.0, "{best}"),
    }
}

#[test]
fn max_cut_brackets_the_optimum() {
    for case in 0..40 {
        let mut rng = Rng::with_seed(case);
        let graph = random_graph(rng.usize(1..13), 0.6, &mut rng, |rng| number(case, rng));
        let best = max_cut(&graph)
            .seed(case)
            .cuts(case % 3 > 0)
            .regularization(case % 5 == 0)
            .solve()
            .unwrap();
        assert!(best.x[0] == 1 && best.x.iter().all(|side| side.abs() == 1));
        check(
            &best,
            graph.node_count(),
            |&side| side > 0,
            |x| Some(weight_of(&graph, |a, b| x[a] != x[b])),
        );
    }
}

#[test]
fn knapsack_brackets_the_optimum() {
    for case in 0..40 {
        let mut rng = Rng::with_seed(case);
        let count = rng.usize(0..13);
        let mut draw = || {
            (0..count)
                .map(|_| number(case, &mut rng))
                .collect::<Vec<_>>()
        };
        let (profits, weights) = (draw(), draw());
        let capacity = weights.iter().sum::<f64>() * 0.375;
        let total = |of: &[f64], x: &[bool]| {
            of.iter()
                .zip(x)
                .map(|(c, &x)| c * f64::from(x))
                .sum::<f64>()
        };
        let best = knapsack(&profits, &weights, capacity)
            .seed(case)
            .solve()
            .unwrap();
        check(
            &best,
            count,
            |&x| x,
            |x| (total(&weights, x) <= capacity).then(|| total(&profits, x)),
        );
    }
}

#[test]
fn k_cluster_brackets_the_optimum() {
    for case in 0..40 {
        let mut rng = Rng::with_seed(case);
        let graph = random_graph(rng.usize(1..12), 0.6, &mut rng, |rng| number(case, rng));
        let k = rng.usize(..graph.node_count() + 2);
        let best = k_cluster(&graph, k).seed(case).solve().unwrap();
        check(
            &best,
            graph.node_count(),
            |&x| x,
            |x| {
                let size = x.iter().filter(|&&x| x).count();
                (size == k).then(|| weight_of(&graph, |a, b| x[a] && x[b]))
            },
        );
    }
}

/// A quadratic with small whole coefficients, kept apart from the library's expressions.
struct Terms(Vec<(Option<usize>, usize, f64)>);

impl Terms {
    fn random(count: usize, curved: bool, rng: &mut Rng) -> Self {
        let term = |_| {
            let first = (curved && rng.u8(..3) > 0).then(|| rng.usize(..count));
            (first, rng.usize(..count), f64::from(rng.i32(-5..6)))
        };
        Self((0..2 * count).map(term).collect())
    }

    fn at(&self, x: &[f64]) -> f64 {
        self.0
            .iter()
            .map(|&(i, j, c)| c * i.map_or(1.0, |i| x[i]) * x[j])
            .sum()
    }

    fn expression(&self, model: &Model) -> Quadratic {
        let x: Vec<_> = model.variables().collect();
        let factor = |i: Option<usize>| i.map_or(Affine::from(1.0), |i| x[i].into());
        self.0.iter().map(|&(i, j, c)| c * factor(i) * x[j]).sum()
    }
}

#[test]
fn binary_models_bracket_the_optimum() {
    for case in 0..60 {
        let mut rng = Rng::with_seed(case);
        let count = rng.usize(2..10);
        let mut model = Model::new();
        (0..count).for_each(|_| _ = model.binary());
        let [objective, level, capped] =
            [true, case % 2 == 0, true].map(|curved| Terms::random(count, curved, &mut rng));
        model.maximize(objective.expression(&model));
        model.equal(level.expression(&model), 2.0);
        model.at_most(capped.expression(&model), 1.0);
        let best = model
            .solver()
            .starts(20)
            .regularization(case % 3 == 0)
            .solve()
            .unwrap();
        check(
            &best,
            count,
            |&x| x == 1.0,
            |x| {
                let x: Vec<f64> = x.iter().map(|&x| f64::from(x)).collect();
                (level.at(&x) == 2.0 && capped.at(&x) <= 1.0).then(|| objective.at(&x))
            },
        );
    }
}

#[test]
fn no_point_of_a_grid_beats_the_bound_of_a_mixed_model() {
    const INFINITY: f64 = f64::INFINITY;
    let ranges = [
        (0.0, 1.0),
        (-2.0, 1.5),
        (-1.0, INFINITY),
        (-INFINITY, 2.0),
        (-INFINITY, INFINITY),
    ];
    let (mut solvable, mut matched, mut proved) = (0, 0, 0);
    for case in 0..150 {
        let mut rng = Rng::with_seed(case);
        let count = rng.usize(1..5);
        let mut model = Model::new();
        let mut grid = vec![Vec::new()];
        for _ in 0..count {
            let kind = rng.usize(..=ranges.len());
            let steps: Vec<f64> = if let Some(&(low, high)) = ranges.get(kind) {
                model.variable(low..=high);
                (-6..=6)
                    .map(|k| f64::from(k) / 2.0)
                    .filter(|x| (low..=high).contains(x))
                    .collect()
            } else {
                model.binary();
                vec![0.0, 1.0]
            };
            grid = grid
                .iter()
                .flat_map(|x| steps.iter().map(move |&last| [x, &[last][..]].concat()))
                .collect();
        }
        let objective = Terms::random(count, rng.u8(..5) > 0, &mut rng);
        model.minimize(objective.expression(&model));
        // Every constraint holds at one point of the grid, some with equality.
        let witness = rng.choice(&grid).unwrap().clone();
        let mut rows = Vec::new();
        for _ in 0..rng.usize(..4) {
            let (body, equation) = (Terms::random(count, rng.bool(), &mut rng), rng.u8(..3) == 0);
            let side = body.at(&witness)
                + if equation {
                    0.0
                } else {
                    f64::from(rng.u8(..3))
                };
            match equation {
                true => model.equal(body.expression(&model), side),
                false => model.at_most(body.expression(&model), side),
            }
            rows.push((body, equation, side));
        }
        let violation = |x: &[f64]| {
            let excess = |(body, equation, side): &(Terms, bool, f64)| match body.at(x) - side {
                excess if *equation => excess.abs(),
                excess => excess,
            };
            rows.iter().map(excess).fold(0.0, f64::max)
        };
        let feasible = grid.iter().filter(|x| violation(x) == 0.0);
        let on_grid = feasible.map(|x| objective.at(x)).fold(INFINITY, f64::min);

        let best = model
            .solver()
            .starts(16)
            .regularization(case % 4 == 0)
            .solve()
            .unwrap();
        assert!(
            best.bound <= on_grid,
            "case {case}: {on_grid} beats\n{best}"
        );
        if best.value.is_finite() {
            let size = best.x.iter().fold(1.0, |size, x| (x * x).max(size));
            assert!(violation(&best.x) <= 1e-8 + 1e-13 * size, "case {case}");
            assert_near(objective.at(&best.x), best.value, 1e-12 * size);
        }
        solvable += 1;
        matched += usize::from(best.value <= on_grid + 1e-6);
        proved += usize::from(matches!(best.status, Status::Optimal | Status::Unbounded));
    }
    assert_eq!(matched, solvable);
    assert!(10 * proved >= 8 * solvable, "{proved} of {solvable}");
}
