//! The public sets, and their reference values.

use std::fs::{self, File};
use std::path::PathBuf;

use ellipsoid::formats::{read_graph, read_qp};
use ellipsoid::quadratic::{Graph, Model};

use crate::Outcome;

pub struct Instance {
    pub name: String,
    path: PathBuf,
    /// The heading and the cell of each column of the reference table.
    cells: Vec<(String, String)>,
}

/// The instances of `set` whose file starts with `prefix`.
pub fn instances(set: &str, prefix: &str) -> Outcome<Vec<Instance>> {
    let data = std::env::var_os("ELLIPSOID_DATA").ok_or("ELLIPSOID_DATA is not set")?;
    let folder = PathBuf::from(data).join(set);
    let table = fs::read_to_string(folder.join("reference.csv"))?;
    let mut rows = table
        .lines()
        .map(|row| row.split(',').map(str::to_owned).collect::<Vec<_>>());
    let headings = rows.next().ok_or("the reference table is empty")?;
    let instance = |row: Vec<String>| Instance {
        name: row[0][prefix.len()..].trim_end_matches(".txt").to_owned(),
        path: folder.join(&row[0]),
        cells: headings.iter().cloned().zip(row).collect(),
    };
    Ok(rows
        .filter(|row| row[0].starts_with(prefix))
        .map(instance)
        .collect())
}

impl Instance {
    pub fn reference(&self, heading: &str) -> Outcome<f64> {
        let cell = self.cells.iter().find(|cell| cell.0 == heading);
        Ok(cell
            .ok_or_else(|| format!("no column is headed {heading}"))?
            .1
            .parse()?)
    }

    pub fn graph(&self) -> Outcome<Graph> {
        Ok(read_graph(File::open(&self.path)?, None)?.graph)
    }

    pub fn model(&self) -> Outcome<Model> {
        Ok(read_qp(File::open(&self.path)?, None)?.model)
    }
}
