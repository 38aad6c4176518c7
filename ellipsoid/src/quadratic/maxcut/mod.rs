//! Max-cut on sparse storage: a low-rank relaxation, a proof of its bound, and local search.

mod adjacency;
mod anneal;
mod elimination;
mod low_rank;
mod trace;

use super::graph::Graph;
use super::interval::Interval;
use super::polynomial::Polynomial;
use super::problem::Problem;
use super::relaxation::Rounds;
use super::run::{Run, Sense, common_divisor};
use super::solution::Relaxation;
use super::solver::Solver;
use adjacency::Adjacency;
use anneal::{Annealing, Cut};
use elimination::Elimination;
use low_rank::LowRank;

/// How near to the relaxation's optimum the bound is meant to come, relative to it.
const ACCURACY: f64 = 2e-5;
/// The visits to nodes and edges that the low-rank method may make.
const SWEEP_WORK: usize = 400_000_000;
/// The least and the most sweeps, whatever their work.
const SWEEPS: (usize, usize) = (50, 20_000);
/// The gain of ten sweeps at which a proof is first tried, and the gain that is only rounding.
const FIRST_GAIN: f64 = 0.05 * ACCURACY;
const LAST_GAIN: f64 = 1e-12;
/// The random hyperplanes that are tried before annealing.
const ROUNDINGS: usize = 16;
/// The most nodes for which triangle inequalities are worth an interior-point method.
const TRIANGLE_LIMIT: usize = 128;
/// The shares of a time limit by which the relaxation, its rounding and the proof must end.
const RELAXATION_SHARE: f64 = 0.25;
const ROUNDING_SHARE: f64 = 0.5;
const PROOF_SHARE: f64 = 0.75;
/// Gains are relative to at least this share of the heaviest edge, since the best cut may weigh 0.
const LEAST_VALUE: f64 = 1e-3;

/// Splits the nodes in two so that the edges between the parts have the greatest total weight.
///
/// The solution's `x` holds +1 or −1 for each node, and +1 for node 0. The memory grows with the
/// nodes and edges, not with the square of the nodes.
///
/// ```
/// use ellipsoid::quadratic::{Graph, max_cut};
///
/// let pentagon = Graph::new(5, (0..5).map(|i| (i, (i + 1) % 5, 1.0)))?;
/// let best = max_cut(&pentagon).solve()?;
/// assert_eq!((best.value, best.bound), (4.0, 4.0));
/// # Ok::<(), ellipsoid::Error>(())
/// ```
pub fn max_cut(graph: &Graph) -> Solver<'_, i8> {
    Solver::new(move |run| Ok(solve(graph, run)))
}

fn solve(original: &Graph, run: &mut Run<'_>) -> Vec<i8> {
    let proper = || original.edges().iter().filter(|edge| edge.0 != edge.1);
    let weights = || proper().map(|edge| edge.2);
    let heaviest = weights().fold(0.0, f64::max);
    let granularity: f64 = common_divisor(weights());
    run.set_objective(Sense::Maximize, granularity, heaviest.min(1.0));
    let positive: Interval = weights().map(|weight| weight.max(0.0)).sum();
    run.prove(-positive.high);
    run.improve(0.0);

    let graph = Adjacency::new(original);
    let mut best = Best {
        original,
        graph: &graph,
        sides: vec![1.0; graph.len()],
    };
    best.offer(Cut::greedy(&graph), run);
    if graph.len() == 0 {
        run.prove(-graph.restore(0.0));
    }
    if !run.is_open() || graph.len() == 0 {
        return best.in_original(&best.sides);
    }

    let mut relaxation = LowRank::new(&graph, &mut run.rng);
    let elimination = Elimination::new(&graph, run);
    match &elimination {
        Some(elimination) => relax_and_factor(&graph, &mut relaxation, elimination, run),
        None => _ = converge(&graph, &mut relaxation, ACCURACY, run),
    }
    if !run.has_ended() {
        run.relaxation = match relaxation.is_rank_one() {
            true => Relaxation::RankOne,
            false => Relaxation::HigherRank,
        };
    }
    for _ in 0..ROUNDINGS {
        best.offer(Cut::new(&graph, relaxation.round(&mut run.rng)), run);
        if !run.proceed() || run.is_past(ROUNDING_SHARE) {
            break;
        }
    }
    if elimination.is_none()
        && run.is_open()
        && let Some(bound) = trace::bound(&graph, &relaxation.multipliers(), PROOF_SHARE, run)
    {
        run.prove(-bound);
    }

    let annealing = Annealing::new(&graph);
    for _ in 0..run.settings.starts.unwrap_or(annealing.default_runs) {
        if !run.is_open() {
            break;
        }
        let mut cut = Cut::new(&graph, relaxation.round(&mut run.rng));
        annealing.cool(&mut cut, run);
        best.offer(cut, run);
    }
    if run.settings.cuts && graph.len() <= TRIANGLE_LIMIT && run.is_open() {
        add_triangles(&graph, run);
    }
    best.in_original(&best.sides)
}

/// The heaviest cut so far.
struct Best<'a> {
    original: &'a Graph,
    graph: &'a Adjacency,
    sides: Vec<f64>,
}

impl Best<'_> {
    /// Improves `cut` locally, and keeps it if it is then the heaviest.
    fn offer(&mut self, mut cut: Cut<'_>, run: &mut Run<'_>) {
        cut.descend();
        cut.recombine(&self.sides);
        cut.descend();
        let sides = self.in_original(&cut.sides);
        let edges = self.original.edges().iter();
        let crossing = edges.filter(|edge| sides[edge.0] != sides[edge.1]);
        if run.improve(-crossing.map(|edge| edge.2).sum::<f64>()) {
            self.sides = cut.sides;
        }
    }

    /// The sides of all nodes of the original graph, with node 0 on the positive one.
    fn in_original(&self, sides: &[f64]) -> Vec<i8> {
        let mut all = vec![1; self.original.node_count()];
        for (&node, &side) in self.graph.origins.iter().zip(sides) {
            all[node] = side as i8;
        }
        all.iter().map(|side| side * all[0]).collect()
    }
}

/// Sweeps until ten of them gain less than `threshold`, relative to the value. Returns nothing if
/// they do, and the last gain if the work or the time ran out first.
fn converge(
    graph: &Adjacency,
    relaxation: &mut LowRank<'_>,
    threshold: f64,
    run: &mut Run<'_>,
) -> Option<f64> {
    let value = estimate(graph, run);
    let sweep_limit = (SWEEP_WORK / graph.size()).clamp(SWEEPS.0, SWEEPS.1);
    loop {
        let mut gain = 0.0;
        for _ in 0..10 {
            gain += relaxation.sweep().abs() / value;
            if !run.proceed() {
                return Some(gain);
            }
        }
        if gain < threshold {
            return None;
        } else if relaxation.sweeps >= sweep_limit || run.is_past(RELAXATION_SHARE) {
            return Some(gain);
        }
    }
}

/// The size of the relaxation's value, in the units of `graph`, from the best cut so far.
fn estimate(graph: &Adjacency, run: &Run<'_>) -> f64 {
    (-run.value() / graph.unit).max(LEAST_VALUE)
}

/// Sweeps until the multipliers, raised by what [`ACCURACY`] allows, pass the factorization. If
/// the sweeps run out first, the multipliers are raised further.
fn relax_and_factor(
    graph: &Adjacency,
    relaxation: &mut LowRank<'_>,
    elimination: &Elimination<'_>,
    run: &mut Run<'_>,
) {
    let degree_weights: Vec<f64> = (0..graph.len())
        .map(|node| graph.degree_weight(node))
        .collect();
    let raise_per_loss = 4.0 * estimate(graph, run) / degree_weights.iter().sum::<f64>();
    let (mut threshold, mut loss) = (FIRST_GAIN, ACCURACY);
    let mut exhausted = false;
    // Raised by a node's weighted degree, the diagonal dominates and proves nothing new.
    while loss * raise_per_loss < 1.0 {
        if exhausted {
            loss *= 4.0;
        } else if let Some(gain) = converge(graph, relaxation, threshold, run) {
            (exhausted, loss) = (true, loss.max(gain));
        }
        if !run.proceed() {
            return;
        }
        let raised = |(y, degree_weight): (f64, &f64)| y + loss * raise_per_loss * degree_weight;
        let multipliers: Vec<f64> = relaxation.multipliers();
        let diagonal = multipliers.into_iter().zip(&degree_weights).map(raised);
        if let Some(bound) = elimination.bound(&diagonal.collect::<Vec<_>>()) {
            return run.prove(-bound);
        }
        threshold *= 0.1;
        exhausted |= threshold < LAST_GAIN;
    }
}

/// Tightens the bound through the general relaxation, with node 0 fixed and the others binary.
fn add_triangles(graph: &Adjacency, run: &mut Run<'_>) {
    let mut objective = Polynomial::<Interval>::default();
    for i in 1..graph.len() {
        for &(j, weight) in graph.neighbors(i) {
            objective.push(0, i, (-weight).into());
            if j > 0 {
                objective.push(i, j, weight.into());
            }
        }
    }
    let objective = objective.merged().scaled(graph.unit);
    let widths = objective.terms.iter().map(|term| 2.0 * term.2.width());
    let rounding: Interval = widths.sum();
    let mut ranges: Vec<Interval> = vec![Interval::UNIT; graph.len()];
    ranges[0] = Interval::point(1.0);
    let binary: Vec<bool> = (0..graph.len()).map(|node: usize| node > 0).collect();
    let problem: Problem = Problem::new(ranges, binary, objective.rounded(), Vec::new());
    // All cuts have the same norm, so there is nothing to regularize.
    run.settings.regularization = false;
    let mut rounds = Rounds::new(&problem, &problem.ranges, None);
    while let Some(round) = rounds.next(run) {
        run.prove(-(rounding + graph.restore(0.0) - round.bound).high);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    /// Runs both proofs on a ring of 501 nodes, after this many sweeps. Returns their bounds,
    /// relative to the value of the relaxation, which is known in closed form.
    fn relative_bounds(sweeps: usize) -> (f64, Option<f64>) {
        let ring = Graph::new(501, (0..501).map(|i| (i, (i + 1) % 501, 3.0))).unwrap();
        let exact = 3.0 * 501.0 / 2.0 * (1.0 + (PI / 501.0).cos());
        let graph = Adjacency::new(&ring);
        let mut run = Run::new(Default::default(), Default::default());
        let mut relaxation = LowRank::new(&graph, &mut run.rng);
        (0..sweeps).for_each(|_| _ = relaxation.sweep());
        let multipliers = relaxation.multipliers();
        let raised: Vec<f64> = multipliers.iter().map(|y| y * 1.001).collect();
        let by_trace = trace::bound(&graph, &multipliers, 1.0, &mut run).unwrap();
        let by_factor = Elimination::new(&graph, &mut run).unwrap().bound(&raised);
        (by_trace / exact, by_factor.map(|bound| bound / exact))
    }

    #[test]
    fn both_proofs_are_tight_for_good_multipliers() {
        let (by_trace, by_factor) = relative_bounds(200);
        assert!((1.0..1.001).contains(&by_trace), "{by_trace}");
        assert!((1.0..1.001).contains(&by_factor.unwrap()), "{by_factor:?}");
    }

    #[test]
    fn neither_proof_is_fooled_by_poor_multipliers() {
        let (by_trace, by_factor) = relative_bounds(0);
        assert!((1.0..1.2).contains(&by_trace), "{by_trace}");
        assert_eq!(by_factor, None);
    }
}
