//! The line `count dimension`, or `count` alone, that some tables begin with.

use super::rows;
use crate::Error;
use crate::formats::delimited::Delimiter;
use crate::formats::points::{COUNT_LIMIT, DIMENSION_LIMIT};
use crate::formats::text::{Line, error_at};

const WAY_OUT: &str = "if that line is a point, pass --header 0";

/// What a table declares about itself.
pub struct Declared {
    line: usize,
    count: usize,
    dimension: Option<usize>,
    /// The line has as many cells as the rows, so it could be one of them.
    like_a_row: bool,
}

/// The one or two whole numbers that are all of the line, if they are.
pub fn numbers(line: Line<'_>) -> Option<Vec<&str>> {
    let cells = rows::cells(Delimiter::of(line.text), line.text);
    let cells: Vec<_> = cells.filter(|cell| !cell.is_empty()).take(3).collect();
    let whole = |cell: &&str| cell.bytes().all(|byte| byte.is_ascii_digit());
    (matches!(cells.len(), 1 | 2) && cells.iter().all(whole)).then_some(cells)
}

impl Declared {
    /// Reads the first line of a table whose other rows have `width` cells, unless it is a point.
    pub fn of(line: Line<'_>, delimiter: Delimiter, width: usize) -> Result<Option<Self>, Error> {
        let Some(numbers) = numbers(line) else {
            return Ok(None);
        };
        let length = rows::cells(delimiter, line.text).count();
        let like_a_row = length >= width && numbers.len() <= width;
        // In the plane, `100 2` is by custom a count. `100,2` and `1 2` are points.
        let spaced = matches!(delimiter, Delimiter::Spaces | Delimiter::Mark(b'\t'));
        let customary =
            matches!(numbers[..], [count, "2"] if spaced && count != "0" && count != "1");
        if like_a_row && !(customary && width == 2) {
            return Ok(None);
        }
        let dimension = |word| line.count(word, "the dimension", DIMENSION_LIMIT);
        Ok(Some(Self {
            line: line.number,
            count: match like_a_row {
                true => numbers[0].parse().unwrap_or(usize::MAX),
                false => line.count(numbers[0], "the count of points", COUNT_LIMIT)?,
            },
            dimension: numbers.get(1).copied().map(dimension).transpose()?,
            like_a_row,
        }))
    }

    /// Holds the declaration against the rows, whose dimension may be counted with or without
    /// the columns that are not coordinates. Returns a note for the reader.
    pub fn check(&self, count: usize, dimensions: [usize; 2]) -> Result<String, Error> {
        let Self {
            line,
            count: declared,
            ..
        } = *self;
        if let Some(dimension) = self
            .dimension
            .filter(|declared| !dimensions.contains(declared))
        {
            let found = dimensions[1];
            return Err(error_at(
                line,
                format_args!(
                    "the rows have {found} columns, so this is neither one of them nor a count \
                     of points in {dimension} dimensions"
                ),
            ));
        }
        let advice = if self.like_a_row {
            format!("; {WAY_OUT}")
        } else {
            String::new()
        };
        if declared != count {
            let cause =
                format_args!("the count of points is {declared}, but {count} rows follow{advice}");
            return Err(error_at(line, cause));
        }
        Ok(format!(
            "line {line} is read as the count of points{advice}"
        ))
    }
}
