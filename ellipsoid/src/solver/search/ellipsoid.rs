//! The ellipsoid method's step, in every variant.

use nalgebra::DMatrix;

use crate::Ellipsoid;
use crate::linalg::slices::{add_scaled, dot, dot_magnitude, length, power_of_two};
use crate::linalg::{Aligned, Matrix};
use crate::solver::variant::{Coefficients, Cuts, Form, Scaling, Variant};

/// Deeper cuts and thinner slabs are weakened to these, since their formulas lose digits.
const MAX_DEPTH: f64 = 0.9;
const MIN_SLAB: f64 = 1e-2;

/// The ellipsoid {y : ‖B⁻¹(y − center)‖ ≤ radius}, where `shape` is B or BBᵀ.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::solver) struct Localizer {
    pub center: Vec<f64>,
    shape: Matrix,
    radius: f64,
    pub variant: Variant,
    central: Coefficients,
    /// The half-extent in each coordinate, as of the last rescaling.
    pub spans: Vec<f64>,
    longest_span: f64,
    /// Steps since the last rescaling.
    steps: usize,
    /// Bᵀg or Hg for the normal g last measured, and ‖Bᵀg‖².
    axis: Aligned,
    square: f64,
}

impl Localizer {
    pub fn new(center: &[f64], radius: f64, shape: Option<&Matrix>, variant: Variant) -> Self {
        let n = center.len();
        let shape = match (shape, variant.form) {
            (None, _) => Matrix::identity(n),
            (Some(factor), Form::B) => factor.clone(),
            (Some(factor), Form::H) => {
                let mut square = Matrix::zeros(n, n);
                for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
                    square.row_mut(i)[j] = dot(factor.row(i), factor.row(j));
                }
                square
            }
        };
        let mut localizer = Self {
            center: center.to_vec(),
            shape,
            radius,
            variant,
            central: match variant.cuts {
                Cuts::Generalized(alpha) => Coefficients::generalized(alpha),
                _ => Coefficients::deep(n as f64, 0.0),
            },
            spans: vec![0.0; n],
            longest_span: 0.0,
            steps: 0,
            axis: Aligned::zeros(n),
            square: 0.0,
        };
        localizer.rebalance();
        localizer
    }

    /// Returns the half-width r‖Bᵀg‖ along `normal`, and readies a cut across it.
    /// `None` says that H has lost definiteness: gᵀHg is no more than its own rounding.
    #[inline]
    pub fn measure(&mut self, normal: &[f64]) -> Option<f64> {
        let mut square = self.shape.combine_rows(normal, &mut self.axis);
        if self.variant.form == Form::H {
            square = dot(normal, &self.axis);
            let diagonal = |(i, g): (usize, &f64)| g.abs() * self.shape.row(i)[i].sqrt();
            let size: f64 = normal.iter().enumerate().map(diagonal).sum();
            if size.is_nan() || square <= 64.0 * f64::EPSILON * size * size {
                return None;
            }
        }
        self.square = square;
        Some(self.radius * square.sqrt())
    }

    /// The rounding error in the `width` measured for a normal whose entries sum to `size`.
    #[inline]
    pub fn width_error(&self, normal: &[f64], size: f64, width: f64) -> f64 {
        let at_most = 2.0 * f64::EPSILON * size * self.longest_span;
        if at_most < 1e-4 * width {
            at_most
        } else {
            2.0 * f64::EPSILON * dot_magnitude(normal, &self.spans)
        }
    }

    /// Keeps the part between depths `near` ≥ 0 and `far`, as far as the variant allows.
    #[inline]
    pub fn cut(&mut self, near: f64, far: f64) {
        match self.variant.cuts {
            Cuts::Parallel if far < 1.0 => self.cut_slab(near, far),
            Cuts::Deep | Cuts::Parallel if near > 0.0 => {
                let n = self.center.len() as f64;
                self.step(Coefficients::deep(n, near.min(MAX_DEPTH)));
            }
            _ => self.step(self.central),
        }
    }

    /// Keeps the part between two depths of any sign, if a smaller ellipsoid holds it.
    pub fn cut_slab(&mut self, near: f64, far: f64) {
        let n = self.center.len() as f64;
        let near = near.clamp(-1.0, MAX_DEPTH);
        let far = far.clamp(near + MIN_SLAB, 1.0);
        if n * near * far > -1.0 {
            self.step(Coefficients::slab(n, near, far));
        }
    }

    /// Cuts a B-form through its center, if its half-width along `normal` is above `least` and
    /// nothing about the step needs care. Returns whether it did.
    #[inline(always)]
    pub fn cut_if_wide(&mut self, normal: &[f64], least: f64) -> bool {
        let (radius, step) = (self.radius, self.central);
        let plan = move |square: f64| {
            let wide =
                radius * radius * square > least * least && square > 1e-120 && square < 1e120;
            wide.then(|| step.along(radius, square))
        };
        let cut = self
            .shape
            .combine_and_dilate(normal, &mut self.center, &mut self.axis, plan);
        if cut {
            self.radius *= step.growth;
            self.steps += 1;
        }
        cut
    }

    /// With p = Bᵀg and ξ = p/‖p‖: x ← x − τr·Bξ, B ← B + (β − 1)(Bξ)ξᵀ, r ← c·r.
    #[inline(always)]
    fn step_b_form(&mut self, step: Coefficients) {
        let (travel, factor) = step.along(self.radius, self.square);
        self.shape
            .dilate(&self.axis, factor, &mut self.center, move |x, image| {
                *x -= travel * image
            });
        self.radius *= step.growth;
    }

    /// The same with d = Hg/√(gᵀHg): x ← x − τr·d, H ← H − (1 − β²)ddᵀ, r ← c·r.
    fn step_h_form(&mut self, step: Coefficients) {
        add_scaled(
            &mut self.center,
            -step.advance * self.radius / self.square.sqrt(),
            &self.axis,
        );
        let factor = ((1.0 - step.contraction * step.contraction) / self.square).sqrt();
        self.axis.iter_mut().for_each(|entry| *entry *= factor);
        self.shape.subtract_square(&self.axis);
        self.radius *= step.growth;
    }

    fn step(&mut self, step: Coefficients) {
        match self.variant.form {
            Form::B => self.step_b_form(step),
            Form::H => self.step_h_form(step),
        }
        if self.variant.scaling != Scaling::Shor {
            self.apply_scaling(step);
        }
        if self.steps_to_rebalance() == 0 {
            self.steps = 0;
            self.rebalance();
        } else {
            self.steps += 1;
        }
    }

    /// How many steps come before the one that rescales. In few dimensions the spans shrink fast.
    #[inline]
    pub fn steps_to_rebalance(&self) -> usize {
        (4 * self.center.len().pow(2))
            .min(48)
            .saturating_sub(self.steps + 1)
    }

    fn apply_scaling(&mut self, step: Coefficients) {
        self.rescale(match self.variant.scaling {
            Scaling::Shor => 1.0,
            Scaling::Khachiyan => step.growth,
            Scaling::NemirovskiYudin => step.contraction.powf(-1.0 / self.center.len() as f64),
            // The factor's power of two would only be taken out again.
            Scaling::Factor(factor) => factor / power_of_two(factor),
        });
    }

    /// Moves a factor from the radius into B, which leaves the ellipsoid as it is.
    fn rescale(&mut self, factor: f64) {
        self.radius /= factor;
        self.shape.scale(factor);
        if self.variant.form == Form::H {
            self.shape.scale(factor);
        }
    }

    /// Whether `spans` describes the ellipsoid as it is now.
    #[inline]
    pub fn just_rebalanced(&self) -> bool {
        self.steps == 0
    }

    /// Measures the spans, and keeps B near size one by a power of two, which changes no iterate.
    pub fn rebalance(&mut self) {
        let mut longest: f64 = 0.0;
        for (i, span) in self.spans.iter_mut().enumerate() {
            let row = match self.variant.form {
                Form::B => length(self.shape.row(i)),
                Form::H => self.shape.row(i)[i].sqrt(),
            };
            longest = longest.max(row);
            *span = self.radius * row;
        }
        self.longest_span = self.radius * longest;
        if !(1e-6..1e6).contains(&longest) {
            self.rescale(power_of_two(longest).recip());
        }
    }

    /// r·B, unless this is an H-form.
    pub fn metric(&self) -> Option<Matrix> {
        let mut shape = (self.variant.form == Form::B).then(|| self.shape.clone())?;
        shape.scale(self.radius);
        Some(shape)
    }

    /// `None` if H is no longer definite.
    pub fn ellipsoid(&self) -> Option<Ellipsoid> {
        let n = self.center.len();
        let shape = DMatrix::from_fn(n, n, |i, j| self.shape.row(i)[j]);
        let factor = match self.variant.form {
            Form::B => shape,
            Form::H => shape.cholesky()?.unpack(),
        };
        Some(Ellipsoid {
            center: self.center.clone(),
            shape: factor * self.radius,
        })
    }
}
