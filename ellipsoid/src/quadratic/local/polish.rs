//! Moves a point that is nearly on some bounds and rows exactly onto them.

use crate::linalg::dense::Symmetric;
use crate::quadratic::interval::Interval;
use crate::quadratic::problem::Problem;

/// How near, relative to its scale, a bound or a side must be to count as active.
const NEAR: f64 = 1e-7;
/// Steps converge quadratically, so they end at this number or at this size.
const STEPS: usize = 6;
const LEAST_STEP: f64 = 1e-14;
/// Makes the normal equations definite, since there are fewer active rows than variables.
const REGULARIZATION: f64 = 1e-9;

/// Puts variables on their near bounds, and then meets the near and the violated sides by
/// Gauss–Newton steps in the others.
pub(super) fn polish(problem: &Problem, ranges: &[Interval], x: &[f64]) -> Vec<f64> {
    let mut x = x.to_vec();
    let scale = |i: usize| ranges[i].width().min(x[i].abs().max(problem.unit(i)));
    let scales: Vec<f64> = (0..x.len()).map(scale).collect();
    let mut scratch = vec![0.0; x.len()];
    for _ in 0..STEPS {
        let mut movable = Vec::new();
        let mut places = vec![None; x.len()];
        for i in 0..x.len() {
            match near_end(ranges[i], x[i], NEAR * scales[i]) {
                Some(end) => x[i] = end,
                None => {
                    places[i] = Some(movable.len());
                    movable.push(i);
                }
            }
        }
        let mut normals = Symmetric::zeros(movable.len());
        let mut step = vec![0.0; movable.len()];
        for row in &problem.rows {
            row.body.add_gradient(1.0, &x, &mut scratch);
            let entry = |i: usize| places[i].zip(Some(std::mem::take(&mut scratch[i]) * scales[i]));
            let normal: Vec<_> = row.body.support().into_iter().filter_map(entry).collect();
            let squared: f64 = normal.iter().map(|(_, slope)| slope * slope).sum();
            let value = row.body.at(&x);
            if let Some(side) = near_end(row.sides, value, NEAR * squared.sqrt())
                && squared > 0.0
            {
                normals.add_outer(squared.recip(), &normal);
                for (place, slope) in normal {
                    step[place] += (side - value) * slope / squared;
                }
            }
        }
        if step.iter().all(|&entry| entry == 0.0) {
            break;
        }
        let Some(factor) = normals.factor(REGULARIZATION) else {
            break;
        };
        factor.solve(&mut step);
        for (&i, step) in movable.iter().zip(&step) {
            x[i] = ranges[i].nearest(x[i] + step * scales[i]);
        }
        if step.iter().all(|entry| entry.abs() < LEAST_STEP) {
            break;
        }
    }
    x
}

/// The end of `range` that `value` is beyond or within `distance` of.
fn near_end(range: Interval, value: f64, distance: f64) -> Option<f64> {
    let lower = (value <= range.low + distance).then_some(range.low);
    lower.or((value >= range.high - distance).then_some(range.high))
}
