//! What a cell holds, as far as that can be told from the cell alone.

use super::{names, notation};
use crate::formats::points::is_any;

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
            && (unit.is_empty() || names::is_unit(unit) || figure.contains('.'))
            || word.contains(|c: char| !c.is_ascii())
                && word.trim_start_matches('-').chars().all(foreign)
    };
    let mut words = cell.split(is_decoration).filter(|word| !word.is_empty());
    words.next().is_some_and(is_figure) && words.all(|word| is_figure(word) || names::is_unit(word))
}
