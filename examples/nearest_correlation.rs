//! The correlation matrix nearest to a table of estimates that is not one, in Frobenius norm.

use ellipsoid::Error;
use ellipsoid::nalgebra::{self, dmatrix};
use ellipsoid::sdp::{Problem, least_eigenpair};

fn main() -> Result<(), Error> {
    // Estimated pair by pair: the first and third series follow the second, but not each other.
    let estimates = dmatrix![
        1.0, 1.0, 0.0;
        1.0, 1.0, 1.0;
        0.0, 1.0, 1.0
    ];
    let least = least_eigenpair(&estimates).solve()?;
    println!("the estimates have the eigenvalue {:.4}", least.value);

    let mut problem = Problem::new();
    let n = estimates.nrows();
    let x = problem.semidefinite_block(n);
    let mut squares = Vec::new();
    for i in 0..n {
        problem.equal(x.entry(i, i), 1.0);
        for j in 0..i {
            // [1 d; d s] is semidefinite exactly when s is at least the square of d.
            let change = problem.semidefinite_block(2);
            problem.equal(change.entry(0, 0), 1.0);
            problem.equal(x.entry(i, j) - change.entry(0, 1), estimates[(i, j)]);
            squares.push(2.0 * change.entry(1, 1));
        }
    }
    problem.minimize(squares.into_iter().sum());

    let nearest = problem.solver().tolerance(1e-10).solve()?;
    println!(
        "{:.4}at the distance {:.4}",
        nearest.x[x],
        nearest.value.sqrt()
    );
    assert!((nearest.x[x][(0, 1)] - 0.7607).abs() < 1e-4);
    Ok(())
}
