//! The arguments that every subcommand takes: its input, its form of output and its time limit.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ellipsoid::{Error, ErrorKind};

use crate::monitor::Reading;
use crate::output::{self, OutputFile};

/// A subcommand takes these in with `#[command(flatten)]`.
#[derive(clap::Args)]
pub struct Common {
    /// The file to read, or - for standard input
    file: PathBuf,

    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,

    /// Stop solving after this long, and print the best answer so far with its bound
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

/// The options that settle what a table of points or edges leaves open.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Table {
    /// The line of a table's header, or 0 if its first line is data
    #[arg(long, value_name = "LINE")]
    pub header: Option<usize>,

    /// A table's decimal mark, where numbers such as 1,234 leave it open
    #[arg(long, value_name = "MARK", value_parser = either("point", "comma"))]
    pub decimal: Option<bool>,

    /// Whether a table's rows such as #7,1,2 are comments
    #[arg(long, value_name = "ANSWER", value_parser = either("no", "yes"))]
    pub comments: Option<bool>,

    /// A table's encoding, such as windows-1251 [default: Unicode, or else windows-1252]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}

/// Parses two words as false and true.
fn either(no: &'static str, yes: &'static str) -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new([no, yes]).map(move |word: String| word == yes)
}

impl Common {
    /// The input's path, unless it is standard input.
    pub fn path(&self) -> Option<&Path> {
        (self.file != Path::new("-")).then_some(&self.file)
    }

    /// What to give a solver's `time_limit`.
    pub fn time_limit(&self) -> Duration {
        self.time_limit.unwrap_or(Duration::MAX)
    }

    /// Opens the input and hands it to `parse`. An error comes back with the file's name.
    pub fn read<T>(
        &self,
        parse: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let parsed = match self.path().map(File::open) {
            None => parse(&mut Reading::new(io::stdin().lock(), None)),
            Some(Ok(file)) => {
                let length = file.metadata().ok().map(|metadata| metadata.len());
                parse(&mut Reading::new(file, length.filter(|&bytes| bytes > 0)))
            }
            Some(Err(error)) => Err(Error::new(ErrorKind::Io, error.to_string())),
        };
        parsed.map_err(|error| self.in_file(error))
    }

    /// Puts the input's name before an error that its contents caused.
    pub fn in_file(&self, error: Error) -> Error {
        let name = self.path().unwrap_or(Path::new("standard input"));
        Error::new(error.kind(), format!("{}: {error}", name.display()))
    }

    /// Checks, before any long work, that `path` can be written and is not the input.
    pub fn output_file(&self, path: &Path) -> Result<OutputFile, Error> {
        OutputFile::new(path, self.path())
    }

    /// Prints the summary, or with `--json` the object, in which a number that is not finite
    /// is `null`. Text from the file goes through [`output::printable`] on its way to a summary.
    pub fn print(&self, summary: impl Display, object: serde_json::Value) -> Result<(), Error> {
        if self.json {
            output::print(&output::printable_json(&object))
        } else {
            output::print(summary.to_string().trim_end())
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse() {
        Ok(seconds) if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds, such as 30 or 0.5"),
    }
}
