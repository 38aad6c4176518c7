//! What the readers of quadratic problems return, and their shared rules for variables.

use crate::formats::text::quote;
use crate::quadratic::{Interval, Model, Variable};

/// What begins a comment in BoxQP and QPLIB.
pub const COMMENTS: &[&str] = &["#", "!", "%"];

/// The problem of a file. See [`read_qp`](crate::formats::read_qp).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QpFile {
    /// The problem, in the file's own sense.
    pub model: Model,
    /// The name of each variable; `x1`, `x2` and so on where the file gives none.
    pub names: Vec<String>,
    /// What a person should know about how the file was read.
    pub notes: Vec<String>,
}

pub fn default_names(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("x{number}")).collect()
}

/// Makes an integer variable binary, or says why it cannot be.
pub fn make_integer(model: &mut Model, variable: Variable, name: &str) -> Result<(), String> {
    let domain = model.domain(variable);
    let Interval { low, high } = domain.range;
    if !domain.binary && (low <= -1.0 || high >= 2.0) {
        return Err(format!(
            "{} is a general integer variable, from {low} to {high}; only continuous and binary \
             variables are supported",
            quote(name)
        ));
    }
    domain.binary = true;
    Ok(())
}
