//! Terms as sparse affine functions of the variable.

use std::cell::{Cell, RefCell};
use std::collections::BinaryHeap;
use std::marker::PhantomData;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::arithmetic::Number;
use crate::Real;
use crate::atoms::atom::Atom;
use crate::oracle::{LinearRow, Row};

/// A tape keeps this many sums for each term that may be recorded: rows share some, and lose some.
const SUMS_PER_TERM: usize = 4;

/// The least and the most sums that a tape keeps. The most take 128 MB.
const SUMS_KEPT: (usize, usize) = (1 << 16, 1 << 22);

/// A multiple of the variable's entry with this number, or of a sum if the number is past those.
type Multiple = (usize, f64);

/// Records the latest sums that a function makes, and the rows that it is asked to keep.
///
/// A term takes constant time and space. Only a row is ever written out, and one that rests on a
/// sum that was since overwritten is left out.
#[derive(Debug)]
pub struct Tape {
    variables: usize,
    capacity: usize,
    /// A ring, whose length grows to `ring_len`.
    sums: RefCell<Vec<[Multiple; 2]>>,
    ring_len: usize,
    sum_count: Cell<usize>,
    rows: RefCell<Vec<LinearRow>>,
    term_count: Cell<usize>,
}

impl Tape {
    /// Keeps rows until there are `capacity` of them, or of their terms.
    pub fn new(variables: usize, capacity: usize) -> Self {
        let wanted: usize = capacity.saturating_mul(SUMS_PER_TERM);
        Self {
            variables,
            capacity,
            sums: RefCell::default(),
            ring_len: wanted.clamp(SUMS_KEPT.0, SUMS_KEPT.1).next_power_of_two(),
            sum_count: Cell::new(0),
            rows: RefCell::default(),
            term_count: Cell::new(0),
        }
    }

    /// The entries of the variable.
    pub fn variables<T: Real>(&self) -> Vec<Affine<'_, T>> {
        let entry = |index: usize| Affine::of(Linear::Taped(self, (index, 1.0)));
        (0..self.variables).map(entry).collect()
    }

    /// Whether it takes no more rows.
    pub fn is_full(&self) -> bool {
        self.term_count.get().max(self.rows.borrow().len()) >= self.capacity
    }

    /// The rows that were kept.
    pub fn take_rows(&self) -> Vec<LinearRow> {
        self.rows.take()
    }

    /// Keeps the row `term` ≤ 0, if it is affine.
    pub fn record<T>(&self, term: Affine<'_, T>, constraint: Option<Row>) {
        self.keep(term.linear, (term.constant, term.size), constraint);
    }

    fn keep(
        &self,
        linear: Linear<'_>,
        (constant, constant_size): (f64, f64),
        constraint: Option<Row>,
    ) {
        let terms: Option<Vec<Multiple>> = match linear {
            _ if self.is_full() => None,
            Linear::Zero => Some(Vec::new()),
            Linear::Taped(_, multiple) => self.expand(multiple),
            Linear::Unknown => None,
        };
        if let Some(terms) = terms {
            self.term_count.set(self.term_count.get() + terms.len());
            self.rows.borrow_mut().push(LinearRow {
                constraint,
                terms,
                constant,
                constant_size,
            });
        }
    }

    fn push(&self, sum: [Multiple; 2]) -> Multiple {
        let count: usize = self.sum_count.replace(self.sum_count.get() + 1);
        let sums: &mut Vec<[Multiple; 2]> = &mut self.sums.borrow_mut();
        match sums.get_mut(count & (self.ring_len - 1)) {
            Some(slot) => *slot = sum,
            None => sums.push(sum),
        }
        (self.variables + count, 1.0)
    }

    /// Replaces sums by their parts from the latest down, so that each is visited once.
    fn expand(&self, (number, weight): Multiple) -> Option<Vec<Multiple>> {
        // Floats have no total order, so the heap holds their bits.
        let mut pending: BinaryHeap<(usize, u64)> = BinaryHeap::from([(number, weight.to_bits())]);
        let mut terms: Vec<Multiple> = Vec::new();
        while let Some((number, bits)) = pending.pop() {
            let mut weight: f64 = f64::from_bits(bits);
            while let Some(&(_, bits)) = pending.peek().filter(|next| next.0 == number) {
                weight += f64::from_bits(bits);
                pending.pop();
            }
            match number.checked_sub(self.variables) {
                _ if weight == 0.0 => {}
                None => terms.push((number, weight)),
                Some(count) if self.sum_count.get() - count > self.ring_len => return None,
                Some(count) => {
                    let parts: [Multiple; 2] = self.sums.borrow()[count & (self.ring_len - 1)];
                    pending.extend(
                        parts.map(|(part, factor): Multiple| (part, (weight * factor).to_bits())),
                    );
                }
            }
        }
        terms.reverse();
        Some(terms)
    }
}

/// The part of a term that depends on the variable.
#[derive(Clone, Copy, Debug, Default)]
enum Linear<'t> {
    #[default]
    Zero,
    Taped(&'t Tape, Multiple),
    /// The term is not affine.
    Unknown,
}

/// A term that is a linear part plus a constant, in `f64` whatever the function's type.
#[derive(Clone, Copy, Debug, Default)]
pub struct Affine<'t, T> {
    linear: Linear<'t>,
    constant: f64,
    /// The sum of the absolute values of what was added up to `constant`.
    size: f64,
    real: PhantomData<T>,
}

impl<'t, T: Real> Affine<'t, T> {
    fn of(linear: Linear<'t>) -> Self {
        Self {
            linear,
            ..Self::default()
        }
    }

    fn as_constant(self) -> Option<f64> {
        matches!(self.linear, Linear::Zero).then_some(self.constant)
    }

    /// Applies a multiplication or a division by data.
    fn scaled(mut self, scale: impl Fn(f64) -> f64) -> Self {
        if scale(1.0) == 0.0 {
            return Self::default();
        }
        if let Linear::Taped(_, (_, factor)) = &mut self.linear {
            *factor = scale(*factor);
        }
        (self.constant, self.size) = (scale(self.constant), scale(self.size).abs());
        self
    }
}

impl<T: Real> Neg for Affine<'_, T> {
    type Output = Self;

    fn neg(self) -> Self {
        self.scaled(f64::neg)
    }
}

impl<T: Real> Add for Affine<'_, T> {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.linear = match (self.linear, other.linear) {
            (Linear::Zero, linear) | (linear, Linear::Zero) => linear,
            (Linear::Taped(tape, a), Linear::Taped(_, b)) => Linear::Taped(tape, tape.push([a, b])),
            _ => Linear::Unknown,
        };
        self.constant += other.constant;
        self.size += other.size;
        self
    }
}

impl<T: Real> AddAssign for Affine<'_, T> {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<T: Real> Sub for Affine<'_, T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<T: Real> Mul for Affine<'_, T> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        match (self.as_constant(), other.as_constant()) {
            (Some(factor), _) => other.scaled(|part: f64| factor * part),
            (_, Some(factor)) => self.scaled(|part: f64| factor * part),
            _ => Self::of(Linear::Unknown),
        }
    }
}

impl<T: Real> Div for Affine<'_, T> {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        self.scaled(|part: f64| part / divisor.constant)
    }
}

impl<T: Real> Number for Affine<'_, T> {
    type Real = T;

    fn data(value: T) -> Self {
        Self {
            constant: value.widen(),
            size: value.widen().abs(),
            ..Self::default()
        }
    }

    /// The value at zero, if it is affine.
    fn computed(self) -> T {
        T::narrow(self.constant)
    }

    fn bounds(self) -> (f64, f64) {
        let point = |constant: f64| (constant, constant);
        self.as_constant()
            .map_or((f64::NEG_INFINITY, f64::INFINITY), point)
    }

    fn enclosed(computed: T, (low, high): (f64, f64), _: f64) -> Self {
        if low == high {
            Self::data(computed)
        } else {
            Self::of(Linear::Unknown)
        }
    }

    /// Records the edge of the atom's domain, if it is linear.
    fn apply<const K: usize>(atom: &impl Atom<T, K>, arguments: [Self; K]) -> Self {
        if let (true, Linear::Taped(tape, _)) = (atom.has_domain(), arguments[K - 1].linear) {
            tape.record(-arguments[K - 1], None);
        }
        let computed: [T; K] = arguments.map(Self::computed);
        let is_constant = |argument: &Self| argument.as_constant().is_some();
        match arguments.iter().all(is_constant) && !atom.is_outside(computed) {
            true => Self::data(atom.value(computed)),
            false => Self::of(Linear::Unknown),
        }
    }
}
