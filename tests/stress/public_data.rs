//! Published optima, from the folders `convex` and `regression` under `ELLIPSOID_DATA`.

use std::path::{Path, PathBuf};
use std::process::Command;

use ellipsoid::prelude::*;

use crate::draw::{Draw, Precision};
use crate::exact::{largest, matrix, times};
use crate::function::Function;
use crate::judge::Case;
use crate::program::Program;

/// The reference solvers agree to this share of the optimum, or of `LEAST_SIZE` if that is more.
const AGREEMENT: f64 = 3e-8;
const LEAST_SIZE: f64 = 0.01;
/// The relative error of a number printed to twelve digits, and of a reference that is too.
const PRINTED: f64 = 2e-11;
/// Larger problems are for an interior-point method.
const MOST_VARIABLES: usize = 100;

fn text_of(folder: &str, file: &str) -> String {
    let root = std::env::var_os("ELLIPSOID_DATA").expect("ELLIPSOID_DATA names the data's folder");
    std::fs::read_to_string(PathBuf::from(root).join(folder).join(file)).unwrap()
}

/// Each line of a folder's `reference.csv`: a file's name, and its numbers.
fn references(folder: &str) -> Vec<(String, Vec<f64>)> {
    let entry = |line: &str| {
        let (file, numbers) = line.split_once(',').unwrap();
        (
            file.to_string(),
            numbers
                .split(',')
                .map(|cell| cell.parse().unwrap())
                .collect(),
        )
    };
    text_of(folder, "reference.csv")
        .lines()
        .skip(1)
        .map(entry)
        .collect()
}

/// Reads ½xᵀPx + cᵀx + r and its rows, from lines `constant r`, `linear c..`, `square i j v` and
/// `row low high j a j a ..`.
fn read(file: &str, n: usize, optimum: f64) -> Program {
    let mut program = Program::solved(Function::affine(vec![0.0; n], 0.0), vec![0.0; n], optimum);
    let mut half = matrix(n, n, |_, _| 0.0);
    for line in text_of("convex", file).lines() {
        let mut words = line.split_whitespace();
        let keyword = words.next();
        let numbers: Vec<f64> = words.map(|word| word.parse().unwrap()).collect();
        match (keyword, &numbers[..]) {
            (Some("constant"), &[rest]) => program.objective.rest = rest,
            (Some("linear"), _) => program.objective.linear = numbers,
            (Some("square"), &[i, j, entry]) => {
                half[i as usize][j as usize] = entry / 2.0;
                half[j as usize][i as usize] = entry / 2.0;
            }
            (Some("row"), &[low, high, ref terms @ ..]) => {
                let mut row = vec![0.0; n];
                terms
                    .chunks(2)
                    .for_each(|term| row[term[0] as usize] += term[1]);
                if low == high {
                    program.equal(&row, high, 0.0);
                    continue;
                }
                for (sign, limit) in [(-1.0, low), (1.0, high)]
                    .into_iter()
                    .filter(|side| side.1.is_finite())
                {
                    program.below(&times(sign, &row), sign * limit, 0.0);
                }
            }
            _ => panic!("{file}: cannot read {line:?}"),
        }
    }
    if largest(&half.concat()) > 0.0 {
        let Function { linear, rest, .. } = program.objective;
        program.objective = Function {
            linear,
            rest,
            ..Function::form(half)
        };
    }
    program
}

/// What is wrong with the answer under `Auto`, if anything is.
fn fault(program: &Program, optimum: f64) -> Option<String> {
    let answer = match program.solve(Method::Auto) {
        Ok(answer) => answer,
        Err(error) => return Some(error.to_string()),
    };
    let size = optimum.abs().max(LEAST_SIZE);
    let is_at_optimum = |value: f64| (value - optimum).abs() <= Precision::Double.floor() * size;
    // A row with no variable is met if it misses by mere rounding, which the optimum confirms.
    let mut rows = program.clone();
    rows.constraints
        .retain(|row| largest(&row.function.linear) > 0.0);
    let checks = [
        (answer.status == Status::Optimal, "not optimal"),
        (
            is_at_optimum(answer.value) && is_at_optimum(program.objective.value(&answer.x)),
            "another value",
        ),
        (
            is_at_optimum(answer.bound) && answer.bound <= optimum + AGREEMENT * size,
            "a false or loose bound",
        ),
        (rows.is_feasible(&answer.x), "an infeasible point"),
        (answer.states_its_region(), "no \"only within\""),
    ];
    let (_, what) = checks.iter().find(|(holds, _)| !holds)?;
    Some(format!(
        "{what}: {:?}, value {:e}, bound {:e}, truth {optimum:e}, cuts {}",
        answer.status, answer.value, answer.bound, answer.iterations
    ))
}

/// Solves the chosen files as they stand, and then with their variables in other orders.
fn assert_published(is_chosen: impl Fn(&str) -> bool, orders: u64) {
    let (mut solved, mut faults) = (0, vec![]);
    for (file, numbers) in references("convex") {
        let (n, optimum) = (numbers[0] as usize, numbers[1]);
        if n > MOST_VARIABLES || !is_chosen(&file) {
            continue;
        }
        let mut program = read(&file, n, optimum);
        for seed in 0..orders {
            match fault(&program, optimum) {
                Some(fault) => faults.push(format!("{file}, order {seed}: {fault}")),
                None => solved += 1,
            }
            let mut draw = Draw {
                rng: fastrand::Rng::with_seed(seed),
                precision: Precision::Double,
            };
            program.reorder_variables(&draw.order(n));
        }
    }
    assert!(
        solved > 0 && faults.is_empty(),
        "{solved} solved, but:\n{}",
        faults.join("\n")
    );
}

#[test]
#[ignore = "reads ELLIPSOID_DATA"]
fn qpcblend_is_solved_in_any_order_of_its_variables() {
    assert_published(|file| file.contains("QPCBLEND"), 8);
}

/// One row of LIPMWALK4 reads 0 ≤ −7e-18.
#[test]
#[ignore = "reads ELLIPSOID_DATA"]
fn the_control_problems_have_their_published_optima() {
    assert_published(|file| file.starts_with("mpc"), 2);
}

#[test]
#[ignore = "reads ELLIPSOID_DATA"]
fn the_small_netlib_problems_have_their_published_optima() {
    assert_published(|file| file.starts_with("netlib"), 2);
}

#[test]
#[ignore = "reads ELLIPSOID_DATA"]
fn the_small_maros_meszaros_problems_have_their_published_optima() {
    assert_published(
        |file| file.starts_with("maros") && !file.contains("QPCBLEND"),
        2,
    );
}

/// What the example prints for a file, as a user runs it.
fn fit_example(path: &Path) -> String {
    let profile = if cfg!(debug_assertions) {
        "dev"
    } else {
        "release"
    };
    let output = Command::new(env!("CARGO"))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args([
            "run",
            "--quiet",
            "--profile",
            profile,
            "--example",
            "fit",
            "--",
        ])
        .arg(path)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "reads ELLIPSOID_DATA"]
fn the_fit_example_takes_a_duplicated_column() {
    let mut fits = 0;
    for (file, numbers) in references("regression") {
        let text = text_of("regression", &file);
        let predictors = text.lines().next().unwrap().matches(',').count();
        for j in 0..predictors {
            let widen = |line: &str| format!("{},{line}\n", line.split(',').nth(j).unwrap());
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("twice-{j}-{file}"));
            std::fs::write(&path, text.lines().map(widen).collect::<String>()).unwrap();
            let printed = fit_example(&path);
            let second_words = |first: &str| -> Vec<&str> {
                let lines = printed.lines().filter_map(|line| line.strip_prefix(first));
                lines
                    .filter_map(|rest| rest.split_whitespace().next())
                    .collect()
            };
            assert_eq!(second_words("status "), ["optimal"; 2], "{printed}");
            let (values, bounds) = (second_words("value "), second_words("bound "));
            for (k, optimum) in numbers[1..].iter().enumerate() {
                let error = |word: &str| word.parse::<f64>().unwrap() / optimum - 1.0;
                let (value, bound) = (error(values[k]), error(bounds[k]));
                assert!(
                    value.abs() <= Precision::Double.floor(),
                    "expected {optimum}:\n{printed}"
                );
                assert!(
                    bound <= PRINTED && value >= -PRINTED,
                    "expected {optimum}:\n{printed}"
                );
                fits += 1;
            }
        }
    }
    assert!(fits > 0);
}
