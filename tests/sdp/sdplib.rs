//! SDPLIB 1.2, from the folder `sdplib` under `ELLIPSOID_DATA`.

use std::fs;
use std::path::PathBuf;

use ellipsoid::Status;
use ellipsoid::formats::{read_sdpa, write_sdpa};
use ellipsoid::sdp::Method;

use crate::check::Data;

const TOO_SLOW: [&str; 5] = ["maxG32", "maxG51", "qpG11", "qpG51", "thetaG11"];

struct Instance {
    name: String,
    published: String,
    noted: bool,
    text: String,
}

fn instances() -> Vec<Instance> {
    let root = std::env::var_os("ELLIPSOID_DATA").expect("ELLIPSOID_DATA names the data's folder");
    let folder = PathBuf::from(root).join("sdplib");
    let mut table = csv::Reader::from_path(folder.join("reference.csv")).unwrap();
    let instance = |row: csv::StringRecord| Instance {
        name: row[0].into(),
        published: row[3].into(),
        noted: !row[4].is_empty(),
        text: fs::read_to_string(folder.join(format!("{}.dat-s", &row[0]))).unwrap(),
    };
    table.records().map(Result::unwrap).map(instance).collect()
}

impl Instance {
    /// The file's dual as a minimum, read without the reader under test.
    fn data(&self) -> Data {
        let lines = self.text.lines().filter(|line| !line.starts_with('"'));
        let words = lines.flat_map(|line| line.split([' ', '\t', ',', '{', '}']));
        let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
        let (sizes, rest) = numbers[2..].split_at(numbers[1] as usize);
        let (rhs, entries) = rest.split_at(numbers[0] as usize);
        let mut data = Data {
            sizes: sizes.iter().map(|&size| size as isize).collect(),
            rows: vec![Vec::new(); rhs.len()],
            rhs: rhs.to_vec(),
            cost: Vec::new(),
        };
        for entry in entries.chunks(5) {
            let [block, row, column] = [1, 2, 3].map(|k| entry[k] as usize - 1);
            match entry[0] as usize {
                0 => data.cost.push((block, row, column, -entry[4])),
                matrix => data.rows[matrix - 1].push((block, row, column, entry[4])),
            }
        }
        data
    }

    /// Whether `value` meets the published one to a unit in its last digit, or to `relative`.
    fn is_met_by(&self, value: f64, relative: f64) -> bool {
        let (digits, exponent) = self.published.split_once('e').unwrap();
        let decimals = digits
            .split_once('.')
            .map_or(0, |(_, rest)| rest.len() as i32);
        let unit = 10_f64.powi(exponent.parse::<i32>().unwrap() - decimals);
        let published: f64 = self.published.parse().unwrap();
        (value - published).abs() <= unit.max(relative * published.abs())
    }
}

#[test]
#[ignore = "needs SDPLIB"]
fn the_interior_point_method_is_never_wrong_and_nearly_always_clean() {
    let (mut count, mut short) = (0, Vec::new());
    for instance in instances().iter().filter(|i| !TOO_SLOW.contains(&&*i.name)) {
        let (name, answer) = (&instance.name, instance.data().solve(Method::InteriorPoint));
        match (&*instance.published, answer.status) {
            ("primal infeasible", Status::DualInfeasible) => {}
            ("dual infeasible", Status::PrimalInfeasible) => {}
            (_, Status::Optimal) => {
                let met = |value: f64| instance.noted || instance.is_met_by(-value, 1e-6);
                assert!(met(answer.value) && met(answer.bound), "{name}:\n{answer}");
            }
            (_, Status::AlmostOptimal) if instance.noted => short.push(name.clone()),
            _ => panic!("{name}:\n{answer}"),
        }
        count += 1;
    }
    // Two fall short wherever it has been run; a few more end within a hair of the tolerance,
    // on whichever side the processor's rounding puts them.
    assert!(count == 65 && short.len() <= 6, "{short:?}");
}

#[test]
#[ignore = "needs SDPLIB"]
fn the_simplex_method_solves_the_small_instances() {
    let names = ["truss1", "truss3", "truss4", "hinf1", "control1"];
    let instances = instances();
    for name in names {
        let instance = instances.iter().find(|i| i.name == name).unwrap();
        let answer = instance.data().solve(Method::Simplex);
        assert_eq!(answer.status, Status::Optimal, "{name}");
        assert!(instance.is_met_by(-answer.value, 1e-6), "{name}:\n{answer}");
    }
}

#[test]
#[ignore = "needs SDPLIB"]
fn every_file_is_read_as_a_plain_reader_reads_it() {
    for instance in instances() {
        let mut written = Vec::new();
        write_sdpa(&instance.data().problem(), &mut written).unwrap();
        let same = read_sdpa(instance.text.as_bytes()).unwrap() == read_sdpa(&written[..]).unwrap();
        assert!(same, "{}", instance.name);
    }
}
