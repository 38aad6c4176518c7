//! Checks of a generated oracle against the plain function that it came from.

use ellipsoid::__private::{Leader, Pieces};
use ellipsoid::{Error, ErrorKind, Subgradient, Supergradient};

pub type Plain<'a> = &'a dyn Fn(&[f64]) -> f64;

/// Seeded points. Half lie on a coarse grid, where kinks, ties and the edges of domains are.
pub fn points(n: usize) -> Vec<Vec<f64>> {
    let mut rng = fastrand::Rng::with_seed(n as u64);
    let mut point = |kind| {
        let mut entry = |_| match kind {
            0 => f64::from(rng.i8(-2..=2)),
            1 => f64::from(rng.i8(0..=2)) / 2.0,
            2 => 6.0 * rng.f64() - 3.0,
            _ => 2.0 * rng.f64(),
        };
        (0..n).map(&mut entry).collect()
    };
    (0..120)
        .map(|index| point(index % 4))
        .chain([vec![0.0; n], vec![1.0; n]])
        .collect()
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    let is_close = (actual - expected).abs() <= tolerance * (1.0 + expected.abs());
    assert!(actual == expected || is_close, "{actual} is not {expected}");
}

pub fn evaluate(oracle: &mut dyn Subgradient, x: &[f64]) -> (f64, Vec<f64>) {
    let mut slopes = vec![f64::NAN; x.len()];
    (oracle.evaluate(x, &mut slopes), slopes)
}

fn along(slopes: &[f64], from: &[f64], to: &[f64]) -> f64 {
    slopes
        .iter()
        .zip(from.iter().zip(to))
        .map(|(slope, (from, to))| slope * (to - from))
        .sum()
}

/// The oracle gives the plain value and a true subgradient, which makes the plain function convex.
/// Outside the domain, it gives +∞ and a separating vector.
#[track_caller]
pub fn assert_convex(oracle: &mut dyn Subgradient, n: usize, plain: Plain) {
    let points = points(n);
    oracle.validate(&points[0]).unwrap();
    let inside: Vec<_> = points
        .iter()
        .map(|y| (y.clone(), plain(y)))
        .filter(|(_, value)| value.is_finite())
        .collect();
    assert!(!inside.is_empty(), "no point lies in the domain");
    for x in &points {
        let (value, slopes) = evaluate(oracle, x);
        assert!(
            slopes.iter().all(|slope| slope.is_finite()),
            "{slopes:?} at {x:?}"
        );
        if let Some(pieces) = oracle.pieces() {
            assert_pieces(pieces, x, value, &inside);
        }
        if plain(x).is_finite() {
            assert_close(value, plain(x), 1e-12);
            assert_bounds(oracle, x, &inside);
            // Close neighbors expose a slope that is only slightly wrong.
            let neighbors = (0..2 * n).map(|k| {
                let mut y = x.clone();
                y[k / 2] += [1e-4, -1e-4][k % 2];
                (y.clone(), plain(&y))
            });
            assert_cut(
                x,
                value,
                &slopes,
                &neighbors
                    .filter(|(_, value)| value.is_finite())
                    .collect::<Vec<_>>(),
            );
        } else {
            assert_eq!(value, f64::INFINITY, "at {x:?}");
            assert!(
                slopes.iter().any(|&slope| slope != 0.0),
                "nothing separates {x:?}"
            );
        }
        assert_cut(x, value, &slopes, &inside);
    }
}

/// The oracle's bounds on its rounding are of the size of rounding, and its range holds its values.
#[track_caller]
fn assert_bounds(oracle: &mut dyn Subgradient, x: &[f64], inside: &[(Vec<f64>, f64)]) {
    let (value, mut errors) = evaluate(oracle, x);
    let size = errors
        .iter()
        .fold(1.0 + value.abs(), |size, slope| size + slope.abs());
    let error = oracle.rounding(x, &mut errors).unwrap();
    let is_small = |error: &f64| *error <= 1e-11 * size;
    assert!(
        is_small(&error) && errors.iter().all(is_small),
        "{error} and {errors:?} at {x:?}"
    );

    let (low, high) = oracle.range(x, &vec![0.5; x.len()]).unwrap();
    for (y, at_y) in inside {
        let slack = 1e-12 * (1.0 + at_y.abs());
        let is_near = x.iter().zip(y).all(|(x, y)| (x - y).abs() <= 0.5);
        assert!(
            !is_near || (low - slack..=high + slack).contains(at_y),
            "{at_y} at {y:?}"
        );
    }
}

#[track_caller]
pub fn assert_cut(x: &[f64], value: f64, slopes: &[f64], inside: &[(Vec<f64>, f64)]) {
    for (y, at_y) in inside {
        let (low, high) = if value == f64::INFINITY {
            (0.0, 0.0)
        } else {
            (value, *at_y)
        };
        let (rise, slack) = (along(slopes, x, y), 1e-11 * (1.0 + low.abs() + high.abs()));
        assert!(
            low + rise <= high + slack,
            "the cut {value} + {slopes:?} at {x:?} passes {at_y} at {y:?}"
        );
    }
}

/// The largest piece is the function, every piece lies below it, and all ways to find them agree.
#[track_caller]
fn assert_pieces(pieces: &mut dyn Pieces<f64>, x: &[f64], value: f64, inside: &[(Vec<f64>, f64)]) {
    let each = piece_values(pieces, x);
    assert_close(
        each.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        value,
        1e-12,
    );
    for stride in 1..=each.len().min(3) {
        let subset: Vec<_> = (stride - 1..each.len()).step_by(stride).collect();
        let mut slopes = vec![f64::NAN; x.len()];
        let leader = pieces.evaluate_among(x, &subset, &mut slopes);
        assert!(
            subset.contains(&leader.index)
                && subset
                    .iter()
                    .all(|&index| each[index] <= each[leader.index])
        );
        assert_close(leader.value, each[leader.index], 1e-13);
        assert_cut(x, leader.value, &slopes, inside);

        let mut leaders = vec![leader; each.len().div_ceil(stride + 1)];
        pieces.scan(x, stride + 1, &mut leaders);
        for (leader, block) in leaders.iter().zip(each.chunks(stride + 1)) {
            assert!(
                leader.value == each[leader.index]
                    && block.iter().all(|&value| value <= leader.value)
            );
        }
    }
}

pub fn piece_values(pieces: &mut dyn Pieces<f64>, x: &[f64]) -> Vec<f64> {
    let mut leaders = vec![
        Leader {
            index: 0,
            value: f64::NAN
        };
        pieces.count(x)
    ];
    if !leaders.is_empty() {
        pieces.scan(x, 1, &mut leaders);
    }
    assert!(
        leaders
            .iter()
            .enumerate()
            .all(|(index, leader)| leader.index == index)
    );
    leaders.iter().map(|leader| leader.value).collect()
}

/// As [`assert_convex`], for the negative of a concave function.
#[track_caller]
pub fn assert_concave(oracle: &mut dyn Supergradient, n: usize, plain: Plain) {
    struct Negated<'a>(&'a mut dyn Supergradient);

    impl Subgradient for Negated<'_> {
        fn evaluate(&mut self, x: &[f64], slopes: &mut [f64]) -> f64 {
            let value = self.0.evaluate(x, slopes);
            slopes.iter_mut().for_each(|slope| *slope = -*slope);
            -value
        }

        fn validate(&mut self, x: &[f64]) -> Result<(), Error> {
            self.0.validate(x)
        }

        fn pieces(&mut self) -> Option<&mut dyn Pieces<f64>> {
            self.0.negated_pieces()
        }

        fn rounding(&mut self, x: &[f64], slope_errors: &mut [f64]) -> Option<f64> {
            self.0.rounding(x, slope_errors)
        }

        fn range(&mut self, x: &[f64], radii: &[f64]) -> Option<(f64, f64)> {
            self.0.range(x, radii).map(|(low, high)| (-high, -low))
        }
    }

    assert_convex(&mut Negated(oracle), n, &|x| -plain(x));
}

#[track_caller]
pub fn assert_error(result: Result<(), Error>, kind: ErrorKind, words: &[&str]) {
    let error = result.expect_err("the data should be refused");
    assert_eq!(error.kind(), kind, "{error}");
    assert!(
        words.iter().all(|word| error.to_string().contains(word)),
        "{error} lacks one of {words:?}"
    );
}

/// Defines functions of `x`, a slice of `$n` numbers, and checks each against its oracle.
macro_rules! cases {
    ($attribute:ident, $check:ident, $x:ident, $n:expr, $($body:expr;)*) => {$({
        #[$attribute]
        fn case($x: &[f64]) -> f64 {
            $body
        }
        println!("{}", stringify!($body));
        $crate::harness::$check(&mut Case::new(), $n, &case);
    })*};
}

pub(crate) use cases;
