//! The rules applied to probes, with the words for each way in which data can break them.

use ellipsoid_rules::{Atom, Curvature, Facts, Monotonicity, POWF};

use super::probe::{Probe, ProbeArguments};
use super::state::{Audit, Site};
use crate::{ErrorKind, Real};

/// Why an atom lacks its curvature, when nothing inside its arguments is to blame.
fn cause(atom: &Atom, hides_nan: bool, facts: Facts) -> &'static str {
    if hides_nan {
        "with this data a piece can be NaN, and the method would return the other one; use the atom of the same name"
    } else if atom.monotonicity_in(0) == Monotonicity::Root {
        "with this data a part of the sum under the root can be negative, so the term is not a norm and is not convex"
    } else if atom.domain.needs_nonnegative() || facts.has(Facts::CONVEX_DOMAIN) {
        "with this data the argument can take either sign, so the term is neither convex nor concave"
    } else {
        "with this data the points at which the term is a number need not form a convex set"
    }
}

impl Audit {
    /// Demands a curvature of a term.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn require(&self, term: Probe, demand: Curvature) {
        if let (Some(fault), None) = (term.fault(demand), self.fault.get()) {
            self.fault.set(Some(fault));
        }
    }

    /// Data that must be finite.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn constant<T: Real>(&self, value: T, site: &Site<'_>) -> Probe {
        if !value.is_finite() {
            self.not_finite(value.widen(), site);
        }
        self.note_terms(0, value.widen());
        Probe::constant(value.widen())
    }

    /// Data that may be infinite: a piece of a `max` or `min`, or the bound in an inequality.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn limit<T: Real>(&self, value: T, site: &Site<'_>) -> Probe {
        if value.is_nan() {
            self.not_finite(f64::NAN, site);
        }
        self.note_terms(0, value.widen());
        Probe::constant(value.widen())
    }

    #[cold]
    fn not_finite(&self, value: f64, site: &Site<'_>) {
        self.fail(
            ErrorKind::NotFinite,
            site,
            &format_args!("`{}` is {value}", site.data),
        );
    }

    /// An atom of the arguments in `inputs`. `drops_nan` marks the methods `max` and `min`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply(
        &self,
        atom: &Atom,
        drops_nan: bool,
        inputs: ProbeArguments,
        site: &Site<'_>,
    ) -> Probe {
        self.note_terms(inputs.count, inputs.sample);
        let mut facts: Facts = inputs.arguments.apply(atom);
        if atom.picks_one() && !self.holds_variable {
            // Weights move onto the pieces, so none may turn it over, even if zeros made it constant.
            let opposite: Facts = if atom.curvature == Curvature::Convex {
                Facts::CONCAVE
            } else {
                Facts::CONVEX
            };
            facts = facts.without(Facts::CONSTANT | Facts::AFFINE | opposite);
        }
        let hides_nan: bool = drops_nan && !facts.has(Facts::NEVER_NAN);
        // Even a constant is wrong if the oracle takes it to be outside the domain.
        let facts: Facts = facts.when(!hides_nan && facts.has(Facts::CONVEX_DOMAIN));
        let mut result: Probe = Probe {
            facts,
            sample: inputs.sample,
            blame: inputs.blame,
        };
        if atom.curvature == Curvature::Affine {
            return result;
        }
        result.sample = f64::NAN;
        if !facts.is(atom.curvature) {
            result = result.blamed(self.step(site, || cause(atom, hides_nan, facts).to_owned()));
        }
        // No data could have given it the other curvature, so that has a fault only with the domain.
        let own: usize = usize::from(atom.curvature == Curvature::Concave);
        result.blame[1 - own] = if facts.has(Facts::CONVEX_DOMAIN) {
            0
        } else {
            result.blame[own]
        };
        result
    }

    /// A product. It has a curvature only if one factor does not vary.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn product(&self, a: Probe, b: Probe, site: &Site<'_>) -> Probe {
        let (weight, term): (Probe, Probe) = if a.facts.has(Facts::CONSTANT) {
            (a, b)
        } else {
            (b, a)
        };
        if weight.facts == Facts::ZERO {
            let facts: Facts = term.facts.times_zero();
            return Probe {
                facts,
                sample: 0.0,
                blame: if facts.has_curvature() {
                    [0; 2]
                } else {
                    term.blame
                },
            };
        }
        let is_nonnegative: bool = weight.facts.has(Facts::NONNEGATIVE);
        let mut result: Probe = Probe {
            facts: term.facts.times(weight.facts),
            sample: a.sample * b.sample,
            blame: term.blame_through(is_nonnegative, weight.facts.has(Facts::NONPOSITIVE)),
        };
        if result.facts.is(Curvature::Affine) || site.data.is_empty() {
            return result;
        }
        if !is_nonnegative && term.facts.has_curvature() {
            // A weight that turns a term over is the likelier mistake than one inside that did not.
            result.blame = [0; 2];
        }
        result.blamed(self.step(site, || {
            let value: String = if weight.sample.is_nan() { "of the wrong sign".to_owned() } else { weight.sample.to_string() };
            format!("the weight `{}` is {value}, which bends the term the wrong way: the problem is not convex", site.data)
        }))
    }

    /// A quotient by data, which has the curvature of the product.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quotient(&self, term: Probe, divisor: Probe, site: &Site<'_>) -> Probe {
        if divisor.sample == 0.0 {
            self.fail(ErrorKind::NotFinite, site, &"the divisor is zero");
        }
        Probe {
            sample: term.sample / divisor.sample,
            ..self.product(divisor, term, site)
        }
    }

    /// A power of a term.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn power<T: Real>(&self, base: Probe, exponent: T, site: &Site<'_>) -> Probe {
        let exponent: f64 = self.constant(exponent, site).sample;
        let atom: Atom = match exponent {
            0.0 => return Probe::constant(1.0),
            1.0 => return base,
            _ => POWF.with_exponent(exponent),
        };
        let mut inputs: ProbeArguments = ProbeArguments::EMPTY;
        inputs.push(atom.monotonicity_in(0), base);
        let mut result: Probe = self.apply(&atom, false, inputs, site);
        if site.data.is_empty() {
            return result;
        }
        if atom.domain.needs_nonnegative() && base.facts.is(Curvature::Affine) {
            result.blame = [0; 2];
        }
        result.blamed(self.step(site, || {
            format!("the exponent `{}` is {exponent}, which bends the term the wrong way: the problem is not convex", site.data)
        }))
    }

    /// A quadratic form of the terms in `inputs`, whose matrix is positive or negative semidefinite.
    pub(super) fn quadratic(
        &self,
        atom: &Atom,
        inputs: ProbeArguments,
        positive: bool,
        negative: bool,
        site: &Site<'_>,
    ) -> Probe {
        let form: Probe = self.apply(atom, false, inputs, site);
        let (result, cause): (Probe, &str) = match (positive, negative) {
            (true, true) => return self.product(Probe::ZERO, form, site),
            (true, false) => (
                form,
                "is positive semidefinite, which bends the term the wrong way",
            ),
            (false, true) => (-form, "is negative semidefinite, not positive semidefinite"),
            (false, false) => (form + -form, "is indefinite, not positive semidefinite"),
        };
        result.blamed(self.step(site, || {
            format!(
                "the matrix `{}` {cause}: the problem is not convex",
                site.data
            )
        }))
    }
}
