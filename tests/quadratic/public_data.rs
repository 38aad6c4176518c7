//! The published optima of BoxQP, Biq Mac, the Gset and QPLIB. `ELLIPSOID_DATA` names the folder
//! that holds `boxqp`, `maxcut` and `qcqp`, each with a `reference.csv`.

use std::collections::HashMap;
use std::fs::File;
use std::path::PathBuf;

use ellipsoid::formats::{read_graph, read_qp};
use ellipsoid::quadratic::max_cut;

use crate::{assert_near, weight_of};

/// Each row of a set's reference table, with the path of its file.
fn instances(set: &str) -> Vec<(PathBuf, HashMap<String, String>)> {
    let folder =
        PathBuf::from(std::env::var_os("ELLIPSOID_DATA").expect("ELLIPSOID_DATA")).join(set);
    let mut table = csv::Reader::from_path(folder.join("reference.csv")).unwrap();
    let rows = table
        .deserialize::<HashMap<String, String>>()
        .map(Result::unwrap);
    rows.map(|row| (folder.join(&row["file"]), row)).collect()
}

#[test]
#[ignore = "needs ELLIPSOID_DATA"]
fn every_boxqp_optimum_is_found_and_the_median_gap_is_small() {
    let mut gaps = Vec::new();
    for (path, row) in instances("boxqp") {
        let best = read_qp(File::open(&path).unwrap(), None)
            .unwrap()
            .model
            .solver()
            .solve()
            .unwrap();
        let text = std::fs::read_to_string(&path).unwrap();
        let numbers: Vec<f64> = text
            .split_whitespace()
            .skip(1)
            .map(|word| word.parse().unwrap())
            .collect();
        let mut rows = numbers
            .chunks(best.x.len())
            .map(|row| row.iter().zip(&best.x).map(|(q, x)| q * x).sum::<f64>());
        let value =
            rows.next().unwrap() + rows.zip(&best.x).map(|(row, x)| 0.5 * row * x).sum::<f64>();
        assert!(best.x.iter().all(|x| (0.0..=1.0).contains(x)));
        assert_near(best.value, value, 1e-9);
        assert_near(best.value, row["optimum"].parse().unwrap(), 1e-8 * value);
        assert!(best.bound >= best.value);
        gaps.push(best.gap() / value);
    }
    gaps.sort_by(f64::total_cmp);
    assert!(gaps.len() == 54 && gaps[27] < 1e-3, "{gaps:?}");
}

#[test]
#[ignore = "needs ELLIPSOID_DATA"]
fn every_biq_mac_optimum_is_found_and_gset_cuts_are_near_the_best_known() {
    let instances = instances("maxcut");
    assert_eq!(instances.len(), 33);
    for (path, row) in instances {
        let graph = read_graph(File::open(&path).unwrap(), None).unwrap().graph;
        // Triangle inequalities take most of the time and come last, so one of each family has them.
        let best = max_cut(&graph)
            .cuts(row["file"].ends_with(".0"))
            .solve()
            .unwrap();
        let known: f64 = row["best_cut"].parse().unwrap();
        assert_eq!(best.value, weight_of(&graph, |a, b| best.x[a] != best.x[b]));
        assert!(best.bound >= known, "{path:?}:\n{best}");
        match row["sdp_bound"].parse::<f64>() {
            Ok(relaxed) => {
                assert!(best.value >= 0.995 * known, "{path:?}:\n{best}");
                assert!(
                    (1.0 - 1e-7..1.0 + 1e-4).contains(&(best.bound / relaxed)),
                    "{path:?}:\n{best}"
                );
            }
            Err(_) => assert_eq!(best.value, known, "{path:?}"),
        }
    }
}

#[test]
#[ignore = "needs ELLIPSOID_DATA"]
fn every_qcqp_reaches_its_best_known_value() {
    for (path, row) in instances("qcqp") {
        let file = read_qp(File::open(&path).unwrap(), None);
        if row["file"] == "meanvarxsc.lp" {
            assert!(file.unwrap_err().to_string().contains("semi-continuous"));
            continue;
        }
        let best = file.unwrap().model.solver().solve().unwrap();
        let known: f64 = row["best_known"].parse().unwrap();
        assert_near(best.value, known, 1e-6 * known.abs());
        assert!(
            best.bound.is_finite() && best.bound <= known + 1e-8 * known.abs(),
            "{path:?}:\n{best}"
        );
    }
}
