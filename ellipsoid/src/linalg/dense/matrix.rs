//! Products, Cholesky factors and inverses.
//!
//! Large matrices of floats go to faer. Plain loops serve small ones, where a call to faer costs
//! more than the arithmetic, and numbers of extended precision.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Accum, MatMut, MatRef, Par};

use super::scalar::Scalar;
use super::vector::{add_terms, scale, solve};

/// The order from which faer is faster than plain loops.
const BLOCKED_FROM: usize = 8;

/// Threads for a job of so many multiplications, if they repay the cost of waking them.
fn threads(_multiplications: usize) -> Par {
    #[cfg(feature = "parallel")]
    if _multiplications >= 1 << 23 && rayon::current_num_threads() > 1 {
        return Par::rayon(0);
    }
    Par::Seq
}

/// faer's view of a matrix, if faer is to work on it.
fn view<T: Scalar>(matrix: &[T], rows: usize) -> Option<MatRef<'_, f64>> {
    let floats: &[f64] = T::floats(matrix).filter(|_| rows >= BLOCKED_FROM)?;
    Some(MatRef::from_column_major_slice(
        floats,
        rows,
        floats.len() / rows,
    ))
}

fn view_mut<T: Scalar>(matrix: &mut [T], rows: usize) -> Option<MatMut<'_, f64>> {
    let floats: &mut [f64] = T::floats_mut(matrix).filter(|_| rows >= BLOCKED_FROM)?;
    let columns: usize = floats.len() / rows;
    Some(MatMut::from_column_major_slice_mut(floats, rows, columns))
}

/// Adds `left · rightᵀ` to `product`, or overwrites it. Both factors have `rows` rows.
pub fn multiply<T: Scalar>(product: &mut [T], left: &[T], right: &[T], rows: usize, add: bool) {
    if let Some(product) = view_mut(product, rows)
        && let Some((a, b)) = view(left, rows).zip(view(right, rows))
    {
        let mode: Accum = if add { Accum::Add } else { Accum::Replace };
        let threads: Par = threads(rows.saturating_mul(left.len()));
        return matmul(product, mode, a, b.transpose(), 1.0, threads);
    }
    if !add {
        product.fill(T::ZERO);
    }
    for (j, column) in product.chunks_exact_mut(rows).enumerate() {
        let pairs = right.chunks_exact(rows).zip(left.chunks_exact(rows));
        add_terms(column, pairs.map(|(right, left)| (right[j], left)));
    }
}

/// Overwrites the lower triangle of `matrix` with its Cholesky factor, if it has one.
pub fn factor<T: Scalar>(matrix: &mut [T], order: usize) -> bool {
    if let Some(matrix) = view_mut(matrix, order) {
        let threads: Par = threads(order.saturating_pow(3) / 6);
        let size: StackReq = cholesky_in_place_scratch::<f64>(order, threads, Default::default());
        let mut buffer: MemBuffer = MemBuffer::new(size);
        let stack: &mut MemStack = MemStack::new(&mut buffer);
        return cholesky_in_place(
            matrix,
            Default::default(),
            threads,
            stack,
            Default::default(),
        )
        .is_ok();
    }
    for j in 0..order {
        let (done, rest) = matrix.split_at_mut(j * order);
        let column = &mut rest[j..order];
        let earlier = done.chunks_exact(order).map(|earlier| &earlier[j..]);
        add_terms(column, earlier.map(|earlier| (-earlier[0], earlier)));
        let pivot = column[0].to_f64();
        if !(pivot > 0.0 && pivot.is_finite()) {
            return false;
        }
        scale(column, T::of(1.0) / column[0].sqrt());
    }
    true
}

/// Writes the inverse of a matrix, from its Cholesky factor.
pub fn invert<T: Scalar>(inverse: &mut [T], factor: &[T], order: usize, scratch: &mut [T]) {
    if let Some((inverse, mut half)) = view_mut(inverse, order).zip(view_mut(scratch, order))
        && let Some(factor) = view(factor, order)
    {
        let threads: Par = threads(order.saturating_pow(3) / 6);
        invert_lower_triangular(half.as_mut(), factor, threads);
        triangular::matmul(
            inverse,
            BlockStructure::TriangularLower,
            Accum::Replace,
            half.as_ref().transpose(),
            BlockStructure::TriangularUpper,
            half.as_ref(),
            BlockStructure::TriangularLower,
            1.0,
            threads,
        );
    } else {
        inverse.fill(T::ZERO);
        for (j, column) in inverse.chunks_exact_mut(order).enumerate() {
            column[j] = T::of(1.0);
            solve(factor, column);
        }
    }
    symmetrize(inverse, order, |lower, _| lower);
}

/// Sets each pair of mirrored entries to `merge(lower, upper)`, in tiles that fit the cache.
pub fn symmetrize<T: Scalar>(matrix: &mut [T], order: usize, merge: impl Fn(T, T) -> T) {
    const TILE: usize = 8;
    for left in (0..order).step_by(TILE) {
        for row in left..order {
            for column in left..row.min(left + TILE) {
                let (lower, upper) = (column * order + row, row * order + column);
                let merged = merge(matrix[lower], matrix[upper]);
                (matrix[lower], matrix[upper]) = (merged, merged);
            }
        }
    }
}
