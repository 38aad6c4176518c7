//! Holds cuts against the values that were seen elsewhere, which catches a wrong oracle.

use super::bundle::Bundle;
use super::cut::Cut;
use super::incumbent::Incumbent;
use super::plan::{Inequalities, Plan};
use crate::linalg::slices::norm1;
use crate::verify::{Goal, Minorant, Origin, Terms};
use crate::{Error, ErrorKind};

/// The first this many cuts are checked, and then one in this many. A wrong oracle shows most
/// plainly on the first, long steps.
const CHECK_EVERY: usize = 16;
/// A contradiction must exceed this many times √ε of its terms, and this many times their rounding.
const TERM_MARGIN: f64 = 64.0;
const NOISE_MARGIN: f64 = 1e3;

#[inline]
pub fn is_due(iterations: usize) -> bool {
    iterations < CHECK_EVERY || iterations.is_multiple_of(CHECK_EVERY)
}

/// A cut and the point that it was made at.
#[derive(Clone, Copy)]
struct Placed<'a> {
    cut: Cut<'a>,
    point: &'a [f64],
}

impl Placed<'_> {
    /// How much higher the cut is at `other`, and the size of the terms in that.
    fn rise(&self, other: &[f64]) -> (f64, f64) {
        let terms =
            (other.iter().zip(self.point).zip(self.cut.normal)).map(|((y, x), g)| g * (y - x));
        terms.fold((0.0, 0.0), |(sum, size), term| {
            (sum + term, size + term.abs())
        })
    }
}

pub struct Check<'a> {
    pub plan: &'a Plan,
    pub best: &'a Incumbent,
    pub bundle: &'a Bundle,
    /// Whether the best point is known to satisfy every constraint.
    pub best_is_feasible: bool,
}

impl Check<'_> {
    /// Fails if `cut`, made at `point`, contradicts an earlier one by far more than rounding.
    pub fn run(&self, cut: &Cut<'_>, point: &[f64], terms: &mut dyn Terms) -> Result<(), Error> {
        let new: Placed<'_> = Placed { cut: *cut, point };
        let best: Option<Placed<'_>> = self.best.exists().then(|| Placed {
            cut: self.best.cut(),
            point: &self.best.point,
        });
        let message: Option<String> = match (cut.origin, best) {
            (Origin::Constraint(number), _) => {
                self.constraint(new, best, terms).map(|(floor, value)| {
                    format!(
                        "the subgradients of inequality {number} contradict its values: the \
                     subgradient at one point puts the value at another at {floor:e} or more, but \
                     it is at most {value:e}; the constraint is not convex or its subgradient is \
                     wrong (`check_subgradient` shows where)"
                    )
                })
            }
            (Origin::Domain, _) | (_, None) => None,
            (_, Some(best)) if self.plan.goal == Goal::Equilibrium => self.field(new, best, terms),
            (_, Some(best)) => self.pair(new, best, terms).map(|(floor, value)| {
                format!(
                    "the objective's subgradients contradict its values: the subgradient at one \
                     point puts the value at another at {floor:e} or more, but it is {value:e}; \
                     the function is not convex or its subgradient is wrong \
                     (`check_subgradient` shows where)"
                )
            }),
        };
        message.map_or(Ok(()), |text| Err(Error::new(ErrorKind::NotConvex, text)))
    }

    /// Each of two cuts must lie below the other's value. Returns one that does not, and the value.
    fn pair(&self, a: Placed<'_>, b: Placed<'_>, terms: &mut dyn Terms) -> Option<(f64, f64)> {
        let ((forward, out), (backward, back)) = (a.rise(b.point), b.rise(a.point));
        let (at_a, at_b) = (a.cut.value + a.cut.allowance, b.cut.value + b.cut.allowance);
        let ordinary: f64 = self.ordinary(a);
        let size: f64 = out + back + ordinary.max(at_a.abs()).max(at_b.abs());
        let claims: [(f64, f64); 2] = [(at_a + forward, at_b), (at_b + backward, at_a)];
        let broken =
            |&(floor, value): &(f64, f64)| self.exceeds(floor - value, size, [a, b], terms);
        claims
            .into_iter()
            .find(broken)
            .filter(|_| a.point != b.point)
    }

    /// The size of a function's terms, which near its edge a constraint shows only by its slope.
    fn ordinary(&self, at: Placed<'_>) -> f64 {
        match at.cut.origin.is_objective() {
            true => self.best.ordinary,
            false => at.cut.size * norm1(at.point).max(self.plan.scale().min(1.0)),
        }
    }

    /// A constraint's cut must not be positive at a feasible point, and must agree with its last.
    fn constraint(
        &self,
        new: Placed<'_>,
        best: Option<Placed<'_>>,
        terms: &mut dyn Terms,
    ) -> Option<(f64, f64)> {
        let reported: bool = self.plan.inequalities == Inequalities::Reported;
        // A caller may let small violations pass, but none as large as one that it reports.
        let ceiling: f64 = if reported { new.cut.value } else { 0.0 };
        if let Some(best) = best.filter(|_| self.best_is_feasible) {
            let (rise, size): (f64, f64) = new.rise(best.point);
            let floor: f64 = new.cut.value + rise;
            if self.exceeds(
                floor - ceiling,
                size + new.cut.value + self.ordinary(new),
                [new, new],
                terms,
            ) {
                return Some((floor, ceiling));
            }
        }
        // A cut with no depth is that of a domain, and says nothing of values.
        let entries = self.bundle.entries().iter().enumerate();
        let (slot, entry) = entries
            .filter(|_| !reported && new.cut.value > 0.0)
            .rfind(|(_, entry)| entry.origin == new.cut.origin && entry.value > 0.0)?;
        let normal: Vec<f64> = self
            .bundle
            .normal(slot)
            .iter()
            .map(|a| a * entry.unit)
            .collect();
        let point: &[f64] = self.bundle.point(slot);
        let mut cut: Cut<'_> =
            Cut::new(entry.origin, entry.value, &normal, point, self.plan.epsilon);
        cut.allowance = entry.allowance;
        self.pair(new, Placed { cut, point }, terms)
    }

    /// A monotone field never turns against a move.
    fn field(&self, new: Placed<'_>, last: Placed<'_>, terms: &mut dyn Terms) -> Option<String> {
        let ((forward, out), (backward, back)) = (last.rise(new.point), new.rise(last.point));
        let change: f64 = -(forward + backward);
        self.exceeds(-change, out + back + self.best.ordinary, [new, last], terms)
            .then(|| {
                format!(
                    "the operator is not monotone, or the function not convex-concave: between two \
                 points (F(x) − F(y))ᵀ(x − y) is {change:e}, which must not be negative"
                )
            })
    }

    /// Whether rounding cannot explain `excess`, which came from these cuts and terms of this size.
    fn exceeds(
        &self,
        excess: f64,
        size: f64,
        cuts: [Placed<'_>; 2],
        terms: &mut dyn Terms,
    ) -> bool {
        let epsilon: f64 = self.plan.epsilon;
        // Where all values so far are tiny, terms of size one may be canceling in the oracle.
        let noise: f64 = cuts[0].cut.noise + cuts[1].cut.noise + epsilon;
        let mut error = |own: Placed<'_>, other: Placed<'_>| {
            let cut: Minorant = own.cut.inspect(own.point, epsilon, terms);
            let steps = own.point.iter().zip(other.point).zip(&cut.slope_errors);
            cut.value_error
                + steps
                    .map(|((x, y), error)| error * (x - y).abs())
                    .sum::<f64>()
        };
        excess > TERM_MARGIN * epsilon.sqrt() * size + NOISE_MARGIN * noise
            && excess > 2.0 * (error(cuts[0], cuts[1]) + error(cuts[1], cuts[0]))
    }
}
