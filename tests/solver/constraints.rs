//! Constrained problems: statuses, multipliers and conflicts.

use ellipsoid::prelude::*;
use ellipsoid::{Binding, equality, from_fn, inequality};

use crate::classical_set::RosenSuzukiCost;
use crate::{assert_minimum, assert_near, methods};

#[convex]
fn linear(x: &[f64], cost: &[f64]) -> f64 {
    dot(cost, x)
}

#[convex]
fn constant(_x: &[f64]) -> f64 {
    5.0
}

#[convex]
fn bowl(x: &[f64]) -> f64 {
    norm_squared(x)
}

fn labels(bindings: &[Binding]) -> Vec<&str> {
    bindings
        .iter()
        .map(|binding| binding.label.as_str())
        .collect()
}

#[track_caller]
fn assert_conflict(best: &Solution, expected: &[&str]) {
    assert_eq!(
        (best.status, best.value),
        (Status::Infeasible, f64::INFINITY),
        "{best}"
    );
    assert_eq!(labels(&best.conflict), expected);
}

#[constraints]
fn rosen_suzuki_limits(x: &[f64]) -> bool {
    norm_squared(x) + x[0] - x[1] + x[2] - x[3] <= 8.0
        && norm_squared(x) + square(x[1]) + square(x[3]) - x[0] - x[3] <= 10.0
        && norm_squared(&x[..3]) + 2.0 * x[0] - x[1] - x[3] <= 5.0
}

#[test]
fn rosen_suzuki_has_its_published_multipliers() {
    for (method, start) in methods()
        .into_iter()
        .flat_map(|method| [(method, 0.0), (method, 50.0)])
    {
        let problem = minimize(RosenSuzukiCost::new()).subject_to(RosenSuzukiLimits::new());
        let best = problem.start([start; 4]).method(method).solve().unwrap();
        assert_minimum(&best, -44.0, 1e-8);
        assert_near(&best.x, &[0.0, 1.0, 2.0, -1.0], 1e-4);
        assert!(rosen_suzuki_limits(&best.x) && best.violation == 0.0);
        let mut multipliers = [0.0; 3];
        best.active
            .iter()
            .for_each(|binding| multipliers[binding.index] = binding.multiplier);
        assert_near(&multipliers, &[1.0, 0.0, 2.0], 1e-3);
        assert_eq!(best.active.len(), 2);
    }
}

#[constraints]
fn ordered(_x: &[f64], low: f64, high: f64) -> bool {
    low <= high
}

#[test]
fn a_constraint_on_data_alone_decides_feasibility() {
    for method in methods() {
        let solve = |low| {
            minimize(Constant::new())
                .subject_to(Ordered::new(low, 2.0))
                .start([0.0])
                .method(method)
                .solve()
        };
        assert_conflict(&solve(3.0).unwrap(), &["low <= high"]);
        assert_minimum(&solve(1.0).unwrap(), 5.0, 0.0);
    }
}

#[constraints]
fn pinched(x: &[f64], low: f64, high: f64) -> bool {
    x[0] >= low && x[0] <= high && x[1] >= 0.0
}

#[test]
fn a_set_with_no_interior_is_solved_within_the_tolerance() {
    for method in methods() {
        for (low, high) in [
            (1.0, 1.0),
            (0.0, 0.0),
            (0.1 + 0.2, 0.3),
            (1e9, 1e9),
            (1e-9, 1e-9),
        ] {
            for start in [[0.0, 0.0], [low, 5.0 * low], [-7.3 * low, 2.1 * low]] {
                println!("{method:?} {low} {start:?}");
                let problem =
                    minimize(Linear::new(&[1.0, 1.0])).subject_to(Pinched::new(low, high));
                let best = problem.start(start).method(method).solve().unwrap();
                let error = 1e-9 * if low == 0.0 { 1.0 } else { low };
                assert_minimum(&best, low, error);
                assert_near(&best.x, &[low, 0.0], error);
                assert!(best.violation <= error);
            }
        }
    }
}

#[test]
fn a_narrow_conflict_is_infeasible_unless_the_tolerance_covers_it() {
    for method in methods() {
        let problem = || {
            let problem =
                minimize(Linear::new(&[1.0, 1.0])).subject_to(Pinched::new(1.0, 1.0 - 1e-8));
            problem.start([3.0, 3.0]).method(method)
        };
        assert_conflict(
            &problem().solve().unwrap(),
            &["x[0] >= low", "x[0] <= high"],
        );
        let lenient = problem().feasibility_tolerance(1e-6).solve().unwrap();
        assert_minimum(&lenient, 1.0 - 2e-6, 1e-9);
        assert!(lenient.violation <= 1e-6);
    }
}

#[constraints]
fn doubled(x: &[f64], total: f64) -> bool {
    x[0] + x[1] == 1.0 && 2.0 * x[0] + 2.0 * x[1] == total
}

#[test]
fn redundant_equalities_count_once_and_contradictory_ones_are_named() {
    for method in methods() {
        let solve = |total| {
            minimize(Bowl::new())
                .subject_to(Doubled::new(total))
                .start([7.0, 7.0])
                .method(method)
                .solve()
        };
        let best = solve(2.0).unwrap();
        assert_minimum(&best, 0.5, 1e-9);
        assert_eq!(labels(&best.active), ["x[0] + x[1] == 1.0"]);
        // The least value is t²/2 for a right side of t, so raising t makes it worse at rate one.
        assert!((best.active[0].multiplier + 1.0).abs() < 1e-4);
        assert_conflict(
            &solve(3.0).unwrap(),
            &["x[0] + x[1] == 1.0", "2.0 * x[0] + 2.0 * x[1] == total"],
        );
    }
}

#[constraints]
fn mixed(p: &[f64]) -> bool {
    p.iter().all(|&share| share >= 0.0) && sum(p) == 1.0
}

#[test]
fn equalities_can_fix_the_point_the_objective_or_an_inequality() {
    for method in methods() {
        let fixed = |first| {
            let problem = minimize(Bowl::new())
                .subject_to(Mixed::new())
                .subject_to(equality("first", [1.0, 0.0], first));
            problem.start([0.0, 0.0]).method(method).solve().unwrap()
        };
        assert_minimum(&fixed(0.25), 0.625, 1e-15);
        assert_minimum(&fixed(1.0), 1.0, 1e-15);
        let empty = fixed(1.5);
        assert_eq!(
            (empty.status, empty.conflict.len()),
            (Status::Infeasible, 3),
            "{empty}"
        );

        let tenths = [0.1, 0.2, 0.7];
        let level =
            minimize(Linear::new(&[0.3, 0.6, 2.1])).subject_to(equality("level", tenths, 1.0));
        let implied = inequality(
            "implied",
            from_fn(|x: &[f64], g: &mut [f64]| {
                g.copy_from_slice(&tenths);
                dot(x, &tenths) - 1.0
            }),
        );
        assert_minimum(
            &level
                .subject_to(implied)
                .start([0.3, 0.9, 0.1])
                .method(method)
                .solve()
                .unwrap(),
            3.0,
            1e-12,
        );
    }
}

#[constraints]
fn disk(x: &[f64], center: [f64; 2], radius: f64) -> bool {
    dist(x, &center) <= radius
}

#[test]
fn a_small_set_far_from_the_start_is_found() {
    for method in methods() {
        let far = || Disk::new([3e7, -4e7], 0.5);
        let best = minimize(Linear::new(&[0.6, -0.8]))
            .subject_to(far())
            .start([0.0, 0.0])
            .radius(1.0);
        assert_minimum(&best.method(method).solve().unwrap(), 5e7 - 0.5, 1e-2);
        let any = minimize(Constant::new())
            .subject_to(far())
            .start([0.0, 0.0])
            .method(method)
            .solve()
            .unwrap();
        assert_minimum(&any, 5.0, 0.0);
        assert!(disk(&any.x, [3e7, -4e7], 0.5));
    }
}

#[test]
fn disks_that_are_apart_conflict_and_disks_that_touch_do_not() {
    for method in methods() {
        let solve = |distance: f64| {
            let problem = minimize(Linear::new(&[1.0, 0.0])).subject_to(Disk::new([0.0, 0.0], 1.0));
            let problem = problem
                .subject_to(Disk::new([0.0, 0.0], 50.0))
                .subject_to(Disk::new([distance, 0.0], 1.0));
            problem.start([5.0, 5.0]).method(method).solve().unwrap()
        };
        let apart = solve(2.001);
        assert_eq!(apart.status, Status::Infeasible);
        assert_eq!(
            apart
                .conflict
                .iter()
                .map(|binding| binding.index)
                .collect::<Vec<_>>(),
            [0, 2]
        );
        assert_minimum(&solve(2.0), 1.0, 1e-8);
    }
}

#[constraints]
fn corridor(x: &[f64]) -> bool {
    (x[0] - x[1]).abs() <= 1.0
}

#[constraints]
fn above_parabola(x: &[f64]) -> bool {
    square(x[0]) <= x[1]
}

#[test]
fn a_feasible_way_down_without_end_is_unbounded() {
    for method in methods() {
        let problem = || {
            minimize(Linear::new(&[-1.0, 0.0]))
                .start([0.0, 3.0])
                .method(method)
        };
        let problems = [
            problem().subject_to(Corridor::new()),
            problem().subject_to(AboveParabola::new()),
            problem().subject_to(equality("diagonal", [1.0, -1.0], 2.0)),
        ];
        for (index, problem) in problems.into_iter().enumerate() {
            let best = problem.solve().unwrap();
            assert_eq!(
                best.status,
                Status::Unbounded,
                "{index} by {method:?}: {best}"
            );
        }
    }
}

#[concave]
fn disorder(p: &[f64]) -> f64 {
    sum(p.iter().map(|&share| entropy(share)))
}

#[test]
fn the_most_entropy_is_uniform() {
    for method in methods() {
        let best = maximize(Disorder::new())
            .subject_to(Mixed::new())
            .start([0.0; 5])
            .method(method)
            .solve()
            .unwrap();
        assert_eq!(best.status, Status::Optimal);
        assert!(best.bound >= 5_f64.ln() && best.gap() < 1e-9, "{best}");
        assert_near(&best.x, &[0.2; 5], 1e-5);
    }
}

#[test]
fn the_objective_is_asked_only_at_feasible_points() {
    for method in methods() {
        // x³ is convex only where the constraints hold.
        let cubes = from_fn(|x: &[f64], g: &mut [f64]| {
            assert!(x.iter().all(|&x| x >= 0.0));
            g.iter_mut().zip(x).for_each(|(g, x)| *g = 3.0 * x * x);
            x.iter().map(|x| x.powi(3)).sum()
        });
        let best = minimize(cubes)
            .subject_to(Mixed::new())
            .start([-4.0, 9.0, 1.0, 0.0])
            .method(method)
            .solve();
        assert_minimum(&best.unwrap(), 1.0 / 16.0, 1e-10);
    }
}

#[convex]
fn barrier(x: &[f64]) -> f64 {
    -x[0].ln() + x[1].abs()
}

#[test]
fn constraints_outside_the_objective_s_domain_are_infeasible() {
    for method in methods() {
        let best = minimize(Barrier::new())
            .subject_to(Disk::new([-3.0, 0.0], 1.0))
            .start([1.0, 1.0]);
        assert_eq!(
            best.method(method).solve().unwrap().status,
            Status::Infeasible,
            "{method:?}"
        );
    }
}

#[constraints]
fn unit_box(x: &[f64]) -> bool {
    x.iter().all(|&entry| (0.0..=1.0).contains(&entry))
}

#[test]
fn a_vertex_with_a_hundred_walls_needs_no_fallback() {
    let cost = crate::uniform(&mut fastrand::Rng::with_seed(8), 1, 100).concat();
    let best = minimize(Linear::new(&cost))
        .subject_to(UnitBox::new())
        .start([0.0; 100])
        .solve()
        .unwrap();
    assert_minimum(&best, cost.iter().map(|c| c.min(0.0)).sum(), 1e-8);
    assert_eq!((best.method, best.active.len()), (Method::RAlgorithm, 100));
}

#[convex]
fn log_barrier(x: &[f64], rows: &[Vec<f64>]) -> f64 {
    sum(rows
        .iter()
        .map(|row| -(1.0 - dot(row, x)).ln() - (1.0 + dot(row, x)).ln()))
}

#[test]
fn a_start_far_outside_a_domain_of_many_walls_comes_in() {
    let rows = crate::uniform(&mut fastrand::Rng::with_seed(9), 20, 12);
    assert_minimum(
        &minimize(LogBarrier::new(&rows))
            .start([50.0; 12])
            .solve()
            .unwrap(),
        0.0,
        1e-9,
    );
}
