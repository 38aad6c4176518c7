//! The functions of the prelude, each beside the derivative that generated code uses.

mod eigen;
mod input;
mod lanes;
mod matrix;
mod reduction;
mod scalar;
mod scratch;
mod vector;

pub use input::{Dense, Grid, Held, Matrix, Operand, Scalar, Shape, Vector};
pub use lanes::add_scaled;
pub use matrix::{LambdaMax, QuadForm};
pub use reduction::{LogSumExp, Max, Min, Norm, Reduction, Sum, SumLargest};
pub use scalar::{
    Abs, AffineAbs, Atom, Entropy, Exp, Huber, Hypot, InvPos, Ln, Pos, Powf, Powi, Ratio, Recip,
    Root, Softplus, Sqrt, Square,
};
pub use scratch::{Buffer, Pool};
pub use vector::{Dist, DistSquared, Dot, Kernel};

/// The atoms as users call them.
pub mod functions {
    pub use super::matrix::{lambda_max, quad_form};
    pub use super::reduction::{log_sum_exp, max, min, sum, sum_largest};
    pub use super::scalar::{entropy, huber, inv_pos, pos, softplus, square};
    pub use super::vector::{
        dist, dist_squared, dot, norm, norm_inf, norm_squared, norm1, quad_over_lin,
    };
}

use crate::Error;

/// The outcome of checking an atom's data. The message leaves the term for the caller to name.
pub type Checked = Result<(), Error>;
