//! The line `count dimension`, or `count` alone, that some tables begin with.

use crate::Error;
use crate::formats::points::set::{COUNT_LIMIT, DIMENSION_LIMIT};
use crate::formats::table::{Delimiter, Layout, counts};
use crate::formats::text::{Line, error_at};

/// What a table declares about itself, or may.
pub struct Declared {
    line: usize,
    count: usize,
    dimension: Option<usize>,
    /// The line has as many cells as the rows, so it could be one of them.
    like_a_row: bool,
    /// The line is read as a point all the same.
    is_point: bool,
}

impl Declared {
    /// Takes the first row if it is a count, and remembers it if it is a point that may be one.
    pub fn take(layout: &mut Layout<'_>) -> Result<Option<Self>, Error> {
        let [first, second, ..] = &layout.rows[..] else {
            return Ok(None);
        };
        let (mut line, width): (Line<'_>, usize) = (first.line, layout.shape.filled);
        let Some(mut numbers) = counts(line) else {
            return Ok(None);
        };
        let like_a_row: bool = first.cells.len() >= width && numbers.len() <= width;
        // In the plane, `100 2` is by custom a count. `100,2` and `1 2` are points.
        let spaced: bool = matches!(
            layout.dialect.delimiter,
            Delimiter::Spaces | Delimiter::Mark(b'\t')
        );
        let customary: bool =
            matches!(numbers[..], [count, "2"] if spaced && count != "0" && count != "1");
        let is_point: bool = like_a_row && !(customary && width == 2);
        // Qhull writes the dimension, and the count on the next line.
        if let (&[dimension], Some(&[count])) = (&numbers[..], counts(second.line).as_deref())
            && !like_a_row
        {
            (line, numbers) = (second.line, vec![count, dimension]);
        }
        let read = |word: &str, what: &str, limit: usize| match like_a_row {
            true => Ok(word.parse().unwrap_or(usize::MAX)),
            false => line.count(word, what, limit),
        };
        let declared: Self = Self {
            line: line.number,
            count: read(numbers[0], "the count of points", COUNT_LIMIT)?,
            dimension: numbers
                .get(1)
                .map(|word| read(word, "the dimension", DIMENSION_LIMIT))
                .transpose()?,
            like_a_row,
            is_point,
        };
        layout
            .rows
            .retain(|row| is_point || row.line.number > declared.line);
        Ok(Some(declared))
    }

    /// Holds the declaration against the rows, whose dimension may be counted with or without
    /// the columns that are not coordinates. Returns a note for the reader.
    pub fn check(&self, found: usize, dimensions: [usize; 2]) -> Result<Option<String>, Error> {
        let Self { line, count, .. } = *self;
        let misfit: Option<usize> = self
            .dimension
            .filter(|declared| !dimensions.contains(declared));
        let advice: &str = if self.like_a_row {
            "; if that line is a point, pass --header 0"
        } else {
            ""
        };
        if self.is_point {
            let note = || {
                format!("line {line} is read as a point; if it is a count, pass --header {line}")
            };
            Ok((misfit.is_none() && count == found - 1).then(note))
        } else if let Some(dimension) = misfit {
            let cause = format_args!(
                "the rows have {} columns, so this is neither one of them nor a count of points \
                 in {dimension} dimensions",
                dimensions[1]
            );
            Err(error_at(line, cause))
        } else if count != found {
            let cause =
                format_args!("the count of points is {count}, but {found} rows follow{advice}");
            Err(error_at(line, cause))
        } else {
            Ok(Some(format!(
                "line {line} is read as the count of points{advice}"
            )))
        }
    }
}
