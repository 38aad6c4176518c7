//! Finds the columns that a caller names, and names them in errors.

use std::fmt::{self, Display};

use super::text::quote;
use crate::{Error, ErrorKind};

/// The column with this name, in this or else in any letter case, or else with this number.
pub fn find(names: &[String], wanted: &str) -> Result<usize, Error> {
    let wanted = wanted.trim();
    let refuse = |message: String| Err(Error::new(ErrorKind::InvalidSetting, message));
    let number = wanted
        .parse()
        .ok()
        .filter(|n| (1..=names.len()).contains(n));
    for fold in [str::to_owned, str::to_lowercase] {
        let same = |&column: &usize| !wanted.is_empty() && fold(&names[column]) == fold(wanted);
        let mut matches = (0..names.len()).filter(same);
        match (matches.next(), matches.next()) {
            (Some(column), None) => return Ok(column),
            (Some(_), Some(_)) => {
                let name = quote(wanted);
                return refuse(format!("several columns are named {name}; give a number"));
            }
            _ => {}
        }
    }
    if let Some(number) = number {
        return Ok(number - 1);
    }
    const SHOWN: usize = 12;
    let shown = (0..names.len().min(SHOWN)).map(|column| Label { names, column }.name());
    let mut known = shown.collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN {
        known += &format!(" and {} more", names.len() - SHOWN);
    }
    let name = quote(wanted);
    refuse(format!(
        "there is no column {name}; the columns are {known}"
    ))
}

/// The columns that are `wanted`: each one alone, or a range of them such as `2-4`.
pub fn find_all(names: &[String], wanted: &[String]) -> Result<Vec<usize>, Error> {
    let range = |text: &str| {
        let (first, last) = text.split_once('-')?;
        Some(find(names, first).ok()?..=find(names, last).ok()?).filter(|range| !range.is_empty())
    };
    let mut columns: Vec<usize> = Vec::new();
    for text in wanted {
        match find(names, text) {
            Ok(column) => columns.push(column),
            Err(error) => columns.extend(range(text).ok_or(error)?),
        }
    }
    Ok(columns)
}

/// A column, as an error names it.
#[derive(Clone, Copy)]
pub struct Label<'a> {
    pub names: &'a [String],
    pub column: usize,
}

impl Label<'_> {
    fn name(self) -> String {
        match self.names[self.column].as_str() {
            "" => (self.column + 1).to_string(),
            name => quote(name),
        }
    }
}

impl Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "column {}", self.name())
    }
}
