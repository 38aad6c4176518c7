//! Saddle points and variational inequalities.

use crate::draw::{Draw, Precision};
use crate::exact::{Matrix, Sum, column, matrix, simplex, times};
use crate::game::{Game, Set, Side};
use crate::program::Truth;

super::kinds!(Game:
    game_matrix, game_repeated_moves, game_fair, saddle_boxes, saddle_curved, saddle_lagrangian,
    saddle_far_start, saddle_none, operator_box, operator_simplex, operator_complementary,
);

/// The same game in other units, and in `f32` if its data is exact there.
pub fn disguised(mut game: Game, draw: &mut Draw) -> Game {
    let factor = if draw.one_in(3) {
        draw.power_of_two(10, 30)
    } else {
        1.0
    };
    let own = game
        .sides
        .iter_mut()
        .flat_map(|side| side.curvature.iter_mut().chain(&mut side.linear));
    let mut is_exact = true;
    for number in own.chain(game.coupling.iter_mut().flatten()) {
        *number *= factor;
        is_exact &= draw.precision.round(*number) == *number;
    }
    if let Truth::Minimum(value) = &mut game.truth {
        *value *= factor;
    }
    let precision = if is_exact {
        draw.precision
    } else {
        Precision::Double
    };
    Game {
        unit: game.unit * factor,
        precision,
        ..game
    }
}

fn side(set: Set, point: Vec<f64>) -> Side {
    let zeros = vec![0.0; point.len()];
    Side {
        set,
        curvature: zeros.clone(),
        linear: zeros.clone(),
        start: zeros,
        point,
    }
}

fn game(sides: Vec<Side>, coupling: Matrix, value: f64) -> Game {
    Game {
        sides,
        coupling,
        precision: Precision::Double,
        truth: Truth::Minimum(value),
        unit: 1.0,
    }
}

/// With all payoffs made positive, x / value is the largest sum with Aᵀx ≤ 1.
fn mixed_strategies(payoffs: Matrix) -> Game {
    let (m, n, lift) = (payoffs.len(), payoffs[0].len(), 10.0);
    let lifted = matrix(n, m, |j, i| payoffs[i][j] + lift);
    let best = simplex(&vec![-1.0; m], 0.0, &lifted, &vec![1.0; n]).expect("payoffs are positive");
    let mix = |v: &[f64]| {
        side(
            Set::Simplex(1.0),
            v.iter().map(|v| -v / best.value).collect(),
        )
    };
    let sides = vec![mix(&best.x), mix(&best.multipliers[m..])];
    // The value is the least t with Aᵀx ≤ t on the simplex, which is found again with no division.
    // There x₀ = 1 − Σx, and t = lift − s.
    let rows: Matrix = (0..n)
        .map(|j| {
            (1..m)
                .map(|i| payoffs[i][j] - payoffs[0][j])
                .chain([1.0])
                .collect()
        })
        .chain([[vec![1.0; m - 1], vec![0.0]].concat()])
        .collect();
    let limits: Vec<f64> = payoffs[0].iter().map(|a| lift - a).chain([1.0]).collect();
    let value = simplex(
        &[vec![0.0; m - 1], vec![-1.0]].concat(),
        lift,
        &rows,
        &limits,
    )
    .expect("the simplex is bounded")
    .value;
    game(sides, payoffs, value)
}

fn game_matrix(draw: &mut Draw) -> Game {
    let (m, n) = (draw.count(2..=6), draw.count(2..=6));
    mixed_strategies(draw.rows(m, n))
}

fn game_repeated_moves(draw: &mut Draw) -> Game {
    let (m, n) = (draw.count(3..=6), draw.count(3..=6));
    let moves = draw.rows(m - 1, n - 1);
    mixed_strategies(matrix(m, n, |i, j| moves[i % (m - 1)][j % (n - 1)]))
}

fn skew(draw: &mut Draw, n: usize) -> Matrix {
    let entries = draw.rows(n, n);
    matrix(n, n, |i, j| {
        f64::from(i < j) * entries[i][j] - f64::from(j < i) * entries[j][i]
    })
}

fn game_fair(draw: &mut Draw) -> Game {
    let n = draw.count(2..=6);
    mixed_strategies(skew(draw, n))
}

/// A side whose `linear` holds, for now, the slope that its set's multipliers allow at the point.
/// The bounds that are not active lie up to `room` away.
fn boxed(draw: &mut Draw, n: usize, room: f64, curvature: i32) -> Side {
    let point = draw.integers(n, -9..=9);
    let (mut low, mut high, mut slopes) = (vec![], vec![], vec![]);
    for x in &point {
        let (sign, width) = (
            draw.choose(&[-1.0, 0.0, 0.0, 1.0]),
            room * draw.integer(1..=9),
        );
        low.push(if sign > 0.0 { *x } else { x - width });
        high.push(if sign < 0.0 { *x } else { x + width });
        slopes.push(sign * draw.zero_or(1..=9));
    }
    Side {
        linear: slopes,
        curvature: draw.integers(n, curvature.min(1)..=curvature),
        ..side(Set::Box(low, high), point)
    }
}

/// Turns the slopes of the sides into the linear terms that give them.
fn planted(mut sides: Vec<Side>, coupling: Matrix) -> Game {
    let (x, y) = (sides[0].point.clone(), sides[sides.len() - 1].point.clone());
    // A saddle function has the slope 2dx where an operator has dx.
    let factor = sides.len() as f64;
    for (k, side) in sides.iter_mut().enumerate() {
        for j in 0..side.point.len() {
            let own = Sum::of(side.linear[j]).product(-factor * side.curvature[j], side.point[j]);
            let coupled = if k == 0 {
                own.dot(&times(-1.0, &coupling[j]), &y)
            } else {
                own.dot(&column(&coupling, j), &x)
            };
            side.linear[j] = coupled.exact();
        }
    }
    let mut game = game(sides, coupling, 0.0);
    if game.sides.len() == 2 {
        game.truth = Truth::Minimum(game.payoff(&x, &y).exact());
    }
    game
}

fn saddle(draw: &mut Draw, room: f64, curvatures: [i32; 2]) -> Game {
    let (m, n) = (draw.count(1..=5), draw.count(1..=5));
    planted(
        vec![
            boxed(draw, m, room, curvatures[0]),
            boxed(draw, n, room, curvatures[1]),
        ],
        draw.rows(m, n),
    )
}

fn saddle_boxes(draw: &mut Draw) -> Game {
    saddle(draw, 1.0, [0, 0])
}

fn saddle_curved(draw: &mut Draw) -> Game {
    saddle(draw, f64::INFINITY, [5, 5])
}

/// The Lagrangian of a linear or quadratic program: a side has neither curvature nor a bounded set.
fn saddle_lagrangian(draw: &mut Draw) -> Game {
    let curvature = draw.choose(&[0, 5]);
    saddle(draw, f64::INFINITY, [curvature, 0])
}

fn saddle_far_start(draw: &mut Draw) -> Game {
    let (mut game, far) = (saddle_curved(draw), draw.power_of_ten(4, 9));
    for side in &mut game.sides {
        side.start = times(far, &draw.row(side.point.len()));
    }
    game
}

/// One side has an empty set, or gains without limit by a variable that nothing else touches.
fn saddle_none(draw: &mut Draw) -> Game {
    let mut game = saddle_boxes(draw);
    let Set::Box(low, high) = &mut game.sides[0].set else {
        unreachable!()
    };
    if draw.one_in(2) {
        low[0] = high[0] + 1.0;
        return Game {
            truth: Truth::Infeasible,
            ..game
        };
    }
    high[0] = f64::INFINITY;
    game.sides[0].linear[0] = draw.integer(-9..=-1);
    game.coupling[0].fill(0.0);
    Game {
        truth: Truth::Unbounded,
        ..game
    }
}

fn operator(draw: &mut Draw, room: f64) -> Game {
    let (n, curvature) = (draw.count(2..=8), draw.choose(&[0, 5]));
    planted(vec![boxed(draw, n, room, curvature)], skew(draw, n))
}

fn operator_box(draw: &mut Draw) -> Game {
    operator(draw, 1.0)
}

fn operator_complementary(draw: &mut Draw) -> Game {
    operator(draw, f64::INFINITY)
}

/// As in a traffic equilibrium: the routes in use cost the same, and no other costs less.
fn operator_simplex(draw: &mut Draw) -> Game {
    let (n, cost) = (draw.count(2..=8), draw.integer(-9..=9));
    let flows: Vec<f64> = (0..n)
        .map(|j| f64::from(j == 0) + draw.zero_or(1..=9))
        .collect();
    let linear = flows
        .iter()
        .map(|flow| cost + f64::from(*flow == 0.0) * draw.zero_or(1..=9))
        .collect();
    planted(
        vec![Side {
            linear,
            ..side(Set::Simplex(flows.iter().sum()), flows)
        }],
        skew(draw, n),
    )
}
