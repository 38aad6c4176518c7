//! The one text decoder: numbered lines from bytes in any encoding, and the words on them.

mod encoding;
mod line;

use std::io::{self, Read};

use encoding::Source;
#[cfg(feature = "sdp")]
pub(crate) use encoding::as_code_page;
pub(crate) use line::{
    Line, advised, error_at, first_word, io_error, is_any, listed, parse_number, quote, words,
};

use crate::{Error, ErrorKind};

/// The longest line, in bytes. It keeps a stream without line ends from filling the memory.
const LINE_LIMIT: usize = 1 << 28;

/// What DOS programs write at the end of a file.
const END_OF_FILE_MARK: char = '\x1a';

/// Streams the lines of a text, holding little more than one of them at a time.
pub(crate) struct Lines<'a> {
    source: Source<'a>,
    buffer: Vec<u8>,
    /// Where the bytes of `buffer` that are not yet part of a line begin.
    start: usize,
    /// Where the last line began.
    previous: usize,
    /// Whether lines that were read stay in `buffer`, to be read again.
    pinned: bool,
    exhausted: bool,
    /// Why the source failed. It is not read again, though an error seen ahead comes up again.
    failure: Option<Error>,
    /// The number of the last line, and its text.
    pub number: usize,
    text: String,
    /// The first line that was not UTF-8, and so was read in a code page that may be wrong.
    pub first_guessed: Option<usize>,
}

impl<'a> Lines<'a> {
    /// Finds the encoding from the first bytes. The reader needs no buffer of its own.
    pub fn new(reader: impl Read + 'a) -> Result<Self, Error> {
        Self::with_encoding(reader, None)
    }

    /// Reads in the encoding with this label, if one is given.
    pub fn with_encoding(reader: impl Read + 'a, label: Option<&str>) -> Result<Self, Error> {
        Ok(Self {
            source: Source::new(Box::new(reader), label)?,
            buffer: Vec::new(),
            start: 0,
            previous: 0,
            pinned: false,
            exhausted: false,
            failure: None,
            number: 0,
            text: String::new(),
            first_guessed: None,
        })
    }

    /// The next line, blank or not, without its line end.
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>, Error> {
        Ok(self.advance()?.then(|| Line::new(self.number, &self.text)))
    }

    /// The next line that is not blank and starts with none of the `comments` marks, trimmed.
    pub fn next_content(&mut self, comments: &[&str]) -> Result<Option<Line<'_>>, Error> {
        while self.advance()? {
            let text = self.text.trim();
            if !text.is_empty() && !comments.iter().any(|mark| text.starts_with(mark)) {
                return Ok(Some(Line::new(self.number, self.text.trim())));
            }
        }
        Ok(None)
    }

    /// As [`Lines::next_content`], where the text may not end before `expected`.
    pub fn require(&mut self, comments: &[&str], expected: &str) -> Result<Line<'_>, Error> {
        if self.next_content(comments)?.is_none() {
            return Err(self.ends_before(expected));
        }
        Ok(Line::new(self.number, self.text.trim()))
    }

    /// Makes the line that was just returned the next one again.
    pub fn put_back(&mut self) {
        (self.start, self.number) = (self.previous, self.number - 1);
    }

    /// Lets `look` read on, and then returns to this place. What it reads is held in memory.
    pub fn look_ahead<T>(&mut self, look: impl FnOnce(&mut Self) -> T) -> T {
        let place: (usize, usize, bool) = (self.start, self.number, self.pinned);
        self.pinned = true;
        let seen: T = look(self);
        (self.start, self.number, self.pinned) = place;
        seen
    }

    /// Up to `count` lines that [`Lines::next_content`] will return. Errors are left to that.
    pub fn preview(&mut self, comments: &[&str], count: usize) -> Vec<String> {
        self.look_ahead(|lines: &mut Self| {
            let next = || Some(lines.next_content(comments).ok()??.text.to_owned());
            std::iter::from_fn(next).take(count).collect()
        })
    }

    /// The error for a text that ends too soon.
    pub fn ends_before(&self, expected: impl std::fmt::Display) -> Error {
        match self.number {
            0 => Error::new(ErrorKind::Format, "the file is empty"),
            last => error_at(last, format_args!("the file ends before {expected}")),
        }
    }

    /// The bytes after the last line returned, for formats with a text header and a binary body.
    pub fn into_bytes(mut self) -> impl Read + 'a {
        self.buffer.drain(..self.start);
        io::Cursor::new(self.buffer).chain(self.source.into_reader())
    }

    /// Decodes the next line into `text`, if there is one.
    fn advance(&mut self) -> Result<bool, Error> {
        let (length, line_end) = self.find_line_end()?;
        if length + line_end == 0 {
            return Ok(false);
        }
        self.number += 1;
        if !encoding::decode_line(&self.buffer[self.start..][..length], &mut self.text) {
            self.first_guessed.get_or_insert(self.number);
        }
        (self.previous, self.start) = (self.start, self.start + length + line_end);
        if self.text.ends_with(END_OF_FILE_MARK) {
            self.text.pop();
        }
        Ok(true)
    }

    /// Reads until a whole line is in the buffer. Returns its length and that of its line end.
    fn find_line_end(&mut self) -> Result<(usize, usize), Error> {
        let mut length = 0;
        loop {
            let unread = &self.buffer[self.start..];
            length = memchr::memchr3(b'\n', b'\r', 0, &unread[length..])
                .map_or(unread.len(), |offset| length + offset);
            match unread[length..] {
                [0, ..] => {
                    let cause = "this is not text: it holds a zero byte";
                    return Err(error_at(self.number + 1, cause));
                }
                // The rest of the line, or of its line end, may be yet to come.
                [] | [b'\r'] | [b'\r', b'\r'] if !self.exhausted => {}
                [] => return Ok((length, 0)),
                // A Windows line end that was written through a stream in text mode.
                [b'\r', b'\r', b'\n', ..] => return Ok((length, 3)),
                [b'\r', b'\n', ..] => return Ok((length, 2)),
                _ => return Ok((length, 1)),
            }
            if length > LINE_LIMIT {
                let line = self.number + 1;
                let message = format!("line {line}: longer than the limit of {LINE_LIMIT} bytes");
                return Err(Error::new(ErrorKind::TooLarge, message));
            }
            if !self.pinned {
                self.buffer.drain(..std::mem::take(&mut self.start));
            }
            self.failure.clone().map_or(Ok(()), Err)?;
            match self.source.append_to(&mut self.buffer) {
                Ok(more) => self.exhausted = !more,
                Err(error) => self.failure = Some(error),
            }
        }
    }
}

/// Whether the text begins with the banner of Matrix Market, which is a comment to other formats.
pub(crate) fn is_matrix_market(lines: &mut Lines<'_>) -> bool {
    let is_banner = |line: &String| {
        line.starts_with('%')
            && is_any(
                first_word(line.trim_start_matches('%')).0,
                &["MatrixMarket"],
            )
    };
    lines.preview(&[], 1).iter().any(is_banner)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: &[u8]) -> Result<Vec<String>, Error> {
        let mut lines = Lines::new(bytes)?;
        let mut all = Vec::new();
        while let Some(line) = lines.next_line()? {
            assert_eq!(line.number, all.len() + 1);
            all.push(line.text.to_owned());
        }
        Ok(all)
    }

    #[test]
    fn every_line_end_ends_one_line() {
        let expected = ["a", "b", "c", "", "d", "e"];
        assert_eq!(lines(b"a\nb\r\nc\r\rd\r\r\ne\x1a").unwrap(), expected);
    }

    #[test]
    fn a_line_end_may_straddle_two_reads() {
        for padding in 0..4 {
            let text = " ".repeat(padding) + &"12\r\n".repeat(40_000);
            assert_eq!(lines(text.as_bytes()).unwrap().len(), 40_000);
        }
    }

    #[test]
    fn wide_encodings_are_read_with_and_without_a_mark() {
        for text in ["x,é𝑥\n1,2\n", "\u{feff}x,é𝑥\n1,2\n"] {
            let units = || text.encode_utf16();
            let scalars = || text.chars().map(u32::from);
            for bytes in [
                text.as_bytes().to_vec(),
                units().flat_map(u16::to_le_bytes).collect(),
                units().flat_map(u16::to_be_bytes).collect(),
                scalars().flat_map(u32::to_le_bytes).collect(),
                scalars().flat_map(u32::to_be_bytes).collect(),
            ] {
                assert_eq!(lines(&bytes).unwrap(), ["x,é𝑥", "1,2"]);
            }
        }
    }

    #[test]
    fn a_legacy_code_page_is_read() {
        assert_eq!(lines(b"H\xf6he \x80\n").unwrap(), ["Höhe €"]);
    }

    #[test]
    fn what_is_not_text_is_named() {
        let message = |bytes: &[u8]| lines(bytes).unwrap_err().to_string();
        assert!(message(b"first\nsec\0ond").starts_with("line 2: this is not text"));
        assert!(message(b"\x1f\x8b\x08\0").contains("gzip"));
    }
}
