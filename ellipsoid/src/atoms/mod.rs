//! The functions of the prelude, each beside the derivative that generated code uses.

mod atom;
mod binary;
mod input;
mod matrix;
mod number;
mod reduction;
mod scalar;
mod scratch;
mod sum_largest;
mod vector;

pub use atom::{Atom, Checked};
pub use binary::{Hypot, Ratio};
pub use input::{Dense, Grid, Held, Matrix, Operand, Scalar, Shape, Vector};
pub use matrix::{LambdaMax, QuadForm};
pub use number::{Affine, Interval, Number, Rounded, Tape, constant};
pub use reduction::{LogSumExp, Max, Min, Norm, Reduction, Sum, root};
pub use scalar::{
    Abs, AffineAbs, Entropy, Exp, Huber, InvPos, Ln, Pos, Powf, Powi, Recip, Root, Softplus, Sqrt,
    Square,
};
pub use scratch::{Buffer, Pool};
pub use sum_largest::SumLargest;
pub use vector::{Dist, DistSquared, Dot, Kernel};

/// The atoms as users call them.
pub mod functions {
    pub use super::matrix::{lambda_max, quad_form};
    pub use super::reduction::{log_sum_exp, max, min, sum};
    pub use super::scalar::{entropy, huber, inv_pos, pos, softplus, square};
    pub use super::sum_largest::sum_largest;
    pub use super::vector::{
        dist, dist_squared, dot, norm, norm_inf, norm_squared, norm1, quad_over_lin,
    };
}
