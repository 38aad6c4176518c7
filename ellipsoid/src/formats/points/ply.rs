//! The vertices of a PLY model, text or binary.

use std::io::Read;

use super::binary::{Binary, ByteOrder, Scalar};
use super::collector::{Choice, Collector};
use super::set::{COUNT_LIMIT, DIMENSION_LIMIT, PointFormat, PointOptions, PointSet};
use crate::formats::text::{Line, Lines, error_at, first_word, is_any, quote};
use crate::{Error, ErrorKind};

const COMMENTS: &[&str] = &["#"];

struct Property {
    name: String,
    /// For a list, the type of its length.
    length: Option<Scalar>,
    scalar: Scalar,
}

struct Element {
    name: String,
    count: usize,
    line: usize,
    properties: Vec<Property>,
}

impl Element {
    fn is_vertex(&self) -> bool {
        is_any(&self.name, &["vertex"])
    }

    fn describe(&self) -> String {
        let Self { count, line, .. } = self;
        let name = quote(&self.name);
        format!("the {count} {name} records that line {line} declares")
    }

    /// A collector of the properties that are not lists.
    fn collector(&self, options: &PointOptions) -> Result<Collector, Error> {
        let plain = self
            .properties
            .iter()
            .filter(|property| property.length.is_none());
        let names: Vec<_> = plain.map(|property| property.name.clone()).collect();
        let find = |axis| names.iter().position(|name| is_any(name, &[axis]));
        let coordinates: Vec<_> = ["x", "y", "z"].into_iter().map_while(find).collect();
        if coordinates.len() < 2 && options.columns.is_empty() {
            let cause = "the vertices have no properties x and y; choose others with --columns";
            return Err(error_at(self.line, cause));
        }
        let choice = Choice {
            coordinates,
            radius: None,
        };
        Collector::new(PointFormat::Ply, names, choice, options)
    }
}

pub fn read(mut lines: Lines<'_>, options: &PointOptions) -> Result<PointSet, Error> {
    let (order, mut elements) = read_header(&mut lines)?;
    elements.retain(|element| !element.properties.is_empty());
    let mut vertices = elements.iter().filter(|element| element.is_vertex());
    let mut collector = match (vertices.next(), vertices.next()) {
        (Some(only), None) => only.collector(options)?,
        (_, Some(second)) => return Err(error_at(second.line, "a second vertex element")),
        _ => return Err(Error::new(ErrorKind::Format, "the header has no vertices")),
    };
    match order {
        None => read_text(lines, &elements, &mut collector)?,
        Some(order) => {
            let input = Binary::new(lines.into_bytes(), order);
            read_binary(input, &elements, &mut collector)?;
        }
    }
    collector.finish()
}

/// The byte order, unless the body is text, and the elements.
fn read_header(lines: &mut Lines<'_>) -> Result<(Option<ByteOrder>, Vec<Element>), Error> {
    let first = lines.require(COMMENTS, "the keyword ply")?;
    if !is_any(first.text, &["ply"]) {
        return Err(first.error("a PLY file begins with the keyword ply"));
    }
    let mut format = None;
    let mut elements: Vec<Element> = Vec::new();
    loop {
        let line = lines.require(COMMENTS, "end_header")?;
        let lower = line.text.to_lowercase();
        let words: Vec<_> = lower.split_whitespace().take(6).collect();
        let (name, length, kind) = match words[..] {
            ["property", "list", length, kind, name] => (name, Some(scalar(line, length)?), kind),
            ["property", kind, name] => (name, None, kind),
            ["end_header"] => {
                let format = format.ok_or_else(|| line.error("the header names no format"))?;
                return Ok((format, elements));
            }
            _ => {
                match words[..] {
                    ["format", "ascii", ..] => format = Some(None),
                    ["format", "binary_little_endian", ..] => {
                        format = Some(Some(ByteOrder::Little))
                    }
                    ["format", "binary_big_endian", ..] => format = Some(Some(ByteOrder::Big)),
                    ["element", name, count] => elements.push(Element {
                        name: name.into(),
                        count: line.count(count, "the element's count", COUNT_LIMIT)?,
                        line: line.number,
                        properties: Vec::new(),
                    }),
                    _ if is_any(first_word(line.text).0, &["comment", "obj_info"]) => {}
                    _ => {
                        let text = quote(line.text);
                        return Err(line.error(format_args!("{text} is no line of a PLY header")));
                    }
                }
                continue;
            }
        };
        let Some(element) = elements.last_mut() else {
            return Err(line.error("a property comes before any element"));
        };
        if element.properties.len() == DIMENSION_LIMIT {
            let cause = format_args!("more properties than the limit of {DIMENSION_LIMIT}");
            return Err(line.error_of(ErrorKind::TooLarge, cause));
        }
        element.properties.push(Property {
            name: name.into(),
            length,
            scalar: scalar(line, kind)?,
        });
    }
}

fn scalar(line: Line<'_>, name: &str) -> Result<Scalar, Error> {
    Ok(match name {
        "char" | "int8" => Scalar::Signed(1),
        "short" | "int16" => Scalar::Signed(2),
        "int" | "int32" => Scalar::Signed(4),
        "int64" => Scalar::Signed(8),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Single,
        "double" | "float64" => Scalar::Double,
        _ => return Err(line.error(format_args!("{} is not a type of PLY", quote(name)))),
    })
}

fn read_text(
    mut lines: Lines<'_>,
    elements: &[Element],
    collector: &mut Collector,
) -> Result<(), Error> {
    for element in elements {
        let expected = format!("the last of {}", element.describe());
        for _ in 0..element.count {
            read_text_record(lines.require(COMMENTS, &expected)?, element, collector)?;
        }
    }
    match lines.next_content(COMMENTS)? {
        Some(line) => Err(line.error("more records follow than the header declares")),
        None => Ok(()),
    }
}

fn read_text_record(
    line: Line<'_>,
    element: &Element,
    collector: &mut Collector,
) -> Result<(), Error> {
    let misfit = |how| {
        let records = element.describe();
        line.error(format_args!("too {how} numbers for one of {records}"))
    };
    let is_vertex = element.is_vertex();
    let mut words = line.text.split_whitespace();
    let mut next = || words.next().ok_or_else(|| misfit("few"));
    let mut column = 0;
    for property in &element.properties {
        let word = next()?;
        if property.length.is_some() {
            for _ in 0..line.count(word, "the length of a list", COUNT_LIMIT)? {
                next()?;
            }
        } else if is_vertex {
            if collector.wants(column) {
                collector.record[column] = line.finite(word, collector.label(column))?;
            }
            column += 1;
        }
    }
    match words.next() {
        Some(_) => Err(misfit("many")),
        None if is_vertex => collector.push("line", line.number),
        None => Ok(()),
    }
}

fn read_binary(
    mut input: Binary<impl Read>,
    elements: &[Element],
    collector: &mut Collector,
) -> Result<(), Error> {
    for element in elements {
        let (records, is_vertex) = (element.describe(), element.is_vertex());
        for number in 1..=element.count {
            let mut next =
                |scalar| input.number(scalar, format_args!("number {number} of {records}"));
            let mut column = 0;
            for property in &element.properties {
                let value = next(property.length.unwrap_or(property.scalar))?;
                if property.length.is_some() {
                    for _ in 0..value as u64 {
                        next(property.scalar)?;
                    }
                } else if is_vertex {
                    collector.record[column] = value;
                    column += 1;
                }
            }
            if is_vertex {
                collector.push("vertex", number)?;
            }
        }
    }
    input.finish(format_args!("{} vertices", collector.count()))
}
