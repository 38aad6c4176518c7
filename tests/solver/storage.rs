//! Saved solutions and saved runs.

use ellipsoid::prelude::*;
use ellipsoid::{SaddleSolution, Stepper, equality, stepwise};

use crate::control::{Valley, answer};
use crate::{assert_minimum, methods};

#[test]
fn a_resumed_run_gives_the_same_iterates() {
    for method in methods() {
        let mut unbroken = stepwise()
            .start([5.0; 3])
            .tolerance(1e-4)
            .method(method)
            .begin()
            .unwrap();
        let mut resumed = unbroken.clone();
        for step in 0.. {
            if step % 7 == 0 || method == Method::Auto {
                resumed = serde_json::from_str(&serde_json::to_string(&resumed).unwrap()).unwrap();
            }
            let point = answer(&mut unbroken);
            assert_eq!(answer(&mut resumed), point);
            if point.is_none() {
                break;
            }
        }
        assert_eq!(resumed.solution(), unbroken.solution());
    }
}

#[test]
fn solutions_come_back_whole_with_their_infinities() {
    let problem = || {
        minimize(Valley::new())
            .start([5.0; 3])
            .subject_to(equality("a", [1.0, 1.0, 0.0], 0.0))
    };
    let solutions = [
        problem().solve(),
        problem().method(Method::Emshor).solve(),
        problem()
            .subject_to(equality("b", [2.0, 2.0, 0.0], 1.0))
            .solve(),
    ];
    for solution in solutions.map(Result::unwrap) {
        let text = serde_json::to_string(&solution).unwrap();
        assert!(text.starts_with(r#"{"format":1,"#));
        assert_eq!(serde_json::from_str::<Solution>(&text).unwrap(), solution);
    }
    let game = crate::games::game(&[vec![1.0, 2.0], vec![3.0, 1.0]])
        .solve()
        .unwrap();
    assert_eq!(
        serde_json::from_str::<SaddleSolution>(&serde_json::to_string(&game).unwrap()).unwrap(),
        game
    );
}

#[test]
fn a_later_format_or_a_damaged_state_is_refused() {
    let text = serde_json::to_string(&stepwise().start([1.0]).begin().unwrap()).unwrap();
    let refusal = |text: String| {
        serde_json::from_str::<Stepper>(&text)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(text.replace(r#""format":2"#, r#""format":3"#)).contains("format 3"));
    assert!(refusal(text.replace(r#""state":"0"#, r#""state":"1"#)).contains("damaged"));
}

// These files were written in format 1. They must open in every later release, so a change that
// breaks this test needs a new format and a migration, never new files.
#[test]
fn files_of_format_1_still_open() {
    let steppers: Vec<Stepper> =
        serde_json::from_str(include_str!("format1/steppers.json")).unwrap();
    assert_eq!(steppers.len(), 3);
    for mut stepper in steppers {
        assert!(stepper.solution().iterations >= 10);
        while answer(&mut stepper).is_some() {}
        assert_minimum(&stepper.solution(), 1.0, 1e-9);
    }
    let solution: Solution = serde_json::from_str(include_str!("format1/solution.json")).unwrap();
    assert_minimum(&solution, 1.75, 1e-9);
    assert_minimum(
        &minimize(Valley::new())
            .warm_start(&solution)
            .solve()
            .unwrap(),
        1.0,
        1e-9,
    );
    let game: SaddleSolution = serde_json::from_str(include_str!("format1/saddle.json")).unwrap();
    assert!((game.value - 5.0 / 3.0).abs() <= game.gap());
}

// The numbers are those that release 0.1 reads from the same file.
#[test]
fn a_stepper_of_format_1_keeps_its_settings_best_point_and_count() {
    let steppers: Vec<Stepper> =
        serde_json::from_str(include_str!("format1/steppers.json")).unwrap();
    let kept = [
        (20, 20, 1.1160846019705903, Method::RAlgorithm),
        (60, 60, 1.2531544200202953, Method::Emshor),
        (94, 94, 1.0000000000178284, Method::RAlgorithm),
    ];
    for (stepper, (iterations, evaluations, value, method)) in steppers.iter().zip(kept) {
        let best = stepper.solution();
        assert_eq!(
            (best.iterations, best.evaluations, best.value, best.method),
            (iterations, evaluations, value, method)
        );
    }
}

// This file was written in format 2, and is kept as those of format 1 are. Its second stepper has a
// snapshot of another revision.
#[test]
fn files_of_format_2_still_open() {
    let steppers: Vec<Stepper> =
        serde_json::from_str(include_str!("format2/steppers.json")).unwrap();
    assert_eq!(steppers.len(), 2);
    for mut stepper in steppers {
        assert_eq!(stepper.solution().iterations, 25);
        while answer(&mut stepper).is_some() {}
        assert_minimum(&stepper.solution(), 1.0, 1e-9);
    }
}
