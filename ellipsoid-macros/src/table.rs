//! All that the checker knows of each atom. Values and derivatives live in the library.

use Curvature::{Affine, Concave, Convex};
use Domain::{Infinite, Nan, Positive, Whole};
use Sign::{AboveLargest, Largest, Nonnegative, Shared, Smallest, Unknown};
use Slope::{Decreasing, FromZero, Increasing, Mixed, Outward};

/// How an atom bends, or how a term is required to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curvature {
    Convex,
    Concave,
    Affine,
}

impl Curvature {
    pub fn opposite(self) -> Self {
        match self {
            Convex => Concave,
            Concave => Convex,
            Affine => Affine,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Convex => "convex",
            Concave => "concave",
            Affine => "affine",
        }
    }
}

/// How an atom responds to one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slope {
    Increasing,
    Decreasing,
    /// It grows with the distance from zero.
    Outward,
    /// It is increasing, and the argument must never be negative.
    FromZero,
    /// None of these, so the argument must be affine.
    Mixed,
}

/// How an atom's sign follows from those of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Nonnegative,
    Unknown,
    Shared,
    Largest,
    Smallest,
    AboveLargest,
}

/// What the plain function returns for a negative last argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// A number, as everywhere.
    Whole,
    /// The infinity that keeps its curvature.
    Infinite,
    /// NaN.
    Nan,
    /// A number that breaks its curvature, so the argument must never be negative.
    Positive,
}

/// How an atom is written and what it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A method of `f64`, with one argument for each slope, counting the receiver.
    Method,
    /// A function of the prelude, with one argument for each slope.
    Function,
    /// A function of the prelude that takes a vector of terms.
    Reduction,
    /// A function of the prelude that the parser treats by name. It has these dummy arguments.
    Special(&'static str),
    /// Only the parser makes it.
    Internal,
}

/// The data that an atom takes after its terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Real,
    Integer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Atom {
    /// The name that users write.
    pub name: &'static str,
    /// The library's type for its value and derivative.
    pub runtime: &'static str,
    pub form: Form,
    pub curvature: Curvature,
    pub slopes: &'static [Slope],
    pub sign: Sign,
    pub domain: Domain,
    pub parameter: Option<Parameter>,
}

macro_rules! table {
    ($($constant:ident: $name:literal, $runtime:literal, $form:expr, $curvature:expr, $slopes:expr,
        $sign:expr, $domain:expr $(, $parameter:ident)?;)*) => {
        $(pub const $constant: Atom = Atom {
            name: $name,
            runtime: $runtime,
            form: { use Form::*; $form },
            curvature: $curvature,
            slopes: &$slopes,
            sign: $sign,
            domain: $domain,
            parameter: table!(@parameter $($parameter)?),
        };)*

        const ATOMS: &[Atom] = &[$($constant),*];
    };
    (@parameter) => { None };
    (@parameter $parameter:ident) => { Some(Parameter::$parameter) };
}

table! {
    ABS: "abs", "Abs", Method, Convex, [Outward], Nonnegative, Whole;
    SQRT: "sqrt", "Sqrt", Method, Concave, [Increasing], Nonnegative, Nan;
    EXP: "exp", "Exp", Method, Convex, [Increasing], Nonnegative, Whole;
    LN: "ln", "Ln", Method, Concave, [Increasing], Unknown, Nan;
    RECIP: "recip", "Recip", Method, Convex, [Decreasing], Nonnegative, Positive;
    HYPOT: "hypot", "Hypot", Method, Convex, [Outward, Outward], Nonnegative, Whole;
    POWI: "powi", "Powi", Method, Convex, [Outward], Nonnegative, Whole, Integer;
    POWF: "powf", "Powf", Method, Convex, [Outward], Nonnegative, Nan, Real;

    POS: "pos", "Pos", Function, Convex, [Increasing], Nonnegative, Whole;
    SQUARE: "square", "Square", Function, Convex, [Outward], Nonnegative, Whole;
    HUBER: "huber", "Huber", Function, Convex, [Outward], Nonnegative, Whole, Real;
    SOFTPLUS: "softplus", "Softplus", Function, Convex, [Increasing], Nonnegative, Whole;
    ENTROPY: "entropy", "Entropy", Function, Concave, [Mixed], Unknown, Infinite;
    INV_POS: "inv_pos", "InvPos", Function, Convex, [Decreasing], Nonnegative, Infinite;

    SUM: "sum", "Sum", Reduction, Affine, [Increasing], Shared, Whole;
    MAX: "max", "Max", Reduction, Convex, [Increasing], Largest, Whole;
    MIN: "min", "Min", Reduction, Concave, [Increasing], Smallest, Whole;
    NORM: "norm", "Norm", Reduction, Convex, [Outward], Nonnegative, Whole;
    LOG_SUM_EXP: "log_sum_exp", "LogSumExp", Reduction, Convex, [Increasing], AboveLargest, Whole;
    SUM_LARGEST: "sum_largest", "SumLargest", Reduction, Convex, [Increasing], Shared, Whole, Integer;

    NORM1: "norm1", "", Special("v"), Convex, [Outward], Nonnegative, Whole;
    NORM_INF: "norm_inf", "", Special("v"), Convex, [Outward], Nonnegative, Whole;
    NORM_SQUARED: "norm_squared", "", Special("v"), Convex, [Outward], Nonnegative, Whole;
    DOT: "dot", "Dot", Special("vv"), Affine, [Increasing], Shared, Whole;
    DIST: "dist", "Dist", Special("vv"), Convex, [Mixed], Nonnegative, Whole;
    DIST_SQUARED: "dist_squared", "DistSquared", Special("vv"), Convex, [Mixed], Nonnegative, Whole;
    QUAD_FORM: "quad_form", "QuadForm", Special("vm"), Convex, [Mixed], Nonnegative, Whole;
    LAMBDA_MAX: "lambda_max", "LambdaMax", Special("m"), Convex, [Mixed], Unknown, Whole;
    // Its first argument is the `norm_squared` of the vector.
    QUAD_OVER_LIN: "quad_over_lin", "Ratio", Special("ve"), Convex, [Increasing, Decreasing], Nonnegative, Infinite;

    // The size of a residual.
    AFFINE_ABS: "abs", "AffineAbs", Internal, Convex, [Mixed], Nonnegative, Whole;
    // The square root of a sum of squares.
    ROOT: "sqrt", "Root", Internal, Convex, [FromZero], Nonnegative, Whole;
}

/// The function of the prelude with this name.
pub fn function(name: &str) -> Option<Atom> {
    let is_function = |atom: &Atom| !matches!(atom.form, Form::Method | Form::Internal);
    ATOMS
        .iter()
        .copied()
        .filter(is_function)
        .find(|atom| atom.name == name)
}

/// The method of `f64` with this name.
pub fn method(name: &str) -> Option<Atom> {
    ATOMS
        .iter()
        .copied()
        .find(|atom| atom.form == Form::Method && atom.name == name)
}

impl Atom {
    /// One letter for each argument: an expression, a vector, a matrix or a count.
    pub fn signature(&self) -> String {
        let terms = match self.form {
            Form::Special(letters) => letters.to_owned(),
            Form::Reduction => "v".to_owned(),
            _ => "e".repeat(self.slopes.len()),
        };
        match self.parameter {
            Some(Parameter::Real) => terms + "e",
            Some(Parameter::Integer) => terms + "k",
            None => terms,
        }
    }

    /// The slope in one argument. A reduction has one slope for all.
    pub fn slope(&self, argument: usize) -> Slope {
        self.slopes[argument.min(self.slopes.len() - 1)]
    }

    pub fn is_power(&self) -> bool {
        [POWI.name, POWF.name].contains(&self.name)
    }

    /// Whether its value is that of one term, so that no other need be differentiated.
    pub fn picks_one(&self) -> bool {
        *self == MAX || *self == MIN
    }

    /// The row for a power with a known exponent, other than 0 and 1.
    pub fn with_exponent(self, exponent: f64) -> Self {
        let (curvature, slopes): (_, &[_]) = match exponent {
            ..0.0 => (Convex, &[Decreasing]),
            ..1.0 => (Concave, &[Increasing]),
            _ => (Convex, &[Outward]),
        };
        let is_even = exponent > 0.0 && exponent % 2.0 == 0.0;
        let domain = match (exponent.fract() == 0.0, is_even) {
            (_, true) => Whole,
            (true, _) => Positive,
            _ => Nan,
        };
        Self {
            curvature,
            slopes,
            domain,
            ..self
        }
    }
}
