//! Finds a table's delimiter from its first rows.

use super::comments::Dialect;
use super::delimiter::Delimiter;
use super::notation::is_number;
use crate::formats::text::Line;

/// The dialect with the best score, and of those the first.
fn best(
    delimiters: &[Delimiter],
    rows: &[Line<'_>],
    score: impl Fn(Dialect, &str) -> usize,
) -> (Dialect, usize) {
    let scored = |&delimiter: &Delimiter| {
        let dialect: Dialect = Dialect::new(delimiter, rows);
        (
            dialect,
            rows.iter().map(|row| score(dialect, row.text)).sum(),
        )
    };
    let better = |a: (Dialect, usize), b: (Dialect, usize)| if b.1 > a.1 { b } else { a };
    delimiters[1..]
        .iter()
        .map(scored)
        .fold(scored(&delimiters[0]), better)
}

/// The dialect that makes numbers of most of the digits.
pub fn dialect_of_numbers(lines: &[Line<'_>]) -> Dialect {
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count();
    let score = |dialect: Dialect, row: &str| match dialect.cells(row).nth(1) {
        Some(_) => dialect
            .cells(row)
            .filter(|cell| is_number(cell))
            .map(digits)
            .sum(),
        None => 0,
    };
    // Names hold spaces, so a mark needs only a fair share of what the spaces would make of it.
    let [marks @ .., spaces] = Delimiter::ALL;
    let ((mark, score), spaces) = (best(&marks, lines, score), Dialect::new(spaces, lines));
    let rows = || {
        lines
            .iter()
            .map(|row| row.text)
            .filter(|row| digits(row) > 0)
    };
    let is_unsplit =
        |row: &&str| mark.cells(row).nth(1).is_none() && spaces.cells(row).any(is_number);
    let is_spaced: bool = match mark.delimiter {
        // Most rows with commas are like `1,5 2,5`.
        Delimiter::Mark(b',') => {
            let with_commas = || rows().filter(|row| row.contains(','));
            let has_decimals = |row: &&str| {
                spaces.cells(row).filter(|word| is_number(word)).count() > 1
                    && spaces
                        .cells(row)
                        .all(|word| !word.contains(',') || is_number(word))
            };
            2 * with_commas().filter(has_decimals).count() > with_commas().count()
        }
        // Tabs and spaces are mixed.
        Delimiter::Mark(b'\t') => rows().flat_map(|row| mark.cells(row)).any(|cell: &str| {
            cell.contains(' ') && !is_number(cell) && cell.split_whitespace().all(is_number)
        }),
        _ => false,
    };
    let is_unfit: bool = score == 0 || 2 * rows().filter(is_unsplit).count() > rows().count();
    if is_spaced || is_unfit { spaces } else { mark }
}

/// The dialect that best splits rows of two names, which may hold digits, and perhaps numbers.
#[cfg(feature = "sdp")]
pub fn dialect_of_pairs(lines: &[Line<'_>]) -> Dialect {
    // A row counts double if a number follows the pair. Names hold spaces, so a pair between
    // spaces counts half, and nothing if its words hold a mark.
    let score = |dialect: Dialect, row: &str| {
        let cells = || dialect.cells(row);
        let is_value = |cell: &str| is_number(cell) || super::delimiter::is_dictionary(cell);
        let has_mark = |word: &str| word.contains([',', ';', '|']);
        let pairs: usize = usize::from(cells().nth(1).is_some());
        match dialect.delimiter {
            Delimiter::Spaces if cells().take(2).any(has_mark) => 0,
            Delimiter::Spaces if row.contains('\t') && !cells().all(is_number) => pairs,
            _ if cells().skip(2).any(is_value) => 4,
            Delimiter::Spaces => pairs,
            Delimiter::Mark(_) => 2 * pairs,
        }
    };
    best(&Delimiter::ALL, lines, score).0
}
