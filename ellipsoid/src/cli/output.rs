//! Writing to the terminal and to files, so that nothing is garbled or half written.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use ellipsoid::{Error, ErrorKind};
use tempfile::NamedTempFile;

/// Prints a line to standard output. A reader that has gone away is no error.
pub fn print(text: &str) -> Result<(), Error> {
    let mut stdout = io::stdout().lock();
    match writeln!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot_write(Path::new("standard output"), error))
        }
        _ => Ok(()),
    }
}

/// Whether a terminal would obey the character, or reorder text for it, instead of showing it.
fn is_control(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{fffe}' | '\u{ffff}')
}

fn escape_controls(text: &str, escape: fn(char) -> String) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_control(character) {
            escaped.push_str(&escape(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// One line of text from outside, with everything that a terminal would obey spelled out.
pub fn printable(text: &str) -> String {
    escape_controls(text, |character| character.escape_default().to_string())
}

/// The object on one line. JSON itself requires only some control characters to be escaped.
pub fn printable_json(object: &serde_json::Value) -> String {
    let escape = |character| format!("\\u{:04x}", u32::from(character));
    escape_controls(&object.to_string(), escape)
}

/// A file that is written whole or not at all.
pub struct OutputFile {
    path: PathBuf,
}

impl OutputFile {
    /// Checks that `path` can be written and is not `input`, and leaves nothing behind.
    pub fn new(path: &Path, input: Option<&Path>) -> Result<Self, Error> {
        // A link keeps pointing to the file that is replaced.
        let resolved = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let file = Self { path: resolved };
        let metadata = fs::metadata(&file.path).ok();
        let checked = if input
            .is_some_and(|input| fs::canonicalize(input).is_ok_and(|input| input == file.path))
        {
            Err(io::Error::other("it is the input"))
        } else if file.path.is_dir() {
            Err(io::Error::other("it is a directory"))
        } else if metadata.is_some_and(|metadata| metadata.permissions().readonly()) {
            Err(io::Error::other("it is read-only"))
        } else if !file.directory().is_dir() {
            Err(io::Error::other("its directory does not exist"))
        } else if file.is_stream() {
            Ok(())
        } else {
            file.draft().map(drop)
        };
        checked.map_err(|error| cannot_write(path, error))?;
        Ok(file)
    }

    /// Lets `fill` write a draft beside the file, and then puts the draft in its place.
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let fill = |file: &fs::File| {
            let mut writer = BufWriter::new(file);
            fill(&mut writer).and_then(|()| writer.flush())
        };
        let written = if self.is_stream() {
            fs::File::create(&self.path).and_then(|file| fill(&file))
        } else {
            self.draft().and_then(|draft| {
                fill(draft.as_file())?;
                draft.as_file().sync_all()?;
                draft.persist(&self.path).map(drop).map_err(Into::into)
            })
        };
        written.map_err(|error| cannot_write(&self.path, error))
    }

    /// A device or a pipe is written to, never replaced.
    fn is_stream(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|metadata| !metadata.is_file())
    }

    fn directory(&self) -> &Path {
        let named = |parent: &&Path| !parent.as_os_str().is_empty();
        self.path.parent().filter(named).unwrap_or(Path::new("."))
    }

    /// A new file with the permissions that the finished one should have.
    fn draft(&self) -> io::Result<NamedTempFile> {
        let create = |path: &Path| fs::File::create_new(path);
        let draft = tempfile::Builder::new().make_in(self.directory(), create)?;
        if let Ok(replaced) = fs::metadata(&self.path) {
            draft.as_file().set_permissions(replaced.permissions())?;
        }
        Ok(draft)
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    let message = format!("cannot write {}: {error}", path.display());
    Error::new(ErrorKind::Io, message)
}
