//! The readers of graphs and of quadratic problems.

use ellipsoid::formats::{GraphFormat, QpFormat, read_graph, read_qp};
use ellipsoid::quadratic::max_cut;

use crate::models::proved;

const GSET: &str = "3 2 \n1 2 1.5\n2 3 -2\n";
const DIMACS: &str = "c a path\np edge 3 2\ne 1 2 1.5\ne 2 3 -2\n";
const CSV: &str = "id,Weight,Source,Target\n7,1.5,1,2\n8,-2,2,3\n";

const MATRIX: &str = "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1.5\n2 3 -2\n";
const NETWORKX: &str = "#a b {'weight': 1.5, 'x': \"é\"}\nb #c {'weight': -2}\n";

/// Maximize −x² + 3xy − y + x; the optimum is 2, at (1, 1).
const BOXQP: &str = "2\n1 -1\n-2 3\n3 0\n";

/// Minimize x·y − 4b + 7 with x² + y² ≤ 2, 1 ≤ x + b ≤ 3 and b binary; the optimum is 2.
const QPLIB: &str = "\
! a comment
example
QGQ
minimize
3 # variables
2 # constraints
1
2 1 2.0
0.0
1
3 -4
7.0
2
1 1 1 2.0
1 2 2 2.0
2
2 1 1.0
2 3 1.0
1.0E+19 infinity
-1.0E+19
1
2 1.0
2.0
1
2 3.0
-1.79769313486232E+308
1
3 0
1.0E+19
1
3 1
0
1
3 1
0.0
0
0.0
0
0.0
0
1
3 b
0
";

/// The same problem.
const LP: &str = "\
\\ a comment
MINIMIZE
 cost: - 4b + 7 + [ 2 x[1] * y(a,b) ]/2
s.t.
 disk: [ x[1] ^ 2
   + y(a,b) y(a,b) ] =< 2e0
 1 <= x[1] + b <= 3
Bounds
 x[1] free
 -inf <= y(a,b) <= +1e30
 b <= 1
Semi-Continuous
General
 b
End
";

#[test]
fn every_form_of_a_graph_gives_the_same_edges() {
    let others = [
        "% a comment\n3\t2\n1 2 1.5\n\n2 3 -2",
        "p sp 3 4\na 1 2 1.5\na 2 1 1.5\na 2 3 -2\na 3 2 -2\n",
        "0,1,1.5\n1,2,-2\n",
        "Roads,,Values\nfrom,to,weight\na,b,1.5\nb,c,-2\n",
        "sep=;\nfrom;to;cost\n;;\na;b;1,5\nb;\"c; d\";-2\n",
        "1001 1002 1.5\n1002 5000 -2\n",
    ];
    for text in [GSET, DIMACS, CSV, MATRIX, NETWORKX].iter().chain(&others) {
        let graph = read_graph(text.as_bytes(), None).unwrap().graph;
        assert_eq!(
            (graph.node_count(), graph.edges()),
            (3, &[(0, 1, 1.5), (1, 2, -2.0)][..]),
            "{text}"
        );
    }
}

#[test]
fn edges_without_weights_weigh_one_and_count_once() {
    let texts = [
        "3 2\n1 2\n2 3\n",
        "p edge 3 3\ne 1 2\ne 2 1\ne 2 3\n",
        "a,b\n1,2\n2,3\n",
        "u,v\nv,w\n",
        "u,v\na,b\nb,c\n",
    ];
    for text in texts {
        assert_eq!(
            read_graph(text.as_bytes(), None).unwrap().graph.edges(),
            [(0, 1, 1.0), (1, 2, 1.0)],
            "{text}"
        );
    }
    let uncounted = read_graph("3 2\n1 2\n".as_bytes(), Some(GraphFormat::Csv)).unwrap();
    assert_eq!(uncounted.graph.edges(), [(2, 1, 1.0), (0, 1, 1.0)]);
}

#[test]
fn a_wrong_graph_gets_its_line_and_cause() {
    for (text, message) in [
        ("", "the file is empty"),
        (
            "3 2\n1 2 1\n",
            "line 1: 2 edges are declared, but the file holds 1",
        ),
        (
            "3 1\n1 4 1\n",
            "line 2: node 4 is not one of the nodes 1 to 3",
        ),
        ("3 1\n0 1 1\n", "line 2: node 0"),
        ("3 1\n1 2 nan\n", "line 2: the weight is \"nan\""),
        ("3 2\n1 2 5\n2 3\n", "line 3: this edge has 2 numbers"),
        ("99999999 0\n", "line 1: 99999999 nodes are declared"),
        ("c\ne 1 2\n", "line 2: an edge comes before"),
        ("1,2,3\n2,3\n", "line 2: the weight is missing"),
        ("1,2,3\n2,3,1,5\n", "line 2: this row has 4 cells"),
        (
            "from,to,cost,time\n1,2,3,4\n",
            "line 1: either \"cost\" or \"time\"",
        ),
        (
            "1\t2\t1,000\n2\t3\t7\n",
            "line 1: the weight is \"1,000\", which may",
        ),
        (
            "1;2;1.000\n2;3;0,5\n",
            "line 1: the weight is \"1.000\", which may",
        ),
        ("1,2,3\n2,1,3\n", "every edge is listed in both directions"),
    ] {
        let error = read_graph(text.as_bytes(), None).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text:?}: {error}");
    }
}

#[test]
fn every_format_of_a_problem_gives_its_optimum() {
    let unconstrained = "q\nQBN\nmaximize\n2\n1\n2 1 -6\n1\n1\n2 2\n0\n1e20\n0\n0\n0\n0\n0\n";
    for (text, format, names) in [
        (BOXQP, QpFormat::BoxQp, &["x1", "x2"][..]),
        (QPLIB, QpFormat::Qplib, &["x1", "x2", "b"]),
        (unconstrained, QpFormat::Qplib, &["x1", "x2"]),
        (LP, QpFormat::Lp, &["b", "x[1]", "y(a,b)"]),
        (
            "max\n bin + end\nst\n st: bin\n + end <= 2\nend",
            QpFormat::Lp,
            &["bin", "end"],
        ),
    ] {
        for format in [Some(format), None] {
            let file = read_qp(text.as_bytes(), format).unwrap();
            assert_eq!(file.names, names);
            proved(&file.model, 2.0);
        }
    }
}

#[test]
fn a_wrong_or_unsupported_problem_gets_its_line_and_cause() {
    let lp = |from, to| LP.replace(from, to);
    for (text, message) in [
        (
            lp("Continuous\n", "Continuous\n b\n"),
            "line 13: \"b\" is a semi-continuous variable",
        ),
        (
            lp("b <= 1", "b <= 5"),
            "line 14: \"b\" is a general integer variable",
        ),
        (lp("General", "SOS"), "line 14: special ordered sets"),
        (
            lp("1 <= x[1] + b <= 3", "b = 1 -> x[1] >= 0"),
            "line 7: indicator constraints",
        ),
        (
            lp("]/2", "]"),
            "line 3: the brackets of an objective must be followed by / 2",
        ),
        (lp("^ 2", "^ 3"), "line 5: expected the exponent 2"),
        (
            lp("2e0", "2 b"),
            "line 6: expected a constraint to end with the number",
        ),
        (lp("- 4b", "- 4,5 b"), "line 3: \",5 b"),
        (
            lp("End\n", ""),
            "line 14: the file ends before the line End",
        ),
        (
            QPLIB.replace("3 1\n0\n1\n3 1", "3 9\n0\n1\n3 1"),
            "line 34: \"b\" is a general integer",
        ),
        (
            QPLIB.replace("2 1 2.0", "4 1 2.0"),
            "line 8: variable 4 is not one of 1 to 3",
        ),
        (
            QPLIB.replace("3 # var", "4000000000 # var"),
            "line 5: the number of variables is",
        ),
        (
            BOXQP.replace("3 0\n", "3\n"),
            "line 4: the file ends before entry 2 of row 2 of Q",
        ),
        (
            BOXQP.replace("1 -1", "1 -1 4"),
            "line 2: the line ends at entry 1 of row 1",
        ),
        (format!("{BOXQP}5"), "line 5: \"5\" follows the last row"),
    ] {
        let error = read_qp(text.as_bytes(), None).unwrap_err().to_string();
        assert!(error.starts_with(message), "{message}: {error}");
    }
}

/// A few changes of the kinds that break parsers.
fn mutated(text: &str, rng: &mut fastrand::Rng) -> Vec<u8> {
    const PIECES: [&str; 24] = [
        "\n",
        " ",
        "-",
        "0",
        "1",
        "9",
        "1e308",
        "1e-320",
        "18446744073709551615",
        "inf",
        "nan",
        "[",
        "]",
        "^",
        ":",
        "=",
        "\"",
        ",",
        "#",
        "é",
        "\u{2212}",
        "\nEnd\n",
        "\nBounds\n",
        ".",
    ];
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..4).pow(2));
        let piece = match rng.u8(..8) {
            0 => vec![rng.u8(..)],
            1 => bytes[start..end].repeat(rng.usize(..3)),
            _ => rng.choice(PIECES).unwrap().into(),
        };
        bytes.splice(start..end, piece);
    }
    bytes
}

/// Reads mutated files, solves those that are accepted, and returns how many were.
fn fuzz(rounds: usize) -> usize {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut accepted = 0;
    for _ in 0..rounds {
        for text in [GSET, DIMACS, CSV, MATRIX, NETWORKX] {
            if let Ok(file) = read_graph(&mutated(text, &mut rng)[..], None) {
                let best = max_cut(&file.graph).starts(1).solve().unwrap();
                assert!(best.value <= best.bound);
                accepted += 1;
            }
        }
        for text in [BOXQP, QPLIB, LP] {
            if let Ok(file) = read_qp(&mutated(text, &mut rng)[..], None)
                && let Ok(best) = file.model.solver().starts(2).iteration_limit(300).solve()
            {
                assert!(!best.value.is_nan() && !best.bound.is_nan());
                accepted += 1;
            }
        }
    }
    accepted
}

#[test]
fn mutated_files_are_solved_or_refused() {
    assert!(fuzz(500) > 100);
}

#[test]
#[ignore = "takes some seconds in a release build"]
fn many_more_mutated_files_are_solved_or_refused() {
    assert!(fuzz(100_000) > 20_000);
}
