//! The state of one evaluation: its working memory, and what it learns about domains.

use std::cell::{Cell, RefCell};

use num_traits::Float;

use crate::Real;
use crate::atoms::{Atom, Number, Pool, constant};

/// The working memory that a generated struct keeps between calls.
#[derive(Debug, Default)]
pub struct Scratch<T> {
    spare: Vec<Vec<T>>,
    /// Whether `validate` saw the pieces of a `max` change places, so that none has a number.
    pub is_unordered: bool,
}

/// What a backward pass does on meeting an atom whose argument is outside its domain.
#[derive(Clone, Copy, Debug)]
enum DomainPass {
    /// Nothing.
    Off,
    /// The pass began with a weight of NaN, which reaches just the terms that the result uses.
    /// It looks for the first such atom among them.
    Seeking,
    /// It found the one with this number.
    Found(usize),
    /// The pass began with a weight of zero, and only the atom with this number adds anything.
    Separating(usize),
}

/// The state of one evaluation.
///
/// Outside its domain an atom gives NaN, which wins every `max` and so reaches the result at no
/// cost to the usual case. `separate` then tells it from a true NaN.
#[derive(Debug)]
pub struct Context<N: Number> {
    /// Working memory for data.
    pub pool: Pool<N::Real>,
    terms: Pool<N>,
    left_domain: Cell<bool>,
    pass: Cell<DomainPass>,
    met: Cell<usize>,
}

impl<N: Number> Default for Context<N> {
    fn default() -> Self {
        Self::open(&mut Scratch::default())
    }
}

impl<N: Number> Context<N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(scratch: &mut Scratch<N::Real>) -> Self {
        // Most oracles never need any, and then nothing is moved in or out.
        let spare = if scratch.spare.is_empty() {
            Vec::new()
        } else {
            std::mem::take(&mut scratch.spare)
        };
        Self {
            pool: Pool(RefCell::new(spare)),
            terms: Pool::default(),
            left_domain: Cell::new(false),
            pass: Cell::new(DomainPass::Off),
            met: Cell::new(0),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(self, scratch: &mut Scratch<N::Real>) {
        let spare = self.pool.0.into_inner();
        if !spare.is_empty() {
            scratch.spare = spare;
        }
    }

    /// Working memory for terms.
    #[inline(always)]
    pub fn terms(&self) -> &Pool<N> {
        N::pool(&self.pool, &self.terms)
    }

    /// The value of an atom.
    #[inline(always)]
    pub fn apply<const K: usize>(&self, atom: &impl Atom<N::Real, K>, arguments: [N; K]) -> N {
        if N::IS_PLAIN && is_outside(atom, arguments) {
            self.left_domain.set(true);
            return constant(f64::NAN);
        }
        N::apply(atom, arguments)
    }

    /// The weights that an atom with this `weight` hands to its arguments.
    #[inline(always)]
    pub fn pull<const K: usize>(
        &self,
        atom: &impl Atom<N::Real, K>,
        arguments: [N; K],
        value: N,
        weight: N,
    ) -> [N; K] {
        if N::IS_PLAIN && is_outside(atom, arguments) {
            let mut weights: [N; K] = [N::default(); K];
            weights[K - 1] = self.weight_outside(weight);
            return weights;
        }
        let mut weights: [N; K] = N::slopes(atom, arguments, value);
        for slope in &mut weights {
            *slope = chain(weight, *slope);
        }
        weights
    }

    /// The argument is concave and too small, so the negative of its supergradient separates.
    #[cold]
    fn weight_outside(&self, weight: N) -> N {
        let number: usize = self.met.replace(self.met.get() + 1);
        match self.pass.get() {
            DomainPass::Seeking if weight.computed().is_nan() => {
                self.pass.set(DomainPass::Found(number))
            }
            DomainPass::Separating(wanted) if wanted == number => return constant(-1.0),
            _ => {}
        }
        N::default()
    }
}

#[inline(always)]
fn is_outside<N: Number, const K: usize>(atom: &impl Atom<N::Real, K>, arguments: [N; K]) -> bool {
    let mut computed: [N::Real; K] = [Default::default(); K];
    for k in 0..K {
        computed[k] = arguments[k].computed();
    }
    atom.is_outside(computed)
}

impl<T: Real> Context<T> {
    /// A value from a pass without derivatives, with +∞ for a point outside the domain.
    #[inline(always)]
    pub(super) fn extended(&self, value: T) -> T {
        if value.is_nan() && self.left_domain.get() {
            T::infinity()
        } else {
            value
        }
    }

    /// After a NaN, tells whether the point is outside the domain, and if so leaves a separating
    /// vector. `backward` overwrites the subgradient, starting from the weight it is given.
    #[cold]
    pub(super) fn separate(&self, backward: &mut dyn FnMut(T)) -> bool {
        if !self.left_domain.get() {
            return false;
        }
        self.met.set(0);
        self.pass.set(DomainPass::Seeking);
        backward(T::nan());
        let DomainPass::Found(number) = self.pass.replace(DomainPass::Off) else {
            return false;
        };
        self.met.set(0);
        self.pass.set(DomainPass::Separating(number));
        backward(T::zero());
        self.pass.set(DomainPass::Off);
        true
    }
}

/// The chain rule, in which a weight of zero silences even a slope that is not finite.
#[inline(always)]
pub fn chain<N: Number>(weight: N, slope: N) -> N {
    if weight.vanishes() {
        N::default()
    } else {
        weight * slope
    }
}

/// A weight times a term, in which a weight of zero silences a term that overflowed.
#[inline(always)]
pub fn scale<N: Number>(weight: N, term: N) -> N {
    let product: N = weight * term;
    if product.computed().is_nan() {
        silenced(weight, term)
    } else {
        product
    }
}

#[cold]
#[inline(always)]
fn silenced<N: Number>(weight: N, term: N) -> N {
    if weight.vanishes() && term.computed().is_infinite() {
        N::default()
    } else {
        weight * term
    }
}
