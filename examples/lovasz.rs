//! The Lovász number of a graph, which bounds the size of any independent set from above.

use ellipsoid::Error;
use ellipsoid::nalgebra::DMatrix;
use ellipsoid::sdp::Problem;

/// The largest sum of entries of a semidefinite matrix with trace 1 and zeros on the edges.
fn lovasz_number(nodes: usize, edges: &[(usize, usize)]) -> Result<f64, Error> {
    let mut problem = Problem::new();
    let x = problem.semidefinite_block(nodes);
    problem.maximize(x.dot(&DMatrix::repeat(nodes, nodes, 1.0)));
    problem.equal(x.trace(), 1.0);
    for &(from, to) in edges {
        problem.equal(x.entry(from, to), 0.0);
    }
    Ok(problem.solver().solve()?.bound)
}

fn main() -> Result<(), Error> {
    let pentagon: Vec<_> = (0..5).map(|i| (i, (i + 1) % 5)).collect();
    let theta = lovasz_number(5, &pentagon)?;
    println!("pentagon:        {theta:.6}, which is the square root of 5");
    assert!((theta - 5_f64.sqrt()).abs() < 1e-6);

    let spokes_and_star = (0..5).flat_map(|i| [(i, i + 5), (i + 5, (i + 2) % 5 + 5)]);
    let petersen: Vec<_> = pentagon.into_iter().chain(spokes_and_star).collect();
    let theta = lovasz_number(10, &petersen)?;
    println!("Petersen graph:  {theta:.6}, so no five nodes are independent");
    assert!((theta - 4.0).abs() < 1e-6);
    Ok(())
}
