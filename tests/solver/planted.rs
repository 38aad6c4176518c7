//! Random problems built around a known optimum.
//!
//! Every function is written in u = Mix·(x − x*), with whole-number slopes at u = 0 whose weighted
//! sum is exactly zero. The optimality conditions then hold without rounding.

use ellipsoid::{Problem, equality, from_fn, inequality, minimize};
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Plain,
    IllConditioned,
    /// More active pieces than dimensions, repeated pieces, and directions that change nothing.
    Degenerate,
    BadlyScaled,
    Constrained,
    /// Constraints, with any of the other troubles, and sometimes no interior.
    Everything,
}

pub const KINDS: [Kind; 6] = [
    Kind::Plain,
    Kind::IllConditioned,
    Kind::Degenerate,
    Kind::BadlyScaled,
    Kind::Constrained,
    Kind::Everything,
];

/// slope·u + curvature·‖u‖² − slack.
#[derive(Clone, Debug)]
struct Piece {
    slope: Vec<f64>,
    curvature: f64,
    slack: f64,
}

#[derive(Clone, Debug)]
pub struct Planted {
    pub minimizer: Vec<f64>,
    pub optimum: f64,
    pub start: Vec<f64>,
    /// The size of the objective's values, other than the optimum itself.
    pub unit: f64,
    mix: Vec<Vec<f64>>,
    pieces: Vec<Piece>,
    walls: Vec<(Piece, f64)>,
    planes: Vec<Vec<f64>>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Planted {
    pub fn new(kind: Kind, n: usize, seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let has = |trouble, rng: &mut Rng| {
            kind == trouble || (kind == Kind::Everything && rng.u8(..3) == 0)
        };
        let ill = has(Kind::IllConditioned, rng);
        let degenerate = has(Kind::Degenerate, rng);
        let scaled = has(Kind::BadlyScaled, rng);
        let constrained = matches!(kind, Kind::Constrained | Kind::Everything);
        let whole = |rng: &mut Rng, n| {
            (0..n)
                .map(|_| f64::from(rng.i32(-5..=5)))
                .collect::<Vec<_>>()
        };
        let power = |rng: &mut Rng, on: bool, most: i32| {
            if on {
                2_f64.powi(rng.i32(-most..=most))
            } else {
                1.0
            }
        };

        let common = power(rng, scaled, 30);
        let uneven = scaled && rng.bool();
        let units: Vec<f64> = (0..n).map(|_| common * power(rng, uneven, 15)).collect();
        let rank = if degenerate { rng.usize(1..=n) } else { n };
        let mix = (0..rank).map(|i| {
            let weight = if ill {
                2_f64.powi(-rng.i32(0..20))
            } else {
                1.0
            };
            let mut row = whole(rng, n);
            row[i] += 16.0;
            row.iter()
                .zip(&units)
                .map(|(entry, unit)| weight * entry / 16.0 / unit)
                .collect()
        });
        let mix: Vec<Vec<f64>> = mix.collect();

        let curved = rng.bool();
        let piece = |rng: &mut Rng, slack| Piece {
            slope: whole(rng, rank),
            curvature: if curved && rng.bool() {
                f64::from(rng.u8(1..4))
            } else {
                0.0
            },
            slack,
        };
        let mut pull = vec![0.0; rank];
        let mut add = |slope: &[f64], weight: f64| {
            pull.iter_mut()
                .zip(slope)
                .for_each(|(p, s)| *p += weight * s)
        };
        let mut pieces = Vec::new();
        for _ in 0..rng.usize(
            0..=if degenerate {
                2 * n
            } else if constrained {
                n / 2
            } else {
                n
            },
        ) {
            pieces.push(piece(rng, 0.0));
            add(
                &pieces[pieces.len() - 1].slope,
                f64::from(rng.u8(u8::from(!degenerate)..4)),
            );
        }
        let (mut walls, mut planes) = (Vec::new(), Vec::new());
        if constrained {
            // All active walls lean away from one direction, so the set has an interior.
            let inward: Vec<f64> = (0..rank).map(|_| rng.f64() - 0.5).collect();
            for _ in 0..rng.usize(1..=n) {
                let mut wall = piece(rng, 0.0);
                wall.slope[0] += if wall.slope.iter().all(|&s| s == 0.0) {
                    1.0
                } else {
                    0.0
                };
                if dot(&wall.slope, &inward) > 0.0 {
                    wall.slope.iter_mut().for_each(|s| *s = -*s);
                }
                add(&wall.slope, f64::from(rng.u8(u8::from(!degenerate)..4)));
                walls.push((wall, power(rng, scaled, 20)));
            }
            for _ in 0..rng.usize(0..=n) {
                let slack = 0.1 + 3.0 * rng.f64();
                walls.push((piece(rng, slack), power(rng, scaled, 20)));
            }
            if kind == Kind::Everything && rng.u8(..4) == 0 {
                let slope = whole(rng, rank);
                for sign in [1.0, -1.0] {
                    let slope = slope.iter().map(|s| sign * s).collect();
                    walls.push((
                        Piece {
                            slope,
                            curvature: 0.0,
                            slack: 0.0,
                        },
                        1.0,
                    ));
                }
            }
            if kind == Kind::Everything && !ill && rng.u8(..3) == 0 {
                for _ in 0..rng.usize(1..=rank.div_ceil(3)) {
                    planes.push(whole(rng, rank));
                    add(&planes[planes.len() - 1], f64::from(rng.i8(-3..4)));
                }
            }
        }
        let mut last = piece(rng, 0.0);
        last.slope = pull.iter().map(|p| -p / 4.0).collect();
        pieces.push(last);
        for _ in 0..rng.usize(0..=n) {
            let slack = 0.1 + 3.0 * rng.f64();
            pieces.push(piece(rng, slack));
        }

        let unit = power(rng, scaled, 30);
        let at_origin = rng.u8(..8) == 0;
        let point = |rng: &mut Rng| {
            units
                .iter()
                .map(|unit| unit * f64::from(rng.i32(-64..=64)) / 16.0)
                .collect()
        };
        Self {
            minimizer: if at_origin { vec![0.0; n] } else { point(rng) },
            start: if !at_origin && rng.bool() {
                vec![0.0; n]
            } else {
                point(rng)
            },
            optimum: unit
                * if rng.u8(..4) == 0 {
                    0.0
                } else {
                    f64::from(rng.i32(-40..40)) / 4.0
                },
            unit,
            mix,
            pieces,
            walls,
            planes,
        }
    }

    fn largest(&self, pieces: &[Piece], factor: f64, x: &[f64], subgradient: &mut [f64]) -> f64 {
        let offset: Vec<f64> = x
            .iter()
            .zip(&self.minimizer)
            .map(|(x, at)| x - at)
            .collect();
        let u: Vec<f64> = self.mix.iter().map(|row| dot(row, &offset)).collect();
        let square = dot(&u, &u);
        let value = |piece: &Piece| dot(&piece.slope, &u) + piece.curvature * square - piece.slack;
        let top = pieces
            .iter()
            .max_by(|a, b| value(a).total_cmp(&value(b)))
            .unwrap();
        subgradient.fill(0.0);
        for ((row, slope), u) in self.mix.iter().zip(&top.slope).zip(&u) {
            let outer = factor * (slope + 2.0 * top.curvature * u);
            subgradient
                .iter_mut()
                .zip(row)
                .for_each(|(g, entry)| *g += outer * entry);
        }
        factor * value(top)
    }

    pub fn problem(&self) -> Problem<'_> {
        let objective =
            |x: &[f64], g: &mut [f64]| self.optimum + self.largest(&self.pieces, self.unit, x, g);
        let mut problem = minimize(from_fn(objective)).start(&self.start);
        for (wall, factor) in &self.walls {
            let wall = move |x: &[f64], g: &mut [f64]| {
                self.largest(std::slice::from_ref(wall), *factor, x, g)
            };
            problem = problem.subject_to(inequality("wall", from_fn(wall)));
        }
        for plane in &self.planes {
            let column = |j: usize| self.mix.iter().zip(plane).map(|(row, p)| row[j] * p).sum();
            let normal: Vec<f64> = (0..self.start.len()).map(column).collect();
            problem = problem.subject_to(equality("plane", &normal, dot(&normal, &self.minimizer)));
        }
        problem
    }
}
