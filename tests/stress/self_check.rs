//! The suite itself: its answers are attained, and its judge rejects forged ones.

use ellipsoid::{Method, Status};

use crate::draw::Precision;
use crate::function::Function;
use crate::judge::{Answer, Case};
use crate::kinds::{self, Maker};
use crate::program::{Program, Truth};

#[test]
fn every_known_answer_is_attained_at_a_feasible_point() {
    for (kind, seed) in kinds::all()
        .into_iter()
        .flat_map(|kind| (0..30).map(move |seed| (kind, seed)))
    {
        let draw = &mut kind.draw(seed);
        let (truth, value, unit, is_answerable) = match kind.maker {
            Maker::Program(make) => {
                let mut program = make(draw).disguised(draw);
                program.precision = Precision::Double;
                let is_feasible = program.is_feasible(&program.point);
                assert!(
                    is_feasible || !program.truth.is_solvable(),
                    "{} {seed}",
                    kind.name
                );
                let value = program.objective.value(&program.point);
                (program.truth, value, program.unit, program.is_answerable())
            }
            Maker::Game(make) => {
                let game = make(draw);
                let point: Vec<f64> = game
                    .sides
                    .iter()
                    .flat_map(|side| side.point.clone())
                    .collect();
                let gap = game.gap(&point).1;
                assert!(
                    gap.abs() < 1e-13 || !game.truth.is_solvable(),
                    "{} {seed}: gap {gap}",
                    kind.name
                );
                let value = match &game.sides[..] {
                    [x, y] => game.payoff(&x.point, &y.point).rounded(),
                    _ => gap,
                };
                (game.truth, value, game.unit, true)
            }
        };
        if let (Truth::Minimum(optimum) | Truth::Infimum(optimum), true) = (truth, is_answerable) {
            let is_attained = (value - optimum).abs() <= 1e-7 * optimum.abs() + 1e-12 * unit;
            assert!(is_attained, "{} {seed}: {value} for {optimum}", kind.name);
        }
    }
}

/// The least x₀ − x₁ with x₀ − x₁ ≥ 2, and a true answer to it.
fn strip() -> (Program, Answer) {
    let mut program = Program::solved(Function::affine(vec![1.0, -1.0], 0.0), vec![2.0, 0.0], 2.0);
    program.below(&[-1.0, 1.0], -2.0, 1.0);
    // Only a solver can make a region, so one is borrowed.
    let mut region = Program::at(vec![0.0; 2])
        .solve(Method::Auto)
        .unwrap()
        .region;
    region.radius = f64::INFINITY;
    let answer = Answer {
        status: Status::Optimal,
        x: vec![2.0, 0.0],
        value: 2.0,
        bound: 2.0 - 1e-10,
        tolerance: 2e-10,
        iterations: 1,
        region,
        summary: String::new(),
    };
    (program.with_interior(), answer)
}

#[test]
fn the_judge_rejects_forged_answers() {
    let verdict = |forge: fn(&mut Answer)| {
        let (program, mut answer) = strip();
        forge(&mut answer);
        program.judge(&answer)
    };
    assert_eq!(verdict(|_| {}), Ok(true));
    assert_eq!(verdict(|a| a.status = Status::PrecisionLimit), Ok(false));
    assert_eq!(
        verdict(|a| a.status = Status::Infeasible),
        Err("false Infeasible")
    );
    assert_eq!(
        verdict(|a| a.status = Status::Unbounded),
        Err("false Unbounded")
    );
    assert_eq!(
        verdict(|a| a.bound = 2.0 + 1e-11),
        Err("the bound is above the optimum")
    );
    assert_eq!(
        verdict(|a| a.bound = 1.0),
        Err("the gap exceeds the tolerance")
    );
    assert_eq!(
        verdict(|a| a.tolerance = 0.1),
        Err("the tolerance is coarser than the floor")
    );
    assert_eq!(
        verdict(|a| a.x[0] = 3.0),
        Err("the value is not that of the point")
    );
    assert_eq!(
        verdict(|a| a.x[1] = 1e-12),
        Err("the point is not feasible")
    );
    assert_eq!(verdict(|a| a.x = vec![1e9 + 2.0, 1e9]), Ok(false));
    assert_eq!(
        verdict(|a| (a.x[0], a.value, a.tolerance) = (3.0, 3.0, 1.1)),
        Err("Optimal above the optimum")
    );
}
