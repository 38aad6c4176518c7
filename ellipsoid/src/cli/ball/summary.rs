//! The answer and an account of how the file was read, for people and for programs.

use ellipsoid::ball::Ball;
use ellipsoid::formats::PointSet;
use serde_json::json;

use crate::output::printable;

pub fn text(points: &PointSet, ball: &Ball) -> String {
    let mut lines = vec![
        format!("read      {} ({})", describe(points), points.format),
        format!("columns   {}", list(&points.columns)),
    ];
    if let Some(column) = &points.radius_column {
        lines.push(format!("radii     from column {}", name(column)));
    }
    if !points.ignored_columns.is_empty() {
        lines.push(format!("ignored   {}", list(&points.ignored_columns)));
    }
    lines.extend(
        points
            .notes
            .iter()
            .map(|note| format!("note      {}", printable(note))),
    );
    format!("{}\n{ball}", lines.join("\n"))
}

pub fn object(points: &PointSet, ball: &Ball) -> serde_json::Value {
    json!({
        "status": ball.status.to_string(),
        "center": ball.center,
        "radius": ball.radius,
        "lower_bound": ball.lower_bound,
        "support": ball.support,
        "weights": ball.weights,
        "method": ball.method.to_string(),
        "iterations": ball.iterations,
        "pivots": ball.pivots,
        "count": points.count(),
        "dimension": points.dimension(),
        "format": points.format.to_string(),
        "columns": points.columns,
        "radius_column": points.radius_column,
        "ignored_columns": points.ignored_columns,
        "notes": points.notes,
    })
}

/// As in "52 points in 2 dimensions".
pub fn describe(points: &PointSet) -> String {
    let counted =
        |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let inputs = counted(
        points.count(),
        if points.radii.is_some() {
            "ball"
        } else {
            "point"
        },
    );
    format!("{inputs} in {}", counted(points.dimension(), "dimension"))
}

/// A column's name, cut short and safe to show.
pub fn name(column: &str) -> String {
    const LONGEST: usize = 40;
    match column.char_indices().nth(LONGEST) {
        Some((end, _)) => printable(&column[..end]) + "...",
        None => printable(column),
    }
}

/// The names, or the first and last of many.
fn list(columns: &[String]) -> String {
    const SHOWN: usize = 12;
    match columns {
        [first, second, .., last] if columns.len() > SHOWN => {
            format!("{}, {}, ..., {}", name(first), name(second), name(last))
        }
        _ => columns
            .iter()
            .map(|column| name(column))
            .collect::<Vec<_>>()
            .join(", "),
    }
}
