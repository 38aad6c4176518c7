//! Quadratic forms.

use super::fits::{best_fit, design, repeat_columns, responses};
use super::linear::{blank, start_far};
use crate::draw::Draw;
use crate::exact::{Matrix, Sum, column, gram, matrix, times};
use crate::function::{Function, Loss};
use crate::program::Program;

super::kinds!(Program:
    definite_form, singular_form, gram_form, covariance, ravine, far_start_form, least_norm,
);

/// BᵀB for a matrix B with fewer rows than columns.
fn singular(draw: &mut Draw, n: usize) -> Matrix {
    let rank = draw.count(1..=n - 1);
    gram(&draw.rows(rank, n))
}

fn with_rows(draw: &mut Draw, mut program: Program) -> Program {
    if !draw.one_in(3) {
        let active = draw.count(0..=program.dimension());
        let rows = draw.rows(active, program.dimension());
        program.plant_cone(draw, &rows, 0);
        program.plant_slack_rows(draw);
    }
    program.planted().with_interior()
}

fn definite_form(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let n = program.dimension();
    program.plant_form(gram(&draw.spanning_rows(n + 1, n)));
    with_rows(draw, program).well_posed()
}

fn singular_form(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    program.plant_form(singular(draw, program.dimension()));
    with_rows(draw, program)
}

/// Least squares through its normal equations, perhaps with years and with redundant columns.
fn gram_form(draw: &mut Draw) -> Program {
    let rows = design(draw);
    let y = responses(draw, &rows);
    let mut program = best_fit(Loss::Squares, rows.clone(), y.clone());
    program.objective = Function {
        linear: (0..rows[0].len())
            .map(|j| -2.0 * Sum::of(0.0).dot(&column(&rows, j), &y).exact())
            .collect(),
        rest: Sum::of(0.0).dot(&y, &y).exact(),
        ..Function::form(gram(&rows))
    };
    if draw.one_in(2) {
        program.add_to_column(1, draw.precision.pick(20.0, 2000.0), 0);
    }
    if draw.one_in(3) {
        program
    } else {
        repeat_columns(draw, program)
    }
}

/// There are fewer periods than assets, and one portfolio has no risk.
fn covariance(draw: &mut Draw) -> Program {
    let n = draw.count(3..=12);
    let periods = draw.count(2..=n - 1);
    // The last asset makes the returns of the portfolio `holdings` vanish.
    let holdings = [draw.integers(n - 1, 0..=3), vec![1.0]].concat();
    let mut returns = draw.rows(periods, n);
    for row in &mut returns {
        row[n - 1] -= Sum::of(0.0).dot(row, &holdings).exact();
    }
    let total: f64 = holdings.iter().sum();
    // Returns come in 128ths, which are about percents and are exact.
    let unit = 128_f64.powi(-2);
    let objective = Function::form(gram(&returns).iter().map(|row| times(unit, row)).collect());
    let mut program = Program::solved(objective, holdings.iter().map(|v| v / total).collect(), 0.0);
    program.extent = program
        .point
        .iter()
        .map(|v| v.max(1.0 / n as f64))
        .collect();
    program.equal(&vec![1.0; n], 1.0, 0.0);
    if draw.one_in(2) {
        (0..n).for_each(|j| program.below(&program.axis(j, -1.0), 0.0, 0.0));
        program.is_bounded = true;
    }
    Program {
        unit,
        start: vec![1.0 / n as f64; n],
        ..program.with_interior()
    }
}

/// The curvatures differ by many orders of magnitude, along no axis.
fn ravine(draw: &mut Draw) -> Program {
    let n = draw.count(2..=8);
    let mut program = Program::at(draw.integers(n, -9..=9));
    let mut rows = draw.spanning_rows(n, n);
    rows[0] = times(draw.power_of_ten(1, 5), &rows[0]);
    program.plant_form(gram(&rows));
    program.planted().well_posed()
}

fn far_start_form(draw: &mut Draw) -> Program {
    let program = definite_form(draw);
    start_far(draw, program)
}

/// The shortest weights with given moments, of times that may be years.
fn least_norm(draw: &mut Draw) -> Program {
    let (n, degree) = (draw.count(5..=9), draw.count(1..=3));
    let origin = draw.choose(&[0, 10, draw.precision.pick(20, 2000)]);
    let (a, b) = (draw.integer(1..=9), draw.integer(-3..=3));
    let mut program = Program::at((0..n).map(|t| a + b * t as f64).collect());
    program.plant_form(matrix(n, n, |i, j| f64::from(i == j)));
    let multipliers = [-2.0 * (a - b * origin as f64), -2.0 * b, 0.0, 0.0];
    for (row, multiplier) in matrix(degree + 1, n, |k, t| (origin + t).pow(k as u32) as f64)
        .iter()
        .zip(multipliers)
    {
        program.plant_equality(row, multiplier);
    }
    program.planted().with_interior()
}
