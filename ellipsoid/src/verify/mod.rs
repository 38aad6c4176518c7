//! The only code that makes a bound or a status.
//!
//! It is shown cuts with bounds on their errors, and weights or a ray. It trusts nothing about how
//! they were found. `docs/solving.md` says what each verdict promises.

mod certificate;
mod combination;
mod cut;
mod enclosure;
mod question;
mod ray;
#[cfg(test)]
mod tests;
mod tolerance;
mod verifier;

pub(crate) use certificate::Certificate;
pub(crate) use cut::{Goal, Minorant, Opaque, Origin, Terms, Weighted, assumed_error};
pub(crate) use question::{Effort, Question};
pub(crate) use ray::Rung;
pub(crate) use tolerance::Magnitudes;
pub(crate) use verifier::Verifier;
