//! The sign and curvature of a term whose data is known, and the rules that combine them.

use std::ops::{Add, Neg, Sub};

use super::{Audit, Site};
use crate::{ErrorKind, Real};

const CONVEX: u8 = 1;
const CONCAVE: u8 = 2;
const NONNEGATIVE: u8 = 4;
const NONPOSITIVE: u8 = 8;
const CONSTANT: u8 = 16;
const AFFINE: u8 = CONVEX | CONCAVE;
const SIGNS: u8 = NONNEGATIVE | NONPOSITIVE;

/// How an atom bends, or how a term is required to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say all")]
pub enum Curvature {
    Convex,
    Concave,
    Affine,
}

/// How an atom responds to one argument.
#[derive(Clone, Copy, Debug)]
pub enum Slope {
    /// It never falls.
    Increasing,
    /// It never rises.
    Decreasing,
    /// It grows with the distance from zero.
    Outward,
    /// It never falls, and its argument must never be negative.
    FromZero,
    /// None of these, so the argument must be affine.
    Mixed,
}

/// How an atom's sign follows from those of its arguments.
#[derive(Clone, Copy, Debug)]
pub enum Sign {
    /// It is never negative.
    Nonnegative,
    /// Nothing follows.
    Unknown,
    /// It has the sign that all arguments share.
    Shared,
    /// As the largest argument.
    Largest,
    /// As the smallest argument.
    Smallest,
    /// It is no less than the largest argument.
    AboveLargest,
}

/// A row of the checker's table.
#[derive(Clone, Copy, Debug)]
pub struct Rule(pub Curvature, pub Sign);

/// What is known of a term.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    facts: u8,
    /// For an affine term, its value at a point with no special structure.
    pub(super) sample: f64,
    /// The steps that cost the term its convexity and its concavity, or zero.
    blame: [usize; 2],
}

impl Probe {
    /// The constant zero.
    pub const ZERO: Self = Self {
        facts: AFFINE | SIGNS | CONSTANT,
        sample: 0.0,
        blame: [0; 2],
    };

    /// The entries of a variable, which is either examined or held fixed.
    pub(super) fn variable(len: usize, examined: bool) -> Vec<Self> {
        let facts = if examined { AFFINE } else { AFFINE | CONSTANT };
        let sample = |index: usize| 1.0 + (index as f64 + if examined { 2.0 } else { 2.5 }).ln();
        (0..len)
            .map(|index| Self {
                facts,
                sample: sample(index),
                blame: [0; 2],
            })
            .collect()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn constant(value: f64) -> Self {
        let signs = (u8::from(value >= 0.0) * NONNEGATIVE) | (u8::from(value <= 0.0) * NONPOSITIVE);
        Self {
            facts: AFFINE | CONSTANT | signs,
            sample: value,
            blame: [0; 2],
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is(self, facts: u8) -> bool {
        self.facts & facts == facts
    }

    /// Whether the term is affine, varies, and has no known sign, as an entry of the variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_plain(self) -> bool {
        self.facts == AFFINE
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn plain(sample: f64) -> Self {
        Self {
            facts: AFFINE,
            sample,
            blame: [0; 2],
        }
    }

    /// The step to blame, if the term does not meet the demand.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn culprit(self, demand: Curvature) -> Option<usize> {
        let convex = (demand != Curvature::Concave && !self.is(CONVEX)).then_some(self.blame[0]);
        let concave = (demand != Curvature::Convex && !self.is(CONCAVE)).then_some(self.blame[1]);
        convex.max(concave)
    }

    /// Blames `step` for each curvature that is lost and has no culprit yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn blamed(mut self, step: usize) -> Self {
        for (blame, fact) in self.blame.iter_mut().zip([CONVEX, CONCAVE]) {
            if *blame == 0 && self.facts & fact == 0 {
                *blame = step;
            }
        }
        self
    }

    /// The term under a function that is not monotone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scrambled(self) -> Self {
        // If the term still has a curvature, nothing inside it is at fault.
        let inner = self
            .blame
            .into_iter()
            .find(|&step| step != 0)
            .filter(|_| self.facts & AFFINE == 0);
        let blame = [inner.unwrap_or(0); 2];
        if self.is(AFFINE) {
            Self {
                facts: self.facts & !SIGNS,
                ..self
            }
        } else {
            Self {
                facts: 0,
                blame,
                ..self
            }
        }
    }
}

impl Neg for Probe {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn neg(self) -> Self {
        let (up, down) = (
            self.facts & (CONVEX | NONNEGATIVE),
            self.facts & (CONCAVE | NONPOSITIVE),
        );
        let facts = (up << 1) | (down >> 1) | (self.facts & CONSTANT);
        Self {
            facts,
            sample: -self.sample,
            blame: [self.blame[1], self.blame[0]],
        }
    }
}

impl Add for Probe {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(self, other: Self) -> Self {
        let first = |side: usize| {
            if self.blame[side] != 0 {
                self.blame[side]
            } else {
                other.blame[side]
            }
        };
        Self {
            facts: self.facts & other.facts,
            sample: self.sample + other.sample,
            blame: [first(0), first(1)],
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
    /// The sum of the arguments, each turned so that the atom increases with it.
    turned: Probe,
    all: u8,
    any: u8,
    /// How many there were, less the infinities that a fold starts from.
    pub count: usize,
}

impl Tally {
    /// No arguments yet.
    pub const EMPTY: Self = Self {
        turned: Probe::ZERO,
        all: SIGNS,
        any: 0,
        count: 0,
    };

    /// Takes the next argument.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, slope: Slope, argument: Probe) {
        self.turned = self.turned
            + match slope {
                Slope::Increasing => argument,
                Slope::Outward | Slope::FromZero if argument.is(NONNEGATIVE) => argument,
                Slope::FromZero => Probe {
                    facts: 0,
                    ..argument.scrambled()
                },
                Slope::Decreasing => -argument,
                Slope::Outward if argument.is(NONPOSITIVE) => -argument,
                Slope::Outward | Slope::Mixed => argument.scrambled(),
            };
        self.all &= argument.facts;
        self.any |= argument.facts;
        self.count += usize::from(!(argument.is(CONSTANT) && argument.sample.is_infinite()));
    }
}

impl Audit {
    /// An atom of the arguments in `tally`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply(&self, Rule(curvature, sign): Rule, tally: Tally, site: &Site<'_>) -> Probe {
        let signs = match sign {
            Sign::Nonnegative => NONNEGATIVE,
            Sign::Unknown => 0,
            Sign::Shared => tally.all & SIGNS,
            Sign::Largest => (tally.any & NONNEGATIVE) | (tally.all & NONPOSITIVE),
            Sign::Smallest => (tally.all & NONNEGATIVE) | (tally.any & NONPOSITIVE),
            Sign::AboveLargest => tally.any & NONNEGATIVE,
        };
        let mut result = tally.turned;
        result.facts = (result.facts & !SIGNS) | signs;
        if curvature == Curvature::Affine {
            return result;
        }
        result.sample = f64::NAN;
        if result.is(CONSTANT) {
            return result;
        }
        if !result.is(if curvature == Curvature::Convex {
            CONVEX
        } else {
            CONCAVE
        }) {
            let cause = "with this data the argument can take either sign, so the term is neither convex nor concave";
            result = result.blamed(self.step(site, || cause.to_owned()));
        }
        let (lost, side) = if curvature == Curvature::Convex {
            (CONCAVE, 1)
        } else {
            (CONVEX, 0)
        };
        result.facts &= !lost;
        result.blame[side] = 0;
        result
    }

    /// A product. It has a curvature only if one factor does not vary.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn product(&self, a: Probe, b: Probe, site: &Site<'_>) -> Probe {
        let (weight, term) = if a.is(CONSTANT) { (a, b) } else { (b, a) };
        let mut result = match weight.facts & (SIGNS | CONSTANT) {
            facts if facts & CONSTANT == 0 => Probe { facts: 0, ..term },
            facts if facts & SIGNS == SIGNS => return Probe::ZERO,
            facts if facts & NONNEGATIVE != 0 => term,
            facts if facts & NONPOSITIVE != 0 => -term,
            _ => term.scrambled(),
        };
        result.sample = a.sample * b.sample;
        if result.is(AFFINE) || site.data.is_empty() {
            return result;
        }
        if !weight.is(NONNEGATIVE) && term.facts & AFFINE != 0 {
            // A weight that turns a term over is the likelier mistake than one inside that did not.
            result.blame = [0; 2];
        }
        result.blamed(self.step(site, || {
            let value = if weight.sample.is_nan() { "of the wrong sign".to_owned() } else { weight.sample.to_string() };
            format!("the weight `{}` is {value}, which bends the term the wrong way: the problem is not convex", site.data)
        }))
    }

    /// A quotient by data, which bends as the product does.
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

    /// A power of a term. Where Rust gives a number for a negative base, it must be convex there.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn power<T: Real>(&self, base: Probe, exponent: T, site: &Site<'_>) -> Probe {
        let exponent = self.constant(exponent, site).sample;
        let (curvature, slope) = match exponent {
            0.0 => return Probe::constant(1.0),
            1.0 => return base,
            ..0.0 => (Curvature::Convex, Slope::Decreasing),
            ..1.0 => (Curvature::Concave, Slope::Increasing),
            _ => (Curvature::Convex, Slope::Outward),
        };
        let is_even = exponent > 0.0 && exponent % 2.0 == 0.0;
        let mut tally = Tally::EMPTY;
        tally.push(slope, base);
        let mut result = self.apply(Rule(curvature, Sign::Nonnegative), tally, site);
        if exponent.fract() == 0.0 && !is_even && !base.is(NONNEGATIVE) {
            result.facts = if base.is(CONSTANT) {
                AFFINE | CONSTANT
            } else {
                0
            };
        }
        result.blamed(match site.data {
            "" => 0,
            data => self.step(site, || format!("the exponent `{data}` is {exponent}, which bends the term the wrong way: the problem is not convex")),
        })
    }

    /// A quadratic form of the terms in `tally`, whose matrix is positive or negative semidefinite.
    pub(super) fn quadratic(
        &self,
        tally: Tally,
        positive: bool,
        negative: bool,
        site: &Site<'_>,
    ) -> Probe {
        let form = self.apply(Rule(Curvature::Convex, Sign::Nonnegative), tally, site);
        let (result, cause) = match (positive, negative) {
            (true, true) => return Probe::ZERO,
            (true, false) => (
                form,
                "is positive semidefinite, which bends the term the wrong way",
            ),
            (false, true) => (-form, "is negative semidefinite, not positive semidefinite"),
            (false, false) => (form.scrambled(), "is indefinite, not positive semidefinite"),
        };
        result.blamed(self.step(site, || {
            format!(
                "the matrix `{}` {cause}: the problem is not convex",
                site.data
            )
        }))
    }
}
