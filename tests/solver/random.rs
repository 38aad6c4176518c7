//! No bound above the optimum and no false `Optimal`, on problems with a known answer.

use ellipsoid::prelude::*;

use crate::planted::{KINDS, Planted};
use crate::{assert_minimum, methods};

fn problems(each: u64, largest: u64) -> impl Iterator<Item = (u64, Planted)> {
    (0..each * KINDS.len() as u64).map(move |seed| {
        let (round, kind) = (
            seed / KINDS.len() as u64,
            KINDS[seed as usize % KINDS.len()],
        );
        println!("seed {seed}, {kind:?}");
        (
            round,
            Planted::new(kind, (1 + round % largest) as usize, seed),
        )
    })
}

#[test]
fn twelve_hundred_problems_are_solved_and_proved() {
    for (_, planted) in problems(200, 8) {
        assert_minimum(
            &planted.problem().solve().unwrap(),
            planted.optimum,
            1e-7 * planted.unit,
        );
    }
}

#[test]
fn the_ellipsoid_methods_solve_them_too() {
    for (round, planted) in problems(40, 5) {
        let best = planted
            .problem()
            .method(methods()[1 + round as usize % 4])
            .solve()
            .unwrap();
        assert_minimum(&best, planted.optimum, 1e-7 * planted.unit);
    }
}

#[test]
fn a_coarse_tolerance_and_a_wrong_radius_give_no_false_optimum() {
    for (round, planted) in problems(45, 5) {
        let radius = [1e-9, 1.0, 1e6][round as usize % 3];
        let best = planted
            .problem()
            .radius(radius)
            .tolerance(1e-3 * planted.unit)
            .solve()
            .unwrap();
        assert_minimum(&best, planted.optimum, 1e-3 * planted.unit);
    }
}

#[test]
fn runs_cut_short_have_true_bounds() {
    let mut finite = 0;
    for (round, planted) in problems(40, 6) {
        for limit in [4, 20, 80] {
            let problem = planted.problem().method(methods()[round as usize % 5]);
            let best = problem.iteration_limit(limit).solve().unwrap();
            assert!(best.bound <= planted.optimum, "{best}");
            finite += usize::from(best.status == Status::IterationLimit && best.bound.is_finite());
        }
    }
    assert!(finite > 100, "only {finite} runs had a bound to test");
}
