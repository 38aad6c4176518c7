//! The sixteen convex problems of Lukšan and Vlček's collection of nonsmooth tests (report 798,
//! Institute of Computer Science, Prague, 2000). The benchmarks use them too.

use std::path::PathBuf;

use ellipsoid::from_fn;
use ellipsoid::prelude::*;

/// Receives a problem's name, oracle, start and optimum.
pub type Visit<'a> = dyn FnMut(&str, &mut dyn Subgradient, &[f64], f64) + 'a;

/// The numbers in a CSV file of the public data.
pub fn table(file: &str, header: bool) -> Vec<Vec<f64>> {
    let root = std::env::var_os("ELLIPSOID_DATA").expect("ELLIPSOID_DATA names the data folder");
    let text = std::fs::read_to_string(PathBuf::from(root).join(file)).unwrap();
    let numbers = |line: &str| {
        line.split(',')
            .filter_map(|cell| cell.trim().parse().ok())
            .collect()
    };
    text.lines()
        .skip(usize::from(header))
        .map(numbers)
        .collect()
}

#[convex]
fn cb2(x: &[f64]) -> f64 {
    max([
        x[0].powi(2) + x[1].powi(4),
        dist_squared(x, &[2.0, 2.0]),
        2.0 * (x[1] - x[0]).exp(),
    ])
}

#[convex]
fn cb3(x: &[f64]) -> f64 {
    max([
        x[0].powi(4) + x[1].powi(2),
        dist_squared(x, &[2.0, 2.0]),
        2.0 * (x[1] - x[0]).exp(),
    ])
}

#[convex]
fn dem(x: &[f64]) -> f64 {
    max([
        5.0 * x[0] + x[1],
        -5.0 * x[0] + x[1],
        norm_squared(x) + 4.0 * x[1],
    ])
}

#[convex]
fn ql(x: &[f64]) -> f64 {
    let q = norm_squared(x);
    max([
        q,
        q + 10.0 * (4.0 - 4.0 * x[0] - x[1]),
        q + 10.0 * (6.0 - x[0] - 2.0 * x[1]),
    ])
}

#[convex]
fn lq(x: &[f64]) -> f64 {
    let line = -x[0] - x[1];
    line.max(line + norm_squared(x) - 1.0)
}

#[convex]
fn mifflin1(x: &[f64]) -> f64 {
    -x[0] + 20.0 * pos(norm_squared(x) - 1.0)
}

/// It branches on the variable, so its subgradient is written by hand.
fn wolfe(x: &[f64], g: &mut [f64]) -> f64 {
    if x[0] > x[1].abs() {
        let root = (3.0 * x[0]).hypot(4.0 * x[1]);
        (g[0], g[1]) = (45.0 * x[0] / root, 80.0 * x[1] / root);
        return 5.0 * root;
    }
    let left = x[0].min(0.0);
    (g[0], g[1]) = (9.0 - 9.0 * left.powi(8), 16.0 * x[1].signum());
    9.0 * x[0] + 16.0 * x[1].abs() - left.powi(9)
}

#[convex]
pub fn rosen_suzuki_cost(x: &[f64]) -> f64 {
    norm_squared(x) + square(x[2]) - 5.0 * x[0] - 5.0 * x[1] - 21.0 * x[2] + 7.0 * x[3]
}

#[convex]
fn rosen_suzuki(x: &[f64]) -> f64 {
    let g1 = norm_squared(x) + x[0] - x[1] + x[2] - x[3] - 8.0;
    let g2 = norm_squared(x) + square(x[1]) + square(x[3]) - x[0] - x[3] - 10.0;
    let g3 = norm_squared(&x[..3]) + 2.0 * x[0] - x[1] - x[3] - 5.0;
    rosen_suzuki_cost(x) + 10.0 * pos(max([g1, g2, g3]))
}

#[convex]
fn shor(x: &[f64], rows: &[Vec<f64>]) -> f64 {
    max(rows.iter().map(|row| row[5] * dist_squared(x, &row[..5])))
}

#[convex]
fn maxquad(x: &[f64], pieces: &[([[f64; 10]; 10], [f64; 10])]) -> f64 {
    max(pieces.iter().map(|(a, b)| quad_form(x, a) - dot(b, x)))
}

fn maxquad_piece(k: f64) -> ([[f64; 10]; 10], [f64; 10]) {
    let number = |index: usize| index as f64 + 1.0;
    let entry = |i: f64, j: f64| (i.min(j) / i.max(j)).exp() * (i * j).cos() * k.sin();
    let mut a: [[f64; 10]; 10] =
        std::array::from_fn(|i| std::array::from_fn(|j| entry(number(i), number(j))));
    for (i, row) in a.iter_mut().enumerate() {
        row[i] = 0.0;
        row[i] =
            number(i) / 10.0 * k.sin().abs() + row.iter().map(|entry| entry.abs()).sum::<f64>();
    }
    (
        a,
        std::array::from_fn(|i| (number(i) / k).exp() * (number(i) * k).sin()),
    )
}

#[convex]
fn maxq(x: &[f64]) -> f64 {
    max(x.iter().map(|entry| entry * entry))
}

#[convex]
fn maxl(x: &[f64]) -> f64 {
    norm_inf(x)
}

#[convex]
fn tr48(x: &[f64], costs: &[Vec<f64>], demands: &[f64], supplies: &[f64]) -> f64 {
    let priced = costs
        .iter()
        .zip(demands)
        .map(|(column, demand)| demand * max(x.iter().zip(column).map(|(x, cost)| x - cost)));
    sum(priced) - dot(supplies, x)
}

#[convex]
fn goffin(x: &[f64]) -> f64 {
    50.0 * max(x) - sum(x)
}

#[convex]
fn mxhilb(x: &[f64], rows: &[Vec<f64>]) -> f64 {
    max(rows.iter().map(|row| dot(row, x).abs()))
}

#[convex]
fn l1hilb(x: &[f64], rows: &[Vec<f64>]) -> f64 {
    sum(rows.iter().map(|row| dot(row, x).abs()))
}

/// The fourteen problems that formulas define.
pub fn from_formulas(visit: &mut Visit<'_>) {
    visit("CB2", &mut Cb2::new(), &[1.0, -0.1], 1.952_224_493_870_66);
    visit("CB3", &mut Cb3::new(), &[2.0, 2.0], 2.0);
    visit("DEM", &mut Dem::new(), &[1.0, 1.0], -3.0);
    visit("QL", &mut Ql::new(), &[-1.0, 5.0], 7.2);
    visit(
        "LQ",
        &mut Lq::new(),
        &[-0.5, -0.5],
        -std::f64::consts::SQRT_2,
    );
    visit("Mifflin1", &mut Mifflin1::new(), &[0.8, 0.6], -1.0);
    visit("Wolfe", &mut from_fn(wolfe), &[3.0, 2.0], -8.0);
    visit("Rosen-Suzuki", &mut RosenSuzuki::new(), &[0.0; 4], -44.0);
    let pieces = [1.0, 2.0, 3.0, 4.0, 5.0].map(maxquad_piece);
    visit(
        "Maxquad",
        &mut Maxquad::new(&pieces),
        &[1.0; 10],
        -0.841_408_334_596_415,
    );
    let signed: Vec<f64> = (1..=20)
        .map(|i| f64::from(if i <= 10 { i } else { -i }))
        .collect();
    visit("Maxq", &mut Maxq::new(), &signed, 0.0);
    visit("Maxl", &mut Maxl::new(), &signed, 0.0);
    let centered: Vec<f64> = (1..=50).map(|i| f64::from(i) - 25.5).collect();
    visit("Goffin", &mut Goffin::new(), &centered, 0.0);
    let row = |i: i32| (1..=50).map(|j| f64::from(i + j - 1).recip()).collect();
    let hilbert: Vec<Vec<f64>> = (1..=50).map(row).collect();
    visit("MXHILB", &mut Mxhilb::new(&hilbert), &[1.0; 50], 0.0);
    visit("L1HILB", &mut L1hilb::new(&hilbert), &[1.0; 50], 0.0);
}

/// The two problems that need the public tables.
pub fn from_tables(visit: &mut Visit<'_>) {
    let rows = table("nonsmooth/shor.csv", false);
    visit(
        "Shor",
        &mut Shor::new(&rows),
        &[0.0, 0.0, 0.0, 0.0, 1.0],
        22.600_162_095_770_9,
    );
    let costs = table("nonsmooth/tr48_a.csv", false);
    let demands = table("nonsmooth/tr48_d.csv", false).concat();
    let supplies = table("nonsmooth/tr48_s.csv", false).concat();
    visit(
        "TR48",
        &mut Tr48::new(&costs, &demands, &supplies),
        &[0.0; 48],
        -638_565.0,
    );
}
