//! Sign and curvature, by the rules of disciplined convex programming.

mod explain;
mod facts;

use std::collections::{BTreeSet, HashMap};

use proc_macro2::Ident;

pub use self::facts::Property;
use self::facts::{Facts, Proof};
use crate::source::Errors;
use crate::table::{self, Atom, Curvature};
use crate::tree::{Function, Kind, Node, Statement, Term, literal, yields};

/// What the checker found, for the generated code to pass on.
pub struct Verdict {
    /// What must hold of each called function.
    pub needs: BTreeSet<(usize, Property)>,
    /// Whether the function is convex, concave, nonnegative, nonpositive, and never NaN.
    pub proved: [bool; 5],
}

impl Verdict {
    /// For a refused function, whose callers are not to blame.
    pub fn lenient() -> Self {
        Self {
            needs: BTreeSet::new(),
            proved: [true; 5],
        }
    }
}

pub fn function(function: &Function, errors: &mut Errors) -> Verdict {
    let mut verdict = Verdict::lenient();
    let Some(body) = &function.body else {
        return verdict;
    };
    for (index, variable) in function.variables.iter().enumerate() {
        let demand = if function.kind == Kind::Concave || index == 1 {
            Curvature::Concave
        } else {
            Curvature::Convex
        };
        let mut checker = Checker {
            function,
            variable: &variable.name,
            name: function.variable_name(index),
            definitions: HashMap::new(),
            errors,
            verdict: &mut verdict,
        };
        checker.define_all(&body.statements);
        checker.statements(&body.statements, demand);
    }
    verdict
}

/// Examines a function in one variable, with the other held fixed.
struct Checker<'a> {
    function: &'a Function,
    variable: &'a Ident,
    /// The variable as messages call it.
    name: String,
    definitions: HashMap<Ident, (Term, Facts)>,
    errors: &'a mut Errors,
    verdict: &'a mut Verdict,
}

impl Checker<'_> {
    fn define_all(&mut self, statements: &[Statement]) {
        for statement in statements {
            let mut copy = statement.clone();
            copy.parts()
                .0
                .into_iter()
                .for_each(|term| self.define_inside(term));
            statement
                .blocks()
                .iter()
                .for_each(|block| self.define_all(block));
            if let Statement::Let(binding) = statement {
                self.definitions.insert(
                    binding.name.clone(),
                    (binding.term.clone(), self.facts(&binding.term)),
                );
            }
        }
    }

    fn define_inside(&mut self, term: &mut Term) {
        let (terms, statements) = term.parts();
        terms.into_iter().for_each(|part| self.define_inside(part));
        statements
            .into_iter()
            .for_each(|statements| self.define_all(statements));
    }

    fn statements(&mut self, statements: &[Statement], demand: Curvature) {
        for statement in statements {
            match statement {
                Statement::Yield(term) => {
                    let why = match self.function.kind {
                        Kind::Saddle => {
                            format!("the function must be {} in {}", demand.word(), self.name)
                        }
                        _ => format!("the function must be {}", demand.word()),
                    };
                    let facts = self.require(term, demand, &why);
                    // Callers may rely on the other curvature only if no callee has to supply it.
                    let bends = |curvature| curvature == demand || facts.affine.holds_alone();
                    let signs =
                        [&facts.nonnegative, &facts.nonpositive, &facts.total].map(Proof::holds);
                    self.verdict.proved = [
                        bends(Curvature::Convex),
                        bends(Curvature::Concave),
                        signs[0],
                        signs[1],
                        signs[2],
                    ];
                }
                Statement::Require {
                    difference,
                    is_equality,
                } => self.constraint(difference, *is_equality),
                Statement::Include(call, _) => {
                    _ = self.require(&call.argument, Curvature::Affine, explain::CALLED)
                }
                _ => statement
                    .blocks()
                    .iter()
                    .for_each(|block| self.statements(block, demand)),
            }
        }
    }

    fn constraint(&mut self, difference: &Term, is_equality: bool) {
        let sides = match is_equality {
            true => {
                [(
                    Curvature::Affine,
                    "both sides of an equality must be affine",
                ); 2]
            }
            false => [
                (
                    Curvature::Convex,
                    "the smaller side of an inequality must be convex",
                ),
                (
                    Curvature::Concave,
                    "the larger side of an inequality must be concave",
                ),
            ],
        };
        match &*difference.node {
            Node::Sub(low, high) => [low, high]
                .into_iter()
                .zip(sides)
                .for_each(|(side, (demand, why))| _ = self.require(side, demand, why)),
            _ => _ = self.require(difference, sides[0].0, sides[0].1),
        }
    }

    fn require(&mut self, term: &Term, demand: Curvature, why: &str) -> Facts {
        let facts = self.facts(term);
        match &facts.proof(demand).0 {
            Some(needs) => self.verdict.needs.extend(needs),
            None => self.explain(term, demand, why),
        }
        facts
    }

    fn facts(&self, term: &Term) -> Facts {
        let all = |terms: Vec<&Term>| {
            terms
                .into_iter()
                .map(|term| self.facts(term))
                .collect::<Vec<_>>()
        };
        match &*term.node {
            Node::Invalid => Facts::zero(),
            Node::Unready(_) => Facts::signed(true, true, true).provided(&Proof(None)),
            Node::Record { start, stream } => {
                let entries = Facts::apply(
                    &table::SUM,
                    &all(start.iter().chain(yields(&stream.statements)).collect()),
                );
                if start.is_some() {
                    entries
                } else {
                    entries.weighted()
                }
            }
            Node::Data(data) => match literal(data) {
                Some(value) => Facts::signed(false, value >= 0.0, value <= 0.0),
                None => {
                    let is_negated = matches!(
                        crate::tree::bare(data),
                        syn::Expr::Unary(syn::ExprUnary {
                            op: syn::UnOp::Neg(_),
                            ..
                        })
                    );
                    Facts::signed(false, !is_negated, is_negated)
                }
            },
            Node::Place { root: name, .. } | Node::Local(name) => {
                match self.definitions.get(name) {
                    Some((_, facts)) => facts.clone(),
                    None => Facts::signed(name == self.variable, false, false),
                }
            }
            Node::Neg(a) => self.facts(a).negated(),
            Node::Add(a, b) => self.facts(a).plus(&self.facts(b)),
            Node::Sub(a, b) => self.facts(a).plus(&self.facts(b).negated()),
            Node::Mul(a, b) | Node::Div(a, b) => {
                let (term, (factor, of_factor)) = self.factors(a, b);
                let product = term.1.times(&of_factor);
                if is_weight(factor) {
                    product.weighted()
                } else {
                    product
                }
            }
            Node::Apply {
                atom,
                arguments,
                parameter,
            } => {
                let arguments = all(arguments.iter().collect());
                let readings = readings(*atom, parameter.as_ref())
                    .into_iter()
                    .map(|atom| Facts::apply(&atom, &arguments));
                readings
                    .reduce(|first, other| first.either(&other))
                    .unwrap_or(Facts::zero())
            }
            Node::Reduce {
                atom,
                stream,
                drops_nan,
                ..
            } => {
                let arguments = all(yields(&stream.statements));
                let mut facts = if arguments.is_empty() {
                    Facts::zero()
                } else {
                    Facts::apply(atom, &arguments)
                };
                if let ([only], table::SUM) = (&arguments[..], *atom) {
                    facts.outward = only.outward.clone();
                }
                let total = facts.total.clone();
                if *drops_nan {
                    facts.provided(&total)
                } else {
                    facts
                }
            }
            Node::Kernel { atom, terms, .. } => {
                let facts = Facts::apply(atom, &[self.facts(terms)]);
                if [table::DOT, table::QUAD_FORM].contains(atom) {
                    facts.weighted()
                } else {
                    facts
                }
            }
            Node::Call(call) => Facts::call(call.id, &self.facts(&call.argument)),
            Node::Collect(stream) => {
                let entries = all(yields(&stream.statements));
                let outward = entries
                    .iter()
                    .fold(Proof::from(true), |proof, entry| proof.and(&entry.outward));
                Facts {
                    outward,
                    ..Facts::apply(&table::SUM, &entries)
                }
            }
            Node::Reshape { of, .. } | Node::Transpose(of) => self.facts(of),
        }
    }

    /// The two sides of a product with their facts: the term first, then the factor that scales it.
    fn factors<'t>(&self, a: &'t Term, b: &'t Term) -> ((&'t Term, Facts), (&'t Term, Facts)) {
        let (a, b) = ((a, self.facts(a)), (b, self.facts(b)));
        if b.1.varies || (a.0.as_data().is_some() && !a.1.varies) {
            (b, a)
        } else {
            (a, b)
        }
    }
}

/// Whether a factor is data whose sign only the solver will see.
fn is_weight(factor: &Term) -> bool {
    factor.as_data().is_some_and(|data| literal(data).is_none())
}

/// The rows of the table that may describe an atom. A power's row depends on its exponent.
fn readings(atom: Atom, parameter: Option<&syn::Expr>) -> Vec<Atom> {
    match parameter.filter(|_| atom.is_power()).map(literal) {
        None => vec![atom],
        Some(Some(exponent)) => vec![atom.with_exponent(exponent)],
        Some(None) if atom == table::POWI => [2.0, -1.0]
            .map(|exponent| atom.with_exponent(exponent))
            .to_vec(),
        Some(None) => [1.5, 0.5, -0.5]
            .map(|exponent| atom.with_exponent(exponent))
            .to_vec(),
    }
}
