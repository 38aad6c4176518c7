//! Models whose optimum is known in closed form.

use ellipsoid::Status;
use ellipsoid::quadratic::{Affine, Model, Quadratic, Relaxation, Solution, Variable};

use crate::assert_near;

/// Solves, and checks that the optimum is found and proved.
#[track_caller]
pub fn proved(model: &Model, optimum: f64) -> Solution {
    let best = model.solver().starts(20).solve().unwrap();
    assert_eq!(best.status, Status::Optimal, "{best}");
    let size = if optimum == 0.0 { 1.0 } else { optimum.abs() };
    assert_near(best.value, optimum, 1e-8 * size);
    assert_near(best.bound, optimum, 1e-6 * size);
    best
}

fn squares(x: &[Variable]) -> Quadratic {
    x.iter().map(|&x| x * x).sum()
}

#[test]
fn the_relaxation_is_exact_for_the_farthest_corner_of_a_box() {
    let mut model = Model::new();
    let x = [-1.0..=2.0, -3.0..=1.0, 0.5..=4.0, -2.0..=-1.0].map(|range| model.variable(range));
    model.maximize(squares(&x));
    let best = model.solver().cuts(false).starts(0).solve().unwrap();
    assert_eq!(
        (best.status, best.relaxation),
        (Status::Optimal, Relaxation::RankOne)
    );
    assert_eq!((best.value, best.x), (33.0, vec![2.0, -3.0, 4.0, -2.0]));
}

#[test]
fn the_relaxation_is_exact_for_the_farthest_corner_of_a_simplex() {
    for (weights, relaxation) in [
        ([1.0; 5], Relaxation::HigherRank),
        ([3.0, 2.0, 1.0, 4.0, 5.0], Relaxation::RankOne),
    ] {
        let mut model = Model::new();
        let x = weights.map(|_| model.variable(0.0..));
        model.maximize(squares(&x));
        model.equal(
            x.iter().zip(weights).map(|(&x, w)| w * x).sum::<Affine>(),
            2.0,
        );
        assert_eq!(proved(&model, 4.0).relaxation, relaxation);
    }
}

#[test]
fn products_of_bounds_close_the_gap_of_a_bilinear_term() {
    let mut model = Model::new();
    let (x, y) = (model.variable(0.0..=1.0), model.variable(0.0..=1.0));
    model.minimize(3.0 * x * y - x - y);
    assert!(model.solver().cuts(false).solve().unwrap().bound < -1.01);
    proved(&model, -1.0);
}

#[test]
fn a_triangle_inequality_closes_the_gap_that_products_leave() {
    let mut model = Model::new();
    let [a, b, c] = [(); 3].map(|()| model.variable(0.0..=1.0));
    model.maximize(a + b + c - a * b - a * c - b * c);
    assert_near(
        model.solver().cuts(false).solve().unwrap().bound,
        1.125,
        1e-6,
    );
    proved(&model, 1.0);
}

#[test]
fn regularization_keeps_the_bound_valid() {
    let mut model = Model::new();
    let [a, b, c] = [(); 3].map(|()| model.variable(0.0..=1.0));
    model.minimize(1e-3 * (a * b + a * c + b * c - a - b - c) - 50.0);
    let best = model.solver().regularization(true).solve().unwrap();
    assert!((-50.002..=-50.001).contains(&best.bound), "{best}");
}

#[test]
fn the_least_eigenvalue_is_proved_over_free_variables() {
    let mut model = Model::new();
    let (x, y) = (model.variable(..), model.variable(..));
    model.minimize(2.0 * x * x + 2.0 * x * y + 3.0 * y * y);
    model.equal(x * x + y * y, 1.0);
    proved(&model, (5.0 - 5_f64.sqrt()) / 2.0);
}

#[test]
fn a_convex_quadratic_is_proved_whatever_stands_for_no_bounds() {
    for limit in [f64::INFINITY, 1e15, 1e6, 10.0] {
        let mut model = Model::new();
        let (x, y) = (
            model.variable(-limit..=limit),
            model.variable(-limit..=limit),
        );
        model.minimize(2.0 * x * x + 2.0 * x * y + 3.0 * y * y - 2.0 * x - 4.0 * y);
        let best = proved(&model, -1.4);
        assert_near(best[x], 0.2, 1e-7);
        assert_near(best[y], 0.6, 1e-7);
    }
}

#[test]
fn a_linear_program_over_free_variables_is_proved() {
    let mut model = Model::new();
    let (x, y) = (model.variable(..), model.variable(..));
    model.minimize(x + y);
    model.at_least(x + 3.0 * y, 1.0);
    model.at_least(3.0 * x + y, 1.0);
    proved(&model, 0.5);
}

#[test]
fn an_objective_moved_into_a_constraint_is_proved() {
    let mut model = Model::new();
    let [x, y, level] = [(); 3].map(|()| model.variable(..));
    model.minimize(level);
    model.at_least(
        level,
        2.0 * x * x + 2.0 * x * y + 3.0 * y * y - 2.0 * x - 4.0 * y,
    );
    proved(&model, -1.4);
}

#[test]
fn scaling_the_objective_or_the_variables_scales_the_answer() {
    for (value, length) in [(1e-9, 1.0), (1e9, 1.0), (1.0, 1e-9), (1.0, 1e9)] {
        let mut model = Model::new();
        let [x, y] = [(); 2].map(|()| model.variable(0.0..=2.0 * length));
        let (u, v) = (|| x / length, || y / length);
        model.maximize(value * u() * v());
        model.at_most(u().square() + 4.0 * v().square(), 4.0);
        assert_near(proved(&model, value)[x] / length, 2_f64.sqrt(), 1e-6);
    }
}

#[test]
fn dependent_equations_and_fixed_variables_do_no_harm() {
    let mut model = Model::new();
    let (x, y, fixed) = (
        model.variable(0.0..),
        model.variable(0.0..),
        model.variable(3.0..=3.0),
    );
    model.maximize(x * y + fixed * fixed);
    model.equal(x + y, 1.0);
    model.equal(0.1 * x + 0.1 * y, 0.1);
    model.at_most(x + y + fixed, 4.0);
    proved(&model, 9.25);
}

#[test]
fn binary_variables_switch_continuous_ones() {
    // Two of five assets may be held, so the two of least variance are.
    let mut model = Model::new();
    let variances = [5.0, 1.0, 4.0, 3.0, 6.0];
    let (shares, held) = (
        variances.map(|_| model.variable(0.0..)),
        variances.map(|_| model.binary()),
    );
    model.minimize(
        shares
            .iter()
            .zip(variances)
            .map(|(&x, v)| v * x * x)
            .sum::<Quadratic>(),
    );
    model.equal(shares.iter().sum::<Affine>(), 1.0);
    model.at_most(held.iter().sum::<Affine>(), 2.0);
    shares
        .iter()
        .zip(held)
        .for_each(|(&share, held)| model.at_most(share, held));
    let best = proved(&model, 0.75);
    assert_eq!(held.map(|held| best[held]), [0.0, 1.0, 0.0, 1.0, 0.0]);
}

#[test]
fn haverlys_pooling_problem_has_its_published_optimum() {
    let mut model = Model::new();
    let [a, b, cx, cy, px, py] = [(); 6].map(|()| model.variable(0.0..));
    let sulfur = model.variable(1.0..=3.0);
    model.maximize(9.0 * (px + cx) + 15.0 * (py + cy) - 6.0 * a - 16.0 * b - 10.0 * (cx + cy));
    model.equal(a + b, px + py);
    model.equal(sulfur * (px + py), 3.0 * a + b);
    model.at_most(px + cx, 100.0);
    model.at_most(py + cy, 200.0);
    model.at_most(sulfur * px + 2.0 * cx, 2.5 * (px + cx));
    model.at_most(sulfur * py + 2.0 * cy, 1.5 * (py + cy));
    let best = model.solver().solve().unwrap();
    assert_near(best.value, 400.0, 1e-6);
    assert!((400.0..=600.001).contains(&best.bound), "{best}");
}

#[test]
fn public_types_are_send_and_sync() {
    use ellipsoid::formats::{GraphFile, QpFile};
    fn check<T: Send + Sync>() {}
    check::<(
        Model,
        Variable,
        Affine,
        Quadratic,
        Solution,
        GraphFile,
        QpFile,
    )>();
}
