//! A numbered line, the numbers on it, and errors that point to it.

use std::fmt::Display;

use crate::{Error, ErrorKind};

/// One line of a text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    /// Counted from one, as editors do.
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn new(number: usize, text: &'a str) -> Self {
        Self { number, text }
    }

    /// A format error on this line.
    pub fn error(&self, cause: impl Display) -> Error {
        error_at(self.number, cause)
    }

    /// An error of another kind on this line.
    pub fn error_of(&self, kind: ErrorKind, cause: impl Display) -> Error {
        Error::new(kind, self.error(cause).to_string())
    }

    /// Reads `word` as a finite number. `what` names it in an error, as in "the weight".
    pub fn finite(&self, word: &str, what: impl Display) -> Result<f64, Error> {
        match parse_number(word) {
            Some(value) if value.is_finite() => Ok(value),
            Some(_) => {
                let cause = format_args!("{what} is {}, which is not finite", quote(word));
                Err(self.error_of(ErrorKind::NotFinite, cause))
            }
            None => Err(self.unreadable(word, what, "a number")),
        }
    }

    /// Reads `word` as a count or an index of at most `limit`. It may be written as `12.0`.
    pub fn count(&self, word: &str, what: impl Display, limit: usize) -> Result<usize, Error> {
        let whole = |value: &f64| *value >= 0.0 && value.fract() == 0.0;
        let as_float = || parse_number(word).filter(whole).map(|value| value as usize);
        match word.parse().ok().or_else(as_float) {
            Some(count) if count <= limit => Ok(count),
            Some(_) => {
                let cause = format_args!("{what} is {}, past the limit of {limit}", quote(word));
                Err(self.error_of(ErrorKind::TooLarge, cause))
            }
            None => Err(self.unreadable(word, what, "a whole number of zero or more")),
        }
    }

    /// Reads `word` as one of `count` things that the file numbers from one. The result is from
    /// zero.
    #[cfg(feature = "sdp")]
    pub fn index(&self, word: &str, what: &str, count: usize) -> Result<usize, Error> {
        match self.count(word, format_args!("the {what}"), usize::MAX)? {
            index if (1..=count).contains(&index) => Ok(index - 1),
            index => Err(self.error(format_args!("{what} {index} is not one of 1 to {count}"))),
        }
    }

    fn unreadable(&self, word: &str, what: impl Display, expected: &str) -> Error {
        if word.is_empty() {
            self.error(format_args!("{what} is missing"))
        } else {
            let word = quote(word);
            self.error(format_args!("{what} is {word}, which is not {expected}"))
        }
    }
}

/// A format error on the line with this number.
pub(crate) fn error_at(line: usize, cause: impl Display) -> Error {
    Error::new(ErrorKind::Format, format!("line {line}: {cause}"))
}

/// The error with a way out, or a likely cause, after its message.
pub(crate) fn advised(error: Error, advice: impl Display) -> Error {
    Error::new(error.kind(), format!("{error}; {advice}"))
}

/// The error for a stream that could not be read.
pub(crate) fn io_error(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, error.to_string())
}

/// The first word of `text`, and the rest.
pub(crate) fn first_word(text: &str) -> (&str, &str) {
    let text: &str = text.trim_start();
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}

/// The words of a line before any `#`.
pub(crate) fn words(text: &str) -> std::str::SplitWhitespace<'_> {
    text.split('#').next().unwrap_or(text).split_whitespace()
}

/// Whether `word` is one of `keywords`, in any letter case.
pub(crate) fn is_any(word: &str, keywords: &[&str]) -> bool {
    keywords
        .iter()
        .any(|known: &&str| word.eq_ignore_ascii_case(known))
}

/// As [`is_any`], for a long list with spaces between its keywords.
pub(crate) fn listed(word: &str, list: &str) -> bool {
    list.split(' ')
        .any(|known: &str| word.eq_ignore_ascii_case(known))
}

/// Reads a number with a decimal point, also with a typeset minus sign or Fortran's `D` for the
/// exponent. NaN and the infinities count as numbers.
pub(crate) fn parse_number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let plain = |character| match character {
            '\u{2212}' | '\u{2013}' => '-',
            'd' | 'D' => 'e',
            other => other,
        };
        word.chars().map(plain).collect::<String>().parse().ok()
    })
}

/// Text from a file, fit for a message: in quotes, cut short, and with control characters escaped.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_and_fortran_write_them() {
        assert_eq!(parse_number("\u{2212}1.5D+2"), Some(-150.0));
        assert_eq!(parse_number("+.5"), Some(0.5));
        assert_eq!(parse_number("1,5"), None);
    }

    #[test]
    fn errors_name_the_line_and_keep_file_text_harmless() {
        let line = Line::new(7, "");
        let error = line.finite("\x1b[2J", "the weight").unwrap_err();
        let expected = r#"line 7: the weight is "\u{1b}[2J", which is not a number"#;
        assert_eq!(error.to_string(), expected);
        let error = line.count("99999999999999999999999", "the count", 10);
        assert_eq!(error.unwrap_err().kind(), ErrorKind::TooLarge);
        assert_eq!(line.count("1.2e1", "the count", 12), Ok(12));
    }
}
