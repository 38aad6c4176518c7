//! The facts of a term whose data is known, and the step to blame for each curvature that it lacks.

use std::ops::{Add, Neg, Sub};

use ellipsoid_rules::{Arguments, Curvature, Facts, Monotonicity};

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
    pub(super) facts: Facts,
    /// For an affine term, its value at a point with no special structure.
    pub(super) sample: f64,
    pub(super) blame: Blame,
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
    pub(super) fn fault(self, demand: Curvature) -> Option<usize> {
        (!self.facts.is(demand)).then(|| match demand {
            Curvature::Convex => self.blame[0],
            Curvature::Concave => self.blame[1],
            Curvature::Affine => self.blame[0].max(self.blame[1]),
        })
    }

    /// Blames `step` for each curvature that is lost and has no fault yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn blamed(self, step: usize) -> Self {
        let lost = |fact: Facts| if self.facts.has(fact) { 0 } else { step };
        Self {
            blame: earlier(self.blame, [lost(Facts::CONVEX), lost(Facts::CONCAVE)]),
            ..self
        }
    }

    /// The blame that passes through a function which increases or decreases on the term's range.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn blame_through(self, increases: bool, decreases: bool) -> Blame {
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
pub struct ProbeArguments {
    pub(super) arguments: Arguments,
    /// The sum of their samples.
    pub(super) sample: f64,
    pub(super) blame: Blame,
    /// How many there were, less the infinities that a fold starts from.
    pub count: usize,
}

impl ProbeArguments {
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
