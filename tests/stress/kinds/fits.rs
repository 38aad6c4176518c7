//! Regression and classification.

use super::linear::{blank, start_far};
use crate::draw::Draw;
use crate::exact::{
    Matrix, Sum, column, has_full_rank, identity, least_squares, matrix, simplex, times,
};
use crate::function::{Function, Loss};
use crate::program::{Program, Truth};

super::kinds!(Program:
    plain_fit, redundant_columns, dummies, years, unix_time, raw_polynomial, exact_fit,
    wide_fit, far_start_fit, large_response, constrained_fit, many_rows, decimal_median,
    separable_logistic, grouped_logistic,
);

fn any_loss(draw: &mut Draw) -> Loss {
    let tau = draw.integer(1..=7) / 8.0;
    draw.choose(&[
        Loss::Squares,
        Loss::Absolute,
        Loss::Quantile(tau),
        Loss::Worst,
        Loss::Norm,
    ])
}

/// The best fit to nonnegative integer responses, in exact arithmetic.
pub fn best_fit(loss: Loss, rows: Matrix, y: Vec<f64>) -> Program {
    let (m, n) = (rows.len(), rows[0].len());
    let split = |row: &[f64], rest: &[f64]| [row, &times(-1.0, row), rest].concat();
    let solve = |c: &[f64], rest, a: &[Vec<f64>], b: &[f64], scale: f64| {
        let best = simplex(c, rest, a, b).expect("a loss is not negative");
        (
            best.value * scale,
            (0..n).map(|j| best.x[j] - best.x[n + j]).collect(),
        )
    };
    // With t ≥ max(Ax − y, 0), eight times the loss is 8τ Σ (y − Ax) + 8 Σ t.
    let quantile = |tau: f64, scale: f64| {
        let a: Matrix = rows
            .iter()
            .zip(identity(m))
            .map(|(row, e)| split(row, &times(-1.0, &e)))
            .collect();
        let sums: Vec<f64> = (0..n)
            .map(|j| -8.0 * tau * column(&rows, j).iter().sum::<f64>())
            .collect();
        solve(
            &split(&sums, &vec![8.0; m]),
            8.0 * tau * y.iter().sum::<f64>(),
            &a,
            &y,
            scale / 8.0,
        )
    };
    let (optimum, point) = match loss {
        Loss::Squares => least_squares(&rows, &y),
        Loss::Norm => {
            let (squares, point) = least_squares(&rows, &y);
            (squares.sqrt(), point)
        }
        Loss::Absolute => quantile(0.5, 2.0),
        Loss::Quantile(tau) => quantile(tau, 1.0),
        // |Ax − y| ≤ top − s, where top is the error of x = 0.
        Loss::Worst => {
            let top = y.iter().copied().fold(0.0, f64::max);
            let sides = [1.0, -1.0].map(|sign| {
                rows.iter()
                    .zip(&y)
                    .map(move |(row, y)| (split(&times(sign, row), &[1.0]), top + sign * y))
            });
            let (a, b): (Matrix, Vec<f64>) = sides.into_iter().flatten().unzip();
            solve(&split(&vec![0.0; n], &[-1.0]), top, &a, &b, 1.0)
        }
        _ => panic!("no exact method is written for {loss:?}"),
    };
    let is_bounded = has_full_rank(&rows);
    Program {
        is_bounded,
        ..Program::solved(Function::new(loss, rows, y), point, optimum).with_interior()
    }
}

/// A linear trend with noise, lifted so that no response is negative.
pub fn responses(draw: &mut Draw, rows: &[Vec<f64>]) -> Vec<f64> {
    let slopes = draw.integers(rows[0].len(), -3..=3);
    let y: Vec<f64> = rows
        .iter()
        .map(|row| Sum::of(draw.integer(0..=20)).dot(row, &slopes).exact())
        .collect();
    let least = y.iter().copied().fold(0.0, f64::min);
    y.iter().map(|y| y - least).collect()
}

/// An intercept and up to four regressors.
pub fn design(draw: &mut Draw) -> Matrix {
    let (m, n) = (draw.count(8..=30), draw.count(2..=5));
    matrix(m, n, |_, j| if j == 0 { 1.0 } else { draw.integer(-9..=9) })
}

fn fit_to(draw: &mut Draw, rows: Matrix) -> Program {
    let y = responses(draw, &rows);
    best_fit(any_loss(draw), rows, y)
}

fn plain_fit(draw: &mut Draw) -> Program {
    let rows = design(draw);
    fit_to(draw, rows)
}

/// Adds copies of columns, sums of them, or a column of zeros.
pub fn repeat_columns(draw: &mut Draw, mut program: Program) -> Program {
    for _ in 0..draw.count(1..=3) {
        let n = program.dimension();
        let weights = match draw.count(0..=6) {
            0 => vec![0.0; n],
            1..=3 => program.axis(draw.count(0..=n - 1), 1.0),
            _ => draw.integers(n, -2..=3),
        };
        program.add_redundant_column(&weights);
    }
    program
}

fn redundant_columns(draw: &mut Draw) -> Program {
    let mut program = plain_fit(draw);
    if draw.one_in(4) {
        program.add_to_column(1, 2000.0, 0);
    }
    repeat_columns(draw, program)
}

/// An intercept, a regressor, and a dummy for every level of one or two factors.
fn dummies(draw: &mut Draw) -> Program {
    let (m, groups, shifts) = (
        draw.count(12..=30),
        draw.count(2..=5),
        draw.choose(&[0, 0, 2, 3]),
    );
    let rows = matrix(m, 2 + groups + shifts, |i, j| match j {
        0 => 1.0,
        1 => draw.integer(30..=70),
        _ if j < 2 + groups => f64::from(i % groups == j - 2),
        _ => f64::from(i * shifts / m == j - 2 - groups),
    });
    fit_to(draw, rows)
}

/// The first regressor counts steps from an origin.
fn dated(draw: &mut Draw, origin: f64, step: f64) -> Program {
    let mut rows = design(draw);
    for (i, row) in rows.iter_mut().enumerate() {
        row[1] = i as f64;
    }
    let mut program = fit_to(draw, rows);
    program.substitute(&|row| [&[row[0], step * row[1]], &row[2..]].concat());
    program.point[1] /= step;
    program.extent[1] /= step;
    program.add_to_column(1, origin, 0);
    program
}

fn years(draw: &mut Draw) -> Program {
    let origin = draw.integer(1950..=2024);
    dated(draw, origin, 1.0)
}

fn unix_time(draw: &mut Draw) -> Program {
    let (second, step) = (
        draw.choose(&[1.0, 1.0, 1e3]),
        draw.choose(&[1.0, 60.0, 3600.0, 86_400.0]),
    );
    dated(draw, 1.7e9 * second, step * second)
}

/// Powers of t + origin, which span the same space as the powers of t.
fn raw_polynomial(draw: &mut Draw) -> Program {
    let (half, degree) = (draw.count(3..=7), draw.count(2..=4));
    let rows = matrix(2 * half + 1, degree + 1, |i, j| {
        (i as i64 - half as i64).pow(j as u32) as f64
    });
    let y = draw.integers(rows.len(), 0..=40);
    let mut program = best_fit(any_loss(draw), rows, y);
    for (k, extent) in program.extent.iter_mut().enumerate() {
        *extent = program.point[k].abs().max((half as f64).powi(-(k as i32)));
    }
    let latest = if degree == 2 { 1.7e6 } else { 2000.0 };
    let origin = draw.choose(draw.precision.pick(
        &[half as f64, 20.0][..],
        &[half as f64, 20.0, 100.0, 2000.0, latest],
    ));
    for pass in 0..degree {
        for k in (pass + 1..=degree).rev() {
            program.add_to_column(k, origin, k - 1);
        }
    }
    program
}

fn without_error(draw: &mut Draw, mut program: Program, rows: Matrix) -> Program {
    let zeros = vec![0.0; rows.len()];
    program.objective = program.loss_through(any_loss(draw), rows, &zeros);
    program.planted().with_interior()
}

fn exact_fit(draw: &mut Draw) -> Program {
    let program = blank(draw);
    let rows = draw.spanning_rows(2 * program.dimension(), program.dimension());
    without_error(draw, program, rows).well_posed()
}

/// Fewer observations than coefficients.
fn wide_fit(draw: &mut Draw) -> Program {
    let program = blank(draw);
    let m = draw.count(1..=program.dimension() - 1);
    let rows = draw.rows(m, program.dimension());
    without_error(draw, program, rows)
}

fn far_start_fit(draw: &mut Draw) -> Program {
    let program = plain_fit(draw);
    start_far(draw, program)
}

/// The intercept takes up a large constant in the response.
fn large_response(draw: &mut Draw) -> Program {
    let (mut program, level) = (plain_fit(draw), 10.0 * draw.power_of_ten(4, 12));
    program
        .objective
        .targets
        .iter_mut()
        .for_each(|y| *y += level);
    program.point[0] += level;
    program.extent[0] += level;
    program
}

fn constrained_fit(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let n = program.dimension();
    let residuals: Vec<f64> = (0..2 * n).map(|_| draw.zero_or(-9..=9)).collect();
    let (loss, slopes): (Loss, Vec<f64>) = if draw.one_in(2) {
        (Loss::Squares, times(2.0, &residuals))
    } else {
        let slope = |r: &f64| {
            if *r == 0.0 {
                draw.integer(-4..=4) / 4.0
            } else {
                r.signum()
            }
        };
        (Loss::Absolute, residuals.iter().map(slope).collect())
    };
    program.plant_loss(
        program.loss_through(loss, draw.rows(2 * n, n), &residuals),
        &slopes,
    );
    let active = draw.count(1..=n);
    let rows = draw.rows(active, n);
    program.plant_cone(draw, &rows, 0);
    program.plant_box(draw);
    program.planted().well_posed()
}

/// Enough pieces for a working set. A few rows come twice, with the worst error of either sign.
fn many_rows(draw: &mut Draw) -> Program {
    let n = draw.count(2..=6);
    let mut program = Program::at(draw.integers(n, -9..=9));
    let (m, pairs) = (draw.count(12 * n + 21..=200), draw.count(1..=n));
    let (mut rows, mut residuals) = (draw.spanning_rows(m, n), draw.integers(m, -19..=19));
    for pair in draw.order(m).chunks(2).take(pairs) {
        rows[pair[0]] = rows[pair[1]].clone();
        (residuals[pair[0]], residuals[pair[1]]) = (20.0, -20.0);
    }
    program.is_bounded = has_full_rank(&rows);
    program.objective = program.loss_through(Loss::Worst, rows, &residuals);
    program.planted().with_interior()
}

/// Each group's best level is its median. The responses are decimals, and the intercept is spare.
fn decimal_median(draw: &mut Draw) -> Program {
    let (groups, each) = (draw.count(2..=6), draw.count(2..=7));
    let y = draw.decimals(groups * each, 1..=9999);
    let median = |group: &[f64]| {
        let mut sorted = group.to_vec();
        sorted.sort_by(f64::total_cmp);
        sorted[each / 2]
    };
    let mut program = Program::at(y.chunks(each).map(median).collect());
    program.objective = Function::new(
        Loss::Absolute,
        matrix(y.len(), groups, |i, j| f64::from(i / each == j)),
        y,
    );
    program.add_redundant_column(&vec![1.0; groups]);
    program.planted().with_interior()
}

/// A plane separates the classes, but for pairs of opposite labels that lie on it and cost 2 ln 2.
fn separable_logistic(draw: &mut Draw) -> Program {
    let (n, pairs) = (draw.count(2..=8), draw.choose(&[0, 0, 1, 3]));
    let normal = [vec![1.0], draw.integers(n - 1, -3..=3)].concat();
    let mut sample = |margin: i32| {
        let mut row = draw.row(n);
        row[0] -= Sum::of(margin.into()).dot(&row, &normal).exact();
        row
    };
    let mut rows: Matrix = (0..3 * n as i32).map(|i| sample(1 + i % 9)).collect();
    for _ in 0..pairs {
        let row = sample(0);
        rows.extend([times(-1.0, &row), row]);
    }
    let zeros = vec![0.0; rows.len()];
    Program {
        objective: Function::new(Loss::Logistic, rows, zeros),
        truth: Truth::Infimum(2.0 * f64::from(pairs) * 2_f64.ln()),
        // At this margin the separated samples cost less than the optimum's last digit.
        ..Program::at(times(40.0, &normal))
    }
}

/// Each group's best coefficient is its log odds. Half the time there is a spare intercept.
fn grouped_logistic(draw: &mut Draw) -> Program {
    let groups = draw.count(2..=6);
    let (mut rows, mut odds) = (vec![], vec![]);
    for row in identity(groups) {
        let (wins, losses) = (draw.count(1..=6), draw.count(1..=6));
        rows.extend(vec![times(-1.0, &row); wins]);
        rows.extend(vec![row; losses]);
        odds.push((wins as f64 / losses as f64).ln());
    }
    let zeros = vec![0.0; rows.len()];
    let mut program = Program::at(odds).well_posed();
    program.objective = Function::new(Loss::Logistic, rows, zeros);
    if draw.one_in(2) {
        program.add_redundant_column(&vec![1.0; groups]);
    }
    program.planted()
}
