//! What all subcommands share.

use std::fs;

use crate::run::{Outcome, feed, run, spawn};

/// The unit vectors and the origin, on which the ellipsoid method takes minutes.
fn long_problem() -> String {
    let row = |j| {
        (0..300)
            .map(|i| if i == j { "1 " } else { "0 " })
            .collect::<String>()
            + "\n"
    };
    (0..=300).map(row).collect()
}

const SLOWLY: [&str; 5] = ["ball", "-", "--json", "--method", "sylvester1"];

#[track_caller]
fn assert_best_so_far(outcome: &Outcome, status: &str) {
    let answer = outcome.json(1);
    let [bound, radius] = ["lower_bound", "radius"].map(|key| answer[key].as_f64().unwrap());
    assert_eq!(answer["status"], status);
    assert!(bound > 0.4 && (bound..=radius).contains(&(1.0 - 1.0 / 300.0_f64).sqrt()));
}

#[test]
fn a_missing_file_is_named() {
    run(&["ball", "no-such-file.csv"], "").assert_refused(&["no-such-file.csv"]);
}

#[test]
fn a_negative_time_limit_is_refused() {
    run(&["ball", "-", "--time-limit", "-1"], "").assert_refused(&["number of seconds"]);
}

#[test]
fn a_time_limit_prints_the_best_answer_so_far() {
    let arguments = [&SLOWLY[..], &["--time-limit", "0.01"]].concat();
    assert_best_so_far(&run(&arguments, long_problem()), "time_limit");
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupt_prints_the_best_answer_so_far() {
    let mut child = spawn(&SLOWLY);
    feed(&mut child, long_problem());
    // The kernel lists the signals that a process catches, of which SIGINT is the second.
    let is_solving = |status: String| {
        let caught = status
            .lines()
            .find_map(|line| line.strip_prefix("SigCgt:"))
            .unwrap();
        assert!(!status.contains("zombie"));
        u64::from_str_radix(caught.trim(), 16).unwrap() & 2 != 0
    };
    while !is_solving(fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap()) {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let interrupt = format!("kill -INT {}", child.id());
    std::process::Command::new("sh")
        .args(["-c", &interrupt])
        .status()
        .unwrap();
    assert_best_so_far(&Outcome::of(child), "stopped");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = spawn(&["ball", "-"]);
    drop(child.stdout.take());
    feed(&mut child, "0 0\n1 1\n");
    let outcome = Outcome::of(child);
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
}

#[test]
fn a_failed_run_leaves_files_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let kept = path("kept.svg");
    fs::write(&kept, "1 1\n").unwrap();
    run(&["ball", "-", "--plot", &kept], "1,1\n2,\n").assert_refused(&["line 2"]);
    run(&["ball", &kept, "--plot", &kept], "").assert_refused(&["it is the input"]);
    run(&["ball", &kept, "--plot", &path("no/a.svg")], "").assert_refused(&["does not exist"]);
    run(&["ball", &kept, "--plot", &path("a.csv")], "").assert_refused(&["SVG"]);
    assert_eq!(fs::read_to_string(&kept).unwrap(), "1 1\n");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
