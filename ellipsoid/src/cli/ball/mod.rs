//! `ellipsoid ball`: the smallest ball around the points or balls in a file.

use ellipsoid::{Error, ErrorKind, Status};

use crate::common::Common;

/// Find the smallest ball around points or balls
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
}

// A subcommand reads with `common.read(|input| ..)`, solves with
// `.time_limit(common.time_limit()).observe(monitor::observer())`, prints with
// `common.print(summary, json!({..}))` and returns the status, which sets the exit status.
pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let unsupported = Error::new(ErrorKind::Format, "point files cannot be read yet");
    arguments.common.read(|_| Err(unsupported))
}
