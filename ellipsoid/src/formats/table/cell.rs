//! What a cell holds, as far as that can be told from the cell alone.

use super::notation;
use crate::formats::text::{is_any, listed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Empty,
    Number,
    /// Stands where a number should, such as `NA` or `12 mm`. A column of these is refused, since
    /// taking it for names would drop a coordinate.
    Flawed,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        if cell.is_empty() {
            Self::Empty
        } else if Self::is_missing(cell) {
            Self::Flawed
        } else if notation::is_number(cell) {
            Self::Number
        } else if is_decorated_number(cell) {
            Self::Flawed
        } else {
            Self::Text
        }
    }

    /// What a column holds. It is `Number` also where some cells are wrong, so that they are
    /// refused.
    pub fn of_column(cells: &[&str]) -> Self {
        /// Names may be numbers, but no more than one for every so many that are not.
        const NAMES_PER_NUMBER: usize = 3;
        let count = |kind: Self| cells.iter().filter(|cell| Self::of(cell) == kind).count();
        let texts: usize = count(Self::Text);
        if texts > 0
            && texts >= NAMES_PER_NUMBER * count(Self::Number)
            && texts >= count(Self::Flawed)
        {
            Self::Text
        } else if count(Self::Empty) == cells.len() {
            Self::Empty
        } else {
            Self::Number
        }
    }

    /// Whether the cell is one of the ways to write that a number is missing.
    pub fn is_missing(cell: &str) -> bool {
        const MARKS: [&str; 16] = [
            "nan", "inf", "na", "n/a", "null", "none", "-", "?", ".", "#n/a", "#div/0!", "#value!",
            "#ref!", "#num!", "#name?", "#null!",
        ];
        // Sodium is a name.
        is_any(cell, &MARKS) && cell != "Na"
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Flawed)
    }
}

/// Whether the cell is numbers and nothing else but signs, brackets, separators and units.
fn is_decorated_number(cell: &str) -> bool {
    let is_decoration = |character: char| {
        character.is_whitespace()
            || "()[]{}<>=~'\",;%$°".contains(character)
            || !character.is_ascii() && !character.is_alphanumeric()
    };
    let is_figure = |word: &str| {
        let figure = word.trim_end_matches(char::is_alphabetic);
        let unit = &word[figure.len()..];
        let foreign = |character: char| character.is_numeric() || character == '.';
        notation::is_number(figure.trim_end_matches('-'))
            && (unit.is_empty() || is_unit(unit) || figure.contains('.'))
            || word.contains(|c: char| !c.is_ascii())
                && word.trim_start_matches('-').chars().all(foreign)
    };
    let mut words = cell.split(is_decoration).filter(|word| !word.is_empty());
    words.next().is_some_and(is_figure) && words.all(|word| is_figure(word) || is_unit(word))
}

/// Whether a word is a unit of length or of angle.
pub fn is_unit(word: &str) -> bool {
    let units = "m km cm mm um µm nm pm å in ft yd mi px pt deg rad meter meters metre metres \
                 feet degrees angstrom";
    listed(word, units)
}

/// Whether a cell draws a line under a header.
pub fn is_rule(cell: &str) -> bool {
    cell.chars()
        .all(|character: char| "-=_:+".contains(character))
}

/// Whether a cell under a header gives a unit of any kind, or draws a line.
pub fn is_subheading(cell: &str) -> bool {
    let others: &str = "kg g t lb s ms min h l kw mw kwh km/h m/s eur usd $ € £ % °";
    let bracketed = cell.starts_with(['(', '[']) && !cell.contains(|c: char| c.is_ascii_digit());
    is_unit(cell) || listed(cell, others) || bracketed || is_rule(cell)
}

/// The words of a name such as `centerX (mm)`, in lower case and without what is in brackets.
pub fn name_words(name: &str) -> Vec<String> {
    let name = name.split(['(', '[']).next().unwrap_or_default();
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in name.chars() {
        if previous.is_lowercase() && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        previous = character;
    }
    let words = spaced.split(|character: char| !character.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}
