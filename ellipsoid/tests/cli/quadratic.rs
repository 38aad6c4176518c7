//! `ellipsoid maxcut` and `ellipsoid qp`.

use serde_json::json;

use crate::run::run;

const PENTAGON: &str = "5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 1\n";

#[test]
fn maxcut_prints_a_side_for_each_node() {
    let answer = run(&["maxcut", "-", "--json", "--seed", "3"], PENTAGON).json(0);
    assert_eq!(
        [&answer["status"], &answer["value"], &answer["bound"]],
        [&json!("optimal"), &json!(4.0), &json!(4.0)]
    );
    let x: Vec<i8> = serde_json::from_value(answer["x"].clone()).unwrap();
    assert_eq!((0..5).filter(|&i| x[i] == -x[(i + 1) % 5]).count(), 4);
}

#[test]
fn maxcut_names_the_nodes_of_a_table() {
    let table = "source,target\nhub,a\nhub,b\n";
    let summary = run(&["maxcut", "-"], table).stdout;
    assert!(
        summary.contains("side +1     hub\nside -1     a, b"),
        "{summary}"
    );
    let answer = run(&["maxcut", "-", "--format", "csv", "--json"], table).json(0);
    assert_eq!(answer["names"], json!(["hub", "a", "b"]));
}

#[test]
fn a_time_limit_leaves_the_best_answer_so_far_and_its_bound() {
    let answer = run(&["maxcut", "-", "--json", "--time-limit", "0"], PENTAGON).json(0);
    assert_eq!(
        [&answer["status"], &answer["bound"], &answer["cut_short"]],
        [&json!("feasible"), &json!(5.0), &json!(true)]
    );
}

#[test]
fn qp_answers_in_the_sense_of_the_file() {
    let answer = run(
        &["qp", "-", "--json", "--format", "boxqp"],
        "2\n1 -1\n-2 3\n3 0\n",
    )
    .json(0);
    assert_eq!(
        [&answer["value"], &answer["x"]],
        [&json!(2.0), &json!([1.0, 1.0])]
    );
    assert!(answer["bound"].as_f64().unwrap() >= 2.0);
    let summary = run(&["qp", "-"], "min\n -size\nbounds\n size <= 3\nend").stdout;
    assert!(
        summary.contains("value       -3.0") && summary.contains("size      3.0"),
        "{summary}"
    );
}

#[test]
fn a_proof_of_infeasibility_is_an_answer_and_a_failed_search_is_not() {
    let answer = run(&["qp", "-", "--json"], "min\n x\nst\n [ x^2 ] <= -1\nend").json(0);
    assert_eq!(
        [&answer["status"], &answer["x"]],
        [&json!("infeasible"), &json!([])]
    );
    let parity = "min\nst\n 2a + 2b + 2c + 2d + 2e = 5\nbinary\n a b c d e\nend";
    let answer = run(&["qp", "-", "--json", "--no-cuts", "--starts", "4"], parity).json(1);
    assert_eq!(answer["status"], "no_feasible_point");
}

#[test]
fn bad_input_is_refused_with_its_line_and_cause() {
    run(&["maxcut", "-"], "2 1\n1 3 1\n").assert_refused(&["standard input", "line 2", "node 3"]);
    run(&["maxcut", "-", "--tolerance", "0"], PENTAGON).assert_refused(&["tolerance"]);
    run(&["qp", "-"], "min\n x\nsemi-continuous\n x\nend")
        .assert_refused(&["line 4", "\"x\" is a semi-continuous"]);
}
