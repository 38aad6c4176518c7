//! The smallest ball around points or balls, in any dimension.
//!
//! ```
//! let ball = ellipsoid::ball::enclose(&[[0.0, 0.0], [3.0, 1.0], [8.0, 0.0]])?;
//! assert!((ball.radius - 4.0).abs() < 1e-14 && (ball.center[0] - 4.0).abs() < 1e-14);
//! assert_eq!(ball.support, [0, 2]);
//! # Ok::<(), ellipsoid::Error>(())
//! ```
//!
//! The center minimizes the distance to the farthest input. The toolkit's solver comes near it on
//! a working set, pivots then find the support exactly, and weights on the support prove the bound.

mod cloud;
mod farthest;
mod frame;
mod point;
mod problem;
mod proof;
mod search;
mod solution;
mod support;

pub use point::Point;
pub use problem::{Problem, around, around_flat, enclose};
pub use solution::{Ball, Method};
