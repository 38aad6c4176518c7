//! A linear constraint as data.

use crate::oracle::{LinearRow, Row};
use crate::verify::{Minorant, Origin};

/// The function Σ aⱼxⱼ + `constant`, which must be zero for an equality and otherwise not positive.
#[derive(Clone, Debug)]
pub struct AffineRow {
    /// The constraint that it is, or `None` for the edge of an atom's domain.
    pub constraint: Option<Row>,
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
    /// The sum of the sizes of the data in `constant`.
    pub constant_size: f64,
    /// The relative rounding in the data. Small integers are taken to have none.
    pub rounding: f64,
}

impl AffineRow {
    /// `None` if the row is not finite, as a bound at infinity is not.
    pub fn new(row: LinearRow, epsilon: f64) -> Option<Self> {
        let constant_size: f64 = row.constant_size.max(row.constant.abs());
        let coefficients = || row.terms.iter().map(|&(_, coefficient)| coefficient);
        let data = || coefficients().chain([row.constant, constant_size]);
        let exact: bool = data().all(|datum| datum.fract() == 0.0 && datum.abs() * epsilon < 1.0);
        data().all(f64::is_finite).then_some(Self {
            constraint: row.constraint,
            constant: row.constant,
            constant_size,
            rounding: if exact { 0.0 } else { epsilon },
            terms: row.terms,
        })
    }

    pub fn is_equality(&self) -> bool {
        matches!(self.constraint, Some(Row::Equality(_)))
    }

    /// The row times `sign`, as a cut at zero that has no errors.
    pub fn cut(&self, sign: f64, dimension: usize) -> Minorant {
        let (zero, mut slope): (Vec<f64>, Vec<f64>) = (vec![0.0; dimension], vec![0.0; dimension]);
        self.terms.iter().for_each(|&(j, a)| slope[j] = sign * a);
        Minorant::assumed(Origin::Domain, &zero, sign * self.constant, slope, 0.0)
    }
}
