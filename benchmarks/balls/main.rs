//! Smallest enclosing balls beside CGAL and Clarabel, and the command on large files.
//!
//! `benchmarks/balls/run` builds what this needs and runs it. Arguments pick among the tables.

mod peers;

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::process::Command;
use std::time::Duration;

use ellipsoid::Status;
use ellipsoid::ball::{Ball, Problem, around, around_flat};
use ellipsoid_benchmarks::{best_time, gaussian};
use fastrand::Rng;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

type Table = fn() -> Outcome;

const BUDGET: Duration = Duration::from_millis(800);
const MILLION: usize = 1_000_000;

fn main() -> Outcome {
    let picked: Vec<_> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let tables: [(&str, Table); 4] = [
        ("cgal", beside_cgal),
        ("clarabel", beside_clarabel),
        ("hard", hard_sets),
        ("command", command),
    ];
    for (name, table) in tables {
        if picked.is_empty() || picked.iter().any(|word| word == name) {
            table()?;
            println!();
        }
    }
    Ok(())
}

fn gaussians(count: usize, seed: u64) -> Vec<f64> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|_| gaussian(&mut rng)).collect()
}

/// The unit vectors and the origin.
fn simplex(n: usize) -> Vec<f64> {
    (0..n * (n + 1))
        .map(|entry| f64::from(entry / n == entry % n))
        .collect()
}

fn time<'a>(problem: impl Fn() -> Problem<'a>) -> Outcome<(f64, Ball)> {
    let (seconds, ball) = best_time(BUDGET, || problem().solve());
    match ball? {
        ball if ball.status == Status::Optimal => Ok((seconds, ball)),
        ball => Err(format!("the solve fell short:\n{ball}").into()),
    }
}

fn beside_cgal() -> Outcome {
    println!(
        "| A million | n | Ours, ms | CGAL, ms | Ratio | Least ratio | Plain passes | Our gap | CGAL's radius differs |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for has_radii in [false, true] {
        cgal_row::<2>(has_radii)?;
        cgal_row::<3>(has_radii)?;
        cgal_row::<10>(has_radii)?;
    }
    Ok(())
}

/// The mean over three sets, since both solvers' times depend on the draw.
fn cgal_row<const N: usize>(has_radii: bool) -> Outcome {
    const SETS: u64 = 3;
    let (mut ours, mut theirs, mut pass) = (0.0, 0.0, 0.0);
    let (mut least, mut gap, mut difference) = (f64::INFINITY, 0.0_f64, 0.0_f64);
    for seed in 0..SETS {
        let coordinates = gaussians(N * MILLION, seed);
        let points = coordinates.as_chunks::<N>().0;
        let mut rng = Rng::with_seed(SETS + seed);
        let radii: Vec<_> = points
            .iter()
            .map(|_| rng.f64() * f64::from(has_radii))
            .collect();
        let (seconds, ball) = time(|| match has_radii {
            true => around(points).radii(&radii),
            false => around(points),
        })?;
        let (cgal_seconds, cgal_radius) = peers::cgal(&coordinates, &radii, BUDGET)?;
        let read = if has_radii { &radii[..] } else { &[] };
        pass += best_time(BUDGET / 4, || plain_pass(&coordinates) + plain_pass(read)).0;
        (ours, theirs) = (ours + seconds, theirs + cgal_seconds);
        least = least.min(cgal_seconds / seconds);
        gap = gap.max(ball.gap() / ball.radius);
        difference = difference.max((cgal_radius / ball.radius - 1.0).abs());
    }
    println!(
        "| {} | {N} | {:.2} | {:.1} | {:.1} | {least:.1} | {:.1} | {gap:.0e} | {difference:.0e} |",
        if has_radii { "balls" } else { "points" },
        1e3 * ours / SETS as f64,
        1e3 * theirs / SETS as f64,
        theirs / ours,
        ours / pass,
    );
    Ok(())
}

/// Adds up the numbers, in enough chains that only the memory sets the pace.
fn plain_pass(numbers: &[f64]) -> f64 {
    let mut sums = [0.0; 16];
    for chunk in std::hint::black_box(numbers).as_chunks::<16>().0 {
        sums.iter_mut()
            .zip(chunk)
            .for_each(|(sum, number)| *sum += number);
    }
    sums.iter().sum()
}

fn beside_clarabel() -> Outcome {
    println!(
        "| Points | n | Ours, ms | Clarabel as cones, ms | Clarabel as a QP, ms | Ratio to the faster | Our gap | Clarabel's error |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (name, coordinates, n) in [
        ("31, a simplex", simplex(30), 30),
        ("1,000 Gaussian", gaussians(100_000, 0), 100),
    ] {
        let (ours, ball) = time(|| around_flat(&coordinates, n))?;
        let cones = peers::clarabel_cones(&coordinates, n, BUDGET)?;
        let quadratic = peers::clarabel_quadratic(&coordinates, n, BUDGET)?;
        let (faster, radius) = if cones.0 < quadratic.0 {
            cones
        } else {
            quadratic
        };
        println!(
            "| {name} | {n} | {:.3} | {:.3} | {:.3} | {:.1} | {:.0e} | {:.0e} |",
            1e3 * ours,
            1e3 * cones.0,
            1e3 * quadratic.0,
            faster / ours,
            ball.gap() / ball.radius,
            (radius / ball.radius - 1.0).abs(),
        );
    }
    Ok(())
}

fn hard_sets() -> Outcome {
    println!("| Points | Count | n | Ours, ms | Support | Pivots | Our gap |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let angle = |i: i32| std::f64::consts::TAU * f64::from(i) / 1e5;
    let mut circle: Vec<[f64; 2]> = (0..100_000).map(|i| angle(i).sin_cos().into()).collect();
    let ordered = circle.as_flattened().to_vec();
    Rng::with_seed(0).shuffle(&mut circle);
    let sphere = |count: usize, n: usize| {
        let mut coordinates = gaussians(count * n, 0);
        for point in coordinates.chunks_mut(n) {
            let length = point.iter().map(|x| x * x).sum::<f64>().sqrt();
            point
                .iter_mut()
                .for_each(|x| *x = (*x / length * 1e10).round() / 1e10);
        }
        coordinates
    };
    for (name, coordinates, n) in [
        ("a triangle", simplex(2), 2),
        ("a circle, in order", ordered, 2),
        ("a circle, shuffled", circle.into_flattened(), 2),
        ("a sphere, to ten digits", sphere(MILLION, 3), 3),
        ("a sphere, to ten digits", sphere(10_000, 100), 100),
        ("Gaussian", gaussians(10 * MILLION, 0), 100),
        ("Gaussian", gaussians(10 * MILLION, 0), 1000),
        ("Gaussian", gaussians(10 * MILLION, 0), 10_000),
        ("a simplex", simplex(1000), 1000),
    ] {
        let (seconds, ball) = time(|| around_flat(&coordinates, n))?;
        println!(
            "| {name} | {} | {n} | {:.3} | {} | {} | {:.0e} |",
            coordinates.len() / n,
            1e3 * seconds,
            ball.support.len(),
            ball.pivots,
            ball.gap() / ball.radius,
        );
    }
    Ok(())
}

fn command() -> Outcome {
    println!(
        "| Rows of a CSV, n = 3 | File, MB | Time, s | Over the first | Peak memory, MB | Over the coordinates |"
    );
    println!("|--:|--:|--:|--:|--:|--:|");
    let path = std::env::temp_dir().join(format!("ellipsoid-balls-{}.csv", std::process::id()));
    let mut first = None;
    for rows in [MILLION, 10 * MILLION] {
        let mut file = BufWriter::new(File::create(&path)?);
        writeln!(file, "x,y,z")?;
        for [x, y, z] in gaussians(3 * rows, 0).as_chunks().0 {
            writeln!(file, "{x:.9},{y:.9},{z:.9}")?;
        }
        file.into_inner()?.sync_all()?;
        let mut timed = Command::new("/usr/bin/time");
        timed
            .args(["-f", "%M"])
            .arg(peers::program("ELLIPSOID_COMMAND")?)
            .arg("ball")
            .arg(&path);
        let (seconds, output) = best_time(5 * BUDGET, || timed.output());
        let (output, size) = (output?, fs::metadata(&path)?.len());
        fs::remove_file(&path)?;
        let report = String::from_utf8(output.stderr)?;
        let peak = 1024.0 * report.trim().parse::<f64>().map_err(|_| report.clone())?;
        println!(
            "| {rows} | {:.0} | {seconds:.3} | {:.1} | {:.0} | {:.2} |",
            size as f64 / 1e6,
            seconds / *first.get_or_insert(seconds),
            peak / 1e6,
            peak / (24 * rows) as f64,
        );
    }
    Ok(())
}
