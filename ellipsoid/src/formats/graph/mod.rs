//! Graphs: counted edge lists, DIMACS files, matrices and tables of edges.

mod counted;
mod file;
mod header;
mod nodes;
mod table;

use std::io::Read;

pub use file::{GraphFile, GraphFormat, GraphOptions};

use super::text::{Lines, first_word, is_any, is_matrix_market, words};
use crate::Error;

/// Reads a graph in the given format, or in the one that its first line suggests.
///
/// ```
/// let file = "from,to,weight\nmill,ford,2\nford,inn,0.5\n";
/// let roads = ellipsoid::formats::read_graph(file.as_bytes(), None)?;
/// assert_eq!(roads.names, ["mill", "ford", "inn"]);
/// assert_eq!(roads.graph.edges(), [(0, 1, 2.0), (1, 2, 0.5)]);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
///
/// # Errors
///
/// If the text cannot be read, does not follow the format or is ambiguous, with the line and the
/// cause.
pub fn read_graph(reader: impl Read, format: Option<GraphFormat>) -> Result<GraphFile, Error> {
    read_graph_with(
        reader,
        &GraphOptions {
            format,
            ..GraphOptions::default()
        },
    )
}

/// As [`read_graph`], with options that settle what a table leaves open.
///
/// ```
/// use ellipsoid::formats::{GraphOptions, read_graph_with};
///
/// let mut options = GraphOptions::default();
/// options.columns = vec!["from".into(), "to".into(), "time".into()];
/// let roads = read_graph_with("from,to,cost,time\nmill,ford,2,7\n".as_bytes(), &options)?;
/// assert_eq!(roads.graph.edges(), [(0, 1, 7.0)]);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
///
/// # Errors
///
/// As for [`read_graph`].
pub fn read_graph_with(mut reader: impl Read, options: &GraphOptions) -> Result<GraphFile, Error> {
    read(&mut reader, options)
}

fn read(reader: &mut dyn Read, options: &GraphOptions) -> Result<GraphFile, Error> {
    let mut lines: Lines<'_> = Lines::with_encoding(reader, options.encoding.as_deref())?;
    let for_table: bool = !options.columns.is_empty() || options.header_line.is_some();
    let format: GraphFormat = match options.format {
        _ if is_matrix_market(&mut lines) && !for_table => GraphFormat::MatrixMarket,
        Some(format) => format,
        None if for_table => GraphFormat::Csv,
        None if is_dimacs(&mut lines) => GraphFormat::Dimacs,
        None => return read_list(lines, options),
    };
    match format {
        GraphFormat::Gset => counted::read_gset(&mut lines),
        GraphFormat::Dimacs => counted::read_dimacs(&mut lines),
        GraphFormat::MatrixMarket => counted::read_matrix(&mut lines),
        GraphFormat::Csv => table::read(lines, options),
    }
}

/// Whether the lines begin as in DIMACS, and not as edges of nodes that are named c and p.
fn is_dimacs(lines: &mut Lines<'_>) -> bool {
    let is_problem = |line: &String| match words(line).collect::<Vec<&str>>()[..] {
        ["p" | "P", kind, .., last] => {
            kind == "edge" || words(line).count() > 3 && !last.ends_with('}')
        }
        ["e" | "E", node, _, ..] => node.parse::<u64>().is_ok(),
        _ => false,
    };
    let head: [Vec<String>; 2] = [counted::COMMENTS, &["#", "%", "//", "c", "C"]]
        .map(|marks: &[&str]| lines.preview(marks, 1));
    head[0]
        .iter()
        .any(|line| is_any(first_word(line).0, &["c", "p"]))
        && head[1].iter().any(is_problem)
}

/// Reads a list of edges whose first line may be the numbers of nodes and edges.
fn read_list(mut lines: Lines<'_>, options: &GraphOptions) -> Result<GraphFile, Error> {
    let (is_counted, note): (bool, Option<String>) = lines.look_ahead(counted::weigh_first_line);
    let mut file: GraphFile = match is_counted {
        true => counted::read_gset(&mut lines)?,
        false => table::read(lines, options)?,
    };
    file.notes.extend(note);
    Ok(file)
}
