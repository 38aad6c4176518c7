//! The facts of each term, for data that is not known yet.
//!
//! A fact holds here if some data can make it hold: a weight may have either sign, and data that
//! is added counts as nonnegative. The audit applies the same rules to the actual data.

use std::collections::HashMap;

use proc_macro2::Ident;
use syn::{Expr, ExprUnary, UnOp};

use crate::table::{self, Arguments, Atom, Curvature, Facts, Form, Parameter};
use crate::tree::{Node, Statement, Term, bare, literal, visit_terms, yields};

/// Which facts the called functions are assumed to lack.
#[derive(Clone, Copy)]
pub enum Lacking {
    Nothing,
    /// One fact of the call with this number.
    One(usize, Facts),
    All,
}

/// Examines a function in one variable, with the other held fixed.
pub struct Inference<'a> {
    variable: &'a Ident,
    /// The named terms, each after those that it uses.
    definitions: Vec<(Ident, Term)>,
    known: HashMap<Ident, Facts>,
    lacking: Lacking,
    /// The numbers of the calls to other functions.
    pub calls: Vec<usize>,
}

impl<'a> Inference<'a> {
    pub fn new(variable: &'a Ident, statements: &[Statement]) -> Self {
        let mut inference: Self = Self {
            variable,
            definitions: Vec::new(),
            known: HashMap::new(),
            lacking: Lacking::Nothing,
            calls: Vec::new(),
        };
        let mut statements: Vec<Statement> = statements.to_vec();
        visit_terms(&mut statements, false, &mut |term: &mut Term, _| {
            if let Node::Call(call) = &*term.node {
                inference.calls.push(call.id);
            }
        });
        inference.define(&mut statements);
        inference.assume(Lacking::Nothing);
        inference
    }

    fn define(&mut self, statements: &mut [Statement]) {
        for statement in statements {
            statement
                .inner_blocks()
                .into_iter()
                .for_each(|block| self.define(block));
            if let Statement::Let(binding) = statement {
                self.definitions
                    .push((binding.name.clone(), binding.term.clone()));
            }
        }
    }

    pub fn assume(&mut self, lacking: Lacking) {
        self.lacking = lacking;
        for (name, term) in &self.definitions {
            self.known.insert(name.clone(), self.facts(term));
        }
    }

    pub fn definition(&self, name: &Ident) -> Option<&Term> {
        self.definitions
            .iter()
            .rfind(|(other, _)| other == name)
            .map(|(_, term)| term)
    }

    pub fn facts(&self, term: &Term) -> Facts {
        match &*term.node {
            // Everything is believed of a term that was refused already.
            Node::Invalid => Facts::ZERO,
            Node::Pending(_) => Facts::ZERO.without(Facts::CONSTANT).provided(false),
            Node::Record { start, stream } => {
                let entries: Facts =
                    self.apply(&table::SUM, start.iter().chain(yields(&stream.statements)));
                if start.is_some() {
                    entries
                } else {
                    with_either_sign(entries)
                }
            }
            Node::Data(data) => match (literal(data), bare(data)) {
                (Some(value), _) => Facts::constant(value),
                (
                    _,
                    Expr::Unary(ExprUnary {
                        op: UnOp::Neg(_), ..
                    }),
                ) => Facts::constant(-1.0) | Facts::SQUARE,
                _ => Facts::constant(1.0),
            },
            Node::Place { root: name, .. } | Node::Local(name) => match self.known.get(name) {
                Some(facts) => *facts,
                None => Facts::VARIABLE | Facts::CONSTANT.when(name != self.variable),
            },
            Node::Neg(a) => -self.facts(a),
            Node::Add(a, b) => self.facts(a) + self.facts(b),
            Node::Sub(a, b) => self.facts(a) + -self.facts(b),
            Node::Mul(a, b) | Node::Div(a, b) => {
                let [(_, term), (factor, of_factor)] = self.factors(a, b);
                let product: Facts = term.times(of_factor);
                if is_weight(factor) {
                    with_either_sign(product)
                } else {
                    product
                }
            }
            Node::Apply {
                atom,
                arguments,
                parameter,
            } => {
                let arguments: Vec<Facts> = arguments
                    .iter()
                    .map(|argument| self.facts(argument))
                    .collect();
                let each = rows(*atom, parameter.as_ref())
                    .into_iter()
                    .map(|row: Atom| compose(&row, &arguments));
                let either = |first: Facts, other: Facts| {
                    (first | (other & (Facts::CONVEX | Facts::CONCAVE))).completed()
                };
                each.reduce(either).unwrap_or(Facts::ZERO)
            }
            Node::Reduce {
                atom,
                stream,
                drops_nan,
                ..
            } => {
                let facts: Facts = match yields(&stream.statements)[..] {
                    [] => Facts::ZERO,
                    [only] if atom.is_linear() => self.facts(only),
                    ref terms => self.apply(atom, terms.iter().copied()),
                };
                facts.with_domain_if(!drops_nan || facts.has(Facts::NEVER_NAN))
            }
            Node::Kernel { atom, terms, .. } => {
                let facts: Facts = self.apply(atom, [terms]);
                if atom.is_linear() || atom.form == Form::Quadratic {
                    with_either_sign(facts)
                } else {
                    facts
                }
            }
            Node::Call(call) => self.call(call.id, self.facts(&call.argument)),
            Node::Collect(stream) => {
                let entries = yields(&stream.statements).into_iter();
                entries.fold(Facts::ZERO, |all: Facts, entry: &Term| {
                    all & self.facts(entry)
                })
            }
            Node::Reshape { of, .. } | Node::Transpose(of) => self.facts(of),
        }
    }

    fn apply<'t>(&self, atom: &Atom, terms: impl IntoIterator<Item = &'t Term>) -> Facts {
        compose(
            atom,
            &terms
                .into_iter()
                .map(|term| self.facts(term))
                .collect::<Vec<Facts>>(),
        )
    }

    /// A call, which has every fact that is not assumed to be lacking, if its argument is affine.
    fn call(&self, id: usize, argument: Facts) -> Facts {
        let mut facts: Facts = match self.lacking {
            Lacking::One(call, fact) if call == id => Facts::ZERO.without(fact),
            Lacking::All => Facts::NONE,
            _ => Facts::ZERO,
        };
        facts = facts.without(Facts::AFFINE.when(!facts.has(Facts::CONVEX | Facts::CONCAVE)));
        if argument.has(Facts::CONSTANT) {
            facts = facts | Facts::constant(f64::NAN).without(Facts::NEVER_NAN);
        }
        facts
            .without((Facts::CONSTANT | Facts::NEVER_NAN).without(argument))
            .provided(argument.is(Curvature::Affine))
    }

    /// The two sides of a product with their facts: the term first, then the factor that scales it.
    pub fn factors<'t>(&self, a: &'t Term, b: &'t Term) -> [(&'t Term, Facts); 2] {
        let (a, b): ((&Term, Facts), (&Term, Facts)) = ((a, self.facts(a)), (b, self.facts(b)));
        if !b.1.has(Facts::CONSTANT) || a.0.as_data().is_some() {
            [b, a]
        } else {
            [a, b]
        }
    }
}

fn compose(atom: &Atom, arguments: &[Facts]) -> Facts {
    let mut all: Arguments = Arguments::EMPTY;
    for (index, argument) in arguments.iter().enumerate() {
        all.push(atom.monotonicity_in(index), *argument);
    }
    all.apply(atom)
}

/// A term that was scaled by data, which can turn its curvature either way.
fn with_either_sign(facts: Facts) -> Facts {
    facts | (-facts & (Facts::CONVEX | Facts::CONCAVE | Facts::SQUARE))
}

/// Whether a factor is data whose sign only the audit will see.
pub fn is_weight(factor: &Term) -> bool {
    factor.as_data().is_some_and(|data| literal(data).is_none())
}

/// The rows that may describe an atom. For an unknown exponent, one of each kind stands for all.
pub fn rows(atom: Atom, parameter: Option<&Expr>) -> Vec<Atom> {
    let exponents: Vec<f64> = match parameter.filter(|_| atom.is_power).map(literal) {
        None => return vec![atom],
        Some(Some(exponent)) => vec![exponent],
        Some(None) if atom.parameter == Some(Parameter::Integer) => vec![2.0, -1.0],
        Some(None) => vec![1.5, 0.5, -0.5],
    };
    exponents
        .into_iter()
        .map(|exponent: f64| atom.with_exponent(exponent))
        .collect()
}
