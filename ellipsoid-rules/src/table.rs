//! One row for each atom. Values and derivatives are in the library.

use crate::atom::Atom;
use crate::atom::Curvature::{Affine, Concave, Convex};
use crate::atom::Domain::{Infinite, Nan, OpenNan, OpenNumber, Whole};
use crate::atom::Form::{
    Entrywise, Function, Internal, Matrix, Method, Pairwise, Perspective, Quadratic, Reduction,
};
use crate::atom::Monotonicity::{Absolute, Decreasing, Increasing, Nonmonotone, Root};
use crate::atom::Parameter::{Integer, Real};
use crate::atom::Sign::{AboveLargest, Largest, Nonnegative, Shared, Smallest, Square, Unknown};

/// A row is the name, the library's type, the form, curvature, monotonicity, sign and domain, and
/// then any other field of [`Atom`] that is not as usual.
macro_rules! table {
    ($($row:ident: $name:literal, $runtime:literal, $form:expr, $curvature:expr, $monotonicity:expr,
        $sign:expr, $domain:expr $(, $field:ident: $value:expr)*;)*) => {
        $(#[doc = concat!("The row of `", $name, "`.")]
        pub const $row: Atom = Atom {
            $($field: $value,)*
            ..Atom {
                row: stringify!($row),
                name: $name,
                runtime: $runtime,
                form: $form,
                curvature: $curvature,
                monotonicity: &$monotonicity,
                sign: $sign,
                domain: $domain,
                parameter: None,
                is_power: false,
                methods: &[],
                squared: None,
                advice: "",
            }
        };)*

        const ATOMS: &[Atom] = &[$($row),*];
    };
}

const FOR_A_LENGTH: &str = "for a length, use `norm(v)`, `dist(a, b)` or `a.hypot(b)`";

table! {
    ABS: "abs", "Abs", Method, Convex, [Absolute], Nonnegative, Whole;
    SQRT: "sqrt", "Sqrt", Method, Concave, [Increasing], Nonnegative, Nan, advice: FOR_A_LENGTH;
    EXP: "exp", "Exp", Method, Convex, [Increasing], Nonnegative, Whole;
    LN: "ln", "Ln", Method, Concave, [Increasing], Unknown, OpenNan,
        advice: "for the logarithm of a sum of exponentials, use `log_sum_exp(terms)` or `softplus(e)`";
    RECIP: "recip", "Recip", Method, Convex, [Decreasing], Nonnegative, OpenNumber;
    HYPOT: "hypot", "Hypot", Method, Convex, [Absolute, Absolute], Nonnegative, Whole;
    POWI: "powi", "Powi", Method, Convex, [Absolute], Nonnegative, Whole, parameter: Some(Integer), is_power: true;
    POWF: "powf", "Powf", Method, Convex, [Absolute], Nonnegative, Nan, parameter: Some(Real), is_power: true,
        advice: FOR_A_LENGTH;

    POS: "pos", "Pos", Function, Convex, [Increasing], Nonnegative, Whole;
    SQUARE: "square", "Square", Function, Convex, [Absolute], Square, Whole;
    HUBER: "huber", "Huber", Function, Convex, [Absolute], Nonnegative, Whole, parameter: Some(Real);
    SOFTPLUS: "softplus", "Softplus", Function, Convex, [Increasing], Nonnegative, Whole;
    ENTROPY: "entropy", "Entropy", Function, Concave, [Nonmonotone], Unknown, Infinite;
    INV_POS: "inv_pos", "InvPos", Function, Convex, [Decreasing], Nonnegative, Infinite;

    SUM: "sum", "Sum", Reduction, Affine, [Increasing], Shared, Whole, methods: &["sum"];
    MAX: "max", "Max", Reduction, Convex, [Increasing], Largest, Whole, methods: &["max"];
    MIN: "min", "Min", Reduction, Concave, [Increasing], Smallest, Whole,
        methods: &["min"],
        advice: "the least of several convex terms is not convex; solve one problem for each";
    NORM: "norm", "Norm", Reduction, Convex, [Absolute], Nonnegative, Whole, methods: &["norm", "magnitude"];
    LOG_SUM_EXP: "log_sum_exp", "LogSumExp", Reduction, Convex, [Increasing], AboveLargest, Whole;
    SUM_LARGEST: "sum_largest", "SumLargest", Reduction, Convex, [Increasing], Shared, Whole, parameter: Some(Integer);

    NORM1: "norm1", "", Entrywise(&SUM, &ABS), Convex, [Absolute], Nonnegative, Whole;
    NORM_INF: "norm_inf", "", Entrywise(&MAX, &ABS), Convex, [Absolute], Nonnegative, Whole, methods: &["amax"];
    NORM_SQUARED: "norm_squared", "", Entrywise(&SUM, &SQUARE), Convex, [Absolute], Square, Whole,
        methods: &["norm_squared", "magnitude_squared"];
    DOT: "dot", "Dot", Pairwise(&SUM), Affine, [Increasing], Shared, Whole, methods: &["dot"];
    DIST: "dist", "Dist", Pairwise(&NORM), Convex, [Nonmonotone], Nonnegative, Whole,
        methods: &["metric_distance"], squared: Some(&DIST_SQUARED);
    DIST_SQUARED: "dist_squared", "DistSquared", Pairwise(&NORM_SQUARED), Convex, [Nonmonotone], Square, Whole;
    QUAD_FORM: "quad_form", "QuadForm", Quadratic, Convex, [Nonmonotone], Square, Whole;
    LAMBDA_MAX: "lambda_max", "LambdaMax", Matrix, Convex, [Nonmonotone], Unknown, Whole;
    QUAD_OVER_LIN: "quad_over_lin", "Ratio", Perspective(&NORM_SQUARED), Convex, [Increasing, Decreasing], Nonnegative, Infinite;

    // The absolute value of a residual.
    AFFINE_ABS: "abs", "AffineAbs", Internal, Convex, [Nonmonotone], Nonnegative, Whole;
    // The square root of a sum of squares.
    ROOT: "norm", "Root", Internal, Convex, [Root], Nonnegative, Whole;
    // The entropy as `-e * e.ln()`, which is NaN below zero.
    WRITTEN_ENTROPY: "entropy", "Entropy", Internal, Concave, [Nonmonotone], Unknown, Nan;
}

/// The function of the prelude with this name.
pub fn function(name: &str) -> Option<Atom> {
    ATOMS
        .iter()
        .copied()
        .find(|atom: &Atom| !matches!(atom.form, Method | Internal) && atom.name == name)
}

/// The method of `f64` with this name.
pub fn method(name: &str) -> Option<Atom> {
    ATOMS
        .iter()
        .copied()
        .find(|atom: &Atom| atom.form == Method && atom.name == name)
}

/// The method of nalgebra's vectors with this name.
pub fn vector_method(name: &str) -> Option<Atom> {
    ATOMS
        .iter()
        .copied()
        .find(|atom: &Atom| atom.methods.contains(&name))
}
