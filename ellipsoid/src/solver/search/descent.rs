//! A run of the r-algorithm: when to try a proof, and when to give up.

use super::interface::{Context, Search, Signal};
use super::r_algorithm::{RAlgorithm, Stride};
use crate::linalg::Matrix;
use crate::solver::cut::{Cut, Reply};
use crate::solver::incumbent::Incumbent;
use crate::solver::region::SearchRegion;
use crate::verify::Origin;

/// A fall is headway if it is this share of all that was gained. Less is creeping.
const HEADWAY: f64 = 0.2;
/// Steps for each variable without headway after which the step is shortened, since a search can
/// settle into a cycle in which the step grows as fast as space shrinks. After two such spells and
/// `LAST_STEPS` more, the search has stalled.
const CYCLE_STEPS: usize = 25;
const LAST_STEPS: usize = 150;
/// A spread below this share of the noise shows only rounding.
const LOST: f64 = 1e-3;
/// The edge binds if the value has fallen by `REAL_FALL` of itself since the best point was this
/// far out.
const FAR_OUT: f64 = 0.125;
const REAL_FALL: f64 = 1e-2;
/// A point this far out is at the edge.
const AT_EDGE: f64 = 0.9;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Descent {
    method: RAlgorithm,
    steps: usize,
    /// The first step at which a proof may be tried, and the wait after a failure.
    next_attempt: usize,
    pause: usize,
    /// How many infeasible points in a row call for a look at the constraints.
    patience: usize,
    /// The step that last made headway, and the marks that the next must beat.
    headway: usize,
    value_mark: f64,
    spread_mark: f64,
    /// The last best value in the inner part of the region.
    edge_mark: f64,
    wall: Vec<f64>,
}

impl Descent {
    pub fn new(start: &[f64], step: f64, shape: Option<&Matrix>) -> Self {
        let n: usize = start.len();
        Self {
            method: RAlgorithm::new(start, step, shape),
            steps: 0,
            // A proof takes n + 1 cuts, and a set with an interior is met within a few times that.
            next_attempt: n + 1,
            pause: n + 4,
            patience: 4 * (n + 3),
            headway: 0,
            value_mark: f64::INFINITY,
            spread_mark: f64::INFINITY,
            edge_mark: f64::INFINITY,
            wall: vec![0.0; n],
        }
    }

    fn step(&mut self, reply: &Reply<'_>, context: &Context<'_>) -> Option<Signal> {
        let best: &Incumbent = context.best;
        self.steps += 1;
        let stride: Stride = self.method.advance(reply, &best.point, context.thin);
        let (n, spread): (usize, f64) = (self.point().len(), self.method.spread);
        let turned: bool = stride == Stride::Turned;
        if turned && spread < 0.5 * self.spread_mark {
            (self.spread_mark, self.headway) = (spread, self.steps);
        }
        if best.value + best.aim.max(best.noise).max(HEADWAY * best.fall()) < self.value_mark {
            (self.value_mark, self.headway) = (best.value, self.steps);
        }
        let (idle, spell): (usize, usize) = (self.steps - self.headway, CYCLE_STEPS * (n + 1));
        if (idle + 1).is_multiple_of(spell) {
            self.method.shorten_step();
        }
        let lost: bool = best.exists() && turned && spread < LOST * best.noise.min(best.aim);
        if stride == Stride::Stuck || lost || idle > 2 * spell + LAST_STEPS {
            return Some(Signal::Stalled);
        }
        if self.method.outside >= self.patience {
            self.patience = self.method.outside + self.method.outside / 2;
            return Some(Signal::Excluded);
        }
        let settled: bool = best.exists() && turned && spread <= 0.5 * best.aim.max(best.noise);
        (settled && self.steps >= self.next_attempt).then(|| {
            self.next_attempt = self.steps + self.pause;
            self.pause += self.pause / 2;
            if best.aim < best.noise {
                Signal::Stalled
            } else {
                Signal::Checkpoint
            }
        })
    }

    fn edge_binds(&self, best: &Incumbent) -> bool {
        self.edge_mark - best.value
            > (REAL_FALL * best.fall().min(self.edge_mark.abs())).max(best.noise)
    }
}

impl Search for Descent {
    #[inline]
    fn point(&self) -> &[f64] {
        &self.method.point
    }

    fn advance(&mut self, reply: &Reply<'_>, context: &Context<'_>) -> Option<Signal> {
        // A domain's cut has no depth, so its set may lie anywhere beyond.
        let far = |cut: &Cut<'_>| {
            cut.value == 0.0
                || context
                    .region
                    .is_cut_off(cut.value, cut.normal, self.point())
        };
        let cut_off: bool = !context.best.exists() && reply.cut().is_some_and(far);
        let mut signal: Option<Signal> = self.step(reply, context);
        let best: &Incumbent = context.best;
        if best.value < self.edge_mark
            && (self.edge_mark == f64::INFINITY || context.region.contains(&best.point, FAR_OUT))
        {
            self.edge_mark = best.value;
        }
        // Beyond the region its side is the cut, and the problem is not asked.
        while signal.is_none() && !context.region.contains(self.point(), 1.0) {
            if cut_off || self.edge_binds(best) {
                let fall: f64 = std::mem::replace(&mut self.edge_mark, best.value) - best.value;
                return Some(Signal::Edge { fall });
            }
            let (j, offset): (usize, f64) = context.region.farthest(self.point());
            let mut wall: Vec<f64> = std::mem::take(&mut self.wall);
            wall.fill(0.0);
            wall[j] = offset.signum();
            let excess: f64 = (offset.abs() - 1.0) * context.region.sides[j];
            let cut: Cut<'_> = Cut::new(Origin::Domain, excess, &wall, self.point(), 0.0);
            signal = self.step(&Reply::Infeasible(cut), context);
            self.wall = wall;
        }
        signal
    }

    #[inline]
    fn spread(&self) -> f64 {
        self.method.spread
    }

    fn metric(&self) -> Option<Matrix> {
        Some(self.method.metric())
    }

    fn is_at_edge(&self, region: &SearchRegion, point: &[f64]) -> bool {
        region.farthest(point).1.abs() > AT_EDGE
    }
}
