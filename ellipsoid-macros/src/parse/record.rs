//! Updates that are more than a reduction: running totals, linear recurrences, assigned entries.
//!
//! A total that the loop reads or scales is first computed as a history of all its values. Every
//! other reading of the loop then steps through that history with a cursor.

use proc_macro2::Ident;
use syn::{BinOp, Expr, UnOp, parse_quote};

use super::scope::{Binding, Combine, Parser, Shape, Value};
use super::syntax::{as_name, without_references};
use crate::source::mentions;
use crate::tree::{Statement, Term, bare};

/// An update `factor * total + rest`, where a missing factor is one and a missing rest is zero.
#[derive(Default)]
pub struct Linear {
    pub factor: Option<Expr>,
    rest: Option<Expr>,
}

impl Linear {
    fn scaled(self, scale: impl Fn(Expr) -> Expr) -> Self {
        Self {
            factor: Some(scale(self.factor.unwrap_or(parse_quote!(1.0)))),
            rest: self.rest.map(scale),
        }
    }

    fn plus(self, term: Expr) -> Self {
        Self {
            rest: Some(
                self.rest
                    .map_or(term.clone(), |rest| parse_quote!((#rest + #term))),
            ),
            ..self
        }
    }
}

impl Parser<'_> {
    /// Splits the new value of the total `name`, if it is linear in the old.
    pub fn linear(&self, name: &Ident, update: &Expr) -> Option<Linear> {
        let has_total = |expr: &Expr| mentions(expr, |other| other == name);
        let negate = |expr: Expr| -> Expr { parse_quote!((-#expr)) };
        match bare(update) {
            _ if as_name(without_references(update)) == Some(name) => Some(Linear::default()),
            Expr::Unary(syn::ExprUnary {
                op: UnOp::Neg(_),
                expr,
                ..
            }) => Some(self.linear(name, expr)?.scaled(negate)),
            Expr::Binary(syn::ExprBinary {
                left, op, right, ..
            }) => {
                let is_left = has_total(left);
                let (inner, other) = if is_left {
                    (left, right)
                } else {
                    (right, left)
                };
                let (inner, other): (_, Expr) = (
                    self.linear(name, inner).filter(|_| !has_total(other))?,
                    parse_quote!((#other)),
                );
                match op {
                    BinOp::Add(_) => Some(inner.plus(other)),
                    BinOp::Sub(_) if is_left => Some(inner.plus(negate(other))),
                    BinOp::Sub(_) => Some(inner.scaled(negate).plus(other)),
                    BinOp::Mul(_) | BinOp::Div(_)
                        if !self.depends(&other) && (is_left || matches!(op, BinOp::Mul(_))) =>
                    {
                        Some(inner.scaled(|part| parse_quote!((#part #op #other))))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Yields one step of a history.
    pub fn yield_step(&mut self, Linear { factor, rest }: Linear) {
        let term = self.term(&rest.unwrap_or(parse_quote!(0.0)));
        self.yield_scaled(factor.unwrap_or(parse_quote!(1.0)), term);
    }

    pub fn yield_scaled(&mut self, factor: Expr, term: Term) {
        let (real, factor) = (&self.function.real, bare(&factor));
        self.yield_tagged(parse_quote!(__rt::number::<#real>(#factor)), term);
    }

    /// The code for a [`Node::Record`](crate::tree::Node::Record) finds the tag under a fixed name.
    fn yield_tagged(&mut self, tag: Expr, term: Term) {
        self.code(parse_quote!(let __tag = #tag;));
        self.push(Statement::Yield(term));
    }

    /// Yields `name[index] = value`, or the same with `+=` or `-=`.
    pub fn yield_entry(
        &mut self,
        (name, index): (&Ident, &Expr),
        operator: Option<BinOp>,
        value: &Expr,
        whole: &Expr,
    ) {
        let value: Expr = match operator {
            None | Some(BinOp::Add(_)) => value.clone(),
            Some(BinOp::Sub(_)) => parse_quote!(-(#value)),
            Some(_) => {
                self.refuse(
                    whole,
                    "an entry can only be assigned, added to or subtracted from",
                    "",
                );
                return;
            }
        };
        if self.combines(Combine::Entries, name, whole)
            && let Some(index) = self.data(index, "an index", "")
        {
            let (term, overwrites) = (self.term(&value), operator.is_none());
            self.yield_tagged(parse_quote!((#index, #overwrites)), term);
        }
    }

    /// Starts a reading of a loop, with a new cursor at the start of each history.
    pub fn rewind(&mut self, totals: &[Ident]) {
        for name in totals {
            if let Some(Binding::History { root, .. }) = self.bindings.get(name).cloned() {
                let cursor = self.names.temporary();
                self.bind(
                    &parse_quote!(mut #cursor),
                    Value::Data(parse_quote!(0_usize)),
                );
                self.bindings
                    .insert(name.clone(), Binding::History { root, cursor });
            }
        }
    }

    /// The value that a total has at this point of the loop.
    pub fn current(&mut self, root: Ident, cursor: &Ident) -> Value {
        let (code, shape) = self.store(Value::Place(
            parse_quote!(#root.item(#cursor, "")),
            Shape::Number(root),
        ));
        Value::Place(code, shape)
    }
}
