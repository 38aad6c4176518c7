//! Loops over vectors, and over a few columns of a matrix at once.

use std::array;

use super::scalar::Scalar;

/// Columns that one pass over a vector serves.
const GROUP: usize = 4;
const LANES: usize = 8;

/// Runs `work` with the processor's widest registers. Only a closure that is inferred as `FnOnce`,
/// as it is here, is inlined into the code that is compiled for them.
#[inline(always)]
pub fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// Adds each source, times its weight, to `target`.
#[inline(always)]
fn add_all<T: Scalar, const K: usize>(target: &mut [T], weights: [T; K], sources: [&[T]; K]) {
    let sources = sources.map(|source| &source[..target.len()]);
    for (i, entry) in target.iter_mut().enumerate() {
        let mut sum = *entry;
        for k in 0..K {
            sum = sum.add_product(weights[k], sources[k][i]);
        }
        *entry = sum;
    }
}

/// The product of each source with `vector`.
#[inline(always)]
fn dot_all<T: Scalar, const K: usize>(sources: [&[T]; K], vector: &[T]) -> [T; K] {
    let (chunks, rest) = vector.as_chunks::<LANES>();
    let sources = sources.map(|source| source[..vector.len()].as_chunks::<LANES>());
    let mut lanes = [[T::ZERO; LANES]; K];
    for (i, chunk) in chunks.iter().enumerate() {
        for k in 0..K {
            let source = &sources[k].0[i];
            for lane in 0..LANES {
                lanes[k][lane] = lanes[k][lane].add_product(source[lane], chunk[lane]);
            }
        }
    }
    let mut sums = [T::ZERO; K];
    if !chunks.is_empty() {
        // Hiding the lanes keeps the compiler from vectorizing across the sources instead.
        for (sum, lanes) in sums.iter_mut().zip(std::hint::black_box(lanes)) {
            lanes.into_iter().for_each(|lane| *sum += lane);
        }
    }
    for (i, &entry) in rest.iter().enumerate() {
        for k in 0..K {
            sums[k] = sums[k].add_product(sources[k].1[i], entry);
        }
    }
    sums
}

/// Adds `weight · source` to `target`.
pub fn add_scaled<T: Scalar>(target: &mut [T], weight: T, source: &[T]) {
    vectorized(
        #[inline(always)]
        || add_all(target, [weight], [source]),
    );
}

fn add_group<T: Scalar>(target: &mut [T], weights: [T; GROUP], sources: [&[T]; GROUP]) {
    vectorized(
        #[inline(always)]
        || add_all(target, weights, sources),
    );
}

/// Adds each of `terms`, a weight and a source, to `target`.
pub fn add_terms<'a, T: Scalar>(target: &mut [T], terms: impl Iterator<Item = (T, &'a [T])>) {
    let (mut weights, mut sources, mut count) = ([T::ZERO; GROUP], [&[][..]; GROUP], 0);
    for term in terms {
        (weights[count], sources[count]) = term;
        count = (count + 1) % GROUP;
        if count == 0 {
            add_group(target, weights, sources);
        }
    }
    (0..count).for_each(|k| add_scaled(target, weights[k], sources[k]));
}

pub fn dot<T: Scalar>(left: &[T], right: &[T]) -> T {
    vectorized(
        #[inline(always)]
        || dot_all([left], right)[0],
    )
}

fn dot_group<T: Scalar>(sources: [&[T]; GROUP], vector: &[T]) -> [T; GROUP] {
    vectorized(
        #[inline(always)]
        || dot_all(sources, vector),
    )
}

pub fn norm<T: Scalar>(vector: &[T]) -> f64 {
    dot(vector, vector).to_f64().sqrt()
}

pub fn scale<T: Scalar>(vector: &mut [T], factor: T) {
    vector.iter_mut().for_each(|value| *value = *value * factor);
}

/// The largest magnitude, or 0 for no values.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |a, b| a.max(b.abs()))
}

/// Overwrites `vector` with L⁻¹ times it, for the lower triangle L of `factor`.
pub fn solve_lower<T: Scalar>(factor: &[T], vector: &mut [T]) {
    let n = vector.len();
    for start in (0..n).step_by(GROUP) {
        let end = n.min(start + GROUP);
        for j in start..end {
            vector[j] = vector[j] / factor[j * n + j];
            for i in j + 1..end {
                vector[i] = vector[i] - factor[j * n + i] * vector[j];
            }
        }
        if end < n {
            let weights = array::from_fn(|k| -vector[start + k]);
            let columns = array::from_fn(|k| &factor[(start + k) * n + end..]);
            add_group(&mut vector[end..], weights, columns);
        }
    }
}

/// Overwrites `vector` with L⁻ᵀ times it, for the lower triangle L of `factor`.
pub fn solve_upper<T: Scalar>(factor: &[T], vector: &mut [T]) {
    let n = vector.len();
    for start in (0..n).step_by(GROUP).rev() {
        let end = n.min(start + GROUP);
        let mut known = [T::ZERO; GROUP];
        if end < n {
            let columns = array::from_fn(|k| &factor[(start + k) * n + end..]);
            known = dot_group(columns, &vector[end..]);
        }
        for j in (start..end).rev() {
            for i in j + 1..end {
                known[j - start] += factor[j * n + i] * vector[i];
            }
            vector[j] = (vector[j] - known[j - start]) / factor[j * n + j];
        }
    }
}

/// Overwrites `vector` with (LLᵀ)⁻¹ times it.
pub fn solve<T: Scalar>(factor: &[T], vector: &mut [T]) {
    solve_lower(factor, vector);
    solve_upper(factor, vector);
}

/// Overwrites `product` with the product of each column of `matrix` with `vector`.
pub fn multiply_vector<T: Scalar>(product: &mut [T], matrix: &[T], vector: &[T]) {
    let column = |j: usize| &matrix[j * vector.len()..];
    let (groups, rest) = product.as_chunks_mut::<GROUP>();
    for (g, group) in groups.iter_mut().enumerate() {
        *group = dot_group(array::from_fn(|k| column(g * GROUP + k)), vector);
    }
    for (k, entry) in rest.iter_mut().enumerate() {
        *entry = dot(column(groups.len() * GROUP + k), vector);
    }
}
