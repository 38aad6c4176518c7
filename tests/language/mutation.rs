//! Functions that change their own data as they go.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};

use ellipsoid::nalgebra::{DMatrix, DVector};
use ellipsoid::prelude::*;
use ellipsoid::{Constraints, ErrorKind};

use crate::harness::{assert_close, assert_convex, assert_cut, cases, evaluate, piece_values};

const TARGETS: [f64; 6] = [0.5, -1.0, 2.0, 1.5, -0.5, 3.0];

#[test]
fn a_term_reads_through_a_reference_before_the_write() {
    #[convex]
    fn misfit(x: &[f64], first: &[f64]) -> f64 {
        let mut levels = first.to_vec();
        let mut cost = 0.0;
        for _ in 0..3 {
            for (level, v) in levels.iter_mut().zip(x) {
                let miss = (v - *level).abs();
                *level /= 2.0;
                cost += miss;
            }
        }
        cost
    }
    // The median of 8, 4 and 2.
    let best = minimize(Misfit::new(&[8.0])).start([0.0]).solve().unwrap();
    assert_close(best.value, 6.0, 1e-8);
    assert_close(best.x[0], 4.0, 1e-6);

    cases! { convex, assert_convex, x, 2,
        {
            let mut level = 1.0;
            let reference = &mut level;
            let before = max(x.iter().map(|v| (v - *reference).abs()));
            *reference = -2.0;
            before + (x[0] - level).abs()
        };
        {
            let mut rows = vec![vec![1.0, 2.0], vec![-1.0, 0.5]];
            let (mut total, mut worst) = (0.0, 0.0_f64);
            for row in &mut rows {
                let fit = dot(&*row, x).abs();
                row[0] += 3.0;
                total += fit;
                worst = worst.max(dist(x, &*row));
            }
            total + worst + rows[0][0] * x[0]
        };
        {
            let mut levels = [1.0, 2.0];
            let mut cost = 0.0;
            if let Some(last) = levels.last_mut() {
                let miss = square(x[0] - *last);
                *last = 5.0;
                cost += miss;
            }
            cost + dist(x, levels)
        };
    }
}

#[test]
fn closures_and_lazy_iterators_see_data_as_rust_does() {
    cases! { convex, assert_convex, x, 2,
        {
            let mut shift = 1.0;
            let miss = move |v: f64| (v - shift).abs();
            shift += 2.0;
            miss(x[0]) + shift * x[1]
        };
        {
            let (mut weight, mut cost) = (1.0, 0.0);
            for term in x.iter().map(move |v| weight * v.abs()) {
                weight *= 3.0;
                cost += term;
            }
            cost + weight
        };
        {
            let mut count = 0.0;
            let total = sum(x.iter().map(move |v| {
                count += 1.0;
                count * v.abs()
            }));
            total + count
        };
        {
            let mut seen = vec![0];
            let rest = x.iter().skip(seen.len());
            seen.push(1);
            norm(rest) + x[0] * seen.len() as f64
        };
        {
            let mut count = 0.0;
            let mut next = |v: f64| {
                count += 1.0;
                (v - count).abs()
            };
            next(x[0]) + 2.0 * next(x[1])
        };
        {
            let mut base = x[0];
            let above = x.iter().map(move |v| v - base);
            base += x[1];
            norm(above) + base
        };
    }
}

#[test]
fn data_with_side_effects_is_evaluated_once_and_in_order() {
    #[convex]
    fn miss(x: &[f64], targets: &[f64]) -> f64 {
        let mut targets = targets.iter();
        max(x.iter().map(|v| (v - targets.next().unwrap()).abs()))
    }
    assert_eq!(
        evaluate(&mut Miss::new(&[0.0, 5.0]), &[0.0, 2.0]),
        (3.0, vec![0.0, -1.0])
    );

    cases! { convex, assert_convex, x, 2,
        {
            let mut targets = TARGETS.iter();
            max((0..3).map(|_| norm(x.iter().map(|v| v - targets.next().unwrap()))))
        };
        {
            let mut queue = VecDeque::from(TARGETS);
            max(x.iter().map(|v| v - queue.pop_front().unwrap())) * queue.pop_front().unwrap()
                + (0.5 * x[0] - queue.pop_front().unwrap()).cosh()
        };
        {
            let mut order = [1, 0, 0].into_iter();
            max((0..2).map(|k| x[order.next().unwrap()] * f64::from(k + 1)))
        };
        {
            let mut weight = 1.0;
            weight * x[0].abs() + {
                weight += 2.0;
                weight * x[1].abs()
            }
        };
        {
            let count = Cell::new(0.0);
            let worst = max(x.iter().map(|v| v.abs() * count.replace(count.get() + 1.0)));
            let reference = &count;
            let last = (x[0] - count.get()).abs();
            reference.set(-1.0);
            worst + last + count.get() * x[1]
        };
        {
            let center = RefCell::new(vec![1.0, 2.0]);
            let first = max(x.iter().enumerate().map(|(i, v)| v - center.borrow()[i]));
            center.borrow_mut()[0] = 4.0;
            first + (x[0] - center.borrow()[0]).abs()
        };
    }
}

#[test]
fn state_may_sit_behind_a_reference_in_a_map_or_in_a_closure() {
    cases! { convex, assert_convex, x, 2,
        {
            let mut levels = [1.0, 2.0];
            let reference = &mut levels;
            let (mut total, mut worst) = (0.0, 0.0_f64);
            for v in x {
                total += (v - reference[0]).abs();
                reference[0] += 1.0;
                worst = worst.max(v * reference[0]);
            }
            total + worst + levels[0]
        };
        {
            let (mut levels, mut cost) = (BTreeMap::new(), 0.0);
            for i in 0..4 {
                let level: &mut f64 = levels.entry(i % 2).or_default();
                let miss = (x[i % 2] - *level).abs();
                *level += 1.5;
                cost += miss;
            }
            cost
        };
        {
            let mut count = 0.0;
            let mut next = move || {
                count += 1.0;
                count
            };
            max(x.iter().map(|v| (v - next()).abs()))
        };
    }
}

#[test]
fn state_need_not_be_clone_where_no_loop_runs_twice() {
    struct Counter(f64);

    impl Counter {
        fn advance(&mut self) -> f64 {
            self.0 += 1.0;
            self.0
        }
    }

    cases! { convex, assert_convex, x, 2,
        {
            let mut counter = Counter(0.0);
            let first = counter.0 * x[0].abs();
            counter.advance();
            first + sum(x.iter().map(|v| v.abs() * counter.advance())) + x[1]
        };
    }
}

#[test]
fn a_cell_that_is_passed_in_may_serve_as_a_counter() {
    #[convex]
    fn ranked(x: &[f64], rank: &Cell<f64>) -> f64 {
        rank.set(0.0);
        max(x.iter().map(|v| {
            rank.set(rank.get() + 1.0);
            rank.get() * v
        }))
    }
    let rank = Cell::new(7.0);
    assert_convex(&mut Ranked::new(&rank), 3, &|x| ranked(x, &rank));
}

#[test]
fn a_local_vector_may_change_after_a_term_has_used_it() {
    #[convex]
    fn reach(x: &[f64], center: &[f64]) -> f64 {
        dist(x, center)
    }
    cases! { convex, assert_convex, x, 2,
        {
            let mut center = vec![1.0, 0.0];
            let first = dist(x, &center);
            center[1] = 2.0;
            let second = reach(x, &center).max(dot(&center, x));
            center.reverse();
            first + square(second) + dot(&center, x)
        };
        {
            let (mut weights, mut worst) = (vec![1.0, 2.0], f64::NEG_INFINITY);
            for _ in 0..3 {
                let fit = dot(&weights, x);
                weights.rotate_left(1);
                weights[0] -= 1.5;
                worst = worst.max(fit);
            }
            worst
        };
        {
            let mut history = vec![vec![1.0, -1.0]];
            let mut cost = 0.0;
            for step in 0..3 {
                let last = &history[step];
                let miss = dist(x, last);
                history.push(vec![last[1], last[0] + 1.0]);
                cost += miss;
            }
            cost
        };
        {
            let mut levels = vec![1.0, 2.0];
            let level = |i: usize| levels[i];
            let part = &levels[1..];
            let before = norm((0..2).map(|i| x[i] - level(i))) + dist(&x[1..], part);
            levels.clear();
            before + levels.len() as f64
        };
        {
            let start = vec![1.0, 2.0];
            let first = dist(x, &start);
            let mut moved = start;
            moved[0] = -1.0;
            first + dist(x, &moved)
        };
        {
            let mut a = DMatrix::from_row_slice(2, 2, &[1.0, 2.0, 0.0, 1.0]);
            let v = DVector::from_column_slice(x);
            let first = &a * &v;
            a[(0, 0)] = -3.0;
            norm(&first) + norm(&a * &v)
        };
    }
}

#[test]
fn constraints_read_changing_data_in_order() {
    #[constraints]
    fn ladder(x: &[f64], caps: &[f64]) -> bool {
        let mut caps = caps.iter();
        let mut floor = -1.0;
        let is_above = x[0] >= floor;
        floor -= 1.0;
        x.iter().all(|v| v <= caps.next().unwrap())
            && sum(x.iter().map(|v| v * caps.next().unwrap())) <= *caps.next().unwrap()
            && is_above
            && (caps.next().is_some() && x[0] <= 9.0)
            && x[1] >= floor
    }
    let (mut set, x) = (Ladder::new(&TARGETS), [1.0, 2.0]);
    assert_eq!(set.validate(&x), Ok(()));
    let expected = [0.5, 3.0, 5.5, -2.0, -1.0, -8.0, -4.0];
    assert_eq!(piece_values(set.inequalities(), &x), expected);
    for (index, value) in expected.into_iter().enumerate() {
        assert_eq!(
            set.inequalities()
                .evaluate_among(&x, &[index], &mut [0.0; 2])
                .value,
            value
        );
    }
}

/// With each of some data of both signs, the audit refuses the function or else its oracle is
/// right. Returns how often it was accepted.
#[track_caller]
fn assert_sound<O: Subgradient>(
    new: fn(f64, f64) -> O,
    plain: fn(&[f64], f64, f64) -> f64,
) -> usize {
    const DATA: [f64; 5] = [-2.0, -0.5, 0.0, 0.5, 1.5];
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for (p, q) in DATA.into_iter().flat_map(|p| DATA.map(|q| (p, q))) {
        let mut oracle = new(p, q);
        if let Err(error) = oracle.validate(&[0.5, 0.5]) {
            assert_ne!(error.kind(), ErrorKind::InvalidData, "{error}");
            continue;
        }
        accepted += 1;
        let points = (0..60).map(|_| vec![5.0 * rng.f64() - 2.0, 5.0 * rng.f64() - 2.0]);
        let values = points.map(|x| (x.clone(), plain(&x, p, q)));
        let (inside, outside): (Vec<_>, Vec<_>) = values.partition(|(_, value)| value.is_finite());
        for (x, expected) in inside.iter().filter(|(_, value)| value.abs() < 1e6) {
            let (value, slopes) = evaluate(&mut oracle, x);
            assert_close(value, *expected, 1e-11);
            assert_cut(x, value, &slopes, &inside);
        }
        for (x, _) in outside {
            assert_eq!(
                evaluate(&mut oracle, &x).0,
                f64::INFINITY,
                "at {x:?} with {p} and {q}"
            );
        }
    }
    accepted
}

/// The macro crate's test of soundness writes the sample.
#[test]
#[allow(unused_parens, clippy::all, reason = "the sample is generated")]
fn random_functions_with_changing_data_are_refused_or_right() {
    macro_rules! cases_with_data {
        ($x:ident, $p:ident, $q:ident, $($body:expr;)*) => {[$({
            #[convex]
            fn case($x: &[f64], $p: f64, $q: f64) -> f64 {
                $body
            }
            println!("{}", stringify!($body));
            assert_sound(Case::new, case)
        }),*]};
    }
    let counts = include!("composed_with_data.in");
    let (accepted, all): (usize, usize) = (counts.iter().sum(), 25 * counts.len());
    assert!(accepted > all / 5 && accepted < 4 * all / 5, "{counts:?}");
}
