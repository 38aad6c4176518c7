//! Linear programs.

use crate::draw::Draw;
use crate::exact::{Matrix, Sum, combine, identity, matrix, simplex, times};
use crate::function::Function;
use crate::program::{Program, Truth};

super::kinds!(Program:
    vertex, degenerate_vertex, optimal_face, split_variables, random_lp, standard_form, transport,
    network_flow, big_m, thin_slab, opposite_pairs, one_point_polytope, empty_rows, schedule,
    redundant_equalities, near_dependent, far_start, far_optimum, huge_budget, knapsack,
    growth_chain, klee_minty,
);

/// A program with a small integer solution, and nothing in it yet.
pub fn blank(draw: &mut Draw) -> Program {
    let n = draw.dimension();
    Program::at(draw.integers(n, -9..=9))
}

/// Makes the point the only solution.
fn corner(draw: &mut Draw, mut program: Program) -> Program {
    let rows = draw.spanning_rows(program.dimension(), program.dimension());
    program.plant_cone(draw, &rows, 1);
    program.plant_slack_rows(draw);
    program.planted()
}

pub fn vertex(draw: &mut Draw) -> Program {
    let program = blank(draw);
    corner(draw, program).well_posed()
}

/// More rows meet at the solution than it needs, some of them twice.
fn degenerate_vertex(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let n = program.dimension();
    let mut rows = draw.spanning_rows(2 * n, n);
    rows.push(times(3.0, &rows[0]));
    program.plant_cone(draw, &rows, 0);
    program.plant_box(draw);
    program.planted().well_posed()
}

fn optimal_face(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let active = draw.count(1..=program.dimension() - 1);
    let rows = draw.rows(active, program.dimension());
    program.plant_cone(draw, &rows, 1);
    program.plant_slack_rows(draw);
    program.planted().with_interior()
}

/// Each free variable is the difference of two nonnegative ones.
fn split_variables(draw: &mut Draw) -> Program {
    let n = draw.count(1..=6);
    let free = Program::at(draw.integers(n, -30..=30));
    let free = corner(draw, free);
    let both = |v: &[f64]| [v, &times(-1.0, v)].concat();
    let mut program = Program::at(both(&free.point).iter().map(|v| v.max(0.0)).collect());
    (program.objective, program.constraints) = (free.objective, free.constraints);
    program.substitute(&both);
    for j in 0..2 * n {
        program.below(&program.axis(j, -1.0), 0.0, 0.0);
    }
    program.planted().with_interior()
}

/// Nothing is planted: the simplex method finds the answer, or a ray.
fn random_lp(draw: &mut Draw) -> Program {
    let n = draw.count(2..=9);
    let m = draw.count(n..=2 * n);
    let (a, b, c) = (draw.rows(m, n), draw.integers(m, 1..=99), draw.row(n));
    let answer = simplex(&c, 0.0, &a, &b);
    let objective = Function::affine(c, 0.0);
    let (mut program, multipliers) = match answer {
        Some(best) => (
            Program::solved(objective, best.x, best.value),
            best.multipliers,
        ),
        None => (
            Program {
                objective,
                truth: Truth::Unbounded,
                ..Program::at(vec![0.0; n])
            },
            vec![0.0; n + m],
        ),
    };
    for (j, multiplier) in multipliers.iter().enumerate() {
        match j.checked_sub(n) {
            None => program.below(&program.axis(j, -1.0), 0.0, *multiplier),
            Some(i) => program.below(&a[i], b[i], *multiplier),
        }
    }
    program.is_bounded = multipliers.iter().filter(|v| **v > 0.0).count() == n;
    program.with_interior()
}

/// Ax = b and x ≥ 0, at a point that often has more zeros than a vertex needs.
fn standard_form(draw: &mut Draw) -> Program {
    let n = draw.dimension();
    let mut program = Program::at((0..n).map(|_| draw.integer(-9..=9).max(0.0)).collect());
    for _ in 0..draw.count(1..=n) {
        program.plant_equality(&draw.row(n), draw.integer(-3..=3));
    }
    program.plant_nonnegative(draw);
    program.planted()
}

/// The rows that sum each row of a table, and then each column.
pub fn margins(sources: usize, sinks: usize) -> Matrix {
    matrix(sources + sinks, sources * sinks, |i, cell| {
        f64::from(i == cell / sinks || i == sources + cell % sinks)
    })
}

/// Some sources and sinks have nothing to ship.
fn transport(draw: &mut Draw) -> Program {
    let (sources, sinks) = (draw.count(2..=4), draw.count(2..=4));
    let is_open: Vec<bool> = (0..sources + sinks).map(|_| !draw.one_in(4)).collect();
    let flows = matrix(sources, sinks, |i, j| {
        f64::from(is_open[i] && is_open[sources + j]) * draw.zero_or(1..=40)
    });
    let mut program = Program::at(flows.concat());
    for row in margins(sources, sinks) {
        program.plant_equality(&row, draw.integer(-9..=-1));
    }
    program.plant_nonnegative(draw);
    program.planted()
}

/// Flow is conserved at every node, so one equality follows from the others.
fn network_flow(draw: &mut Draw) -> Program {
    let (nodes, arcs) = (draw.count(3..=6), draw.count(4..=12));
    let ends: Vec<_> = (0..arcs).map(|_| draw.order(nodes)).collect();
    let mut program = Program::at((0..arcs).map(|_| draw.zero_or(1..=20)).collect());
    for row in matrix(nodes, arcs, |i, j| {
        f64::from(ends[j][0] == i) - f64::from(ends[j][1] == i)
    }) {
        program.plant_equality(&row, draw.integer(-9..=9));
    }
    program.plant_nonnegative(draw);
    for row in identity(arcs) {
        if draw.one_in(3) {
            program.plant_active(&row, draw.zero_or(1..=9));
        } else {
            program.plant_slack(&row, draw.integer(1..=20));
        }
    }
    program.planted()
}

/// A node of a branch-and-bound tree: bounds fix which sites are open, and x ≤ M · open.
fn big_m(draw: &mut Draw) -> Program {
    let (sites, big) = (draw.count(2..=5), 100.0 * draw.power_of_ten(4, 7));
    let open: Vec<f64> = (0..sites)
        .map(|i| f64::from(i == 0 || draw.one_in(2)))
        .collect();
    let made: Vec<f64> = open
        .iter()
        .map(|open| open * draw.integer(1..=60))
        .collect();
    let mut program = Program::at([&made[..], &open].concat());
    program.plant_active(
        &[vec![-1.0; sites], vec![0.0; sites]].concat(),
        draw.integer(20..=40),
    );
    for i in 0..sites {
        let (amount, switch) = (program.axis(i, 1.0), program.axis(sites + i, 1.0));
        let link = combine(&amount, -big, &switch);
        let saving = draw.zero_or(1..=19);
        // No relative change of the data opens a closed site, so its link adds no sensitivity.
        program.below(&link, 0.0, 0.0);
        program.balance(saving, &amount);
        program.below(
            &amount,
            made[i] + (1.0 - open[i]) * draw.integer(1..=60),
            saving * open[i],
        );
        program.below(&times(-1.0, &amount), 0.0, 0.0);
        program.plant_active(&switch, 0.0);
        program.plant_active(&times(-1.0, &switch), draw.integer(100..=999));
    }
    program.planted()
}

/// Rows with a parallel one at a distance of `width` behind them.
fn slabs(draw: &mut Draw, width: f64) -> Program {
    let mut program = vertex(draw);
    for i in 0..draw.count(1..=program.dimension()) {
        let row = times(-1.0, &program.constraints[i].function.linear);
        program.plant_slack(&row, width);
    }
    Program {
        has_interior: false,
        ..program
    }
}

fn thin_slab(draw: &mut Draw) -> Program {
    let bits = draw.count(4..=draw.precision.pick(13, 40));
    slabs(draw, 0.5_f64.powi(bits as i32))
}

fn opposite_pairs(draw: &mut Draw) -> Program {
    slabs(draw, 0.0)
}

/// A positive combination of the rows vanishes, so they all hold with equality.
fn one_point_polytope(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let n = program.dimension();
    let mut last = vec![0.0; n];
    for row in draw.spanning_rows(n, n) {
        program.plant_active(&row, draw.integer(0..=4));
        last = combine(&last, -draw.integer(1..=3), &row);
    }
    program.plant_active(&last, 0.0);
    program.planted()
}

fn empty_rows(draw: &mut Draw) -> Program {
    let mut program = vertex(draw);
    let zeros = vec![0.0; program.dimension()];
    program.below(&zeros, draw.zero_or(1..=9), 0.0);
    program.equal(&zeros, 0.0, 0.0);
    Program {
        is_bounded: false,
        ..program
    }
}

/// Jobs in turn within a window, in years, Unix seconds or milliseconds. The span is to be short.
fn schedule(draw: &mut Draw) -> Program {
    let n = draw.count(2..=8);
    let open = draw.choose(draw.precision.pick(
        &[0.0, 2024.0, 45_000.0][..],
        &[2024.0, 1.7e9, 1.7e9, 1.7e12],
    ));
    let mut times = vec![open];
    for _ in 1..n {
        times.push(times[times.len() - 1] + draw.integer(1..=900));
    }
    let mut program = Program::at(times);
    for j in 1..n {
        program.plant_active(
            &combine(&program.axis(j - 1, 1.0), -1.0, &program.axis(j, 1.0)),
            1.0,
        );
    }
    let spare = draw.zero_or(1..=200);
    program.plant_active(&program.axis(0, -1.0), 0.0);
    program.plant_slack(&program.axis(n - 1, 1.0), spare);
    program.has_interior = spare > 0.0;
    program.is_bounded = true;
    program.planted()
}

fn redundant_equalities(draw: &mut Draw) -> Program {
    let mut program = blank(draw);
    let n = program.dimension();
    let count = draw.count(1..=n);
    let rows = draw.rows(count, n);
    for row in &rows {
        program.plant_equality(row, draw.integer(-4..=4));
    }
    for _ in 0..draw.count(1..=4) {
        let sum = rows.iter().fold(vec![0.0; n], |sum, row| {
            combine(&sum, draw.integer(-3..=3), row)
        });
        program.plant_equality(&sum, 0.0);
    }
    for _ in count..n {
        program.plant_active(&draw.row(n), draw.integer(1..=5));
    }
    program.plant_box(draw);
    program.planted()
}

/// Two equalities agree to many digits, and the answer rests on their difference.
fn near_dependent(draw: &mut Draw) -> Program {
    let n = draw.count(3..=8);
    let mut program = Program::at(draw.integers(n, -9..=9));
    let (rows, factor) = (draw.spanning_rows(n, n), draw.power_of_ten(3, 12));
    let multiplier = draw.integer(1..=4);
    program.plant_equality(&rows[0], -factor * multiplier);
    program.plant_equality(&combine(&rows[1], factor, &rows[0]), multiplier);
    for row in &rows[2..] {
        program.plant_active(row, draw.integer(1..=5));
    }
    program.plant_box(draw);
    program.planted()
}

pub fn start_far(draw: &mut Draw, program: Program) -> Program {
    let far = 100.0 * draw.power_of_ten(3, 10);
    Program {
        start: times(far, &draw.row(program.dimension())),
        ..program
    }
}

fn far_start(draw: &mut Draw) -> Program {
    let program = vertex(draw);
    start_far(draw, program)
}

fn far_optimum(draw: &mut Draw) -> Program {
    let (n, far) = (draw.count(2..=8), draw.power_of_ten(3, 11));
    let program = Program::at(combine(&draw.row(n), far, &draw.row(n)));
    corner(draw, program).well_posed()
}

/// Limits that stand for "no limit".
fn huge_budget(draw: &mut Draw) -> Program {
    let mut program = if draw.one_in(2) {
        vertex(draw)
    } else {
        optimal_face(draw)
    };
    let (n, budget) = (
        program.dimension(),
        draw.precision.round(1e4 * draw.power_of_ten(8, 16)),
    );
    program.below(&draw.integers(n, 1..=9), budget, 0.0);
    if draw.one_in(2) {
        for row in identity(n) {
            program.below(&times(-1.0, &row), budget, 0.0);
        }
    }
    program
}

/// The fractional knapsack on prices in cents, by the greedy rule.
fn knapsack(draw: &mut Draw) -> Program {
    let n = draw.dimension();
    let (profits, weights) = (draw.decimals(n, 1..=9999), draw.decimals(n, 1..=999));
    let share = draw.integer(10..=90) / 100.0;
    let capacity = draw.precision.round(share * weights.iter().sum::<f64>());
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by(|&i, &k| (profits[k] / weights[k]).total_cmp(&(profits[i] / weights[i])));
    let (mut point, mut room, mut price) = (vec![0.0; n], Sum::of(capacity), 0.0);
    for j in order {
        if room.rounded() > 0.0 {
            (point[j], price) = (
                (room.rounded() / weights[j]).min(1.0),
                profits[j] / weights[j],
            );
        }
        room = room.plus(-weights[j]);
    }
    let mut program = Program::at(point);
    program.objective.linear = times(-1.0, &profits);
    program.below(&weights, capacity, price);
    for j in 0..n {
        let gain = profits[j] - price * weights[j];
        program.below(&program.axis(j, 1.0), 1.0, gain.max(0.0));
        program.below(&program.axis(j, -1.0), 0.0, (-gain).max(0.0));
    }
    program.planted().well_posed()
}

/// Each variable is at least a multiple of the one before.
fn growth_chain(draw: &mut Draw) -> Program {
    let (n, factor) = (
        draw.count(2..=draw.precision.pick(6, 12)),
        draw.choose(&[2_u64, 3, 5, 10]),
    );
    let power = |k: usize| factor.pow(k as u32) as f64;
    let mut program = Program::at((0..n).map(power).collect());
    program.plant_active(&program.axis(0, -1.0), power(n - 1));
    for j in 1..n {
        program.plant_active(
            &combine(&program.axis(j, -1.0), power(1), &program.axis(j - 1, 1.0)),
            power(n - 1 - j),
        );
    }
    program.planted().well_posed()
}

fn klee_minty(draw: &mut Draw) -> Program {
    let n = draw.count(2..=draw.precision.pick(8, 14));
    let side = |i: usize| 5_u64.pow(i as u32 + 1) as f64;
    let mut program = Program::at((0..n).map(|j| f64::from(j == n - 1) * side(j)).collect());
    let cube = matrix(n, n, |i, j| {
        if j < i {
            f64::from(2 << (i - j))
        } else {
            f64::from(i == j)
        }
    });
    program.plant_active(&cube[n - 1], 1.0);
    program.below(&program.axis(n - 1, -1.0), 0.0, 0.0);
    for (i, row) in cube[..n - 1].iter().enumerate() {
        program.below(row, side(i), 0.0);
        program.plant_active(&program.axis(i, -1.0), f64::from(1 << (n - 1 - i)));
    }
    program.planted().well_posed()
}
