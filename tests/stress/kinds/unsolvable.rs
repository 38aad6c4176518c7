//! Infeasible and unbounded problems.

use super::curved::ball;
use super::linear::{blank, margins};
use crate::draw::Draw;
use crate::exact::{Matrix, Sum, combine, gram, identity, times};
use crate::function::{Function, Loss};
use crate::program::{Program, Truth};

super::kinds!(Program:
    infeasible_rows, infeasible_narrowly, infeasible_far_out, infeasible_equalities,
    infeasible_transport, infeasible_balls, infeasible_domain, unbounded_lp, unbounded_faintly,
    unbounded_form, unbounded_fit,
);

fn infeasible(draw: &mut Draw, mut program: Program) -> Program {
    program.objective.linear = draw.row(program.dimension());
    Program {
        truth: Truth::Infeasible,
        ..program
    }
}

/// A positive combination of some rows reads 0 ≤ −gap (Farkas).
fn conflict(draw: &mut Draw, gap: f64) -> Program {
    let mut program = blank(draw);
    let n = program.dimension();
    let mut last = vec![0.0; n];
    for _ in 0..draw.count(1..=n.min(8)) {
        let row = draw.row(n);
        program.plant_slack(&row, 0.0);
        last = combine(&last, -draw.integer(1..=3), &row);
    }
    program.plant_slack(&last, -gap);
    program.plant_slack_rows(draw);
    infeasible(draw, program)
}

fn infeasible_rows(draw: &mut Draw) -> Program {
    let gap = draw.integer(5..=40);
    conflict(draw, gap)
}

fn infeasible_narrowly(draw: &mut Draw) -> Program {
    let bits = draw.count(0..=draw.precision.pick(0, 12));
    conflict(draw, 0.5_f64.powi(bits as i32))
}

/// Two rows with small data conflict, and bounds push the search to where that is below rounding.
fn infeasible_far_out(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let (far, limit) = (100.0 * draw.power_of_ten(4, 12), draw.integer(-9..=9));
    let difference = combine(&program.axis(0, 1.0), -1.0, &program.axis(1, 1.0));
    program.below(&difference, limit, 0.0);
    program.below(&times(-1.0, &difference), -limit - draw.integer(1..=9), 0.0);
    (0..program.dimension()).for_each(|j| program.below(&program.axis(j, -1.0), -far, 0.0));
    infeasible(draw, program)
}

fn infeasible_equalities(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let n = program.dimension();
    let mut last = vec![0.0; n];
    for _ in 0..draw.count(1..=n.min(8)) {
        let row = draw.row(n);
        program.plant_equality(&row, 0.0);
        last = combine(&last, draw.integer(-3..=3), &row);
    }
    let target = program.level(&last) - draw.integer(1..=9);
    if draw.one_in(2) {
        program.equal(&last, target, 0.0);
    } else {
        program.below(&last, target, 0.0);
    }
    infeasible(draw, program)
}

/// The demand exceeds the supply.
fn infeasible_transport(draw: &mut Draw) -> Program {
    let (sources, sinks) = (draw.count(2..=3), draw.count(2..=4));
    let mut program = Program::at((0..sources * sinks).map(|_| draw.zero_or(1..=20)).collect());
    for (i, row) in margins(sources, sinks).iter().enumerate() {
        if i < sources {
            program.plant_slack(row, 0.0);
        } else {
            program.equal(row, program.level(row) + f64::from(i == sources), 0.0);
        }
    }
    program.plant_nonnegative(draw);
    infeasible(draw, program)
}

fn infeasible_balls(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let step = draw.row(program.dimension());
    let length = Sum::of(0.0).dot(&step, &step).exact().sqrt();
    let radius = (5.0 * length).floor() - 0.5;
    program.constrain(ball(&program.point, radius), 0.0);
    program.constrain(ball(&combine(&program.point, 10.0, &step), radius), 0.0);
    infeasible(draw, program)
}

/// The constraint can be met, but not where the logarithms are defined.
fn infeasible_domain(draw: &mut Draw) -> Program {
    let n = draw.count(2..=8);
    let mut program = Program::at(vec![1.0; n]);
    program.objective = Function::new(
        draw.choose(&[Loss::Barrier, Loss::Information]),
        identity(n),
        vec![0.0; n],
    );
    program.below(&draw.integers(n, 1..=9), draw.integer(-9..=-1), 0.0);
    Program {
        truth: Truth::Infeasible,
        start: vec![1.0; n],
        ..program
    }
}

/// A program with the point feasible, and a direction whose first entry is one.
struct Ray {
    program: Program,
    direction: Vec<f64>,
}

impl Ray {
    fn new(draw: &mut Draw) -> Self {
        let program = blank(draw);
        let direction = [vec![1.0], draw.integers(program.dimension() - 1, -2..=2)].concat();
        Self { program, direction }
    }

    /// A row with the given slope along the ray.
    fn row(&self, draw: &mut Draw, slope: f64) -> Vec<f64> {
        let mut row = draw.row(self.direction.len());
        row[0] -= Sum::of(-slope).dot(&row, &self.direction).exact();
        row
    }

    fn level_rows(&self, draw: &mut Draw) -> Matrix {
        (0..draw.count(1..=self.direction.len()))
            .map(|_| self.row(draw, 0.0))
            .collect()
    }

    /// Adds rows that the ray leaves behind or, in half the programs, runs along.
    fn add_rows(&mut self, draw: &mut Draw) {
        let least = draw.choose(&[0, 1]);
        for _ in 0..draw.count(1..=2 * self.direction.len()) {
            let slope = -draw.integer(least..=4);
            self.program
                .plant_slack(&self.row(draw, slope), draw.integer(1..=20));
        }
    }

    fn falling(mut self, draw: &mut Draw, fall: f64) -> Program {
        self.program.objective.linear = self.row(draw, -fall);
        Program {
            truth: Truth::Unbounded,
            ..self.program
        }
    }
}

fn unbounded_lp(draw: &mut Draw) -> Program {
    let (mut ray, fall) = (Ray::new(draw), draw.integer(1..=9));
    ray.add_rows(draw);
    if draw.one_in(3) {
        ray.program.plant_equality(&ray.row(draw, 0.0), 0.0);
    }
    ray.falling(draw, fall)
}

/// The objective is bounded but for a faint slope in a variable of its own.
fn unbounded_faintly(draw: &mut Draw) -> Program {
    let mut program = super::linear::vertex(draw);
    let n = program.dimension();
    program.add_redundant_column(&vec![0.0; n]);
    program.objective.linear[n] = -draw.precision.round(1.0 / draw.power_of_ten(4, 12));
    Program {
        truth: Truth::Unbounded,
        ..program
    }
}

/// The linear term has a part in the null space of the form.
fn unbounded_form(draw: &mut Draw) -> Program {
    let (mut ray, fall) = (Ray::new(draw), draw.integer(1..=9));
    ray.program.objective = Function::form(gram(&ray.level_rows(draw)));
    ray.falling(draw, fall)
}

fn unbounded_fit(draw: &mut Draw) -> Program {
    let (mut ray, fall) = (Ray::new(draw), draw.integer(1..=9));
    let rows = ray.level_rows(draw);
    let targets = draw.integers(rows.len(), -20..=20);
    ray.program.objective = Function::new(
        draw.choose(&[Loss::Absolute, Loss::Worst, Loss::Norm, Loss::Squares]),
        rows,
        targets,
    );
    ray.falling(draw, fall)
}
