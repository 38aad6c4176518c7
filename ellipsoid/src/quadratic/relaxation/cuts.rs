//! Finds the products of bounds (RLT) and the triangle inequalities that a solution violates.

use std::collections::HashMap;

use super::presolve::{Condition, Enclosed};
use super::program::Moments;
use crate::quadratic::polynomial::Polynomial;

/// A smaller violation is not worth a row.
const VIOLATION: f64 = 1e-5;
/// Triangles are sought among this many columns, those farthest from their bounds.
const TRIANGLE_COLUMNS: usize = 200;
/// Cuts that share a pair do much the same job, so a pair is used only this often in a round.
const USES_OF_A_PAIR: u8 = 2;
/// A cut on a column that is in no product can often be met at no cost, so it counts this little.
const UNMULTIPLIED_WEIGHT: f64 = 1e-3;

#[derive(Clone, Copy)]
enum Cut {
    /// The product of two factors.
    Product([usize; 2]),
    /// `1 − a − b − c + ab + ac + bc ≥ 0`.
    Triangle([usize; 3]),
    /// `a − ab − ac + bc ≥ 0`.
    Wedge([usize; 3]),
}

impl Cut {
    fn factors(&self) -> &[usize] {
        match self {
            Self::Product(pair) => pair,
            Self::Triangle(triple) | Self::Wedge(triple) => triple,
        }
    }
}

#[derive(Default)]
pub(super) struct Separator {
    /// Affine functions that are never negative: bounds and linear inequalities.
    factors: Vec<Enclosed>,
    /// The factors that are also never above one.
    boxed: Vec<usize>,
}

impl Separator {
    pub fn add_factor(&mut self, factor: Enclosed) {
        self.factors.push(factor);
    }

    /// Adds both bounds of a column that lies in [0, 1].
    pub fn add_boxed(&mut self, column: &Enclosed) {
        self.boxed.push(self.factors.len());
        self.factors
            .extend([column.clone(), column.scaled(-1.0).shifted(1.0)]);
    }

    /// All products, if there are no more than `limit`.
    pub fn all_products(&self, limit: usize) -> Vec<Condition> {
        let count = self.factors.len();
        if count * count > 2 * limit + count {
            return Vec::new();
        }
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [a, b]));
        pairs
            .map(|pair| self.condition(Cut::Product(pair)))
            .collect()
    }

    /// The most violated cuts, `limit` at most.
    pub fn violated(&self, moments: &Moments, multiplied: &[bool], limit: usize) -> Vec<Condition> {
        let factors: Vec<Polynomial> = self.factors.iter().map(Enclosed::rounded).collect();
        let mut found = products(&factors, moments);
        self.add_triangles(&factors, moments, &mut found);
        let matters = |factor: &Polynomial| factor.variables().all(|column| multiplied[column]);
        let matters: Vec<bool> = factors.iter().map(matters).collect();
        for (violation, cut) in &mut found {
            if !cut.factors().iter().all(|&factor| matters[factor]) {
                *violation *= UNMULTIPLIED_WEIGHT;
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut uses = HashMap::<[usize; 2], u8>::new();
        let is_fresh = |cut: &Cut| {
            let (Cut::Triangle([a, b, c]) | Cut::Wedge([a, b, c])) = *cut else {
                return true;
            };
            let pairs = [[a, b], [a, c], [b, c]].map(|[i, j]| [i.min(j), i.max(j)]);
            let fresh: bool = pairs.iter().all(|p| uses.get(p) < Some(&USES_OF_A_PAIR));
            for pair in pairs.into_iter().filter(|_| fresh) {
                *uses.entry(pair).or_default() += 1;
            }
            fresh
        };
        let cuts = found.into_iter().map(|(_, cut)| cut).filter(is_fresh);
        cuts.take(limit).map(|cut| self.condition(cut)).collect()
    }

    fn add_triangles(
        &self,
        factors: &[Polynomial],
        moments: &Moments,
        found: &mut Vec<(f64, Cut)>,
    ) {
        let mean = |&column: &usize| (column, factors[column].at(&moments.means));
        let mut columns: Vec<(usize, f64)> = self.boxed.iter().map(mean).collect();
        columns.sort_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()));
        columns.truncate(TRIANGLE_COLUMNS);
        let products_of = |&(column, _): &(usize, f64)| {
            let row = moments.times(&factors[column]);
            let others = columns.iter().map(|&(other, _)| &factors[other]);
            others.map(|other| paired(other, &row)).collect()
        };
        let products: Vec<Vec<f64>> = columns.iter().map(products_of).collect();
        for (i, &(a, x)) in columns.iter().enumerate() {
            for (j, &(b, y)) in columns[..i].iter().enumerate() {
                for (k, &(c, z)) in columns[..j].iter().enumerate() {
                    let (xy, xz, yz) = (products[i][j], products[i][k], products[j][k]);
                    let cuts = [
                        (x + y + z - xy - xz - yz - 1.0, Cut::Triangle([a, b, c])),
                        (xy + xz - yz - x, Cut::Wedge([a, b, c])),
                        (xy + yz - xz - y, Cut::Wedge([b, a, c])),
                        (xz + yz - xy - z, Cut::Wedge([c, a, b])),
                    ];
                    found.extend(cuts.into_iter().filter(|cut| cut.0 > VIOLATION));
                }
            }
        }
    }

    fn condition(&self, cut: Cut) -> Condition {
        let mut body = Enclosed::default();
        let mut add = |sign, a: usize, b: usize| {
            body.add_product(sign, &self.factors[a], &self.factors[b]);
        };
        // The factor after a boxed column is one minus that column.
        match cut {
            Cut::Product([a, b]) => add(1.0, a, b),
            Cut::Triangle([a, b, c]) => {
                add(1.0, a + 1, b + 1);
                add(-1.0, a + 1, c);
                add(1.0, b, c);
            }
            Cut::Wedge([a, b, c]) => {
                add(1.0, a, b + 1);
                add(-1.0, a, c);
                add(1.0, b, c);
            }
        }
        Condition::nonnegative(body.merged())
    }
}

/// The violated products of two factors, each with its violation.
fn products(factors: &[Polynomial], moments: &Moments) -> Vec<(f64, Cut)> {
    let norms: Vec<f64> = factors.iter().map(Polynomial::norm).collect();
    let mut found = Vec::new();
    for (a, factor) in factors.iter().enumerate() {
        let row = moments.times(factor);
        for b in 0..a {
            let violation = -paired(&factors[b], &row) / (norms[a] * norms[b]);
            if violation > VIOLATION {
                found.push((violation, Cut::Product([a, b])));
            }
        }
    }
    found
}

/// The relaxed product of `form` and the form whose products with each column are `row`.
fn paired(form: &Polynomial, row: &[f64]) -> f64 {
    form.terms
        .iter()
        .map(|&(_, column, c)| c * row[column])
        .sum()
}
