//! Runs the command and holds what came of it.

use std::io::Write;
use std::process::{Child, Command, Stdio};

/// What a run of the command left.
#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Waits for the command to end.
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The object that was printed, after checking the exit status.
    #[track_caller]
    pub fn json(&self, code: i32) -> serde_json::Value {
        assert_eq!((self.code, &*self.stderr), (Some(code), ""), "{self:?}");
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// Checks that the input was refused with a message that holds each of `words`.
    #[track_caller]
    pub fn assert_refused(&self, words: &[&str]) {
        assert_eq!((self.code, &*self.stdout), (Some(2), ""), "{self:?}");
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in {self:?}");
        }
    }
}

/// Starts the command with all three streams piped.
pub fn spawn(arguments: &[&str]) -> Child {
    Command::new(env!("CARGO_BIN_EXE_ellipsoid"))
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Writes `input` to the command's standard input and closes it.
pub fn feed(child: &mut Child, input: impl AsRef<[u8]>) {
    // The command may refuse its input without reading all of it.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
}

/// Runs the command to its end with `input` on standard input.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let mut child = spawn(arguments);
    feed(&mut child, input);
    Outcome::of(child)
}
