//! Variables and the expressions made of them. The types keep the degree at two or less.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::polynomial::Polynomial;

/// A variable of the [`Model`](super::Model) that made it. It indexes a
/// [`Solution`](super::Solution).
///
/// ```
/// let mut model = ellipsoid::quadratic::Model::new();
/// let x = model.variable(-1.0..=2.0);
/// model.maximize(x * x);
/// assert_eq!(model.solver().solve()?[x], 2.0);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub(super) usize);

/// An expression of degree one, made with `+`, `-`, `*` and `/` by numbers, and `sum`.
///
/// ```
/// use ellipsoid::quadratic::{Affine, Model};
///
/// let mut model = Model::new();
/// let picks = [model.binary(), model.binary(), model.binary()];
/// let weight: Affine = picks.iter().zip([3.0, 5.0, 6.0]).map(|(&x, w)| w * x).sum();
/// model.minimize((weight - 9.0).square());
/// assert_eq!(model.solver().solve()?.x, [1.0, 0.0, 1.0]);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Affine(Polynomial);

/// An expression of degree two: sums and multiples of products of two [`Affine`] expressions.
///
/// ```
/// use ellipsoid::quadratic::{Model, Quadratic};
///
/// let mut model = Model::new();
/// let x: Vec<_> = (0..4).map(|_| model.variable(-1.0..=1.0)).collect();
/// model.minimize(x.windows(2).map(|pair| pair[0] * pair[1]).sum::<Quadratic>());
/// assert_eq!(model.solver().solve()?.value, -3.0);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Quadratic(pub(super) Polynomial);

impl Affine {
    /// The expression times itself.
    pub fn square(&self) -> Quadratic {
        Quadratic(self.0.times(&self.0))
    }
}

impl From<f64> for Affine {
    fn from(value: f64) -> Self {
        Self(Polynomial::constant(value))
    }
}

impl From<Variable> for Affine {
    fn from(variable: Variable) -> Self {
        Self(Polynomial::line(0.0, 1.0, variable.0))
    }
}

impl From<&Variable> for Affine {
    fn from(variable: &Variable) -> Self {
        Self::from(*variable)
    }
}

impl<T: Into<Affine>> From<T> for Quadratic {
    fn from(expression: T) -> Self {
        Self(expression.into().0)
    }
}

macro_rules! accumulation {
    ($($sum:ident),*) => {$(
        impl<T: Into<$sum>> AddAssign<T> for $sum {
            fn add_assign(&mut self, other: T) {
                self.0.add_scaled(1.0, &other.into().0);
            }
        }

        impl<T: Into<$sum>> SubAssign<T> for $sum {
            fn sub_assign(&mut self, other: T) {
                self.0.add_scaled(-1.0, &other.into().0);
            }
        }

        impl<T: Into<$sum>> Sum<T> for $sum {
            fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
                let mut sum = Self::default();
                terms.for_each(|term| sum += term);
                sum
            }
        }
    )*};
}

macro_rules! addition {
    ($($left:ty, $right:ty => $sum:ident;)*) => {$(
        addition!(Add add add_assign, $left, $right => $sum);
        addition!(Sub sub sub_assign, $left, $right => $sum);
    )*};
    ($name:ident $method:ident $assign:ident, $left:ty, $right:ty => $sum:ident) => {
        impl $name<$right> for $left {
            type Output = $sum;

            fn $method(self, other: $right) -> $sum {
                let mut sum = $sum::from(self);
                sum.$assign(other);
                sum
            }
        }
    };
}

macro_rules! scaling {
    ($($expression:ty => $multiple:ident;)*) => {$(
        impl Mul<f64> for $expression {
            type Output = $multiple;

            fn mul(self, factor: f64) -> $multiple {
                $multiple($multiple::from(self).0.scaled(factor))
            }
        }

        impl Mul<$expression> for f64 {
            type Output = $multiple;

            fn mul(self, expression: $expression) -> $multiple {
                expression * self
            }
        }

        impl Div<f64> for $expression {
            type Output = $multiple;

            fn div(self, divisor: f64) -> $multiple {
                let mut quotient = $multiple::from(self);
                for term in &mut quotient.0.terms {
                    term.2 = term.2.div(divisor);
                }
                quotient
            }
        }

        impl Neg for $expression {
            type Output = $multiple;

            fn neg(self) -> $multiple {
                self * -1.0
            }
        }
    )*};
}

macro_rules! products {
    ($($left:ty, $right:ty;)*) => {$(
        impl Mul<$right> for $left {
            type Output = Quadratic;

            fn mul(self, other: $right) -> Quadratic {
                Quadratic(Affine::from(self).0.times(&Affine::from(other).0))
            }
        }
    )*};
}

accumulation!(Affine, Quadratic);

addition! {
    f64, Variable => Affine;
    f64, Affine => Affine;
    f64, Quadratic => Quadratic;
    Variable, f64 => Affine;
    Variable, Variable => Affine;
    Variable, Affine => Affine;
    Variable, Quadratic => Quadratic;
    Affine, f64 => Affine;
    Affine, Variable => Affine;
    Affine, Affine => Affine;
    Affine, Quadratic => Quadratic;
    Quadratic, f64 => Quadratic;
    Quadratic, Variable => Quadratic;
    Quadratic, Affine => Quadratic;
    Quadratic, Quadratic => Quadratic;
}

scaling! {
    Variable => Affine;
    Affine => Affine;
    Quadratic => Quadratic;
}

products! {
    Variable, Variable;
    Variable, Affine;
    Affine, Variable;
    Affine, Affine;
}
