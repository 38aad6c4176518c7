//! Reading and writing SDPA files.

use ellipsoid::formats::{read_sdpa, write_sdpa};
use ellipsoid::sdp::Problem;
use ellipsoid::{Error, ErrorKind};
use fastrand::Rng;

use crate::{METHODS, assert_optimal, solve};

const ENTRIES: &str = "0 1 1 1 3\n1 1 1 1 1\n2 1 2 2 1\n0 2 1 2 -2\n1 2 1 1 1\n2 2 2 2 1\n";

fn read(text: &str) -> Result<Problem, Error> {
    read_sdpa(text.as_bytes())
}

fn two_blocks() -> String {
    format!("* two blocks\n2 = m\n2 = blocks\n{{-2, 2}}\n1 1\n{ENTRIES}")
}

#[test]
fn braces_labels_a_comment_and_a_diagonal_block_are_read() {
    for method in METHODS {
        assert_optimal(&solve(&read(&two_blocks()).unwrap(), method), 13.0 / 3.0);
    }
}

#[test]
fn every_dialect_gives_the_same_problem() {
    let expected = read(&two_blocks()).unwrap();
    let headers = [
        "2\n2\n-2 2\n1.0 1.0\n",
        "\"A title.\n\"More.\n  2 =mDIM\n  2 =nBLOCK\n  (-2, 2) = bLOCKsTRUCT\n{+1.0,+1.0}\n",
        "2=m\n2 blocks, 1 diagonal\n-2 2 sizes\n1e0 1D0 costs\n",
        "\n2\n\n2\n-2\n2\n* costs\n1\n1\n",
        "2\n2\n{\n-2,\n2\n}\n{\n1, 1\n}\n",
        "\u{feff}2\t\n2\n-2.0\t2.0\n1,1,\n",
    ];
    for header in headers {
        assert_eq!(
            read(&format!("{header}{ENTRIES}")),
            Ok(expected.clone()),
            "{header}"
        );
    }
    for (plain, other) in [
        ("\n", "\r\n"),
        ("0 2 1 2 -2", "0 2 2 1 -2"),
        ("0 2 1 2 -2", "0 2 1 2 -2\n0 2 2 1 -2.0"),
        (
            "0 2 1 2 -2",
            "0,2,1,2,-2  * a remark\n\n* another\n1 2 1 2 -0.0\n1 1 1 2 0",
        ),
    ] {
        assert_eq!(
            read(&two_blocks().replace(plain, other)),
            Ok(expected.clone()),
            "{other}"
        );
    }
}

#[test]
fn triangles_that_disagree_are_refused() {
    let file = "1\n1\n2\n1\n0 1 1 2 2\n0 1 2 1 3\n1 1 1 1 1\n1 1 2 2 1\n";
    let message = read(file).unwrap_err().to_string();
    assert!(
        message.starts_with("line 6:") && message.contains("line 5"),
        "{message}"
    );
    let mended = read(&file.replace("0 1 1 2 2\n", "")).unwrap();
    assert_optimal(&mended.solver().solve().unwrap(), 3.0);
}

#[test]
fn a_wrong_file_gets_its_line_and_cause() {
    for (right, wrong, message) in [
        (
            "2 = m",
            "two",
            "line 2: the number of constraints is \"two\"",
        ),
        ("2 = m", "6", "line 5: expected 6 costs, but found 2"),
        ("2 = m", "7", "line 5: expected 7 costs, but found 2"),
        ("2 = m", "4000000000", "line 5: expected 4000000000 costs"),
        (
            "2 = blocks",
            "0",
            "line 3: the number of blocks must be at least 1",
        ),
        (
            "{-2, 2}",
            "{-2}",
            "line 4: expected 2 block sizes, but found 1",
        ),
        (
            "{-2, 2}",
            "{-2, 2, 2}",
            "line 4: expected 2 block sizes, but found 3",
        ),
        (
            "{-2, 2}",
            "{0, 2}",
            "line 4: a block cannot have the size \"0\"",
        ),
        (
            "{-2, 2}",
            "{2.5, 2}",
            "line 4: a block cannot have the size \"2.5\"",
        ),
        (
            "}\n1 1",
            "}\n1,5 1,5",
            "line 5: expected 2 costs, but found 4",
        ),
        (
            "}\n1 1",
            "}\n1 nan",
            "line 5: a cost is \"nan\", which is not finite",
        ),
        (
            "0 1 1 1 3",
            "3 1 1 1 3",
            "line 6: the matrix is \"3\", but must be from 0 to 2",
        ),
        (
            "0 1 1 1 3",
            "0 0 1 1 3",
            "line 6: the block is \"0\", but must be from 1 to 2",
        ),
        ("0 1 1 1 3", "0 1 1 3 3", "line 6: the column is \"3\""),
        ("0 1 1 1 3", "0 1 1 2 3", "line 6: block 1 is diagonal"),
        ("0 1 1 1 3", "0 1 1 1", "line 6: an entry is five numbers"),
        (
            "0 1 1 1 3",
            "0 1 1 1 3,5",
            "line 6: an entry is five numbers",
        ),
        ("0 1 1 1 3", "0 1 1 1 3*2", "line 6: the value is \"3*2\""),
        (
            "0 1 1 1 3",
            "0 1 1 1 1e999",
            "line 6: the value is \"1e999\", which is not finite",
        ),
        (
            "0 1 1 1 3",
            "0 1 1 1 3\n0 1 1 1 3",
            "line 7: this entry was already given on line 6",
        ),
        (
            "2 2 2 2 1",
            "2 2 2 2 1\n*INTEGER\n*1",
            "line 12: integer variables are not supported",
        ),
    ] {
        let error = read(&two_blocks().replacen(right, wrong, 1))
            .unwrap_err()
            .to_string();
        assert!(error.starts_with(message), "{wrong}: {error}");
    }
    assert_eq!(read("").unwrap_err().to_string(), "the file is empty");
    assert!(
        read("2\n2\n")
            .unwrap_err()
            .to_string()
            .contains("ends before")
    );
}

#[test]
fn a_written_problem_reads_back_exactly() {
    let problem = read(&two_blocks().replace("-2\n", "-1.2345678901234567e-200\n")).unwrap();
    let mut file = Vec::new();
    write_sdpa(&problem, &mut file).unwrap();
    assert_eq!(read_sdpa(&file[..]), Ok(problem));
}

#[test]
fn a_minimum_and_inequalities_are_written_as_the_format_can_hold_them() {
    let mut problem = Problem::new();
    let x = problem.semidefinite_block(2);
    problem.minimize(x.trace());
    for optimum in [0.0, -10.0] {
        let mut file = Vec::new();
        write_sdpa(&problem, &mut file).unwrap();
        assert_optimal(
            &read_sdpa(&file[..]).unwrap().solver().solve().unwrap(),
            optimum,
        );
        problem.at_least(x.entry(0, 1), 3.0);
        problem.at_most(x.entry(0, 0), 1.0);
    }
    let full = write_sdpa(&problem, &mut [0; 8][..]).unwrap_err();
    assert_eq!(full.kind(), ErrorKind::Io);
}

#[test]
fn a_damaged_file_is_refused_or_solved_without_panic() {
    const PIECES: [&str; 16] = [
        "",
        "\n",
        " ",
        "-",
        "0",
        "1",
        "2",
        "{",
        "}",
        "*",
        "é",
        "e308",
        "e-320",
        "e150",
        "99999999999",
        ".5",
    ];
    let (mut rng, mut solved) = (Rng::with_seed(3), 0);
    for round in 0..3000 {
        let mut text = two_blocks().into_bytes();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..text.len());
            text.splice(
                at..at + rng.usize(..2),
                PIECES[rng.usize(..PIECES.len())].bytes(),
            );
        }
        match read_sdpa(&text[..]) {
            Ok(problem) if problem.blocks().iter().all(|block| block.order() < 9) => {
                let solver = problem
                    .solver()
                    .method(METHODS[round % 2])
                    .iteration_limit(60);
                if let Ok(answer) = solver.solve() {
                    assert!(
                        !answer.value.is_nan() && !answer.bound.is_nan(),
                        "{problem:?}"
                    );
                    solved += 1;
                }
            }
            Ok(_) => {}
            Err(error) => assert!(error.to_string().starts_with("line "), "{error}"),
        }
    }
    assert!(solved > 300, "{solved}");
}
