//! Seeded problems that are built around a known solution, or a known proof that there is none.

use ellipsoid::Status;
use ellipsoid::nalgebra::DMatrix;
use ellipsoid::sdp::Method;
use fastrand::Rng;

use crate::check::{Data, Entries, Matrices, product};
use crate::{METHODS, assert_optimal};

/// A problem with X and Z that are semidefinite and complementary, and any y.
struct Planted {
    data: Data,
    x: Matrices,
    z: Matrices,
    y: Vec<f64>,
}

fn entries(matrices: &Matrices) -> Entries {
    let mut entries = Vec::new();
    for (block, matrix) in matrices.iter().enumerate() {
        for (k, &value) in matrix.iter().enumerate() {
            let (row, column) = (k % matrix.nrows(), k / matrix.nrows());
            entries.extend((row <= column && value != 0.0).then_some((block, row, column, value)));
        }
    }
    entries
}

impl Planted {
    /// Constraints are anything from dense to a single entry, and may outnumber the unknowns.
    fn new(seed: u64, largest: isize, most_rows: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut data = Data::default();
        let (mut x, mut z) = (Vec::new(), Vec::new());
        for _ in 0..rng.usize(1..=3) {
            let size = rng.isize(2..=largest) * if rng.u8(..4) == 0 { -1 } else { 1 };
            let n = size.unsigned_abs();
            let mut basis = DMatrix::identity(n, n);
            if size > 0 {
                let normal = DMatrix::from_fn(n, 1, |_, _| rng.f64() - 0.5).normalize();
                basis -= &normal * normal.transpose() * 2.0;
            }
            let rank = rng.usize(1..n);
            let mut part = |columns: std::ops::Range<usize>| -> DMatrix<f64> {
                let outer = |k| basis.columns(k, 1) * basis.columns(k, 1).transpose();
                columns.map(|k| outer(k) * (0.1 + rng.f64())).sum()
            };
            x.push(part(0..rank));
            z.push(part(rank..n));
            data.sizes.push(size);
        }
        for _ in 0..rng.usize(1..=most_rows) {
            let (mut row, density) = (data.zeros(), [0.01, 0.1, 1.0][rng.usize(..3)]);
            for (matrix, &size) in row.iter_mut().zip(&data.sizes) {
                let n = matrix.nrows();
                for _ in 0..(density * (n * n) as f64 + rng.f64()) as usize {
                    let (i, j) = (rng.usize(..n), rng.usize(..n));
                    matrix[if size < 0 {
                        (i, i)
                    } else {
                        (i.min(j), i.max(j))
                    }] = rng.f64() - 0.5;
                }
            }
            data.rows.push(entries(&row));
        }
        let y = data.rows.iter().map(|_| rng.f64() - 0.5).collect();
        Self { data, x, z, y }.fitted()
    }

    /// Chooses b and C so that the planted point is optimal.
    fn fitted(mut self) -> Self {
        self.data.rhs = self
            .data
            .rows
            .iter()
            .map(|row| product(row, &self.x).0)
            .collect();
        let slack = self.data.slack(0.0, &self.y);
        self.data.cost = entries(&self.z.iter().zip(slack).map(|(z, s)| z - s).collect());
        self
    }

    fn optimum(&self) -> f64 {
        product(&self.data.cost, &self.x).0
    }
}

/// Runs `test` on small problems with both methods, and on larger ones with the default method.
fn for_problems(count: u64, test: fn(Method, Planted)) {
    let small = (0..count).flat_map(|seed| METHODS.map(|method| (method, seed, 4, 6)));
    let large = (0..count).map(|seed| (Method::InteriorPoint, seed, 14, 30));
    for (method, seed, order, rows) in small.chain(large) {
        println!("{method:?}, seed {seed}, order up to {order}");
        test(method, Planted::new(seed, order, rows));
    }
}

#[test]
fn a_planted_optimum_is_found() {
    for_problems(40, |method, planted| {
        assert_optimal(&planted.data.solve(method), planted.optimum());
    });
}

#[test]
fn blocks_large_enough_for_every_kernel_are_solved() {
    for seed in [1, 2] {
        let planted = Planted::new(seed, 90, 60);
        assert_optimal(
            &planted.data.solve(Method::InteriorPoint),
            planted.optimum(),
        );
    }
}

#[test]
fn dependent_constraints_change_nothing_unless_they_disagree() {
    for_problems(15, |method, mut planted| {
        let rows = &planted.data.rows;
        let mut sum = rows[0].clone();
        sum.extend(
            rows[rows.len() - 1]
                .iter()
                .map(|&(b, i, j, a)| (b, i, j, 0.3 * a)),
        );
        planted.data.rows.extend([rows[0].clone(), sum]);
        planted.y.extend([0.0, 0.0]);
        planted = planted.fitted();
        assert_optimal(&planted.data.solve(method), planted.optimum());

        *planted.data.rhs.last_mut().unwrap() += 0.01;
        assert_eq!(planted.data.solve(method).status, Status::PrimalInfeasible);
    });
}

#[test]
fn a_constraint_that_leaves_no_interior_is_coped_with() {
    for_problems(15, |method, mut planted| {
        planted.data.rows.push(entries(&planted.z));
        planted.data.rhs.push(0.0);
        assert_optimal(&planted.data.solve(method), planted.optimum());
    });
}

#[test]
fn units_do_not_change_the_answer() {
    for_problems(4, |method, planted| {
        for (of_cost, of_x, of_rows) in [(1e-9, 1.0, 1.0), (1e9, 1e-9, 1e5), (1.0, 1e9, 1e-9)] {
            let mut data = planted.data.clone();
            data.cost.iter_mut().for_each(|entry| entry.3 *= of_cost);
            data.rhs.iter_mut().for_each(|b| *b *= of_x * of_rows);
            data.rows
                .iter_mut()
                .flatten()
                .for_each(|entry| entry.3 *= of_rows);
            let mut solution = data.solve(method);
            solution.value /= of_cost * of_x;
            solution.bound /= of_cost * of_x;
            assert_optimal(&solution, planted.optimum());
        }
    });
}

#[test]
fn a_planted_contradiction_is_proved() {
    for_problems(15, |method, mut planted| {
        // With this row, Σ yᵢAᵢ = −Z − I/10 and bᵀy = 1/2 for the planted y followed by 1.
        let slack = planted.data.slack(0.0, &planted.y);
        let row = |(s, z): (&DMatrix<f64>, &DMatrix<f64>)| {
            s - z - DMatrix::identity(z.nrows(), z.nrows()) * 0.1
        };
        let gain: f64 = planted
            .y
            .iter()
            .zip(&planted.data.rhs)
            .map(|(y, b)| y * b)
            .sum();
        planted
            .data
            .rows
            .push(entries(&slack.iter().zip(&planted.z).map(row).collect()));
        planted.data.rhs.push(0.5 - gain);
        assert_eq!(planted.data.solve(method).status, Status::PrimalInfeasible);
    });
}

#[test]
fn a_planted_ray_is_proved() {
    for_problems(15, |method, mut planted| {
        // Each row loses its trace and the cost gets the trace −1, which makes a ray of I.
        let identity = (planted.x.iter())
            .map(|x| DMatrix::identity(x.nrows(), x.nrows()))
            .collect();
        for row in &mut planted.data.rows {
            row.push((0, 0, 0, -product(row, &identity).0));
        }
        let mut data = planted.fitted().data;
        data.cost
            .push((0, 0, 0, -1.0 - product(&data.cost, &identity).0));
        assert_eq!(data.solve(method).status, Status::DualInfeasible);
    });
}
