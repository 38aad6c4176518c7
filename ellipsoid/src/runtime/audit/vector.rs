//! Vectors of probes, and the atoms that take them.

use std::ops::Range;

use ellipsoid_rules::{Atom, Curvature, Monotonicity};

use super::probe::{Probe, ProbeArguments};
use super::state::{Audit, Site};
use crate::atoms::{Checked, Grid, Matrix, QuadForm, Shape};
use crate::runtime::variable::Entries;
use crate::{Error, ErrorKind, Real};

/// What stands in for a vector or matrix during an audit. A bad index is an error, not a panic.
#[derive(Clone, Copy, Debug)]
pub struct Probes<'a> {
    pub(super) entries: &'a [Probe],
    pub(super) shape: Shape,
    audit: &'a Audit,
}

impl<'a> Probes<'a> {
    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn new(entries: &'a [Probe], audit: &'a Audit) -> Self {
        Self {
            entries,
            shape: Shape::column(entries.len()),
            audit,
        }
    }

    /// Itself, so that generated code need not know a number from a vector.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn probes(self, _: &'a Audit) -> Self {
        self
    }

    /// Checks the length of the variable `name` against its type.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn fixed(self, len: Option<usize>, name: &str) -> Self {
        if let Some(len) = len.filter(|&len| len != self.len()) {
            let message = format!(
                "the type of {name} has {len} entries, but the point has {}",
                self.len()
            );
            self.audit.record(Error::new(ErrorKind::Dimension, message));
        }
        self
    }

    #[cold]
    fn bad_size(self, text: &'static str, cause: &dyn std::fmt::Display) {
        self.audit.fail(
            ErrorKind::Dimension,
            &Site {
                term: text,
                data: "",
                position: &[],
            },
            cause,
        );
    }

    /// Checks a row of data against the terms it is paired with.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fits(self, len: usize, site: &Site<'_>) -> bool {
        if len != self.len() {
            let cause = format_args!(
                "`{}` has {len} entries, but the other vector has {}",
                site.data,
                self.len()
            );
            self.audit.fail(ErrorKind::Dimension, site, &cause);
        }
        len == self.len()
    }

    /// The inner product with data, if every entry is affine and the data is finite: the common
    /// case, which a long list of rows must get through quickly.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn affine_dot<T: Real>(self, data: &[T]) -> Option<Probe> {
        let (mut sample, mut is_affine) = (0.0, true);
        for (entry, weight) in self.entries.iter().zip(data) {
            sample += entry.sample * weight.widen();
            is_affine &= entry.is_only_affine();
        }
        (is_affine && sample.is_finite()).then_some(Probe::affine(sample))
    }

    /// An atom of the entries and a vector of data: of their products if it is linear, and
    /// otherwise of their differences.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pairwise<T: Real>(self, atom: &Atom, data: Grid<'_, T>, site: &Site<'_>) -> Probe {
        if !self.fits(data.entries.len(), site) {
            return Probe::ZERO;
        }
        let is_linear: bool = atom.curvature == Curvature::Affine;
        match self.affine_dot(data.entries) {
            Some(affine) if is_linear => {
                self.audit.note_terms(1, affine.sample);
                affine
            }
            // Applied here, the rules see constant facts and compile to nothing.
            Some(affine) => {
                let mut inputs: ProbeArguments = ProbeArguments::EMPTY;
                inputs.push(Monotonicity::Absolute, affine);
                self.audit.apply(atom, false, inputs, site)
            }
            None if is_linear => self.general_dot(data.entries, site),
            None => self.of_differences(atom, data.entries, site),
        }
    }

    fn general_dot<T: Real>(self, data: &[T], site: &Site<'_>) -> Probe {
        self.audit.finite(data.iter().copied(), site);
        let products = self.entries.iter().zip(data);
        products.fold(Probe::ZERO, |total, (&entry, weight)| {
            total
                + self
                    .audit
                    .product(Probe::constant(weight.widen()), entry, site)
        })
    }

    #[inline(never)]
    fn of_differences<T: Real>(self, atom: &Atom, data: &[T], site: &Site<'_>) -> Probe {
        self.audit.finite(data.iter().copied(), site);
        let mut inputs = ProbeArguments::EMPTY;
        for (&entry, center) in self.entries.iter().zip(data) {
            inputs.push(
                Monotonicity::Absolute,
                entry - Probe::constant(center.widen()),
            );
        }
        self.audit.apply(atom, false, inputs, site)
    }

    fn as_affine(self) -> ProbeArguments {
        let mut inputs = ProbeArguments::EMPTY;
        self.entries
            .iter()
            .for_each(|&entry| inputs.push(Monotonicity::Nonmonotone, entry));
        inputs
    }

    /// The quadratic form with the matrix `p`.
    pub fn quadratic<T: Real>(
        self,
        atom: &Atom,
        p: &(impl Matrix<T> + ?Sized),
        site: &Site<'_>,
    ) -> Probe {
        let n = self.len();
        let shape = p
            .order()
            .map_or_else(|shape| shape, |order| Shape::matrix(order, order));
        if shape != Shape::matrix(n, n) {
            let cause = format_args!("`{}` is {shape}, but the vector has {n} entries", site.data);
            self.audit.fail(ErrorKind::Dimension, site, &cause);
            return Probe::ZERO;
        }
        if !self
            .audit
            .finite((0..n * n).map(|k| p.at(k / n, k % n)), site)
        {
            return Probe::ZERO;
        }
        let [positive, negative] = [1.0, -1.0].map(|sign| QuadForm::is_semidefinite(p, n, sign));
        self.audit
            .quadratic(atom, self.as_affine(), positive, negative, site)
    }

    /// An atom of a matrix. `check` judges the matrix at a point with no special structure.
    pub fn of_matrix(
        self,
        atom: &Atom,
        check: fn(Grid<'_, f64>) -> Checked,
        site: &Site<'_>,
    ) -> Probe {
        let samples: Vec<f64> = self
            .entries
            .iter()
            .map(|entry: &Probe| entry.sample)
            .collect();
        self.audit.check(
            check(Grid {
                entries: &samples,
                shape: self.shape,
            }),
            site,
        );
        self.audit.apply(atom, false, self.as_affine(), site)
    }
}

impl Probe {
    /// Itself, whether or not it was reached through a reference.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn probe(self) -> Self {
        self
    }

    /// The term as an operand of nalgebra's operators.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn probes<'a>(&'a self, audit: &'a Audit) -> Probes<'a> {
        Probes {
            entries: std::slice::from_ref(self),
            shape: Shape::NUMBER,
            audit,
        }
    }
}

impl Entries for Probes<'_> {
    type Item = Probe;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn extent(self) -> Shape {
        self.shape
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(self, index: usize, text: &'static str) -> Probe {
        self.entries.get(index).copied().unwrap_or_else(|| {
            self.bad_size(
                text,
                &format_args!(
                    "index {index} is past the end of a vector of {} entries",
                    self.len()
                ),
            );
            Probe::ZERO
        })
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn part(self, range: Range<usize>, text: &'static str) -> Self {
        let entries = self.entries.get(range.clone()).unwrap_or_else(|| {
            self.bad_size(
                text,
                &format_args!(
                    "the range {range:?} does not fit a vector of {} entries",
                    self.len()
                ),
            );
            self.entries
        });
        Self::new(entries, self.audit)
    }

    fn reshaped(self, rows: usize, columns: usize, text: &'static str) -> Self {
        let len = rows.saturating_mul(columns);
        if self.sized(len, text).len() == len {
            Self {
                shape: Shape::matrix(rows, columns),
                ..self
            }
        } else {
            self
        }
    }

    fn mismatch(self, other: usize, text: &'static str) {
        self.bad_size(
            text,
            &format_args!(
                "a vector of {} entries stands where {other} are needed",
                self.len()
            ),
        );
    }
}
