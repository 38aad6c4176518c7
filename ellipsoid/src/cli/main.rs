//! The `ellipsoid` command.

fn main() {}
