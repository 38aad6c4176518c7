//! The nodes of a problem in TSPLIB's format.

use super::collector::Collector;
use super::set::{COUNT_LIMIT, PointFormat, PointOptions, PointSet};
use crate::formats::text::{Line, Lines, error_at, first_word, is_any};
use crate::{Error, ErrorKind};

const COMMENTS: &[&str] = &["#"];

/// The keyword of a line such as `NAME : berlin52`, and its value.
fn entry(text: &str) -> (&str, &str) {
    let (keyword, value) = text.split_once(':').unwrap_or_else(|| first_word(text));
    (keyword.trim(), value.trim())
}

pub fn is_header(lines: &[String]) -> bool {
    let keywords = ["NODE_COORD_SECTION", "EDGE_WEIGHT_TYPE"];
    lines.iter().any(|line| is_any(entry(line).0, &keywords))
}

pub fn read(mut lines: Lines<'_>, options: &PointOptions) -> Result<PointSet, Error> {
    let mut declared = None;
    let mut geographic = false;
    let mut nodes: Option<Collector> = None;
    let mut drawn = None;
    while let Some(line) = lines.next_content(COMMENTS)? {
        let (keyword, value) = entry(line.text);
        match keyword.to_ascii_uppercase().as_str() {
            "DIMENSION" => {
                declared = Some((line.number, line.count(value, "DIMENSION", COUNT_LIMIT)?));
            }
            "EDGE_WEIGHT_TYPE" => geographic = is_any(value, &["GEO", "GEOM"]),
            "NODE_COORD_SECTION" if nodes.is_some() => {
                return Err(line.error("a second NODE_COORD_SECTION"));
            }
            "NODE_COORD_SECTION" => nodes = Some(read_section(&mut lines, options)?),
            "DISPLAY_DATA_SECTION" => drawn = Some(read_section(&mut lines, options)?),
            _ => {}
        }
    }
    let mut collector = match (nodes, drawn) {
        (Some(nodes), _) => nodes,
        (None, Some(mut drawn)) => {
            drawn
                .notes
                .push("the points are those of DISPLAY_DATA_SECTION".into());
            drawn
        }
        (None, None) => {
            let message = "the problem has no NODE_COORD_SECTION, so its nodes have no coordinates";
            return Err(Error::new(ErrorKind::Format, message));
        }
    };
    let found = collector.count();
    if let Some((line, count)) = declared.filter(|&(_, count)| count != found) {
        let cause = format_args!("DIMENSION is {count}, but {found} nodes follow");
        return Err(error_at(line, cause));
    }
    if geographic {
        let note = "latitude and longitude are taken as plane coordinates, as they are written";
        collector.notes.push(note.into());
    }
    collector.finish()
}

/// Reads lines of `node x y` or `node x y z`, up to the next section or the end.
fn read_section(lines: &mut Lines<'_>, options: &PointOptions) -> Result<Collector, Error> {
    let first = lines.require(COMMENTS, "the first node")?;
    let dimension = first.text.split_whitespace().count().clamp(3, 4) - 1;
    let mut collector = Collector::of_axes(PointFormat::Tsplib, dimension, options)?;
    lines.put_back();
    while let Some(line) = lines.next_content(COMMENTS)? {
        if ends_section(line) {
            lines.put_back();
            break;
        }
        let mut words = line.text.split_whitespace();
        line.count(
            words.next().unwrap_or_default(),
            "the node's number",
            usize::MAX,
        )?;
        collector.fill(line, &mut words)?;
        if words.next().is_some() {
            let cause = format_args!("the node has more than {dimension} coordinates");
            return Err(line.error(cause));
        }
        collector.push("line", line.number)?;
    }
    Ok(collector)
}

fn ends_section(line: Line<'_>) -> bool {
    let keyword = entry(line.text).0;
    is_any(keyword, &["EOF"]) || keyword.to_ascii_uppercase().ends_with("_SECTION")
}
