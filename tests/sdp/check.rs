//! A problem held as plain entries, and the checking of an answer from the definitions alone.

use ellipsoid::Status;
use ellipsoid::nalgebra::DMatrix;
use ellipsoid::sdp::{Block, BlockMatrix, Linear, Problem, Solution};

/// The upper triangle of a block diagonal matrix: block, row, column and value.
pub type Entries = Vec<(usize, usize, usize, f64)>;

/// Minimize C•X subject to Aᵢ•X = bᵢ.
#[derive(Clone, Debug, Default)]
pub struct Data {
    /// Negative for a diagonal block.
    pub sizes: Vec<isize>,
    pub cost: Entries,
    pub rows: Vec<Entries>,
    pub rhs: Vec<f64>,
}

pub type Matrices = Vec<DMatrix<f64>>;

/// The sum of the terms of `entries • x`, and of their magnitudes.
pub fn product(entries: &Entries, x: &Matrices) -> (f64, f64) {
    let terms =
        (entries.iter()).map(|&(b, i, j, a)| a * x[b][(i, j)] * if i == j { 1.0 } else { 2.0 });
    terms.fold((0.0, 0.0), |(sum, size), term| {
        (sum + term, size + term.abs())
    })
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |a, b| a.max(b.abs()))
}

/// Whether no eigenvalue is below `-slack`, rounding aside.
fn semidefinite(matrices: &Matrices, slack: f64) -> bool {
    matrices.iter().all(|matrix| {
        let identity = DMatrix::identity(matrix.nrows(), matrix.nrows());
        (matrix + identity * (slack + 1e-14 * matrix.amax()))
            .cholesky()
            .is_some()
    })
}

impl Data {
    pub fn problem(&self) -> Problem {
        let mut problem = Problem::new();
        for &size in &self.sizes {
            match size < 0 {
                true => problem.diagonal_block(size.unsigned_abs()),
                false => problem.semidefinite_block(size.unsigned_abs()),
            };
        }
        let blocks = problem.blocks().to_vec();
        let function = |entries: &Entries| -> Linear {
            let term = |&(b, i, j, a): &(usize, usize, usize, f64)| {
                Block::entry(blocks[b], i, j) * if i == j { a } else { 2.0 * a }
            };
            entries.iter().map(term).sum()
        };
        problem.minimize(function(&self.cost));
        for (row, &rhs) in self.rows.iter().zip(&self.rhs) {
            problem.equal(function(row), rhs);
        }
        problem
    }

    pub fn zeros(&self) -> Matrices {
        let zeros = |size: &isize| DMatrix::zeros(size.unsigned_abs(), size.unsigned_abs());
        self.sizes.iter().map(zeros).collect()
    }

    /// `cost · C − Σ yᵢAᵢ`.
    pub fn slack(&self, cost: f64, y: &[f64]) -> Matrices {
        let mut sum = self.zeros();
        let weights = y.iter().map(|y| -y).chain([cost]);
        for (entries, weight) in self.rows.iter().chain([&self.cost]).zip(weights) {
            for &(b, i, j, a) in entries {
                sum[b][(i, j)] += weight * a;
                sum[b][(j, i)] = sum[b][(i, j)];
            }
        }
        sum
    }

    /// Solves the problem, and checks that the answer is what its status claims.
    #[track_caller]
    pub fn solve(&self, method: ellipsoid::sdp::Method) -> Solution {
        let problem = self.problem();
        let solution = crate::solve(&problem, method);
        let square = |matrix: &BlockMatrix| -> Matrices {
            let block = |&block: &Block| match block.is_diagonal() {
                true => DMatrix::from_diagonal(&matrix[block].column(0)),
                false => matrix[block].clone(),
            };
            problem.blocks().iter().map(block).collect()
        };
        let (x, z) = (square(&solution.x), square(&solution.z));
        let dual: f64 = self.rhs.iter().zip(&solution.y).map(|(b, y)| b * y).sum();
        let holds = match solution.status {
            Status::Optimal => self.is_optimal(&x, &solution.y, &z),
            Status::PrimalInfeasible => {
                (dual - 1.0).abs() < 1e-6 && semidefinite(&self.slack(0.0, &solution.y), 1e-8)
            }
            Status::DualInfeasible => {
                let residual = largest(self.rows.iter().map(|row| product(row, &x).0));
                (product(&self.cost, &x).0 + 1.0).abs() < 1e-6
                    && residual < 1e-8
                    && semidefinite(&x, 1e-12)
            }
            _ => true,
        };
        assert!(holds, "{method:?} claims too much:\n{solution}");
        solution
    }

    /// Whether the six DIMACS errors are within 1e-7, allowing for the rounding of this check.
    fn is_optimal(&self, x: &Matrices, y: &[f64], z: &Matrices) -> bool {
        let rhs = 1e-7 * (1.0 + largest(self.rhs.iter().copied()));
        let cost = 1e-7 * (1.0 + largest(self.cost.iter().map(|entry| entry.3)));
        let (mut missed, mut dual, mut dual_size) = (0.0_f64, 0.0, 0.0);
        for ((row, b), y) in self.rows.iter().zip(&self.rhs).zip(y) {
            let (sum, size) = product(row, x);
            missed = missed.hypot(((sum - b).abs() - 1e-15 * size).max(0.0));
            (dual, dual_size) = (dual + b * y, dual_size + (b * y).abs());
        }
        let slack = self.slack(1.0, y);
        let unmatched = slack
            .iter()
            .zip(z)
            .map(|(s, z)| (s - z).norm() - 1e-15 * z.norm());
        let (primal, primal_size) = product(&self.cost, x);
        let gap = 1e-7 * (1.0 + primal.abs() + dual.abs());
        let pairs = || x.iter().zip(z);
        let complementarity: f64 = pairs().map(|(x, z)| x.dot(z)).sum();
        let rounding: f64 = pairs().map(|(x, z)| 1e-15 * x.abs().dot(&z.abs())).sum();
        missed <= rhs
            && semidefinite(x, rhs)
            && unmatched.sum::<f64>() <= cost
            && semidefinite(z, cost)
            && (primal - dual).abs() <= gap + 1e-15 * (primal_size + dual_size)
            && complementarity.abs() <= gap + rounding
    }
}
