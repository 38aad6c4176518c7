//! The composition rule: the facts of an atom, from its row and the facts of its arguments.

use crate::atom::{Atom, Curvature, Domain, Monotonicity, Sign};
use crate::facts::Facts;

impl Monotonicity {
    /// The curvatures that an atom may keep with this argument.
    #[inline(always)]
    pub fn allows(self, argument: Facts) -> Facts {
        let root: Facts = Facts::CONVEX | Facts::NONNEGATIVE | Facts::SQUARE;
        match self {
            Self::Root => {
                Facts::CONVEX.when(argument.has(root))
                    | Facts::CURVATURES.when(argument.has(Facts::CONSTANT))
            }
            Self::Increasing => argument,
            Self::Decreasing => -argument,
            Self::Absolute => Facts::CURVATURES.when(argument.has(Facts::ABS_CONVEX)),
            Self::Nonmonotone => Facts::CURVATURES.when(argument.has(Facts::AFFINE)),
        }
    }
}

/// The arguments of an atom, taken one at a time.
#[derive(Clone, Copy, Debug)]
pub struct Arguments {
    allowed: Facts,
    all: Facts,
    any: Facts,
    /// What holds of all that are not constant.
    varying: Facts,
    last: Facts,
}

impl Arguments {
    /// No arguments yet.
    pub const EMPTY: Self = Self {
        allowed: Facts::CURVATURES,
        all: Facts::ZERO,
        any: Facts::NONE,
        varying: Facts::ZERO,
        last: Facts::ZERO,
    };

    /// Takes the next argument.
    #[inline(always)]
    pub fn push(&mut self, monotonicity: Monotonicity, argument: Facts) {
        self.allowed = self.allowed & monotonicity.allows(argument);
        self.all = self.all & argument;
        self.any = self.any | argument;
        self.varying = self.varying & (argument | Facts::ZERO.when(argument.has(Facts::CONSTANT)));
        self.last = argument;
    }

    /// The facts of `atom` of these arguments.
    #[inline(always)]
    pub fn apply(self, atom: &Atom) -> Facts {
        let curvature: Facts = self.allowed
            & match atom.curvature {
                _ if self.all.has(Facts::CONSTANT) => Facts::CURVATURES,
                Curvature::Convex => Facts::CONVEX,
                Curvature::Concave => Facts::CONCAVE,
                Curvature::Affine => Facts::CURVATURES,
            };
        let mut facts: Facts = curvature
            | self.sign(atom.sign, curvature)
            | (self.all & (Facts::CONSTANT | Facts::DOMAIN));

        let is_inside: bool = self.last.has(Facts::NONNEGATIVE);
        let breaks_curvature: bool = atom.domain.needs_nonnegative() && !is_inside;
        facts = facts.without(
            Facts::NONNEGATIVE.when(breaks_curvature)
                | Facts::NEVER_NAN.when(atom.domain.gives_nan() && !is_inside)
                | Facts::FINITE.when(atom.domain == Domain::Infinite),
        );
        facts = facts | Facts::SQUARE.when(facts.has(Facts::CONSTANT | Facts::NONNEGATIVE));
        facts
            .completed()
            .provided(!breaks_curvature)
            .with_domain_if(self.keeps_domain(atom))
    }

    /// The sign, and whether the atom is a square.
    #[inline(always)]
    fn sign(self, sign: Sign, curvature: Facts) -> Facts {
        let (all, any): (Facts, Facts) = (self.all, self.any);
        match sign {
            Sign::Nonnegative => Facts::NONNEGATIVE,
            Sign::Square => Facts::NONNEGATIVE | Facts::SQUARE.when(curvature.has(Facts::CONVEX)),
            Sign::Unknown => Facts::NONE,
            Sign::Shared => {
                all & (Facts::SIGNS
                    | Facts::SQUARE
                    | Facts::NEGATED_SQUARE.when(curvature.has(Facts::CONCAVE)))
            }
            Sign::Largest => {
                (any & Facts::NONNEGATIVE)
                    | (all & Facts::NONPOSITIVE)
                    | (any & self.varying & Facts::SQUARE)
            }
            Sign::Smallest => (all & Facts::NONNEGATIVE) | (any & Facts::NONPOSITIVE),
            Sign::AboveLargest => any & Facts::NONNEGATIVE,
        }
    }

    /// Whether the atom leaves the domain convex, and the same for the oracle and the plain function.
    #[inline(always)]
    fn keeps_domain(self, atom: &Atom) -> bool {
        // The set where a concave argument is positive is convex.
        let (is_inside, is_concave): (bool, bool) = (
            self.last.has(Facts::NONNEGATIVE),
            self.last.has(Facts::CONCAVE),
        );
        match atom.domain {
            _ if atom.hides_domain_of(self.last) => false,
            Domain::Whole => is_inside || atom.monotonicity_in(0) != Monotonicity::Root,
            Domain::Number => true,
            Domain::Nan => is_inside || is_concave,
            Domain::OpenNan | Domain::Infinite => is_concave,
            Domain::OpenNumber => is_inside && is_concave,
        }
    }
}

impl Atom {
    /// Whether this is a fractional power of a base that can be −∞, for which `powf` gives no NaN.
    #[inline(always)]
    pub fn hides_domain_of(&self, base: Facts) -> bool {
        self.is_power
            && self.domain.gives_nan()
            && !base.has(Facts::FINITE)
            && !base.has(Facts::NONNEGATIVE)
    }
}
