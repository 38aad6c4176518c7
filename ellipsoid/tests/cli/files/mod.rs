//! Files as other programs write them. Each gives its answer, worked out by hand, or a refusal.

mod graphs;
mod meshes;
mod programs;
mod tables;

use crate::run::run;

/// What must come of a file.
#[derive(Clone, Copy, Debug)]
enum Expected {
    /// This radius or optimal value.
    Is(f64),
    /// The same, and a note with these words.
    Noted(f64, &'static str),
    /// A refusal with these words.
    Refused(&'static str),
}

use Expected::*;

/// Runs a command line, such as `ball a.csv --header 1`, on each file, saved under that name.
#[track_caller]
fn check<F: AsRef<[u8]>>(command: &str, cases: &[(F, Expected)]) {
    let folder = tempfile::tempdir().unwrap();
    let mut arguments: Vec<&str> = command.split(' ').chain(["--json"]).collect();
    let path = folder.path().join(arguments[1]);
    arguments[1] = path.to_str().unwrap();
    let fault = |(file, expected): &(F, Expected)| {
        std::fs::write(&path, file).unwrap();
        let outcome = run(&arguments, "");
        let answer: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap_or_default();
        let found = answer.get("radius").unwrap_or(&answer["value"]).as_f64();
        let is = |value: f64| {
            answer["status"] == "optimal" && found.is_some_and(|found| (found - value).abs() < 1e-5)
        };
        let holds = match *expected {
            Is(value) => is(value),
            Noted(value, words) => is(value) && answer["notes"].to_string().contains(words),
            Refused(words) => outcome.code == Some(2) && outcome.stderr.contains(words),
        };
        let file = file.as_ref().escape_ascii();
        (!holds).then(|| format!("\"{file}\" gave {outcome:?}, not {expected:?}"))
    };
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{command}:\n{}", faults.join("\n"));
}
