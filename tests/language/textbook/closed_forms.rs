//! Problems whose optimum can be worked out on paper.

use ellipsoid::nalgebra::{DVector, Matrix2, Vector2};
use ellipsoid::prelude::*;

use super::assert_optimum;
use crate::harness::assert_close;

#[constraints]
fn simplex(p: &[f64]) -> bool {
    p.iter().all(|&share| share >= 0.0) && p.iter().sum::<f64>() == 1.0
}

#[test]
fn a_quadratic_with_a_cross_term() {
    #[convex]
    fn quadratic(x: &[f64]) -> f64 {
        quad_form(x, [[2.0, 1.0], [1.0, 3.0]]) - 2.0 * x[0] - 4.0 * x[1]
    }
    let best = minimize(Quadratic::new()).start([0.0; 2]).solve();
    assert!(dist(&best.as_ref().unwrap().x, [0.2, 0.6]) < 1e-4);
    assert_optimum(best, -1.4);
}

#[test]
fn soft_thresholding() {
    #[convex]
    fn shrink(x: &[f64], p: f64) -> f64 {
        (x[0] - 2.0).powi(2) + p * x[0].abs()
    }
    assert_optimum(minimize(Shrink::new(3.0)).start([0.0]).solve(), 3.75);
    assert!(
        minimize(Shrink::new(-3.0))
            .start([0.0])
            .solve()
            .unwrap_err()
            .to_string()
            .contains("`p` is -3")
    );
}

/// The Fermat point of a right isosceles triangle with legs of one is √(2 + √3) from its corners.
#[test]
fn geometric_median() {
    #[convex]
    fn travel(p: &[f64; 2], towns: &[(f64, f64)]) -> f64 {
        towns
            .iter()
            .map(|&(x, y)| ((p[0] - x).powi(2) + (p[1] - y).powi(2)).sqrt())
            .sum()
    }
    let best = minimize(Travel::new(&[(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)]))
        .start([0.0; 2])
        .solve();
    assert_optimum(best, (2.0 + 3.0_f64.sqrt()).sqrt());
}

/// The circle inscribed in the 3-4-5 triangle has radius one.
#[test]
fn chebyshev_center() {
    #[concave]
    fn clearance(x: &[f64], walls: &[([f64; 2], f64)]) -> f64 {
        walls
            .iter()
            .map(|(a, b)| (b - dot(a, x)) / norm(a))
            .fold(f64::INFINITY, f64::min)
    }
    let walls = [([-1.0, 0.0], 0.0), ([0.0, -1.0], 0.0), ([3.0, 4.0], 12.0)];
    assert_optimum(
        maximize(Clearance::new(&walls)).start([0.0; 2]).solve(),
        1.0,
    );
}

/// The distribution is geometric: (1, 2, 4)/7 has the mean 10/7.
#[test]
fn maximum_entropy() {
    #[concave]
    fn disorder(p: &[f64]) -> f64 {
        -p.iter().map(|p| p * p.ln()).sum::<f64>()
    }
    #[constraints]
    fn moment(p: &[f64], mean: f64) -> bool {
        simplex(p) && p.iter().enumerate().map(|(k, p)| k as f64 * p).sum::<f64>() == mean
    }
    let best = maximize(Disorder::new())
        .subject_to(Moment::new(10.0 / 7.0))
        .start([0.0; 3])
        .solve();
    assert_optimum(best, 7.0_f64.ln() - 10.0 / 7.0 * 2.0_f64.ln());
}

/// The water rises to 0.8, and the third channel stays dry.
#[test]
fn water_filling() {
    #[concave]
    fn capacity(power: &[f64], noise: &[f64]) -> f64 {
        power
            .iter()
            .zip(noise)
            .map(|(p, n)| (1.0 + p / n).log2())
            .sum()
    }
    let best = maximize(Capacity::new(&[0.2, 0.4, 2.0]))
        .subject_to(Simplex::new())
        .start([0.0; 3])
        .solve();
    assert_optimum(best, 3.0);
}

/// With uncorrelated assets, the least variance is the harmonic sum.
#[test]
fn least_risk_portfolio() {
    #[convex]
    fn volatility(w: &Vector2<f64>, covariance: &Matrix2<f64>) -> f64 {
        w.dot(&(covariance * w)).sqrt()
    }
    let covariance = Matrix2::new(9.0, 0.0, 0.0, 16.0);
    assert_optimum(
        minimize(Volatility::new(&covariance))
            .subject_to(Simplex::new())
            .start([0.0; 2])
            .solve(),
        2.4,
    );
}

/// The best design for a parabola on [−1, 1] weighs −1, 0, 1 as 1:3:1, for an eigenvalue of 1/5.
#[test]
fn e_optimal_experiment_design() {
    #[concave]
    fn information(weights: &[f64], trials: &[DVector<f64>]) -> f64 {
        let matrix: ellipsoid::nalgebra::DMatrix<f64> = trials
            .iter()
            .zip(weights)
            .map(|(v, &w)| v * v.transpose() * w)
            .sum();
        -lambda_max(-matrix)
    }
    let trials = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|t| DVector::from_vec(vec![1.0, t, t * t]));
    assert_optimum(
        maximize(Information::new(&trials))
            .subject_to(Simplex::new())
            .start([0.2; 5])
            .solve(),
        0.2,
    );
}

/// Of all boxes with a surface of 6, the unit cube holds most. The variables are logarithms.
#[test]
fn a_geometric_program() {
    #[concave]
    fn log_volume(y: &[f64; 3]) -> f64 {
        sum(y)
    }
    #[constraints]
    fn surface(&[w, h, d]: &[f64; 3]) -> bool {
        (2.0 * ((w + h).exp() + (w + d).exp() + (h + d).exp())).ln() <= 6.0_f64.ln()
    }
    assert_optimum(
        maximize(LogVolume::new())
            .subject_to(Surface::new())
            .start([1.0; 3])
            .tolerance(1e-8)
            .solve(),
        0.0,
    );
}

/// Each item costs √(2ab) at its economic order quantity.
#[test]
fn economic_order_quantity() {
    #[convex]
    fn cost(q: &[f64], items: &[(f64, f64)]) -> f64 {
        sum(items
            .iter()
            .zip(q)
            .map(|((ordering, holding), &q)| ordering * inv_pos(q) + holding * q / 2.0))
    }
    assert_optimum(
        minimize(Cost::new(&[(8.0, 1.0), (9.0, 2.0)]))
            .start([0.0; 2])
            .solve(),
        10.0,
    );
}

/// The best approximation of t³ on [−1, 1] by a parabola errs by 1/4, at points of the grid.
#[test]
fn minimax_polynomial() {
    #[convex]
    fn error(c: &[f64], steps: i32) -> f64 {
        let grid = (-steps..=steps).map(|k| f64::from(k) / f64::from(steps));
        max(grid.map(|t| (c.iter().rev().fold(0.0, |value, c| value * t + c) - t.powi(3)).abs()))
    }
    assert_optimum(minimize(Error::new(100)).start([0.0; 3]).solve(), 0.25);
}

/// To reach 21 through x ← 2x + u in three steps, the least energy is 21²/(16 + 4 + 1).
#[test]
fn least_energy_control() {
    #[convex]
    fn energy(u: &[f64]) -> f64 {
        u.iter().map(|u| u * u).sum()
    }
    #[constraints]
    fn arrives(u: &[f64], goal: f64) -> bool {
        let mut state = 0.0;
        for push in u {
            state = 2.0 * state + push;
        }
        state == goal
    }
    assert_optimum(
        minimize(Energy::new())
            .subject_to(Arrives::new(21.0))
            .start([0.0; 3])
            .solve(),
        21.0,
    );
}

/// Making 2 in each period meets the demands 1, 3 with one unit stored, for 4 + 4 + 0.
#[test]
fn production_planning() {
    #[convex]
    fn plan(made: &[f64], demand: &[f64], shortage: f64) -> f64 {
        let (mut stock, mut cost) = (0.0, 0.0);
        for (made, demand) in made.iter().zip(demand) {
            stock += made - demand;
            cost += made * made + shortage * pos(-stock);
        }
        cost
    }
    assert_optimum(
        minimize(Plan::new(&[1.0, 3.0], 10.0))
            .start([0.0; 2])
            .solve(),
        8.0,
    );
}

/// The Lovász number of the five-cycle is √5.
#[test]
fn lovasz_number() {
    #[convex]
    fn theta(x: &[f64], n: usize, edges: &[(usize, usize)]) -> f64 {
        let mut m = ellipsoid::nalgebra::DMatrix::from_element(n, n, 1.0);
        for (k, &(i, j)) in edges.iter().enumerate() {
            m[(i, j)] = x[k];
            m[(j, i)] = x[k];
        }
        lambda_max(&m)
    }
    let edges = [0, 1, 2, 3, 4].map(|i| (i, (i + 1) % 5));
    assert_optimum(
        minimize(Theta::new(5, &edges)).start([0.0; 5]).solve(),
        5.0_f64.sqrt(),
    );
}

#[test]
fn matrix_game() {
    #[saddle(min = x, max = y)]
    fn payoff(x: &[f64], y: &[f64], a: &[[f64; 2]; 2]) -> f64 {
        (0..2)
            .flat_map(|i| (0..2).map(move |j| x[i] * a[i][j] * y[j]))
            .sum()
    }
    let problem = saddle_point(Payoff::new(&[[1.0, 2.0], [3.0, 1.0]]));
    let game = problem
        .min_over(Simplex::new())
        .max_over(Simplex::new())
        .start([0.5; 2], [0.5; 2])
        .solve()
        .unwrap();
    assert_close(game.value, 5.0 / 3.0, 1e-6);
}
