//! `ellipsoid sdp`.

use std::fs;

use crate::run::run;

/// Minimize x₁ + x₂ subject to x₁ ≥ 3 and x₁x₂ ≥ 4: 13/3, at (3, 4/3).
const PROBLEM: &str =
    "2\n2\n-2 2\n1 1\n0 1 1 1 3\n1 1 1 1 1\n2 1 2 2 1\n0 2 1 2 -2\n1 2 1 1 1\n2 2 2 2 1\n";

#[test]
fn both_methods_give_the_objective_in_the_sign_of_the_file() {
    for method in ["interior-point", "simplex"] {
        let answer = run(&["sdp", "-", "--json", "--method", method], PROBLEM).json(0);
        assert_eq!(answer["status"], "optimal");
        for key in ["primal_objective", "dual_objective", "value", "bound"] {
            assert!(
                (answer[key].as_f64().unwrap() - 13.0 / 3.0).abs() < 1e-6,
                "{answer}"
            );
        }
    }
    let summary = run(&["sdp", "-", "--tolerance", "1e-11"], PROBLEM).stdout;
    assert!(
        summary.contains("primal objective  4.333333333e0"),
        "{summary}"
    );
}

#[test]
fn primal_and_dual_are_those_of_the_file() {
    let contradiction = "1\n1\n-2\n1\n0 1 1 1 1\n1 1 1 1 1\n1 1 2 2 -1\n";
    let unbounded = "1\n1\n1\n-1\n1 1 1 1 1\n";
    for (file, status) in [
        (contradiction, "primal_infeasible"),
        (unbounded, "dual_infeasible"),
    ] {
        let answer = run(&["sdp", "-", "--json"], file).json(0);
        assert_eq!(answer["status"], status);
        assert!(answer["primal_objective"].is_null());
    }
}

#[test]
fn a_solve_that_falls_short_exits_with_one() {
    let answer = run(&["sdp", "-", "--json", "--iteration-limit", "5"], PROBLEM).json(1);
    let [value, bound] = ["value", "bound"].map(|key| answer[key].as_f64().unwrap());
    assert_eq!(answer["status"], "iteration_limit");
    assert!((bound..value).contains(&(13.0 / 3.0)), "{answer}");

    let answer = run(&["sdp", "-", "--json", "--time-limit", "0"], PROBLEM).json(1);
    assert!(answer["status"] == "time_limit" && answer["bound"].is_null());
}

#[test]
fn the_solution_file_holds_the_vector_and_both_matrices() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answer.sol");
    let arguments = ["sdp", "-", "--json", "--output", path.to_str().unwrap()];
    run(&arguments, PROBLEM).json(0);
    let file = fs::read_to_string(&path).unwrap();
    let near = |word: &str, expected: f64| (word.parse::<f64>().unwrap() - expected).abs() < 1e-3;
    let (first, second) = file.lines().next().unwrap().split_once(' ').unwrap();
    assert!(near(first, 3.0) && near(second, 4.0 / 3.0), "{file}");
    for (place, expected) in [
        ("1 1 2 2 ", 4.0 / 3.0),
        ("1 2 1 2 ", 2.0),
        ("2 2 1 2 ", -2.0 / 3.0),
    ] {
        let value = file.lines().find_map(|line| line.strip_prefix(place));
        assert!(near(value.unwrap(), expected), "{file}");
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let wrong = PROBLEM.replace("2 2 2 2 1", "2 3 2 2 1");
    run(&["sdp", "-"], wrong).assert_refused(&["standard input", "line 10", "block"]);
    run(&["sdp", "-"], "1\n1\n2000000\n1\n").assert_refused(&["too large for memory", "2000000"]);
    run(&["sdp", "-", "--tolerance", "-1"], PROBLEM).assert_refused(&["positive"]);
}
