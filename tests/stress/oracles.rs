//! The annotated functions that all kinds share, in both float types.

use std::time::Duration;

/// Turns a hang into a failure. No run that ends by itself comes near it.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Several times the 4.6n² cuts for each digit that the ellipsoid method needs.
pub fn iteration_limit(n: usize) -> usize {
    30_000 + 300 * n * n
}

macro_rules! oracles {
    ($module:ident, $t:ident) => {
        pub mod $module {
            use ellipsoid::nalgebra::DMatrix;
            use ellipsoid::prelude::*;
            use ellipsoid::{
                Error, Problem, equality, from_fn, inequality, variational_inequality,
            };

            use super::{PATIENCE, iteration_limit};
            use crate::exact::Sum;
            use crate::function::{Function, Loss};
            use crate::game::{Game, Set, Side};
            use crate::judge::Answer;
            use crate::program::{Program, Style};

            #[convex]
            fn affine(x: &[$t], f: &Function<$t>) -> $t {
                dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn squares(x: &[$t], f: &Function<$t>) -> $t {
                let loss = sum(f
                    .rows
                    .iter()
                    .zip(&f.targets)
                    .map(|(a, y)| square(dot(a, x) - y)));
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn absolute(x: &[$t], f: &Function<$t>) -> $t {
                let loss = sum(f
                    .rows
                    .iter()
                    .zip(&f.targets)
                    .map(|(a, y)| (dot(a, x) - y).abs()));
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn quantile(x: &[$t], f: &Function<$t>, tau: $t) -> $t {
                let loss = sum(f.rows.iter().zip(&f.targets).map(|(a, y)| {
                    let miss = y - dot(a, x);
                    (tau * miss).max((tau - 1.0) * miss)
                }));
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn worst(x: &[$t], f: &Function<$t>) -> $t {
                let loss = max(f
                    .rows
                    .iter()
                    .zip(&f.targets)
                    .map(|(a, y)| (dot(a, x) - y).abs()));
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn length(x: &[$t], f: &Function<$t>) -> $t {
                let loss = norm(f.rows.iter().zip(&f.targets).map(|(a, y)| dot(a, x) - y));
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn logistic(x: &[$t], f: &Function<$t>) -> $t {
                let loss = sum(f
                    .rows
                    .iter()
                    .zip(&f.targets)
                    .map(|(a, y)| softplus(dot(a, x) - y)));
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn soft_maximum(x: &[$t], f: &Function<$t>) -> $t {
                let loss = log_sum_exp(f.rows.iter().zip(&f.targets).map(|(a, y)| dot(a, x) - y));
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn information(x: &[$t], f: &Function<$t>) -> $t {
                let loss = -sum(f
                    .rows
                    .iter()
                    .zip(&f.targets)
                    .map(|(a, y)| entropy(dot(a, x) - y)));
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn barrier(x: &[$t], f: &Function<$t>) -> $t {
                let loss = -sum(f
                    .rows
                    .iter()
                    .zip(&f.targets)
                    .map(|(a, y)| (dot(a, x) - y).ln()));
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn form(x: &[$t], f: &Function<$t>) -> $t {
                let loss = quad_form(x, &f.rows);
                f.weight * loss + dot(&f.linear, x) + f.rest
            }

            #[convex]
            fn eigenvalue(x: &[$t], f: &Function<$t>) -> $t {
                let k = f.rows.len().isqrt();
                let m = DMatrix::from_fn(k, k, |i, j| {
                    dot(&f.rows[i * k + j], x) - f.targets[i * k + j]
                });
                f.weight * lambda_max(m) + dot(&f.linear, x) + f.rest
            }

            #[concave]
            fn profit(x: &[$t], f: &Function<$t>) -> $t {
                -dot(&f.linear, x) - f.rest
            }

            #[concave]
            fn margin(x: &[$t], f: &Function<$t>) -> $t {
                let gain = min(f
                    .rows
                    .iter()
                    .zip(&f.targets)
                    .map(|(a, y)| -(dot(a, x) - y).abs()));
                f.weight * gain - dot(&f.linear, x) - f.rest
            }

            #[concave]
            fn disorder(x: &[$t], f: &Function<$t>) -> $t {
                let gain = sum(f
                    .rows
                    .iter()
                    .zip(&f.targets)
                    .map(|(a, y)| entropy(dot(a, x) - y)));
                f.weight * gain - dot(&f.linear, x) - f.rest
            }

            #[concave]
            fn utility(x: &[$t], f: &Function<$t>) -> $t {
                let gain = sum(f
                    .rows
                    .iter()
                    .zip(&f.targets)
                    .map(|(a, y)| (dot(a, x) - y).ln()));
                f.weight * gain - dot(&f.linear, x) - f.rest
            }

            #[concave]
            fn dome(x: &[$t], f: &Function<$t>) -> $t {
                let gain = -quad_form(x, &f.rows);
                f.weight * gain - dot(&f.linear, x) - f.rest
            }

            #[constraints]
            fn in_ball(x: &[$t], f: &Function<$t>) -> bool {
                length(x, f) <= 0.0
            }

            #[constraints]
            fn in_cone(x: &[$t], f: &Function<$t>) -> bool {
                eigenvalue(x, f) <= 0.0
            }

            #[constraints]
            fn below(x: &[$t], rows: &[(Vec<$t>, $t)]) -> bool {
                rows.iter().all(|(a, limit)| dot(a, x) <= *limit)
            }

            #[constraints]
            fn equal(x: &[$t], rows: &[(Vec<$t>, $t)]) -> bool {
                rows.iter().all(|(a, target)| dot(a, x) == *target)
            }

            #[constraints]
            fn between(x: &[$t], low: &[$t], high: &[$t]) -> bool {
                (0..x.len()).all(|j| x[j] >= low[j] && x[j] <= high[j])
            }

            /// Each side's own part is dᵀx² + cᵀx, which it wants small.
            #[saddle(min = x, max = y)]
            fn payoff(x: &[$t], y: &[$t], a: &[Vec<$t>], own: &[[Vec<$t>; 2]]) -> $t {
                sum(a.iter().zip(x).map(|(row, x)| x * dot(row, y)))
                    + sum(own[0][0].iter().zip(x).map(|(d, x)| d * square(*x)))
                    + dot(&own[0][1], x)
                    - sum(own[1][0].iter().zip(y).map(|(d, y)| d * square(*y)))
                    - dot(&own[1][1], y)
            }

            fn narrow(v: &[f64]) -> Vec<$t> {
                v.iter().map(|v| *v as $t).collect()
            }

            fn widen(v: &[$t]) -> Vec<f64> {
                v.iter().map(|v| f64::from(*v)).collect()
            }

            /// An oracle that rounds once, and so is as accurate as the solver assumes.
            fn by_hand(function: &Function) -> impl Subgradient<$t> + '_ {
                from_fn(|x: &[$t], subgradient: &mut [$t]| {
                    let (value, slope) = function.cut(&widen(x));
                    subgradient.copy_from_slice(&narrow(&slope));
                    value as $t
                })
            }

            fn handwritten(program: &Program) -> Problem<'_, $t> {
                let problem = minimize(by_hand(&program.objective));
                program
                    .constraints
                    .iter()
                    .fold(problem, |problem, constraint| {
                        let f = &constraint.function;
                        if constraint.is_equality {
                            problem.subject_to(equality("row", narrow(&f.linear), -f.rest as $t))
                        } else {
                            problem.subject_to(inequality("limit", by_hand(f)))
                        }
                    })
            }

            fn annotated(f: &Function<$t>, style: Style) -> Problem<'_, $t> {
                match (f.loss, style) {
                    (Loss::Zero, Style::Maximize) => maximize(Profit::new(f)),
                    (Loss::Worst, Style::Maximize) => maximize(Margin::new(f)),
                    (Loss::Information, Style::Maximize) => maximize(Disorder::new(f)),
                    (Loss::Barrier, Style::Maximize) => maximize(Utility::new(f)),
                    (Loss::Form, Style::Maximize) => maximize(Dome::new(f)),
                    (Loss::Zero, _) => minimize(Affine::new(f)),
                    (Loss::Squares, _) => minimize(Squares::new(f)),
                    (Loss::Absolute, _) => minimize(Absolute::new(f)),
                    (Loss::Quantile(tau), _) => minimize(Quantile::new(f, tau as $t)),
                    (Loss::Worst, _) => minimize(Worst::new(f)),
                    (Loss::Norm, _) => minimize(Length::new(f)),
                    (Loss::Logistic, _) => minimize(Logistic::new(f)),
                    (Loss::LogSumExp, _) => minimize(SoftMaximum::new(f)),
                    (Loss::Information, _) => minimize(Information::new(f)),
                    (Loss::Barrier, _) => minimize(Barrier::new(f)),
                    (Loss::Eigenvalue, _) => minimize(Eigenvalue::new(f)),
                    (Loss::Form, _) => minimize(Form::new(f)),
                }
            }

            fn answer(best: &Solution<$t>, sign: f64) -> Answer {
                Answer {
                    status: best.status,
                    x: widen(&best.x),
                    value: sign * f64::from(best.value),
                    bound: sign * f64::from(best.bound),
                    tolerance: best.tolerance,
                    iterations: best.iterations,
                    region: best.region.clone(),
                    summary: best.to_string(),
                }
            }

            pub fn solve(program: &Program, method: Method) -> Result<Answer, Error> {
                let objective = program.objective.map(|v| v as $t);
                let (mut limits, mut targets, mut curved) = (vec![], vec![], vec![]);
                for constraint in &program.constraints {
                    let f = constraint.function.map(|v| v as $t);
                    match (f.loss, constraint.is_equality) {
                        (Loss::Zero, false) => limits.push((f.linear, -f.rest)),
                        (Loss::Zero, true) => targets.push((f.linear, -f.rest)),
                        _ => curved.push(f),
                    }
                }
                let problem = if program.style == Style::Handwritten {
                    handwritten(program)
                } else {
                    let mut problem = annotated(&objective, program.style);
                    if !limits.is_empty() {
                        problem = problem.subject_to(Below::new(&limits));
                    }
                    if !targets.is_empty() {
                        problem = problem.subject_to(Equal::new(&targets));
                    }
                    curved.iter().fold(problem, |problem, f| match f.loss {
                        Loss::Norm => problem.subject_to(InBall::new(f)),
                        Loss::Eigenvalue => problem.subject_to(InCone::new(f)),
                        loss => panic!("no constraint is written for {loss:?}"),
                    })
                };
                let best = problem
                    .start(narrow(&program.start))
                    .method(method)
                    .iteration_limit(iteration_limit(program.dimension()))
                    .time_limit(PATIENCE)
                    .solve()?;
                let is_negated = program.style == Style::Maximize;
                Ok(answer(&best, if is_negated { -1.0 } else { 1.0 }))
            }

            /// A side's lower and upper bounds, and its equalities.
            fn set_of(side: &Side) -> ([Vec<$t>; 2], Vec<(Vec<$t>, $t)>) {
                let n = side.linear.len();
                match &side.set {
                    Set::Box(low, high) => ([narrow(low), narrow(high)], vec![]),
                    Set::Simplex(total) => (
                        [vec![0.0; n], vec![<$t>::INFINITY; n]],
                        vec![(vec![1.0; n], *total as $t)],
                    ),
                }
            }

            pub fn play(game: &Game, method: Method) -> Result<Answer, Error> {
                let sides = &game.sides;
                let sets: Vec<_> = sides.iter().map(set_of).collect();
                let bounds = |k: usize| Between::new(&sets[k].0[0], &sets[k].0[1]);
                let start = |k: usize| narrow(&sides[k].start);
                let limit = iteration_limit(sides.iter().map(|side| side.start.len()).sum());
                if let [side] = &sides[..] {
                    let operator = |x: &[$t], out: &mut [$t]| {
                        let x = widen(x);
                        for (j, row) in game.coupling.iter().enumerate() {
                            let own = Sum::of(side.linear[j]).product(side.curvature[j], x[j]);
                            out[j] = own.dot(row, &x).rounded() as $t;
                        }
                    };
                    let best = variational_inequality(operator)
                        .subject_to(bounds(0))
                        .subject_to(Equal::new(&sets[0].1))
                        .start(start(0))
                        .method(method)
                        .iteration_limit(limit)
                        .time_limit(PATIENCE)
                        .solve()?;
                    return Ok(answer(&best, 1.0));
                }
                let a: Vec<_> = game.coupling.iter().map(|row| narrow(row)).collect();
                let own = [0, 1].map(|k| [narrow(&sides[k].curvature), narrow(&sides[k].linear)]);
                let best = saddle_point(Payoff::new(&a, &own))
                    .min_over(bounds(0))
                    .min_over(Equal::new(&sets[0].1))
                    .max_over(bounds(1))
                    .max_over(Equal::new(&sets[1].1))
                    .start(start(0), start(1))
                    .method(method)
                    .iteration_limit(limit)
                    .time_limit(PATIENCE)
                    .solve()?;
                Ok(Answer {
                    status: best.status,
                    x: [widen(&best.x), widen(&best.y)].concat(),
                    value: best.value.into(),
                    bound: best.gap().into(),
                    tolerance: best.tolerance,
                    iterations: best.iterations,
                    region: best.region.clone(),
                    summary: best.to_string(),
                })
            }
        }
    };
}

oracles!(single, f32);
oracles!(double, f64);
