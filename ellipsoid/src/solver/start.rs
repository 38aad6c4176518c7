//! Checks on where a search begins.

use nalgebra::DMatrix;

use crate::coordinates::{require_finite, require_length};
use crate::linalg::Matrix;
use crate::linalg::slices::{add_scaled, dot, length};
use crate::{Error, ErrorKind};

/// The most variables that a problem may have. The methods keep some ten n × n matrices.
const MAX_DIMENSION: usize = 5_000;
/// Squares of coordinates must not overflow.
const MAX_COORDINATE: f64 = 1e120;

/// Refuses a start that the methods cannot work from.
pub(crate) fn check_start(start: &[f64]) -> Result<(), Error> {
    require_finite("the start", start)?;
    let n = start.len();
    let (kind, message) = if n == 0 {
        let message = "the start has no coordinates; give one with `.start(..)`";
        (ErrorKind::InvalidSetting, message.to_owned())
    } else if n > MAX_DIMENSION {
        let message = format!("the problem has {n} variables; the limit is {MAX_DIMENSION}");
        (ErrorKind::TooLarge, message)
    } else if start.iter().any(|value| value.abs() > MAX_COORDINATE) {
        let message = format!("the start has a coordinate beyond the limit of {MAX_COORDINATE:e}");
        (ErrorKind::TooLarge, message)
    } else {
        return Ok(());
    };
    Err(Error::new(kind, message))
}

/// Checks a user's B₀, and returns the shape of its shadow on the coordinates in `free`.
pub(crate) fn starting_shape(
    shape: &DMatrix<f64>,
    dimension: usize,
    free: &[usize],
) -> Result<Matrix, Error> {
    require_length("a column of the shape", shape.nrows(), dimension)?;
    require_length("a row of the shape", shape.ncols(), dimension)?;
    require_finite("the shape", shape.as_slice())?;
    // Gram-Schmidt on the rows gives a triangular factor of the same ellipsoid.
    let mut factor = Matrix::zeros(free.len(), free.len());
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for (k, &i) in free.iter().enumerate() {
        let mut row: Vec<f64> = shape.row(i).iter().copied().collect();
        let original = length(&row);
        for (j, axis) in basis.iter().enumerate().cycle().take(2 * k) {
            let along = dot(&row, axis);
            factor.row_mut(k)[j] += along;
            add_scaled(&mut row, -along, axis);
        }
        let rest = length(&row);
        if rest <= 8.0 * f64::EPSILON * original || !rest.is_finite() {
            let message = format!("the shape is singular: its row {i} depends on those above");
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        }
        factor.row_mut(k)[k] = rest;
        basis.push(row.iter().map(|entry| entry / rest).collect());
    }
    Ok(factor)
}
