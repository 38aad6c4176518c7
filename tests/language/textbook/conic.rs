//! Conic models for Clarabel, written out by hand with epigraph variables.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

/// Coefficients by variable, and a constant.
pub type Affine = (Vec<(usize, f64)>, f64);

pub fn affine(coefficients: &[f64], scale: f64, constant: f64) -> Affine {
    (
        coefficients
            .iter()
            .map(|value| scale * value)
            .enumerate()
            .collect(),
        constant,
    )
}

#[derive(Default)]
pub struct Model {
    pub costs: Vec<f64>,
    rows: Vec<Affine>,
    cones: Vec<SupportedConeT<f64>>,
}

impl Model {
    pub fn new(n: usize) -> Self {
        Self {
            costs: vec![0.0; n],
            ..Self::default()
        }
    }

    fn variable(&mut self, cost: f64) -> usize {
        self.costs.push(cost);
        self.costs.len() - 1
    }

    pub fn require(&mut self, cone: SupportedConeT<f64>, rows: impl IntoIterator<Item = Affine>) {
        self.rows.extend(rows);
        self.cones.push(cone);
    }

    /// Adds `cost` times the largest of the pieces.
    pub fn add_max(&mut self, cost: f64, pieces: Vec<Affine>) {
        let t = self.variable(cost);
        for (terms, constant) in pieces {
            let slack = terms
                .iter()
                .map(|&(j, value)| (j, -value))
                .chain([(t, 1.0)])
                .collect();
            self.require(SupportedConeT::NonnegativeConeT(1), [(slack, -constant)]);
        }
    }

    /// Adds `cost` times the Euclidean norm of the entries.
    pub fn add_norm(&mut self, cost: f64, entries: Vec<Affine>) {
        let t = self.variable(cost);
        self.require(
            SupportedConeT::SecondOrderConeT(entries.len() + 1),
            [(vec![(t, 1.0)], 0.0)].into_iter().chain(entries),
        );
    }

    /// Adds `cost` times the square of `entry`, by ‖(2e, t − 1)‖ ≤ t + 1.
    pub fn add_square(&mut self, cost: f64, (terms, constant): Affine) {
        let t = self.variable(cost);
        let doubled = (
            terms.iter().map(|&(j, value)| (j, 2.0 * value)).collect(),
            2.0 * constant,
        );
        self.require(
            SupportedConeT::SecondOrderConeT(3),
            [(vec![(t, 1.0)], 1.0), (vec![(t, 1.0)], -1.0), doubled],
        );
    }

    /// Adds the logarithm of the sum of the exponentials of the entries.
    pub fn add_log_sum_exp(&mut self, entries: Vec<Affine>) {
        let (t, mut total) = (self.variable(1.0), Vec::new());
        for (mut terms, constant) in entries {
            let share = self.variable(0.0);
            terms.push((t, -1.0));
            total.push((share, -1.0));
            self.require(
                SupportedConeT::ExponentialConeT(),
                [(terms, constant), (vec![], 1.0), (vec![(share, 1.0)], 0.0)],
            );
        }
        self.require(SupportedConeT::NonnegativeConeT(1), [(total, 1.0)]);
    }

    pub fn minimum(&self) -> f64 {
        let n = self.costs.len();
        let mut dense = vec![vec![0.0; n]; self.rows.len()];
        for (row, (terms, _)) in dense.iter_mut().zip(&self.rows) {
            terms.iter().for_each(|&(j, value)| row[j] -= value);
        }
        let constants: Vec<f64> = self.rows.iter().map(|row| row.1).collect();
        let settings = DefaultSettings {
            verbose: false,
            ..DefaultSettings::default()
        };
        let (none, matrix) = (CscMatrix::zeros((n, n)), CscMatrix::from(&dense));
        let mut solver = DefaultSolver::new(
            &none,
            &self.costs,
            &matrix,
            &constants,
            &self.cones,
            settings,
        )
        .unwrap();
        solver.solve();
        assert_eq!(solver.solution.status, SolverStatus::Solved);
        solver.solution.obj_val
    }
}
