//! The input, whatever its type, as chunks of `f64` coordinates.

use std::any::Any;
use std::ops::Range;

use super::point::Point;
use crate::real::Sealed;
use crate::{Error, ErrorKind};

/// The caller's points. Only this is compiled for each type of point.
pub trait Centers {
    /// The count and the dimension, if all points agree on it.
    fn shape(&self) -> Result<(usize, usize), Error>;

    /// The coordinates of a few points, by way of `scratch` if they are not stored that way.
    fn rows<'s>(&'s self, range: Range<usize>, scratch: &'s mut Vec<f64>) -> &'s [f64];
}

impl<P: Point> Centers for &[P] {
    fn shape(&self) -> Result<(usize, usize), Error> {
        let length = |point: &P| point.coordinates().len();
        let dimension = self.first().map_or(0, length);
        match self.iter().position(|point| length(point) != dimension) {
            None => Ok((self.len(), dimension)),
            Some(index) => {
                let found = length(&self[index]);
                let message =
                    format!("point {index} has {found} coordinates, but point 0 has {dimension}");
                Err(Error::new(ErrorKind::Dimension, message))
            }
        }
    }

    fn rows<'s>(&'s self, range: Range<usize>, scratch: &'s mut Vec<f64>) -> &'s [f64] {
        if let Some(rows) = P::side_by_side(&self[range.clone()]).and_then(as_f64) {
            return rows;
        }
        let dimension = self[0].coordinates().len();
        let length = range.len() * dimension;
        if scratch.len() < length {
            scratch.resize(length, 0.0);
        }
        for (row, point) in scratch.chunks_exact_mut(dimension).zip(&self[range]) {
            for (wide, value) in row.iter_mut().zip(point.coordinates()) {
                *wide = value.widen();
            }
        }
        &scratch[..length]
    }
}

/// The slice itself if `T` is `f64`, which is when the identity on `f64` has the type sought.
fn as_f64<T: 'static>(values: &[T]) -> Option<&[f64]> {
    let identity: fn(&[f64]) -> &[f64] = |values| values;
    let cast = (&identity as &dyn Any).downcast_ref::<fn(&[T]) -> &[f64]>()?;
    Some(cast(values))
}

/// Points whose coordinates lie one after another.
pub struct Flat<'a> {
    pub coordinates: &'a [f64],
    pub dimension: usize,
}

impl Centers for Flat<'_> {
    fn shape(&self) -> Result<(usize, usize), Error> {
        let (length, dimension) = (self.coordinates.len(), self.dimension);
        if length.checked_rem(dimension).unwrap_or(length) != 0 {
            let message = format!(
                "{length} coordinates make no whole number of points of dimension {dimension}"
            );
            return Err(Error::new(ErrorKind::Dimension, message));
        }
        Ok((length / dimension.max(1), dimension))
    }

    fn rows<'s>(&'s self, range: Range<usize>, _: &'s mut Vec<f64>) -> &'s [f64] {
        &self.coordinates[range.start * self.dimension..range.end * self.dimension]
    }
}

/// At least one point, of at least one dimension, and sound radii if there are any.
#[derive(Clone, Copy)]
pub struct Cloud<'a> {
    centers: &'a dyn Centers,
    pub radii: Option<&'a [f64]>,
    pub count: usize,
    pub dimension: usize,
    /// The index of the largest ball; zero for points.
    pub largest: usize,
}

impl<'a> Cloud<'a> {
    pub fn new(centers: &'a dyn Centers, radii: Option<&'a [f64]>) -> Result<Self, Error> {
        let (count, dimension) = centers.shape()?;
        if count == 0 {
            let message: &str = "there are no points to enclose";
            return Err(Error::new(ErrorKind::InvalidData, message));
        } else if dimension == 0 {
            let message: &str = "the points have no coordinates";
            return Err(Error::new(ErrorKind::Dimension, message));
        }
        let largest = radii.map_or(Ok(0), |radii| largest(radii, count))?;
        Ok(Self {
            centers,
            radii,
            count,
            dimension,
            largest,
        })
    }

    pub fn rows<'s>(&'s self, range: Range<usize>, scratch: &'s mut Vec<f64>) -> &'s [f64] {
        self.centers.rows(range, scratch)
    }

    pub fn center<'s>(&'s self, index: usize, scratch: &'s mut Vec<f64>) -> &'s [f64] {
        self.rows(index..index + 1, scratch)
    }

    pub fn radius(&self, index: usize) -> f64 {
        self.radii.map_or(0.0, |radii| radii[index])
    }
}

/// Checks the radii, and finds the first of the greatest.
fn largest(radii: &[f64], count: usize) -> Result<usize, Error> {
    if radii.len() != count {
        let message = format!("there are {count} points but {} radii", radii.len());
        return Err(Error::new(ErrorKind::Dimension, message));
    }
    const CHUNK: usize = 256;
    let (mut largest, mut greatest) = (0, 0.0);
    for (start, chunk) in (0..).step_by(CHUNK).zip(radii.chunks(CHUNK)) {
        // Most chunks hold nothing new, which vector code finds out from the bits: a radius is
        // negative, greater or NaN just if it or its difference from the greatest has the top bit.
        let outside = |bits: u64, radius: &f64| {
            bits | radius.to_bits() | f64::to_bits(greatest).wrapping_sub(radius.to_bits())
        };
        if chunk.iter().fold(0, outside) >> 63 == 0 {
            continue;
        }
        for (index, &radius) in (start..).zip(chunk) {
            let (kind, fault) = match radius {
                0.0..f64::INFINITY => {
                    if radius > greatest {
                        (largest, greatest) = (index, radius);
                    }
                    continue;
                }
                f64::MIN..0.0 => (ErrorKind::InvalidData, "negative"),
                _ => (ErrorKind::NotFinite, "not finite"),
            };
            let message = format!("the radius of ball {index} is {radius}, which is {fault}");
            return Err(Error::new(kind, message));
        }
    }
    Ok(largest)
}

/// A copy of a few balls of a cloud, side by side for the kernels.
#[derive(Default)]
pub struct Subset {
    pub indices: Vec<usize>,
    pub rows: Vec<f64>,
    pub radii: Vec<f64>,
    scratch: Vec<f64>,
}

impl Subset {
    pub fn push(&mut self, cloud: &Cloud<'_>, index: usize) {
        self.indices.push(index);
        self.rows
            .extend_from_slice(cloud.center(index, &mut self.scratch));
        self.radii.push(cloud.radius(index));
    }

    pub fn remove(&mut self, position: usize) {
        let dimension = self.rows.len() / self.indices.len();
        self.indices.remove(position);
        self.rows
            .drain(position * dimension..(position + 1) * dimension);
        self.radii.remove(position);
    }

    /// Makes this the subset with these indices, unless it is already.
    pub fn select(&mut self, cloud: &Cloud<'_>, indices: &[usize]) {
        if self.indices != indices {
            self.indices.clear();
            self.rows.clear();
            self.radii.clear();
            indices.iter().for_each(|&index| self.push(cloud, index));
        }
    }
}
