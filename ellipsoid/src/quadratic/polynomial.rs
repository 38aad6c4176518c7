//! Sparse polynomials of degree two, in homogeneous form.
//!
//! Variable 0 is the constant one, so that every term is a product of two variables. Points and
//! lists of ranges inside this module's parent all begin with it.

use std::ops::{Add, Mul};

use super::interval::Interval;

/// `f64` where a point is sought, and [`Interval`] where a bound is proved.
pub(crate) trait Coefficient:
    Copy + PartialEq + From<f64> + Add<Output = Self> + Mul<Output = Self>
{
}

impl Coefficient for f64 {}
impl Coefficient for Interval {}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polynomial<C = f64> {
    /// `(i, j, c)` with `i <= j` stands for `c·xᵢ·xⱼ`.
    pub terms: Vec<(usize, usize, C)>,
}

impl<C> Default for Polynomial<C> {
    fn default() -> Self {
        Self { terms: Vec::new() }
    }
}

impl<C: Coefficient> Polynomial<C> {
    /// `offset + slope·x`, for the variable `index`.
    pub fn line(offset: f64, slope: f64, index: usize) -> Self {
        let terms = vec![(0, 0, offset.into()), (0, index, slope.into())];
        Self { terms }.merged()
    }

    pub fn constant(value: f64) -> Self {
        Self::line(value, 0.0, 0)
    }

    pub fn push(&mut self, i: usize, j: usize, coefficient: C) {
        self.terms.push((i.min(j), i.max(j), coefficient));
    }

    /// Adds `factor·other`, without merging.
    pub fn add_scaled(&mut self, factor: impl Into<C>, other: &Self) {
        let factor = factor.into();
        let scaled = other.terms.iter().map(|&(i, j, c)| (i, j, c * factor));
        self.terms.extend(scaled);
    }

    pub fn scaled(&self, factor: impl Into<C>) -> Self {
        let mut scaled = Self::default();
        scaled.add_scaled(factor, self);
        scaled
    }

    /// `self + value`, merged.
    pub fn shifted(mut self, value: f64) -> Self {
        self.push(0, 0, value.into());
        self.merged()
    }

    /// Adds `factor` times the product of two affine polynomials, without merging.
    pub fn add_product(&mut self, factor: f64, left: &Self, right: &Self) {
        for &(_, i, a) in &left.terms {
            let a = a * factor.into();
            for &(_, j, b) in &right.terms {
                self.push(i, j, a * b);
            }
        }
    }

    /// The product of two affine polynomials, merged.
    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        product.add_product(1.0, self, other);
        product.merged()
    }

    /// The same polynomial with its terms in order, each pair once, and none zero.
    pub fn merged(mut self) -> Self {
        self.terms.sort_by_key(|&(i, j, _)| (i, j));
        self.terms.dedup_by(|next, kept| {
            let alike = (next.0, next.1) == (kept.0, kept.1);
            if alike {
                kept.2 = kept.2 + next.2;
            }
            alike
        });
        self.terms.retain(|term| term.2 != 0.0.into());
        self
    }

    pub fn is_affine(&self) -> bool {
        self.terms.iter().all(|term| term.0 == 0)
    }

    /// The variable of each factor of each term, repeats included and the constant left out.
    pub fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        let factors = self.terms.iter().flat_map(|&(i, j, _)| [i, j]);
        factors.filter(|&index| index > 0)
    }

    /// The variables that appear, each once and in order.
    pub fn support(&self) -> Vec<usize> {
        let mut support: Vec<usize> = self.variables().collect();
        support.sort_unstable();
        support.dedup();
        support
    }

    /// Puts the affine `forms[i]` in the place of each variable `i`.
    pub fn substitute(&self, forms: &[Self]) -> Self {
        /// Dense forms multiply out to far more terms than the result has.
        const UNMERGED: usize = 1 << 20;
        let mut result = Self::default();
        let mut limit = UNMERGED;
        for group in self.terms.chunk_by(|a, b| a.0 == b.0) {
            let mut cofactor = Self::default();
            for &(_, j, c) in group {
                cofactor.add_scaled(c, &forms[j]);
            }
            result.add_product(1.0, &forms[group[0].0], &cofactor.merged());
            if result.terms.len() > limit {
                result = result.merged();
                limit = UNMERGED + 2 * result.terms.len();
            }
        }
        result.merged()
    }
}

impl Polynomial {
    pub fn at(&self, x: &[f64]) -> f64 {
        let terms = self.terms.iter();
        terms.fold(0.0, |sum, &(i, j, c)| sum + c * x[i] * x[j])
    }

    /// Adds `factor` times the gradient at `x`. Entry 0 has no meaning afterward.
    pub fn add_gradient(&self, factor: f64, x: &[f64], gradient: &mut [f64]) {
        for &(i, j, c) in &self.terms {
            gradient[i] += factor * c * x[j];
            gradient[j] += factor * c * x[i];
        }
    }

    /// The constant term, once merged.
    pub fn offset(&self) -> f64 {
        let constant = self.terms.first().filter(|term| term.1 == 0);
        constant.map_or(0.0, |term| term.2)
    }

    /// The largest size of a coefficient other than the constant.
    pub fn norm(&self) -> f64 {
        let varying = self.terms.iter().filter(|term| term.1 > 0);
        varying.fold(0.0, |norm, term| term.2.abs().max(norm))
    }

    pub fn enclosed(&self) -> Polynomial<Interval> {
        let terms = self.terms.iter().map(|&(i, j, c)| (i, j, c.into()));
        Polynomial {
            terms: terms.collect(),
        }
    }
}

impl Polynomial<Interval> {
    /// The middle of each coefficient, less those that may be nothing but rounding.
    pub fn rounded(&self) -> Polynomial {
        let sure = self.terms.iter().filter(|term| !term.2.contains(0.0));
        Polynomial {
            terms: sure.map(|&(i, j, c)| (i, j, c.middle())).collect(),
        }
    }
}
