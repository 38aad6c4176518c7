//! Reading an SDPA sparse file: four parts of a header, then one entry to a line.

use std::io::Read;

use crate::Error;
use crate::formats::text::{Line, Lines, error_at, listed, parse_number, quote};
use crate::sdp::{Block, Linear, Problem, Term};

const COMMENTS: &[&str] = &["\"", "*", "#", "%"];
/// Sections that SCIP-SDP adds in the guise of comments. Skipping one changes the problem.
const EXTENSIONS: [(&str, &str); 2] = [
    ("INTEGER", "integer variables"),
    ("RANK1", "rank constraints"),
];
const COUNT_LIMIT: usize = u32::MAX as usize;

/// Reads a semidefinite program in the SDPA sparse format (`.dat-s`).
///
/// A file describes this pair, and the [`Problem`] is the second of them:
///
/// ```text
/// the file's primal:  minimize cᵀx    subject to  Σ xᵢFᵢ − F₀ ⪰ 0
/// the file's dual:    maximize F₀•Y   subject to  Fᵢ•Y = cᵢ,  Y ⪰ 0
/// ```
///
/// Both have the optimal value that SDPA prints. A solution holds the file's x as `y` and its Y
/// as `x`, and "primal" and "dual" trade places, also in a status.
///
/// ```
/// let file = "1 = m\n1 = blocks\n{2}\n1\n0 1 1 2 3\n1 1 1 1 1\n1 1 2 2 1\n";
/// let problem = ellipsoid::formats::read_sdpa(file.as_bytes())?;
/// assert!((problem.solver().solve()?.value - 3.0).abs() < 1e-6);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
///
/// # Errors
///
/// If the text cannot be read or does not follow the format, with the line and the cause.
pub fn read_sdpa(reader: impl Read) -> Result<Problem, Error> {
    read(&mut Lines::new(reader)?)
}

fn read(lines: &mut Lines<'_>) -> Result<Problem, Error> {
    let constraints = leading_count(lines, "the number of constraints", 0)?;
    let blocks = leading_count(lines, "the number of blocks", 1)?;
    let mut problem = Problem::new();
    list(lines, blocks, "block sizes", &mut |line, word| {
        let size = line.finite(word, "a block size")?;
        if size == 0.0 || size.fract() != 0.0 {
            let word = quote(word);
            return Err(line.error(format_args!("a block cannot have the size {word}")));
        }
        let order = line.count(&size.abs().to_string(), "a block size", COUNT_LIMIT)?;
        match size < 0.0 {
            true => problem.diagonal_block(order),
            false => problem.semidefinite_block(order),
        };
        Ok(())
    })?;
    let mut costs = Vec::new();
    list(lines, constraints, "costs", &mut |line, word| {
        costs.push(line.finite(word, "a cost")?);
        Ok(())
    })?;

    let mut matrices = vec![Vec::new(); constraints + 1];
    // In the dense format every entry of every matrix is listed, usually in braces.
    let entries =
        |block: &Block| (block.order() as f64).powi(if block.is_diagonal() { 1 } else { 2 });
    let dense: f64 = (constraints + 1) as f64 * problem.blocks().iter().map(entries).sum::<f64>();
    let (mut numbers, mut braced, mut fault): (f64, bool, Option<Error>) = (0.0, true, None);
    let first: usize = lines.number + 1;
    while (numbers <= dense || fault.is_none()) && pass_comments(lines)? {
        let line: Line<'_> = lines.require(&[], "an entry")?;
        let count: usize = words(line.text).count();
        (numbers, braced) = (
            numbers + count as f64,
            braced && line.text.contains(['{', '}']),
        );
        match (count > 0 && fault.is_none()).then(|| entry(line, constraints, problem.blocks())) {
            Some(Ok((matrix, entry))) => matrices[matrix].push(entry),
            Some(Err(error)) => fault = Some(error),
            None => {}
        }
    }
    if numbers == dense && (braced || fault.is_some() && matrices.iter().all(Vec::is_empty)) {
        let cause: &str =
            "the dense SDPA format is not supported; save the problem as sparse, .dat-s";
        return Err(error_at(first, cause));
    }
    fault.map_or(Ok(()), Err)?;
    let mut functions = matrices.into_iter().map(merge);
    if let Some(objective) = functions.next() {
        problem.maximize(objective?);
    }
    for (function, cost) in functions.zip(costs) {
        problem.equal(function?, cost);
    }
    Ok(problem)
}

/// Passes comments, and says whether another line follows. A comment that opens one of the
/// [`EXTENSIONS`] is refused: its keyword, with no prose after it or else above a number.
fn pass_comments(lines: &mut Lines<'_>) -> Result<bool, Error> {
    let mut opened: Option<Error> = None;
    while let Some(line) = lines.next_content(&[])? {
        let is_comment: bool = COMMENTS.iter().any(|mark| line.text.starts_with(mark));
        // After data, only the exact keyword is more than a remark.
        let text: String = match is_comment {
            true => line
                .text
                .to_uppercase()
                .matches(char::is_alphanumeric)
                .collect(),
            false => line
                .text
                .split_once('*')
                .map_or("", |(_, remark)| remark)
                .into(),
        };
        if let Some(error) = opened.take_if(|_| text.parse::<u128>().is_ok()) {
            return Err(error);
        }
        for (keyword, what) in EXTENSIONS {
            if let Some(rest) = text.strip_prefix(keyword) {
                let error: Error = line.error(format_args!("{what} are not supported"));
                if listed(
                    rest.trim_end_matches(char::is_numeric),
                    " s section variables",
                ) {
                    return Err(error);
                }
                opened = Some(error);
            }
        }
        if !is_comment {
            lines.put_back();
            return Ok(true);
        }
    }
    Ok(false)
}

fn require<'a>(lines: &'a mut Lines<'_>, expected: &str) -> Result<Line<'a>, Error> {
    pass_comments(lines)?;
    lines.require(&[], expected)
}

/// The words of a line between blanks and punctuation, up to a comment.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let separates = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '(' | ')' | '{' | '}');
    let words = text.split(separates).filter(|word| !word.is_empty());
    words.take_while(|word| !COMMENTS.iter().any(|mark| word.starts_with(mark)))
}

/// The words of a line of the header, up to a label like `=m`.
fn header_words(text: &str) -> impl Iterator<Item = &str> {
    words(text.split('=').next().unwrap_or(text))
}

/// The number that opens the next line. The format ignores what follows it.
fn leading_count(lines: &mut Lines<'_>, what: &str, least: usize) -> Result<usize, Error> {
    let line = require(lines, what)?;
    let count = line.count(
        header_words(line.text).next().unwrap_or(""),
        what,
        COUNT_LIMIT,
    )?;
    if count < least {
        return Err(line.error(format_args!("{what} must be at least {least}")));
    }
    Ok(count)
}

/// Hands `take` the next `count` numbers, which may run over several lines and end in a label.
fn list(
    lines: &mut Lines<'_>,
    count: usize,
    what: &str,
    take: &mut dyn FnMut(Line<'_>, &str) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut found, mut last_line, mut last_width, mut braced) = (0, 0, 0, false);
    while found < count {
        let line = require(lines, &format!("all {count} {what} are given"))?;
        let width = header_words(line.text).map_while(parse_number).count();
        // A list that is cut short must not swallow the line that follows it. A list that is
        // wrapped has no line longer than the one before, unless braces show where it ends.
        if found > 0 && (found + width > count || (width > last_width && !braced)) {
            let cause = format_args!("expected {count} {what}, but found {found}");
            return Err(error_at(last_line, cause));
        } else if width > count {
            return Err(line.error(format_args!("expected {count} {what}, but found {width}")));
        }
        for word in header_words(line.text).take(count - found) {
            take(line, word)?;
            found += 1;
        }
        braced = (braced || line.text.contains(['{', '('])) && !line.text.contains(['}', ')']);
        (last_line, last_width) = (line.number, width);
    }
    Ok(())
}

/// An entry as the file gives it.
#[derive(Clone)]
struct Entry {
    term: Term,
    line: usize,
    upper: bool,
}

fn entry(line: Line<'_>, constraints: usize, blocks: &[Block]) -> Result<(usize, Entry), Error> {
    let mut fields = words(line.text);
    let [
        Some(matrix),
        Some(block),
        Some(row),
        Some(column),
        Some(value),
        None,
    ] = [(); 6].map(|()| fields.next())
    else {
        return Err(line.error(format_args!(
            "an entry is five numbers (matrix, block, row, column, value), but this line has {}: \
             {}",
            words(line.text).count(),
            quote(line.text),
        )));
    };
    let index = |word: &str, what: &str, first: usize, last: usize| {
        let index = line.count(word, format_args!("the {what}"), usize::MAX)?;
        if (first..=last).contains(&index) {
            return Ok(index - first);
        }
        let word = quote(word);
        let cause = format_args!("the {what} is {word}, but must be from {first} to {last}");
        Err(line.error(cause))
    };
    let matrix = index(matrix, "matrix", 0, constraints)?;
    let block = index(block, "block", 1, blocks.len())?;
    let row = index(row, "row", 1, blocks[block].order())?;
    let column = index(column, "column", 1, blocks[block].order())?;
    let value = line.finite(value, "the value")?;
    if blocks[block].is_diagonal() && row != column && value != 0.0 {
        let (block, row, column) = (block + 1, row + 1, column + 1);
        let cause = format_args!("block {block} is diagonal, so it has no entry ({row}, {column})");
        return Err(line.error(cause));
    }
    let term = Term {
        block,
        row: row.max(column),
        column: row.min(column),
        value,
    };
    let (line, upper) = (line.number, row < column);
    Ok((matrix, Entry { term, line, upper }))
}

/// Makes a function of one matrix's entries. An entry may be given in both triangles with one
/// value. Any other repeat is refused, since some readers add repeats and some keep the last.
fn merge(mut entries: Vec<Entry>) -> Result<Linear, Error> {
    entries.sort_by_key(|entry| entry.term.place());
    let mut terms = Vec::with_capacity(entries.len());
    for repeats in entries.chunk_by(|a, b| a.term.place() == b.term.place()) {
        for (k, later) in repeats.iter().enumerate() {
            let clashes = |e: &&Entry| e.upper == later.upper || e.term.value != later.term.value;
            if let Some(earlier) = repeats[..k].iter().find(clashes) {
                let (line, old, new) = (earlier.line, earlier.term.value, later.term.value);
                let cause = if earlier.upper == later.upper {
                    format!("this entry was already given on line {line}")
                } else {
                    format!("this entry is {new}, but its mirror image on line {line} is {old}")
                };
                return Err(error_at(later.line, cause));
            }
        }
        terms.push(repeats[0].term);
    }
    Ok(Linear::of(terms))
}
