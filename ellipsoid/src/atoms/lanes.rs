//! Loops over rows of data, laid out in four lanes so that they compile to vector instructions.
//!
//! They are inlined into an oracle that is compiled once for each kind of processor. The order of
//! the additions is the same in all, so a result does not depend on the machine.

use std::cell::Cell;

use crate::Real;

const LANES: usize = 4;

/// Adds up `term` over pairs of entries. The slices have the same length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn sum_pairs<T: Real>(a: &[T], b: &[T], term: impl Fn(T, T) -> T) -> T {
    let (a_chunks, a_rest) = a[..b.len()].as_chunks::<LANES>();
    let (b_chunks, b_rest) = b.as_chunks::<LANES>();
    let mut total = T::neg_zero();
    if !b_chunks.is_empty() {
        let mut lanes = [T::neg_zero(); LANES];
        for (a, b) in a_chunks.iter().zip(b_chunks) {
            lanes = [
                lanes[0] + term(a[0], b[0]),
                lanes[1] + term(a[1], b[1]),
                lanes[2] + term(a[2], b[2]),
                lanes[3] + term(a[3], b[3]),
            ];
        }
        total = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    }
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        total += term(a, b);
    }
    total
}

/// Adds `term` of each pair of entries to `target`. The slices have the same length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn add_pairs<T: Real>(target: &[Cell<T>], a: &[T], b: &[T], term: impl Fn(T, T) -> T) {
    let (chunks, rest) = target.as_chunks::<LANES>();
    let (a_chunks, a_rest) = a[..target.len()].as_chunks::<LANES>();
    let (b_chunks, b_rest) = b[..target.len()].as_chunks::<LANES>();
    for (target, (a, b)) in chunks.iter().zip(a_chunks.iter().zip(b_chunks)) {
        // Every load comes before the first store, so the compiler need not rule out an overlap.
        let sums = [
            target[0].get() + term(a[0], b[0]),
            target[1].get() + term(a[1], b[1]),
            target[2].get() + term(a[2], b[2]),
            target[3].get() + term(a[3], b[3]),
        ];
        target[0].set(sums[0]);
        target[1].set(sums[1]);
        target[2].set(sums[2]);
        target[3].set(sums[3]);
    }
    for (target, (&a, &b)) in rest.iter().zip(a_rest.iter().zip(b_rest)) {
        target.set(target.get() + term(a, b));
    }
}

/// Adds `weight` times `source` to `target`, which has the same length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn add_scaled<T: Real>(target: &[Cell<T>], weight: T, source: &[T]) {
    add_pairs(target, source, source, |entry, _| weight * entry);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_agree_with_plain_loops_at_every_length() {
        for len in 0..20 {
            let a: Vec<f64> = (0..len).map(|i| f64::from(3 * i - 7)).collect();
            let b: Vec<f64> = (0..len).map(|i| f64::from(i * i)).collect();
            let plain: f64 = a.iter().zip(&b).map(|(a, b)| a * b).sum();
            assert_eq!(sum_pairs(&a, &b, |a, b| a * b), plain);

            let mut target = b.clone();
            add_scaled(Cell::from_mut(&mut target[..]).as_slice_of_cells(), 2.0, &a);
            assert!((0..a.len()).all(|i| target[i] == b[i] + 2.0 * a[i]));
        }
    }
}
