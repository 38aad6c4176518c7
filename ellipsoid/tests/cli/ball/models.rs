//! Molecules, clouds, meshes, TSPLIB and NumPy arrays.

use ellipsoid::ErrorKind;
use ellipsoid::formats::PointFormat::*;

use super::samples::{self, MOLECULE, OFF, PLY, POINTS, STL, TSPLIB, binary_ply, binary_stl, npy};
use super::{assert_all_refused, read, read_as, read_with};

#[test]
fn every_format_is_known_by_its_contents() {
    for (format, file) in samples::all() {
        let points = read(&file).unwrap_or_else(|error| panic!("{format}: {error}"));
        assert_eq!(
            (points.format, &points.coordinates[..]),
            (format, &POINTS[..])
        );
        assert_eq!(read_as(&file, format), Ok(points));
    }
}

#[test]
fn every_text_format_is_read_however_it_was_saved() {
    for (format, text) in samples::texts() {
        let utf16 = format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect();
        for file in [
            utf16,
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \r\n").into_bytes(),
            text.trim_end().into(),
            text.to_uppercase().replace("NOFF", "nOFF").into_bytes(),
        ] {
            let points = read(&file).unwrap_or_else(|error| panic!("{format}: {error}"));
            assert_eq!(points.coordinates, POINTS, "{}", file.escape_ascii());
        }
    }
}

#[test]
fn an_xyz_file_may_be_a_cloud_or_a_molecule() {
    for file in [
        "0.5 0 -1 255 0 0\n3 0.25 2 255 0 0\n8 0 4 255 0 0\n",
        "3\n0.5 0 -1 7\n3 0.25 2 7\n8 0 4 7\n",
        "//X,Y,Z,R,G,B\n0.5,0,-1,9,9,9\n3,0.25,2,9,9,9\n8,0,4,9,9,9\n",
        "3\n\n8 0.5 0 -1\n1 3 0.25 2\n1 8 0 4\n",
        "3\nO 0.5 0 -1\nH 3 0.25 2\nH 8 0 4\n",
        "2\n-76.4\nNa 0.5 0 -1 0.1\nH 3 0.25 2 0.1\n1\n\nH 8 0 4\n",
    ] {
        let points = read_as(file, Xyz).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        assert_eq!(
            (&points.coordinates[..], points.radii),
            (&POINTS[..], None),
            "{file:?}"
        );
    }
}

#[test]
fn columns_can_be_chosen_in_any_format() {
    let array = npy(
        "'<i2'",
        "False",
        "(1, 3)",
        [-7_i16, 300, 2].into_iter().flat_map(i16::to_le_bytes),
    );
    let balls = read_with(array, |options| options.radius_column = Some("3".into())).unwrap();
    assert_eq!(
        (balls.coordinates, balls.radii),
        (vec![-7.0, 300.0], Some(vec![2.0]))
    );
    let shadow = read_with(STL, |options| {
        options.columns = vec!["Z".into(), "x".into()]
    })
    .unwrap();
    assert_eq!(shadow.coordinates, [-1.0, 0.5, 2.0, 3.0, 4.0, 8.0]);
    assert_eq!(shadow.ignored_columns, ["y"]);
}

#[test]
fn damaged_text_is_refused_with_its_line() {
    assert_all_refused(
        Xyz,
        &[
            (
                MOLECULE.replacen('3', "4", 1),
                "line 5: the file ends before the last of the 4 atoms",
            ),
            (
                MOLECULE.replacen('3', "2", 1),
                "line 5: more follows the 2 atoms",
            ),
            (
                MOLECULE.replace("0.25", "nan"),
                "line 4: column \"y\" is \"nan\"",
            ),
        ],
    );
    assert_all_refused(
        Obj,
        &[
            ("v 1 2 3\nv 1 2\n", "line 2: column \"z\" is missing"),
            ("v 1 2 3\nv1 2 3\n", "line 2: \"v1\" is not a statement"),
            ("v 1 2 3 v 4 5 6\n", "line 1"),
            ("f 1 2 3\n", "no points"),
        ],
    );
    assert_all_refused(
        Off,
        &[
            (
                OFF.replace("3 1 0", "4 1 0"),
                "line 7: the file ends before",
            ),
            (OFF.replace("3 1 0", "2 1 0"), "line 6"),
            (OFF.replace("3 1 0", "3 0 0"), "line 7: more follows"),
            ("OFF BINARY\n".into(), "binary OFF"),
        ],
    );
    assert_all_refused(
        Ply,
        &[
            (
                PLY.replace("vertex 3", "vertex 4"),
                "line 15: the file ends before",
            ),
            (
                PLY.replace("vertex 3", "vertex 2"),
                "line 14: too few numbers",
            ),
            (
                PLY.replace("9 8 0 4", "9 8 0 4 5"),
                "line 14: too many numbers",
            ),
            (
                PLY.replace("float x", "float u"),
                "line 4: the vertices have no properties x and y",
            ),
        ],
    );
    assert_all_refused(
        Stl,
        &[
            (STL.replace("endsolid a\n", ""), "ends before endsolid"),
            (STL.replace("vertex 8", "vertx 8"), "line 6: \"vertx\""),
            (
                STL.replace("vertex 8 0 4", ""),
                "line 8: the facet has only 2",
            ),
        ],
    );
    assert_all_refused(
        Tsplib,
        &[
            (
                TSPLIB.replace(": 3", ": 4"),
                "line 2: DIMENSION is 4, but 3 nodes follow",
            ),
            (
                TSPLIB.replace("8 0 4", "8 0"),
                "line 7: column \"z\" is missing",
            ),
            (
                "DIMENSION: 2\nEDGE_WEIGHT_SECTION\n0 1\n".into(),
                "no NODE_COORD_SECTION",
            ),
        ],
    );
}

#[test]
fn damaged_binary_files_are_refused() {
    let (stl, ply) = (binary_stl(), binary_ply("big", f64::to_be_bytes));
    assert_all_refused(
        Stl,
        &[
            (&stl[..120], "ends in triangle 1"),
            (&stl.repeat(2), "more data follows"),
        ],
    );
    assert_all_refused(Ply, &[(&ply[..ply.len() - 2], "ends in number 3 of the 3")]);
    assert_all_refused(
        Npy,
        &[
            (
                npy(
                    "'<f8'",
                    "False",
                    "(2, 1)",
                    [0.0, f64::NAN].into_iter().flat_map(f64::to_le_bytes),
                ),
                "row 2: column 1 is NaN",
            ),
            (
                npy("'<f8'", "True", "(3000000000, 900000)", [0; 8]),
                "the file ends",
            ),
            (
                npy("'<f8'", "False", "(1, 1)", [0; 16]),
                "more data follows",
            ),
            (npy("'<f8'", "False", "(1, 1, 1)", [0; 8]), "3 axes"),
            (npy("'|O'", "False", "(1, 1)", [0; 8]), "type is \"|O\""),
            (
                npy("[('x', '<f8')]", "False", "(1,)", [0; 8]),
                "named fields",
            ),
        ],
    );
}

#[test]
fn sizes_past_the_limits_are_refused_at_once() {
    let huge = "99999999999999999999999";
    let mut stl = binary_stl();
    stl[80..84].fill(255);
    for file in [
        stl,
        npy("'<f8'", "False", "(2, 1000001)", []),
        npy("'<f8'", "False", &format!("({huge}, 2)"), []),
        format!("{huge} 3\n1 2 3\n").into(),
        format!("1 {huge}\n1 2 3\n").into(),
        "0,".repeat(1_000_001).into(),
        MOLECULE.replacen('3', huge, 1).into(),
        OFF.replace("3 1 0", "4000000001 1 0").into(),
        format!("nOFF\n{huge}\n1 0 0\n").into(),
        PLY.replace("vertex 3", &format!("vertex {huge}")).into(),
        TSPLIB.replace(": 3", &format!(": {huge}")).into(),
    ] {
        let error = read(&file).unwrap_err();
        assert!(
            error.kind() == ErrorKind::TooLarge && error.to_string().contains("limit"),
            "{error}"
        );
    }
}
