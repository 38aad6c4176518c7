//! Tables as people save them.

use ellipsoid::formats::PointFormat::Table;

use super::{assert_all_refused, read, read_with};

#[test]
fn a_table_as_people_save_it_reads_as_a_clean_one() {
    let files: &[&[u8]] = &[
        b"1.5,2\n-3,4.25\n1000,6\n",
        b"x\ty\r\n1.5\t2\r\n-3\t4.25\r\n1e3\t6",
        b"  1.5   2 \n -3 \t4.25\n\t+1000 6.\n",
        b"1.5,\t2\n-3,\t4.25\n1000,\t6\n",
        b"1.5, 2,\n-3, 4.25,\n1000, 6,\n",
        b"X;Y\n1,5;2\n-3;4,25\n1000;6\n",
        b"sep=;\nx;y\n1,5;2\n-3;4,25\n1.000,0;6\n",
        b"1,5 2\n-3 4,25\n1000,0 6\n",
        b"1,5\t2\n-3\t4,25\n1 000\t6\n",
        b"\"x\",\"y\"\n\"1,5\",\"2\"\n\"-3\",\"4,25\"\n\"1000\",\"6\"\n",
        b"x,y\n1.5,2\n-3,4.25\n\"1,000.0\",6\n",
        b"| x | y |\n|---|---|\n| 1.5 | 2 |\n| -3 | 4.25 |\n| 1000 | 6 |\n",
        "1.5D0 2\n\u{2212}3\u{a0}4.25\n1000 6\n".as_bytes(),
        // Titles, units, comments and empty rows.
        b"Survey of 2024\nExported,2024-05-06\n\nx,y\n1.5,2\n,\n-3,4.25\n\n1000,6\n,\n",
        b"My sites,\neast,north\nm,m\n1.5,2\n-3,4.25\n1000,6\n",
        b"The 3 sites of the survey\n1.5 2\n-3 4.25\n1000 6\n",
        b"Radius survey\nx y\n1.5 2\n-3 4.25\n1000 6\n",
        b"X (m) Y (m)\n1.5 2\n-3 4.25\n1000 6\n",
        b"# made, 1, 2\n% by hand\n1.5,2 # first\n// 7,7\n-3,4.25\n#9,9\n1000,6\n",
        b"x,y\n1.5,2\nx,y\n-3,4.25\n1000,6\n",
        b"3 2\n1.5 2 \n-3 4.25 \n1000 6 \n\n// three points\n",
        b"3\n1.5,2\n-3,4.25\n1000,6\n",
        // Names, ids and other columns.
        b"Ort;H\xf6he;Breite\nK\xf6ln;1,5;2\nM\xfcnchen;-3;4,25\nBonn;1000;6\n",
        b"Lot 12345 north,1.5,2\n\"a, \"\"b\"\"\",-3,4.25\n5\" pipe,1000,6\n",
        b"ID,a,b,seen\n17,1.5,2,2024-01-02\n4,-3,4.25,\n9,1000,6,2024-01-03\n",
        b"a,b,Date\n-,-,-\n1.5,2,45000\n-3,4.25,45007\n1000,6,45001\n",
        b"Na 1.5 2\nNa -3 4.25\nNa 1000 6\n",
        b"siteId,a,b\n17,1.5,2\n4,-3,4.25\n9,1000,6\n",
        b"Nummer;Ost;Nord\n1;1,5;2\n2;-3;4,25\n3;1000;6\n",
        b"#,a,b\n7,1.5,2\n8,-3,4.25\n2,1000,6\n",
        b"y,weight,pos_x,note\n2,NA,1.5,\n4.25,7,-3,\"two\nlines\"\n6,9,1000,\n",
        b",0,1\n0,1.5,2\n1,-3,4.25\n2,1000,6\n",
        b"\"a\" \"b\"\n\"1\" 1.5 2\n\"2\" -3 4.25\n\"3\" 1000 6\n",
        b"name,2023,2024\na,1.5,2\nb,-3,4.25\nc,1000,6\n",
        b"x,y,r,g,b\n1.5,2,9,9,9\n-3,4.25,9,9,9\n1000,6,9,9,9\n",
        b"city,lat,lon,people\na,1.5,2,70\nb,-3,4.25,80\nc,1000,6,90\n",
    ];
    let fault = |file: &&[u8]| match read(file) {
        Ok(points)
            if points.coordinates == [1.5, 2.0, -3.0, 4.25, 1e3, 6.0]
                && points.dimension() == 2
                && points.radii.is_none() =>
        {
            None
        }
        other => Some(format!("\"{}\" gave {other:?}", file.escape_ascii())),
    };
    let faults: Vec<_> = files.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn small_tables_of_whole_numbers_are_all_points() {
    for (file, count, dimension) in [
        ("5", 1, 1),
        ("2\n7\n9\n", 3, 1),
        ("3 2", 1, 2),
        ("2 1\n7\n9\n", 2, 1),
        ("1 2\n3 4\n", 2, 2),
        ("2,2\n0,0\n4,4\n", 3, 2),
        ("0,0,0\n1,0,0\n2,5,1\n", 3, 3),
        ("1,0.5,3\n2,1,6\n3,1.5,9\n4,2,12\n5,2.5,15\n", 5, 3),
    ] {
        let points = read(file).unwrap();
        assert_eq!(
            (points.count(), points.dimension()),
            (count, dimension),
            "{file:?}"
        );
    }
}

#[test]
fn a_radius_column_is_found_by_its_name() {
    for file in [
        "x,y,r\n1,2,3\n",
        "Radius (mm);a;b\n3;1;2\n",
        "# x y R\n1 2 3\n",
    ] {
        let balls = read(file).unwrap();
        assert_eq!(
            (balls.coordinates, balls.radii),
            (vec![1.0, 2.0], Some(vec![3.0])),
            "{file:?}"
        );
    }
    let points = read_with("a,r\n1,2\n", |options| options.columns = vec!["a-r".into()]).unwrap();
    assert_eq!((points.coordinates, points.radii), (vec![1.0, 2.0], None));
    let points = read_with("x,y,r\n1,2,3\n", |options| {
        options.radius_column = Some("none".into())
    });
    assert_eq!(points.unwrap().radii, None);
}

#[test]
fn whatever_is_not_a_point_is_accounted_for() {
    let points = read("Sites\nid,a,b\n7,1,2\n# 8,9,9\nid,a,b\n9,3,4\n").unwrap();
    assert_eq!(
        (points.columns, points.ignored_columns),
        (vec!["a".into(), "b".into()], vec!["id".into()])
    );
    assert_eq!(
        points.notes,
        [
            "line 1 is skipped as a title: \"Sites\"",
            "line 4 is skipped as a comment",
            "line 5 is skipped as a repeated header",
        ]
    );
}

#[test]
fn a_wrong_table_is_refused_with_its_line_and_cause() {
    assert_all_refused(
        Table,
        &[
            ("", "empty"),
            ("x,y\n", "no points"),
            (
                "x,y\n1,2\n3,\n",
                "line 3: the cell in column \"y\" is empty",
            ),
            ("1\t2\t3\n4\t\t6\n", "line 2: the cell in column 2 is empty"),
            (
                "x,y,z\n1,2,\n3,4,\n",
                "line 2: the cell in column \"z\" is empty",
            ),
            (
                "1,2,3\n4,5\n6,7,8\n",
                "line 2: the row \"4,5\" is too short",
            ),
            (
                "1.5,2\n4,5,6\n7,8,9\n",
                "line 1: the row \"1.5,2\" is too short",
            ),
            (
                "1.5 2\n3 4\n5 6 7\n",
                "line 3: the row \"5 6 7\" is too long",
            ),
            (
                "x,y\n1,5,2,5\n3,5,4,5\n",
                "line 2: the row has 4 cells, but the header on line 1 has 2",
            ),
            (
                "x,y,z\n1,2\n3,4\n",
                "line 2: the row has 2 cells, but the header on line 1 has 3",
            ),
            (
                "NaN,NaN\n1,2\n",
                "line 1: column 1 is \"NaN\", which is not finite",
            ),
            (
                "1,2\n1e999,2\n",
                "line 2: column 1 is \"1e999\", which is not finite",
            ),
            ("1,2,NA\n3,4,NA\n", "line 1: column 3 is \"NA\""),
            ("1,2\n#N/A,4\n", "line 2: column 1 is \"#N/A\""),
            ("1O,2\n3,4\n5,6\n", "line 1: column 1 is \"1O\""),
            ("x,y\nab,cd\n3,4\n", "line 2: column \"x\" is \"ab\""),
            ("a,b\n1,2\n3,four\n", "line 3: column \"b\" is \"four\""),
            ("1,2,3 mm\n4,5,6 mm\n", "line 1: column 3 is \"3 mm\""),
            ("(1, 2, 3)\n(4, 5, 6)\n", "line 1: column 1 is \"(1\""),
            ("1,2\n3,4\nThe end\n", "line 3"),
            (
                "x,y,r\n1,2,3\n1,2,-3\n",
                "line 3: column \"r\" is -3, but a radius cannot be negative",
            ),
            (
                "4 3\n1 2 3\n4 5 6\n",
                "line 1: the count of points is 4, but 2 rows follow",
            ),
            ("2 4\n1 2 3\n4 5 6\n", "line 1"),
            (
                "\"a,1,2\n\"b,3,4\nc,5,6\n",
                "line 1: a quote is opened and not closed",
            ),
            (
                "1,5;2,5\n3,5;4.5\n",
                "line 2: column 2 is \"4.5\", but the table's decimal mark is ','",
            ),
        ],
    );
}

#[test]
fn an_ambiguous_table_is_refused_with_a_way_out() {
    let (grouped, counted) = ("1,234\t5\n6\t7\n", "5 2\n0 0\n1 1\n");
    let numbered = "1,0.5,7\n2,9,2\n3,4,4\n";
    assert_all_refused(
        Table,
        &[
            (grouped, "--decimal"),
            (counted, "--header 0"),
            (numbered, "--columns 2-3"),
            ("name,x,y\n#1,1,2\nb,3,4\n", "line 2: \"#1\" may be"),
            ("x,y,X\n1,2,3\n", "--columns"),
            ("a,1,2\n#b,3,4\n", "line 2: \"#b\" may be a point's name"),
            ("a,1,2\nb,3,4\nTotal,4,6\n", "line 3: the last row"),
        ],
    );
    for (comma, value) in [(true, 1.234), (false, 1234.0)] {
        let points = read_with(grouped, |options| options.decimal_comma = Some(comma));
        assert_eq!(points.unwrap().coordinates[0], value);
    }
    assert_eq!(
        read_with(counted, |options| options.header_line = Some(0))
            .unwrap()
            .count(),
        3
    );
    let points = read_with(numbered, |options| options.columns = vec!["2-3".into()]);
    assert_eq!(points.unwrap().coordinates, [0.5, 7.0, 9.0, 2.0, 4.0, 4.0]);
    let points = read_with("9,9\n0,1\n3,4\n", |options| options.header_line = Some(2));
    assert_eq!(points.unwrap().coordinates, [3.0, 4.0]);
}

#[test]
fn rows_far_down_are_held_to_the_first() {
    let top = "7;8;\n".repeat(3000);
    assert_eq!(
        read(format!("{top}1,5;2\n")).unwrap().coordinates[6000],
        1.5
    );
    assert_all_refused(
        Table,
        &[
            (
                format!("{top}1;2;3\n"),
                "line 3001: the row \"1;2;3\" is too long",
            ),
            (
                format!("a;b;c\n{top}1;2;3\n"),
                "line 3002: column \"c\" is \"3\", but is empty",
            ),
            (format!("{top}1,5;2\n1.234;2\n"), "line 3002"),
        ],
    );
}
