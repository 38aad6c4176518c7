//! Tells the formats apart by their first bytes.

use super::{PointFormat, first_word, is_any, npy, obj, off, stl, tsplib};
use crate::formats::text::{Lines, parse_number};

/// How many bytes are looked at.
pub const HEAD: u64 = 1 << 14;

pub fn format(head: &[u8]) -> PointFormat {
    if head.starts_with(npy::MAGIC) {
        return PointFormat::Npy;
    }
    let lines = first_lines(head);
    let mut content = lines
        .iter()
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let first = content.next().map_or("", String::as_str);
    let keyword = first_word(first).0;
    let second_keyword = content.next().map_or("", |line| first_word(line).0);
    let binary = is_binary(head);
    if is_any(first, &["ply"]) {
        PointFormat::Ply
    } else if binary
        && head
            .iter()
            .take(stl::FIRST_TRIANGLE_END)
            .any(|&byte| byte == 0)
        || is_any(keyword, &["solid"]) && is_any(second_keyword, &["facet", "endsolid"])
    {
        PointFormat::Stl
    } else if off::is_header(first) {
        PointFormat::Off
    } else if tsplib::is_header(&lines) {
        PointFormat::Tsplib
    } else if obj::is_model(&lines) {
        PointFormat::Obj
    } else if is_molecule(head) && lines.get(2).is_some_and(|line| is_named_atom(line)) {
        PointFormat::Xyz
    } else {
        PointFormat::Table
    }
}

/// Whether the bytes are text in no encoding. A file that the decoder knows by its first bytes,
/// such as an archive, does not count: the decoder has more to say about it.
pub fn is_binary(head: &[u8]) -> bool {
    let Ok(mut lines) = Lines::new(head) else {
        return false;
    };
    loop {
        match lines.next_line() {
            Ok(Some(_)) => {}
            end => return end.is_err(),
        }
    }
}

/// Whether a count and a comment come before the first atom, which sets a molecule apart from a
/// point cloud.
pub fn is_molecule(head: &[u8]) -> bool {
    let lines = first_lines(head);
    let [count, comment, atom, ..] = &lines[..] else {
        return false;
    };
    let is_element = |word: &str| matches!(word.parse(), Ok(1..=118));
    let is_numbered_atom = |line: &str| is_element(first_word(line).0) && has_position(line);
    let is_point = |line: &str| {
        let letters = first_word(line).0.chars().filter(|c| c.is_alphabetic());
        letters.count() <= 2
            && line.split_whitespace().count() == atom.split_whitespace().count()
            && has_position(line)
    };
    count.parse::<u128>().is_ok()
        && (is_named_atom(atom) || is_numbered_atom(atom))
        && !is_point(comment)
}

fn is_named_atom(line: &str) -> bool {
    let symbol = first_word(line).0;
    symbol.starts_with(char::is_alphabetic) && parse_number(symbol).is_none() && has_position(line)
}

/// Whether three numbers follow the first word.
fn has_position(line: &str) -> bool {
    let position = line.split_whitespace().skip(1).take(3);
    position.filter_map(parse_number).count() == 3
}

/// The trimmed lines, from the first that is not blank and for as long as they are text.
fn first_lines(head: &[u8]) -> Vec<String> {
    let mut found = Vec::new();
    if let Ok(mut lines) = Lines::new(head) {
        while let Ok(Some(line)) = lines.next_line() {
            let text = line.text.trim();
            if !(found.is_empty() && text.is_empty()) {
                found.push(text.to_owned());
            }
        }
    }
    found
}
