//! The vertices of a Wavefront OBJ model.

use super::collector::Collector;
use super::set::{PointFormat, PointOptions, PointSet};
use crate::Error;
use crate::formats::text::{Line, Lines, first_word, is_any, listed, quote, words};

/// Every statement but `v`. An unknown one may be a damaged vertex, so it is refused.
const OTHER_STATEMENTS: &str = "f vn vt vp vc l p g o s usemtl mtllib usemap maplib mg cstype \
    deg bmat step curv curv2 surf parm trim hole scrv sp end con bevel c_interp d_interp lod \
    shadow_obj trace_obj ctech stech";

fn is_other_statement(keyword: &str) -> bool {
    listed(keyword, OTHER_STATEMENTS)
}

/// Whether the first lines of a file are those of a model, and not a table with a row named `v`.
pub fn is_model(lines: &[String]) -> bool {
    let is_vertex = |line: &String| is_any(first_word(line).0, &["v"]);
    let is_statement =
        |line: &String| is_vertex(line) || words(line).next().is_none_or(is_other_statement);
    // The last line may be cut short.
    let whole = &lines[..lines.len().saturating_sub(1)];
    let fits = |pair: &[String]| continues(&pair[0]) || is_statement(&pair[1]);
    lines.iter().any(is_vertex) && is_statement(&lines[0]) && whole.windows(2).all(fits)
}

pub fn read(mut lines: Lines<'_>, options: &PointOptions) -> Result<PointSet, Error> {
    let mut collector = Collector::of_axes(PointFormat::Obj, 3, options)?;
    let mut statement = String::new();
    while let Some(line) = lines.next_content(&["#"])? {
        let number = line.number;
        statement.clear();
        statement.push_str(line.text);
        let is_list = continues(&statement);
        while is_list
            && statement.ends_with('\\')
            && let Some(more) = lines.next_line()?
        {
            statement.pop();
            statement.push(' ');
            statement.push_str(more.text.trim_end());
        }
        let line = Line::new(number, &statement);
        let mut words = words(line.text);
        let keyword = words.next().unwrap_or_default();
        if is_any(keyword, &["v"]) {
            collector.fill(line, &mut words)?;
            for extra in words {
                line.finite(extra, "the vertex's weight or color")?;
            }
            collector.push("line", number)?;
        } else if !is_other_statement(keyword) {
            let cause = format_args!("{} is not a statement of OBJ", quote(keyword));
            return Err(line.error(cause));
        }
    }
    collector.finish()
}

/// A backslash continues a list of numbers. After a name it is the end of a Windows path.
fn continues(statement: &str) -> bool {
    let named = ["g", "o", "usemtl", "mtllib"];
    statement.ends_with('\\') && !is_any(first_word(statement).0, &named)
}
