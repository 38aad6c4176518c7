//! Picks the portfolio whose worst scenario, after a charge for risk, is best.

use ellipsoid::prelude::*;

/// The expected returns and the covariance in one view of the market.
struct Scenario {
    returns: [f64; 4],
    covariance: [[f64; 4]; 4],
}

#[concave]
fn worst_utility(weights: &[f64], scenarios: &[Scenario], aversion: f64) -> f64 {
    min(scenarios
        .iter()
        .map(|s| dot(&s.returns, weights) - aversion * quad_form(weights, s.covariance)))
}

#[constraints]
fn invested(weights: &[f64], cap: f64) -> bool {
    sum(weights) == 1.0 && weights.iter().all(|&w| w >= 0.0 && w <= cap)
}

fn scenario(returns: [f64; 4], correlation: f64) -> Scenario {
    let volatility = [0.18, 0.25, 0.06, 0.15];
    let entry =
        |i: usize, j: usize| volatility[i] * volatility[j] * if i == j { 1.0 } else { correlation };
    let covariance = std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)));
    Scenario {
        returns,
        covariance,
    }
}

fn main() -> Result<(), ellipsoid::Error> {
    let scenarios = [
        scenario([0.11, 0.15, 0.02, -0.01], 0.1),
        scenario([-0.03, -0.06, 0.06, 0.07], 0.5),
        scenario([0.04, 0.05, -0.01, 0.10], 0.3),
    ];
    let best = maximize(WorstUtility::new(&scenarios, 1.5))
        .subject_to(Invested::new(0.4))
        .start([0.25; 4])
        .solve()?;
    println!("x holds stocks, emerging markets, bonds and gold.\n{best}");
    Ok(())
}
