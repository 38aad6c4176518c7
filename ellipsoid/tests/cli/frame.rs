//! What all subcommands share.

use crate::run::run;

#[test]
fn a_missing_file_is_named() {
    run(&["ball", "no-such-file.csv"], "").assert_refused(&["no-such-file.csv"]);
}

#[test]
fn a_negative_time_limit_is_refused() {
    run(&["ball", "-", "--time-limit", "-1"], "").assert_refused(&["number of seconds"]);
}
