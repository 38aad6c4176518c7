//! What a row of the table says about an atom.

/// The curvature of an atom, or the one that is required of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say all")]
pub enum Curvature {
    Convex,
    Concave,
    Affine,
}

impl Curvature {
    /// The curvature of the negative.
    pub fn opposite(self) -> Self {
        match self {
            Self::Convex => Self::Concave,
            Self::Concave => Self::Convex,
            Self::Affine => Self::Affine,
        }
    }

    /// Its name in messages.
    pub fn word(self) -> &'static str {
        match self {
            Self::Convex => "convex",
            Self::Concave => "concave",
            Self::Affine => "affine",
        }
    }
}

/// How an atom responds to one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monotonicity {
    /// It never falls.
    Increasing,
    /// It never rises.
    Decreasing,
    /// It increases with the argument's absolute value.
    Absolute,
    /// It increases with the argument's square root, so the argument must be a sum of squares.
    Root,
    /// None of these, so the argument must be affine.
    Nonmonotone,
}

/// How an atom's sign follows from those of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// It is never negative.
    Nonnegative,
    /// It is the square of a convex function that is never negative.
    Square,
    /// Nothing follows.
    Unknown,
    /// It has the sign that all arguments share.
    Shared,
    /// As the largest argument.
    Largest,
    /// As the smallest argument.
    Smallest,
    /// It is no less than the largest argument.
    AboveLargest,
}

/// What the plain function returns where its last argument is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// A number, as everywhere.
    Whole,
    /// The infinity that keeps its curvature.
    Infinite,
    /// NaN.
    Nan,
    /// NaN, and zero is outside the domain too.
    OpenNan,
    /// A number that breaks its curvature, so the argument must never be negative.
    Number,
    /// The same, and the oracle takes the argument to be outside the domain from zero down.
    OpenNumber,
}

impl Domain {
    /// Whether the atom has its curvature only for an argument that is never negative.
    #[inline(always)]
    pub fn needs_nonnegative(self) -> bool {
        matches!(self, Self::Number | Self::OpenNumber)
    }

    /// Whether a negative argument gives NaN.
    #[inline(always)]
    pub fn gives_nan(self) -> bool {
        matches!(self, Self::Nan | Self::OpenNan)
    }
}

/// How an atom is written and what it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A method of `f64`, with one argument for each monotonicity, counting the receiver.
    Method,
    /// A function of the prelude, with one argument for each monotonicity.
    Function,
    /// A function of the prelude that takes a vector of terms.
    Reduction,
    /// A function of the prelude: a reduction, of a scalar atom of each entry.
    Entrywise(&'static Atom, &'static Atom),
    /// A function of the prelude that takes two vectors. If neither is data, it is this reduction
    /// of their products if it is affine, and otherwise of their differences.
    Pairwise(&'static Atom),
    /// A function of the prelude that takes a vector and a term. Its type takes this atom of the
    /// vector first. It is inversely proportional to the term.
    Perspective(&'static Atom),
    /// A function of the prelude that takes a vector of terms and a matrix of data, whose sign
    /// scales it.
    Quadratic,
    /// A function of the prelude that takes a matrix of terms.
    Matrix,
    /// Only the parser makes it.
    Internal,
}

/// The type of the data that an atom takes after its terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say all")]
pub enum Parameter {
    Real,
    Integer,
}

/// A row of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Atom {
    /// The name of the row's constant.
    pub row: &'static str,
    /// The name that users write.
    pub name: &'static str,
    /// The library's type for its value and derivative.
    pub runtime: &'static str,
    /// How it is written.
    pub form: Form,
    /// Its curvature in all arguments together.
    pub curvature: Curvature,
    /// One for each argument. A vector or matrix has one for all entries.
    pub monotonicity: &'static [Monotonicity],
    /// Its sign.
    pub sign: Sign,
    /// Its domain.
    pub domain: Domain,
    /// The data after its terms.
    pub parameter: Option<Parameter>,
    /// Whether the parameter is an exponent, for [`Self::with_exponent`].
    pub is_power: bool,
    /// The methods of nalgebra that compute it.
    pub methods: &'static [&'static str],
    /// Its square, if that is cheaper to compute.
    pub squared: Option<&'static Atom>,
    /// For a concave atom of terms that are not affine, the convex one that may have been meant.
    pub advice: &'static str,
}

impl Atom {
    /// One letter for each argument: an expression, a vector, a matrix or a count.
    pub fn signature(&self) -> String {
        let terms: String = match self.form {
            Form::Reduction | Form::Entrywise(..) => "v".to_owned(),
            Form::Pairwise(_) => "vv".to_owned(),
            Form::Perspective(_) => "ve".to_owned(),
            Form::Quadratic => "vm".to_owned(),
            Form::Matrix => "m".to_owned(),
            _ => "e".repeat(self.monotonicity.len()),
        };
        match self.parameter {
            Some(Parameter::Real) => terms + "e",
            Some(Parameter::Integer) => terms + "k",
            None => terms,
        }
    }

    /// The monotonicity in one argument. The last serves for all further arguments.
    #[inline(always)]
    pub fn monotonicity_in(&self, argument: usize) -> Monotonicity {
        self.monotonicity[argument.min(self.monotonicity.len() - 1)]
    }

    /// Whether its value is that of one term, so that no other need be differentiated.
    #[inline(always)]
    pub fn picks_one(&self) -> bool {
        matches!(self.sign, Sign::Largest | Sign::Smallest)
    }

    /// Whether it is linear, so that the weight of each term is known before any is computed.
    pub fn is_linear(&self) -> bool {
        self.curvature == Curvature::Affine
    }

    /// The term that leaves a sum, max or min as it is.
    pub fn identity(&self) -> f64 {
        match self.sign {
            Sign::Largest => f64::NEG_INFINITY,
            Sign::Smallest => f64::INFINITY,
            _ => 0.0,
        }
    }

    /// The power rule: the row for an exponent other than 0 and 1.
    #[inline]
    pub fn with_exponent(self, exponent: f64) -> Self {
        let (curvature, monotonicity): (Curvature, &[Monotonicity]) = match exponent {
            ..0.0 => (Curvature::Convex, &[Monotonicity::Decreasing]),
            ..1.0 => (Curvature::Concave, &[Monotonicity::Increasing]),
            _ => (Curvature::Convex, &[Monotonicity::Absolute]),
        };
        let domain: Domain = match (exponent.fract() == 0.0, exponent > 0.0) {
            (true, true) if exponent % 2.0 == 0.0 => Domain::Whole,
            (true, true) => Domain::Number,
            (true, false) => Domain::OpenNumber,
            (false, true) => Domain::Nan,
            (false, false) => Domain::OpenNan,
        };
        Self {
            curvature,
            monotonicity,
            domain,
            ..self
        }
    }
}
