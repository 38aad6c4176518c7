//! Balls, entropies, logarithms and eigenvalues.

use super::linear::{blank, margins};
use crate::draw::Draw;
use crate::exact::{Sum, absolute_dot, combine, distance, identity, matrix, times};
use crate::function::{Function, Loss};
use crate::program::{Program, Truth};

super::kinds!(Program:
    decimal_ball, thin_lens, touching_balls, ball_of_no_radius, norm_kink, entropy_margins,
    log_utility, soft_maximum, top_eigenvalue, matrix_inequality,
);

/// ‖x − center‖ − radius.
pub fn ball(center: &[f64], radius: f64) -> Function {
    Function {
        rest: -radius,
        ..Function::new(Loss::Norm, identity(center.len()), center.to_vec())
    }
}

fn length(v: &[f64]) -> f64 {
    distance(v, &vec![0.0; v.len()])
}

fn decimal_ball(draw: &mut Draw) -> Program {
    let n = draw.dimension();
    let (center, c) = (draw.decimals(n, -9999..=9999), draw.decimals(n, 1..=999));
    let radius = draw.decimals(1, 1..=999)[0];
    let point = center
        .iter()
        .zip(&c)
        .map(|(center, slope)| center - radius * slope / length(&c))
        .collect();
    let optimum = Sum::of(-radius * length(&c)).dot(&c, &center).rounded();
    let mut program = Program::solved(Function::affine(c.clone(), 0.0), point, optimum);
    program.constrain(ball(&center, radius), length(&c));
    program.uncertainty = n as f64 * f64::EPSILON * radius * length(&c);
    program.well_posed()
}

/// Two balls overlap in a lens of thickness 4 and radius 2k, since (k² − 1)² + (2k)² = (k² + 1)².
fn thin_lens(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let (k, slope) = (
        draw.integer(2..=9) * draw.power_of_ten(1, 4) / 10.0,
        draw.integer(1..=9),
    );
    let middle = combine(&program.point, 2.0 * k, &program.axis(1, 1.0));
    for side in [-1.0, 1.0] {
        let center = combine(&middle, k * k - 1.0, &program.axis(0, side));
        program.constrain(
            ball(&center, k * k + 1.0),
            slope * (k * k + 1.0) / (4.0 * k),
        );
    }
    program.objective.linear = program.axis(1, slope);
    program.planted().well_posed()
}

/// The set is one point and has no multipliers: a change of ε in a radius moves it by √ε.
fn touching_balls(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let c = draw.row(program.dimension());
    let normal = combine(&program.axis(0, 3.0), 1.0, &program.axis(1, 4.0));
    for steps in [draw.integer(1..=4), draw.integer(-4..=-1)] {
        let multiplier = length(&c) / draw.precision.epsilon().sqrt();
        program.constrain(
            ball(&combine(&program.point, steps, &normal), 5.0 * steps.abs()),
            multiplier,
        );
    }
    program.objective.linear = c;
    program.planted()
}

fn ball_of_no_radius(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    program.objective.linear = draw.row(program.dimension());
    program.constrain(ball(&program.point, 0.0), length(&program.objective.linear));
    program.planted()
}

/// The solution is at the tip of a cone, which a linear term tilts.
fn norm_kink(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let n = program.dimension();
    let slopes = draw.row(n);
    let cone = program.loss_through(Loss::Norm, draw.spanning_rows(n, n), &vec![0.0; n]);
    program.plant_loss(
        Function {
            weight: length(&slopes).floor() + 1.0,
            ..cone
        },
        &slopes,
    );
    program.planted().well_posed()
}

/// The table of most entropy is the product of its margins, some of which are zero.
fn entropy_margins(draw: &mut Draw) -> Program {
    let (sources, sinks) = (draw.count(2..=4), draw.count(2..=3));
    let factors: Vec<f64> = (0..sources + sinks)
        .map(|i| {
            if i == 0 || i == sources {
                draw.integer(2..=9)
            } else {
                draw.zero_or(1..=9)
            }
        })
        .collect();
    let mut program =
        Program::at(matrix(sources, sinks, |i, j| factors[i] * factors[sources + j]).concat());
    let n = program.dimension();
    program.objective = Function::new(Loss::Information, identity(n), vec![0.0; n]);
    for (row, factor) in margins(sources, sinks).iter().zip(&factors) {
        program.equal(row, program.level(row), factor.max(1.0).ln() + 0.5);
    }
    if draw.one_in(2) {
        (0..n).for_each(|j| program.below(&program.axis(j, -1.0), 0.0, 0.0));
    }
    program.start = vec![1.0; n];
    if factors.contains(&0.0) {
        program.planted()
    } else {
        program.planted().well_posed()
    }
}

/// The most Σ ln x for a budget, which may be huge, spends the same on every good.
fn log_utility(draw: &mut Draw) -> Program {
    let (n, share) = (
        draw.dimension(),
        draw.integer(2..=9) * draw.power_of_ten(5, 13),
    );
    let prices = draw.integers(n, 1..=19);
    let mut program = Program::at(prices.iter().map(|price| share / price).collect());
    program.objective = Function::new(Loss::Barrier, identity(n), vec![0.0; n]);
    if draw.one_in(2) {
        program.below(&prices, n as f64 * share, 1.0 / share);
    } else {
        program.equal(&prices, n as f64 * share, 1.0 / share);
    }
    program.start = vec![draw.choose(&[0.0, 1.0, 1.0]); n];
    program.planted().well_posed()
}

/// All the terms are equal at the solution, and their rows sum to zero.
fn soft_maximum(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let n = program.dimension();
    let mut rows = draw.spanning_rows(n + 2, n);
    rows.push(
        rows.iter()
            .fold(vec![0.0; n], |sum, row| combine(&sum, -1.0, row)),
    );
    program.objective =
        program.loss_through(Loss::LogSumExp, rows, &vec![draw.integer(0..=50); n + 3]);
    program.planted().well_posed()
}

/// An affine matrix whose largest eigenvalue at the point is `top` and often multiple, and an
/// integer subgradient of a multiple of that eigenvalue. Returns the function, the subgradient in the
/// entries, and the multiple.
fn spectrum(draw: &mut Draw, program: &Program, top: f64) -> (Function, Vec<f64>, f64) {
    let k = draw.count(2..=5);
    // The rows of this multiple of a reflection are orthogonal, and each has the length s.
    let v = [vec![1.0], draw.integers(k - 1, -1..=1)].concat();
    let s = absolute_dot(&v, &v);
    let vectors = matrix(k, k, |i, j| s * f64::from(i == j) - 2.0 * v[i] * v[j]);
    let multiplicity = draw.count(1..=k.min(3));
    let (mut entries, mut slopes, mut total) =
        (times(top, &identity(k).concat()), vec![0.0; k * k], 0.0);
    for (i, h) in vectors.iter().enumerate() {
        let (outer, size) = (
            matrix(k, k, |i, j| h[i] * h[j]).concat(),
            draw.integer(1..=3),
        );
        if i < multiplicity {
            slopes = combine(&slopes, size, &outer);
            total += size * s * s;
        } else {
            entries = combine(&entries, -size, &outer);
        }
    }
    let terms: Vec<_> = program
        .point
        .iter()
        .map(|_| draw.symmetric(k).concat())
        .collect();
    let rows = matrix(k * k, terms.len(), |entry, j| terms[j][entry]);
    (
        program.loss_through(Loss::Eigenvalue, rows, &entries),
        slopes,
        total,
    )
}

fn small_blank(draw: &mut Draw) -> Program {
    let n = draw.count(2..=7);
    Program::at(draw.integers(n, -4..=4))
}

fn top_eigenvalue(draw: &mut Draw) -> Program {
    let (mut program, top) = (small_blank(draw), draw.integer(-30..=30));
    let (function, slopes, weight) = spectrum(draw, &program, top);
    program.plant_loss(Function { weight, ..function }, &slopes);
    program.truth = Truth::Minimum(weight * top + program.level(&program.objective.linear));
    if draw.one_in(3) {
        return program.with_interior();
    }
    program.plant_box(draw);
    program.well_posed()
}

/// The first variable multiplies −I, so the set has an interior.
fn matrix_inequality(draw: &mut Draw) -> Program {
    let mut program = small_blank(draw);
    let (mut function, slopes, multiplier) = spectrum(draw, &program, 0.0);
    let diagonal = identity(slopes.len().isqrt()).concat();
    for (i, row) in function.rows.iter_mut().enumerate() {
        function.targets[i] -= (diagonal[i] + row[0]) * program.point[0];
        row[0] = -diagonal[i];
        program.balance(slopes[i], row);
    }
    program.constrain(function, multiplier);
    program.plant_box(draw);
    program.planted().well_posed()
}
