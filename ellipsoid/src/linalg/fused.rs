//! A product with Bᵀ and the dilation along it, in one call.

use pulp::bytemuck::cast_slice_mut;
use pulp::{Simd, WithSimd};

use super::aligned::Aligned;
use super::matrix::{Matrix, add_to_row, combine_columns, row_dot};

impl Matrix {
    /// With p = Mᵀ·`weights`: if `plan` makes ‖p‖² into a travel and a factor, takes travel·Mp from
    /// `point` and adds factor·(Mp)pᵀ to M. Returns whether it did. `scratch` is overwritten.
    #[inline(always)]
    pub fn combine_and_dilate(
        &mut self,
        weights: &[f64],
        point: &mut [f64],
        scratch: &mut Aligned,
        plan: impl FnOnce(f64) -> Option<(f64, f64)>,
    ) -> bool {
        self.arch.dispatch(Fused {
            matrix: self,
            weights,
            point,
            scratch,
            plan,
        })
    }
}

struct Fused<'a, F> {
    matrix: &'a mut Matrix,
    weights: &'a [f64],
    point: &'a mut [f64],
    scratch: &'a mut Aligned,
    plan: F,
}

impl<F: FnOnce(f64) -> Option<(f64, f64)>> Fused<'_, F> {
    /// Rows are `W` registers wide, and p never leaves its own.
    #[inline(always)]
    fn in_registers<S: Simd, const W: usize>(self, simd: S) -> bool {
        let matrix: &mut [S::f64s] = cast_slice_mut(&mut self.matrix.lines);
        let mut axis = [simd.splat_f64s(0.0); W];
        combine_columns::<S, W>(simd, matrix, self.weights, &mut axis, 0);
        let Some((travel, factor)) = (self.plan)(row_dot(simd, &axis, &axis)) else {
            return false;
        };
        for (x, row) in self.point.iter_mut().zip(matrix.as_chunks_mut::<W>().0) {
            let mut copy = *row;
            let image = row_dot(simd, &copy, &axis);
            *x -= travel * image;
            add_to_row(simd, &mut copy, factor * image, &axis);
            *row = copy;
        }
        true
    }
}

impl<F: FnOnce(f64) -> Option<(f64, f64)>> WithSimd for Fused<'_, F> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        match size_of_val(&self.scratch.lines[..]) / size_of::<S::f64s>() {
            1 => self.in_registers::<S, 1>(simd),
            2 => self.in_registers::<S, 2>(simd),
            3 => self.in_registers::<S, 3>(simd),
            4 => self.in_registers::<S, 4>(simd),
            _ => {
                let square = self.matrix.combine_rows(self.weights, self.scratch);
                let apply = |(travel, factor): (f64, f64)| {
                    self.matrix
                        .dilate(self.scratch, factor, self.point, |x, image| {
                            *x -= travel * image
                        });
                };
                (self.plan)(square).map(apply).is_some()
            }
        }
    }
}
