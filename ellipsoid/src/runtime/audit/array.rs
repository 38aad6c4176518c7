//! Computed vectors and matrices of probes, as [`Array`](crate::runtime::array::Array) is for numbers.

use super::probe::Probe;
use super::state::{Audit, Site};
use super::vector::Probes;
use crate::atoms::{Grid, Shape};
use crate::runtime::step_log::Slot;
use crate::{ErrorKind, Real};

/// An operand of nalgebra's operators: data, or terms.
pub trait Cells: Copy {
    /// Whether the entries are data.
    const IS_DATA: bool;

    /// The rows and columns, after a check that data is finite.
    fn checked_shape(self, audit: &Audit, site: &Site<'_>) -> Shape;

    /// An entry, counting down each column in turn.
    fn cell(self, index: usize) -> Probe;
}

impl<T: Real> Cells for Grid<'_, T> {
    const IS_DATA: bool = true;

    fn checked_shape(self, audit: &Audit, site: &Site<'_>) -> Shape {
        audit.finite(self.entries.iter().copied(), site);
        self.shape
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn cell(self, index: usize) -> Probe {
        Probe::constant(self.entries[index].widen())
    }
}

impl Cells for Probes<'_> {
    const IS_DATA: bool = false;

    fn checked_shape(self, _: &Audit, _: &Site<'_>) -> Shape {
        self.shape
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn cell(self, index: usize) -> Probe {
        self.entries[index]
    }
}

/// A computed vector or matrix of probes.
#[derive(Debug)]
pub struct ProbeArray<'a> {
    entries: Vec<Probe>,
    shape: Option<Shape>,
    audit: &'a Audit,
}

impl<'a> ProbeArray<'a> {
    /// Starts with no entries.
    pub fn new(audit: &'a Audit) -> Self {
        Self {
            entries: Vec::new(),
            shape: None,
            audit,
        }
    }

    /// Appends an entry to a column.
    pub fn push(&mut self, entry: Probe) {
        self.entries.push(entry);
    }

    /// Appends a column to a matrix.
    pub fn push_column(&mut self, column: impl Cells, site: &Site<'_>) {
        let len = column.checked_shape(self.audit, site).len();
        let shape = self.shape.get_or_insert(Shape::matrix(len, 0));
        if shape.rows != len {
            let rows = shape.rows;
            return self.disagree(Shape::column(rows), Shape::column(len), site);
        }
        shape.columns += 1;
        self.entries
            .extend((0..len).map(|index| column.cell(index)));
    }

    /// See [`StepLog::advance`](crate::runtime::step_log::StepLog::advance).
    pub fn advance<T: Real>(&mut self, factor: T, term: Probe, site: &Site<'_>) {
        let last = self.entries.last().copied().unwrap_or(Probe::ZERO);
        self.push(
            self.audit
                .product(self.audit.constant(factor, site), last, site)
                + term,
        );
    }

    /// See [`StepLog::write`](crate::runtime::step_log::StepLog::write).
    pub fn write(&mut self, (slot, overwrites): (impl Slot, bool), term: Probe, site: &Site<'_>) {
        let shape = self.probes().shape;
        match slot.position(shape) {
            Some(position) if overwrites => self.entries[position] = term,
            Some(position) => self.entries[position] = self.entries[position] + term,
            None => self.audit.fail(
                ErrorKind::Dimension,
                site,
                &format_args!("index {slot:?} is outside a {shape} matrix"),
            ),
        }
    }

    fn shaped(&mut self, shape: Shape) -> Shape {
        if self.shape.is_none() {
            self.entries = vec![Probe::ZERO; shape.len()];
        }
        *self.shape.get_or_insert(shape)
    }

    fn disagree(&self, left: Shape, right: Shape, site: &Site<'_>) {
        self.audit.fail(
            ErrorKind::Dimension,
            site,
            &format_args!("the sizes {left} and {right} disagree"),
        );
    }

    /// Adds or subtracts `operand`. The first operand sets the shape.
    pub fn add(&mut self, subtract: bool, operand: impl Cells, site: &Site<'_>) {
        let shape = operand.checked_shape(self.audit, site);
        let own = self.shaped(shape);
        if (own.rows, own.columns) != (shape.rows, shape.columns) {
            return self.disagree(own, shape, site);
        }
        for (index, entry) in self.entries.iter_mut().enumerate() {
            *entry = *entry
                + if subtract {
                    -operand.cell(index)
                } else {
                    operand.cell(index)
                };
        }
    }

    /// Becomes `left * right`.
    pub fn multiply<L: Cells>(&mut self, left: L, right: impl Cells, site: &Site<'_>) {
        let (a, b) = (
            left.checked_shape(self.audit, site),
            right.checked_shape(self.audit, site),
        );
        let Some(shape) = a.times(b) else {
            return self.disagree(a, b, site);
        };
        self.shaped(shape);
        self.audit.note_terms(shape.len(), 0.0);
        // A long matrix of data times the variable must be got through quickly.
        if L::IS_DATA
            && !a.is_number
            && !b.is_number
            && b.columns == 1
            && (0..b.rows).all(|k| right.cell(k).is_only_affine())
        {
            let mut samples = vec![0.0; a.rows];
            for k in 0..b.rows {
                let factor = right.cell(k).sample;
                samples
                    .iter_mut()
                    .enumerate()
                    .for_each(|(i, sum)| *sum += left.cell(k * a.rows + i).sample * factor);
            }
            self.entries
                .iter_mut()
                .zip(samples)
                .for_each(|(entry, sample)| *entry = Probe::affine(sample));
            return;
        }
        let product = |i, j| self.audit.product(left.cell(i), right.cell(j), site);
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let (i, j) = (index % shape.rows, index / shape.rows);
            *entry = match (a.is_number, b.is_number) {
                (true, _) => product(0, index),
                (_, true) => product(index, 0),
                _ => (0..a.columns).fold(Probe::ZERO, |total, k| {
                    total + product(k * a.rows + i, j * b.rows + k)
                }),
            };
        }
    }

    /// Becomes the transpose of `operand`.
    pub fn transpose(&mut self, operand: Probes<'_>) {
        self.shaped(Shape::matrix(operand.shape.columns, operand.shape.rows));
        for (index, &entry) in operand.entries.iter().enumerate() {
            self.entries[operand.shape.mirror(index)] = entry;
        }
    }

    /// The finished array.
    pub fn probes(&self) -> Probes<'_> {
        let mut probes = Probes::new(&self.entries, self.audit);
        probes.shape = self.shape.unwrap_or(probes.shape);
        probes
    }
}
