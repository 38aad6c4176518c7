//! A linear program that gains columns, solved by the revised simplex method.
//!
//! No crate serves here. microlp keeps its basis when it is given rows, but takes no new column,
//! drops no old one and reports no multipliers, so neither this program nor its dual can be run
//! on it. And the columns crowd around the optimal eigenvectors until the basis is too badly
//! conditioned for floats, so the arithmetic is of extended precision.

use crate::linalg::DoubleDouble;
use crate::linalg::dense;

/// The size of the random change in the right side that keeps the method from cycling.
const PERTURBATION: f64 = 1e-18;
/// The share of the terms of a sum below which it is taken for zero.
const NOISE: f64 = 1e-21;
/// Columns outside the basis that are kept, for each row.
const SPARES_PER_ROW: usize = 4;
/// The pivots between inversions: a constant, and enough for each row to outweigh the inversion.
const INVERSION_INTERVAL: (usize, usize) = (100, 4);

/// A column with its cost. Artificial ones have no label.
#[derive(Debug)]
pub(super) struct Column<L> {
    pub label: Option<L>,
    pub cost: DoubleDouble,
    pub entries: Vec<DoubleDouble>,
}

/// How a call to [`Program::improve`] ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Progress {
    /// The basis was optimal already.
    None,
    Some,
    /// The objective falls without limit along [`Program::ray`] for this spare column.
    Unbounded(usize),
}

/// Minimize Σ cⱼαⱼ + penalty · ‖b − Σ αⱼaⱼ‖₁ over α ≥ 0. The penalty makes any basis of
/// artificial columns ±eᵢ feasible, and keeps the multipliers within ±penalty.
#[derive(Debug)]
pub(super) struct Program<L> {
    rhs: Vec<DoubleDouble>,
    penalty: f64,
    basis: Vec<Column<L>>,
    /// The weight of each column of the basis.
    weights: Vec<DoubleDouble>,
    /// The inverse of the basis, by rows.
    inverse: Vec<DoubleDouble>,
    spares: Vec<Column<L>>,
    pivots_since_inversion: usize,
}

impl<L> Program<L> {
    pub fn new(rhs: &[f64], penalty: f64) -> Self {
        let mut rng = fastrand::Rng::with_seed(0);
        let perturbed = |&b: &f64| DoubleDouble::from(b) + PERTURBATION * (1.0 + rng.f64());
        let mut program = Self {
            rhs: rhs.iter().map(perturbed).collect(),
            penalty,
            basis: Vec::new(),
            weights: Vec::new(),
            inverse: Vec::new(),
            spares: Vec::new(),
            pivots_since_inversion: 0,
        };
        let artificial = |(row, b): (usize, &DoubleDouble)| program.artificial(row, b.to_f64());
        program.basis = program.rhs.iter().enumerate().map(artificial).collect();
        program.invert();
        program
    }

    pub fn penalty(&self) -> f64 {
        self.penalty
    }

    pub fn set_penalty(&mut self, penalty: f64) {
        self.penalty = penalty;
        for column in self.basis.iter_mut().filter(|c| c.label.is_none()) {
            column.cost = DoubleDouble::from(penalty);
        }
    }

    /// Adds columns, and forgets the spare ones that are least likely to enter again.
    pub fn extend(&mut self, columns: impl Iterator<Item = Column<L>>) {
        let kept = SPARES_PER_ROW * self.rhs.len();
        if self.spares.len() > kept {
            let y = self.multipliers();
            let mut priced: Vec<_> = (self.spares.drain(..))
                .map(|column| (reduced_cost(&column, &y), column))
                .collect();
            priced.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            self.spares
                .extend(priced.into_iter().take(kept).map(|(_, column)| column));
        }
        self.spares.extend(columns);
    }

    /// The labels in the basis, with their weights.
    pub fn solution(&self) -> Vec<(&L, f64)> {
        labeled(self.basis.iter().zip(self.weights.iter().copied()))
    }

    /// The labels whose weights grow as a spare column's does, with the rates.
    pub fn ray(&self, spare: usize) -> Vec<(&L, f64)> {
        let entering = &self.spares[spare];
        let rates = self.in_basis(entering).into_iter().map(|rate| -rate);
        labeled(self.basis.iter().zip(rates).chain([(entering, 1.0.into())]))
    }

    pub fn multipliers(&self) -> Vec<DoubleDouble> {
        let m = self.rhs.len();
        let mut y = vec![DoubleDouble::ZERO; m];
        let rows = (0..m).map(|k| (self.basis[k].cost, &self.inverse[k * m..]));
        dense::add_terms(&mut y, rows);
        y
    }

    /// Pivots from the present basis until it is optimal, at most `limit` times.
    pub fn improve(&mut self, limit: usize) -> Progress {
        for pivots in 0..limit {
            if self.pivots_since_inversion
                > INVERSION_INTERVAL.0 + INVERSION_INTERVAL.1 * self.rhs.len()
            {
                self.invert();
            }
            let Some(spare) = self.entering() else {
                return if pivots == 0 {
                    Progress::None
                } else {
                    Progress::Some
                };
            };
            let rates = self.in_basis(&self.spares[spare]);
            let least = NOISE * dense::largest(rates.iter().map(|rate| rate.to_f64()));
            let blocking = (0..rates.len()).filter(|&k| rates[k].to_f64() > least);
            let ratios = blocking.map(|k| (k, self.weights[k] / rates[k]));
            let Some((row, weight)) = ratios.min_by(|a, b| (a.1 - b.1).to_f64().total_cmp(&0.0))
            else {
                return Progress::Unbounded(spare);
            };
            dense::add_scaled(&mut self.weights, -weight, &rates);
            self.weights[row] = weight;
            self.eliminate(row, &rates);
            std::mem::swap(&mut self.basis[row], &mut self.spares[spare]);
            self.pivots_since_inversion += 1;
        }
        Progress::Some
    }

    /// The spare column with the least reduced cost, if that is negative. Artificial columns are
    /// made when they are wanted.
    fn entering(&mut self) -> Option<usize> {
        self.spares.retain(|column| column.label.is_some());
        let y = self.multipliers();
        let size = |row: &usize| y[*row].to_f64().abs();
        let widest = (0..y.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
        self.spares
            .extend(widest.map(|row| self.artificial(row, y[row].to_f64())));
        let noise = NOISE * (1.0 + widest.as_ref().map_or(0.0, size));
        let costs = self.spares.iter().map(|column| reduced_cost(column, &y));
        let (spare, cost) = costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        (cost < -noise).then_some(spare)
    }

    fn artificial(&self, row: usize, sign: f64) -> Column<L> {
        let mut entries = vec![DoubleDouble::ZERO; self.rhs.len()];
        entries[row] = DoubleDouble::from(sign.signum());
        Column {
            label: None,
            cost: DoubleDouble::from(self.penalty),
            entries,
        }
    }

    /// The weights with which the basis makes up `column`.
    fn in_basis(&self, column: &Column<L>) -> Vec<DoubleDouble> {
        let mut weights = vec![DoubleDouble::ZERO; self.rhs.len()];
        dense::multiply_vector(&mut weights, &self.inverse, &column.entries);
        weights
    }

    /// Updates the inverse for a column, given in the basis, that takes the place of `row`.
    fn eliminate(&mut self, row: usize, column: &[DoubleDouble]) {
        let m = column.len();
        let mut pivot = self.inverse[row * m..][..m].to_vec();
        dense::scale(&mut pivot, DoubleDouble::from(1.0) / column[row]);
        for (other, &rate) in self.inverse.chunks_exact_mut(m).zip(column) {
            if rate.to_f64() != 0.0 {
                dense::add_scaled(other, -rate, &pivot);
            }
        }
        self.inverse[row * m..][..m].copy_from_slice(&pivot);
    }

    /// Computes the inverse and the weights afresh, which clears what rounding has gathered.
    fn invert(&mut self) {
        let m = self.rhs.len();
        self.inverse = vec![DoubleDouble::ZERO; m * m];
        (self.inverse.iter_mut().step_by(m + 1)).for_each(|entry| *entry = DoubleDouble::from(1.0));
        let mut columns = std::mem::take(&mut self.basis);
        columns.sort_by_key(|column| column.label.is_some());
        let mut placed: Vec<Option<Column<L>>> = (0..m).map(|_| None).collect();
        for column in columns {
            // Artificial columns come first, and the inverse so far leaves them as they are.
            let weights = match column.label {
                Some(_) => self.in_basis(&column),
                None => column.entries.clone(),
            };
            let size = |row: &usize| weights[*row].to_f64().abs();
            let free = (0..m).filter(|&row| placed[row].is_none());
            if let Some(row) = free.max_by(|a, b| size(a).total_cmp(&size(b))) {
                self.eliminate(row, &weights);
                placed[row] = Some(column);
            }
        }
        self.basis = placed.into_iter().flatten().collect();
        self.weights = vec![DoubleDouble::ZERO; m];
        dense::multiply_vector(&mut self.weights, &self.inverse, &self.rhs);
        self.pivots_since_inversion = 0;
    }
}

fn reduced_cost<L>(column: &Column<L>, y: &[DoubleDouble]) -> f64 {
    (column.cost - dense::dot(&column.entries, y)).to_f64()
}

fn labeled<'a, L>(
    columns: impl Iterator<Item = (&'a Column<L>, DoubleDouble)>,
) -> Vec<(&'a L, f64)> {
    let weighted = columns.filter(|(_, weight)| weight.to_f64() > 0.0);
    (weighted.filter_map(|(column, weight)| Some((column.label.as_ref()?, weight.to_f64()))))
        .collect()
}
