//! The one error type, for input that makes no sense.

use std::fmt;

/// Input that makes no sense. What became of a sensible problem is a [`Status`](crate::Status).
///
/// The message names the cause and is meant for people; programs match on [`Error::kind`].
///
/// ```
/// use ellipsoid::{Error, ErrorKind};
///
/// let error = Error::new(ErrorKind::Dimension, "the model has 3 variables, the start has 2");
/// assert_eq!(error.kind(), ErrorKind::Dimension);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Sizes that disagree, or an index past the end.
    Dimension,
    /// NaN or an infinity where a number is needed, in the data or from an oracle.
    NotFinite,
    /// Data or an oracle that breaks convexity, such as a negative weight on a convex term.
    NotConvex,
    /// Other data that describes no problem, such as a `max` over nothing or a negative radius.
    InvalidData,
    /// A setting outside its range, or one that is missing.
    InvalidSetting,
    /// A problem past a stated limit, or too large for memory.
    TooLarge,
    /// A file that does not follow its format, or uses a part of it that is not supported.
    Format,
    /// A file that could not be read or written.
    Io,
}

impl Error {
    /// Makes an error, as a hand-written [`validate`](crate::Subgradient::validate) does.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
