//! The corners of the triangles of an STL model, text or binary.

use std::io::Read;

use super::binary::{Binary, ByteOrder, Scalar};
use super::collector::Collector;
use super::{COUNT_LIMIT, PointFormat, PointOptions, PointSet, first_word, is_any};
use crate::formats::text::{Lines, quote};
use crate::{Error, ErrorKind};

/// The header, the count and one triangle. A binary file has a zero byte among them.
pub const FIRST_TRIANGLE_END: usize = 80 + 4 + 50;

pub fn read_text(mut lines: Lines<'_>, options: &PointOptions) -> Result<PointSet, Error> {
    let mut collector = Collector::of_axes(PointFormat::Stl, 3, options)?;
    let mut corners = 0;
    let mut closed = false;
    while let Some(line) = lines.next_content(&["#"])? {
        let (keyword, rest) = first_word(line.text);
        closed = is_any(keyword, &["endsolid", "end"]);
        if is_any(keyword, &["vertex"]) {
            let mut words = rest.split_whitespace();
            collector.fill(line, &mut words)?;
            if words.next().is_some() {
                return Err(line.error("the vertex has more than three coordinates"));
            }
            collector.push("line", line.number)?;
            corners += 1;
        } else if is_any(keyword, &["endfacet"]) {
            if corners < 3 {
                return Err(line.error(format_args!("the facet has only {corners} vertices")));
            }
            corners = 0;
        } else if !closed && !is_any(keyword, &["facet", "outer", "endloop", "solid", "color"]) {
            let cause = format_args!("{} is not a keyword of STL", quote(keyword));
            return Err(line.error(cause));
        }
    }
    if !closed {
        return Err(lines.ends_before("endsolid"));
    }
    collector.finish()
}

pub fn read_binary(input: impl Read, options: &PointOptions) -> Result<PointSet, Error> {
    let mut collector = Collector::of_axes(PointFormat::Stl, 3, options)?;
    let mut input = Binary::new(input, ByteOrder::Little);
    let header = "the header of a binary STL model";
    input.fill(&mut [0; 80], header)?;
    let count = input.number(Scalar::Unsigned(4), header)? as usize;
    let declared = format!("{count} triangles of binary STL");
    if count > COUNT_LIMIT {
        let message = format!("the header declares {declared}, past the limit of {COUNT_LIMIT}");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    // A normal and three corners, of three numbers each, and two spare bytes.
    let mut triangle = [0; 50];
    for number in 1..=count {
        let place = format_args!("triangle {number}, but the header declares {declared}");
        input.fill(&mut triangle, place)?;
        for corner in triangle[12..48].chunks(12) {
            for (value, bytes) in collector.record.iter_mut().zip(corner.chunks(4)) {
                *value = Scalar::Single.decode(bytes, ByteOrder::Little);
            }
            collector.push("triangle", number)?;
        }
    }
    input.finish(declared)?;
    collector.finish()
}
