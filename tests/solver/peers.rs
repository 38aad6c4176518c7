//! Random linear programs, quadratically constrained programs and games, against Clarabel.

use clarabel::solver::SupportedConeT::{NonnegativeConeT, SecondOrderConeT, ZeroConeT};
use clarabel::solver::{DefaultSolution, SolverStatus};
use ellipsoid::prelude::*;
use ellipsoid::{Problem, Variant};
use fastrand::Rng;

use crate::conic::Conic;
use crate::games::{game, true_gap};
use crate::uniform;

#[convex]
fn linear(x: &[f64], cost: &[f64]) -> f64 {
    dot(cost, x)
}

/// Each row holds n coefficients and then its right side.
#[constraints]
fn polyhedron(x: &[f64], below: &[Vec<f64>], on: &[Vec<f64>], n: usize) -> bool {
    below.iter().all(|row| dot(&row[..n], x) <= row[n])
        && on.iter().all(|row| dot(&row[..n], x) == row[n])
}

#[constraints]
fn ellipsoids(x: &[f64], sets: &[(Vec<Vec<f64>>, f64)], n: usize) -> bool {
    sets.iter().all(|(rows, radius)| {
        sum(rows.iter().map(|row| square(dot(&row[..n], x) - row[n]))) <= radius * radius
    })
}

fn add_rows(conic: &mut Conic, rows: &[Vec<f64>]) {
    for row in rows {
        let (constant, terms) = row.split_last().unwrap();
        conic.row(terms.iter().copied().enumerate(), *constant);
    }
}

/// Compares whole runs and runs cut short with the peer's verdict, and counts that verdict.
fn compare<'a>(
    problem: impl Fn() -> Problem<'a>,
    peer: &DefaultSolution<f64>,
    seed: u64,
    counts: &mut [usize; 3],
) {
    let error = 1e-7 * peer.obj_val.abs().max(1.0);
    for method in [Method::Auto, Method::Ellipsoid(Variant::new())] {
        let best = problem().method(method).solve().unwrap();
        let context = format!(
            "seed {seed}: the peer says {:?} {}\n{best}",
            peer.status, peer.obj_val
        );
        match peer.status {
            SolverStatus::Solved | SolverStatus::AlmostSolved => {
                assert!(
                    best.status == Status::Optimal && (best.value - peer.obj_val).abs() <= error,
                    "{context}"
                );
                assert!(best.violation < 1e-9, "{context}");
                for limit in [3, best.iterations / 4, best.iterations / 2, best.iterations] {
                    let short = problem()
                        .method(method)
                        .iteration_limit(limit)
                        .solve()
                        .unwrap();
                    assert!(
                        short.bound <= peer.obj_val + 0.1 * error,
                        "{context}\n{short}"
                    );
                }
                counts[0] += 1;
            }
            SolverStatus::PrimalInfeasible => {
                assert!(
                    best.status == Status::Infeasible && !best.conflict.is_empty(),
                    "{context}"
                );
                counts[1] += 1;
            }
            SolverStatus::DualInfeasible => {
                assert_eq!(best.status, Status::Unbounded, "{context}");
                counts[2] += 1;
            }
            _ => panic!("{context}"),
        }
    }
}

#[test]
fn linear_programs_agree_in_value_and_status() {
    let mut counts = [0; 3];
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let n = rng.usize(1..=7);
        let (inequalities, equalities) = (rng.usize(1..=5 * n), rng.usize(0..=n / 2));
        let (mut below, on) = (
            uniform(rng, inequalities, n + 1),
            uniform(rng, equalities, n + 1),
        );
        below.iter_mut().for_each(|row| row[n] += 0.7);
        let cost = uniform(rng, 1, n).concat();
        let solve = |cost: &[f64]| {
            let mut conic = Conic::new(cost.to_vec());
            add_rows(&mut conic, &[on.clone(), below.clone()].concat());
            conic.cones = vec![ZeroConeT(equalities), NonnegativeConeT(inequalities)];
            conic.prepare(1e-9)()
        };
        // A problem can be infeasible and have a way down, and then the peer may report either.
        let feasibility = solve(&vec![0.0; n]);
        let peer = if feasibility.status == SolverStatus::PrimalInfeasible {
            feasibility
        } else {
            solve(&cost)
        };
        let problem = || {
            minimize(Linear::new(&cost))
                .subject_to(Polyhedron::new(&below, &on, n))
                .start(vec![0.0; n])
        };
        compare(problem, &peer, seed, &mut counts);
    }
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}

#[test]
fn quadratically_constrained_programs_agree_in_value_and_status() {
    let mut counts = [0; 3];
    for seed in 0..80 {
        let rng = &mut Rng::with_seed(seed);
        let n = rng.usize(2..=7);
        let sets: Vec<_> = (0..rng.usize(1..5))
            .map(|_| (uniform(rng, n, n + 1), 0.5 + 1.5 * rng.f64()))
            .collect();
        let cost = uniform(rng, 1, n).concat();
        let mut conic = Conic::new(cost.clone());
        for (rows, radius) in &sets {
            conic.row([], *radius);
            add_rows(&mut conic, rows);
            conic.cones.push(SecondOrderConeT(n + 1));
        }
        let problem = || {
            minimize(Linear::new(&cost))
                .subject_to(Ellipsoids::new(&sets, n))
                .start(vec![3.0; n])
        };
        compare(problem, &conic.prepare(1e-9)(), seed, &mut counts);
    }
    assert!(counts[0] >= 20 && counts[1] >= 20, "{counts:?}");
}

#[test]
fn matrix_games_agree_in_value_and_their_gaps_are_true() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (m, n) = (rng.usize(1..=6), rng.usize(1..=6));
        let mut a = uniform(rng, m, n);
        if seed % 2 == 0 {
            // Small whole numbers make ties, and so many equilibria.
            a.iter_mut()
                .flatten()
                .for_each(|entry| *entry = (2.0 * *entry).round());
        }
        let mut conic = Conic::new((0..=m).map(|i| f64::from(i == m)).collect());
        conic.row((0..m).map(|i| (i, 1.0)), 1.0);
        (0..m).for_each(|i| conic.row([(i, -1.0)], 0.0));
        (0..n).for_each(|j| conic.row(a.iter().map(|row| row[j]).chain([-1.0]).enumerate(), 0.0));
        conic.cones = vec![ZeroConeT(1), NonnegativeConeT(m + n)];
        let value = conic.prepare(1e-9)().obj_val;

        let best = game(&a).solve().unwrap();
        assert!(
            best.status == Status::Optimal && (best.value - value).abs() < 1e-7,
            "seed {seed}: {value}\n{best}"
        );
        for limit in [5, best.iterations / 3, best.iterations - 1, usize::MAX] {
            let short = game(&a).iteration_limit(limit).solve().unwrap();
            assert!(
                true_gap(&a, &short.x, &short.y) <= short.gap() + 4.0 * f64::EPSILON,
                "seed {seed}: {short}"
            );
            assert!(
                short.gap().is_infinite() || short.violation < 1e-14,
                "seed {seed}: {short}"
            );
        }
    }
}
