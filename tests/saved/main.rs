//! The saved forms of balls, eigenpairs, and semidefinite and quadratic solutions.

use std::fmt::Debug;

use ellipsoid::ball::{Ball, enclose};
use ellipsoid::nalgebra::{self, dmatrix};
use ellipsoid::quadratic::{self, Graph, Model, knapsack, locate_sensors, max_cut};
use ellipsoid::{Status, sdp};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Checks the result in a text format and in a binary one, and that a later format is refused.
fn assert_round_trips<T: Serialize + DeserializeOwned + PartialEq + Debug>(result: &T) {
    let text = serde_json::to_string(result).unwrap();
    assert!(text.starts_with(r#"{"format":1,"#), "{text}");
    assert_eq!(&serde_json::from_str::<T>(&text).unwrap(), result);
    let bytes = postcard::to_allocvec(result).unwrap();
    assert_eq!(&postcard::from_bytes::<T>(&bytes).unwrap(), result);
    let later = serde_json::from_str::<T>(r#"{"format":2,"status":7}"#).unwrap_err();
    assert!(later.to_string().contains("format 2"), "{later}");
}

/// Minimizes the trace with a corner of 3 and a weighted diagonal block of this trace.
fn semidefinite(trace: f64) -> sdp::Solution {
    let mut problem = sdp::Problem::new();
    let (x, d) = (problem.semidefinite_block(2), problem.diagonal_block(3));
    problem.minimize(x.trace() + d.entry(0, 0));
    problem.at_least(x.entry(0, 1), 3.0);
    problem.equal(d.trace(), trace);
    problem.solver().solve().unwrap()
}

#[test]
fn every_result_is_read_back_as_it_was() {
    assert_round_trips(&enclose(&[[0.1, 0.0], [3.0, 7.0], [8.0, 0.3]]).unwrap());
    assert_round_trips(
        &sdp::least_eigenpair(&dmatrix![1.0, 2.0; 2.0, 3.0])
            .solve()
            .unwrap(),
    );
    assert_round_trips(&semidefinite(1.0));
    assert_round_trips(&knapsack(&[4.0, 5.0], &[2.0, 3.0], 4.0).solve().unwrap());
    let graph = Graph::new(3, [(0, 2, 5.0), (1, 2, 5.0)]).unwrap();
    assert_round_trips(&max_cut(&graph).solve().unwrap());
    assert_round_trips(
        &locate_sensors(&graph, &[[0.0, 0.0], [6.0, 0.0]])
            .solve()
            .unwrap(),
    );
}

#[test]
fn infinities_keep_their_signs() {
    let proof = semidefinite(-1.0);
    assert_eq!(
        (proof.value, proof.errors[0]),
        (f64::INFINITY, f64::INFINITY)
    );
    assert_round_trips(&proof);
    for sign in [1.0, -1.0] {
        let mut model = Model::new();
        let x = model.variable(0.0..);
        match sign > 0.0 {
            true => model.maximize(x * x),
            false => model.minimize(-x),
        }
        let unbounded = model.solver().solve().unwrap();
        assert_eq!(unbounded.bound, sign * f64::INFINITY);
        assert_round_trips(&unbounded);
    }
}

#[test]
fn a_damaged_result_is_refused_with_its_cause() {
    let refusal = |damage: fn(&mut serde_json::Value)| {
        let mut saved = serde_json::to_value(semidefinite(1.0)).unwrap();
        damage(&mut saved);
        serde_json::from_value::<sdp::Solution>(saved)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(|s| s["x"][0][1] = [1.0].into()).contains("block 0"));
    assert!(refusal(|s| s["z"][1] = serde_json::json!([])).contains("block 1"));
    assert!(refusal(|s| s["errors"] = [1.0].into()).contains("six"));
    assert!(refusal(|s| _ = s.as_object_mut().unwrap().remove("y")).contains("`y`"));
}

/// Release 0.1 wrote these files. They must open in every later release, so a change that breaks
/// a test of them needs a new format and a migration, never new files.
fn of_release_0_1<T: DeserializeOwned>(name: &str) -> [T; 2] {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/saved/format1");
    let read = |kind| std::fs::read(format!("{folder}/{name}.{kind}")).unwrap();
    [
        serde_json::from_slice(&read("json")).unwrap(),
        postcard::from_bytes(&read("postcard")).unwrap(),
    ]
}

#[test]
fn results_without_a_format_number_still_open() {
    for ball in of_release_0_1::<Ball>("ball") {
        assert!(ball.lower_bound <= 4.0 && (4.0..4.0 + 1e-14).contains(&ball.radius));
        assert_eq!((ball.status, ball.support), (Status::Optimal, vec![0, 2]));
    }
    for best in of_release_0_1::<quadratic::Solution<bool>>("knapsack") {
        assert_eq!((best.value, best.bound), (22.0, 22.0));
        assert_eq!(best.x, [false, true, true]);
    }
}

#[test]
fn an_infinity_that_was_saved_as_null_is_not_given_a_sign() {
    let [text, binary] = of_release_0_1::<quadratic::Solution>("infeasible");
    assert_eq!([text.status, binary.status], [Status::Infeasible; 2]);
    assert!(text.value.is_nan() && text.bound.is_nan());
    assert_eq!([binary.value, binary.bound], [f64::INFINITY; 2]);
}
