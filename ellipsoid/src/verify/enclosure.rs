//! A box around a level set, from cuts that face each other.
//!
//! Rounding leaves any combination of cuts a faint slope, so its height is a bound only over a
//! bounded set. Here the level set is shown to be one.
//!
//! At a feasible y with a value below the level, and with d = y − center, each cut gives
//! aᵢᵀd ≤ sᵢ + Eᵢᵀ|d|. If Σλᵢaᵢ ≈ 0, the others also bound aᵢᵀd from below. Any n independent aᵢ
//! then give |d| ≤ p + Q|d|, which bounds d if Q is a contraction.

use super::combination::Combination;
use super::cut::{Minorant, Weighted};
use crate::linalg::Matrix;
use crate::linalg::slices::{add_scaled, dot, dot_magnitude};

/// A pivot must exceed the errors in its column by this factor times n², or its row is
/// taken to depend on the others. A poorer one would spoil the contraction.
const PIVOT_MARGIN: f64 = 4.0;
/// The greatest factor of contraction that is accepted. The rest is room for the rounding of this
/// check, whose terms are all positive.
const CONTRACTION: f64 = 0.5;
/// Steps of the power method toward a norm in which Q contracts.
const NORM_STEPS: usize = 3;

/// The cuts may leave some coordinates open. A feasible y below the level, whose open coordinates
/// are within t times their reach, has |y − center| ≤ `base` + t · `growth`.
#[derive(Clone, Debug)]
pub struct Enclosure {
    pub base: Vec<f64>,
    pub growth: Vec<f64>,
    /// The least reach of an open coordinate.
    pub radius: f64,
}

impl Enclosure {
    /// The enclosure that needs no cuts, since it leaves every coordinate open.
    pub fn trivial(reach: &[f64]) -> Self {
        Self {
            base: vec![0.0; reach.len()],
            growth: reach.to_vec(),
            radius: reach.iter().copied().fold(f64::INFINITY, f64::min),
        }
    }

    /// What the cuts of `fence` show with its weights λ, whose combination is `sum`.
    pub fn new(
        fence: Weighted<'_>,
        sum: &Combination,
        center: &[f64],
        level: f64,
        reach: &[f64],
    ) -> Option<Self> {
        let Weighted { cuts, weights } = fence;
        let n: usize = center.len();
        let (pivots, inverse) = left_inverse(cuts, weights, sum);
        let open: Vec<usize> = (0..n).filter(|j| !pivots.contains(j)).collect();
        let room: f64 = (level * sum.objective_weight - sum.height).max(0.0);
        // λᵢ|aᵢᵀd| ≤ λᵢ|sᵢ| + room + leakᵀ|d|, since λᵢEᵢ is part of the leak.
        let limits: Vec<f64> = (cuts.iter().zip(weights))
            .map(|(cut, weight)| {
                let ceiling: f64 = if cut.origin.is_objective() {
                    level
                } else {
                    0.0
                };
                weight * (cut.height(center) - ceiling).to_f64().abs() + room
            })
            .collect();

        // With m the row of the inverse for coordinate j: dⱼ = Σ mᵢλᵢaᵢᵀd − (Σ mᵢλᵢaᵢ − eⱼ)ᵀd.
        let mut gain: Matrix = Matrix::zeros(n, n);
        let (mut base, mut growth): (Vec<f64>, Vec<f64>) = (vec![0.0; n], vec![0.0; n]);
        let product_error: f64 = (cuts.len() + 2) as f64 * f64::EPSILON;
        for (k, &j) in pivots.iter().enumerate() {
            let (factors, row): (&[f64], &mut [f64]) = (inverse.row(k), gain.row_mut(j));
            for (i, cut) in cuts.iter().enumerate() {
                add_scaled(row, factors[i] * weights[i], &cut.slope);
            }
            row[j] -= 1.0;
            let total: f64 = factors.iter().map(|factor| factor.abs()).sum();
            let peak: f64 = factors.iter().fold(0.0, |peak, m| m.abs().max(peak));
            for (l, entry) in row.iter_mut().enumerate() {
                *entry = entry.abs() + total * sum.leak[l] + product_error * peak * sum.mass[l];
            }
            base[j] = dot_magnitude(factors, &limits);
            growth[j] = open
                .iter()
                .map(|&l| reach[l] * std::mem::take(&mut row[l]))
                .sum();
        }
        let (base, mut growth) = (fixed_point(&gain, base)?, fixed_point(&gain, growth)?);
        open.iter().for_each(|&j| growth[j] = reach[j]);
        let radius: f64 = open.iter().map(|&j| reach[j]).fold(f64::INFINITY, f64::min);
        Some(Self {
            base,
            growth,
            radius,
        })
    }
}

/// A bound on every u ≥ 0 with u ≤ p + Qu, if Q can be shown to contract.
///
/// With v > 0, Qv ≤ κv and p ≤ tv, it follows that u ≤ tv/(1 − κ), and so u ≤ p + tQv/(1 − κ).
fn fixed_point(gain: &Matrix, mut offset: Vec<f64>) -> Option<Vec<f64>> {
    let n: usize = offset.len();
    let mut norm: Vec<f64> = offset
        .iter()
        .map(|p| p.max(f64::MIN_POSITIVE.sqrt()))
        .collect();
    let mut image: Vec<f64> = vec![0.0; n];
    for _ in 0..NORM_STEPS {
        (0..n).for_each(|j| image[j] = dot(gain.row(j), &norm));
        if (0..n).all(|j| image[j] <= CONTRACTION * norm[j] && norm[j].is_finite()) {
            let share: f64 = (0..n).map(|j| offset[j] / norm[j]).fold(0.0, f64::max);
            add_scaled(&mut offset, share / (1.0 - CONTRACTION), &image);
            return Some(offset);
        }
        add_scaled(&mut norm, 2.0 / CONTRACTION, &image);
    }
    None
}

/// Gauss-Jordan elimination of the rows λᵢaᵢ, with complete pivoting against each column's errors.
/// Returns the pivots' columns, and for each the factors on the rows that leave only it among
/// them. Nothing rests on their accuracy.
fn left_inverse(cuts: &[&Minorant], weights: &[f64], sum: &Combination) -> (Vec<usize>, Matrix) {
    let (n, count): (usize, usize) = (sum.leak.len(), cuts.len());
    let mut rows: Matrix = Matrix::zeros(count, n + count);
    let unit = |j: usize| (sum.leak[j] + f64::EPSILON * sum.mass[j]).max(f64::MIN_POSITIVE);
    for (i, cut) in cuts.iter().enumerate() {
        let row: &mut [f64] = rows.row_mut(i);
        (0..n).for_each(|j| row[j] = weights[i] * cut.slope[j] / unit(j));
        row[n + i] = 1.0;
    }
    let mut waiting: Vec<usize> = (0..count).collect();
    let (mut pivots, mut used) = (Vec::with_capacity(n), Vec::with_capacity(n));
    let mut pivot_row: Vec<f64> = vec![0.0; n + count];
    loop {
        let (mut best, mut size) = (None, PIVOT_MARGIN * (n * n) as f64);
        for (position, &i) in waiting.iter().enumerate() {
            for (j, entry) in rows.row(i)[..n].iter().enumerate() {
                if entry.abs() > size {
                    (best, size) = (Some((position, j)), entry.abs());
                }
            }
        }
        let Some((position, j)) = best else { break };
        let i: usize = waiting.swap_remove(position);
        let reciprocal: f64 = rows.row(i)[j].recip();
        rows.row_mut(i).iter_mut().for_each(|x| *x *= reciprocal);
        pivot_row.copy_from_slice(rows.row(i));
        for other in (0..count).filter(|&other| other != i) {
            let row: &mut [f64] = rows.row_mut(other);
            add_scaled(row, -row[j], &pivot_row);
            row[j] = 0.0;
        }
        pivots.push(j);
        used.push(i);
    }
    let mut inverse: Matrix = Matrix::zeros(n, count);
    for (k, (&i, &j)) in used.iter().zip(&pivots).enumerate() {
        add_scaled(inverse.row_mut(k), unit(j).recip(), &rows.row(i)[n..]);
    }
    (pivots, inverse)
}
