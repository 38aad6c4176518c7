//! Conic programs for Clarabel, the independent solver. The benchmarks use this too.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolution, DefaultSolver, IPSolver, SupportedConeT};

/// Minimizes cost·x subject to rows `constant − terms·x` lying in cones.
pub struct Conic {
    cost: Vec<f64>,
    entries: (Vec<usize>, Vec<usize>, Vec<f64>),
    constants: Vec<f64>,
    pub cones: Vec<SupportedConeT<f64>>,
}

impl Conic {
    pub fn new(cost: Vec<f64>) -> Self {
        Self {
            cost,
            entries: Default::default(),
            constants: Vec::new(),
            cones: Vec::new(),
        }
    }

    pub fn row(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, constant: f64) {
        for (column, value) in terms.into_iter().filter(|(_, value)| *value != 0.0) {
            self.entries.0.push(self.constants.len());
            self.entries.1.push(column);
            self.entries.2.push(value);
        }
        self.constants.push(constant);
    }

    /// Builds the matrices, and returns the solve itself, to a gap of `tolerance`.
    pub fn prepare(self, tolerance: f64) -> impl Fn() -> DefaultSolution<f64> {
        let (n, (rows, columns, values)) = (self.cost.len(), self.entries);
        let a = CscMatrix::new_from_triplets(self.constants.len(), n, rows, columns, values);
        let p = CscMatrix::zeros((n, n));
        move || {
            let settings = DefaultSettings {
                verbose: false,
                tol_gap_abs: tolerance,
                tol_gap_rel: tolerance,
                tol_feas: tolerance,
                ..DefaultSettings::default()
            };
            let mut solver =
                DefaultSolver::new(&p, &self.cost, &a, &self.constants, &self.cones, settings)
                    .unwrap();
            solver.solve();
            solver.solution
        }
    }
}
