//! The vertices of a model in Geomview's OFF.

use super::collector::Collector;
use super::{
    COUNT_LIMIT, DIMENSION_LIMIT, PointFormat, PointOptions, PointSet, first_word, is_any, words,
};
use crate::Error;
use crate::formats::text::{Line, Lines};

const COMMENTS: &[&str] = &["#"];

/// The keyword `[ST][C][N][4][n]OFF`.
#[derive(Default)]
struct Keyword {
    /// `4`: a last coordinate divides the others.
    homogeneous: bool,
    /// `n`: the dimension comes before the counts.
    any_dimension: bool,
}

impl Keyword {
    /// The keyword that `text` starts with, and the rest, which may follow without a space.
    fn parse(text: &str) -> Option<(Self, &str)> {
        let end = first_word(text).0.to_ascii_uppercase().find("OFF")?;
        let (prefix, rest) = (&text[..end], &text[end + 3..]);
        let keyword = Self {
            homogeneous: prefix.contains('4'),
            // In a keyword that is all lower case, the n is more likely that of normals.
            any_dimension: prefix.ends_with('n') && text[end..].starts_with('O'),
        };
        let valid = prefix.chars().all(|letter| "STCN4stcn".contains(letter));
        valid.then_some((keyword, rest))
    }
}

pub fn is_header(line: &str) -> bool {
    let fits = |word: &str| word.parse::<u128>().is_ok() || is_any(word, &["binary"]);
    Keyword::parse(line).is_some_and(|(_, rest)| words(rest).all(fits))
}

pub fn read(mut lines: Lines<'_>, options: &PointOptions) -> Result<PointSet, Error> {
    let first = lines.require(COMMENTS, "the keyword OFF")?;
    // The keyword is optional.
    let (keyword, rest) = Keyword::parse(first.text).unwrap_or((Keyword::default(), first.text));
    if is_any(first_word(rest).0, &["binary"]) {
        return Err(first.error("binary OFF is not supported; save the model as text"));
    }
    let mut header: Vec<_> = words(rest).take(3).map(str::to_owned).collect();
    let mut number = first.number;
    let skipped = usize::from(keyword.any_dimension);
    while header.len() < skipped + 2 {
        let line = lines.require(COMMENTS, "the numbers of vertices and faces")?;
        header.extend(words(line.text).take(3).map(str::to_owned));
        number = line.number;
    }
    let counts = Line::new(number, "");
    let dimension = match keyword.any_dimension {
        true => counts.count(&header[0], "the dimension", DIMENSION_LIMIT)?,
        false => 3,
    };
    let vertices = counts.count(&header[skipped], "the number of vertices", COUNT_LIMIT)?;
    let faces = counts.count(&header[skipped + 1], "the number of faces", COUNT_LIMIT)?;
    let declared = format!("the {vertices} vertices and {faces} faces that line {number} declares");
    let expected = format!("the last of {declared}");

    let mut collector = Collector::of_axes(PointFormat::Off, dimension, options)?;
    for _ in 0..vertices {
        let line = lines.require(COMMENTS, &expected)?;
        let mut words = words(line.text);
        collector.fill(line, &mut words)?;
        if keyword.homogeneous {
            let divisor = line.finite(words.next().unwrap_or_default(), "the last coordinate")?;
            collector
                .record
                .iter_mut()
                .for_each(|value| *value /= divisor);
        }
        collector.push("line", line.number)?;
    }
    // The faces are checked because a wrong count would pass faces off as vertices, or the reverse.
    for _ in 0..faces {
        let line = lines.require(COMMENTS, &expected)?;
        let mut words = words(line.text);
        let mut next = || words.next().unwrap_or_default();
        for _ in 0..line.count(next(), "the face's number of corners", COUNT_LIMIT)? {
            line.count(next(), "a corner of the face", vertices)?;
        }
    }
    match lines.next_content(COMMENTS)? {
        Some(line) => Err(line.error(format_args!("more follows {declared}"))),
        None => collector.finish(),
    }
}
