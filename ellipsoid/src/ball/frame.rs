//! Local coordinates, in which neither the place nor the size of the input costs any digits.
//!
//! The origin is the center of the largest ball, and that ball's radius is taken off every radius.
//! Then no ball of the support is much farther from the origin than from the answer's center, so
//! its distance to that center keeps its relative accuracy however small it is.

use super::cloud::Cloud;
use crate::linalg::distances::Probe;
use crate::linalg::slices::power_of_two;
use crate::{Error, ErrorKind};

#[derive(Clone)]
pub struct Frame {
    /// Powers of two, of which at least one is 1. See [`Probe`].
    shrink: f64,
    grow: f64,
    origin: Vec<f64>,
    /// The largest radius.
    pub base: f64,
}

impl Frame {
    /// A frame in the input's own unit.
    pub fn unscaled(cloud: &Cloud<'_>) -> Self {
        Self {
            shrink: 1.0,
            grow: 1.0,
            origin: cloud.center(cloud.largest, &mut Vec::new()).to_vec(),
            base: cloud.radius(cloud.largest),
        }
    }

    /// A frame in which the centers are about one apart, at the cost of a plain pass over them.
    pub fn scaled(cloud: &Cloud<'_>) -> Result<Self, Error> {
        let unscaled = Self::unscaled(cloud);
        let mut scratch = Vec::new();
        let mut extent: f64 = 0.0;
        for index in 0..cloud.count {
            for (axis, &value) in cloud.center(index, &mut scratch).iter().enumerate() {
                if !value.is_finite() {
                    let message = format!("coordinate {axis} of point {index} is {value}");
                    return Err(Error::new(ErrorKind::NotFinite, message));
                }
                extent = extent.max((value - unscaled.origin[axis]).abs());
            }
        }
        let scale = power_of_two(extent).recip();
        let frame = Self {
            shrink: scale.min(1.0),
            grow: scale.max(1.0),
            ..unscaled.clone()
        };
        Ok(frame.centered_on(&unscaled.origin))
    }

    /// The same unit, with the origin at a point of the input's space.
    pub fn centered_on(&self, point: &[f64]) -> Self {
        let origin = point.iter().map(|value| value * self.shrink).collect();
        Self { origin, ..*self }
    }

    /// The local length of the input's unit.
    pub fn scale(&self) -> f64 {
        self.shrink * self.grow
    }

    pub fn probe<'a>(&'a self, x: &'a [f64]) -> Probe<'a> {
        Probe {
            shrink: self.shrink,
            origin: &self.origin,
            grow: self.grow,
            x,
        }
    }

    pub fn local(&self, point: &[f64]) -> impl Iterator<Item = f64> + Clone {
        let pairs = point.iter().zip(&self.origin);
        pairs.map(|(value, origin)| (value * self.shrink - origin) * self.grow)
    }

    pub fn local_radius(&self, radius: f64) -> f64 {
        (radius - self.base) * self.scale()
    }

    pub fn to_input(&self, x: &[f64]) -> Vec<f64> {
        let pairs = x.iter().zip(&self.origin);
        pairs
            .map(|(x, origin)| (x / self.grow + origin) / self.shrink)
            .collect()
    }

    pub fn input_radius(&self, radius: f64) -> f64 {
        radius / self.scale() + self.base
    }
}
