//! The facts of a term whose data is known, and the step to blame for each curvature that it lacks.

use std::ops::{Add, Neg, Sub};

use ellipsoid_rules::{Arguments, Atom, Curvature, Facts, Monotonicity, POWF, QUAD_FORM};

use super::{Audit, Site};
use crate::{ErrorKind, Real};

/// The steps that cost a term its convexity and its concavity, or zero.
type Blame = [usize; 2];

#[cfg_attr(not(debug_assertions), inline(always))]
fn earlier(first: Blame, second: Blame) -> Blame {
    let pick = |side: usize| {
        if first[side] != 0 {
            first[side]
        } else {
            second[side]
        }
    };
    [pick(0), pick(1)]
}

/// What is known of a term.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    facts: Facts,
    /// For an affine term, its value at a point with no special structure.
    pub(super) sample: f64,
    blame: Blame,
}

impl Probe {
    /// The constant zero.
    pub const ZERO: Self = Self::new(Facts::ZERO, 0.0);

    #[cfg_attr(not(debug_assertions), inline(always))]
    const fn new(facts: Facts, sample: f64) -> Self {
        Self {
            facts,
            sample,
            blame: [0; 2],
        }
    }

    /// The entries of a variable, which is either examined or held fixed.
    pub(super) fn variable(len: usize, examined: bool) -> Vec<Self> {
        let facts: Facts = Facts::VARIABLE | Facts::CONSTANT.when(!examined);
        let sample = |index: usize| 1.0 + (index as f64 + if examined { 2.0 } else { 2.5 }).ln();
        (0..len)
            .map(|index: usize| Self::new(facts, sample(index)))
            .collect()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn constant(value: f64) -> Self {
        Self::new(Facts::constant(value), value)
    }

    /// An affine term of unknown sign, as an entry of the variable is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn affine(sample: f64) -> Self {
        Self::new(Facts::VARIABLE, sample)
    }

    /// Whether it is as [`Self::affine`] makes it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_only_affine(self) -> bool {
        self.facts == Facts::VARIABLE
    }

    /// The step to blame, if the term does not meet the demand.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn culprit(self, demand: Curvature) -> Option<usize> {
        (!self.facts.is(demand)).then(|| match demand {
            Curvature::Convex => self.blame[0],
            Curvature::Concave => self.blame[1],
            Curvature::Affine => self.blame[0].max(self.blame[1]),
        })
    }

    /// Blames `step` for each curvature that is lost and has no culprit yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn blamed(self, step: usize) -> Self {
        let lost = |fact: Facts| if self.facts.has(fact) { 0 } else { step };
        Self {
            blame: earlier(self.blame, [lost(Facts::CONVEX), lost(Facts::CONCAVE)]),
            ..self
        }
    }

    /// The blame that passes through a function which increases or decreases on the term's range.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn blame_through(self, increases: bool, decreases: bool) -> Blame {
        match (increases, decreases) {
            (true, _) => self.blame,
            (_, true) => [self.blame[1], self.blame[0]],
            // If the term still has a curvature, nothing inside it is at fault.
            _ if self.facts.has_curvature() => [0; 2],
            _ => [earlier(self.blame, [self.blame[1]; 2])[0]; 2],
        }
    }
}

impl Neg for Probe {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn neg(self) -> Self {
        Self {
            facts: -self.facts,
            sample: -self.sample,
            blame: self.blame_through(false, true),
        }
    }
}

impl Add for Probe {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(self, other: Self) -> Self {
        Self {
            facts: self.facts + other.facts,
            sample: self.sample + other.sample,
            blame: earlier(self.blame, other.blame),
        }
    }
}

impl Sub for Probe {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// The arguments of an atom, seen one at a time.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    arguments: Arguments,
    /// The sum of their samples.
    sample: f64,
    blame: Blame,
    /// How many there were, less the infinities that a fold starts from.
    pub count: usize,
}

impl Tally {
    /// No arguments yet.
    pub const EMPTY: Self = Self {
        arguments: Arguments::EMPTY,
        sample: 0.0,
        blame: [0; 2],
        count: 0,
    };

    /// Takes the next argument.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, monotonicity: Monotonicity, argument: Probe) {
        let facts: Facts = argument.facts;
        let (increases, decreases): (bool, bool) = match monotonicity {
            Monotonicity::Absolute | Monotonicity::Root => {
                (facts.has(Facts::NONNEGATIVE), facts.has(Facts::NONPOSITIVE))
            }
            other => (
                other == Monotonicity::Increasing,
                other == Monotonicity::Decreasing,
            ),
        };
        self.arguments.push(monotonicity, facts);
        self.sample += argument.sample;
        self.blame = earlier(self.blame, argument.blame_through(increases, decreases));
        self.count += usize::from(!(facts.has(Facts::CONSTANT) && argument.sample.is_infinite()));
    }
}

/// Why an atom lacks its curvature, when nothing inside its arguments is to blame.
fn cause(atom: &Atom, hides_nan: bool, facts: Facts) -> &'static str {
    if hides_nan {
        "with this data a piece can be NaN, and the method would return the other one; use the atom of the same name"
    } else if atom.monotonicity_in(0) == Monotonicity::Root {
        "with this data a part of the sum under the root can be negative, so the term is not a norm and is not convex"
    } else if atom.domain.needs_nonnegative() || facts.has(Facts::CONVEX_DOMAIN) {
        "with this data the argument can take either sign, so the term is neither convex nor concave"
    } else {
        "with this data the points at which the term is a number need not form a convex set"
    }
}

impl Audit {
    /// An atom of the arguments in `tally`. `drops_nan` marks the methods `max` and `min`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply(&self, atom: &Atom, drops_nan: bool, tally: Tally, site: &Site<'_>) -> Probe {
        self.note_terms(tally.count, tally.sample);
        let facts: Facts = tally.arguments.apply(atom);
        let hides_nan: bool = drops_nan && !facts.has(Facts::NEVER_NAN);
        // Even a constant is wrong if the oracle takes it to be outside the domain.
        let facts: Facts = facts.when(!hides_nan && facts.has(Facts::CONVEX_DOMAIN));
        let mut result: Probe = Probe {
            facts,
            sample: tally.sample,
            blame: tally.blame,
        };
        if atom.curvature == Curvature::Affine {
            return result;
        }
        result.sample = f64::NAN;
        if !facts.is(atom.curvature) {
            result = result.blamed(self.step(site, || cause(atom, hides_nan, facts).to_owned()));
        }
        // No data could have given it the other curvature, so that has a culprit only with the domain.
        let own: usize = usize::from(atom.curvature == Curvature::Concave);
        result.blame[1 - own] = if facts.has(Facts::CONVEX_DOMAIN) {
            0
        } else {
            result.blame[own]
        };
        result
    }

    /// A product. It has a curvature only if one factor does not vary.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn product(&self, a: Probe, b: Probe, site: &Site<'_>) -> Probe {
        let (weight, term): (Probe, Probe) = if a.facts.has(Facts::CONSTANT) {
            (a, b)
        } else {
            (b, a)
        };
        if weight.facts == Facts::ZERO {
            let facts: Facts = term.facts.times_zero();
            return Probe {
                facts,
                sample: 0.0,
                blame: if facts.has_curvature() {
                    [0; 2]
                } else {
                    term.blame
                },
            };
        }
        let is_nonnegative: bool = weight.facts.has(Facts::NONNEGATIVE);
        let mut result: Probe = Probe {
            facts: term.facts.times(weight.facts),
            sample: a.sample * b.sample,
            blame: term.blame_through(is_nonnegative, weight.facts.has(Facts::NONPOSITIVE)),
        };
        if result.facts.is(Curvature::Affine) || site.data.is_empty() {
            return result;
        }
        if !is_nonnegative && term.facts.has_curvature() {
            // A weight that turns a term over is the likelier mistake than one inside that did not.
            result.blame = [0; 2];
        }
        result.blamed(self.step(site, || {
            let value: String = if weight.sample.is_nan() { "of the wrong sign".to_owned() } else { weight.sample.to_string() };
            format!("the weight `{}` is {value}, which bends the term the wrong way: the problem is not convex", site.data)
        }))
    }

    /// A quotient by data, which has the curvature of the product.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quotient(&self, term: Probe, divisor: Probe, site: &Site<'_>) -> Probe {
        if divisor.sample == 0.0 {
            self.fail(ErrorKind::NotFinite, site, &"the divisor is zero");
        }
        Probe {
            sample: term.sample / divisor.sample,
            ..self.product(divisor, term, site)
        }
    }

    /// A power of a term.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn power<T: Real>(&self, base: Probe, exponent: T, site: &Site<'_>) -> Probe {
        let exponent: f64 = self.constant(exponent, site).sample;
        let atom: Atom = match exponent {
            0.0 => return Probe::constant(1.0),
            1.0 => return base,
            _ => POWF.with_exponent(exponent),
        };
        let mut tally: Tally = Tally::EMPTY;
        tally.push(atom.monotonicity_in(0), base);
        let mut result: Probe = self.apply(&atom, false, tally, site);
        if site.data.is_empty() {
            return result;
        }
        if atom.domain.needs_nonnegative() && base.facts.is(Curvature::Affine) {
            result.blame = [0; 2];
        }
        result.blamed(self.step(site, || {
            format!("the exponent `{}` is {exponent}, which bends the term the wrong way: the problem is not convex", site.data)
        }))
    }

    /// A quadratic form of the terms in `tally`, whose matrix is positive or negative semidefinite.
    pub(super) fn quadratic(
        &self,
        tally: Tally,
        positive: bool,
        negative: bool,
        site: &Site<'_>,
    ) -> Probe {
        let form: Probe = self.apply(&QUAD_FORM, false, tally, site);
        let (result, cause): (Probe, &str) = match (positive, negative) {
            (true, true) => return self.product(Probe::ZERO, form, site),
            (true, false) => (
                form,
                "is positive semidefinite, which bends the term the wrong way",
            ),
            (false, true) => (-form, "is negative semidefinite, not positive semidefinite"),
            (false, false) => (form - form, "is indefinite, not positive semidefinite"),
        };
        result.blamed(self.step(site, || {
            format!(
                "the matrix `{}` {cause}: the problem is not convex",
                site.data
            )
        }))
    }
}
