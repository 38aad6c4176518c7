//! A dense matrix and the passes over it that the methods spend their time in.
//!
//! Each pass is written once against [`Simd`] and compiled for AVX-512, AVX2, NEON and plain
//! scalars. The processor's best is picked when the matrix is made.

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};

use super::aligned::{Aligned, LINE, Line};

/// A matrix stored by rows, each aligned and padded with zeros.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Matrix {
    pub(super) lines: Vec<Line>,
    pub(super) columns: usize,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) arch: Arch,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            lines: vec![Line::default(); rows * columns.div_ceil(LINE)],
            columns,
            arch: Arch::new(),
        }
    }

    pub fn identity(order: usize) -> Self {
        Self::diagonal(std::iter::repeat_n(1.0, order))
    }

    pub fn diagonal(entries: impl ExactSizeIterator<Item = f64>) -> Self {
        let mut matrix = Self::zeros(entries.len(), entries.len());
        entries
            .enumerate()
            .for_each(|(i, entry)| matrix.row_mut(i)[i] = entry);
        matrix
    }

    #[inline]
    fn stride(&self) -> usize {
        self.columns.div_ceil(LINE) * LINE
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[f64] {
        &cast_slice(&self.lines)[index * self.stride()..][..self.columns]
    }

    #[inline]
    pub fn row_mut(&mut self, index: usize) -> &mut [f64] {
        let start = index * self.stride();
        &mut cast_slice_mut(&mut self.lines)[start..][..self.columns]
    }

    pub fn scale(&mut self, factor: f64) {
        let entries: &mut [f64] = cast_slice_mut(&mut self.lines);
        entries.iter_mut().for_each(|entry| *entry *= factor);
    }

    /// Turns rows `first` and `first + 1` by the angle with this cosine and sine.
    pub fn rotate_rows(&mut self, first: usize, cosine: f64, sine: f64) {
        let stride = self.stride();
        let entries: &mut [f64] = cast_slice_mut(&mut self.lines);
        let (upper, lower) = entries[first * stride..][..2 * stride].split_at_mut(stride);
        for (a, b) in upper.iter_mut().zip(lower) {
            (*a, *b) = (cosine * *a + sine * *b, cosine * *b - sine * *a);
        }
    }

    /// Sets `out` to Mᵀ·`weights`, over as many rows as there are weights. Returns ‖out‖².
    #[inline(always)]
    pub fn combine_rows(&self, weights: &[f64], out: &mut Aligned) -> f64 {
        self.arch.dispatch(CombineRows {
            matrix: &self.lines,
            weights,
            out: &mut out.lines,
        })
    }

    /// Sets `out` to M·`vector`, over as many rows as `out` has entries.
    #[inline]
    pub fn apply(&self, vector: &Aligned, out: &mut [f64]) {
        self.arch.dispatch(Apply {
            matrix: &self.lines,
            vector: &vector.lines,
            out,
        });
    }

    /// Adds `factor`·(M·`axis`)·`axis`ᵀ to M, and hands each entry of M·`axis` to `visit`, with
    /// its partner in `partners`.
    #[inline(always)]
    pub fn dilate(
        &mut self,
        axis: &Aligned,
        factor: f64,
        partners: &mut [f64],
        visit: impl Fn(&mut f64, f64),
    ) {
        self.arch.dispatch(Dilate {
            matrix: &mut self.lines,
            axis: &axis.lines,
            factor,
            partners,
            visit,
        });
    }

    /// Subtracts `vector`·`vector`ᵀ, which leaves a symmetric matrix exactly symmetric.
    #[inline]
    pub fn subtract_square(&mut self, vector: &Aligned) {
        self.arch.dispatch(SubtractSquare {
            matrix: &mut self.lines,
            vector,
        });
    }
}

/// Compiles `$body` apart for each short length of `$vector`, which then stays in registers.
macro_rules! with_fixed_width {
    ($vector:ident, $body:block) => {
        with_fixed_width!($vector, $body, [a], [a, b], [a, b, c], [a, b, c, d], [a, b, c, d, e, f], [a, b, c, d, e, f, g, h])
    };
    ($vector:ident, $body:block, $([$($entry:ident),+]),+) => {
        match *$vector {
            [] => {}
            $([$($entry),+] => {
                let $vector = &[$($entry),+];
                $body
            })+
            _ => $body,
        }
    };
}

#[inline(always)]
pub(super) fn row_dot<S: Simd>(simd: S, row: &[S::f64s], vector: &[S::f64s]) -> f64 {
    let mut sum = simd.mul_f64s(row[0], vector[0]);
    for (&a, &b) in row[1..].iter().zip(&vector[1..]) {
        sum = simd.mul_add_e_f64s(a, b, sum);
    }
    simd.reduce_sum_f64s(sum)
}

#[inline(always)]
pub(super) fn add_to_row<S: Simd>(simd: S, row: &mut [S::f64s], factor: f64, vector: &[S::f64s]) {
    let factor = simd.splat_f64s(factor);
    for (a, &b) in row.iter_mut().zip(vector) {
        *a = simd.mul_add_e_f64s(factor, b, *a);
    }
}

struct CombineRows<'a> {
    matrix: &'a [Line],
    weights: &'a [f64],
    out: &'a mut [Line],
}

/// Combines `W` registers' worth of columns, from register `first` of each row.
#[inline(always)]
pub(super) fn combine_columns<S: Simd, const W: usize>(
    simd: S,
    matrix: &[S::f64s],
    weights: &[f64],
    out: &mut [S::f64s],
    first: usize,
) -> usize {
    let mut sums = [simd.splat_f64s(0.0); W];
    // Even and odd rows go to separate sums, so that each addition waits on half as many.
    let mut odd_sums = sums;
    let (pairs, last) = weights.as_chunks::<2>();
    let width = out.len();
    for (&[even, odd], rows) in pairs.iter().zip(matrix.chunks_exact(2 * width)) {
        add_to_row(simd, &mut sums, even, &rows[first..][..W]);
        add_to_row(simd, &mut odd_sums, odd, &rows[width + first..][..W]);
    }
    if let [weight] = *last {
        add_to_row(
            simd,
            &mut odd_sums,
            weight,
            &matrix[(weights.len() - 1) * width + first..][..W],
        );
    }
    for (out, (even, odd)) in out[first..][..W]
        .iter_mut()
        .zip(sums.into_iter().zip(odd_sums))
    {
        *out = simd.add_f64s(even, odd);
    }
    W
}

/// Combines rows that are `W` registers wide, and returns the result's squared length.
#[inline(always)]
fn combine_whole<S: Simd, const W: usize>(
    simd: S,
    matrix: &[S::f64s],
    weights: &[f64],
    out: &mut [S::f64s],
) -> f64 {
    let mut sums = [simd.splat_f64s(0.0); W];
    combine_columns::<S, W>(simd, matrix, weights, &mut sums, 0);
    out[..W].copy_from_slice(&sums);
    row_dot(simd, &sums, &sums)
}

impl WithSimd for CombineRows<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let matrix: &[S::f64s] = cast_slice(self.matrix);
        let out: &mut [S::f64s] = cast_slice_mut(self.out);
        let weights = self.weights;
        match out.len() {
            0 => return 0.0,
            1 => return combine_whole::<S, 1>(simd, matrix, weights, out),
            2 => return combine_whole::<S, 2>(simd, matrix, weights, out),
            3 => return combine_whole::<S, 3>(simd, matrix, weights, out),
            4 => return combine_whole::<S, 4>(simd, matrix, weights, out),
            _ => {}
        }
        let mut done = 0;
        while done < out.len() {
            done += match out.len() - done {
                1 => combine_columns::<S, 1>(simd, matrix, weights, out, done),
                2 | 3 => combine_columns::<S, 2>(simd, matrix, weights, out, done),
                4..8 => combine_columns::<S, 4>(simd, matrix, weights, out, done),
                _ => combine_columns::<S, 8>(simd, matrix, weights, out, done),
            };
        }
        row_dot(simd, out, out)
    }
}

struct Apply<'a> {
    matrix: &'a [Line],
    vector: &'a [Line],
    out: &'a mut [f64],
}

impl WithSimd for Apply<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let matrix: &[S::f64s] = cast_slice(self.matrix);
        let vector: &[S::f64s] = cast_slice(self.vector);
        with_fixed_width!(vector, {
            for (out, row) in self.out.iter_mut().zip(matrix.chunks_exact(vector.len())) {
                *out = row_dot(simd, row, vector);
            }
        });
    }
}

struct Dilate<'a, F> {
    matrix: &'a mut [Line],
    axis: &'a [Line],
    factor: f64,
    partners: &'a mut [f64],
    visit: F,
}

impl<F: Fn(&mut f64, f64)> WithSimd for Dilate<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let matrix: &mut [S::f64s] = cast_slice_mut(self.matrix);
        let axis: &[S::f64s] = cast_slice(self.axis);
        with_fixed_width!(axis, {
            for (partner, row) in self
                .partners
                .iter_mut()
                .zip(matrix.chunks_exact_mut(axis.len()))
            {
                let image = row_dot(simd, row, axis);
                add_to_row(simd, row, self.factor * image, axis);
                (self.visit)(partner, image);
            }
        });
    }
}

struct SubtractSquare<'a> {
    matrix: &'a mut [Line],
    vector: &'a Aligned,
}

impl WithSimd for SubtractSquare<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let matrix: &mut [S::f64s] = cast_slice_mut(self.matrix);
        let wide: &[S::f64s] = cast_slice(&self.vector.lines);
        for (i, &entry) in self.vector.iter().enumerate() {
            add_to_row(
                simd,
                &mut matrix[i * wide.len()..][..wide.len()],
                -entry,
                wide,
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn instruction_sets() -> Vec<Arch> {
        let sets = [
            Some(Arch::Scalar),
            Some(Arch::new()),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Arch::V3),
        ];
        sets.into_iter().flatten().collect()
    }

    // Small integers make every product exact, whatever the order of the additions.
    #[test]
    fn every_instruction_set_agrees_with_the_plain_loops() {
        let mut rng = fastrand::Rng::with_seed(1);
        for arch in instruction_sets() {
            for n in [1, 2, 3, 7, 8, 9, 16, 23, 30, 33, 50, 100] {
                let mut draw = || f64::from(rng.i32(-9..10));
                let (mut matrix, mut vector) = (Matrix::zeros(n, n), Aligned::zeros(n));
                matrix.arch = arch;
                vector.fill_with(&mut draw);
                (0..n).for_each(|i| matrix.row_mut(i).fill_with(&mut draw));
                let before = matrix.clone();
                let at = |i: usize, j: usize| before.row(i)[j];

                let (mut fused, mut point) = (matrix.clone(), vec![0.0; n]);
                let plan = |square: f64| Some((-1.0, square));
                assert!(fused.combine_and_dilate(
                    &vector,
                    &mut point,
                    &mut Aligned::zeros(n),
                    plan
                ));

                let (mut combined, mut applied) = (Aligned::zeros(n), vec![0.0; n]);
                let square = matrix.combine_rows(&vector, &mut combined);
                assert_eq!(square, combined.iter().map(|v| v * v).sum::<f64>());
                matrix.apply(&vector, &mut applied);
                let mut image = vec![0.0; n];
                matrix.dilate(&vector, 0.5, &mut image, |out, entry| *out = entry);
                matrix.subtract_square(&vector);
                assert_eq!(image, applied);
                for i in 0..n {
                    assert_eq!(
                        combined[i],
                        (0..n).map(|j| at(j, i) * vector[j]).sum::<f64>()
                    );
                    assert_eq!(image[i], (0..n).map(|j| at(i, j) * vector[j]).sum::<f64>());
                    assert_eq!(
                        point[i],
                        (0..n).map(|j| at(i, j) * combined[j]).sum::<f64>()
                    );
                    for j in 0..n {
                        assert_eq!(fused.row(i)[j], at(i, j) + square * point[i] * combined[j]);
                        let expected = at(i, j) + (0.5 * image[i] - vector[i]) * vector[j];
                        assert_eq!(matrix.row(i)[j], expected);
                    }
                }
            }
        }
    }
}
