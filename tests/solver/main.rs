//! The solvers as a user sees them.
