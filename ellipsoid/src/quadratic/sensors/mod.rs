//! Sensor localization from noisy distances.

mod fit;
mod network;
mod relaxation;

use super::graph::Graph;
use super::run::{Run, START_WORK, Sense};
use super::solution::Relaxation;
use super::solver::Solver;
use crate::{Error, ErrorKind};
use network::Network;

/// The range of the default number of starts.
const STARTS: (usize, usize) = (4, 100);
/// A smaller value, in the fourth power of the mean distance, counts as an exact fit.
const GAP_FLOOR: f64 = 1e-8;
/// The relaxation has rank one if it lifts no sensor by more than this share of the mean distance.
const RANK_ONE: f64 = 1e-2;

/// Places sensors so as to minimize the sum of `(‖xᵢ − xⱼ‖² − dᵢⱼ²)²` over the measured distances.
///
/// The first nodes of `distances` are the `anchors`, whose positions are known; the others are
/// the sensors, each of which must be linked to an anchor by some chain of edges. The solution's
/// `x` holds the position of every node. Too few distances leave room for several layouts, and
/// then it is one of them.
///
/// ```
/// use ellipsoid::quadratic::{Graph, locate_sensors};
///
/// let anchors = [[0.0, 0.0], [6.0, 0.0], [0.0, 4.0]];
/// let distances = Graph::new(4, [(0, 3, 5.0), (1, 3, 5.0), (2, 3, 3.0)])?;
/// let [x, y] = locate_sensors(&distances, &anchors).solve()?.x[3];
/// assert!((x - 3.0).abs() < 1e-9 && (y - 4.0).abs() < 1e-9);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn locate_sensors<'a, const D: usize>(
    distances: &'a Graph,
    anchors: &'a [[f64; D]],
) -> Solver<'a, [f64; D]> {
    Solver::new(move |run| {
        let coordinates = solve(&Network::new(distances, anchors.as_flattened(), D)?, run)?;
        let position = |chunk: &[f64]| std::array::from_fn(|axis| chunk[axis]);
        Ok(coordinates.chunks(D).map(position).collect())
    })
}

fn solve(network: &Network<'_>, run: &mut Run<'_>) -> Result<Vec<f64>, Error> {
    run.set_objective(Sense::Minimize, 0.0, GAP_FLOOR * network.unit.powi(4));
    run.prove(0.0);
    let mut best = network.blank_layout();
    if !run.improve(network.value(&network.restore(&best))) || !network.unit.powi(4).is_normal() {
        let message =
            "the fourth powers of the distances are out of range: change the unit of length";
        return Err(Error::new(ErrorKind::NotFinite, message));
    }
    let start_from = |layout, best: &mut Vec<f64>, run: &mut Run<'_>| {
        let layout = fit::fit(network, layout, run);
        if run.improve(network.value(&network.restore(&layout))) {
            *best = layout;
        }
    };
    start_from(fit::averaged(network, &mut run.rng), &mut best, run);

    let relaxed = run.is_open().then(|| relaxation::relax(network, run));
    let relaxed = relaxed.flatten();
    if let Some(relaxed) = &relaxed {
        if !run.has_ended() {
            let flat = relaxed.spreads.iter().all(|&spread| spread < RANK_ONE);
            run.relaxation = if flat {
                Relaxation::RankOne
            } else {
                Relaxation::HigherRank
            };
        }
        run.prove(relaxation::bound(network, &relaxed.deviations));
        start_from(relaxed.layout.clone(), &mut best, run);
    }
    if run.is_open() {
        run.prove(relaxation::bound(network, &network.deviations(&best)));
    }

    let size = (best.len() - network.anchors.len()) as f64;
    let work = 40.0
        * (size.powi(3) / 30.0 + 3.0 * size * size + 100.0 * network.measurements.len() as f64);
    let starts = ((START_WORK / work) as usize).clamp(STARTS.0, STARTS.1);
    for start in 0..run.settings.starts.unwrap_or(starts) {
        if !run.is_open() {
            break;
        }
        let layout = match &relaxed {
            Some(relaxed) if start % 2 == 0 => {
                let spread = |node: usize| relaxed.spreads[node];
                fit::perturbed(network, relaxed.layout.clone(), spread, &mut run.rng)
            }
            _ => fit::unfolded(network, best.clone(), &mut run.rng),
        };
        start_from(layout, &mut best, run);
    }
    Ok(network.restore(&best))
}
