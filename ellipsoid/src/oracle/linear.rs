//! Linear rows, which a generated oracle hands over as data.

use super::Row;

/// The affine function Σ aⱼxⱼ + `constant`. It must be zero for an equality, and otherwise must
/// not be positive.
#[derive(Clone, Debug, PartialEq)]
pub struct LinearRow {
    /// The constraint that it is, or `None` for the edge of an atom's domain.
    pub constraint: Option<Row>,
    /// The pairs (j, aⱼ) with aⱼ ≠ 0, by increasing j. Products and sums of data are rounded to `f64`.
    pub terms: Vec<(usize, f64)>,
    /// The value at zero. It is infinite for an inequality whose bound is.
    pub constant: f64,
    /// The sum of the absolute values of the data that was added up to `constant`.
    pub constant_size: f64,
}
