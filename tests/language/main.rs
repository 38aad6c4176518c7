//! The attributes, as a user sees them.

mod assumptions;
mod atoms;
mod comparison;
mod constraints;
mod data;
mod harness;
mod hygiene;
mod large;
mod linear_rows;
mod matrices;
mod mutation;
mod rounding;
mod structure;
mod textbook;
