//! The convex functions of the suite, as data, with an evaluation of their own.

use ellipsoid::nalgebra::DMatrix;

use crate::exact::{Matrix, Sum, absolute_dot, column, largest};

/// A function of the residuals r = Ax − y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loss {
    Zero,
    /// Σ r².
    Squares,
    /// Σ |r|.
    Absolute,
    /// Σ max(−τr, (1 − τ)r).
    Quantile(f64),
    /// max |r|.
    Worst,
    /// ‖r‖.
    Norm,
    /// Σ ln(1 + eʳ).
    Logistic,
    /// ln Σ eʳ.
    LogSumExp,
    /// Σ r ln r.
    Information,
    /// −Σ ln r.
    Barrier,
    /// The largest eigenvalue of r, read as a symmetric matrix.
    Eigenvalue,
    /// xᵀAx, with y = 0.
    Form,
}

/// weight · loss(Ax − y) + cᵀx + rest.
#[derive(Clone, Debug)]
pub struct Function<T = f64> {
    pub loss: Loss,
    pub weight: T,
    pub rows: Vec<Vec<T>>,
    pub targets: Vec<T>,
    pub linear: Vec<T>,
    pub rest: T,
}

impl Function {
    pub fn affine(linear: Vec<f64>, rest: f64) -> Self {
        Self {
            loss: Loss::Zero,
            weight: 1.0,
            rows: vec![],
            targets: vec![],
            linear,
            rest,
        }
    }

    pub fn new(loss: Loss, rows: Matrix, targets: Vec<f64>) -> Self {
        let zero = Self::affine(vec![0.0; rows[0].len()], 0.0);
        Self {
            loss,
            rows,
            targets,
            ..zero
        }
    }

    pub fn form(rows: Matrix) -> Self {
        let zeros = vec![0.0; rows.len()];
        Self::new(Loss::Form, rows, zeros)
    }

    pub fn map<T>(&self, convert: fn(f64) -> T) -> Function<T> {
        let list = |v: &Vec<f64>| v.iter().map(|v| convert(*v)).collect();
        Function {
            loss: self.loss,
            weight: convert(self.weight),
            rows: self.rows.iter().map(list).collect(),
            targets: list(&self.targets),
            linear: list(&self.linear),
            rest: convert(self.rest),
        }
    }

    pub fn numbers(&self) -> Vec<f64> {
        [
            &self.rows.concat(),
            &self.targets,
            &self.linear,
            &[self.weight, self.rest][..],
        ]
        .concat()
    }

    /// Applies a linear change of variables, given by what it does to a row of coefficients.
    pub fn substitute(&mut self, change: &dyn Fn(&[f64]) -> Vec<f64>) {
        self.linear = change(&self.linear);
        self.rows = self.rows.iter().map(|row| change(row)).collect();
        if self.loss == Loss::Form {
            self.rows = (0..self.linear.len())
                .map(|j| change(&column(&self.rows, j)))
                .collect();
            self.targets = vec![0.0; self.rows.len()];
        }
    }

    /// Multiplies the function by a power of two.
    pub fn scale(&mut self, factor: f64) {
        self.weight *= factor;
        self.rest *= factor;
        self.linear.iter_mut().for_each(|c| *c *= factor);
    }

    fn residuals(&self, x: &[f64]) -> Vec<Sum> {
        self.rows
            .iter()
            .zip(&self.targets)
            .map(|(row, y)| Sum::of(-y).dot(row, x))
            .collect()
    }

    /// The loss and its slope in each residual. Outside the domain, +∞ and a separating vector.
    fn loss_at(&self, x: &[f64]) -> (Sum, Vec<f64>) {
        let residuals = self.residuals(x);
        let r: Vec<f64> = residuals.iter().map(|r| r.rounded()).collect();
        let each = |slope: &dyn Fn(f64) -> f64| r.iter().map(|r| slope(*r)).collect::<Vec<f64>>();
        let total =
            |term: &dyn Fn(f64) -> f64| r.iter().fold(Sum::of(0.0), |sum, r| sum.plus(term(*r)));
        let weighted = |by: &[f64]| {
            residuals
                .iter()
                .zip(by)
                .fold(Sum::of(0.0), |sum, (r, by)| sum.scaled(*by, *r))
        };
        let homogeneous = |slopes: Vec<f64>| (weighted(&slopes), slopes);
        let outside = |r: f64| r < 0.0 || (r == 0.0 && self.loss == Loss::Barrier);
        match self.loss {
            Loss::Zero => (Sum::of(0.0), vec![]),
            Loss::Squares => (weighted(&r), each(&|r| 2.0 * r)),
            Loss::Form => (weighted(x), x.iter().map(|x| 2.0 * x).collect()),
            Loss::Absolute => homogeneous(each(&f64::signum)),
            Loss::Quantile(tau) => homogeneous(each(&|r| f64::from(r > 0.0) - tau)),
            Loss::Worst => {
                let top = (0..r.len()).max_by(|&i, &k| r[i].abs().total_cmp(&r[k].abs()));
                homogeneous(
                    (0..r.len())
                        .map(|i| f64::from(Some(i) == top) * r[i].signum())
                        .collect(),
                )
            }
            Loss::Norm => {
                let length = weighted(&r).rounded().sqrt();
                (
                    Sum::of(length),
                    each(&|r| r / length.max(f64::MIN_POSITIVE)),
                )
            }
            Loss::Logistic => (
                total(&|r| r.max(0.0) + (-r.abs()).exp().ln_1p()),
                each(&|r| 1.0 / (1.0 + (-r).exp())),
            ),
            Loss::LogSumExp => {
                let top = r.iter().copied().fold(f64::MIN, f64::max);
                let mass = total(&|r| (r - top).exp()).rounded();
                (
                    Sum::of(top).plus(mass.ln()),
                    each(&|r| (r - top).exp() / mass),
                )
            }
            Loss::Information | Loss::Barrier if r.iter().any(|r| outside(*r)) => {
                (Sum::of(f64::INFINITY), each(&|r| -f64::from(outside(r))))
            }
            Loss::Information => {
                let log = |r: f64| r.max(f64::MIN_POSITIVE).ln();
                (total(&|r| r * log(r)), each(&|r| log(r) + 1.0))
            }
            Loss::Barrier => (total(&|r| -r.ln()), each(&|r| -1.0 / r)),
            Loss::Eigenvalue => {
                // The Rayleigh quotient squares the error of the eigenvector.
                let k = r.len().isqrt();
                let eigen = DMatrix::from_row_slice(k, k, &r).symmetric_eigen();
                let v = eigen.eigenvectors.column(eigen.eigenvalues.imax());
                homogeneous(
                    (0..k * k)
                        .map(|i| v[i / k] * v[i % k] / v.norm_squared())
                        .collect(),
                )
            }
        }
    }

    fn total(&self, loss: Sum, x: &[f64]) -> f64 {
        if loss.rounded().is_infinite() {
            return f64::INFINITY;
        }
        Sum::of(self.rest)
            .dot(&self.linear, x)
            .scaled(self.weight, loss)
            .rounded()
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        self.total(self.loss_at(x).0, x)
    }

    /// The value and a subgradient.
    pub fn cut(&self, x: &[f64]) -> (f64, Vec<f64>) {
        let (loss, slopes) = self.loss_at(x);
        let value = self.total(loss, x);
        let entry = |j: usize| {
            let pairs = self.rows.iter().zip(&slopes);
            let slope = pairs.fold(Sum::of(0.0), |sum, (row, slope)| {
                sum.product(row[j], *slope)
            });
            let linear = if value.is_finite() {
                self.linear[j]
            } else {
                0.0
            };
            Sum::of(linear).scaled(self.weight, slope).rounded()
        };
        (value, (0..x.len()).map(entry).collect())
    }

    /// The sum of the absolute terms at `x`, were its coordinates as large as `extent`. Rounding to
    /// `epsilon` moves the value by about `epsilon` times this.
    pub fn terms(&self, x: &[f64], extent: &[f64], epsilon: f64) -> f64 {
        let (loss, slopes) = self.loss_at(x);
        let pairs = self.rows.iter().zip(&self.targets);
        let sizes: Vec<f64> = pairs
            .map(|(row, y)| absolute_dot(row, extent) + y.abs())
            .collect();
        let inner = match self.loss {
            Loss::Absolute | Loss::Quantile(_) => sizes.iter().sum(),
            Loss::Worst | Loss::LogSumExp => largest(&sizes),
            Loss::Norm | Loss::Eigenvalue => absolute_dot(&sizes, &sizes).sqrt(),
            Loss::Form => absolute_dot(extent, &sizes),
            Loss::Squares => absolute_dot(&slopes, &sizes) + epsilon * absolute_dot(&sizes, &sizes),
            // Within rounding of zero, r ln r changes by no more than this slope says.
            Loss::Information => slopes
                .iter()
                .zip(&sizes)
                .map(|(slope, size)| size * (1.0 + slope.max(epsilon.ln()).abs()))
                .sum(),
            Loss::Zero | Loss::Logistic | Loss::Barrier => absolute_dot(&slopes, &sizes),
        };
        self.weight * (inner + loss.rounded().abs())
            + absolute_dot(&self.linear, extent)
            + self.rest.abs()
    }
}
