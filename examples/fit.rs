//! Fits a linear model by least absolute deviations and by least largest deviation (Chebyshev).
//!
//! `cargo run --release --example fit -- FILE.csv` reads a comma-separated table of numbers, with
//! or without a header, whose last column is the response. Without a file it makes its own data.

use std::error::Error;
use std::process::ExitCode;

use ellipsoid::prelude::*;

/// A leading one for the intercept and then the predictors; and the response.
type Row = (Vec<f64>, f64);

#[convex]
fn total_error(beta: &[f64], rows: &[Row]) -> f64 {
    sum(rows.iter().map(|(a, y)| (dot(a, beta) - y).abs()))
}

#[convex]
fn worst_error(beta: &[f64], rows: &[Row]) -> f64 {
    max(rows.iter().map(|(a, y)| (dot(a, beta) - y).abs()))
}

fn read(path: &str) -> Result<Vec<Row>, Box<dyn Error>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .trim(csv::Trim::All)
        .from_path(path)?;
    let mut rows = Vec::new();
    for (index, record) in reader.records().enumerate() {
        let record = record?;
        let line = record.position().map_or(0, csv::Position::line);
        if index == 0 && record.iter().all(|cell| cell.parse::<f64>().is_err()) {
            continue;
        }
        let mut numbers = vec![1.0];
        for cell in &record {
            let number = cell.parse().ok().filter(|number: &f64| number.is_finite());
            numbers.push(number.ok_or_else(|| format!("line {line}: {cell:?} is not a number"))?);
        }
        let response = numbers.pop().unwrap_or_default();
        rows.push((numbers, response));
    }
    Ok(rows)
}

/// y = 2 + 3a − b, with noise of up to 0.1.
fn made_up() -> Vec<Row> {
    let mut rng = fastrand::Rng::with_seed(1);
    let row = |_| {
        let (a, b, noise) = (rng.f64(), rng.f64(), 0.2 * rng.f64() - 0.1);
        (vec![1.0, a, b], 2.0 + 3.0 * a - b + noise)
    };
    (0..1_000).map(row).collect()
}

fn fit(rows: &[Row]) -> Result<(), Box<dyn Error>> {
    let start = vec![0.0; rows.first().ok_or("there are no rows of numbers")?.0.len()];
    println!(
        "{} rows; x is the intercept and then the slopes\n",
        rows.len()
    );
    let absolute = minimize(TotalError::new(rows)).start(&start).solve()?;
    println!("Least absolute deviations:\n{absolute}\n");
    let chebyshev = minimize(WorstError::new(rows)).start(&start).solve()?;
    println!("Chebyshev:\n{chebyshev}");
    Ok(())
}

fn main() -> ExitCode {
    let path = std::env::args().nth(1);
    let rows = path.as_deref().map_or_else(|| Ok(made_up()), read);
    if let Err(error) = rows.and_then(|rows| fit(&rows)) {
        eprintln!("error: {}: {error}", path.unwrap_or_default());
        return ExitCode::from(2);
    }
    ExitCode::SUCCESS
}
