//! The functions of the prelude, each beside the derivative and the rounding that generated code uses.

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
pub use input::{Grid, Matrix, Shape, hold_operand, hold_vector, number};
pub use number::{Affine, Interval, Number, Rounded, Tape, constant};
pub use reduction::{Reduction, root};
pub use scratch::{Buffer, Pool};
pub use types::{Dist, Dot, Max, QuadForm};
pub use vector::Kernel;

/// The atoms as generated code names them, by their rows in the table of rules.
pub mod types {
    pub use super::binary::{Hypot, Ratio};
    pub use super::matrix::{LambdaMax, QuadForm};
    pub use super::reduction::{LogSumExp, Max, Min, Norm, Sum};
    pub use super::scalar::{
        Abs, AffineAbs, Entropy, Exp, Huber, InvPos, Ln, Pos, Powf, Powi, Recip, Root, Softplus,
        Sqrt, Square,
    };
    pub use super::sum_largest::SumLargest;
    pub use super::vector::{Dist, DistSquared, Dot};
}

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
