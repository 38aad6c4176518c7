//! Decimal points, decimal commas and grouped thousands.

use std::fmt::Display;

use super::delimiter::Delimiter;
use crate::Error;
use crate::formats::text::{Line, parse_number, quote};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// The decimal mark, and the other one, which may group thousands.
    fn characters(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    /// The cell's value if this is its decimal mark.
    fn read(self, cell: &str) -> Option<f64> {
        let (decimal, group) = self.characters();
        let (whole, fraction) = match cell.split_once(decimal) {
            // A comma at the end separates cells.
            Some((_, "")) if self == Self::Comma => return None,
            Some(parts) => parts,
            None => (cell, ""),
        };
        let separators = [
            group, ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '\u{2019}',
        ];
        let mut plain = String::with_capacity(cell.len());
        let mut groups = whole.split(separators);
        plain.push_str(groups.next()?);
        if whole.len() > plain.len() {
            let lead = plain.trim_start_matches(['+', '-', '\u{2212}']);
            let all_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
            let led = (1..=3).contains(&lead.len()) && all_digits(lead) && !lead.starts_with('0');
            if !led
                || !groups
                    .clone()
                    .all(|group| group.len() == 3 && all_digits(group))
            {
                return None;
            }
            plain.extend(groups);
        }
        if whole.len() < cell.len() {
            plain.push('.');
            plain.push_str(fraction);
        }
        parse_number(&plain)
    }
}

/// Whether the cell is a number in some notation.
pub fn is_number(cell: &str) -> bool {
    let may_be = |character: char| character.is_ascii_digit();
    cell.parse::<f64>().is_ok()
        || cell.contains(may_be)
            && Mark::Point
                .read(cell)
                .or_else(|| Mark::Comma.read(cell))
                .is_some()
}

/// How a table writes its numbers. `1,234` alone does not say, so it is read by the other cells.
pub struct Notation {
    mark: Option<Mark>,
    /// Whether thousands are known to be grouped by the other mark.
    grouped: bool,
    /// Semicolons separate cells where the comma is the decimal mark.
    semicolons: bool,
    /// Says so if the mark is a guess.
    pub note: Option<String>,
}

impl Notation {
    pub fn new(delimiter: Delimiter, decimal_comma: Option<bool>) -> Self {
        Self {
            mark: decimal_comma.map(|comma| if comma { Mark::Comma } else { Mark::Point }),
            grouped: decimal_comma.is_some(),
            semicolons: delimiter == Delimiter::Mark(b';'),
            note: None,
        }
    }

    /// Settles the mark, if it is open and these cells show it.
    pub fn learn<'a>(&mut self, cells: impl Iterator<Item = &'a str>) {
        let (mut points, mut commas) = (0, 0);
        let (mut unclear_points, mut unclear_commas) = (false, false);
        for cell in cells.filter(|cell| cell.contains(['.', ','])) {
            match (Mark::Point.read(cell), Mark::Comma.read(cell)) {
                (Some(_), None) => {
                    points += 1;
                    self.grouped |= cell.contains(',');
                }
                (None, Some(_)) => {
                    commas += 1;
                    self.grouped |= cell.contains('.');
                }
                (Some(_), Some(_)) if cell.contains(',') => unclear_commas = true,
                (Some(_), Some(_)) => unclear_points = true,
                (None, None) => {}
            }
        }
        let open: bool = self.mark.is_none() && points + commas == 0;
        self.mark = self.mark.or(if points + commas > 0 {
            Some(if commas > points {
                Mark::Comma
            } else {
                Mark::Point
            })
        } else if unclear_commas {
            self.semicolons.then_some(Mark::Comma)
        } else {
            unclear_points.then_some(Mark::Point)
        });
        if let Some(mark) = self.mark.filter(|_| open && self.semicolons) {
            let decimal: char = mark.characters().0;
            self.note = Some(format!(
                "'{decimal}' is read as the decimal mark; if it groups thousands, pass --decimal"
            ));
        }
    }

    /// The finite number in a cell of the column `label`.
    #[inline]
    pub fn number(
        &mut self,
        line: Line<'_>,
        cell: &str,
        label: impl Display,
    ) -> Result<f64, Error> {
        if (self.mark == Some(Mark::Point) || !cell.contains('.'))
            && let Some(value) = cell.parse().ok().filter(|value: &f64| value.is_finite())
        {
            return Ok(value);
        }
        self.unusual_number(line, cell, &label)
    }

    fn unusual_number(
        &mut self,
        line: Line<'_>,
        cell: &str,
        label: &dyn Display,
    ) -> Result<f64, Error> {
        if self.mark.is_none() {
            self.learn([cell].into_iter());
        }
        let mark = self.mark.unwrap_or(Mark::Point);
        let (decimal, group) = mark.characters();
        let refuse = |why: &str| Err(line.error(format_args!("{label} is {}, {why}", quote(cell))));
        match mark.read(cell) {
            Some(_)
                if !self.grouped && !cell.contains(decimal) && cell.matches(group).count() == 1 =>
            {
                refuse(
                    "which may have decimals or thousands; say which mark is the decimal one \
                        with --decimal point or --decimal comma",
                )
            }
            Some(value) if value.is_finite() => Ok(value),
            _ if cell.is_empty() => Err(line.error(format_args!("the cell in {label} is empty"))),
            None if cell.contains(group) && is_number(cell) => {
                refuse(&format!("but the table's decimal mark is '{decimal}'"))
            }
            _ => line.finite(cell, label),
        }
    }
}
