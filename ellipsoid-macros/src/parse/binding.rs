//! Patterns, names, and the statements that make a computed value exist under a name.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Expr, Pat, parse_quote};

use super::scope::{Binding, Parser, Shape, Value};
use super::syntax::bound_names;
use crate::source::text;
use crate::tree::{Let, Node, Parameter, Rank, Statement, Term, map_yields};

impl Parser<'_> {
    /// Records the names of a pattern as data.
    pub fn declare(&mut self, pattern: &Pat) {
        for (name, is_mutable) in bound_names(pattern) {
            self.bindings.remove(&name);
            self.scope().declared.insert(name.clone());
            if is_mutable {
                // Its updates may all become terms, and then the `mut` would draw a warning.
                self.code(parse_quote!(let _ = &mut #name;));
            }
        }
    }

    pub fn define(&mut self, name: &Ident, binding: Binding) {
        self.scope().declared.insert(name.clone());
        self.scope().mutable.retain(|other| other != name);
        self.bindings.insert(name.clone(), binding);
    }

    pub fn bind_parameter(&mut self, pattern: &Pat, parameter: &Parameter) {
        let name = &parameter.name;
        if let Pat::Ident(pattern) = pattern
            && pattern.mutability.is_none()
            && !matches!(parameter.ty, syn::Type::Reference(_))
        {
            self.owned.insert(pattern.ident.clone(), name.clone());
        }
        let is_mutable = bound_names(pattern)
            .iter()
            .any(|(_, is_mutable)| *is_mutable);
        let value = match parameter.ty {
            syn::Type::Reference(_) => parse_quote!(#name),
            _ if is_mutable => parse_quote!(#name.clone()),
            _ => parse_quote!(#name),
        };
        self.bind(pattern, Value::Data(value));
    }

    /// Gives the names in `pattern` their parts of `value`.
    pub fn bind(&mut self, pattern: &Pat, value: Value) {
        match (pattern, value) {
            (Pat::Type(typed), Value::Data(expr)) => {
                let (inner, ty) = (&typed.pat, &typed.ty);
                self.code(parse_quote!(let #inner: #ty = #expr;));
                self.declare(pattern);
            }
            (_, Value::Data(expr)) => {
                let expr = crate::tree::bare(&expr);
                self.code(parse_quote!(let #pattern = #expr;));
                self.declare(pattern);
            }
            (Pat::Wild(_), _) => {}
            (
                Pat::Type(syn::PatType { pat, .. }) | Pat::Paren(syn::PatParen { pat, .. }),
                value,
            ) => self.bind(pat, value),
            (Pat::Reference(reference), Value::Place(code, shape @ Shape::Tuple(_))) => {
                self.bind(&reference.pat, Value::Place(parse_quote!((*#code)), shape));
            }
            (Pat::Reference(reference), value) => self.bind(&reference.pat, value),
            (Pat::Ident(named), value) if named.subpat.is_none() => self.name(&named.ident, value),
            (Pat::Tuple(tuple), Value::Tuple(parts)) if tuple.elems.len() == parts.len() => {
                tuple
                    .elems
                    .iter()
                    .zip(parts)
                    .for_each(|(pattern, part)| self.bind(pattern, part));
            }
            (Pat::Tuple(tuple), Value::Place(code, Shape::Tuple(shapes)))
                if tuple.elems.len() == shapes.len() =>
            {
                // Destructuring, unlike `.0`, passes a reference to the tuple on to its parts.
                let parts: Vec<_> = shapes.iter().map(|_| self.names.temporary()).collect();
                self.code(parse_quote!(let (#(#parts,)*) = #code;));
                for ((pattern, part), shape) in tuple.elems.iter().zip(parts).zip(shapes) {
                    self.bind(pattern, Value::place(parse_quote!(#part), shape));
                }
            }
            (Pat::Slice(slice), value)
                if !slice
                    .elems
                    .iter()
                    .any(|element| text(element).contains("..")) =>
            {
                let (len, quoted) = (slice.elems.len(), text(pattern));
                let (vector, shape) = self.vector(value, pattern);
                for (index, element) in slice.elems.iter().enumerate() {
                    let part = shape.as_ref().map_or(Value::invalid(), |shape| {
                        Value::Place(
                            parse_quote!(#vector.sized(#len, #quoted).item(#index, #quoted)),
                            shape.item(),
                        )
                    });
                    self.bind(element, part);
                }
            }
            (_, value) => {
                if !value.is_invalid() {
                    let message = format!(
                        "this pattern cannot take apart a value that depends on {}",
                        self.variable
                    );
                    self.refuse(
                        pattern,
                        message,
                        "bind a name, a tuple or a fixed list such as `[a, b]`",
                    );
                }
                bound_names(pattern)
                    .iter()
                    .for_each(|(name, _)| self.name(name, Value::invalid()));
            }
        }
    }

    /// Binds one name to a value that depends on the variable.
    pub fn name(&mut self, name: &Ident, value: Value) {
        let binding = match value {
            Value::Term(term) if matches!(*term.node, Node::Invalid) => Binding::Term(term),
            Value::Term(term) if term.rank() == Rank::Number => {
                Binding::Term(Term::new(Node::Local(self.hoist(term, false, false)), name))
            }
            Value::Data(expr) => {
                let term: Term = self.term_of(Value::Data(expr.clone()), expr);
                Binding::Term(Term::new(Node::Local(self.hoist(term, false, false)), name))
            }
            value => {
                let (code, shape) = self.store(value);
                // Terms use the unique `code`. The name itself serves data such as `v.len()`.
                self.code(parse_quote!(let #name = #code;));
                Binding::Place(code, shape)
            }
        };
        let changes = self.effects.is_assigned(name) && matches!(binding, Binding::Place(..));
        self.define(name, binding);
        if changes {
            self.track(&parse_quote!(mut #name), None);
        }
    }

    /// Computes a term here and returns the name of the result.
    pub fn hoist(&mut self, mut term: Term, is_array: bool, is_pinned: bool) -> Ident {
        let name = self.names.temporary();
        if is_array {
            self.substitute_names(&mut term);
        }
        if !is_array && self.state(&mut [Statement::Yield(term.clone())]).is_empty() {
            self.definitions.insert(name.clone(), term.clone());
        }
        self.push(Statement::Let(Let {
            name: name.clone(),
            term,
            is_array,
            is_pinned,
        }));
        name
    }

    /// Prepares a term for use as a vector or matrix. A name such as `m` in `let m = a * x[0]` was
    /// taken for a number, which only the use can correct, so it gives way to its definition.
    pub fn substitute_names(&self, term: &mut Term) {
        match &mut *term.node {
            Node::Local(name) => {
                let is_linear = |term: &&Term| {
                    !matches!(
                        *term.node,
                        Node::Apply { .. } | Node::Kernel { .. } | Node::Call(_)
                    )
                };
                if let Some(definition) = self.definitions.get(name).filter(is_linear) {
                    *term = definition.clone();
                    self.substitute_names(term);
                }
            }
            Node::Neg(_)
            | Node::Add(..)
            | Node::Sub(..)
            | Node::Mul(..)
            | Node::Div(..)
            | Node::Transpose(_)
            | Node::Reshape { .. } => {
                term.parts()
                    .0
                    .into_iter()
                    .for_each(|part| self.substitute_names(part));
            }
            Node::Reduce { atom, stream, .. } if atom.is_linear() => {
                map_yields(&mut stream.statements, |mut part| {
                    self.substitute_names(&mut part);
                    part
                })
            }
            _ => {}
        }
    }

    /// Makes a value exist in the generated code, under a name.
    pub fn store(&mut self, value: Value) -> (Expr, Shape) {
        let (code, shape): (TokenStream, _) = match value {
            Value::Data(code) => (quote!(#code), Shape::Data),
            Value::Place(code, shape) => (quote!(#code), shape),
            Value::Term(term) => {
                let rank = term.rank();
                let name = self.hoist(term, rank > Rank::Number, true);
                match rank {
                    Rank::Number => (quote!(#name), Shape::Number(name)),
                    Rank::Array => (quote!(#name), Shape::Vector(name)),
                    Rank::Nested => (quote!(__rt::Columns(#name)), Shape::Nested(name)),
                }
            }
            Value::Tuple(parts) => {
                let (parts, shapes): (Vec<_>, _) =
                    parts.into_iter().map(|part| self.store(part)).unzip();
                (quote!((#(#parts,)*)), Shape::tuple(shapes))
            }
        };
        let name = self.names.temporary();
        self.code(parse_quote!(let #name = #code;));
        (parse_quote!(#name), shape)
    }

    /// Code for a value that is used as a vector, and its shape unless there was an error.
    pub fn vector(&mut self, value: Value, source: impl ToTokens) -> (Expr, Option<Shape>) {
        match value {
            // What was taken for a number may be a sub-slice, if the index was a range by name.
            Value::Place(code, Shape::Number(root) | Shape::Vector(root)) => {
                (code, Some(Shape::Vector(root)))
            }
            Value::Place(code, shape @ Shape::Nested(_)) => (code, Some(shape)),
            value => {
                let term = self.term_of(value, source);
                match (&*term.node, term.rank()) {
                    (Node::Invalid, _) => (parse_quote!(()), None),
                    (_, Rank::Nested) => {
                        let (code, shape) = self.store(Value::Term(term));
                        (code, Some(shape))
                    }
                    _ => {
                        let name = self.hoist(term, true, true);
                        (parse_quote!(#name), Some(Shape::Vector(name)))
                    }
                }
            }
        }
    }

    pub fn term_of(&mut self, value: Value, source: impl ToTokens) -> Term {
        let node = match value {
            Value::Term(term) => return term,
            Value::Data(expr) => Node::Data(self.evaluated(&expr)),
            Value::Place(code, Shape::Number(root)) => Node::Place {
                code,
                root,
                rank: Rank::Number,
            },
            Value::Place(code, Shape::Vector(root)) => Node::Place {
                code,
                root,
                rank: Rank::Array,
            },
            Value::Place(code, Shape::Nested(root)) => Node::Place {
                code: parse_quote!(#code.0),
                root,
                rank: Rank::Nested,
            },
            Value::Place(..) | Value::Tuple(_) => {
                self.refuse(
                    &source,
                    "a number is needed here, and this is a tuple",
                    "take it apart with a pattern first",
                );
                Node::Invalid
            }
        };
        Term::new(node, source)
    }

    /// The meaning of a name that depends on the variable.
    pub fn look_up(&mut self, name: &Ident) -> Value {
        match self.bindings.get(name).cloned() {
            None => Value::Data(parse_quote!(#name)),
            Some(Binding::Place(code, shape)) => Value::Place(code, shape),
            Some(Binding::Term(term)) => Value::Term(Term {
                source: name.to_token_stream(),
                ..term
            }),
            Some(Binding::Lazy(expr)) => {
                let expr = self.fresh(&expr);
                self.value(&expr)
            }
            Some(Binding::History { root, cursor }) => self.current(root, &cursor),
            Some(Binding::Accumulating) => {
                self.running.insert(name.clone());
                Value::Term(Term::new(Node::Pending(name.clone()), name))
            }
        }
    }
}
