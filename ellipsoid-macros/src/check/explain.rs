//! Finding the smallest terms that break a demand, and saying why.

use super::inference::{Inference, is_weight, rows};
use crate::source::{Errors, text, written};
use crate::table::{Atom, Curvature, Domain, Facts, Form, Monotonicity};
use crate::tree::{Node, Term, yields};

pub const CALLED: &str = "the argument of a called function must be affine";

pub struct Explainer<'a> {
    pub inference: &'a Inference<'a>,
    /// The variable as messages call it.
    pub name: String,
    /// In a saddle function, the words that say which variable is meant.
    pub within: String,
    pub errors: &'a mut Errors,
}

impl Explainer<'_> {
    fn facts(&self, term: &Term) -> Facts {
        self.inference.facts(term)
    }

    /// Reports each part of `term` that keeps it from the curvature `demand`, which `why` explains.
    pub fn explain(&mut self, term: &Term, demand: Curvature, why: &str) {
        if self.facts(term).is(demand) {
            return;
        }
        let turned = |how: &str| match demand {
            Curvature::Affine => why.to_owned(),
            _ => format!("it is {how}, so it must be {}", demand.opposite().word()),
        };
        match &*term.node {
            Node::Invalid | Node::Data(_) => {}
            Node::Pending(name) => {
                let message = format!(
                    "`{}` cannot be read here, inside the loop that updates it",
                    written(name)
                );
                self.errors.add(name, message, "a loop may read a number that it updates linearly, unless that feeds back into it");
            }
            Node::Record { start, stream } => {
                start
                    .iter()
                    .chain(yields(&stream.statements))
                    .for_each(|entry| self.explain(entry, demand, why));
            }
            Node::Place { root: name, .. } | Node::Local(name) => {
                if let Some(definition) = self.inference.definition(name) {
                    self.explain(definition, demand, why);
                }
            }
            Node::Neg(a) => self.explain(a, demand.opposite(), &turned("negated")),
            Node::Add(a, b) => [a, b]
                .into_iter()
                .for_each(|side| self.explain(side, demand, why)),
            Node::Sub(a, b) => {
                self.explain(a, demand, why);
                self.explain(b, demand.opposite(), &turned("subtracted"));
            }
            Node::Mul(a, b) | Node::Div(a, b) => self.product(
                term,
                (a, b),
                demand,
                why,
                &turned("scaled by a negative number"),
            ),
            Node::Apply {
                atom,
                arguments,
                parameter,
            } => {
                let rows = rows(*atom, parameter.as_ref());
                let atom = rows
                    .iter()
                    .find(|row| row.curvature == demand)
                    .unwrap_or(&rows[0]);
                self.atom(
                    term,
                    atom,
                    &arguments.iter().collect::<Vec<_>>(),
                    demand,
                    why,
                );
            }
            Node::Reduce {
                atom,
                stream,
                drops_nan,
                ..
            } => {
                let arguments = yields(&stream.statements);
                if *drops_nan && !self.facts(term).has(Facts::NEVER_NAN) && atom.curvature == demand
                {
                    let name = atom.name;
                    let message = format!(
                        "the method `{name}` hides a domain: where this term is NaN, Rust returns the other one"
                    );
                    for argument in &arguments {
                        if !self.facts(argument).has(Facts::NEVER_NAN)
                            && self.facts(argument).is(demand)
                        {
                            self.errors.add(
                                &argument.source,
                                &message,
                                format!("the atom `{name}([a, b])` keeps the domain"),
                            );
                        }
                    }
                }
                self.atom(term, atom, &arguments, demand, why);
            }
            Node::Kernel { atom, terms, .. }
                if atom.form == Form::Quadratic && demand != Curvature::Affine =>
            {
                self.explain(
                    terms,
                    Curvature::Affine,
                    &format!("the vector of `{}` must be affine", atom.name),
                );
            }
            Node::Kernel { atom, terms, .. } => self.atom(term, atom, &[terms], demand, why),
            Node::Call(call) => self.explain(&call.argument, Curvature::Affine, CALLED),
            Node::Collect(stream) => yields(&stream.statements)
                .into_iter()
                .for_each(|entry| self.explain(entry, demand, why)),
            Node::Reshape { of, .. } | Node::Transpose(of) => self.explain(of, demand, why),
        }
    }

    fn product(
        &mut self,
        whole: &Term,
        (a, b): (&Term, &Term),
        demand: Curvature,
        why: &str,
        turned: &str,
    ) {
        let [(term, of_term), (factor, facts)] = self.inference.factors(a, b);
        if !facts.has(Facts::CONSTANT) {
            let is_quotient: bool =
                matches!(&*b.node, Node::Apply { atom, .. } if atom.domain == Domain::OpenNumber);
            let (what, parts, help) = match is_quotient {
                true => (
                    "quotient",
                    "sides",
                    "for a square over a positive term, use `quad_over_lin(v, e)`".to_owned(),
                ),
                false => (
                    "product",
                    "factors",
                    format!(
                        "for a quadratic that is convex as a whole, use `quad_form({}, p)`",
                        self.name.trim_matches('`')
                    ),
                ),
            };
            let message = format!(
                "this {what} is not {}: both {parts} depend on {}",
                demand.word(),
                self.name
            );
            self.errors.add(&whole.source, message, help);
        } else if is_weight(factor)
            || !of_term.has_curvature()
            || facts.has(Facts::NONNEGATIVE)
            || demand == Curvature::Affine
        {
            self.explain(term, demand, why);
        } else if facts.has(Facts::NONPOSITIVE) {
            self.explain(term, demand.opposite(), turned);
        } else {
            let message = format!(
                "this product is not {} in {}: `{}` can take either sign, and the other factor is not affine",
                demand.word(),
                self.name,
                text(&factor.source)
            );
            self.errors.add(&whole.source, message, "for a Lagrangian, use `minimize(..).subject_to(..)`, which reports the multipliers");
        }
    }

    fn atom(
        &mut self,
        term: &Term,
        atom: &Atom,
        arguments: &[&Term],
        demand: Curvature,
        why: &str,
    ) {
        let (within, first): (String, Facts) = (self.within.clone(), self.facts(arguments[0]));
        if atom.domain.needs_nonnegative() && !first.has(Facts::NONNEGATIVE) {
            let help = match atom.monotonicity[0] {
                Monotonicity::Decreasing => {
                    "`inv_pos(e)` is 1/e where e is positive, and infinite elsewhere"
                }
                _ => "raise `e.abs()` or `pos(e)` to the power instead",
            };
            let message = format!(
                "this term is neither convex nor concave{within}: `{}` can be negative",
                text(&arguments[0].source)
            );
            return self.errors.add(&term.source, message, help);
        }
        if atom.hides_domain_of(first) {
            let message = "this power hides a domain: its base can be −∞, and Rust's `powf` gives a number for that";
            return self.errors.add(
                &term.source,
                message,
                "take `sqrt()` of the base first, and double the exponent",
            );
        }
        if atom.curvature != demand && atom.curvature != Curvature::Affine {
            let quoted = text(&term.source);
            let subject = if quoted.len() <= 40 {
                format!("`{quoted}`")
            } else {
                "this term".to_owned()
            };
            let message = format!("{subject} is {}{within}, but {why}", atom.curvature.word());
            return self.errors.add(
                &term.source,
                message,
                self.advice(atom, arguments, demand, why),
            );
        }
        let inside = |needed: Curvature| match atom.curvature {
            Curvature::Affine => why.to_owned(),
            _ => format!("inside `{}` it must be {}", atom.name, needed.word()),
        };
        for (index, argument) in arguments.iter().enumerate() {
            let (facts, monotonicity) = (self.facts(argument), atom.monotonicity_in(index));
            let curvature = [Curvature::Convex, Curvature::Concave]
                .into_iter()
                .find(|&curvature| facts.is(curvature));
            match (monotonicity, curvature) {
                _ if monotonicity.allows(facts).is(demand) => {}
                (Monotonicity::Absolute | Monotonicity::Root, Some(curvature)) => {
                    let (sign, help) = match curvature {
                        Curvature::Convex => (
                            "negative",
                            "to penalize only the excess over zero, put it inside `pos(..)`",
                        ),
                        _ => (
                            "positive",
                            "to penalize only the shortfall below zero, negate it and put it inside `pos(..)`",
                        ),
                    };
                    let message = format!(
                        "this term is not convex{within}: `{}` is {} but can be {sign}",
                        text(&argument.source),
                        curvature.word()
                    );
                    self.errors.add(&term.source, message, help);
                }
                (Monotonicity::Increasing | Monotonicity::Root, _) => {
                    self.explain(argument, demand, &inside(demand))
                }
                (Monotonicity::Decreasing, _) => {
                    self.explain(argument, demand.opposite(), &inside(demand.opposite()))
                }
                (Monotonicity::Absolute, _) => {
                    self.explain(argument, Curvature::Convex, &inside(Curvature::Convex))
                }
                (Monotonicity::Nonmonotone, _) => {
                    self.explain(argument, Curvature::Affine, &inside(Curvature::Affine))
                }
            }
        }
    }

    /// A rewrite for an atom of the wrong curvature.
    fn advice(
        &self,
        atom: &Atom,
        arguments: &[&Term],
        demand: Curvature,
        why: &str,
    ) -> &'static str {
        let is_curved = arguments
            .iter()
            .any(|argument| !self.facts(argument).is(Curvature::Affine));
        match () {
            _ if why.contains("equality must be affine") => {
                "if the optimum presses against it, the convex half, with `<=` or `>=`, is enough"
            }
            _ if why.contains("larger side") => {
                "the outside of a convex set is not convex; bound a convex term from above instead"
            }
            _ if demand == Curvature::Convex
                && !atom.advice.is_empty()
                && (is_curved || atom.picks_one()) =>
            {
                atom.advice
            }
            _ if why == "the function must be convex" => {
                "to maximize it, use `#[concave]` and `maximize`"
            }
            _ if why == "the function must be concave" => {
                "to minimize it, use `#[convex]` and `minimize`"
            }
            _ => "",
        }
    }
}
