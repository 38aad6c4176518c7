//! Loops over rows of data, laid out in lanes so that they compile to vector instructions.
//! The length is taken from the first slice, the data, whose type may fix it.
//!
//! They are inlined into an oracle that is compiled once for each kind of processor. The order of
//! the additions is the same in all, so a result does not depend on the machine.

#![allow(
    clippy::needless_range_loop,
    reason = "counted loops of fixed length unroll first"
)]

use std::cell::Cell;

use crate::Real;

/// `term` of the `N` pairs of entries from `start` on.
#[inline(always)]
fn terms<T: Real, const N: usize>(
    a: &[T],
    b: &[T],
    start: usize,
    term: &impl Fn(T, T) -> T,
) -> [T; N] {
    let (a, b) = (&a[start..start + N], &b[start..start + N]);
    let mut terms = [T::zero(); N];
    for lane in 0..N {
        terms[lane] = term(a[lane], b[lane]);
    }
    terms
}

#[inline(always)]
fn plus<T: Real, const N: usize>(mut sums: [T; N], terms: [T; N]) -> [T; N] {
    for lane in 0..N {
        sums[lane] += terms[lane];
    }
    sums
}

/// Adds up `term` over pairs of entries. The slices have the same length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn sum_pairs<T: Real>(a: &[T], b: &[T], term: impl Fn(T, T) -> T) -> T {
    let (b, len, mut total) = (&b[..a.len()], a.len(), T::neg_zero());
    if len >= 4 {
        let (mut low, mut high) = ([T::neg_zero(); 4], [T::neg_zero(); 4]);
        for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
            (low, high) = (
                plus(low, terms(a, b, 0, &term)),
                plus(high, terms(a, b, 4, &term)),
            );
        }
        low = plus(low, high);
        if len & 4 != 0 {
            low = plus(low, terms(a, b, len & !7, &term));
        }
        // With any other pairing the compiler keeps the whole loop two lanes wide.
        total = (low[0] + low[1]) + (low[2] + low[3]);
    }
    if len & 2 != 0 {
        let [first, second] = terms(a, b, len & !3, &term);
        total += first + second;
    }
    if len & 1 != 0 {
        total += term(a[len - 1], b[len - 1]);
    }
    total
}

/// Every load comes before the first store, so the compiler need not rule out an overlap.
#[inline(always)]
fn add_at<T: Real, const N: usize>(target: &[Cell<T>], start: usize, mut terms: [T; N]) {
    let target = &target[start..start + N];
    for lane in 0..N {
        terms[lane] += target[lane].get();
    }
    for lane in 0..N {
        target[lane].set(terms[lane]);
    }
}

/// Adds `term` of each pair of entries to `target`. The slices have the same length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn add_pairs<T: Real>(target: &[Cell<T>], a: &[T], b: &[T], term: impl Fn(T, T) -> T) {
    let len = a.len();
    let (target, b) = (&target[..len], &b[..len]);
    if len >= 32 {
        // The compiler's own vector loop is best here, but slow to enter and to leave.
        for (target, (&a, &b)) in target.iter().zip(a.iter().zip(b)) {
            target.set(target.get() + term(a, b));
        }
        return;
    }
    if len & 16 != 0 {
        add_at::<T, 8>(target, 0, terms(a, b, 0, &term));
        add_at::<T, 8>(target, 8, terms(a, b, 8, &term));
    }
    if len & 8 != 0 {
        add_at::<T, 8>(target, len & 16, terms(a, b, len & 16, &term));
    }
    if len & 4 != 0 {
        add_at::<T, 4>(target, len & !7, terms(a, b, len & !7, &term));
    }
    if len & 2 != 0 {
        add_at::<T, 2>(target, len & !3, terms(a, b, len & !3, &term));
    }
    if len & 1 != 0 {
        add_at::<T, 1>(target, len - 1, terms(a, b, len - 1, &term));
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
        for len in 0..70 {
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
