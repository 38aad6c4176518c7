//! Saddle points and variational inequalities whose gaps have closed forms.

use ellipsoid::{Error, Method, Status};

use crate::draw::Precision;
use crate::exact::{Matrix, Sum, absolute_dot, column, largest};
use crate::judge::{Answer, Case, MODEST, TRUTH_ERROR, ZERO_ROUNDINGS, require};
use crate::oracles::{double, single};
use crate::program::Truth;

#[derive(Clone, Debug)]
pub enum Set {
    /// Lower and upper bounds, which may be infinite.
    Box(Vec<f64>, Vec<f64>),
    /// Nonnegative numbers with this sum. A side on a simplex has no curvature.
    Simplex(f64),
}

/// One player, whose own cost is Σ dx² + cᵀx.
#[derive(Clone, Debug)]
pub struct Side {
    pub set: Set,
    pub curvature: Vec<f64>,
    pub linear: Vec<f64>,
    pub point: Vec<f64>,
    pub start: Vec<f64>,
}

/// With two sides, the saddle function cost(x) + xᵀAy − cost(y). With one, the monotone operator
/// (D + A)x + c, where A is skew.
#[derive(Clone, Debug)]
pub struct Game {
    pub sides: Vec<Side>,
    pub coupling: Matrix,
    pub precision: Precision,
    /// The saddle value, or zero for an operator.
    pub truth: Truth,
    pub unit: f64,
}

impl Side {
    fn extent(&self) -> Vec<f64> {
        match self.set {
            Set::Simplex(total) => self
                .point
                .iter()
                .map(|v| v.max(total / self.point.len() as f64))
                .collect(),
            Set::Box(..) => self.point.iter().map(|v| v.abs().max(1.0)).collect(),
        }
    }

    fn cost(&self, x: &[f64]) -> Sum {
        let squares = self.curvature.iter().zip(x);
        let sum = squares.fold(Sum::of(0.0), |sum, (d, x)| {
            sum.scaled(*d, Sum::of(0.0).product(*x, *x))
        });
        sum.dot(&self.linear, x)
    }

    fn contains(&self, x: &[f64], precision: Precision) -> bool {
        match &self.set {
            Set::Box(low, high) => (0..x.len()).all(|j| {
                let room = precision.allowance() * x[j].abs().max(1.0);
                let room = if low[j] == high[j] { room } else { 0.0 };
                low[j] - room <= x[j] && x[j] <= high[j] + room
            }),
            Set::Simplex(total) => {
                let miss = (x.iter().sum::<f64>() - total).abs();
                x.iter().all(|v| *v >= 0.0) && miss <= precision.allowance() * total
            }
        }
    }

    /// The point of the set, no farther out than is modest, with the least Σ dx² + slopesᵀx.
    fn best_reply(&self, slopes: &[f64]) -> Vec<f64> {
        let entries = 0..slopes.len();
        match &self.set {
            Set::Simplex(total) => {
                let best = entries
                    .clone()
                    .min_by(|&i, &k| slopes[i].total_cmp(&slopes[k]));
                entries
                    .map(|j| total * f64::from(Some(j) == best))
                    .collect()
            }
            Set::Box(low, high) => {
                let far = MODEST * largest(&self.extent());
                let free = |j: usize| -slopes[j] / (2.0 * self.curvature[j]).max(f64::MIN_POSITIVE);
                entries
                    .map(|j| free(j).clamp(-far, far).max(low[j]).min(high[j]))
                    .collect()
            }
        }
    }
}

impl Game {
    fn split<'a>(&self, z: &'a [f64]) -> (&'a [f64], &'a [f64]) {
        z.split_at(self.sides[0].point.len())
    }

    fn bilinear(&self, x: &[f64], y: &[f64]) -> Sum {
        let rows = self.coupling.iter().zip(x);
        rows.fold(Sum::of(0.0), |sum, (row, x)| {
            sum.scaled(*x, Sum::of(0.0).dot(row, y))
        })
    }

    pub fn payoff(&self, x: &[f64], y: &[f64]) -> Sum {
        self.bilinear(x, y)
            .scaled(1.0, self.sides[0].cost(x))
            .scaled(-1.0, self.sides[1].cost(y))
    }

    /// The best replies to `z`, and what they gain: a lower bound on its gap.
    pub fn gap(&self, z: &[f64]) -> (Vec<f64>, f64) {
        let (x, y) = self.split(z);
        let first = &self.sides[0];
        let slope = |j: usize, other| Sum::of(first.linear[j]).dot(&self.coupling[j], other);
        if let Some(second) = self.sides.get(1) {
            let u = first.best_reply(
                &(0..x.len())
                    .map(|j| slope(j, y).rounded())
                    .collect::<Vec<_>>(),
            );
            let slope = |j: usize| {
                -Sum::of(-second.linear[j])
                    .dot(&column(&self.coupling, j), x)
                    .rounded()
            };
            let v = second.best_reply(&(0..y.len()).map(slope).collect::<Vec<_>>());
            let gain = self
                .payoff(x, &v)
                .scaled(-1.0, self.payoff(&u, y))
                .rounded();
            return ([u, v].concat(), gain);
        }
        // F(u)ᵀ(x − u) = cᵀx − uᵀ(c + Ax − Dx) − uᵀDu.
        let slopes: Vec<f64> = (0..x.len())
            .map(|j| slope(j, x).product(-first.curvature[j], x[j]).rounded())
            .collect();
        let u = first.best_reply(&slopes);
        let gain = (0..x.len()).fold(Sum::of(0.0), |sum, j| {
            let field = slope(j, &u).product(first.curvature[j], u[j]);
            sum.scaled(x[j], field).scaled(-u[j], field)
        });
        (u, gain.rounded())
    }

    fn terms(&self, extents: &[Vec<f64>]) -> f64 {
        let (x, y) = (&extents[0], &extents[extents.len() - 1]);
        let coupled: f64 = self
            .coupling
            .iter()
            .zip(x)
            .map(|(row, x)| x.abs() * absolute_dot(row, y))
            .sum();
        let own = self.sides.iter().zip(extents).map(|(side, x)| {
            let squares: Vec<f64> = x.iter().map(|x| x * x).collect();
            absolute_dot(&side.curvature, &squares) + absolute_dot(&side.linear, x)
        });
        coupled + own.sum::<f64>()
    }

    fn sensitivity(&self) -> f64 {
        self.terms(&self.sides.iter().map(Side::extent).collect::<Vec<_>>())
    }

    /// A gap has no size of its own, so that of an operator is measured against its terms.
    fn size(&self) -> f64 {
        match self.truth {
            _ if self.sides.len() == 1 => self.sensitivity().max(self.unit),
            Truth::Minimum(value) if value != 0.0 => value.abs(),
            _ => self.unit,
        }
    }
}

impl Case for Game {
    fn truth(&self) -> Truth {
        self.truth
    }

    fn label(&self) -> String {
        let sizes: Vec<usize> = self.sides.iter().map(|side| side.point.len()).collect();
        format!("{} n={sizes:?}", self.precision.pick("f32", "f64"))
    }

    fn suits(&self, method: Method) -> bool {
        method != Method::RAlgorithm
    }

    fn solve(&self, method: Method) -> Result<Answer, Error> {
        match self.precision {
            Precision::Single => single::play(self, method),
            Precision::Double => double::play(self, method),
        }
    }

    fn is_answerable(&self) -> bool {
        !self.truth.is_solvable() || self.precision.holds(self.size(), self.sensitivity())
    }

    /// Every best reply is finite, so that every point has a finite gap.
    fn is_well_posed(&self) -> bool {
        // Cuts say nothing of how an operator grows, so its gap is global only over a bounded set.
        let grows = |curvature: f64| curvature > 0.0 && self.sides.len() == 2;
        let has_replies = |side: &Side| match &side.set {
            Set::Simplex(_) => true,
            Set::Box(low, high) => (0..low.len()).all(|j| {
                low[j] < high[j] && (grows(side.curvature[j]) || (high[j] - low[j]).is_finite())
            }),
        };
        self.sides.iter().all(has_replies) && self.is_answerable()
    }

    fn judge(&self, answer: &Answer) -> Result<bool, &'static str> {
        answer.check_status(self.truth)?;
        let claim = if self.sides.len() == 1 {
            answer.value
        } else {
            answer.bound
        };
        if matches!(answer.status, Status::Infeasible | Status::Unbounded) {
            return Ok(true);
        }
        if claim == f64::INFINITY {
            return require(answer.status != Status::Optimal, "Optimal with no gap")
                .map(|()| false);
        }
        let (x, y) = self.split(&answer.x);
        let is_feasible = self
            .sides
            .iter()
            .zip([x, y])
            .all(|(side, x)| side.contains(x, self.precision));
        require(is_feasible, "the point is not feasible")?;
        // The gain is concave in the reply, so a share of the way there gains at least that share.
        let (reply, gain) = self.gap(&answer.x);
        let error = TRUTH_ERROR * self.size();
        require(
            answer.share_toward(&reply) * gain <= claim + error,
            "the gap is too small",
        )?;
        if let (Truth::Minimum(value), Status::Optimal) = (self.truth, answer.status) {
            let mut most =
                self.precision.floor() * self.size() * (1.0 + 2.0 * self.precision.floor());
            if value == 0.0 && self.sides.len() == 2 {
                let terms = self.terms(&[x.to_vec(), y.to_vec()]);
                most = most.max(ZERO_ROUNDINGS * self.precision.epsilon() * terms);
            }
            require(
                (answer.value - value).abs() <= most,
                "Optimal at another value",
            )?;
            let last_digit = self.precision.epsilon() * claim;
            require(
                claim <= answer.tolerance + last_digit,
                "the gap exceeds the tolerance",
            )?;
            require(
                answer.tolerance <= most,
                "the tolerance is coarser than the floor",
            )?;
            require(
                gain <= most || !self.is_well_posed(),
                "Optimal with a wide gap",
            )?;
            if self.sides.len() == 2 {
                let miss = (answer.value - self.payoff(x, y).rounded()).abs();
                let terms = self.terms(&[x.to_vec(), y.to_vec()]);
                let rounding = self.precision.rounding(4 + answer.x.len(), terms);
                require(miss <= rounding, "the value is not that of the point")?;
            }
            let natural = self
                .sides
                .iter()
                .map(|side| largest(&side.extent()).max(largest(&side.start)));
            require(
                largest(&answer.x) <= MODEST * natural.fold(1.0, f64::max),
                "the point has drifted",
            )?;
        }
        Ok(answer.status == Status::Optimal)
    }
}
