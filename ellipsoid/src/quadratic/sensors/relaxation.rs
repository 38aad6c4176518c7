//! The semidefinite relaxation for sensors, and the bound that its multipliers prove.

use super::network::Network;
use crate::linalg::dense::largest;
use crate::quadratic::certificate::lower_bound;
use crate::quadratic::interval::Interval;
use crate::quadratic::polynomial::Polynomial;
use crate::quadratic::relaxation::{TOLERANCE, solve_watched};
use crate::quadratic::run::Run;
use crate::sdp;

/// With more measurements, the relaxation takes the first few of each sensor.
const MEASUREMENT_LIMIT: usize = 1200;
/// Raising every guess by such a share of the largest gives the proof strict convexity.
const RAISES: [f64; 5] = [1e-9, 1e-7, 1e-5, 1e-3, 1e-1];

pub(super) struct Relaxed {
    pub layout: Vec<f64>,
    /// For each node, how far the relaxation lifts it out of the space; zero at rank one.
    pub spreads: Vec<f64>,
    /// For each measurement, the deviation in the relaxation.
    pub deviations: Vec<f64>,
}

/// Relaxes the Gram matrix of the axes and the sensors to any semidefinite matrix with an identity
/// in its corner. A block `[[1, e], [e, t]]` bounds the square of each deviation `e`.
pub(super) fn relax(network: &Network<'_>, run: &mut Run<'_>) -> Option<Relaxed> {
    let (dimension, mut layout) = (network.dimension, network.blank_layout());
    let mut program = sdp::Problem::new();
    let gram = program.semidefinite_block(dimension + network.sensor_count());
    for i in 0..dimension {
        for j in 0..=i {
            program.equal(gram.entry(i, j), f64::from(i == j));
        }
    }
    let mut squares = Vec::new();
    let mut rows = Vec::new();
    for index in selection(network) {
        let (a, b, squared) = network.measurements[index];
        // Sensors are still at zero in the layout, so this is the part that the anchors give.
        let mut difference: Vec<_> = network.offset(&layout, a, b).enumerate().collect();
        for (node, sign) in [(a, 1.0), (b, -1.0)] {
            difference.extend(network.sensor(node).map(|k| (dimension + k, sign)));
        }
        let pairs = difference
            .iter()
            .flat_map(|x| difference.iter().map(move |y| (x, y)));
        let distance: sdp::Linear = pairs.map(|(x, y)| gram.entry(x.0, y.0) * (x.1 * y.1)).sum();
        let block = program.semidefinite_block(2);
        program.equal(block.entry(0, 0), 1.0);
        rows.push((index, program.equal(distance - block.entry(0, 1), squared)));
        squares.push(block.entry(1, 1));
    }
    program.minimize(squares.into_iter().sum());
    let solution = solve_watched(&program, TOLERANCE, run)?;

    let gram = &solution.x[gram];
    let mut spreads = vec![0.0; network.anchor_count()];
    for (row, position) in (dimension..).zip(layout[network.anchors.len()..].chunks_mut(dimension))
    {
        (0..dimension).for_each(|axis| position[axis] = gram[(axis, row)]);
        let lifted = gram[(row, row)] - position.iter().map(|x| x * x).sum::<f64>();
        spreads.push(lifted.max(0.0).sqrt());
    }
    let mut deviations = vec![0.0; network.measurements.len()];
    rows.iter()
        .for_each(|&(index, row)| deviations[index] = -0.5 * solution.y[row]);
    Some(Relaxed {
        layout,
        spreads,
        deviations,
    })
}

/// The measurements to relax, spread evenly over the sensors.
fn selection(network: &Network<'_>) -> Vec<usize> {
    let mut counts = vec![0; network.graph.node_count()];
    let mut ranked = Vec::new();
    for (index, &(a, b, _)) in network.measurements.iter().enumerate() {
        let sensors = [a, b]
            .into_iter()
            .filter(|&node| network.sensor(node).is_some());
        let rank = sensors.map(|node| counts[node]).min().unwrap_or(usize::MAX);
        counts[a] += 1;
        counts[b] += 1;
        ranked.push((rank, index));
    }
    ranked.sort_unstable();
    ranked.truncate(MEASUREMENT_LIMIT);
    ranked.iter().map(|&(_, index)| index).collect()
}

/// The bound from guessing the scaled `deviations`: a square is never below its tangent, and the
/// sum of the tangents is a quadratic in the coordinates.
pub(super) fn bound(network: &Network<'_>, deviations: &[f64]) -> f64 {
    let size = largest(deviations.iter().copied());
    let raised = RAISES.iter().map(|raise| {
        let unscaled = |e: &f64| (e + raise * size) * network.unit * network.unit;
        let guesses: Vec<f64> = deviations.iter().map(unscaled).collect();
        tangent_bound(network, &guesses)
    });
    raised.fold(0.0, f64::max)
}

fn tangent_bound(network: &Network<'_>, guesses: &[f64]) -> f64 {
    if !guesses.iter().all(|guess| (2.0 * guess).is_finite()) {
        return 0.0;
    }
    let edges = || network.graph.edges().iter().zip(guesses);
    let constant = |(&(_, _, distance), &guess): (&(usize, usize, f64), &f64)| {
        -(Interval::point(distance) * distance * 2.0 + guess) * guess
    };
    let mut total: Interval = edges().map(constant).sum();
    let mut ranges = vec![Interval::ALL; 1 + network.sensor_count()];
    ranges[0] = Interval::point(1.0);
    for (axis, &center) in network.center.iter().enumerate() {
        let coordinate = |node: usize| match network.sensor(node) {
            Some(sensor) => Polynomial::line(0.0, network.unit, 1 + sensor),
            None => Polynomial::constant(network.anchors[node * network.dimension + axis])
                .shifted(-center),
        };
        let mut sum = Polynomial::<Interval>::default();
        for (&(a, b, _), guess) in edges() {
            let mut difference = coordinate(a);
            difference.add_scaled(-1.0, &coordinate(b));
            sum.add_product(2.0 * guess, &difference, &difference);
        }
        total = total + lower_bound(&sum.merged(), &ranges);
    }
    total.low
}
