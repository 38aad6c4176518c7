//! The subcommands for quadratic problems.

pub mod maxcut;
pub mod qp;
mod settings;
