//! The vectors v whose products vvᵀ make up X, and the search for those that lower its cost.

use super::program::Column;
use crate::linalg::DoubleDouble;
use crate::linalg::dense;
use crate::sdp::eigen::find_least;
use crate::sdp::model::{Cone, Model};

/// The most eigenvectors that one cone gives in one pricing.
const EIGENVECTORS: usize = 4;

/// The share by which each term of a column's cost is raised. Without it a direction that costs
/// nothing can, by the rounding of the data, cost a little less, and be followed for ever.
const COST_MARGIN: f64 = 1e-14;
/// The share of the tolerance that the error of an eigenvalue may take.
const EIGENVALUE_ERROR: f64 = 0.01;

/// A vector of length 1 in one cone. In a diagonal cone it is a unit vector.
#[derive(Debug)]
pub(super) struct Generator {
    cone: usize,
    /// Its rows that are not zero, with their values.
    entries: Vec<(usize, f64)>,
}

impl Generator {
    /// The column of the linear program: vᵀCv and each vᵀAᵢv.
    pub fn into_column(self, model: &Model) -> Column<Self> {
        let cone = &model.cones[self.cone];
        let mut vector = vec![DoubleDouble::ZERO; cone.order()];
        (self.entries.iter()).for_each(|&(row, value)| vector[row] = DoubleDouble::from(value));
        let mut products = vec![DoubleDouble::ZERO; model.positions.len()];
        let mut cost = DoubleDouble::ZERO;
        for (slot, (row, column)) in model.slots(cone) {
            products[slot] = vector[row] * vector[column] * model.multiplicity(slot);
            let term = products[slot] * model.cost[slot];
            cost += term + COST_MARGIN * term.to_f64().abs();
        }
        Column {
            label: Some(self),
            cost,
            entries: model.apply(&products),
        }
    }
}

/// X = Σ αvvᵀ.
pub(super) fn compose(model: &Model, terms: &[(&Generator, f64)]) -> Vec<f64> {
    let mut x = vec![0.0; model.storage()];
    for (generator, weight) in terms {
        let cone = &model.cones[generator.cone];
        for &(column, first) in &generator.entries {
            for &(row, second) in &generator.entries {
                x[cone.index(row, column)] += weight * (first * second);
            }
        }
    }
    x
}

/// Vectors with vᵀZv < 0: eigenvectors, and at most `wanted` simple ones. With them comes the
/// amount by which the least eigenvalue of Z is negative, to well within `tolerance`.
///
/// The method begins with all of eᵢ and eᵢ ± eⱼ. Their costs can be read off Z, so each is made
/// into a column only when it would help.
pub(super) fn price(
    model: &Model,
    z: &[f64],
    tolerance: f64,
    wanted: usize,
) -> (Vec<Generator>, f64) {
    let (mut simple, mut found, mut deficit) = (Vec::new(), Vec::new(), 0.0_f64);
    for (index, cone) in model.cones.iter().enumerate() {
        let generator = |entries: Vec<(usize, f64)>| Generator {
            cone: index,
            entries,
        };
        let mut matrix = vec![0.0; cone.storage.len()];
        model.expand(cone, z, &mut matrix);
        for (_, (row, column)) in model.slots(cone) {
            let (value, entries) = best_of_pair(cone, &matrix, row, column);
            if value < 0.0 {
                deficit = deficit.max(-value);
                simple.push((value, generator(entries)));
            }
        }
        for _ in 0..EIGENVECTORS {
            if cone.diagonal || dense::factor(&mut matrix.clone(), cone.order()) {
                break;
            }
            let size = dense::norm(&matrix).max(1.0);
            let least = find_least(
                &matrix,
                cone.order(),
                EIGENVALUE_ERROR * tolerance / size,
                true,
            );
            deficit = deficit.max(-least.value);
            // Lifting this eigenvalue uncovers the next.
            let vector = least.vector.as_slice();
            for (column, &weight) in matrix.chunks_exact_mut(cone.order()).zip(vector) {
                dense::add_scaled(column, (1.0 - 2.0 * least.value) * weight, vector);
            }
            found.push(generator(vector.iter().copied().enumerate().collect()));
        }
    }
    simple.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    found.extend(simple.into_iter().take(wanted).map(|priced| priced.1));
    (found, deficit)
}

/// vᵀZv and v for a unit vector, or for the better of the sum and difference of two.
fn best_of_pair(
    cone: &Cone,
    matrix: &[f64],
    row: usize,
    column: usize,
) -> (f64, Vec<(usize, f64)>) {
    let at = |i, j| matrix[cone.index(i, j) - cone.storage.start];
    if row == column {
        return (at(row, row), vec![(row, 1.0)]);
    }
    let (link, half) = (at(row, column), std::f64::consts::FRAC_1_SQRT_2);
    let value = at(row, row).midpoint(at(column, column)) - link.abs();
    (value, vec![(row, half), (column, -half.copysign(link))])
}
