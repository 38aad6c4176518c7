//! Holds an answer against the truth. Every number that the solver reports is checked.

use ellipsoid::{Error, Method, Region, Status};

use crate::draw::Precision;
use crate::exact::{distance, largest};
use crate::function::Function;
use crate::oracles::{double, single};
use crate::program::{Program, Truth};

/// The relative error of a true optimum, once it is written as a float.
pub const TRUTH_ERROR: f64 = 1e-13;
/// A point is of modest size within this factor of the solution and the start.
pub const MODEST: f64 = 1e4;
/// An optimum of zero may be missed by this many roundings of its terms, whatever the units.
pub const ZERO_ROUNDINGS: f64 = 1e3;

/// A solution in `f64`, as for a minimization.
pub struct Answer {
    pub status: Status,
    pub x: Vec<f64>,
    pub value: f64,
    /// For a saddle point, the gap.
    pub bound: f64,
    pub tolerance: f64,
    pub iterations: usize,
    pub region: Region,
    pub summary: String,
}

impl Answer {
    pub fn is_local(&self) -> bool {
        self.region.radius.is_finite()
    }

    /// The share of the way from `x` to `target` that surely stays in the region.
    pub fn share_toward(&self, target: &[f64]) -> f64 {
        if !self.is_local() || distance(target, &self.region.center) <= self.region.radius {
            return 1.0;
        }
        let room = self.region.radius - distance(&self.x, &self.region.center);
        (room / distance(&self.x, target)).clamp(0.0, 1.0)
    }

    /// The statuses that say that there is no solution must be true.
    pub fn check_status(&self, truth: Truth) -> Result<(), &'static str> {
        match self.status {
            Status::Infeasible => require(truth == Truth::Infeasible, "false Infeasible"),
            Status::Unbounded => require(truth == Truth::Unbounded, "false Unbounded"),
            Status::Optimal => require(truth.is_solvable(), "Optimal with no optimum"),
            Status::PrecisionLimit | Status::IterationLimit => Ok(()),
            _ => Err("a hang, or a status of another solver"),
        }
    }

    /// A bound that does not hold everywhere must say so.
    pub fn states_its_region(&self) -> bool {
        let is_limited = self.is_local() && self.bound.is_finite() && self.value.is_finite();
        !is_limited || self.summary.contains("only within")
    }
}

pub fn require(holds: bool, fault: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(fault) }
}

/// A problem with a known answer.
pub trait Case: std::fmt::Debug {
    fn truth(&self) -> Truth;
    /// The float type and the style.
    fn label(&self) -> String;
    fn suits(&self, method: Method) -> bool;
    fn solve(&self, method: Method) -> Result<Answer, Error>;
    /// Whether the float type holds the answer, by [`Precision::holds`].
    fn is_answerable(&self) -> bool;
    /// Whether a proof must cover the whole space.
    fn is_well_posed(&self) -> bool;
    /// Whether the problem was answered, or else what is false in the answer.
    fn judge(&self, answer: &Answer) -> Result<bool, &'static str>;
}

impl Program {
    fn terms(&self, function: &Function, x: &[f64], extent: &[f64]) -> f64 {
        function.terms(x, extent, self.precision.epsilon())
    }

    /// The most that rounding changes a function as the user's program evaluates it.
    fn rounding(&self, function: &Function, x: &[f64]) -> f64 {
        let operations = 4 + x.len() + function.rows.len();
        self.precision
            .rounding(operations, self.terms(function, x, x))
    }

    fn sensitivity(&self) -> f64 {
        let terms = |function| self.terms(function, &self.point, &self.extent);
        let constraints = self
            .constraints
            .iter()
            .map(|c| c.multiplier.abs() * terms(&c.function));
        terms(&self.objective) + constraints.sum::<f64>()
    }

    fn size(&self, optimum: f64) -> f64 {
        if optimum == 0.0 {
            self.unit
        } else {
            optimum.abs()
        }
    }

    pub fn is_feasible(&self, x: &[f64]) -> bool {
        // Equalities pass the rounding of large coordinates on to small ones.
        let tied = self.constraints.iter().any(|c| c.is_equality);
        let least = if tied { 0.1 * largest(x) } else { 0.0 };
        let extent: Vec<f64> = x
            .iter()
            .zip(&self.extent)
            .map(|(x, size)| x.abs().max(*size).max(least))
            .collect();
        self.constraints.iter().all(|constraint| {
            let f = &constraint.function;
            let allowance = self.precision.allowance() * self.terms(f, x, &extent);
            match (constraint.is_equality, self.has_interior) {
                (true, _) => f.value(x).abs() <= allowance,
                (false, true) => f.value(x) <= self.rounding(f, x),
                (false, false) => f.value(x) <= allowance,
            }
        })
    }

    /// A point that comes with a value is feasible, and has that value.
    fn check_point(&self, answer: &Answer) -> Result<(), &'static str> {
        require(
            self.truth != Truth::Infeasible,
            "a value with no feasible point",
        )?;
        require(self.is_feasible(&answer.x), "the point is not feasible")?;
        let error = (answer.value - self.objective.value(&answer.x)).abs();
        let is_its_value = error.is_finite() && error <= self.rounding(&self.objective, &answer.x);
        require(is_its_value, "the value is not that of the point")
    }

    /// By convexity, the objective falls at least linearly on the way to the solution.
    fn check_bound(&self, answer: &Answer, optimum: f64) -> Result<(), &'static str> {
        let (share, error) = (answer.share_toward(&self.point), self.truth_error(optimum));
        let least = if share == 1.0 {
            optimum
        } else {
            let here = self.objective.value(&answer.x).max(optimum);
            optimum + (1.0 - share) * (here - optimum)
        };
        require(
            answer.bound <= least + error || least.is_nan(),
            "the bound is above the optimum",
        )
    }

    fn truth_error(&self, optimum: f64) -> f64 {
        TRUTH_ERROR * self.size(optimum) + self.uncertainty
    }

    /// Whether an `Optimal` answer is at the optimum. One that is not can still be true of its
    /// region, which is accepted where the float type does not hold the answer.
    fn check_optimal(&self, answer: &Answer, optimum: f64) -> Result<bool, &'static str> {
        let error = self.truth_error(optimum);
        let mut most = self.precision.floor() * self.size(optimum);
        if optimum == 0.0 {
            most = most.max(ZERO_ROUNDINGS * self.precision.epsilon() * self.sensitivity());
        }
        require(answer.value.is_finite(), "Optimal with no value")?;
        require(
            answer.value >= optimum - most - error,
            "Optimal below the optimum",
        )?;
        let last_digit = self.precision.epsilon() * answer.value.abs();
        require(
            answer.value - answer.bound <= answer.tolerance + last_digit,
            "the gap exceeds the tolerance",
        )?;
        let is_in_region = !answer.is_local()
            || distance(&answer.x, &answer.region.center) <= answer.region.radius;
        require(is_in_region, "the point is outside the region")?;
        let highest = answer.value.max(self.objective.value(&answer.x));
        if highest > optimum + most + error {
            let is_excused = answer.share_toward(&self.point) < 1.0
                && answer.states_its_region()
                && !self.is_answerable();
            return require(is_excused, "Optimal above the optimum").map(|()| false);
        }
        let is_within = (answer.value - optimum).abs() <= answer.tolerance + error;
        require(
            is_within || (answer.value > optimum && answer.share_toward(&self.point) < 1.0),
            "the optimum is not within the tolerance",
        )?;
        require(
            answer.tolerance <= most * (1.0 + 2.0 * self.precision.floor()),
            "the tolerance is coarser than the floor",
        )?;
        let natural = largest(&self.extent).max(largest(&self.start)).max(1.0);
        let is_modest = largest(&answer.x) <= MODEST * natural;
        // A point that has drifted is true, but is not the answer that was promised.
        Ok(is_modest || matches!(self.truth, Truth::Infimum(_)))
    }
}

impl Case for Program {
    fn truth(&self) -> Truth {
        self.truth
    }

    fn label(&self) -> String {
        format!(
            "{} {:?} n={}",
            self.precision.pick("f32", "f64"),
            self.style,
            self.dimension()
        )
    }

    fn suits(&self, _: Method) -> bool {
        true
    }

    fn solve(&self, method: Method) -> Result<Answer, Error> {
        match self.precision {
            Precision::Single => single::solve(self, method),
            Precision::Double => double::solve(self, method),
        }
    }

    fn is_answerable(&self) -> bool {
        match self.truth {
            Truth::Minimum(optimum) | Truth::Infimum(optimum) => {
                self.precision.holds(self.size(optimum), self.sensitivity())
            }
            // Conflicts and rays are planted with margins that the type holds.
            Truth::Infeasible | Truth::Unbounded => true,
        }
    }

    fn is_well_posed(&self) -> bool {
        self.has_interior && self.is_bounded && self.is_answerable()
    }

    fn judge(&self, answer: &Answer) -> Result<bool, &'static str> {
        answer.check_status(self.truth)?;
        if matches!(answer.status, Status::Infeasible | Status::Unbounded) {
            return Ok(true);
        }
        require(
            answer.value > f64::NEG_INFINITY && !answer.bound.is_nan(),
            "the value or bound is no number",
        )?;
        if answer.value.is_finite() {
            self.check_point(answer)?;
        }
        let mut is_answered = false;
        match self.truth {
            Truth::Minimum(optimum) | Truth::Infimum(optimum) => {
                is_answered =
                    answer.status == Status::Optimal && self.check_optimal(answer, optimum)?;
                self.check_bound(answer, optimum)?;
            }
            Truth::Unbounded => require(
                answer.is_local() || answer.bound == f64::NEG_INFINITY,
                "a bound on an unbounded objective",
            )?,
            Truth::Infeasible => {}
        }
        Ok(is_answered)
    }
}
