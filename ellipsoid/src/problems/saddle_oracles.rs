//! A convex-concave function as the oracles that the solver takes. x and y are one vector, x first.

use crate::oracle::LinearRow;
use crate::verify::assumed_error;
use crate::{Error, Real, Saddle, Subgradient};

/// The monotone field (∂ₓf, −∂ᵧf), with the value of f.
pub struct Field<'a, T> {
    pub function: &'a mut dyn Saddle<T>,
    pub split: usize,
}

impl<T: Real> Subgradient<T> for Field<'_, T> {
    fn evaluate(&mut self, joint: &[T], field: &mut [T]) -> T {
        let ((x, y), (in_x, in_y)) = (joint.split_at(self.split), field.split_at_mut(self.split));
        let value: T = self.function.evaluate(x, y, in_x, in_y);
        in_y.iter_mut().for_each(|entry| *entry = -*entry);
        if value.is_infinite() {
            T::infinity()
        } else {
            value
        }
    }

    fn validate(&mut self, joint: &[T]) -> Result<(), Error> {
        let (x, y) = joint.split_at(self.split);
        self.function.validate(x, y)
    }

    fn rounding(&mut self, joint: &[T], slope_errors: &mut [f64]) -> Option<f64> {
        let (x, y) = joint.split_at(self.split);
        self.function.rounding(x, y, slope_errors)
    }

    fn linear_rows(&mut self, joint: &[T], capacity: usize) -> Vec<LinearRow> {
        let (x, y) = joint.split_at(self.split);
        self.function.linear_rows(x, y, capacity)
    }
}

/// The convex function f(u, y) − f(x, v) of the replies u and v to an answer (x, y). Its least value
/// is minus the duality gap.
pub struct Replies<'a, T> {
    function: &'a mut dyn Saddle<T>,
    answer: &'a [T],
    split: usize,
    unused: Vec<T>,
}

impl<'a, T: Real> Replies<'a, T> {
    pub fn new(function: &'a mut dyn Saddle<T>, answer: &'a [T], split: usize) -> Self {
        Self {
            function,
            answer,
            split,
            unused: answer.to_vec(),
        }
    }

    /// f(u, y) and f(x, v).
    fn sides(&mut self, replies: &[T], slope: &mut [T]) -> (T, T) {
        let ((x, y), (u, v)) = (
            self.answer.split_at(self.split),
            replies.split_at(self.split),
        );
        let ((in_u, in_v), (in_x, in_y)) = (
            slope.split_at_mut(self.split),
            self.unused.split_at_mut(self.split),
        );
        let sides: (T, T) = (
            self.function.evaluate(u, y, in_u, in_y),
            self.function.evaluate(x, v, in_x, in_v),
        );
        in_v.iter_mut().for_each(|entry| *entry = -*entry);
        sides
    }
}

impl<T: Real> Subgradient<T> for Replies<'_, T> {
    fn evaluate(&mut self, replies: &[T], slope: &mut [T]) -> T {
        let (low, high): (T, T) = self.sides(replies, slope);
        // Outside a domain, only that side's slope says where the domain is.
        let (in_u, in_v) = slope.split_at_mut(self.split);
        match (low.is_infinite(), high.is_infinite()) {
            (false, false) => return low - high,
            (true, _) => in_v.fill(T::zero()),
            (false, true) => in_u.fill(T::zero()),
        }
        T::infinity()
    }

    fn rounding(&mut self, replies: &[T], slope_errors: &mut [f64]) -> Option<f64> {
        let (mut slope, epsilon): (Vec<T>, f64) = (replies.to_vec(), T::epsilon().widen());
        let (low, high): (T, T) = self.sides(replies, &mut slope);
        let ((x, y), (u, v)) = (
            self.answer.split_at(self.split),
            replies.split_at(self.split),
        );
        let mut of_v: Vec<f64> = slope_errors.to_vec();
        let errors = self
            .function
            .rounding(u, y, slope_errors)
            .zip(self.function.rounding(x, v, &mut of_v));
        slope_errors[self.split..].copy_from_slice(&of_v[self.split..]);
        let error: f64 = errors.map_or_else(
            || {
                let wide = |vector: &[T]| {
                    vector
                        .iter()
                        .map(|entry| entry.widen())
                        .collect::<Vec<f64>>()
                };
                (slope_errors.iter_mut().zip(&slope))
                    .for_each(|(error, g)| *error = epsilon * g.widen().abs());
                assumed_error(
                    (low.abs() + high.abs()).widen(),
                    &wide(&slope),
                    &wide(replies),
                    epsilon,
                )
            },
            |(first, second)| first + second,
        );
        Some(error + epsilon * (low - high).widen().abs())
    }
}
