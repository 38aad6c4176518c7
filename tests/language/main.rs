//! The attributes, as a user sees them.

mod atoms;
mod constraints;
mod harness;
mod matrices;
mod structure;
