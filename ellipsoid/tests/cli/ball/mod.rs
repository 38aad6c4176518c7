//! `ellipsoid ball` and the readers behind it.

mod command;
mod fuzz;
mod models;
mod reference;
mod samples;
mod tables;

use ellipsoid::Error;
use ellipsoid::formats::{PointFormat, PointOptions, PointSet, read_points};

fn read(file: impl AsRef<[u8]>) -> Result<PointSet, Error> {
    read_with(file, |_| {})
}

fn read_as(file: impl AsRef<[u8]>, format: PointFormat) -> Result<PointSet, Error> {
    read_with(file, |options| options.format = Some(format))
}

fn read_with(
    file: impl AsRef<[u8]>,
    set: impl FnOnce(&mut PointOptions),
) -> Result<PointSet, Error> {
    let mut options = PointOptions::default();
    set(&mut options);
    read_points(file.as_ref(), &options)
}

/// Checks that each file is refused with a message that holds the words beside it.
#[track_caller]
fn assert_all_refused<F: AsRef<[u8]>>(format: PointFormat, cases: &[(F, &str)]) {
    let fault = |(file, words): &(F, &str)| match read_as(file, format) {
        Err(error) if error.to_string().contains(words) => None,
        other => Some(format!(
            "\"{}\" gave {other:?}, not {words:?}",
            file.as_ref().escape_ascii()
        )),
    };
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
