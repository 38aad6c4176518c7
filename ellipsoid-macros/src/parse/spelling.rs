//! Rust's other ways to write an atom: methods such as `exp2`, quotients, and products.
//!
//! This file and `recognize`, which does the same for whole terms, are where atoms are named.

use syn::{BinOp, Expr, UnOp, parse_quote};

use super::effects::has_write;
use super::scope::{Parser, Value};
use super::syntax::{as_method, same, without_references};
use crate::table::{self, Atom};
use crate::tree::{Node, Rank, Stream, Term, bare, literal, map_yields};

impl Parser<'_> {
    /// A method of `f64`, with its receiver first among the `arguments`.
    pub fn float_method(&mut self, name: &str, arguments: &[&Expr], whole: &Expr) -> Option<Value> {
        let real = self.function.real.clone();
        let term = |node| Term::new(node, whole);
        let constant = |value| {
            let value = crate::tree::constant(value);
            Term::data(parse_quote!((#value * 1.0_f64) as #real))
        };
        let logarithm = |this: &mut Self, base: &Expr| {
            let value: Expr = this.evaluated(base);
            Term::new(
                Node::Data(parse_quote!(<#real>::ln(__rt::number(#value)))),
                quote::quote!(#base.ln()),
            )
        };
        let result = match (name, arguments) {
            ("abs", [receiver]) => {
                let value = self.value(receiver);
                if !value.is_array() {
                    return Some(Value::Term(Term::apply(
                        table::ABS,
                        self.term_of(value, receiver),
                        whole,
                    )));
                }
                let mut stream = self.stream(|this| this.yield_entries(value, receiver));
                map_yields(&mut stream.statements, |entry| {
                    Term::apply(table::ABS, entry, whole)
                });
                term(Node::Collect(stream))
            }
            ("max" | "min", [a, b]) => {
                let stream = Stream::of([self.term(a), self.term(b)]);
                term(Node::Reduce {
                    atom: table::function(name)?,
                    stream,
                    parameter: None,
                    drops_nan: true,
                })
            }
            ("powf", [base, exponent]) if !self.depends(base) => Term::apply(
                table::EXP,
                term(Node::Mul(logarithm(self, base), self.term(exponent))),
                whole,
            ),
            ("powi" | "powf", [base, exponent]) if literal(exponent) == Some(1.0) => {
                self.term(base)
            }
            ("powi" | "powf", [_, exponent]) if literal(exponent) == Some(0.0) => {
                Term::data(parse_quote!(1.0))
            }
            ("powi" | "powf", [base, exponent]) if literal(exponent) == Some(2.0) => {
                Term::apply(table::SQUARE, self.term(base), whole)
            }
            ("mul_add", [a, b, c]) => {
                let product = self.term(&parse_quote!((#a) * (#b)));
                term(Node::Add(product, self.term(c)))
            }
            ("ln_1p", [e]) => Term::apply(
                table::LN,
                term(Node::Add(Term::data(parse_quote!(1.0)), self.term(e))),
                whole,
            ),
            ("exp_m1", [e]) => term(Node::Sub(
                Term::apply(table::EXP, self.term(e), whole),
                Term::data(parse_quote!(1.0)),
            )),
            ("exp2", [e]) => Term::apply(
                table::EXP,
                term(Node::Mul(constant(2.0_f64.ln()), self.term(e))),
                whole,
            ),
            ("log2", [e]) => term(Node::Div(
                Term::apply(table::LN, self.term(e), whole),
                constant(2.0_f64.ln()),
            )),
            ("log10", [e]) => term(Node::Div(
                Term::apply(table::LN, self.term(e), whole),
                constant(10.0_f64.ln()),
            )),
            ("log", [e, base]) if !self.depends(base) => term(Node::Div(
                Term::apply(table::LN, self.term(e), whole),
                logarithm(self, base),
            )),
            ("cosh", [e]) => {
                let e = self.term(e);
                let [up, down] =
                    [e.clone(), term(Node::Neg(e))].map(|e| Term::apply(table::EXP, e, whole));
                term(Node::Mul(constant(0.5), term(Node::Add(up, down))))
            }
            _ => return Some(self.atom(table::method(name)?, arguments, whole)),
        };
        Some(Value::Term(result))
    }

    /// A product that is a power, an entropy, or `v.transpose() * p * v`.
    pub fn atom_in_product(&mut self, product: &syn::ExprBinary, whole: &Expr) -> Option<Value> {
        let (left, vector): (&Expr, &Expr) = factors(product)?;
        self.power_in_product(whole).map(Value::Term).or_else(|| {
            let Expr::Binary(left) = bare(left) else {
                return None;
            };
            let (row, matrix): (&Expr, &Expr) = factors(left)?;
            let is_form: bool =
                same(as_method(row, &["transpose"])?.0, vector) && !self.depends(matrix);
            is_form.then(|| self.atom(table::QUAD_FORM, &[vector, matrix], whole))
        })
    }

    /// An inner product of a vector with itself, or with a matrix of data times itself.
    pub fn quadratic_in_dot(&mut self, a: &Expr, b: &Expr, whole: &Expr) -> Option<Value> {
        for (vector, other) in [(a, b), (b, a)] {
            if let Expr::Binary(product) = without_references(other)
                && let Some((matrix, right)) = factors(product)
                && same(right, vector)
                && !self.depends(matrix)
            {
                return Some(self.atom(table::QUAD_FORM, &[vector, matrix], whole));
            }
        }
        (same(a, b) && !self.is_ordered).then(|| self.atom(table::NORM_SQUARED, &[a], whole))
    }

    /// A product in which a factor is repeated, or meets its own logarithm.
    fn power_in_product(&mut self, whole: &Expr) -> Option<Term> {
        let (mut factors, mut is_negative) = (Vec::new(), false);
        flatten_product(whole, &mut factors, &mut is_negative);
        let (mut varying, data): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|factor| self.depends(factor));
        let base = *varying.iter().find(|base| {
            varying
                .iter()
                .filter(|other| same(base, other) || logarithm_of(other, base).is_some())
                .count()
                > 1
        })?;
        if has_write(&self.effects.of_expr(base)) {
            return None;
        }
        let count = varying.extract_if(.., |other| same(base, other)).count();
        let argument = self.term(base);
        let mut product = match count {
            1 => {
                let position = varying
                    .iter()
                    .position(|other| logarithm_of(other, base).is_some())?;
                let divisor = logarithm_of(varying.remove(position), base)?;
                is_negative = !is_negative;
                match divisor.map(|divisor| self.term(divisor)) {
                    None => Term::apply(table::WRITTEN_ENTROPY, argument, whole),
                    Some(divisor) => {
                        let ratio = arithmetic(Node::Div(argument, divisor.clone()), whole);
                        Term::new(
                            Node::Mul(divisor, Term::apply(table::WRITTEN_ENTROPY, ratio, whole)),
                            whole,
                        )
                    }
                }
            }
            _ if argument.rank() > Rank::Number => return None,
            2 => Term::apply(table::SQUARE, argument, whole),
            _ => {
                let exponent = proc_macro2::Literal::usize_unsuffixed(count);
                Term::new(
                    Node::Apply {
                        atom: table::POWI,
                        arguments: vec![argument],
                        parameter: Some(parse_quote!(#exponent)),
                    },
                    whole,
                )
            }
        };
        for factor in varying.into_iter().chain(data).rev() {
            product = Term::new(Node::Mul(self.term(factor), product), whole);
        }
        Some(if is_negative {
            Term::new(Node::Neg(product), whole)
        } else {
            product
        })
    }
}

/// The atom that nalgebra's `lp_norm` computes.
pub fn norm_of_order(order: &Expr) -> Option<Atom> {
    match literal(order)? {
        1.0 => Some(table::NORM1),
        2.0 => Some(table::NORM),
        _ => None,
    }
}

fn factors(product: &syn::ExprBinary) -> Option<(&Expr, &Expr)> {
    matches!(product.op, BinOp::Mul(_)).then_some((&product.left, &product.right))
}

/// A term from an operator. Division by a term becomes a product with its reciprocal.
pub fn arithmetic(node: Node, whole: impl quote::ToTokens) -> Term {
    match node {
        Node::Div(left, right) if right.as_data().is_none() => Term::new(
            Node::Mul(left, Term::apply(table::RECIP, right, &whole)),
            whole,
        ),
        node => Term::new(node, whole),
    }
}

fn flatten_product<'e>(expr: &'e Expr, factors: &mut Vec<&'e Expr>, is_negative: &mut bool) {
    match bare(expr) {
        Expr::Binary(syn::ExprBinary {
            left,
            op: BinOp::Mul(_),
            right,
            ..
        }) => {
            flatten_product(left, factors, is_negative);
            flatten_product(right, factors, is_negative);
        }
        Expr::Unary(syn::ExprUnary {
            op: UnOp::Neg(_),
            expr,
            ..
        }) if literal(expr).is_none() => {
            *is_negative = !*is_negative;
            flatten_product(expr, factors, is_negative);
        }
        _ => factors.push(expr),
    }
}

/// If `expr` is `base.ln()` or `(base / divisor).ln()`, the divisor that it has.
fn logarithm_of<'e>(expr: &'e Expr, base: &Expr) -> Option<Option<&'e Expr>> {
    let (argument, _) = as_method(expr, &["ln"])?;
    match without_references(argument) {
        _ if same(argument, base) => Some(None),
        Expr::Binary(syn::ExprBinary {
            left,
            op: BinOp::Div(_),
            right,
            ..
        }) if same(left, base) => Some(Some(right)),
        _ => None,
    }
}
