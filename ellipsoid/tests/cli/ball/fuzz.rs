//! Damaged files are read or refused, and never crash or hang a reader.

use ellipsoid::ball::around_flat;
use ellipsoid::{ErrorKind, Status};
use fastrand::Rng;

use super::{read_with, samples};

const PIECES: &str = "\n|\r|\t| |,|;|\"|#|//|\\|.|-|0|2|e308|e-320|nan|3999999999|999999|é|\u{a0}|\
                      \u{feff}|\0|\x1b|x|r|(|OFF|list |element a 4000000000\n";

fn damage(file: &mut Vec<u8>, other: &[u8], rng: &mut Rng) {
    let start = rng.usize(..=file.len());
    let end = file.len().min(start + rng.usize(..12));
    let pieces: Vec<_> = PIECES.split('|').collect();
    let piece = pieces[rng.usize(..pieces.len())].bytes();
    match rng.u8(..7) {
        0 => file.truncate(start),
        1 => drop(file.drain(start..end)),
        2 => file.insert(start, rng.u8(..)),
        3 => drop(file.splice(
            start..end,
            other[rng.usize(..other.len())..].iter().copied().take(30),
        )),
        4 => drop(file.splice(start..end, piece)),
        _ => drop(file.splice(start..start, piece)),
    }
}

fn fuzz(seed: u64, rounds: usize) {
    let mut rng = Rng::with_seed(seed);
    let samples = samples::all();
    let mut accepted = 0;
    for _ in 0..rounds {
        let (format, mut file) = samples[rng.usize(..samples.len())].clone();
        for _ in 0..rng.usize(1..5) {
            damage(&mut file, &samples[rng.usize(..samples.len())].1, &mut rng);
        }
        let result = read_with(&file, |options| {
            options.format = [
                None,
                Some(format),
                Some(samples[rng.usize(..samples.len())].0),
            ][rng.usize(..3)];
            options.header_line = (rng.u8(..8) == 0).then(|| rng.usize(..4));
            options.radius_column = (rng.u8(..8) == 0).then(|| rng.usize(..4).to_string());
        });
        let shown = file.escape_ascii();
        let points = match result {
            Ok(points) => points,
            Err(error) => {
                let message = error.to_string();
                assert!(
                    message.len() < 2000 && !message.contains(char::is_control),
                    "{shown}"
                );
                continue;
            }
        };
        accepted += 1;
        assert!(points.coordinates.capacity() <= 2 * file.len(), "{shown}");
        let mut problem = around_flat(&points.coordinates, points.dimension());
        if let Some(radii) = &points.radii {
            problem = problem.radii(radii);
        }
        match problem.solve() {
            Ok(ball) => assert_eq!(ball.status, Status::Optimal, "{shown}"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::TooLarge, "{shown}"),
        }
    }
    assert!(accepted > rounds / 20);
}

#[test]
fn damaged_files_are_read_or_refused() {
    fuzz(1, 8000);
}

#[test]
#[ignore = "a longer run, for release builds"]
fn many_more_damaged_files_are_read_or_refused() {
    fuzz(2, 1_000_000);
}
