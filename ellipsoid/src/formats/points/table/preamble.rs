//! Finds what stands above the first point: titles, a count and a header.

use super::count::Declared;
use super::names::Role;
use crate::Error;
use crate::formats::table::{
    Delimiter, Kind, Layout, Row, is_subheading, is_unit, take_numbered_header,
};

/// Takes the rows above the first point, and returns the count if there is one.
pub fn take(layout: &mut Layout<'_>) -> Result<Option<Declared>, Error> {
    let mut declared: Option<Declared> = Declared::take(layout)?;
    let shape = &layout.shape;
    // Qhull's rbox follows the dimension with its own command line.
    let is_rbox = |row: &Row<'_>| row.cells.get(1) == Some(&"rbox");
    // A point, or a damaged one.
    let is_point = |row: &Row<'_>| {
        let fits: bool = (shape.filled..=shape.width).contains(&row.cells.len());
        (row.numbers > row.texts || fits && row.numbers >= shape.numbers) && !is_rbox(row)
    };
    let above: &[Row<'_>] =
        &layout.rows[..layout.rows.iter().take_while(|row| !is_point(row)).count()];
    let is_wordy = |(_, row): &(usize, &Row<'_>)| {
        // A lone letter such as `t` or `h` is more often a heading than a unit.
        let is_units = |cell: &&str| {
            is_unit(cell) || is_subheading(cell) && !cell.starts_with(char::is_alphabetic)
        };
        row.cells.iter().all(|cell| Kind::of(cell) != Kind::Number)
            && !row.cells.iter().all(is_units)
    };
    let names =
        |(index, row): (usize, &Row<'_>)| Some((index, layout.header_names(row.line.text)?));
    let headers = above.iter().enumerate().filter(is_wordy).filter_map(names);
    let is_units = |index: usize| {
        index > 0
            && (above[index].cells[0].is_empty() && above[index - 1].filled >= above[index].filled
                || above[index].cells.iter().copied().all(is_subheading))
    };
    // Of the headers with the most known names, the last.
    if let Some((index, names)) =
        headers.max_by_key(|(index, names)| (known_names(names), !is_units(*index)))
    {
        layout.take_header(index, names);
        return Ok(declared);
    }
    let is_title = |row: &&Row<'_>| {
        row.numbers == 0 || row.texts > row.numbers && row.filled != shape.filled || is_rbox(row)
    };
    let (titles, above): (usize, usize) = (above.iter().take_while(is_title).count(), above.len());
    take_numbered_header(layout, above)?;
    if layout.header.is_none() {
        if let Some([title, first]) = layout
            .rows
            .get(titles.wrapping_sub(1)..)
            .and_then(<[_]>::first_chunk)
        {
            check_title(title, first, layout.dialect.delimiter)?;
        }
        layout.skip(titles, "a title");
        if declared.is_none() && titles > 0 {
            declared = Declared::take(layout)?;
        }
        layout.take_commented_header(|names: &[String], is_list: bool| {
            is_list || known_names(names) > 0
        });
    }
    Ok(declared)
}

fn known_names(names: &[String]) -> usize {
    let known =
        |name: &&String| !matches!(Role::of(name), Role::Unknown | Role::Label | Role::Color);
    names.iter().filter(known).count()
}

/// Refuses to take for a title what is more likely the header of other rows than these.
fn check_title(title: &Row<'_>, first: &Row<'_>, delimiter: Delimiter) -> Result<(), Error> {
    let names: &[&str] = &title.cells[..title.filled];
    let is_list: bool =
        delimiter != Delimiter::Spaces && names.len() > 1 && !title.line.text.contains(' ');
    let is_axis = |name: &&str| matches!(Role::of(name), Role::Axis(_) | Role::Radius);
    if title.numbers == 0 && (is_list || names.iter().all(is_axis)) {
        let (found, line, named) = (first.cells.len(), title.line.number, names.len());
        let cause =
            format_args!("the row has {found} cells, but the header on line {line} has {named}");
        return Err(first.line.error(cause));
    }
    Ok(())
}
