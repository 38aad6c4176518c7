//! Splits the rows of a delimited table into cells, and reads the numbers in them.

use std::borrow::Cow;

use super::text::parse_number;

/// What separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Delimiter {
    /// Each of these ASCII characters ends a cell, so a cell can be empty.
    Mark(u8),
    /// Any run of white space.
    Spaces,
}

impl Delimiter {
    /// In order of precedence: a comma beside a semicolon or a tab is a decimal comma.
    pub const ALL: [Self; 5] = [
        Self::Mark(b';'),
        Self::Mark(b'\t'),
        Self::Mark(b'|'),
        Self::Mark(b','),
        Self::Spaces,
    ];

    /// The first delimiter that splits `row`.
    pub fn of(row: &str) -> Self {
        let splits = |delimiter: &Self| delimiter.split(row.trim()).nth(1).is_some();
        Self::ALL.into_iter().find(splits).unwrap_or(Self::Spaces)
    }

    /// The cells of `row`, without the quotes and the white space around them.
    pub fn split(self, row: &str) -> Cells<'_> {
        Cells {
            rest: Some(row),
            delimiter: self,
        }
    }
}

/// See [`Delimiter::split`].
#[derive(Clone)]
pub(crate) struct Cells<'a> {
    rest: Option<&'a str>,
    delimiter: Delimiter,
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let rest = match self.delimiter {
            Delimiter::Mark(_) => self.rest?.trim_start_matches(' '),
            Delimiter::Spaces => Some(self.rest?.trim_start()).filter(|rest| !rest.is_empty())?,
        };
        let quoted = quoted_length(rest).unwrap_or(0);
        let end = match self.delimiter {
            Delimiter::Mark(mark) => memchr::memchr(mark, &rest.as_bytes()[quoted..]),
            Delimiter::Spaces => rest[quoted..].find(char::is_whitespace),
        };
        let (cell, after) = rest.split_at(end.map_or(rest.len(), |end| quoted + end));
        self.rest = match self.delimiter {
            Delimiter::Mark(_) => after.get(1..),
            Delimiter::Spaces => Some(after),
        };
        let cell = cell.trim();
        let in_quotes = quoted > 0 && cell.len() == quoted;
        Some(if in_quotes {
            cell[1..quoted - 1].trim()
        } else {
            cell
        })
    }
}

/// The length of the quoted text that `text` starts with, quotes included. Inside it, a doubled
/// quote stands for one.
fn quoted_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('"')?;
    loop {
        rest = rest.split_once('"')?.1;
        match rest.strip_prefix('"') {
            Some(after) => rest = after,
            None => return Some(text.len() - rest.len()),
        }
    }
}

/// The cell with its decimal comma, if it is a number with one, turned into a point.
#[cfg_attr(not(feature = "sdp"), allow(dead_code))]
pub(crate) fn with_decimal_point(cell: &str) -> Cow<'_, str> {
    let pointed = cell.contains(',').then(|| cell.replace(',', "."));
    let number = pointed.filter(|text| parse_number(text).is_some());
    number.map_or(Cow::Borrowed(cell), Cow::Owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(row: &str) -> Vec<&str> {
        Delimiter::of(row).split(row).collect()
    }

    #[test]
    fn quotes_protect_delimiters() {
        assert_eq!(cells(r#""a, b", "1" ,,2"#), ["a, b", "1", "", "2"]);
        assert_eq!(cells(r#"  "New York"  1   2 "#), ["New York", "1", "2"]);
    }

    #[test]
    fn a_comma_beside_a_semicolon_is_a_decimal_comma() {
        assert_eq!(cells("1,5;2,5;"), ["1,5", "2,5", ""]);
        assert_eq!(with_decimal_point("1,5"), "1.5");
    }
}
