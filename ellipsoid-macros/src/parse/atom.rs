//! Atoms applied to their arguments.

use syn::{Expr, parse_quote};

use super::scope::{Parser, Shape, Value};
use crate::source::text;
use crate::table::{Atom, Form, Monotonicity};
use crate::tree::{Loop, Node, Statement, Stream, Term, map_yields};

impl Parser<'_> {
    pub fn atom(&mut self, atom: Atom, arguments: &[&Expr], whole: &Expr) -> Value {
        // The compiler reports a wrong number of arguments in the function itself.
        let is_complete: bool = arguments.len() == atom.signature().len();
        let term: Option<Term> = is_complete
            .then(|| self.applied(atom, arguments, whole))
            .flatten();
        term.map_or(Value::invalid(), Value::Term)
    }

    fn applied(&mut self, atom: Atom, arguments: &[&Expr], whole: &Expr) -> Option<Term> {
        let (first, last): (&Expr, &Expr) = (arguments[0], arguments[arguments.len() - 1]);
        let role = |what: &str| format!("the {what} of `{}`", atom.name);
        let parameter: Option<Expr> = match atom.parameter {
            Some(_) => Some(self.operand(last, &role("last argument"), "")?),
            None => None,
        };
        let node: Node = match atom.form {
            Form::Reduction | Form::Entrywise(..) => {
                return Some(reduced(atom, self.terms(first), parameter, whole));
            }
            Form::Pairwise(reduction) => {
                return Some(self.pairwise(atom, *reduction, [first, last], whole));
            }
            Form::Quadratic => {
                let data: Option<Expr> = Some(self.operand(last, &role("matrix"), "")?);
                Node::Kernel {
                    atom,
                    terms: self.array(first),
                    data,
                }
            }
            Form::Matrix => Node::Kernel {
                atom,
                terms: self.array(first),
                data: None,
            },
            Form::Perspective(inner) => {
                let (inner, divisor): (Term, Term) =
                    (self.applied(*inner, &[first], whole)?, self.term(last));
                match divisor.as_data() {
                    Some(data) => {
                        let weight: Node =
                            Node::Data(parse_quote!(__rt::functions::inv_pos(#data)));
                        Node::Mul(Term::new(weight, quote::quote!(inv_pos(#data))), inner)
                    }
                    None => Node::Apply {
                        atom,
                        arguments: vec![inner, divisor],
                        parameter,
                    },
                }
            }
            Form::Method | Form::Function | Form::Internal => {
                let terms = atom.monotonicity.iter().zip(arguments);
                let arguments: Vec<Term> = terms
                    .map(|(_, argument): (&Monotonicity, _)| self.term(argument))
                    .collect();
                Node::Apply {
                    atom,
                    arguments,
                    parameter,
                }
            }
        };
        Some(Term::new(node, whole))
    }

    fn pairwise(&mut self, atom: Atom, reduction: Atom, [a, b]: [&Expr; 2], whole: &Expr) -> Term {
        if let Some((terms, data)) = [(a, b), (b, a)]
            .into_iter()
            .find(|(_, other)| !self.depends(other))
        {
            let (terms, data): (Term, Expr) = (self.array(terms), self.evaluated(data));
            return Term::new(
                Node::Kernel {
                    atom,
                    terms,
                    data: Some(data),
                },
                whole,
            );
        }
        if atom.is_linear()
            && let Some(form) = self.quadratic_in_dot(a, b, whole)
        {
            return self.term_of(form, whole);
        }
        let combine: fn(Term, Term) -> Node = if atom.is_linear() {
            Node::Mul
        } else {
            Node::Sub
        };
        let stream: Stream = self.paired(a, b, whole, |a: Term, b: Term| {
            Term::new(combine(a, b), whole)
        });
        reduced(reduction, stream, None, whole)
    }

    /// Combines the entries of two vectors that must be equally long.
    pub fn paired(
        &mut self,
        a: &Expr,
        b: &Expr,
        whole: &Expr,
        combine: impl FnOnce(Term, Term) -> Term,
    ) -> Stream {
        self.stream(|this| {
            let [(first, first_shape), (second, second_shape)] =
                [a, b].map(|side| match this.value(side) {
                    Value::Data(data) => (
                        this.store(Value::Data(parse_quote!(&(#data)))).0,
                        Some(Shape::Data),
                    ),
                    value => this.vector(value, side),
                });
            let (Some(first_shape), Some(second_shape)) = (first_shape, second_shape) else {
                return;
            };
            let (item, quoted) = (this.names.temporary(), text(whole));
            let iterator = match second_shape {
                Shape::Data => {
                    parse_quote!(#first.sized(#second.len(), #quoted).iter().zip(#second.iter()))
                }
                _ => parse_quote!(#first.iter().zip(#second.sized(#first.len(), #quoted).iter())),
            };
            let left = this.term_of(Value::place(parse_quote!(#item.0), first_shape.item()), a);
            let right = this.term_of(Value::place(parse_quote!(#item.1), second_shape.item()), b);
            let body = vec![Statement::Yield(combine(left, right))];
            this.push(Statement::Each(Loop {
                label: None,
                item,
                iterator,
                body,
                is_sequential: false,
            }));
        })
    }
}

/// An atom of the terms of `stream`.
fn reduced(atom: Atom, mut stream: Stream, parameter: Option<Expr>, whole: &Expr) -> Term {
    let Form::Entrywise(reduction, each) = atom.form else {
        return Term::new(
            Node::Reduce {
                atom,
                stream,
                parameter,
                drops_nan: false,
            },
            whole,
        );
    };
    map_yields(&mut stream.statements, |entry: Term| {
        Term::apply(*each, entry, whole)
    });
    if reduction.picks_one() {
        // The norm of no entries is zero.
        stream
            .statements
            .push(Statement::Yield(Term::data(parse_quote!(0.0))));
    }
    Term::reduce(*reduction, stream, whole)
}
