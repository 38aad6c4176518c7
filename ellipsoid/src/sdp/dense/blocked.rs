//! The calls to faer, whose blocked algorithms serve large matrices.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Accum, MatMut, MatRef, Par};

/// Threads for a job of so many multiplications, if they repay the cost of waking them.
#[cfg(feature = "parallel")]
fn threads(multiplications: usize) -> Par {
    if multiplications >= 1 << 23 && rayon::current_num_threads() > 1 {
        Par::rayon(0)
    } else {
        Par::Seq
    }
}

#[cfg(not(feature = "parallel"))]
fn threads(_: usize) -> Par {
    Par::Seq
}

fn view(matrix: &[f64], rows: usize) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix, rows, matrix.len() / rows)
}

fn square(matrix: &mut [f64], order: usize) -> MatMut<'_, f64> {
    MatMut::from_column_major_slice_mut(matrix, order, order)
}

pub(super) fn multiply(product: &mut [f64], left: &[f64], right: &[f64], rows: usize, add: bool) {
    let columns = product.len() / rows;
    matmul(
        MatMut::from_column_major_slice_mut(product, rows, columns),
        if add { Accum::Add } else { Accum::Replace },
        view(left, rows),
        view(right, rows).transpose(),
        1.0,
        threads(rows.saturating_mul(left.len())),
    );
}

pub(super) fn factor(matrix: &mut [f64], order: usize) -> bool {
    let threads = threads(order.saturating_mul(matrix.len()) / 6);
    let scratch = cholesky_in_place_scratch::<f64>(order, threads, Default::default());
    cholesky_in_place(
        square(matrix, order),
        Default::default(),
        threads,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .is_ok()
}

pub(super) fn invert(inverse: &mut [f64], factor: &[f64], order: usize, scratch: &mut [f64]) {
    let threads = threads(order.saturating_mul(factor.len()) / 6);
    invert_lower_triangular(square(scratch, order), view(factor, order), threads);
    triangular::matmul(
        square(inverse, order),
        BlockStructure::TriangularLower,
        Accum::Replace,
        view(scratch, order).transpose(),
        BlockStructure::TriangularUpper,
        view(scratch, order),
        BlockStructure::TriangularLower,
        1.0,
        threads,
    );
    super::symmetrize(inverse, order, |lower, _| lower);
}
