//! Atoms applied to their arguments.

use syn::{Expr, parse_quote};

use super::scope::{Parser, Shape, Value};
use super::syntax::{core, same};
use crate::source::text;
use crate::table::{self, Atom, Form};
use crate::tree::{Loop, Node, Statement, Stream, Term, map_yields};

impl Parser<'_> {
    pub fn atom(&mut self, atom: Atom, arguments: &[&Expr], whole: &Expr) -> Value {
        if arguments.len() != atom.signature().len() {
            // The compiler says so about the function itself.
            return Value::invalid();
        }
        let mut parameter = None;
        if atom.parameter.is_some() {
            let role = format!("the last argument of `{}`", atom.name);
            parameter = self.operand(arguments[arguments.len() - 1], &role, "");
            if parameter.is_none() {
                return Value::invalid();
            }
        }
        let first = arguments[0];
        let node = match atom {
            table::NORM1 => return self.sum_of(table::ABS, first, whole),
            table::NORM_SQUARED => return self.sum_of(table::SQUARE, first, whole),
            table::NORM_INF => {
                let mut stream = self.terms_through(table::ABS, first, whole);
                stream
                    .statements
                    .push(Statement::Yield(Term::data(parse_quote!(0.0))));
                return Value::Term(Term::reduce(table::MAX, stream, whole));
            }
            table::DOT | table::DIST | table::DIST_SQUARED => {
                return self.pairwise(atom, first, arguments[1], whole);
            }
            table::QUAD_FORM => {
                let Some(data) = self.operand(arguments[1], "the matrix of `quad_form`", "") else {
                    return Value::invalid();
                };
                Node::Kernel {
                    atom,
                    terms: self.array(first),
                    data: Some(data),
                }
            }
            table::LAMBDA_MAX => Node::Kernel {
                atom,
                terms: self.array(first),
                data: None,
            },
            table::QUAD_OVER_LIN => {
                let squares = self.sum_of(table::SQUARE, first, whole);
                let (squares, divisor) = (self.term_of(squares, whole), self.term(arguments[1]));
                match divisor.as_data() {
                    Some(data) => {
                        let weight = Node::Data(parse_quote!(__rt::functions::inv_pos(#data)));
                        Node::Mul(Term::new(weight, quote::quote!(inv_pos(#data))), squares)
                    }
                    None => Node::Apply {
                        atom,
                        arguments: vec![squares, divisor],
                        parameter,
                    },
                }
            }
            _ if atom.form == Form::Reduction => Node::Reduce {
                atom,
                stream: self.terms(first),
                parameter,
                drops_nan: false,
            },
            _ => {
                let arguments = arguments[..atom.monotonicity.len()]
                    .iter()
                    .map(|argument| self.term(argument))
                    .collect();
                Node::Apply {
                    atom,
                    arguments,
                    parameter,
                }
            }
        };
        Value::Term(Term::new(node, whole))
    }

    /// The entries of a vector, each through a scalar atom.
    pub fn terms_through(&mut self, atom: Atom, vector: &Expr, whole: &Expr) -> Stream {
        let mut stream = self.terms(vector);
        map_yields(&mut stream.statements, |term| {
            Term::apply(atom, term, whole)
        });
        stream
    }

    fn sum_of(&mut self, atom: Atom, vector: &Expr, whole: &Expr) -> Value {
        Value::Term(Term::reduce(
            table::SUM,
            self.terms_through(atom, vector, whole),
            whole,
        ))
    }

    fn pairwise(&mut self, atom: Atom, a: &Expr, b: &Expr, whole: &Expr) -> Value {
        let kernel = |this: &mut Self, atom, terms, data: &Expr| {
            Value::Term(Term::new(
                Node::Kernel {
                    atom,
                    terms: this.array(terms),
                    data: Some(this.evaluated(data)),
                },
                whole,
            ))
        };
        for (terms, other) in [(a, b), (b, a)] {
            if !self.depends(other) {
                return kernel(self, atom, terms, other);
            }
            if atom == table::DOT
                && let Expr::Binary(syn::ExprBinary {
                    left,
                    op: syn::BinOp::Mul(_),
                    right,
                    ..
                }) = core(other)
                && same(right, terms)
                && !self.depends(left)
            {
                return kernel(self, table::QUAD_FORM, terms, left);
            }
        }
        if atom == table::DOT && same(a, b) && !self.is_ordered {
            return self.sum_of(table::SQUARE, a, whole);
        }
        let combine = |a, b| match atom {
            table::DOT => Term::new(Node::Mul(a, b), whole),
            table::DIST => Term::new(Node::Sub(a, b), whole),
            _ => Term::apply(table::SQUARE, Term::new(Node::Sub(a, b), whole), whole),
        };
        let stream = self.paired(a, b, whole, combine);
        Value::Term(Term::reduce(
            if atom == table::DIST {
                table::NORM
            } else {
                table::SUM
            },
            stream,
            whole,
        ))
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
                        this.settle(Value::Data(parse_quote!(&(#data)))).0,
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
