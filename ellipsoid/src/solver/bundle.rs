//! The recent cuts, from which certificates are built.

use super::cut::Cut;
use crate::linalg::slices::{dot, norm1, power_of_two, set_scaled, sum_pairs};
use crate::linalg::{MAX_SCALE, Matrix};
use crate::verify::{Minorant, Origin, Terms};

/// A bundle holds this many cuts, and this many more for each variable: fewer in high dimensions,
/// where its memory counts.
const BASE_CAPACITY: usize = 16;
const CUTS_PER_VARIABLE: usize = 8;
const FEWER_CUTS_PER_VARIABLE: usize = 3;
const HIGH_DIMENSION: usize = 500;

/// Fewer values than this can share a coarse last digit by chance.
const GRAIN_VALUES: usize = 4;

/// A stored cut is `value` + `unit` · normalᵀ(y − point).
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Entry {
    pub origin: Origin,
    pub value: f64,
    /// A power of two that brings the normal to size one.
    pub unit: f64,
    pub noise: f64,
    pub allowance: f64,
    /// A pinned cut is kept when its turn to be overwritten comes.
    pinned: bool,
    /// Whether its errors have been bounded.
    inspected: bool,
}

/// A ring of cuts, a fixed multiple of the dimension long.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bundle {
    entries: Vec<Entry>,
    normals: Matrix,
    points: Matrix,
    /// The cuts that were inspected, by slot.
    bounded: Vec<Option<Minorant>>,
    capacity: usize,
    next: usize,
}

impl Bundle {
    pub fn new(dimension: usize) -> Self {
        let each: usize = match dimension <= HIGH_DIMENSION {
            true => CUTS_PER_VARIABLE,
            false => FEWER_CUTS_PER_VARIABLE,
        };
        let capacity: usize = BASE_CAPACITY + each * dimension;
        Self {
            entries: Vec::with_capacity(capacity),
            normals: Matrix::zeros(capacity, dimension),
            points: Matrix::zeros(capacity, dimension),
            bounded: Vec::new(),
            capacity,
            next: 0,
        }
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn normal(&self, slot: usize) -> &[f64] {
        self.normals.row(slot)
    }

    pub fn point(&self, slot: usize) -> &[f64] {
        self.points.row(slot)
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.next = 0;
    }

    /// Stores a cut made at `point`, with the value `value` there. Returns its slot.
    #[inline]
    pub fn push(&mut self, cut: &Cut<'_>, value: f64, point: &[f64]) -> usize {
        let unit: f64 = if cut.is_flat() {
            1.0
        } else {
            power_of_two(cut.size)
        };
        let inverse: f64 = if cut.is_flat() { 0.0 } else { unit.recip() };
        let slot: usize = match self.twin(cut, inverse) {
            // The same line is better known from where it was rounded less.
            Some(slot) if self.is_as_good(slot, cut, point) => return slot,
            Some(slot) => slot,
            None => self.take_slot(),
        };
        set_scaled(self.normals.row_mut(slot), inverse, cut.normal);
        set_scaled(self.points.row_mut(slot), 1.0, point);
        let entry: Entry = Entry {
            origin: cut.origin,
            value,
            unit,
            noise: cut.noise,
            allowance: cut.allowance,
            pinned: false,
            inspected: false,
        };
        match self.entries.get_mut(slot) {
            Some(old) => {
                *old = Entry {
                    pinned: old.pinned,
                    ..entry
                }
            }
            None => self.entries.push(entry),
        }
        slot
    }

    /// A linear constraint gives the same cut again and again, which would crowd out the others.
    fn twin(&self, cut: &Cut<'_>, inverse: f64) -> Option<usize> {
        let Origin::Constraint(_) = cut.origin else {
            return None;
        };
        self.entries.iter().enumerate().position(|(slot, entry)| {
            let mut pairs = self.normal(slot).iter().zip(cut.normal);
            entry.origin == cut.origin && pairs.all(|(old, new)| *old == new * inverse)
        })
    }

    fn is_as_good(&self, slot: usize, cut: &Cut<'_>, point: &[f64]) -> bool {
        let entry: &Entry = &self.entries[slot];
        entry.noise < cut.noise && entry.unit * self.height(slot, point) >= cut.value - cut.noise
    }

    fn take_slot(&mut self) -> usize {
        loop {
            let slot: usize = self.next;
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
        let entry: &Entry = &self.entries[slot];
        entry.value / entry.unit + self.rise(slot, point)
    }

    /// How much higher the cut in `slot` is at `point` than where it was made, in its own unit.
    pub fn rise(&self, slot: usize, point: &[f64]) -> f64 {
        let steps = point.iter().zip(self.point(slot)).zip(self.normal(slot));
        steps.map(|((y, x), a)| a * (y - x)).sum()
    }

    /// Bounds the errors of the cut in `slot`, unless that has been done. An objective's slope is
    /// also charged one rounding of terms of size `steepness`.
    pub fn inspect(&mut self, slot: usize, epsilon: f64, steepness: &[f64], terms: &mut dyn Terms) {
        if std::mem::replace(&mut self.entries[slot].inspected, true) {
            return;
        }
        let entry: &Entry = &self.entries[slot];
        let slope: Vec<f64> = self.normal(slot).iter().map(|a| a * entry.unit).collect();
        let mut cut: Minorant =
            Minorant::assumed(entry.origin, self.point(slot), entry.value, slope, epsilon);
        cut.allowance = entry.allowance;
        self.bound_errors(&mut cut, epsilon, terms);
        if entry.origin.is_objective() {
            (cut.slope_errors.iter_mut().zip(steepness))
                .for_each(|(error, size)| *error += epsilon * size);
        }
        self.bounded.resize(self.capacity, None);
        self.bounded[slot] = Some(cut);
    }

    /// Bounds the errors of `cut` by its terms, or else by what the stored values show.
    pub fn bound_errors(&self, cut: &mut Minorant, epsilon: f64, terms: &mut dyn Terms) {
        if !terms.bound_errors(cut) {
            cut.value_error = cut.value_error.max(self.grain(cut, epsilon));
        }
    }

    pub fn forget_errors(&mut self) {
        self.entries
            .iter_mut()
            .for_each(|entry| entry.inspected = false);
    }

    /// A difference of large terms is a multiple of their last digit. This is the greatest power of
    /// two that divides all stored values of the function of `own`, if there are enough of them to
    /// tell and it is small enough to be rounding.
    fn grain(&self, own: &Minorant, epsilon: f64) -> f64 {
        let same = self
            .entries
            .iter()
            .filter(|entry| entry.origin == own.origin && entry.value.is_normal());
        let last_digit = |entry: &Entry| {
            let zeros: u32 = entry
                .value
                .to_bits()
                .trailing_zeros()
                .min(f64::MANTISSA_DIGITS - 1);
            power_of_two(entry.value.abs()) * f64::EPSILON * (1_u64 << zeros) as f64
        };
        let (count, grain) = same.fold((0, f64::INFINITY), |(count, grain), entry| {
            (count + 1, last_digit(entry).min(grain))
        });
        let most: f64 = epsilon.sqrt() * norm1(&own.slope) * norm1(&own.point);
        if count >= GRAIN_VALUES && grain <= most {
            2.0 * grain
        } else {
            0.0
        }
    }

    /// The inspected cuts among these, and their weights in the problem's own units.
    pub fn evidence(&self, weights: &[(usize, f64)]) -> (Vec<&Minorant>, Vec<f64>) {
        let known = |&(slot, weight): &(usize, f64)| {
            let entry: &Entry = self.entries.get(slot).filter(|entry| entry.inspected)?;
            Some((self.bounded[slot].as_ref()?, weight / entry.unit))
        };
        let mut evidence = (
            Vec::with_capacity(weights.len()),
            Vec::with_capacity(weights.len()),
        );
        evidence.extend(weights.iter().filter_map(known));
        evidence
    }

    /// Writes, for each coordinate, the reciprocal of its largest entry in any normal.
    pub fn measure_units(&self, units: &mut [f64]) {
        units.fill(0.0);
        for slot in 0..self.entries.len() {
            for (peak, entry) in units.iter_mut().zip(self.normal(slot)) {
                *peak = if entry.abs() > *peak {
                    entry.abs()
                } else {
                    *peak
                };
            }
        }
        for unit in units {
            *unit = if *unit > 0.0 {
                unit.recip().min(MAX_SCALE)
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
        let unit: f64 = power_of_two(cut.size);
        let faces = |&slot: &usize| {
            !self.entries[slot].origin.is_objective()
                && self
                    .normal(slot)
                    .iter()
                    .zip(cut.normal)
                    .all(|(a, b)| a * unit == -b)
        };
        let room = |slot: usize| {
            let entry: &Entry = &self.entries[slot];
            unit * (entry.noise / entry.unit - self.height(slot, point))
        };
        (0..self.entries.len())
            .filter(faces)
            .map(room)
            .reduce(f64::min)
    }

    /// The share of its terms by which the cut in `slot` rises along `direction`.
    pub fn facing(&self, slot: usize, direction: &[f64]) -> f64 {
        let terms: f64 = sum_pairs(self.normal(slot), direction, |a, d| (a * d).abs());
        dot(self.normal(slot), direction) / terms.max(f64::MIN_POSITIVE)
    }
}
