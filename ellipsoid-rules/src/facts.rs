//! What is known of a term, and how arithmetic changes it.

use std::ops::{Add, BitAnd, BitOr, Neg};

use crate::atom::Curvature;

/// A set of statements that hold of a term. `-a` and `a + b` are the facts of those terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts(u16);

impl Facts {
    /// Nothing is known.
    pub const NONE: Self = Self(0);
    /// It is convex. The next bit says the same of the negative, as for the two facts that follow.
    pub const CONVEX: Self = Self(1);
    /// It is concave.
    pub const CONCAVE: Self = Self(1 << 1);
    /// It is never negative.
    pub const NONNEGATIVE: Self = Self(1 << 2);
    /// It is never positive.
    pub const NONPOSITIVE: Self = Self(1 << 3);
    /// Its square root is convex.
    pub const SQUARE: Self = Self(1 << 4);
    /// The square root of its negative is convex.
    pub const NEGATED_SQUARE: Self = Self(1 << 5);
    /// It is affine, with the whole space as its domain.
    pub const AFFINE: Self = Self(1 << 6);
    /// It does not depend on the variable that is being examined.
    pub const CONSTANT: Self = Self(1 << 7);
    /// Its absolute value is convex.
    pub const ABS_CONVEX: Self = Self(1 << 8);
    /// The plain function is never NaN.
    pub const NEVER_NAN: Self = Self(1 << 9);
    /// No atom in it is infinite outside its domain.
    pub const FINITE: Self = Self(1 << 10);
    /// Its domain is convex, and is the same for the oracle as for the plain function.
    pub const CONVEX_DOMAIN: Self = Self(1 << 11);

    /// The facts of zero, which are all there are.
    pub const ZERO: Self = Self((1 << 12) - 1);
    /// The facts of an entry of the variable.
    pub const VARIABLE: Self = Self(Self::CURVATURES.0 | Self::DOMAIN.0);

    pub(crate) const SIGNS: Self = Self(Self::NONNEGATIVE.0 | Self::NONPOSITIVE.0);
    pub(crate) const SQUARES: Self = Self(Self::SQUARE.0 | Self::NEGATED_SQUARE.0);
    pub(crate) const CURVATURES: Self =
        Self(Self::CONVEX.0 | Self::CONCAVE.0 | Self::AFFINE.0 | Self::ABS_CONVEX.0);
    pub(crate) const DOMAIN: Self =
        Self(Self::NEVER_NAN.0 | Self::FINITE.0 | Self::CONVEX_DOMAIN.0);
    const UPWARD: u16 = Self::CONVEX.0 | Self::NONNEGATIVE.0 | Self::SQUARE.0;
    const DIRECTED: Self = Self(Self::UPWARD | Self::UPWARD << 1);

    /// The facts of a number. NaN stands for a number of unknown sign.
    #[inline(always)]
    pub fn constant(value: f64) -> Self {
        Self::VARIABLE
            | Self::CONSTANT
            | (Self::NONNEGATIVE | Self::SQUARE).when(value >= 0.0)
            | (Self::NONPOSITIVE | Self::NEGATED_SQUARE).when(value <= 0.0)
    }

    /// Whether all of `facts` are among these.
    #[inline(always)]
    pub fn has(self, facts: Self) -> bool {
        self & facts == facts
    }

    /// Whether the term has this curvature.
    #[inline(always)]
    pub fn is(self, curvature: Curvature) -> bool {
        self.has(match curvature {
            Curvature::Convex => Self::CONVEX,
            Curvature::Concave => Self::CONCAVE,
            Curvature::Affine => Self::AFFINE,
        })
    }

    /// Whether the term is convex or concave.
    #[inline(always)]
    pub fn has_curvature(self) -> bool {
        self.has(Self::CONVEX) || self.has(Self::CONCAVE)
    }

    /// These facts if `condition` holds, and otherwise none.
    #[inline(always)]
    pub fn when(self, condition: bool) -> Self {
        Self(self.0 * u16::from(condition))
    }

    /// These facts, less `facts`.
    #[inline(always)]
    pub fn without(self, facts: Self) -> Self {
        Self(self.0 & !facts.0)
    }

    /// The term keeps its curvature only if `condition` holds, or it is constant.
    #[inline(always)]
    pub fn provided(self, condition: bool) -> Self {
        self.without(
            (Self::CURVATURES | Self::SQUARES).when(!condition && !self.has(Self::CONSTANT)),
        )
    }

    /// As [`Self::provided`], for a condition without which the oracle has the wrong domain.
    #[inline(always)]
    pub fn with_domain_if(self, condition: bool) -> Self {
        self.provided(condition)
            .without(Self::CONVEX_DOMAIN.when(!condition))
    }

    /// Works out [`Self::ABS_CONVEX`] from the curvature and the sign.
    #[inline(always)]
    pub fn completed(self) -> Self {
        let is_abs_convex: bool = self.has(Self::AFFINE)
            | self.has(Self::CONVEX | Self::NONNEGATIVE)
            | self.has(Self::CONCAVE | Self::NONPOSITIVE);
        self.without(Self::ABS_CONVEX) | Self::ABS_CONVEX.when(is_abs_convex)
    }

    /// The product, which has a curvature only if `factor` is constant.
    #[inline(always)]
    pub fn times(self, factor: Self) -> Self {
        let by_sign: Self =
            self.when(factor.has(Self::NONNEGATIVE)) | (-self).when(factor.has(Self::NONPOSITIVE));
        let product: Self = (by_sign & Self::DIRECTED)
            | Self::CURVATURES.when(self.has(Self::AFFINE))
            | (self & factor & (Self::DOMAIN | Self::CONSTANT));
        product.completed().provided(factor.has(Self::CONSTANT))
    }

    /// The product with zero. It is NaN wherever the term is not finite, so the domain remains.
    #[inline(always)]
    pub fn times_zero(self) -> Self {
        if self.has(Self::DOMAIN) {
            Self::ZERO
        } else if self.has(Self::CONVEX_DOMAIN) {
            Self::ZERO.without(Self::NEVER_NAN | (Self::AFFINE | Self::CONSTANT).without(self))
        } else {
            Self::NONE
        }
    }
}

impl Neg for Facts {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.without(Self::DIRECTED)
            | Self((self.0 & Self::UPWARD) << 1 | (self.0 >> 1) & Self::UPWARD)
    }
}

impl Add for Facts {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.bitand(other).completed()
    }
}

impl BitAnd for Facts {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Facts {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
