//! The conditions of `#[constraints]`.

use syn::{BinOp, Expr, UnOp, parse_quote};

use super::scope::{Parser, Value};
use super::syntax::{as_bool, block_expression, find_return, without_references};
use crate::source::text;
use crate::tree::{Node, Rank, Statement, Term, bare};

impl Parser<'_> {
    /// States that a condition holds, or with `is_negated` that it does not.
    pub fn require(&mut self, expr: &Expr, is_negated: bool) {
        let expr = &self.resolve(expr);
        if !self.depends(expr) && find_return(expr).is_none() {
            // Braces around a lone condition are no part of its label.
            if let Expr::Block(block) = expr
                && let [syn::Stmt::Expr(inner, None)] = &block.block.stmts[..]
            {
                return self.require(inner, is_negated);
            }
            self.require_data(expr, is_negated);
            return;
        }
        match expr {
            Expr::Unary(syn::ExprUnary {
                op: UnOp::Not(_),
                expr,
                ..
            }) => self.require(expr, !is_negated),
            Expr::Binary(binary) => self.require_binary(binary, is_negated),
            Expr::If(
                branch @ syn::ExprIf {
                    else_branch: Some((_, otherwise)),
                    ..
                },
            ) if self.depends(&branch.cond) => {
                // What is left of `if condition { return false; }`.
                let then = block_expression(&branch.then_branch);
                let (fails_if, rest) = match (as_bool(&then), as_bool(otherwise)) {
                    (Some(value), _) if value == is_negated => (true, &**otherwise),
                    (_, Some(value)) if value == is_negated => (false, &then),
                    _ => return self.refuse_union(&branch.cond),
                };
                self.require(&branch.cond, fails_if);
                self.require(rest, is_negated);
            }
            Expr::Block(_) | Expr::If(_) | Expr::Match(_) => {
                self.flow(expr, &mut |this, leaf| this.require(leaf, is_negated))
            }
            Expr::MethodCall(call) => self.require_method(call, is_negated),
            Expr::Call(call) => {
                let arguments: Vec<_> = call.args.iter().collect();
                if let Some(closure) = self.closure(&call.func) {
                    let values = arguments
                        .iter()
                        .map(|argument| self.value(argument))
                        .collect();
                    self.enter(&closure, values)
                        .inspect(|body| self.require(body, is_negated));
                } else if is_negated {
                    self.refuse(expr, "the outside of a convex set is not convex", "");
                } else if let Some(call) = self
                    .callee(&call.func)
                    .and_then(|path| self.annotated(path, &arguments))
                {
                    self.push(Statement::Include(
                        call,
                        quote::ToTokens::to_token_stream(expr),
                    ));
                }
            }
            _ if self.follows_error(expr) => {}
            _ => {
                _ = self.refuse(
                    expr,
                    "this is not a constraint",
                    "write comparisons with `<=`, `>=` or `==`, joined by `&&` and `.all(..)`",
                )
            }
        }
    }

    /// States a condition on data, and returns code for it that can be used again.
    fn require_data(&mut self, written: &Expr, is_negated: bool) -> Expr {
        let (real, condition): (&syn::Type, Expr) = (&self.function.real, self.evaluated(written));
        if as_bool(written) != Some(!is_negated) {
            let (if_true, source): (f64, proc_macro2::TokenStream) = match is_negated {
                true => (1.0, quote::quote!(!(#written))),
                false => (-1.0, quote::quote!(#written)),
            };
            let if_false: f64 = -if_true;
            let value: Expr =
                parse_quote!(__rt::real::<#real>(if (#condition) { #if_true } else { #if_false }));
            self.push(Statement::Require {
                difference: Term::new(Node::Data(value), source),
                is_equality: false,
            });
        }
        condition
    }

    fn refuse_union(&mut self, at: &Expr) {
        let message = "a choice between constraints is not convex: it describes a union of sets";
        self.refuse(
            at,
            message,
            "solve one problem for each alternative, and keep the best",
        );
    }

    fn require_binary(&mut self, binary: &syn::ExprBinary, is_negated: bool) {
        let (left, right, whole) = (&*binary.left, &*binary.right, &Expr::Binary(binary.clone()));
        let (low, high, is_equality) = match (binary.op, is_negated) {
            (BinOp::And(_), false) | (BinOp::Or(_), true) => {
                return self.require_both(left, right, is_negated);
            }
            (BinOp::Or(_), false) | (BinOp::And(_), true) => {
                let (data, rest) = match (self.depends(left), self.depends(right)) {
                    (false, _) => (left, right),
                    (_, false) => (right, left),
                    _ => return self.refuse_union(whole),
                };
                let branch = if is_negated {
                    parse_quote!(if (#data) { #rest } else { false })
                } else {
                    parse_quote!(if (#data) { true } else { #rest })
                };
                return self.require(&branch, is_negated);
            }
            (BinOp::Le(_), false) | (BinOp::Gt(_), true) => (left, right, false),
            (BinOp::Ge(_), false) | (BinOp::Lt(_), true) => (right, left, false),
            (BinOp::Eq(_), false) | (BinOp::Ne(_), true) => (left, right, true),
            (BinOp::Lt(_) | BinOp::Gt(_), false) | (BinOp::Le(_) | BinOp::Ge(_), true) => {
                let message =
                    "a strict inequality leaves out its boundary, where the optimum usually lies";
                self.refuse(
                    whole,
                    message,
                    "allow equality, with a small margin if the boundary must be avoided",
                );
                if matches!(binary.op, BinOp::Lt(_) | BinOp::Ge(_)) {
                    (left, right, false)
                } else {
                    (right, left, false)
                }
            }
            (BinOp::Ne(_), false) | (BinOp::Eq(_), true) => return self.refuse_union(whole),
            _ => {
                self.refuse(
                    whole,
                    "this is not a constraint",
                    "join constraints with `&&`",
                );
                return;
            }
        };
        let source = if is_negated {
            parse_quote!(!(#whole))
        } else {
            whole.clone()
        };
        self.compare(low, high, is_equality, &source);
    }

    /// A condition on data guards what follows it, as in `i < n && x[i] >= 0.0`.
    fn require_both(&mut self, left: &Expr, right: &Expr, is_negated: bool) {
        if self.depends(left) || find_return(left).is_some() {
            self.require(left, is_negated);
            return self.require(right, is_negated);
        }
        let left: Expr = self.require_data(bare(left), is_negated);
        match is_negated {
            true => self.require(&parse_quote!(if (#left) { false } else { #right }), true),
            false => self.require(&parse_quote!(if (#left) { #right } else { true }), false),
        }
    }

    fn compare(&mut self, low: &Expr, high: &Expr, is_equality: bool, source: &Expr) {
        let sides = |this: &mut Self| Node::Sub(this.term(low), this.term(high));
        let difference: Term =
            Term::new(self.in_order(&parse_quote!((#low, #high)), sides), source);
        if difference.rank() == Rank::Number {
            return self.push(Statement::Require {
                difference,
                is_equality,
            });
        }
        if !is_equality && !self.is_matrix_comparison(low, high) {
            let message = "Rust orders slices and arrays as words are ordered, not entry by entry";
            self.refuse(
                source,
                message,
                "write `a.iter().zip(b).all(|(a, b)| a <= b)`",
            );
            return;
        }
        self.each_entry(Value::Term(difference), source, &mut |this, entry| {
            let difference = Term {
                source: quote::ToTokens::to_token_stream(source),
                ..this.term_of(entry, source)
            };
            this.push(Statement::Require {
                difference,
                is_equality,
            });
        });
    }

    /// Whether the sides are nalgebra's, whose order is entry by entry. Only those have operators.
    fn is_matrix_comparison(&self, low: &Expr, high: &Expr) -> bool {
        let is_variable = |side: &Expr| {
            super::syntax::as_name(side)
                .is_some_and(|name| format!("`{}`", crate::source::written(name)) == self.variable)
        };
        let is_vector_type = text(&self.function.variables[0].ty).contains("Vector");
        [low, high].map(without_references).iter().any(|side| {
            matches!(side, Expr::Binary(_) | Expr::Unary(_))
                || (is_vector_type && is_variable(side))
        })
    }

    fn require_method(&mut self, call: &syn::ExprMethodCall, is_negated: bool) {
        let whole = &Expr::MethodCall(call.clone());
        match (
            call.method.to_string().as_str(),
            call.args.first(),
            is_negated,
            bare(&call.receiver),
        ) {
            ("all", Some(test), false, _) | ("any", Some(test), true, _) => {
                self.each(&call.receiver, &mut |this, item| {
                    this.pass(test, item)
                        .inspect(|body| this.require(body, is_negated));
                })
            }
            ("is_none_or", Some(test), false, option) => {
                let value = self.names.temporary();
                self.require(
                    &parse_quote!(match #option { Some(#value) => (#test)(#value), None => true }),
                    false,
                );
            }
            ("map_or", Some(default), _, option) if call.args.len() == 2 => {
                let (value, test) = (self.names.temporary(), &call.args[1]);
                self.require(&parse_quote!(match #option { Some(#value) => (#test)(#value), None => #default }), is_negated);
            }
            ("contains", Some(term), false, Expr::Range(range)) => {
                let term = without_references(term);
                if range.end.is_some() && matches!(range.limits, syn::RangeLimits::HalfOpen(_)) {
                    self.refuse(
                        range,
                        "this range leaves out its end, where the optimum may lie",
                        "write `..=`",
                    );
                }
                range
                    .start
                    .iter()
                    .for_each(|low| self.compare(low, term, false, &parse_quote!(#low <= #term)));
                range.end.iter().for_each(|high| {
                    self.compare(term, high, false, &parse_quote!(#term <= #high))
                });
            }
            ("contains", Some(term), false, range) if !self.depends(range) => {
                let (real, term) = (&self.function.real, without_references(term));
                let bounds: Expr = parse_quote!(__rt::bounds::<#real>(&#range));
                self.compare(&parse_quote!(#bounds.0), term, false, whole);
                self.compare(term, &parse_quote!(#bounds.1), false, whole);
            }
            ("all" | "any" | "contains", ..) => self.refuse_union(whole),
            (name, ..) => {
                _ = self.refuse(
                    whole,
                    format!("`{name}` is not a constraint"),
                    "write comparisons with `<=`, `>=` or `==`",
                )
            }
        }
    }
}
