//! The Rust that may surround the atoms.

use ellipsoid::prelude::*;

use crate::harness::{assert_concave, assert_convex, cases};

const ROWS: [[f64; 4]; 3] = [
    [1.0, -2.0, 0.0, 1.0],
    [0.5, 1.0, 1.0, 0.0],
    [0.0, 0.0, -1.0, 2.0],
];
const TARGETS: [f64; 3] = [1.0, 0.0, -2.0];

#[test]
fn iterator_adapters_keep_their_meaning() {
    cases! { convex, assert_convex, x, 4,
        sum(ROWS.iter().zip(&TARGETS).map(|(a, y)| (dot(a, x) - y).abs()));
        2.0 * max(ROWS.iter().zip(TARGETS).map(|(a, y)| (dot(a, x) - y).abs())) + norm1(x);
        x.iter().enumerate().map(|(i, &xi)| (i + 1) as f64 * (xi - 1.0).abs()).sum::<f64>() / x.len() as f64;
        x.windows(2).map(|w| (w[1] - w[0]).abs()).fold(f64::NEG_INFINITY, f64::max);
        sum(x.chunks(3).map(norm)) + max(x.chunks_exact(2).map(|pair| dist(pair, [1.0, 0.0])));
        norm_inf((1..x.len()).rev().step_by(2).map(|i| x[i] - x[i - 1]));
        max(x.iter().zip(x.iter().skip(1)).take(2).map(|pair| (pair.0 - *pair.1).powi(2)));
        max(x.iter().enumerate().filter(|&(i, _)| i % 2 == 1).map(|(_, xi)| xi.exp()));
        sum(x.iter().zip(&TARGETS).filter(|(_, y)| **y != 0.0).enumerate().map(|(k, (xi, y))| k as f64 * (xi - y).abs()));
        max((0..4).flat_map(|i| (0..i).map(move |j| (x[i] - 2.0 * x[j]).abs()))).exp();
        ROWS.iter().map(|a| dot(a, x)).zip(TARGETS).map(|(fit, y)| fit - y).map(f64::abs).sum::<f64>();
        max(ROWS.iter().map(|a| a.iter().zip(x).map(|(a, x)| a * x).sum::<f64>().abs())).max(1.0);
        sum(ROWS.iter().map(|a| max(a.iter().zip(x).map(|(a, x)| a * x)))).powi(1);
        x.iter().copied().chain(std::iter::once(0.5)).reduce(f64::max).unwrap();
        x.iter().map(|v| v.abs()).max_by(|a, b| a.total_cmp(b)).unwrap() + x.iter().fold(1.0, |total, v| total + v * v);
        sum(TARGETS.iter().enumerate().filter_map(|(i, &y)| if y == 0.0 { None } else { Some((x[i] - y).abs()) }));
        sum(x.iter().map(|v| v - 1.0).chain([x[0]]).enumerate().map(|(i, v)| v.abs() * i as f64));
    }
}

#[test]
fn names_stand_for_their_terms() {
    cases! { convex, assert_convex, x, 4,
        {
            let (w, b) = (&x[..3], x[3]);
            let mean = sum(w) / 3.0;
            let spread = sum(w.iter().map(|v| (v - mean).powi(2)));
            spread + pos(spread - 1.0) + b.abs()
        };
        {
            let residuals: Vec<f64> = ROWS.iter().zip(TARGETS).map(|(a, y)| dot(a, x) - y).collect();
            let x = residuals[0].abs();
            let norm = norm(&residuals);
            norm + max(&residuals) + x + residuals.len() as f64
        };
        {
            let residual = |i: usize| dot(ROWS[i], x) - TARGETS[i];
            let cube = |t: f64| t.abs().powi(3);
            let all = (0..3).map(residual);
            norm(all.clone()) + max(all) + cube(residual(0)) + cube(residual(2)) + cube(2.0)
        };
        {
            let (head, tail) = x.split_at(1);
            let (last, _) = x.split_last().unwrap();
            let &[a, b, c] = tail else { panic!("three entries are needed") };
            let block = 1..3;
            assert_eq!(x.len(), 4, "the block is {block:?}");
            (head[0] - last).abs() + a.hypot(b) + c + norm(&x[block]) + x.first().unwrap().exp()
        };
        {
            let mut count = 0.0;
            max(x.iter().map(|entry| {
                count += 1.0;
                count * entry.abs()
            })) + count
        };
        {
            let places: Vec<&[f64]> = x.chunks(2).collect();
            let (dx, dy) = (x[0] - 1.0, x[1]);
            sum(places.windows(2).map(|leg| dist(leg[0], leg[1]))) + norm(places[places.len() - 1]) + (dx * dx + dy * dy).sqrt()
        };
    }
}

#[test]
#[allow(clippy::needless_range_loop, reason = "users write such loops")]
fn loops_accumulate_sums_maxima_and_vectors() {
    cases! { convex, assert_convex, x, 4,
        {
            let (mut total, mut weight) = (0.0, 1.0);
            for xi in x {
                total += weight * (xi - 1.0).abs();
                weight *= 2.0;
            }
            total += weight;
            total.powi(2) / weight
        };
        {
            let mut worst = f64::NEG_INFINITY;
            for i in 0..3 {
                let mut fit = -TARGETS[i];
                for j in 0..x.len() {
                    fit += ROWS[i][j] * x[j];
                }
                worst = worst.max(fit.abs());
            }
            worst
        };
        {
            let (mut total, mut worst, mut count) = (0.0, 0.0, 0);
            for (row, y) in ROWS.iter().zip(TARGETS) {
                let error = (dot(row, x) - y).abs();
                if y == 0.0 {
                    continue;
                }
                total = total + error + 1.0;
                if error > worst {
                    worst = error;
                }
                count += 1;
            }
            total / f64::from(count) + worst
        };
        {
            let mut terms = Vec::new();
            'rows: for (i, row) in ROWS.iter().enumerate() {
                for j in 0..4 {
                    if i + j == 4 {
                        break 'rows;
                    }
                    terms.push(row[j] * x[j]);
                }
            }
            terms.push(1.0);
            log_sum_exp(&terms)
        };
    }
}

#[test]
fn loops_may_read_and_scale_their_totals_and_assign_entries() {
    cases! { convex, assert_convex, x, 4,
        {
            let (mut position, mut speed, mut cost) = (1.0_f64, 0.0, 0.0);
            for (k, push) in x.iter().enumerate() {
                position += 0.5 * speed;
                if k != 2 {
                    speed = push - 0.9 * speed / 2.0;
                }
                let error = position - 2.0;
                cost += error * error;
            }
            cost + speed.abs()
        };
        {
            let mut v = [1.0, 2.0, 3.0];
            v[2] = x[3];
            for i in 0..4 {
                v[i % 2] = x[i];
                v[(i + 1) % 3] -= 2.0 * x[i];
            }
            norm(v)
        };
    }
}

#[derive(Clone, Copy)]
enum Loss {
    Absolute,
    Huber { delta: f64 },
    Power(f64),
}

struct Sample {
    features: Vec<f64>,
    target: f64,
}

#[convex]
fn fit(x: &[f64], samples: &[Sample], loss: Loss, ridge: Option<f64>) -> f64 {
    if samples.is_empty() {
        return norm1(x);
    }
    let mut total = sum(samples.iter().map(|Sample { features, target }| {
        let residual = dot(features, x) - target;
        match loss {
            Loss::Absolute => residual.abs(),
            Loss::Huber { delta } if delta > 0.0 => huber(residual, delta),
            Loss::Power(p) => residual.abs().powf(p),
            _ => unreachable!(),
        }
    }));
    if let Some(weight) = ridge {
        total += weight * norm_squared(x);
    }
    total
}

#[test]
fn branches_on_data_choose_the_term() {
    let samples = [0, 1, 2].map(|i| Sample {
        features: ROWS[i].to_vec(),
        target: TARGETS[i],
    });
    for loss in [Loss::Absolute, Loss::Huber { delta: 0.5 }, Loss::Power(1.5)] {
        for (samples, ridge) in [(&samples[..], None), (&samples, Some(0.5)), (&[], None)] {
            assert_convex(&mut Fit::new(samples, loss, ridge), 4, &|x| {
                fit(x, samples, loss, ridge)
            });
        }
    }
}

mod parts {
    use ellipsoid::prelude::*;

    #[convex]
    pub fn hinge(margin: f64) -> f64 {
        pos(1.0 - margin)
    }

    #[convex]
    pub fn residual(x: &[f64], row: &[f64], target: f64) -> f64 {
        dot(row, x) - target
    }

    #[concave]
    pub fn utility(x: &[f64]) -> f64 {
        sum(x.iter().map(|amount| amount.sqrt()))
    }
}

#[test]
fn annotated_functions_call_each_other() {
    #[convex]
    fn size(x: &[f64], scale: f64) -> f64 {
        scale * norm1(x)
    }
    cases! { convex, assert_convex, x, 4,
        sum(ROWS.iter().map(|row| parts::hinge(dot(row, x)))) + size(x, 2.0).powi(2);
        max((0..3).map(|i| parts::residual(x, &ROWS[i], TARGETS[i]).abs())) + size(&[x[0] - x[1], 1.0], 1.0).max(size(&x[2..], 3.0));
        inv_pos(parts::utility(&x[1..])) - parts::utility(x);
    }
    #[concave]
    fn welfare(x: &[f64]) -> f64 {
        min(x.chunks(2).map(parts::utility)) - size(x, 0.1)
    }
    assert_concave(&mut Welfare::new(), 4, &welfare);
}

#[test]
fn data_may_have_any_type() {
    #[convex]
    fn general<'a, P, const N: usize>(
        x: &[f64; N],
        points: &'a [P],
        weight: impl Fn(usize) -> f64,
        shifts: Vec<f64>,
        (low, high): (f64, &f64),
        used: std::ops::Range<usize>,
        nested: &[&[&f64]],
    ) -> f64
    where
        P: AsRef<[f64]> + 'a,
    {
        let pulls = used.map(|i| weight(i) * dist(x, points[i].as_ref()) + shifts[i]);
        max(pulls).max(low) + high * x[0] + sum(nested.iter().map(|row| dot(row, x)))
    }
    let (weight, nested): (_, &[&[&f64]]) = (|i| i as f64, &[&[&1.0, &2.0, &3.0, &4.0]]);
    let mut oracle =
        General::<_, 4, _>::new(&ROWS, weight, TARGETS.to_vec(), (0.5, &2.0), 1..3, nested).clone();
    assert_convex(&mut oracle, 4, &|x| {
        general::<_, 4>(
            x.try_into().unwrap(),
            &ROWS,
            weight,
            TARGETS.to_vec(),
            (0.5, &2.0),
            1..3,
            nested,
        )
    });
    assert_eq!(format!("{oracle:?}"), "General { .. }");
}

#[test]
fn single_precision_and_generic_functions_work() {
    #[convex]
    fn single(x: &[f32; 2], center: &[f32]) -> f32 {
        let [a, b] = *x;
        dist(x, center) + huber(a, 1.0) + 2.0 * b.abs() + dist(x, [3.0, 0.0])
    }
    #[convex]
    fn generic<T: ellipsoid::Real>(x: &[T], weight: T) -> T {
        weight * norm(x)
    }
    let mut slopes = [0.0; 2];
    assert_eq!(
        Single::new(&[0.0, 0.0]).evaluate(&[3.0, 4.0], &mut slopes),
        19.5
    );
    assert_eq!(slopes, [1.6, 3.8]);
    assert_eq!(
        Generic::new(5.0_f32).evaluate(&[3.0, 4.0], &mut slopes),
        25.0
    );
    assert_eq!(slopes, [3.0, 4.0]);
}

#[test]
fn data_passed_by_value_can_be_borrowed_and_consumed() {
    #[convex]
    fn owning(x: &[f64], rows: Vec<Vec<f64>>, y: [f64; 3], mut scale: f64) -> f64 {
        let (mut total, mut i) = (0.0, 0);
        for row in &rows {
            scale += row[0];
        }
        while i < rows.len() {
            total += (dot(&rows[i], x) - y[i]).abs();
            i += 1;
        }
        scale * total + max(rows.into_iter().zip(y).map(|(row, y)| dot(row, x) + y))
    }
    let rows = ROWS.map(Vec::from).to_vec();
    assert_convex(&mut Owning::new(rows.clone(), TARGETS, 1.0), 4, &|x| {
        owning(x, rows.clone(), TARGETS, 1.0)
    });
}
