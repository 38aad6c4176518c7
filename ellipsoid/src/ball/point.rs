//! The types that can lend their coordinates.

use nalgebra::{Dim, IsContiguous, RawStorage, Scalar, Vector};

use crate::Real;

/// A point whose coordinates can be borrowed: an array, a slice, a `Vec`, a nalgebra vector or
/// point, or a type of your own.
///
/// ```
/// use ellipsoid::ball::{Point, enclose};
///
/// struct Atom {
///     position: [f32; 3],
/// }
///
/// impl Point for Atom {
///     type Coordinate = f32;
///
///     fn coordinates(&self) -> &[f32] {
///         &self.position
///     }
/// }
///
/// let atoms = [Atom { position: [0.0; 3] }, Atom { position: [0.0, 0.0, 3.0] }];
/// assert!((enclose(&atoms)?.radius - 1.5).abs() < 1e-14);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub trait Point {
    /// `f32` or `f64`. The ball is found in `f64` either way.
    type Coordinate: Real;

    /// The coordinates, which must be the same at each call.
    fn coordinates(&self) -> &[Self::Coordinate];

    /// The coordinates of all the points, if they lie one after another.
    #[doc(hidden)]
    fn side_by_side(_: &[Self]) -> Option<&[Self::Coordinate]>
    where
        Self: Sized,
    {
        None
    }
}

impl<T: Real> Point for [T] {
    type Coordinate = T;

    fn coordinates(&self) -> &[T] {
        self
    }
}

impl<T: Real, const N: usize> Point for [T; N] {
    type Coordinate = T;

    fn coordinates(&self) -> &[T] {
        self
    }

    fn side_by_side(points: &[Self]) -> Option<&[T]> {
        Some(points.as_flattened())
    }
}

impl<T: Real> Point for Vec<T> {
    type Coordinate = T;

    fn coordinates(&self) -> &[T] {
        self
    }
}

impl<T: Real, D: Dim, S: RawStorage<T, D> + IsContiguous> Point for Vector<T, D, S> {
    type Coordinate = T;

    fn coordinates(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T: Real + Scalar, const N: usize> Point for nalgebra::Point<T, N> {
    type Coordinate = T;

    fn coordinates(&self) -> &[T] {
        self.coords.as_slice()
    }
}

impl<P: Point + ?Sized> Point for &P {
    type Coordinate = P::Coordinate;

    fn coordinates(&self) -> &[Self::Coordinate] {
        (**self).coordinates()
    }
}
