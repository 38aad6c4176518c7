//! Operators, indexing and the other expressions that are not calls.

use syn::{BinOp, Expr, UnOp, parse_quote};

use super::scope::{Parser, Shape, Value};
use super::spelling::arithmetic;
use super::syntax::{as_list, as_name, find_return, last_name};
use crate::source::text;
use crate::table::SUM;
use crate::tree::{Node, Statement, Term, bare};

/// Keeps the compiler's stack from overflowing.
const DEEPEST: usize = 200;

impl Parser<'_> {
    pub fn term(&mut self, expr: &Expr) -> Term {
        let value = self.value(expr);
        self.term_of(value, bare(expr))
    }

    /// A term that is used as a vector or matrix.
    pub fn array(&mut self, expr: &Expr) -> Term {
        let mut term = self.term(expr);
        self.substitute_names(&mut term);
        term
    }

    /// An expression that has to be data. `role` names it in the error.
    pub fn data(&mut self, expr: &Expr, role: &str, help: &str) -> Option<Expr> {
        if self.depends(expr) {
            if !self.follows_error(expr) {
                self.refuse(
                    expr,
                    format!("{role} cannot depend on {}", self.variable),
                    help,
                );
            }
            return None;
        }
        Some(expr.clone())
    }

    /// As [`Self::data`], for data that becomes a part of a term.
    pub fn operand(&mut self, expr: &Expr, role: &str, help: &str) -> Option<Expr> {
        self.data(expr, role, help)
            .map(|data: Expr| self.evaluated(&data))
    }

    pub fn value(&mut self, expr: &Expr) -> Value {
        if !self.depends(expr) && find_return(expr).is_none() {
            return Value::Data(expr.clone());
        }
        if self.depth == DEEPEST {
            return self.refuse(
                expr,
                "this expression is nested too deeply to follow",
                "name its parts with `let`",
            );
        }
        self.depth += 1;
        let value: Value = self.in_order(expr, |this: &mut Self| this.dependent_value(expr));
        self.depth -= 1;
        self.sequenced(value)
    }

    fn dependent_value(&mut self, expr: &Expr) -> Value {
        if self.is_iterator(expr) || as_list(expr).is_some() {
            return self.collect(expr, expr);
        }
        match expr {
            Expr::Paren(inner) => self.value(&inner.expr),
            Expr::Reference(inner) if inner.mutability.is_none() => self.value(&inner.expr),
            Expr::Unary(syn::ExprUnary {
                op: UnOp::Deref(_),
                expr,
                ..
            }) => self.value(expr),
            Expr::Unary(syn::ExprUnary {
                op: UnOp::Neg(_),
                expr: inner,
                ..
            }) => Value::Term(Term::new(Node::Neg(self.term(inner)), expr)),
            Expr::Cast(cast) if text(&cast.ty) == text(&self.function.real) => {
                self.value(&cast.expr)
            }
            Expr::Path(path) => path
                .path
                .get_ident()
                .map_or(Value::invalid(), |name| self.look_up(name)),
            Expr::Tuple(tuple) => {
                Value::Tuple(tuple.elems.iter().map(|part| self.value(part)).collect())
            }
            Expr::Field(field) => self.field(field),
            Expr::Index(index) => self.index(&index.expr, &index.index, expr),
            Expr::Binary(binary) => self.binary(binary, expr),
            Expr::MethodCall(call) => self.method(call),
            Expr::Call(call) => self.call(call),
            Expr::Block(block) if block.label.is_none() => {
                match self.statements(&block.block.stmts) {
                    Some(tail) => self.value(&tail),
                    None => self.refuse(
                        expr,
                        "this block has no value",
                        "end it with an expression, without a semicolon",
                    ),
                }
            }
            Expr::If(branch) if self.is_idiom(branch) => self.unsupported(expr),
            Expr::If(_) | Expr::Match(_) => {
                let stream = self.stream(|this| {
                    this.flow(expr, &mut |this, leaf| {
                        let term = this.term(leaf);
                        this.push(Statement::Yield(term));
                    });
                });
                Value::Term(Term::reduce(SUM, stream, expr))
            }
            Expr::Macro(call) if last_name(&call.mac.path).ends_with("matrix") => {
                self.matrix_macro(&call.mac)
            }
            _ => self.unsupported(expr),
        }
    }

    pub fn unsupported(&mut self, expr: &Expr) -> Value {
        let (what, help) = match expr {
            Expr::Return(_) => {
                return self.refuse(
                    expr,
                    "this `return` is not supported",
                    "return early only from an `if`, `match` or `let .. else` outside loops",
                );
            }
            Expr::Macro(_) => (
                "a macro",
                "write out what it expands to, or give it only data",
            ),
            Expr::Cast(_) => (
                "a cast",
                "write the whole function in one of `f64` and `f32`",
            ),
            Expr::Struct(_) => (
                "a struct",
                "keep the terms in separate `let`s, a tuple or an array",
            ),
            Expr::While(_) | Expr::Loop(_) => ("this loop", "use a `for` loop over data"),
            Expr::Closure(_) => ("a closure in this position", "call it, or pass it to `map`"),
            Expr::Reference(_) => (
                "a mutable reference",
                "compute the value with an expression",
            ),
            _ => ("this kind of expression", ""),
        };
        self.refuse(
            expr,
            format!(
                "{what} cannot use {}: the checker cannot follow it",
                self.variable
            ),
            help,
        )
    }

    fn field(&mut self, field: &syn::ExprField) -> Value {
        let member = &field.member;
        match (self.value(&field.base), member) {
            (Value::Tuple(mut parts), syn::Member::Unnamed(at))
                if (at.index as usize) < parts.len() =>
            {
                parts.swap_remove(at.index as usize)
            }
            (Value::Place(code, Shape::Tuple(mut shapes)), syn::Member::Unnamed(at))
                if (at.index as usize) < shapes.len() =>
            {
                Value::place(
                    parse_quote!(#code.#member),
                    shapes.swap_remove(at.index as usize),
                )
            }
            (Value::Data(code), _) => Value::Data(parse_quote!((#code).#member)),
            (value, _) => match ["x", "y", "z", "w", "a", "b"]
                .iter()
                .position(|name| *name == text(member))
            {
                Some(index) => {
                    let quoted = text(field);
                    let (vector, shape) = self.vector(value, &field.base);
                    shape.map_or(Value::invalid(), |shape| {
                        Value::Place(parse_quote!(#vector.item(#index, #quoted)), shape.item())
                    })
                }
                None if value.is_invalid() => value,
                None => self.unsupported(&Expr::Field(field.clone())),
            },
        }
    }

    pub fn index(&mut self, base: &Expr, index: &Expr, whole: &Expr) -> Value {
        let Some(index) = self.data(
            index,
            "an index",
            "a choice that the variable makes is not convex",
        ) else {
            return Value::invalid();
        };
        let value = self.value(base);
        let (vector, Some(shape)) = self.vector(value, base) else {
            return Value::invalid();
        };
        let shape = if matches!(bare(&index), Expr::Range(_)) {
            shape
        } else {
            shape.item()
        };
        let index: Expr = self.evaluated(&index);
        // A range with a name may be needed again for the derivative.
        let index = if as_name(&index).is_some() {
            parse_quote!(::core::clone::Clone::clone(&#index))
        } else {
            bare(&index).clone()
        };
        let quoted = text(whole);
        Value::Place(parse_quote!(#vector.at(#index, #quoted)), shape)
    }

    fn binary(&mut self, binary: &syn::ExprBinary, whole: &Expr) -> Value {
        if let Some(product) = self.atom_in_product(binary, whole) {
            return product;
        }
        let operation = match binary.op {
            BinOp::Add(_) => Node::Add,
            BinOp::Sub(_) => Node::Sub,
            BinOp::Mul(_) => Node::Mul,
            BinOp::Div(_) => Node::Div,
            operator => {
                let message = format!(
                    "`{}` of a term that depends on {} is not convex",
                    text(operator),
                    self.variable
                );
                return self.refuse(whole, message, "the operators are `+`, `-`, `*` and `/`; comparisons belong in `#[constraints]`");
            }
        };
        let (left, right) = (self.term(&binary.left), self.term(&binary.right));
        Value::Term(arithmetic(operation(left, right), whole))
    }
}
