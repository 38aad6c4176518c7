//! Splits the rows of a table into cells.

/// The characters that may separate cells.
pub const SEPARATORS: [char; 5] = [',', ';', '\t', '|', ' '];

/// What separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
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
pub struct Cells<'a> {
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
        let enclosed: usize = match is_dictionary(rest) {
            true => rest.rfind('}').unwrap_or(0),
            false => quoted,
        };
        let end = match self.delimiter {
            Delimiter::Mark(mark) => memchr::memchr(mark, &rest.as_bytes()[enclosed..]),
            Delimiter::Spaces => rest[enclosed..].find(char::is_whitespace),
        };
        let (cell, after) = rest.split_at(end.map_or(rest.len(), |end| enclosed + end));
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
    Some(text.len() - after_closing_quote(text.strip_prefix('"')?)?.len())
}

/// What follows the first quote that is not doubled.
pub fn after_closing_quote(mut text: &str) -> Option<&str> {
    loop {
        text = text.split_once('"')?.1;
        match text.strip_prefix('"') {
            Some(rest) => text = rest,
            None => return Some(text),
        }
    }
}

/// Whether a cell is a dictionary, as networkx writes an edge's attributes without quoting them.
pub fn is_dictionary(cell: &str) -> bool {
    cell.starts_with('{') && cell[1..].starts_with(['\'', '"', '}'])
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
    }
}
