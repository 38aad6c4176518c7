//! Reads data that can change at the moment when Rust reads it.
//!
//! The parser holds a term until a statement takes it, and inlines closures and iterators where
//! they are used. Whatever could change in between is given a name first.

use proc_macro2::Ident;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Stmt, parse_quote};

use super::effects::{Access, Accesses, has_write};
use super::scope::{Binding, Parser, Value};
use super::syntax::search;
use crate::source::{replace_name, unique, written};
use crate::tree::{Node, Rank, Term, bare, saved};

impl Parser<'_> {
    /// Data for a term, which is evaluated here if its place in the order of events matters.
    pub fn evaluated(&mut self, data: &Expr) -> Expr {
        let accesses: Accesses = self.effects.of_expr(data);
        if !(has_write(&accesses) || (self.is_ordered && !accesses.is_empty())) {
            return data.clone();
        }
        match bare(data) {
            // The checker takes the sign from the syntax.
            Expr::Unary(syn::ExprUnary {
                op: syn::UnOp::Neg(_),
                expr,
                ..
            }) => {
                let inner: Expr = self.evaluated(expr);
                parse_quote!((-#inner))
            }
            data => self.store(Value::Data(data.clone())).0,
        }
    }

    /// Reads the operands of `expr`, strictly in order if one writes what another uses.
    pub fn in_order<R>(&mut self, expr: &Expr, read: impl FnOnce(&mut Self) -> R) -> R {
        let mut operands: Vec<Accesses> = Vec::new();
        if !matches!(expr, Expr::Block(_) | Expr::If(_) | Expr::Match(_)) {
            search(expr, &mut |part: &Expr| {
                let is_whole: bool = std::ptr::eq(part, expr);
                operands.extend((!is_whole).then(|| self.effects.of_expr(part)));
                is_whole
            });
        }
        let disturbs = |writer: usize, user: usize| {
            writer != user
                && operands[user]
                    .iter()
                    .any(|(name, _)| self.effects.affects(&operands[writer], Access::Write, name))
        };
        let writers = (0..operands.len()).filter(|&index: &usize| has_write(&operands[index]));
        let is_ordered: bool = self.is_ordered || matches!(expr, Expr::Macro(_)) || { writers }
            .any(|writer: usize| (0..operands.len()).any(|user: usize| disturbs(writer, user)));
        let outer: bool = std::mem::replace(&mut self.is_ordered, is_ordered);
        let result: R = read(self);
        self.is_ordered = outer;
        result
    }

    /// An operand, which is computed here if the order matters and it uses data that can change.
    pub fn sequenced(&mut self, mut value: Value) -> Value {
        let uses_state: bool = match &mut value {
            Value::Term(term) => self.is_ordered && !self.effects.of_term(term).is_empty(),
            _ => false,
        };
        match value {
            Value::Term(term) if uses_state && term.rank() == Rank::Number => {
                let source: proc_macro2::TokenStream = term.source.clone();
                Value::Term(Term::new(
                    Node::Local(self.hoist(term, false, false)),
                    source,
                ))
            }
            value if uses_state => {
                let (code, shape) = self.store(value);
                Value::Place(code, shape)
            }
            value => value,
        }
    }

    /// `expr`, in which each `move` closure has its own copy of the names that change.
    pub fn with_captures(&mut self, expr: &Expr) -> Expr {
        struct Capture<'p, 'a>(&'p mut Parser<'a>);

        impl VisitMut for Capture<'_, '_> {
            fn visit_expr_mut(&mut self, expr: &mut Expr) {
                match expr {
                    Expr::Closure(closure) if closure.capture.is_some() => self.0.capture(closure),
                    Expr::Closure(_) | Expr::Block(_) | Expr::If(_) | Expr::Match(_) => {}
                    // A closure among data stays a closure.
                    _ if !self.0.depends(&*expr) && !matches!(expr, Expr::Paren(_)) => {}
                    _ => visit_mut::visit_expr_mut(self, expr),
                }
            }
        }

        let mut expr: Expr = expr.clone();
        Capture(self).visit_expr_mut(&mut expr);
        expr
    }

    fn capture(&mut self, closure: &mut syn::ExprClosure) {
        let accesses: Accesses = self.effects.of_expr(&closure.body);
        for name in self.names_in_scope(&closure.body) {
            let is_written: bool = accesses.contains(&(name.clone(), Access::Write));
            if !self.effects.is_alias(&name) && (is_written || self.effects.is_assigned(&name)) {
                let value: Expr = if is_written {
                    parse_quote!(#name)
                } else {
                    parse_quote!(::core::clone::Clone::clone(&#name))
                };
                let copy: Ident = self.copy(&name, value);
                replace_name(&mut closure.body, &name, &copy);
                closure.capture = None;
            }
        }
    }

    /// The definition of an iterator, closure or condition, with copies of what Rust reads at once
    /// and the statements that follow may change.
    pub fn deferred(&mut self, definition: &Expr, is_condition: bool, rest: &[Stmt]) -> Expr {
        struct Eager<'v>(bool, &'v mut dyn FnMut(&mut Expr));

        impl VisitMut for Eager<'_> {
            fn visit_expr_mut(&mut self, expr: &mut Expr) {
                match expr {
                    Expr::Closure(_) if !self.0 => {}
                    Expr::Path(_) | Expr::Macro(_) => self.1(expr),
                    _ => visit_mut::visit_expr_mut(self, expr),
                }
            }
        }

        let mut definition: Expr = self.with_captures(definition);
        let (own, later): (Accesses, Accesses) = (
            self.effects.of_expr(&definition),
            self.effects.of_source(rest),
        );
        let mut eager: Vec<Expr> = Vec::new();
        Eager(is_condition, &mut |part: &mut Expr| {
            eager.push(part.clone())
        })
        .visit_expr_mut(&mut definition);
        for name in self.names_in_scope(&parse_quote!((#(#eager,)*))) {
            let is_term: bool = self.bindings.contains_key(&name);
            if !is_term && !self.effects.affects(&later, Access::Write, &name) {
                continue;
            }
            if is_term || !own.contains(&(name.clone(), Access::Write)) {
                let (held, value): (Ident, Expr) = (self.names.temporary(), parse_quote!(#name));
                let copy: Ident = if is_term {
                    self.copy(&name, value)
                } else {
                    let saved: proc_macro2::TokenStream = saved(&name);
                    self.push(crate::tree::Statement::Code(
                        parse_quote!(let #held = &mut #saved;),
                    ));
                    self.copy(&name, parse_quote!(#held.restore()))
                };
                Eager(is_condition, &mut |part: &mut Expr| {
                    replace_name(part, &name, &copy)
                })
                .visit_expr_mut(&mut definition);
            } else if self.effects.is_assigned(&name) && is_condition
                || super::effects::advances(&definition, &name)
            {
                let message: String = format!(
                    "this is read where it is used, and `{}` may have changed by then",
                    written(&name)
                );
                self.refuse(
                    &definition,
                    message,
                    "copy that value into a `let` without `mut` first",
                );
            }
        }
        definition
    }

    /// The data and the terms that `expr` names, that are in scope, and that can change.
    fn names_in_scope(&self, expr: &Expr) -> Vec<Ident> {
        let terms = self.bindings.iter().filter(|(name, binding)| {
            !matches!(binding, Binding::Lazy(_)) && self.effects.is_assigned(name)
        });
        let mut names: Vec<Ident> = self
            .mutable()
            .chain(terms.map(|(name, _)| name))
            .cloned()
            .collect();
        names.retain(|name: &Ident| crate::source::mentions(expr, |other: &Ident| other == name));
        names.sort();
        names.dedup();
        names
    }

    /// Binds a second name to what `name` means here. `data` is the code for it if it is data.
    fn copy(&mut self, name: &Ident, data: Expr) -> Ident {
        let copy: Ident = unique(name, self.names.number());
        let value: Value = if self.bindings.contains_key(name) {
            self.look_up(name)
        } else {
            Value::Data(data)
        };
        self.bind(&parse_quote!(mut #copy), value);
        copy
    }
}
