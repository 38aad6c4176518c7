//! LP, QPLIB and SDPA files, and the formats beside them that are refused by name.

use super::{Is, Noted, Refused, check};
use crate::run::run;

/// Maximizes b + n, which is 6 at b = 1 and n = 5, with `section` above a list of n.
fn with_list(section: &str) -> String {
    format!(
        "Maximize\n obj: b + n\nSubject To\n c1: b + n <= 6\nBounds\n n <= 5\nBinary\n b\n{section}\n n\nEnd\n"
    )
}

#[test]
fn every_spelling_of_a_section_is_a_section() {
    let mut cases = Vec::new();
    for (spellings, words) in [
        ("Int,ints,INTEGERS,gens,Generals:", "general integer"),
        (
            "s.c.,Semi Continuous,semi-continuous,semis",
            "semi-continuous",
        ),
        ("s.i.,semi integer", "semi-integer"),
        ("p.i.,Partial Integers", "partial integer"),
        ("SOS2", "special ordered sets"),
        (
            "Priorities,Special Things,sec,free",
            "neither a known section",
        ),
    ] {
        for spelling in spellings.split(',') {
            let file = with_list(spelling);
            cases.push((file.replace("\n ", "\n"), Refused(words)));
            cases.push((file, Refused(words)));
        }
    }
    check("qp a.lp", &cases);
}

#[test]
fn a_heading_is_never_a_term_or_a_label() {
    let with = |heading| {
        format!(
            "Maximize\n x\nSubject To\n x - y <= 9\n{heading}\n x + y <= 4\nBounds\n x <= 9\n y <= 9\nEnd\n"
        )
    };
    check(
        "qp a.lp",
        &[
            (with("Lazy Constraints 2"), Is(4.0)),
            (with("lazy constraints -1"), Is(4.0)),
            (with("Delayed Rows"), Is(4.0)),
            (with("Extras"), Refused("\"Extras\" is neither")),
            (
                with("Extras").replace(" x + y", " + x + y"),
                Refused("\"Extras\" is neither"),
            ),
            (
                "max\n x + 3\nExtras\nst\n x <= 1\nend".into(),
                Refused("\"Extras\" is neither"),
            ),
            ("max\n x\nst\ngen:\n x <= 4\nend".into(), Is(4.0)),
            (with("User Cuts 2"), Is(4.0)),
            (
                "Minimize:\n x\nst:\n x <= 4\nBounds:\n x >= -5\nEnd\n".into(),
                Is(-5.0),
            ),
        ],
    );
}

#[test]
fn a_variable_may_be_named_as_a_section_is() {
    let pyomo = "\\* Source Pyomo model name=unknown *\\\n\nmax \no:\n+1 x\n-3 gen\n\ns.t.\n\nc_u_c_:\n+1 x\n-10 gen\n<= 0\n\n\
                 bounds\n   0 <= x <= 4\n   0 <= gen <= 1\nbinary\n  gen\nend\n";
    let mut cases: Vec<_> = ["gen", "bin", "int", "end", "st", "bounds", "semi", "sos"]
        .map(|name| (pyomo.replace("gen", name), Is(1.0)))
        .into();
    cases.extend([
        (
            pyomo.replace("  gen\nend", "  gen\ngen\nsemi\nend"),
            Is(1.0),
        ),
        (
            pyomo.replace("  gen\nend", "gen\nend"),
            Refused("\"gen\" may be a variable or a heading"),
        ),
        (
            "Maximize\no: x - 3 gen\nSubject To\nc: x - 4 gen <= 0\nBinaries\ngen\nEnd".into(),
            Is(1.0),
        ),
        ("max\n x\nst\n st + x <= 4\n st >= 1\nend".into(), Is(3.0)),
        ("max\n x +\ngen\nst\n x + gen <= 4\nend".into(), Is(4.0)),
        (
            "max\n x\nbinary\n spare\n x\nend".into(),
            Noted(1.0, "spare"),
        ),
    ]);
    check("qp a.lp", &cases);
}

#[test]
fn a_problem_that_is_cut_short_or_in_another_format_is_refused() {
    let mps = "NAME t\nROWS\n N obj\n L c1\nCOLUMNS\n x obj -1 c1 1\nRHS\n rhs c1 4\nENDATA\n";
    for command in ["qp a.mps", "qp a.lp"] {
        check(
            command,
            &[
                (mps.into(), Refused("MPS")),
                (
                    mps.replace("NAME t\n", "* made by hand\nNAME\nOBJSENSE\n    MAX\n"),
                    Refused("MPS"),
                ),
                (mps.replace("NAME t\n", ""), Refused("MPS")),
                (
                    "/* Objective function */\nmax: x;\n".into(),
                    Refused("lp_solve"),
                ),
                ("max: x;\nc1: x <= 4;\n".into(), Refused("lp_solve")),
                (
                    "Maximize\n obj: x\nSubject To\n c1: x <= 4\n".into(),
                    Refused("End"),
                ),
            ],
        );
    }
}

#[test]
fn two_rows_that_conflict_are_infeasible() {
    let file = "Minimize\n obj: a + b\nSubject To\n r: a - b <= 2\n s: a - b >= 9\nEnd\n";
    assert_eq!(
        run(&["qp", "-", "--json", "--starts", "4"], file).json(0)["status"],
        "infeasible"
    );
}

#[test]
fn whatever_follows_the_items_of_a_qplib_line_is_a_comment() {
    // Maximize −3ab + a + 2b over binaries.
    let file = "q\nQBN\nmaximize\n2\n1\n2 1 -6\n1\n1\n2 2\n0\n1e20\n0\n0\n0\n0\n0\n0\n";
    check(
        "qp a.txt",
        &[
            (file.replace('\n', " 2 by 2 matrix\n"), Is(2.0)),
            (file.replace('\n', "! 7\n"), Is(2.0)),
            (file.replacen('q', "2020", 1), Is(2.0)),
            (file.replace("-6\n", "-6 2020\n"), Noted(2.0, "line 6")),
            (
                file.replace("1\n2 1 -6", "0\n2 1 -6"),
                Refused("a count may be wrong"),
            ),
        ],
    );
}

#[test]
fn an_integer_section_of_sdpa_is_refused_wherever_it_is() {
    // Minimize x with x ≥ ½.
    let lines = ["1", "1", "-1", "1", "0 1 1 1 0.5", "1 1 1 1 1"];
    let mut cases = Vec::new();
    for place in 0..=lines.len() {
        let with = |comment| {
            [&lines[..place], &[comment], &lines[place..]]
                .concat()
                .join("\n")
        };
        for section in [
            "*INTEGER*\n*1",
            "* integer\n* 1",
            "*INTEGER 1",
            "*INTEGER* as follows\n* x only\n*1",
            "\"Integers:\n\"1",
            "*INTEGER (from 1)\n*1",
        ] {
            cases.push((with(section), Refused("integer variables")));
        }
        cases.push((with("* Rank 1\n*1"), Refused("rank constraints")));
        cases.push((with("* integer program, relaxed\n* 1 block"), Is(0.5)));
    }
    check("sdp a.dat-s", &cases);
}

#[test]
fn dense_sdpa_is_refused_by_name() {
    check(
        "sdp a.dat",
        &[
            (
                "1\n1\n2\n{1}\n{ {0, 3}, {3, 0} }\n{ {1, 0}, {0, 1} }\n",
                Refused("dense"),
            ),
            ("1\n1\n2\n1\n0 3\n3 0\n1 0\n0 1\n", Refused("dense")),
            (
                "1\n1\n-5\n{1}\n{0, 1, 1, 1, 3}\n{1, 1, 1, 1, 1}\n",
                Refused("dense"),
            ),
            ("1\n1\n-5\n1\n0 1 1 1 3\n1 1 1 1 1\n", Is(3.0)),
        ],
    );
}
