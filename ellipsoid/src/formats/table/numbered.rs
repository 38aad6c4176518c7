//! Headers that are numbers, such as the `0,1,2` that pandas writes over columns without names.

use super::cell::Kind;
use super::layout::{Layout, Row};
use crate::Error;
use crate::formats::text::{listed, parse_number, quote};

/// A row lies apart from the others if it is this many times their spread away from them.
const APART: f64 = 2.0;
/// A smaller spread counts as this, since small whole numbers are near each other anyway.
const LEAST_SPREAD: f64 = 3.0;
/// Fewer rows than this may all have decimals by chance.
const CONCLUSIVE_ROWS: usize = 3;
/// Columns are numbered from zero, or by years.
const YEARS: std::ops::Range<u64> = 1800..2200;

/// Takes row `index` as the header if it has numbers and the rows below show it to be one.
pub fn take_numbered_header(layout: &mut Layout<'_>, index: usize) -> Result<(), Error> {
    let Some([row, below @ ..]) = layout.rows.get(index..) else {
        return Ok(());
    };
    let below: Vec<&Row<'_>> = below
        .iter()
        .filter(|next| next.cells != row.cells)
        .collect();
    let numbered = |(column, cell): (usize, &&str)| Some((column, cell.parse().ok()?));
    let numbers: Vec<(usize, u64)> = row.cells.iter().enumerate().filter_map(numbered).collect();
    let counts: bool = numbers.len() == row.numbers
        && numbers
            .first()
            .is_some_and(|(_, n)| *n == 0 || YEARS.contains(n))
        && numbers.windows(2).all(|pair| pair[0].1 + 1 == pair[1].1);
    // Row labels have no heading, as in `,0,1`, or one that says what they are.
    let corner: &str = row.cells[0];
    let is_label = |cell: &str| cell.parse::<u64>().is_ok() || Kind::of(cell) == Kind::Text;
    let is_labeled: bool = match corner {
        "" => counts && below.iter().take(1).all(|next| is_label(next.cells[0])),
        _ => {
            listed(corner, "name id index label")
                && !below.iter().any(|next| next.cells.contains(&corner))
        }
    };
    let may_be: bool =
        counts && row.filled == layout.shape.filled && (numbers.len() > 1 || row.filled == 1);
    if below.is_empty() || !(is_labeled || may_be) {
        return Ok(());
    }
    let (line, text): (usize, String) = (row.line.number, quote(row.line.text.trim()));
    let note: String = match if is_labeled {
        Some(true)
    } else {
        weigh(row, &numbers, &below)
    } {
        Some(true) => {
            layout.take_header(
                index,
                layout.split_names(row.line.text, layout.dialect.delimiter),
            );
            format!("line {line} is read as the header; if {text} is data, pass --header 0")
        }
        Some(false) => {
            format!("line {line} is read as data; if {text} is a header, pass --header {line}")
        }
        None => {
            let advice: String = format!("pass --header 0 or --header {line}");
            return Err(row
                .line
                .error(format_args!("{text} may be data or a header; {advice}")));
        }
    };
    layout.notes.push(note);
    Ok(())
}

/// Whether a row with these `numbers` in these columns is a header, unless the rows `below` leave
/// that open. pandas writes every number of a column in the same way, with decimals or without.
fn weigh(row: &Row<'_>, numbers: &[(usize, u64)], below: &[&Row<'_>]) -> Option<bool> {
    let (mut whole, mut decimal, mut unlike): (usize, usize, usize) = (0, 0, 0);
    let (mut distance, mut spread): (f64, f64) = (0.0, LEAST_SPREAD);
    let column = |index: usize| {
        below
            .iter()
            .filter_map(move |row| row.cells.get(index).copied())
    };
    for (index, cell) in row.cells.iter().enumerate() {
        let kinds = |other: &str| [Kind::of(cell), Kind::of(other)];
        let differ = |pair: [Kind; 2]| pair.contains(&Kind::Text) && pair.contains(&Kind::Number);
        unlike += usize::from(column(index).map(kinds).all(differ));
    }
    for &(index, number) in numbers {
        whole += usize::from(column(index).all(|cell: &str| cell.parse::<i64>().is_ok()));
        decimal += usize::from(column(index).all(|cell: &str| cell.parse::<i64>().is_err()));
        let values = || column(index).filter_map(parse_number);
        if let Some((low, high)) = values().reduce(f64::min).zip(values().reduce(f64::max)) {
            distance = distance.max(low - number as f64).max(number as f64 - high);
            spread = spread.max(high - low);
        }
    }
    let has_decimals: bool = numbers.len() > 1 && decimal > 0 && whole + decimal == numbers.len();
    match below.len() {
        1 => Some(unlike == row.filled),
        _ if unlike > 0 => Some(true),
        CONCLUSIVE_ROWS.. if has_decimals => (whole == 0).then_some(true),
        _ if has_decimals && whole == 0 || distance > APART * spread => None,
        _ => Some(false),
    }
}
