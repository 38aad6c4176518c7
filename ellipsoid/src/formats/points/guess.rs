//! Tells the formats apart by their first bytes.

use super::set::PointFormat;
use super::{npy, obj, off, stl, tsplib, xyz};
use crate::formats::text::{Lines, first_word, is_any};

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
    } else if off::is_header(first) || off::is_qhull(&lines) {
        PointFormat::Off
    } else if tsplib::is_header(&lines) {
        PointFormat::Tsplib
    } else if obj::is_model(&lines) {
        PointFormat::Obj
    } else if xyz::is_evident(&lines)
        && Lines::new(head).is_ok_and(|mut all| xyz::is_molecule(&mut all))
    {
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
