//! What tables of points and tables of edges have in common.

use ellipsoid::formats::{PointOptions, read_graph, read_points};

use super::{Expected, Is, Noted, Refused, check};

/// Checks each table, whose delimiter is written `~`, with every delimiter and in four encodings.
#[track_caller]
fn check_all_ways(command: &str, cases: &[(&str, Expected)]) {
    let mut files = Vec::new();
    for &(table, expected) in cases {
        for (index, delimiter) in [",", ";", "\t", "|", " "].into_iter().enumerate() {
            let text = table.replace('~', delimiter);
            let file = match index {
                1 => format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
                2 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                3 => text
                    .chars()
                    .flat_map(|c| u32::from(c).to_be_bytes())
                    .collect(),
                _ => text.into_bytes(),
            };
            files.push((file, expected));
        }
    }
    check(command, &files);
}

#[test]
fn a_header_of_column_numbers_is_not_a_record() {
    let whole = "0~1~2\n100~200~300\n102~200~300\n101~200~300\n";
    check_all_ways(
        "ball a.csv",
        &[
            (
                "0~1~2\n100.5~200.5~300.5\n102.5~200.5~300.5\n101.5~200.5~300.5\n",
                Noted(1.0, "--header 0"),
            ),
            (
                "0~1\n7.5~1.5\n9.5~1.5\n0~1\n8.5~1.5\n",
                Noted(1.0, "repeated header"),
            ),
            ("0~1~2\na~7~1\nb~9~1\n", Noted(1.0, "read as the header")),
            (whole, Refused("--header 1")),
            ("0~1\n7~1.5\n9~1.5\n8~1.5\n", Refused("--header 1")),
            ("0~1\n2~1\n1~1.5\n1~1\n", Noted(1.0, "--header 1")),
        ],
    );
    check_all_ways("ball a.csv --header 1", &[(whole, Is(1.0))]);
    check_all_ways(
        "ball a.csv --header 0",
        &[("0~1\n0.5~1.5\n1.5~1.5\n2.0~1.0\n", Is(1.0))],
    );
    check(
        "ball a.csv",
        &[
            (
                ",0,1,2\n3,100.5,200.5,300.5\n7,102.5,200.5,300.5\n8,101.5,200.5,300.5\n",
                Is(1.0),
            ),
            (";0;1\n9;5;5\n4;7;5\n", Is(1.0)),
            ("    0  1\n9   5  5\n14  7  5\n", Is(1.0)),
            (" a b\n9 5 5\n4 7 5\n", Is(1.0)),
            (",2,3\n-3.5,4,1\n7,6,2\n", Refused("column 1 is empty")),
            ("Unnamed: 0,0,1\n4,5.5,1.5\n9,7.5,1.5\n", Is(1.0)),
            ("city,2023,2024\na,5,1\nb,7,1\n", Refused("--header 1")),
            (
                "0,1,label\n5.5,1.5,a\n7.5,1.5,b\n6.5,1.5,b\n",
                Noted(1.0, "read as the header"),
            ),
            (",0\n4,5.5\n9,7.5\n", Is(1.0)),
            ("\t2023\t2024\n4\t5\t5\n9\t7\t5\n", Is(1.0)),
        ],
    );
    check_all_ways(
        "maxcut a.csv",
        &[
            (
                "0~1~2\na~b~1.5\nb~c~2.5\n",
                Noted(4.0, "read as the header"),
            ),
            ("0~1\na~b\nb~c\n", Noted(2.0, "read as the header")),
            ("0~1~2\n1~2~1.5\n2~3~2.5\n3~4~1.0\n", Refused("--header 1")),
            ("0~1~2\n1~2~3\n2~3~4\n", Noted(9.0, "--header 1")),
        ],
    );
    check(
        "maxcut a.csv",
        &[
            (",0,1,2\n3,a,b,1.5\n7,b,c,2.5\n", Is(4.0)),
            (",0,1\n3,1,2\n7,2,3\n", Is(2.0)),
        ],
    );
}

#[test]
fn a_row_that_may_be_a_comment_is_settled_or_refused() {
    let (ids, names) = ("id~x~y\n#1~0~0\n#2~10~0\n3~1~0\n4~2~0\n", "a~b~1\n#b~c~5\n");
    check_all_ways(
        "ball a.csv",
        &[
            (
                ids,
                Refused("\"#1\" may be a point's name or a comment; pass --comments"),
            ),
            ("ticket~x~y\n7~0~0\n%8~10~0\n", Refused("--comments")),
            ("id~x~y\n#1~0~0\n#2~10~0\n", Refused("--comments no")),
            (
                "x~y\n0~0\n#10~0\n2~0\n",
                Noted(1.0, "line 3 is skipped as a comment"),
            ),
            ("id~x~y\n\"#1\"~0~0\n# 2~10~0\n3~2~0\n", Is(1.0)),
        ],
    );
    check_all_ways(
        "ball a.csv --comments no",
        &[(ids, Is(5.0)), ("# so\nid~x~y\n#1~0~0\n#2~10~0\n", Is(5.0))],
    );
    check_all_ways("ball a.csv --comments yes", &[(ids, Is(0.5))]);
    check_all_ways(
        "maxcut a.csv",
        &[
            (
                "source~target~weight\nrust~go~1\n#rust~#go~5\n#go~#zig~7\n",
                Noted(13.0, "read as edges"),
            ),
            ("source~target\n#a~b\n#c~b\n", Noted(2.0, "read as edges")),
            ("a~%b~1\n%b~c~5\n", Is(6.0)),
            (
                names,
                Refused("\"#b\" may be a node's name or a comment; pass --comments"),
            ),
            (
                "a~b~1\n# b~c~5\n",
                Noted(1.0, "line 2 is skipped as a comment"),
            ),
            ("1~2~1\n#2~3~5\n", Noted(1.0, "skipped as comments")),
            (
                "id~source~target\n#5~1~2\n6~2~3\n",
                Refused("\"#5\" may be"),
            ),
            ("#nodes~#edges\na~b\n", Is(1.0)),
            ("#weight~source~target\n5~a~b\n", Is(5.0)),
        ],
    );
    check_all_ways("maxcut a.csv --comments no", &[(names, Is(6.0))]);
    check_all_ways("maxcut a.csv --comments yes", &[(names, Is(1.0))]);
}

#[test]
fn a_comment_mark_inside_a_row_is_data_if_the_row_needs_it() {
    check(
        "ball a.csv",
        &[
            ("x,y,address,z\n0,0,12 # 3,0\n2,0,b,0\n", Is(1.0)),
            ("address;x;y\n12 # 3;0;0\n7 // 2;2;0\n", Is(1.0)),
            ("x,y\n0,0 # was 1,3\n2,0\n", Is(1.0)),
        ],
    );
    check(
        "maxcut a.csv",
        &[
            ("source,target,weight\n12 # 3,b,2\nb,c,3 # new\n", Is(5.0)),
            ("a b\n#my data\nb c\n", Noted(2.0, "skipped as comments")),
            ("a b # first\nb c\n", Is(2.0)),
        ],
    );
}

#[test]
fn a_quoted_cell_may_span_lines() {
    check_all_ways(
        "ball a.csv",
        &[("x~y~note\n0~0~\"first\n9~9~b\"\n2~0~c\n", Is(1.0))],
    );
    check_all_ways(
        "maxcut a.csv",
        &[
            (
                "source~target~note\na~b~\"first line\nsecond~ line\"\nb~c~x\n",
                Is(2.0),
            ),
            ("source~target~note\na~b~\"one\n\n# two\"\nb~c~x\n", Is(2.0)),
            (
                "source~target~note\na~b~\"open\nb~c~x\n",
                Refused("line 2: a quote is opened"),
            ),
        ],
    );
}

#[test]
fn whatever_an_independent_writer_quotes_is_read_back() {
    const PIECES: [&str; 9] = ["a", "é", ",", ";", "\t", "|", "\"", " # ", " b"];
    let mut rng = fastrand::Rng::with_seed(5);
    for round in 0..400 {
        let mut name = |end: char| {
            let middle: String = (0..3).map(|_| rng.choice(PIECES).unwrap()).collect();
            format!("n{middle}{end}")
        };
        let [a, b, c] = ['p', 'q', 'r'].map(&mut name);
        let note = name('\n') + &name('s');
        let rows = [
            ["source", "target", "weight", "note", "x", "y"],
            [&a, &b, "1.5", &note, "1", "2"],
            [&b, &c, "2", "", "3", "4"],
        ];
        let mut builder = csv::WriterBuilder::new();
        let mut writer = builder
            .delimiter(b",;\t|"[round % 4])
            .from_writer(Vec::new());
        rows.iter()
            .for_each(|row| writer.write_record(row).unwrap());
        let file = writer.into_inner().unwrap();
        let shown = file.escape_ascii();
        let graph = read_graph(&file[..], None).unwrap_or_else(|error| panic!("{shown}: {error}"));
        assert_eq!(graph.graph.edges(), [(0, 1, 1.5), (1, 2, 2.0)], "{shown}");
        assert_eq!(graph.names, [a, b, c], "{shown}");
        let points = read_points(&file[..], &PointOptions::default());
        assert_eq!(
            points.map(|points| points.coordinates),
            Ok(vec![1.0, 2.0, 3.0, 4.0]),
            "{shown}"
        );
    }
}

#[test]
fn titles_units_and_repeated_headers_are_skipped_with_a_note() {
    check_all_ways(
        "ball a.csv",
        &[("a~b\nkg~s\n0~0\n2~0\n", Noted(1.0, "part of the header"))],
    );
    check_all_ways(
        "maxcut a.csv",
        &[
            (
                "from~to~weight\n-~-~kg\na~b~2\n",
                Noted(2.0, "part of the header"),
            ),
            ("Roads\nfrom~to\n---~---\na~b\n", Noted(1.0, "title")),
            ("Export 2024\nsource~target\n20~41\n", Noted(1.0, "title")),
            (
                "Road network\nsource~target\na~b\nb~c\n",
                Noted(2.0, "title"),
            ),
            (
                "source~target\na~b\nsource~target\nb~c\n",
                Noted(2.0, "repeated header"),
            ),
            ("source~target\nm~t\nt~g\n", Is(2.0)),
        ],
    );
    check(
        "ball a.csv",
        &[(
            "name,a,b\n,furlong,furlong\np,0,0\nq,2,0\n",
            Noted(1.0, "line 2 is skipped as part"),
        )],
    );
    check(
        "maxcut a.csv",
        &[
            (
                "from,to,weight\n,,kg\nmill,ford,1.5\nford,weir,2\nweir,mill,3\n",
                Is(5.0),
            ),
            ("Von;Nach;Last (t)\n;;Tonnen\n1;2;1,5\n", Is(1.5)),
        ],
    );
}

#[test]
fn thousands_are_grouped_as_the_column_shows() {
    check(
        "maxcut a.csv",
        &[
            (
                "from;to;weight\nmill;ford;1.200,5\nford;weir;2,5\n",
                Is(1203.0),
            ),
            (
                "from,to,weight\nmill,ford,\"1,200.5\"\nford,weir,2.5\n",
                Is(1203.0),
            ),
            ("a\tb\t1 200,5\nb\tc\t2,5\n", Is(1203.0)),
            ("a b 1200,5\nb c 2,5\n", Is(1203.0)),
            ("a\tb\t1,200\nb\tc\t3\n", Refused("--decimal")),
            ("a;b;1.200\nb;c;3\n", Noted(4.2, "--decimal")),
            ("a;b;1,200\nb;c;3\n", Noted(4.2, "--decimal")),
        ],
    );
    check(
        "maxcut a.csv --decimal comma",
        &[("a;b;1.200\nb;c;3\n", Is(1203.0))],
    );
    check("ball a.csv", &[("1.200;0\n2;0\n", Noted(0.4, "--decimal"))]);
}

#[test]
fn a_first_line_that_may_be_counts_is_never_silent() {
    check(
        "ball a.txt",
        &[
            ("2\n7\n12\n", Noted(5.0, "--header 1")),
            ("2,2\n0,2\n4,2\n", Noted(2.0, "--header 1")),
            ("3 rbox 2 D3\n2\n0 0 0\n2 0 0\n", Is(1.0)),
            ("3\n2\n0 0 0\n2 0 0\n", Noted(1.0, "count of points")),
        ],
    );
    check(
        "maxcut a.edgelist",
        &[
            ("0 1\n1 2\n0 2\n", Noted(2.0, "read as an edge")),
            ("1 2\n2 3\n3 1\n", Noted(2.0, "read as an edge")),
            ("4 7\n7 9\n9 12\n", Noted(3.0, "read as an edge")),
            ("3 2\n1 2\n2 3\n", Noted(2.0, "--format csv")),
            ("5 6\n1 2\n2 3\n", Refused("--format csv")),
            ("3 2\n1 2\n2 4\n", Refused("--format csv")),
        ],
    );
    check(
        "maxcut a.csv",
        &[("4,2\n1,2\n2,3\n", Noted(3.0, "--header 1"))],
    );
}
