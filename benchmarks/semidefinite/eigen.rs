//! Inverse iteration with and without the conjugate step, beside a full decomposition.

use std::time::Duration;

use ellipsoid::nalgebra::DMatrix;
use ellipsoid::sdp::least_eigenpair;
use ellipsoid_benchmarks::{best_time, gaussian};

use crate::Outcome;

const MATRICES: usize = 20;
const REPEAT_FOR: Duration = Duration::from_millis(30);

pub fn inverse_iteration() -> Outcome<()> {
    println!("### Inverse iteration\n");
    println!(
        "| Order | Steps, plain | Steps, conjugate | ms, plain | ms, conjugate | Ratio | ms, nalgebra | Error |"
    );
    println!("|--:|--:|--:|--:|--:|--:|--:|--:|");
    let mut rng = fastrand::Rng::with_seed(1);
    for order in [10, 30, 100, 300] {
        let (mut steps, mut seconds, mut error) = ([0.0; 2], [0.0; 3], 0.0_f64);
        for _ in 0..MATRICES {
            let half = DMatrix::from_fn(order, order, |_, _| gaussian(&mut rng));
            let matrix = &half + half.transpose();
            let (time, least) = best_time(REPEAT_FOR, || matrix.symmetric_eigenvalues().min());
            seconds[2] += time;
            for (k, conjugate) in [false, true].into_iter().enumerate() {
                let solve = || least_eigenpair(&matrix).conjugate(conjugate).solve();
                let (time, pair) = best_time(REPEAT_FOR, solve);
                let pair = pair?;
                seconds[k] += time;
                steps[k] += pair.iterations as f64 / MATRICES as f64;
                error = error.max((pair.value / least - 1.0).abs());
            }
        }
        let [plain, conjugate, full] = seconds.map(|sum| 1e3 * sum / MATRICES as f64);
        println!(
            "| {order} | {:.0} | {:.0} | {plain:.4} | {conjugate:.4} | {:.2} | {full:.4} | {error:.0e} |",
            steps[0],
            steps[1],
            conjugate / plain,
        );
    }
    println!();
    Ok(())
}
