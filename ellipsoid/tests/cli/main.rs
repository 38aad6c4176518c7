//! The `ellipsoid` command, run as a user runs it.

mod ball;
mod files;
mod frame;
mod quadratic;
mod run;
mod sdp;
