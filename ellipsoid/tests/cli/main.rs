//! The `ellipsoid` command, run as a user runs it.

mod frame;
mod run;
