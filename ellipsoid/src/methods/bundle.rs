//! The recent cuts, from which certificates are built.

use super::cut::{Cut, Origin};
use crate::linalg::Matrix;
use crate::linalg::slices::{dot, power_of_two, set_scaled};

/// A stored cut is `unit` · (`intercept` + normalᵀy), with its noise already taken off.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Entry {
    pub origin: Origin,
    pub unit: f64,
    pub intercept: f64,
    pub noise: f64,
    pub leeway: f64,
    /// A pinned cut is kept when its turn to be overwritten comes.
    pub pinned: bool,
}

/// A ring of cuts, a fixed multiple of the dimension long.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bundle {
    pub entries: Vec<Entry>,
    pub normals: Matrix,
    pub cargo: Matrix,
    pub capacity: usize,
    next: usize,
}

impl Bundle {
    pub fn new(dimension: usize, cargo: usize) -> Self {
        let capacity = 16 + dimension * if dimension <= 500 { 8 } else { 3 };
        Self {
            entries: Vec::with_capacity(capacity),
            normals: Matrix::zeros(capacity, dimension),
            cargo: Matrix::zeros(capacity, cargo),
            capacity,
            next: 0,
        }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.next = 0;
    }

    /// Stores a cut made at `point`, with the value `value` there. Returns its slot.
    pub fn push(&mut self, cut: &Cut<'_>, value: f64, point: &[f64]) -> usize {
        let unit = if cut.is_flat() {
            1.0
        } else {
            power_of_two(cut.size)
        };
        let inverse = unit.recip();
        let slot = self.twin(cut, inverse).unwrap_or_else(|| self.take_slot());
        set_scaled(self.normals.row_mut(slot), inverse, cut.normal);
        let cargo = self.cargo.row_mut(slot);
        if cut.cargo.is_empty() {
            cargo.iter_mut().for_each(|entry| *entry = 0.0);
        }
        set_scaled(cargo, 1.0, cut.cargo);
        let entry = Entry {
            origin: cut.origin,
            unit,
            intercept: (value - cut.noise - dot(cut.normal, point)) * inverse,
            noise: cut.noise * inverse,
            leeway: cut.leeway * inverse,
            pinned: false,
        };
        match self.entries.get_mut(slot) {
            Some(old) => *old = entry,
            None => self.entries.push(entry),
        }
        slot
    }

    /// A linear constraint gives the same cut again and again, which would crowd out the others.
    fn twin(&self, cut: &Cut<'_>, inverse: f64) -> Option<usize> {
        let Origin::Constraint(_) = cut.origin else {
            return None;
        };
        let same = |(slot, entry): (usize, &Entry)| {
            let pairs = || self.normals.row(slot).iter().zip(cut.normal);
            entry.origin == cut.origin
                && !entry.pinned
                && pairs().all(|(old, new)| *old == new * inverse)
        };
        self.entries.iter().enumerate().position(same)
    }

    fn take_slot(&mut self) -> usize {
        loop {
            let slot = self.next;
            self.next = if slot + 1 == self.capacity {
                0
            } else {
                slot + 1
            };
            if self.entries.get(slot).is_none_or(|entry| !entry.pinned) {
                return slot;
            }
        }
    }

    /// The cut in `slot` at `point`, in its own unit.
    pub fn height(&self, slot: usize, point: &[f64]) -> f64 {
        self.entries[slot].intercept + dot(self.normals.row(slot), point)
    }

    /// Writes, for each coordinate, the reciprocal of its largest entry in any normal.
    pub fn measure_units(&self, units: &mut [f64]) {
        units.fill(0.0);
        for slot in 0..self.entries.len() {
            for (peak, entry) in units.iter_mut().zip(self.normals.row(slot)) {
                *peak = if entry.abs() > *peak {
                    entry.abs()
                } else {
                    *peak
                };
            }
        }
        for unit in units {
            *unit = if *unit > 0.0 {
                unit.max(1e-140).recip()
            } else {
                1.0
            };
        }
    }

    /// Pins these slots and no others.
    pub fn pin(&mut self, slots: &[usize]) {
        self.entries
            .iter_mut()
            .for_each(|entry| entry.pinned = false);
        slots
            .iter()
            .for_each(|&slot| self.entries[slot].pinned = true);
    }

    /// How far below `point` a stored constraint that faces `cut` allows `cut.normal`ᵀy to fall.
    pub fn far_side(&self, cut: &Cut<'_>, point: &[f64]) -> Option<f64> {
        let unit = power_of_two(cut.size);
        let faces = |&slot: &usize| {
            let stored = self.normals.row(slot).iter();
            self.entries[slot].origin != Origin::Objective
                && stored.zip(cut.normal).all(|(a, b)| a * unit == -b)
        };
        let facing = (0..self.entries.len()).filter(faces);
        facing
            .map(|slot| -unit * self.height(slot, point))
            .reduce(f64::min)
    }
}
