//! The subcommand's output: the summary, the JSON and the picture.

use std::fs;

use serde_json::json;

use crate::run::run;

const SITES: &str = "name,x,y\na,0,0\nb,3,0.02\nc,8,0\n";

#[test]
fn the_summary_says_what_was_read_and_found() {
    let outcome = run(&["ball", "-"], SITES);
    assert_eq!(outcome.code, Some(0));
    for line in [
        "read      3 points in 2 dimensions (table)",
        "columns   x, y",
        "ignored   name",
        "center    [4, 0]",
        "radius    4",
        "support   0, 2 (counted from 0)",
    ] {
        assert!(
            outcome.stdout.lines().any(|found| found == line),
            "no {line:?} in {outcome:?}"
        );
    }
}

#[test]
fn json_holds_the_ball_around_balls() {
    let disks = "size,a,b,c\n2.2,2.5,0,9\n11.1,11.4,13,1\n3.4,3.7,25,5\n";
    let arguments = [
        "ball",
        "-",
        "--json",
        "--columns",
        "a,3",
        "--radius-column",
        "SIZE",
    ];
    let answer = run(&arguments, disks).json(0);
    for (key, expected) in [("radius", 15.8125416992), ("lower_bound", 15.8125416992)] {
        assert!((answer[key].as_f64().unwrap() - expected).abs() < 1e-10);
    }
    assert!((answer["center"][1].as_f64().unwrap() - 12.9523924601).abs() < 1e-10);
    let rest = ["status", "support", "count", "dimension", "columns"].map(|key| &answer[key]);
    assert_eq!(json!(rest), json!(["optimal", [0, 1, 2], 3, 2, ["a", "b"]]));
}

#[test]
fn the_extension_picks_the_format_unless_it_is_overridden() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cloud.XYZ");
    fs::write(&path, "0 0 0 9\n0 6 8 9\n").unwrap();
    let path = path.to_str().unwrap();
    assert_eq!(run(&["ball", path, "--json"], "").json(0)["dimension"], 3);
    assert_eq!(
        run(&["ball", path, "--json", "--format", "csv"], "").json(0)["dimension"],
        4
    );
}

#[test]
fn bad_input_is_named_with_its_file_and_line() {
    run(&["ball", "-"], "x,y,r\n1,2,-1\n").assert_refused(&["standard input: line 2", "negative"]);
    run(&["ball", "-", "--columns", "x,q"], SITES)
        .assert_refused(&["\"q\"", "\"name\", \"x\", \"y\""]);
}

#[test]
fn the_picture_has_the_data_the_ball_the_support_and_the_ellipses() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ball.svg");
    for table in ["0\n3\n8\n", SITES, "0,0,0,0\n3,0,1,1\n8,0,0,0\n"] {
        let outcome = run(
            &["ball", "-", "--ellipses", "--plot", path.to_str().unwrap()],
            table,
        );
        assert_eq!(outcome.code, Some(0), "{outcome:?}");
        let picture = fs::read_to_string(&path).unwrap();
        let circles = |id: &str| {
            let start = picture[..picture.find(id).unwrap()].rfind('<').unwrap();
            let group = picture[start..].split("</g>").next().unwrap();
            let numbers = |tag: &str| {
                [1, 3, 5].map(|i| tag.split('"').nth(i).unwrap().parse::<f64>().unwrap())
            };
            group
                .split("<circle")
                .skip(1)
                .map(numbers)
                .collect::<Vec<_>>()
        };
        let [x, y, radius] = circles("id=\"ball\"")[0];
        let support = circles("id=\"support\"");
        assert_eq!((circles("id=\"data\"").len(), support.len()), (3, 2));
        assert!(
            support
                .iter()
                .all(|dot| ((dot[0] - x).hypot(dot[1] - y) - radius).abs() < 0.2)
        );
        assert!(picture.matches("<ellipse").count() > 10 && !picture.contains("NaN"));
    }
}

#[test]
fn text_from_the_file_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ball.svg");
    let table = "\x1b]0;title\x07\n<script>&,b\x1b[2J\u{9b}\u{202e}\n1,2\n3,4\n";
    let summary = run(&["ball", "-", "--plot", path.to_str().unwrap()], table);
    let object = run(&["ball", "-", "--json"], table);
    let refusal = run(&["ball", "-"], format!("{table}5,\x1b[2J\n"));
    let picture = fs::read_to_string(&path).unwrap();
    assert_eq!(
        object.json(0)["columns"],
        json!(["<script>&", "b\x1b[2J\u{9b}\u{202e}"])
    );
    assert!(picture.contains("&lt;script&gt;&amp;"));
    for text in [summary.stdout, object.stdout, refusal.stderr, picture] {
        assert!(
            text.contains("[2J") && !text.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
            "{text}"
        );
    }
}
