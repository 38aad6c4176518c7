//! Molecules in XYZ: frames of a count, a comment, and `symbol x y z` for each atom.

use super::collector::Collector;
use super::{COUNT_LIMIT, PointFormat, PointOptions, PointSet};
use crate::Error;
use crate::formats::text::Lines;

pub fn read(mut lines: Lines<'_>, options: &PointOptions) -> Result<PointSet, Error> {
    let mut collector = Collector::of_axes(PointFormat::Xyz, 3, options)?;
    let mut frames = 0;
    let mut last_frame = String::new();
    while let Some(line) = lines.next_content(&["#"])? {
        if line.text.contains(char::is_whitespace) {
            return Err(line.error(format_args!("more follows {last_frame}")));
        }
        let atoms = line.count(line.text, "the number of atoms", COUNT_LIMIT)?;
        last_frame = format!("the {atoms} atoms that line {} declares", line.number);
        frames += 1;
        lines.next_line()?;
        let expected = format!("the last of {last_frame}");
        for _ in 0..atoms {
            let line = lines.require(&["#"], &expected)?;
            collector.fill(line, &mut line.text.split_whitespace().skip(1))?;
            collector.push("line", line.number)?;
        }
    }
    if frames > 1 {
        let note = format!("the atoms of all {frames} frames are taken together");
        collector.notes.push(note);
    }
    collector.finish()
}
