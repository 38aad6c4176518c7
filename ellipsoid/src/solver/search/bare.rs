//! The ellipsoid method with no problem around it.

use nalgebra::DMatrix;

use super::ellipsoid::Localizer;
use crate::coordinates::{require_finite, require_length};
use crate::linalg::slices::{norm1, power_of_two, set_scaled};
use crate::progress::require_positive;
use crate::solver::start::{check_start, starting_shape};
use crate::{Coordinates, Ellipsoid, Error, ErrorKind, Variant};

/// The bare ellipsoid method, for any vector field g with g(x)ᵀ(x − x*) ≥ 0.
///
/// If the first ellipsoid holds x*, so does every later one. Stopping is left to the caller.
///
/// ```
/// use ellipsoid::{EllipsoidMethod, Variant};
///
/// // A field that spirals out from (1, 2) and is no function's gradient.
/// let field = |x: &[f64]| [x[0] - 1.0 + 3.0 * (x[1] - 2.0), x[1] - 2.0 - 3.0 * (x[0] - 1.0)];
/// let mut method = EllipsoidMethod::new([0.0, 0.0], 10.0, Variant::new())?;
/// for _ in 0..150 {
///     method.cut(&field(method.center()), 0.0)?;
/// }
/// let ranges = method.ellipsoid()?.ranges();
/// assert!(ranges[0].contains(&1.0) && ranges[0].end() - ranges[0].start() < 1e-6);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EllipsoidMethod {
    localizer: Localizer,
    /// The last normal, scaled to size one.
    normal: Vec<f64>,
}

impl EllipsoidMethod {
    /// Starts from a ball.
    pub fn new(center: impl Coordinates, radius: f64, variant: Variant) -> Result<Self, Error> {
        Self::build(&center.widened(), radius, None, variant)
    }

    /// Starts from the set of all `center + shape * u` with ‖u‖ ≤ 1, for a nonsingular `shape`.
    pub fn with_shape(
        center: impl Coordinates,
        shape: &DMatrix<f64>,
        variant: Variant,
    ) -> Result<Self, Error> {
        Self::build(&center.widened(), 1.0, Some(shape), variant)
    }

    fn build(
        center: &[f64],
        radius: f64,
        shape: Option<&DMatrix<f64>>,
        variant: Variant,
    ) -> Result<Self, Error> {
        check_start(center)?;
        require_positive("radius", radius)?;
        variant.validate(center.len())?;
        let all: Vec<usize> = (0..center.len()).collect();
        let shape = shape.map(|shape| starting_shape(shape, center.len(), &all));
        let shape = shape.transpose()?;
        Ok(Self {
            localizer: Localizer::new(center, radius, shape.as_ref(), variant),
            normal: vec![0.0; center.len()],
        })
    }

    /// The center x, where the field is wanted next.
    pub fn center(&self) -> &[f64] {
        &self.localizer.center
    }

    /// Keeps the points y with `normal`ᵀ(y − x) + `excess` ≤ 0, for an `excess` ≥ 0.
    ///
    /// Returns the greatest `normal`ᵀ(x − y) over the ellipsoid before the cut. If that is at most
    /// `excess`, no interior is left to keep and the ellipsoid stays as it was. Fails if an H-form
    /// has lost definiteness.
    pub fn cut(&mut self, normal: &[f64], excess: f64) -> Result<f64, Error> {
        require_length("the normal", normal.len(), self.localizer.center.len())?;
        require_finite("the normal", normal)?;
        if !(excess >= 0.0 && excess.is_finite()) {
            let message = format!("the excess must be finite and not negative, but is {excess}");
            return Err(Error::new(ErrorKind::InvalidData, message));
        }
        let size = norm1(normal);
        if size == 0.0 {
            return Ok(0.0);
        }
        let unit = power_of_two(size);
        set_scaled(&mut self.normal, unit.recip(), normal);
        let width = self.localizer.measure(&self.normal);
        let width = width.ok_or_else(indefinite)? * unit;
        if width > excess {
            self.localizer.cut(excess / width, 1.0);
        }
        Ok(width)
    }

    /// The current ellipsoid. Fails if an H-form has lost definiteness.
    pub fn ellipsoid(&self) -> Result<Ellipsoid, Error> {
        self.localizer.ellipsoid().ok_or_else(indefinite)
    }
}

fn indefinite() -> Error {
    let message = "rounding has left the matrix H without definiteness; use `Form::B`";
    Error::new(ErrorKind::InvalidSetting, message)
}
