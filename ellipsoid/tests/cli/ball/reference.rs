//! Public point sets, against radii found in 80-digit arithmetic.

use std::path::Path;

use crate::run::run;

#[test]
#[ignore = "reads the public data under ELLIPSOID_DATA"]
fn every_reference_radius_is_met() {
    let folder = Path::new(&std::env::var("ELLIPSOID_DATA").unwrap()).join("balls");
    let table = std::fs::read_to_string(folder.join("reference.csv")).unwrap();
    assert!(table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let cells: Vec<_> = row.split(',').collect();
        let (path, expected) = (folder.join(cells[0]), cells[3].parse::<f64>().unwrap());
        for method in ["auto", "sylvester1", "sylvester2"] {
            let answer = run(
                &["ball", path.to_str().unwrap(), "--json", "--method", method],
                "",
            )
            .json(0);
            assert_eq!(
                [&answer["count"], &answer["dimension"]].map(ToString::to_string),
                cells[1..3]
            );
            let [radius, bound] =
                ["radius", "lower_bound"].map(|key| answer[key].as_f64().unwrap());
            let center = answer["center"].as_array().unwrap().iter();
            let rounding = f64::EPSILON * center.map(|x| x.as_f64().unwrap().abs()).sum::<f64>();
            assert!(bound <= expected && expected <= radius, "{row}: {answer}");
            assert!(
                radius - bound <= (1e-12 * expected).max(rounding),
                "{row}: {answer}"
            );
        }
    }
}
