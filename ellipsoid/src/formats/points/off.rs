//! The vertices of a model in Geomview's OFF.

use super::collector::Collector;
use super::set::{COUNT_LIMIT, DIMENSION_LIMIT, PointFormat, PointOptions, PointSet};
use crate::Error;
use crate::formats::text::{Line, Lines, first_word, is_any, parse_number, words};

const COMMENTS: &[&str] = &["#"];

/// The most numbers in a color: red, green, blue and opacity.
const COLOR: usize = 4;

/// The keyword `[ST][C][N][4][n]OFF`.
#[derive(Default)]
struct Keyword {
    /// `4`: a last coordinate divides the others.
    homogeneous: bool,
    /// `n`: the dimension comes before the counts.
    any_dimension: bool,
    /// `ST`, `C` and `N`: how many numbers of texture, color and normal follow each position.
    extras: usize,
}

impl Keyword {
    /// The keyword that `text` starts with, and the rest, which may follow without a space.
    fn parse(text: &str) -> Option<(Self, &str)> {
        let end = first_word(text).0.to_ascii_uppercase().find("OFF")?;
        let (prefix, rest) = (&text[..end], &text[end + 3..]);
        // In a keyword that is all lower case, the n is more likely that of normals.
        let any_dimension: bool = prefix.ends_with('n') && text[end..].starts_with('O');
        let extra = |letter: char| match letter.to_ascii_uppercase() {
            'S' => 2,
            'C' => COLOR,
            'N' => 3,
            _ => 0,
        };
        let keyword = Self {
            homogeneous: prefix.contains('4'),
            any_dimension,
            extras: prefix[..end - usize::from(any_dimension)]
                .chars()
                .map(extra)
                .sum(),
        };
        let valid = prefix.chars().all(|letter| "STCN4stcn".contains(letter));
        valid.then_some((keyword, rest))
    }
}

pub fn is_header(line: &str) -> bool {
    let fits = |word: &str| parse_number(word).is_some() || is_any(word, &["binary"]);
    Keyword::parse(line).is_some_and(|(_, rest)| words(rest).all(fits))
}

/// Whether the lines begin as Qhull writes OFF, with the dimension in place of the keyword, and
/// are too many for a count above a table.
pub fn is_qhull(lines: &[String]) -> bool {
    let counts = |line: &String| -> Option<Vec<usize>> {
        words(line).map(|word: &str| word.parse().ok()).collect()
    };
    let head: [Option<Vec<usize>>; 2] = [0, 1].map(|index: usize| counts(lines.get(index)?));
    let [Some([dimension @ (2..)]), Some([vertices, _, _])] = head.each_ref().map(Option::as_deref)
    else {
        return false;
    };
    let is_face = |line: &String| {
        counts(line).is_some_and(|face| face.first().is_some_and(|&n| n == face.len() - 1))
    };
    lines
        .get(dimension.saturating_add(1))
        .is_some_and(|line: &String| !line.is_empty())
        && words(&lines[2]).count() == *dimension
        && lines
            .get(vertices.saturating_add(2))
            .map_or(lines.len() > 2 * dimension + 2, is_face)
}

pub fn read(mut lines: Lines<'_>, options: &PointOptions) -> Result<PointSet, Error> {
    let mut attempt = |by_line: bool| {
        lines.look_ahead(|lines: &mut Lines<'_>| {
            let mut stream: Stream<'_, '_> = Stream {
                lines,
                by_line,
                rest: String::new(),
                start: 0,
            };
            (stream.model(options), stream.lines.number)
        })
    };
    // The format is a stream of words, but many writers end a line with numbers that the keyword
    // does not declare, or leave out some that it does. The reading that gets further is right.
    match attempt(false) {
        (Ok(points), _) => Ok(points),
        (error, line) => match attempt(true) {
            (Err(_), other) if other < line => error,
            (result, _) => result,
        },
    }
}

/// The words of a model.
struct Stream<'a, 'b> {
    lines: &'a mut Lines<'b>,
    /// Whether the header, each vertex and each face have a line of their own.
    by_line: bool,
    /// The current line, of which the words from `start` on are unread.
    rest: String,
    start: usize,
}

impl Stream<'_, '_> {
    fn unread(&self) -> std::str::SplitWhitespace<'_> {
        self.rest[self.start..].split_whitespace()
    }

    /// Moves to the next line if the current one is used up.
    fn refill(&mut self, expected: &str) -> Result<(), Error> {
        if self.rest[self.start..].trim_start().is_empty() {
            let text: &str = self.lines.require(COMMENTS, expected)?.text;
            text.split('#')
                .next()
                .unwrap_or(text)
                .clone_into(&mut self.rest);
            self.start = 0;
        }
        Ok(())
    }

    /// The next word of a record, which is empty if the record ends with its line.
    fn word(&mut self, expected: &str) -> Result<(Line<'_>, &str), Error> {
        if !self.by_line {
            self.refill(expected)?;
        }
        let (word, after) = first_word(&self.rest[self.start..]);
        self.start = self.rest.len() - after.len();
        Ok((Line::new(self.lines.number, ""), word))
    }

    fn count(&mut self, what: &str, limit: usize, expected: &str) -> Result<usize, Error> {
        let (line, word) = self.word(expected)?;
        line.count(word, what, limit)
    }

    /// Passes the `extras` that end a record.
    fn end_record(&mut self, extras: usize, expected: &str) -> Result<(), Error> {
        if self.by_line {
            self.start = self.rest.len();
            return Ok(());
        }
        (0..extras).try_for_each(|_| self.word(expected).map(drop))
    }

    fn keyword(&mut self) -> Result<Keyword, Error> {
        self.refill("the keyword OFF")?;
        // The keyword is optional, and Qhull writes the dimension in its place.
        let absent: Keyword = Keyword {
            any_dimension: self.unread().count() == 1,
            ..Keyword::default()
        };
        let (keyword, rest) = Keyword::parse(&self.rest).unwrap_or((absent, &self.rest));
        if is_any(first_word(rest).0, &["binary"]) {
            let cause: &str = "binary OFF is not supported; save the model as text";
            return Err(Line::new(self.lines.number, "").error(cause));
        }
        self.start = self.rest.len() - rest.len();
        Ok(keyword)
    }

    fn model(&mut self, options: &PointOptions) -> Result<PointSet, Error> {
        const COUNTS: &str = "the numbers of vertices and faces";
        let keyword: Keyword = self.keyword()?;
        let mut declare = |what: &str, limit: usize| {
            self.refill(COUNTS)?;
            self.count(what, limit, COUNTS)
        };
        let dimension: usize = match keyword.any_dimension {
            true => declare("the dimension", DIMENSION_LIMIT)?,
            false => 3,
        };
        let vertices: usize = declare("the number of vertices", COUNT_LIMIT)?;
        let faces: usize = declare("the number of faces", COUNT_LIMIT)?;
        let line: usize = self.lines.number;
        let declared: String =
            format!("the {vertices} vertices and {faces} faces that line {line} declares");
        let expected: String = format!("the last of {declared}");
        self.end_record(1, &expected)?;

        let mut collector: Collector = Collector::of_axes(PointFormat::Off, dimension, options)?;
        for _ in 0..vertices {
            self.refill(&expected)?;
            for column in 0..dimension {
                let (line, word) = self.word(&expected)?;
                collector.record[column] = line.finite(word, collector.label(column))?;
            }
            if keyword.homogeneous {
                let (line, word) = self.word(&expected)?;
                let divisor: f64 = line.finite(word, "the last coordinate")?;
                collector
                    .record
                    .iter_mut()
                    .for_each(|value: &mut f64| *value /= divisor);
            }
            collector.push("line", self.lines.number)?;
            self.end_record(keyword.extras, &expected)?;
        }
        // A wrong count or a lost number would pass faces off as vertices, or the reverse.
        for _ in 0..faces {
            let shares_line: bool = self.unread().next().is_some();
            self.refill(&expected)?;
            let corners: usize =
                self.count("the face's number of corners", COUNT_LIMIT, &expected)?;
            if shares_line && corners < 3 {
                let cause = format_args!("the numbers do not add up to {declared}");
                return Err(Line::new(self.lines.number, "").error(cause));
            }
            for _ in 0..corners {
                self.count("a corner of the face", vertices, &expected)?;
            }
            // A color runs to the end of the line, unless the line holds several faces.
            if self.by_line || !shares_line && self.unread().nth(COLOR).is_none() {
                self.start = self.rest.len();
            }
        }
        if self
            .unread()
            .nth(if faces > 0 { COLOR } else { 0 })
            .is_some()
            || self.lines.next_content(COMMENTS)?.is_some()
        {
            return Err(
                Line::new(self.lines.number, "").error(format_args!("more follows {declared}"))
            );
        }
        collector.finish()
    }
}
