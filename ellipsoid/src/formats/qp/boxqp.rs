//! The BoxQP format: n, then the n entries of c, then the n rows of Q.

use super::file::{COMMENTS, QpFile, default_names};
use crate::Error;
use crate::formats::text::{Lines, quote, words};
use crate::quadratic::{Model, Quadratic};

/// Past this, the count of Q's entries could overflow.
const SIZE_LIMIT: usize = 65_000;

pub(super) fn read(lines: &mut Lines<'_>) -> Result<QpFile, Error> {
    let first = lines.require(COMMENTS, "the number of variables")?;
    let count: &str = first.text.split('#').next().unwrap_or("").trim();
    let size: usize = first.count(count, "the number of variables", SIZE_LIMIT)?;
    let describe = |index: usize| match index / size {
        0 => format!("entry {} of c", index + 1),
        row => format!("entry {} of row {row} of Q", index % size + 1),
    };
    let mut numbers = Vec::new();
    while let Some(line) = lines.next_content(COMMENTS)? {
        let row = numbers.len() / size.max(1);
        for word in words(line.text) {
            if numbers.len() == size * (size + 1) {
                return Err(line.error(format_args!("{} follows the last row of Q", quote(word))));
            }
            numbers.push(line.finite(word, describe(numbers.len()))?);
        }
        // A row may be wrapped, or many put on a line, but a stray entry must not shift the rest.
        if numbers.len() / size > row && numbers.len() % size != 0 {
            let last = describe(numbers.len() - 1);
            return Err(line.error(format_args!(
                "the line ends at {last}, so a row does not have {size} entries"
            )));
        }
    }
    if numbers.len() < size * (size + 1) {
        return Err(lines.ends_before(describe(numbers.len())));
    }

    let mut model = Model::new();
    let x: Vec<_> = (0..size).map(|_| model.variable(0.0..=1.0)).collect();
    let mut objective = Quadratic::default();
    for (index, &number) in numbers
        .iter()
        .enumerate()
        .filter(|(_, number)| **number != 0.0)
    {
        match index / size {
            0 => objective += number * x[index],
            row => objective += 0.5 * number * x[row - 1] * x[index % size],
        }
    }
    model.maximize(objective);
    Ok(QpFile {
        model,
        names: default_names(size),
        notes: Vec::new(),
    })
}
