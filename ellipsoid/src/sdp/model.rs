//! The form that the methods work on: equalities only, minimized, scaled, and split into the
//! smallest blocks that the data allows.
//!
//! X is dense, and lies cone after cone in one vector. C, Z and the Aᵢ are vectors over *slots*,
//! the places in the lower triangle where any of them can be nonzero.

use std::ops::Range;

use super::linear::Term;
use super::problem::Problem;
use crate::linalg::dense::{self, Scalar};
use crate::{Error, ErrorKind};

/// A part of one of the problem's blocks that no coefficient ties to the rest of that block.
#[derive(Debug)]
pub(super) struct Cone {
    /// The index of the problem's block. Slacks come after the last one.
    pub block: usize,
    /// The rows of that block which the cone holds.
    pub members: Vec<usize>,
    pub diagonal: bool,
    pub slots: Range<usize>,
    /// Its part of X: the diagonal, or the whole matrix by columns.
    pub storage: Range<usize>,
}

impl Cone {
    pub fn order(&self) -> usize {
        self.members.len()
    }

    /// The rows that a column has.
    pub fn rows_of(&self, column: usize) -> Range<usize> {
        if self.diagonal {
            column..column + 1
        } else {
            0..self.order()
        }
    }

    /// Where an entry lies in X.
    pub fn index(&self, row: usize, column: usize) -> usize {
        let stride = if self.diagonal { 0 } else { self.order() };
        self.storage.start + column * stride + row
    }
}

/// A row and a column of a cone, the row being no less than the column.
pub(super) type Position = (usize, usize);

/// The powers of two by which the model's numbers are multiplied to give the problem's.
#[derive(Debug)]
pub(super) struct Units {
    pub x: f64,
    pub z: f64,
    pub rows: Vec<f64>,
    /// −1 if the problem is maximized, else 1.
    pub sense: f64,
}

#[derive(Debug)]
pub(super) struct Model {
    pub cones: Vec<Cone>,
    pub positions: Vec<Position>,
    pub cost: Vec<f64>,
    /// The slots and values of each Aᵢ, in the order of the slots.
    pub rows: Vec<Vec<(usize, f64)>>,
    pub rhs: Vec<f64>,
    pub units: Units,
}

/// A primal and a dual point of a model.
#[derive(Clone, Debug)]
pub(super) struct Point<T = f64> {
    pub x: Vec<T>,
    pub y: Vec<T>,
    pub z: Vec<T>,
}

impl Point {
    pub fn zero(model: &Model) -> Self {
        Self {
            x: vec![0.0; model.storage()],
            y: vec![0.0; model.rows.len()],
            z: vec![0.0; model.positions.len()],
        }
    }
}

impl<T: Copy> Point<T> {
    pub fn map<U>(&self, convert: impl Fn(T) -> U) -> Point<U> {
        let all = |values: &[T]| values.iter().map(|&value| convert(value)).collect();
        Point {
            x: all(&self.x),
            y: all(&self.y),
            z: all(&self.z),
        }
    }
}

impl Model {
    /// Builds the model of a valid problem.
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        let (mut cones, locations) = split(problem);
        let index = |term: &Term| {
            let (cone, row) = locations[term.block][term.row];
            cones[cone].index(row, locations[term.block][term.column].1)
        };
        let mut indices: Vec<usize> = all_terms(problem).map(index).collect();
        for cone in &cones {
            indices.extend((0..cone.order()).map(|i| cone.index(i, i)));
        }
        indices.sort_unstable();
        indices.dedup();
        let slot = |term: &Term| {
            let wanted = index(term);
            indices.partition_point(|&other| other < wanted)
        };

        let sense = if problem.maximized { -1.0 } else { 1.0 };
        let z = unit(problem.objective.terms.iter().map(|term| term.value));
        let mut cost = vec![0.0; indices.len()];
        for term in &problem.objective.terms {
            cost[slot(term)] = sense * term.value / z;
        }

        let mut next_slack = indices.len() - problem.inequalities();
        let (mut rows, mut rhs, mut row_units) = (Vec::new(), Vec::new(), Vec::new());
        for constraint in &problem.constraints {
            let terms = &constraint.function.terms;
            let largest = unit(terms.iter().map(|term| term.value));
            let squares = terms.iter().map(|term| (term.value / largest).powi(2));
            let scale = (largest * unit([squares.sum::<f64>().sqrt()])).min(f64::MAX);
            let mut row: Vec<_> = terms.iter().map(|t| (slot(t), t.value / scale)).collect();
            row.sort_unstable_by_key(|&(slot, _)| slot);
            if constraint.slack != 0.0 {
                row.push((next_slack, constraint.slack));
                next_slack += 1;
            }
            rows.push(row);
            rhs.push(constraint.rhs / scale);
            row_units.push(scale);
        }
        let x = unit(rhs.iter().copied());
        if !(x * z).is_normal() {
            let message = "the data is so large or so small that the objective leaves the range \
                           of floating-point numbers";
            return Err(Error::new(ErrorKind::InvalidData, message));
        }
        rhs.iter_mut().for_each(|value| *value /= x);

        let mut positions = Vec::with_capacity(indices.len());
        for cone in &mut cones {
            let end = indices.partition_point(|&index| index < cone.storage.end);
            cone.slots = positions.len()..end;
            positions.extend(indices[cone.slots.clone()].iter().map(|index| {
                let (local, order) = (index - cone.storage.start, cone.order());
                let column = if cone.diagonal { local } else { local / order };
                (local % order, column)
            }));
        }
        let units = Units {
            x,
            z,
            rows: row_units,
            sense,
        };
        Ok(Self {
            cones,
            positions,
            cost,
            rows,
            rhs,
            units,
        })
    }

    /// The length of X as a vector.
    pub fn storage(&self) -> usize {
        self.cones.last().map_or(0, |cone| cone.storage.end)
    }

    /// The order of X as a matrix.
    pub fn order(&self) -> usize {
        self.cones.iter().map(Cone::order).sum()
    }

    /// The terms of a constraint, in runs that each lie in one cone, with the cone's index.
    pub fn by_cone(&self, constraint: usize) -> Vec<(usize, &[(usize, f64)])> {
        let (mut runs, mut rest) = (Vec::new(), &self.rows[constraint][..]);
        while let Some(&(first, _)) = rest.first() {
            let cone = self.cones.partition_point(|cone| cone.slots.end <= first);
            let count = rest.partition_point(|(slot, _)| *slot < self.cones[cone].slots.end);
            runs.push((cone, &rest[..count]));
            rest = &rest[count..];
        }
        runs
    }

    /// The slots of `cone`, each with its row and column.
    pub fn slots(&self, cone: &Cone) -> impl Iterator<Item = (usize, Position)> {
        let positions = &self.positions[cone.slots.clone()];
        cone.slots.clone().zip(positions.iter().copied())
    }

    /// How many entries of the matrix `slot` stands for.
    pub fn multiplicity(&self, slot: usize) -> f64 {
        let (row, column) = self.positions[slot];
        if row == column { 1.0 } else { 2.0 }
    }

    /// The Frobenius norm of the part of `matrix` that lies in `slots`.
    pub fn norm<T: Scalar>(&self, matrix: &[T], slots: Range<usize>) -> f64 {
        let squares = slots.map(|slot| self.multiplicity(slot) * matrix[slot].to_f64().powi(2));
        squares.sum::<f64>().sqrt()
    }

    /// Sums the symmetric `x` over the entries of each slot, so that the inner product of `x`
    /// with a matrix over slots becomes a dot product.
    pub fn gather<T: Scalar + From<P>, P: Copy>(&self, x: &[P]) -> Vec<T> {
        let mut sums = Vec::with_capacity(self.positions.len());
        for cone in &self.cones {
            sums.extend(self.slots(cone).map(|(_, (row, column))| {
                let value = T::from(x[cone.index(row, column)]);
                if row == column { value } else { value + value }
            }));
        }
        sums
    }

    /// Writes the part of `matrix` that lies in `cone` as that cone's part of X is stored.
    pub fn expand<T: Scalar>(&self, cone: &Cone, matrix: &[T], dense: &mut [T]) {
        dense.fill(T::ZERO);
        for (slot, (row, column)) in self.slots(cone) {
            dense[cone.index(row, column) - cone.storage.start] = matrix[slot];
            dense[cone.index(column, row) - cone.storage.start] = matrix[slot];
        }
    }

    /// The inner products Aᵢ•X, from the gathered X.
    pub fn apply<T: Scalar>(&self, gathered: &[T]) -> Vec<T> {
        let product = |row: &Vec<(usize, f64)>| {
            let terms = row.iter().map(|&(slot, a)| gathered[slot] * T::of(a));
            terms.fold(T::ZERO, |sum, term| sum + term)
        };
        self.rows.iter().map(product).collect()
    }

    /// Σ yᵢAᵢ.
    pub fn combine<T: Scalar>(&self, y: &[T]) -> Vec<T> {
        let mut sum = vec![T::ZERO; self.positions.len()];
        for (row, &weight) in self.rows.iter().zip(y) {
            for &(slot, a) in row {
                sum[slot] += weight * T::of(a);
            }
        }
        sum
    }

    /// An objective value of the model, in the problem's units and sense.
    pub fn objective(&self, value: f64) -> f64 {
        // Adding zero keeps a maximum of 0 from printing as -0.
        self.units.sense * self.units.x * self.units.z * value + 0.0
    }
}

/// The largest power of two that is no more than the largest magnitude, or 1 if all are zero.
fn unit(values: impl IntoIterator<Item = f64>) -> f64 {
    match dense::largest(values) {
        0.0 => 1.0,
        largest => largest.log2().floor().min(1024.0).exp2(),
    }
}

fn all_terms(problem: &Problem) -> impl Iterator<Item = &Term> {
    let constraints = problem.constraints.iter().flat_map(|c| &c.function.terms);
    problem.objective.terms.iter().chain(constraints)
}

/// For each row of each block, its cone and its row in that cone.
type Locations = Vec<Vec<(usize, usize)>>;

/// Splits each block into the connected components of its coefficients. Rows that stand alone
/// share one diagonal cone. Entries of X between components matter to nothing, and zero for
/// them keeps X semidefinite.
fn split(problem: &Problem) -> (Vec<Cone>, Locations) {
    fn root(parents: &mut [usize], mut row: usize) -> usize {
        while parents[row] != row {
            parents[row] = parents[parents[row]];
            row = parents[row];
        }
        row
    }
    let orders = problem.blocks.iter().map(|block| block.order);
    let mut forests: Vec<Vec<usize>> = (orders.chain([problem.inequalities()]))
        .map(|order| (0..order).collect())
        .collect();
    for term in all_terms(problem) {
        let parents = &mut forests[term.block];
        let (first, second) = (root(parents, term.row), root(parents, term.column));
        parents[first.max(second)] = first.min(second);
    }

    let (mut cones, mut locations) = (Vec::<Cone>::new(), Vec::new());
    for (block, mut parents) in forests.into_iter().enumerate() {
        let mut rows: Vec<_> = (0..parents.len())
            .map(|row| (root(&mut parents, row), row))
            .collect();
        rows.sort_unstable();
        let (mut groups, mut alone) = (Vec::new(), Vec::new());
        for component in rows.chunk_by(|a, b| a.0 == b.0) {
            match component {
                [(_, row)] => alone.push(*row),
                _ => groups.push((component.iter().map(|&(_, row)| row).collect(), false)),
            }
        }
        groups.extend((!alone.is_empty()).then_some((alone, true)));

        let mut location = vec![(0, 0); parents.len()];
        for (members, diagonal) in groups {
            for (local, &row) in members.iter().enumerate() {
                location[row] = (cones.len(), local);
            }
            let start = cones.last().map_or(0, |cone| cone.storage.end);
            let length = members.len() * if diagonal { 1 } else { members.len() };
            cones.push(Cone {
                block,
                members,
                diagonal,
                slots: 0..0,
                storage: start..start + length,
            });
        }
        locations.push(location);
    }
    (cones, locations)
}
