//! The plane in which a picture shows the data, with the ball as its unit circle.

use ellipsoid::Ellipsoid;
use ellipsoid::ball::Ball;
use ellipsoid::formats::PointSet;
use ellipsoid::nalgebra::{DVector, Matrix2xX, Vector2};

/// A direction shorter than this, in radii, is rounding.
const SHORTEST: f64 = 1e-6;

/// Where the support spans no plane, about this many points are tried for a direction.
const SAMPLE: usize = 1000;

pub struct View<'a> {
    pub center: &'a [f64],
    /// The length in the data that is one in the view.
    pub unit: f64,
    /// Two orthonormal rows; in one dimension the second is zero.
    axes: Matrix2xX<f64>,
}

/// An ellipse in the view.
pub struct Ellipse {
    pub center: Vector2<f64>,
    pub semiaxes: [f64; 2],
    /// From the first axis of the view to the long axis, in radians.
    pub angle: f64,
    /// Half its width and half its height.
    pub extent: Vector2<f64>,
}

impl<'a> View<'a> {
    /// The data's own plane, or else the plane through the center that shows most of the support.
    /// A support of up to three points lies in it, and so on the circle.
    pub fn new(points: &PointSet, ball: &'a Ball) -> Self {
        let dimension = points.dimension();
        let mut view = Self {
            center: &ball.center,
            unit: if ball.radius > 0.0 { ball.radius } else { 1.0 },
            axes: Matrix2xX::identity(dimension),
        };
        if dimension > 2 {
            let point = |index: usize| &points.coordinates[index * dimension..][..dimension];
            let sample = (0..points.count()).step_by(points.count().div_ceil(SAMPLE));
            view.axes.fill(0.0);
            for row in 0..2 {
                let support = view.widest(ball.support.iter().map(|&index| point(index)));
                let direction = support.or_else(|| view.widest(sample.clone().map(point)));
                view.axes.set_row(
                    row,
                    &direction.unwrap_or(DVector::zeros(dimension)).transpose(),
                );
            }
        }
        view
    }

    /// The direction, at right angles to the axes so far, in which one of `points` lies farthest.
    fn widest<'p>(&self, points: impl Iterator<Item = &'p [f64]>) -> Option<DVector<f64>> {
        let hidden = points.map(|point| {
            let offset = DVector::from_iterator(point.len(), self.offsets(point));
            offset - self.axes.tr_mul(&self.project(point))
        });
        hidden
            .max_by(|a, b| a.norm().total_cmp(&b.norm()))?
            .try_normalize(SHORTEST)
    }

    /// Halved on the way, so that the difference cannot overflow.
    fn offsets(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        let pairs = point.iter().zip(self.center);
        pairs.map(|(value, center)| (0.5 * value - 0.5 * center) / self.unit * 2.0)
    }

    pub fn project(&self, point: &[f64]) -> Vector2<f64> {
        let terms = self.axes.column_iter().zip(self.offsets(point));
        terms.map(|(axis, offset)| axis * offset).sum()
    }

    /// The projection of an ellipsoid.
    pub fn project_ellipsoid(&self, ellipsoid: &Ellipsoid) -> Ellipse {
        let (mut across, mut mixed, mut up) = (0.0, 0.0, 0.0);
        for column in ellipsoid.shape.column_iter() {
            let terms = self.axes.column_iter().zip(column.iter());
            let image: Vector2<f64> = terms.map(|(axis, entry)| axis * (entry / self.unit)).sum();
            across += image.x * image.x;
            mixed += image.x * image.y;
            up += image.y * image.y;
        }
        let (mean, half_gap): (f64, f64) = (0.5 * (across + up), 0.5 * (across - up));
        let split = half_gap.hypot(mixed);
        Ellipse {
            center: self.project(&ellipsoid.center),
            semiaxes: [mean + split, mean - split].map(|square| square.max(0.0).sqrt()),
            angle: 0.5 * mixed.atan2(half_gap),
            extent: Vector2::new(across.sqrt(), up.sqrt()),
        }
    }
}
