//! A test of a hand-written oracle against the subgradient inequality.

use super::Subgradient;
use crate::coordinates::require_finite;
use crate::progress::require_positive;
use crate::{Coordinates, Error, ErrorKind, Real};

const BASE_POINTS: usize = 60;

/// Tests f(y) ≥ f(x) + gᵀ(y − x) on pairs of points within `radius` of `center` in each coordinate.
///
/// The pairs are the same on every call. They are near and far, along the axes and across them,
/// and include points with equal, whole or zero coordinates, where kinks tend to be. An error
/// gives the pair that fails. Passing is evidence, not proof.
///
/// ```
/// use ellipsoid::{check_subgradient, from_fn};
///
/// let square = |factor: f64| {
///     from_fn(move |x: &[f64], gradient: &mut [f64]| {
///         gradient[0] = factor * x[0];
///         x[0] * x[0]
///     })
/// };
/// assert!(check_subgradient(square(2.0), [0.0], 10.0).is_ok());
/// assert!(check_subgradient(square(1.0), [0.0], 10.0).is_err());
/// ```
pub fn check_subgradient<T: Real>(
    mut oracle: impl Subgradient<T>,
    center: impl Coordinates<T>,
    radius: impl Into<f64>,
) -> Result<(), Error> {
    let center = center.widened();
    require_finite("the center", &center)?;
    check(
        &mut oracle,
        &center,
        require_positive("radius", radius.into())?,
    )
}

struct Sample<T> {
    x: Vec<T>,
    value: T,
    subgradient: Vec<T>,
}

fn check<T: Real>(
    oracle: &mut dyn Subgradient<T>,
    center: &[f64],
    radius: f64,
) -> Result<(), Error> {
    oracle.validate(&center.iter().copied().map(T::narrow).collect::<Vec<T>>())?;
    // Multiples of the golden ratio, squared to break up their pattern, fill [-1, 1] evenly.
    let mut count = 0.0_f64;
    let mut spread = move || {
        count += 1.0;
        2.0 * (count * count * 0.618_033_988_749_894_9).fract() - 1.0
    };
    let inside = |j: usize, x: f64| x.clamp(center[j] - radius, center[j] + radius);
    let mut peak = 0.0_f64;
    for round in 0..BASE_POINTS {
        let shared = spread();
        let place = |(j, &middle): (usize, &f64)| {
            let free = middle + radius * spread();
            let x = match round % 4 {
                _ if round == 0 => middle,
                1 if spread() > -0.3 => center[0] + radius * shared,
                2 => free.round(),
                3 if spread() > 0.0 => 0.0,
                _ => free,
            };
            inside(j, x)
        };
        let base: Vec<f64> = center.iter().enumerate().map(place).collect();
        let first = sample(oracle, &base)?;
        for trial in 0..24 {
            let length = radius * 0.1_f64.powi(trial / 4) * if trial % 2 == 0 { 1.0 } else { -1.0 };
            let axis = (trial % 4 < 2).then(|| (round + trial as usize / 4) % center.len().max(1));
            let moved = base.iter().enumerate().map(|(j, x)| match axis {
                Some(axis) => inside(j, x + if j == axis { length } else { 0.0 }),
                None => inside(j, x + length * spread()),
            });
            let second = sample(oracle, &moved.collect::<Vec<f64>>())?;
            if trial < 4 && second.value.is_finite() {
                peak = second
                    .value
                    .widen()
                    .abs()
                    .max(if trial == 0 { 0.0 } else { peak });
            }
            compare(&first, &second, peak)?;
            compare(&second, &first, peak)?;
        }
    }
    Ok(())
}

fn sample<T: Real>(oracle: &mut dyn Subgradient<T>, x: &[f64]) -> Result<Sample<T>, Error> {
    let x: Vec<T> = x.iter().copied().map(T::narrow).collect();
    // An entry that the oracle adds to, or leaves alone, stays NaN.
    let mut subgradient = vec![T::nan(); x.len()];
    let value = oracle.evaluate(&x, &mut subgradient);
    let broken = subgradient
        .iter()
        .position(|g| value.is_finite() && !g.is_finite());
    let message = match broken {
        _ if value.is_nan() => format!("the value at {x:?} is NaN"),
        Some(j) => {
            format!("entry {j} of the subgradient at {x:?} is not finite, or was not overwritten")
        }
        None => {
            return Ok(Sample {
                x,
                value,
                subgradient,
            });
        }
    };
    Err(Error::new(ErrorKind::NotFinite, message))
}

/// `peak` is the size of the values nearby, which stands for terms that cancel inside the oracle.
fn compare<T: Real>(from: &Sample<T>, to: &Sample<T>, peak: f64) -> Result<(), Error> {
    let (mut rise, mut size) = (0.0, 0.0);
    for ((g, x), y) in from.subgradient.iter().zip(&from.x).zip(&to.x) {
        rise += g.widen() * (y.widen() - x.widen());
        size += g.widen().abs() * (x.widen().abs() + y.widen().abs());
    }
    let (start, end) = (from.value.widen(), to.value.widen());
    let (x, y, g) = (&from.x, &to.x, &from.subgradient);
    let rounding = 64.0 * T::epsilon().widen();
    let message = if start.is_finite()
        && start + rise - end > rounding * (size + start.abs() + peak)
    {
        format!(
            "the subgradient inequality fails: at x = {x:?} the value is {start} and the \
             subgradient {g:?}, so at y = {y:?} the value must be at least {}, but it is {end}",
            start + rise
        )
    } else if start == f64::INFINITY && end.is_finite() && rise > rounding * size {
        format!(
            "x = {x:?} is outside the domain, but its vector {g:?} cuts off y = {y:?}, which is inside"
        )
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::NotConvex, message))
}
