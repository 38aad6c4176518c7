//! Molecules in XYZ: frames of a count, a comment, and a line for each atom.

use super::collector::Collector;
use super::set::{COUNT_LIMIT, DIMENSION_LIMIT, PointFormat, PointOptions, PointSet};
use crate::Error;
use crate::formats::table::Delimiter;
use crate::formats::text::{Line, Lines, first_word, is_any, parse_number, quote};

const COMMENTS: &[&str] = &["#"];

/// The largest atomic number.
const ELEMENTS: u64 = 118;

/// The value of the key `Properties` in the comment of an extended XYZ frame.
fn properties(comment: &str) -> Option<&str> {
    let lower: String = comment.to_ascii_lowercase();
    lower.match_indices("properties").find_map(|(start, key)| {
        let before: &str = comment[..start].trim_end_matches('"');
        let is_key: bool = !before.ends_with(|last: char| !last.is_whitespace());
        let after: &str = comment[start + key.len()..].trim_start_matches(['"', ' ']);
        let value: &str = first_word(after.strip_prefix('=')?)
            .0
            .trim_matches(['"', '\'']);
        (is_key && value.contains(':')).then_some(value)
    })
}

/// The column in which an atom's position begins, and the number of columns, by `Properties`.
fn declared_columns(line: Line<'_>, properties: &str) -> Result<(usize, usize), Error> {
    let fields: Vec<&str> = properties.split_terminator(':').collect();
    let (mut position, mut width): (Option<usize>, usize) = (None, 0);
    for property in fields.chunks(3) {
        let count: &str = property.get(2).unwrap_or(&"");
        let what: String = format!("the width of the property {}", quote(property[0]));
        let count: usize = line.count(count, what, DIMENSION_LIMIT)?;
        if is_any(property[0], &["pos", "position", "positions"]) && count == 3 {
            position.get_or_insert(width);
        }
        width += count;
    }
    let missing = || line.error("Properties has no pos:R:3, so the atoms have no positions");
    Ok((position.ok_or_else(missing)?, width))
}

/// Whether the comment is one that only such atoms have: extended XYZ's, or LAMMPS's.
fn is_declaration(comment: &str, atom: &str) -> bool {
    let is_typical: bool = comment.contains("Lattice=") || comment.contains("Timestep:");
    properties(comment).is_some() || is_typical && width(atom) == 4
}

/// Whether three numbers follow the first word.
fn has_position(line: &str) -> bool {
    line.split_whitespace()
        .skip(1)
        .take(3)
        .filter_map(parse_number)
        .count()
        == 3
}

fn width(line: &str) -> usize {
    line.split_whitespace().count()
}

fn is_named(atom: &str) -> bool {
    let symbol: &str = first_word(atom).0;
    symbol.starts_with(char::is_alphabetic) && parse_number(symbol).is_none()
}

/// Whether the first lines of a molecule could not as well be those of a table with a count.
pub fn is_evident(lines: &[String]) -> bool {
    let [_, comment, atom, ..] = lines else {
        return false;
    };
    let is_typed = |line: &String| first_word(line).0.parse::<u64>().is_ok() || !has_position(line);
    let is_title: bool = width(comment) != width(atom) || has_position(comment);
    is_declaration(comment, atom)
        || is_named(atom)
        || is_title
            && width(atom) == 4
            && atom.matches('.').count() == 3
            && lines[2..].iter().all(is_typed)
}

/// Whether a count and a comment come before the first atom, which sets a molecule apart from a
/// point cloud.
pub fn is_molecule(lines: &mut Lines<'_>) -> bool {
    let look = |lines: &mut Lines<'_>| {
        let count: u128 = lines.next_content(COMMENTS).ok()??.text.parse().ok()?;
        let comment: String = lines.next_line().ok()??.text.to_owned();
        let atom: String = lines.next_content(COMMENTS).ok()??.text.to_owned();
        let is_type = |kind: u64| (1..=ELEMENTS).contains(&kind) || atom.contains('.');
        let is_atom: bool = has_position(&atom)
            && (is_named(&atom) || first_word(&atom).0.parse().is_ok_and(is_type));
        let is_header: bool = comment
            .trim_start_matches(['#', '/', ' '])
            .to_lowercase()
            .starts_with("x y z ");
        if is_declaration(&comment, &atom) || !is_atom || !has_position(&comment) {
            return Some(is_declaration(&comment, &atom) || is_atom && !is_header);
        }
        // The second line may be a comment or a point, and the count tells which.
        let mut atoms: u128 = 1;
        while atoms <= count
            && lines
                .next_content(COMMENTS)
                .ok()?
                .is_some_and(|line| has_position(line.text))
        {
            atoms += 1;
        }
        let is_symbol: bool =
            is_named(&comment) && first_word(&comment).0.matches(char::is_alphabetic).count() <= 2;
        let is_alike: bool = width(&comment) == width(&atom)
            && (is_symbol || !is_named(&comment) && !is_named(&atom));
        Some(atoms == count || !is_alike)
    };
    lines.look_ahead(look) == Some(true)
}

pub fn read(mut lines: Lines<'_>, options: &PointOptions) -> Result<PointSet, Error> {
    let mut collector: Collector = Collector::of_axes(PointFormat::Xyz, 3, options)?;
    let mut frames: usize = 0;
    let mut last_frame: String = String::new();
    while let Some(line) = lines.next_content(COMMENTS)? {
        if line.text.contains(char::is_whitespace) {
            return Err(line.error(format_args!("more follows {last_frame}")));
        }
        let atoms: usize = line.count(line.text, "the number of atoms", COUNT_LIMIT)?;
        last_frame = format!("the {atoms} atoms that line {} declares", line.number);
        frames += 1;
        let comment: Line<'_> = lines.next_line()?.unwrap_or(Line::new(0, ""));
        let declared: Option<(usize, usize)> = properties(comment.text)
            .map(|list: &str| declared_columns(comment, list))
            .transpose()?;
        if frames == 1 && has_position(comment.text) {
            collector
                .notes
                .push(format!("line {} is skipped as the comment", comment.number));
        }
        let expected: String = format!("the last of {last_frame}");
        for _ in 0..atoms {
            let line: Line<'_> = lines.require(COMMENTS, &expected)?;
            let words = || Delimiter::Spaces.split(line.text);
            // Columns after a position are left out anyway. One too few or many before it moves it.
            if let Some((_, width)) =
                declared.filter(|&(at, width)| at != 1 && width != words().count())
            {
                let cause =
                    format_args!("the atom does not have the {width} columns of Properties");
                return Err(line.error(cause));
            }
            if collector.count() == 0 && declared.is_none() && !is_named(line.text) {
                collector
                    .notes
                    .push("column 1 is read as the types of the atoms".into());
            }
            collector.fill(line, &mut words().skip(declared.map_or(1, |(at, _)| at)))?;
            collector.push("line", line.number)?;
        }
    }
    if frames > 1 {
        let note = format!("the atoms of all {frames} frames are taken together");
        collector.notes.push(note);
    }
    collector.finish()
}
