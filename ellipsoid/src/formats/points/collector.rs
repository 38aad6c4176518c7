//! Chooses among a file's columns, and gathers the chosen numbers of each record.

use super::set::{PointFormat, PointOptions, PointSet};
use crate::formats::columns::{Label, find, find_all};
use crate::formats::text::Line;
use crate::{Error, ErrorKind};

/// The columns that a reader would use if it were not told otherwise.
pub struct Choice {
    pub coordinates: Vec<usize>,
    pub radius: Option<usize>,
}

impl Choice {
    /// Every column is a coordinate.
    pub fn all(columns: usize) -> Self {
        Self {
            coordinates: (0..columns).collect(),
            radius: None,
        }
    }

    /// Lets the caller's options overrule this choice.
    fn overruled(mut self, names: &[String], options: &PointOptions) -> Result<Self, Error> {
        if !options.columns.is_empty() {
            self.coordinates = find_all(names, &options.columns)?;
            self.radius
                .take_if(|radius| self.coordinates.contains(radius));
        }
        if let Some(wanted) = &options.radius_column {
            self.radius = match find(names, wanted) {
                Err(_) if wanted == "none" => None,
                found => Some(found?),
            };
            if options.columns.is_empty() {
                self.coordinates
                    .retain(|&column| Some(column) != self.radius);
            }
        }
        Ok(self)
    }
}

/// Gathers a [`PointSet`]. A reader fills in `record`, at least where it is wanted, and pushes it.
pub struct Collector {
    pub record: Vec<f64>,
    pub notes: Vec<String>,
    format: PointFormat,
    /// Empty for a column without a name.
    names: Vec<String>,
    choice: Choice,
    wanted: Vec<bool>,
    coordinates: Vec<f64>,
    radii: Vec<f64>,
}

impl Collector {
    pub fn new(
        format: PointFormat,
        names: Vec<String>,
        choice: Choice,
        options: &PointOptions,
    ) -> Result<Self, Error> {
        let choice = choice.overruled(&names, options)?;
        if choice.coordinates.is_empty() {
            let message = "no column holds coordinates; choose some with --columns";
            return Err(Error::new(ErrorKind::Format, message));
        }
        let mut wanted = vec![false; names.len()];
        for &column in choice.coordinates.iter().chain(&choice.radius) {
            if std::mem::replace(&mut wanted[column], true) {
                let names = &names;
                let message = format!("{} is chosen twice", Label { names, column });
                return Err(Error::new(ErrorKind::InvalidSetting, message));
            }
        }
        Ok(Self {
            record: vec![0.0; names.len()],
            notes: Vec::new(),
            format,
            names,
            choice,
            wanted,
            coordinates: Vec::new(),
            radii: Vec::new(),
        })
    }

    /// For records of coordinates alone, which are called x, y and z if there are no more.
    pub fn of_axes(
        format: PointFormat,
        dimension: usize,
        options: &PointOptions,
    ) -> Result<Self, Error> {
        let names = match ["x", "y", "z"].get(..dimension) {
            Some(axes) => axes.iter().map(|&axis| axis.into()).collect(),
            None => vec![String::new(); dimension],
        };
        Self::new(format, names, Choice::all(dimension), options)
    }

    pub fn wants(&self, column: usize) -> bool {
        self.wanted[column]
    }

    pub fn label(&self, column: usize) -> Label<'_> {
        let names = &self.names;
        Label { names, column }
    }

    pub fn dimension(&self) -> usize {
        self.choice.coordinates.len()
    }

    pub fn count(&self) -> usize {
        self.coordinates.len() / self.dimension()
    }

    /// Reads the record from the first of `words`, and leaves the others.
    pub fn fill<'a>(
        &mut self,
        line: Line<'_>,
        words: &mut impl Iterator<Item = &'a str>,
    ) -> Result<(), Error> {
        for column in 0..self.record.len() {
            let word = words.next().unwrap_or_default();
            self.record[column] = line.finite(word, self.label(column))?;
        }
        Ok(())
    }

    /// Keeps the record, which errors call by its `unit` and `number`, as in "line 7".
    pub fn push(&mut self, unit: &str, number: usize) -> Result<(), Error> {
        let refuse = |kind, column: usize, why| {
            let (label, value) = (self.label(column), self.record[column]);
            let message = format!("{unit} {number}: {label} is {value}, {why}");
            Err(Error::new(kind, message))
        };
        let mut chosen = self.choice.coordinates.iter().chain(&self.choice.radius);
        if let Some(&column) = chosen.find(|&&column| !self.record[column].is_finite()) {
            return refuse(ErrorKind::NotFinite, column, "which is not finite");
        }
        if let Some(column) = self.choice.radius {
            if self.record[column] < 0.0 {
                let why = "but a radius cannot be negative";
                return refuse(ErrorKind::InvalidData, column, why);
            }
            make_room(&mut self.radii, 1)?;
            self.radii.push(self.record[column]);
        }
        make_room(&mut self.coordinates, self.choice.coordinates.len())?;
        let point = self
            .choice
            .coordinates
            .iter()
            .map(|&column| self.record[column]);
        self.coordinates.extend(point);
        Ok(())
    }

    pub fn finish(self) -> Result<PointSet, Error> {
        if self.coordinates.is_empty() {
            return Err(no_points());
        }
        let name = |column: usize| match self.names[column].as_str() {
            "" => (column + 1).to_string(),
            name => name.to_owned(),
        };
        let ignored = (0..self.names.len()).filter(|&column| !self.wanted[column]);
        Ok(PointSet {
            format: self.format,
            columns: self.choice.coordinates.iter().copied().map(name).collect(),
            radius_column: self.choice.radius.map(name),
            ignored_columns: ignored.map(name).collect(),
            radii: self.choice.radius.map(|_| self.radii),
            coordinates: self.coordinates,
            notes: self.notes,
        })
    }
}

pub fn no_points() -> Error {
    Error::new(ErrorKind::InvalidData, "the file holds no points")
}

/// Grows by a quarter at a time, since doubling could ask for twice the memory of the points.
pub fn make_room<T>(values: &mut Vec<T>, more: usize) -> Result<(), Error> {
    if values.capacity() - values.len() >= more {
        return Ok(());
    }
    let reserved = values.try_reserve_exact(more + values.len() / 4);
    reserved.map_err(|_| Error::new(ErrorKind::TooLarge, "the points do not fit in memory"))
}
