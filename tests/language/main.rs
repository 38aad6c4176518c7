//! The attributes, as a user sees them.

mod atoms;
mod constraints;
mod data;
mod harness;
mod hygiene;
mod large;
mod linear_rows;
mod matrices;
mod rounding;
mod structure;
mod textbook;
