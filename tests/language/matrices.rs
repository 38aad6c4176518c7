//! nalgebra's vectors and matrices, and `lambda_max`.

use ellipsoid::nalgebra::{
    self, DMatrix, DVector, Matrix2, Vector2, Vector3, dmatrix, dvector, matrix,
};
use ellipsoid::prelude::*;

use crate::harness::{assert_convex, cases};

fn basis() -> [DMatrix<f64>; 3] {
    [
        dmatrix![1.0, 2.0; 2.0, 0.0],
        dmatrix![0.0, -1.0; -1.0, 3.0],
        dmatrix![1.0, 0.0; 0.0, 1.0],
    ]
}

#[test]
fn affine_vector_expressions_have_true_subgradients() {
    #[convex]
    fn lasso(x: &DVector<f64>, a: &DMatrix<f64>, b: &DVector<f64>, weight: f64) -> f64 {
        let residual = a * x - b;
        0.5 * residual.norm_squared()
            + weight * x.lp_norm(1)
            + residual.amax()
            + norm(-(a * x) / 2.0 + b * x[0])
    }
    #[convex]
    fn methods(x: &DVector<f64>, a: &DMatrix<f64>, b: &DVector<f64>) -> f64 {
        let (head, gram) = (x.rows(0, 2), a.transpose() * a);
        let rows = a.row_iter().zip(b).map(|(row, b)| ((row * x)[0] - b).abs());
        b.dot(&head)
            + x.dot(&(&gram * x))
            + (x.transpose() * &gram * x)[0]
            + (a * x).abs().sum()
            + head.component_mul(b).max()
            + max(rows)
            + x.mean()
            + x.map(|v| v.exp()).sum()
    }
    #[convex]
    fn fixed(x: &Vector3<f64>, sites: &[Vector3<f64>]) -> f64 {
        max(sites.iter().map(|site| (x - site).norm()))
            + Vector2::new(x.x, x.z - 1.0).norm()
            + x.metric_distance(&sites[0])
    }
    let (a, b) = (dmatrix![1.0, 2.0, 0.0; -1.0, 0.5, 3.0], dvector![1.0, -2.0]);
    let sites = [Vector3::x(), Vector3::new(0.0, 2.0, -1.0)];
    assert_convex(&mut Lasso::new(&a, &b, 0.1), 3, &|x| {
        lasso(&DVector::from_column_slice(x), &a, &b, 0.1)
    });
    assert_convex(&mut Methods::new(&a, &b), 3, &|x| {
        methods(&DVector::from_column_slice(x), &a, &b)
    });
    assert_convex(&mut Fixed::new(&sites), 3, &|x| {
        fixed(&Vector3::from_column_slice(x), &sites)
    });
}

#[test]
fn lambda_max_takes_any_affine_matrix() {
    cases! { convex, assert_convex, x, 3,
        lambda_max([[x[0], x[1], 1.0], [x[1], -x[0], x[2]], [1.0, x[2], 0.0]]) + lambda_max([[x[0], 0.0], [0.0, 1.0]]);
        {
            let [a, b, c] = basis();
            let m = &a * x[0] + x[1] * &b - &c;
            lambda_max(&m) + lambda_max(-m)
        };
        lambda_max(basis().iter().zip(x).map(|(a, xi)| a * *xi).sum::<DMatrix<f64>>());
        {
            let mut m = DMatrix::identity(2, 2);
            for (a, &xi) in basis().iter().zip(x) {
                m += a * xi;
            }
            lambda_max(m)
        };
        {
            let (a, p) = (Matrix2::new(-1.0, 2.0, 0.5, -3.0), Matrix2::new(x[0], x[1], x[1], x[2]));
            lambda_max(a.transpose() * p + p * a) + p.trace() + p[(0, 1)].abs() + lambda_max(matrix![x[0], 1.0; 1.0, x[2]])
        };
        lambda_max(DMatrix::from_fn(3, 3, |i, j| if i == j { x[i] } else { x[(i + j) % 3] - 1.0 }));
        norm(dmatrix![1.0, 2.0, 0.0; 0.0, 1.0, -1.0] * DVector::from_column_slice(x));
    }
}
