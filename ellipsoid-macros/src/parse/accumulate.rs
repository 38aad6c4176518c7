//! Assignments, and the loops and branches that update a total.
//!
//! Such a statement is read once for each total. Each reading yields that total's updates, and so
//! becomes a sum, a max, a min or a vector like any other.

use proc_macro2::Ident;
use syn::{BinOp, Expr, parse_quote};

use super::scope::{Binding, Combine, Parser, Value};
use super::syntax::{
    as_assignment, as_bool, as_list, as_method, as_name, block_expression, find_jump, find_return,
    last_name, only_expression, same, untyped, without_references,
};
use crate::source::{mentions, written};
use crate::table;
use crate::tree::{Kind, Node, Statement, Term, bare};

const UPDATE_HELP: &str = "inside a loop or branch, write `t += e`, `t = t.max(e)`, `t = data * t + e`, `v.push(e)` or `v[i] = e`";

impl Parser<'_> {
    /// An expression that is run for its effect.
    pub fn effect(&mut self, expr: &Expr) {
        let expr = bare(expr);
        if !self.depends(expr) && find_return(expr).is_none() {
            return self.code(parse_quote!(#expr;));
        }
        if let Some(update) = running_extremum(expr, &self.function.real) {
            return self.effect(&update);
        }
        if let Some((target, operator, value)) = as_assignment(expr) {
            let is_own_array = matches!(target, Expr::Index(entry) if as_name(&entry.expr).is_some_and(|name| self.is_own(name)));
            return if is_own_array {
                self.compound(expr)
            } else {
                self.assign(target, operator, value, expr)
            };
        }
        if let Some((iterator, function)) = as_method(expr, &["for_each"])
            && let Some(closure) = function.first().and_then(|function| self.closure(function))
            && let (Some(pattern), body) = (closure.inputs.first(), &closure.body)
        {
            let pattern: &syn::Pat = untyped(pattern);
            return self.effect(&parse_quote!(for #pattern in #iterator { #body }));
        }
        match expr {
            Expr::Block(_) => self.flow(expr, &mut Self::effect),
            Expr::While(syn::ExprWhile {
                label, cond, body, ..
            }) => {
                if self.data(cond, "a condition", "").is_some() {
                    self.effect(&parse_quote!(#label for () in ::core::iter::repeat(()) { if #cond #body else { break; } }));
                }
            }
            Expr::Return(syn::ExprReturn {
                expr: Some(value), ..
            }) if self.function.kind == Kind::Constraints && as_bool(value) == Some(false) => {
                if self.accumulator.is_none() {
                    self.require(value, false);
                }
            }
            Expr::If(branch) if self.is_rejection(branch) => {
                if self.accumulator.is_none() {
                    self.require(&branch.cond, true);
                }
            }
            Expr::ForLoop(_) | Expr::If(_) | Expr::Match(_) => self.compound(expr),
            Expr::MethodCall(call) if call.method == "push" || call.method == "extend" => {
                self.compound(expr)
            }
            Expr::MethodCall(call) => _ = self.unknown_method(&call.method.to_string(), expr),
            _ => {
                self.unsupported(expr);
                self.abandon(expr);
            }
        }
    }

    /// Whether [`Self::effect`] reads this `if` as a whole, rather than as a branch.
    pub fn is_idiom(&self, branch: &syn::ExprIf) -> bool {
        self.is_rejection(branch)
            || running_extremum(&Expr::If(branch.clone()), &self.function.real).is_some()
    }

    /// Whether this is `if condition { return false; }` among constraints.
    fn is_rejection(&self, branch: &syn::ExprIf) -> bool {
        let body = block_expression(&branch.then_branch);
        let rejects = matches!(only_expression(&body), Expr::Return(syn::ExprReturn { expr: Some(value), .. }) if as_bool(value) == Some(false));
        self.function.kind == Kind::Constraints
            && rejects
            && branch.else_branch.is_none()
            && self.depends(&branch.cond)
    }

    fn assign(&mut self, target: &Expr, operator: Option<BinOp>, value: &Expr, whole: &Expr) {
        if self.refuses_jump(value) {
            return;
        }
        if let Expr::Index(entry) = target
            && let Some(name) = as_name(&entry.expr)
        {
            if self.is_being_yielded(name, whole) {
                self.yield_entry((name, &entry.index), operator, value, whole);
            }
            return;
        }
        let Some(name) = as_name(target) else {
            let message = format!(
                "this place cannot be assigned a value that depends on {}",
                self.variable
            );
            self.refuse(
                whole,
                message,
                "assign to a name, or to an entry such as `v[i]` or `m[(i, j)]`",
            );
            return;
        };
        let value = match operator {
            Some(operator) => Expr::Binary(syn::ExprBinary {
                attrs: Vec::new(),
                left: Box::new(target.clone()),
                op: operator,
                right: parse_quote!((#value)),
            }),
            None => value.clone(),
        };
        if self.is_own(name) {
            if !self.bindings.contains_key(name) {
                let start = self.starting_value(name);
                self.define(name, Binding::Term(start));
            }
            let value = self.value(&value);
            self.name(name, value);
        } else if let Some(Binding::History { cursor, .. }) = self.bindings.get(name).cloned() {
            self.code(parse_quote!(#cursor += 1;));
        } else if self.is_being_yielded(name, whole) {
            self.flow(
                &value,
                &mut |this, update| match this.linear(name, update) {
                    Some(step) if step.factor.is_some() || this.running.contains(name) => {
                        this.running.insert(name.clone());
                        if this.combines(Combine::History, name, whole) {
                            this.yield_step(step);
                        }
                    }
                    _ => this.update(name, update, whole),
                },
            );
        }
    }

    /// Whether a name was declared in the current scope, where it can simply be bound again.
    pub fn is_own(&mut self, name: &Ident) -> bool {
        self.scope().declared.contains(name)
            && !matches!(
                self.bindings.get(name),
                Some(Binding::Accumulating | Binding::History { .. })
            )
    }

    /// Whether this reading yields the updates of an outer name. Otherwise they are left out.
    fn is_being_yielded(&mut self, name: &Ident, whole: &Expr) -> bool {
        if matches!(self.bindings.get(name), Some(Binding::Accumulating)) {
            return self
                .accumulator
                .as_ref()
                .is_some_and(|accumulator| accumulator.name == *name);
        }
        match &mut self.discovered {
            Some(names) if names.contains(name) => {}
            Some(names) => names.push(name.clone()),
            None => {
                _ = self.refuse(
                    whole,
                    format!("`{}` cannot be updated from here", written(name)),
                    UPDATE_HELP,
                )
            }
        }
        false
    }

    /// Yields what `update`, the new value of the total `name`, adds to the old.
    fn update(&mut self, name: &Ident, update: &Expr, whole: &Expr) {
        let is_total = |expr: &Expr| as_name(without_references(expr)) == Some(name);
        let has_total = |expr: &Expr| mentions(expr, |other| other == name);
        let (combine, operands) = match bare(update) {
            _ if is_total(update) => return,
            Expr::Binary(syn::ExprBinary {
                left,
                op: op @ (BinOp::Add(_) | BinOp::Sub(_)),
                right,
                ..
            }) => {
                let is_sum = matches!(op, BinOp::Add(_));
                let (rest, operand) = if has_total(left) || !is_sum {
                    (left, right)
                } else {
                    (right, left)
                };
                if self.combines(Combine::Reduce(table::SUM, false), name, whole) {
                    self.update(name, rest, whole);
                    let term = self.term(operand);
                    let source = term.source.clone();
                    self.push(Statement::Yield(if is_sum {
                        term
                    } else {
                        Term::new(Node::Neg(term), source)
                    }));
                }
                return;
            }
            Expr::MethodCall(call) if call.args.len() == 1 => (
                table::function(&call.method.to_string()).map(|atom| (atom, true)),
                vec![(*call.receiver).clone(), call.args[0].clone()],
            ),
            Expr::Call(syn::ExprCall { func, args, .. }) => match &**func {
                Expr::Path(path) if self.is_float_path(&path.path) => (
                    table::function(&last_name(&path.path)).map(|atom| (atom, true)),
                    args.iter().cloned().collect(),
                ),
                Expr::Path(path) => (
                    self.as_atom(&path.path).map(|atom| (atom, false)),
                    args.first().and_then(as_list).unwrap_or_default(),
                ),
                _ => (None, Vec::new()),
            },
            _ => (None, Vec::new()),
        };
        match (combine, operands.iter().position(has_total)) {
            (Some((atom, drops_nan)), Some(position)) if atom.picks_one() => {
                if self.combines(Combine::Reduce(atom, drops_nan), name, whole) {
                    for (index, operand) in operands.iter().enumerate() {
                        if index == position {
                            self.update(name, operand, whole);
                        } else {
                            let value = self.value(operand);
                            self.yield_value(value, operand);
                        }
                    }
                }
            }
            _ => {
                _ = self.refuse(
                    whole,
                    format!(
                        "this update of `{}` is not linear, a max or a min",
                        written(name)
                    ),
                    UPDATE_HELP,
                )
            }
        }
    }

    /// Records how the total is updated, which must be the same everywhere.
    pub fn combines(&mut self, combine: Combine, name: &Ident, whole: &Expr) -> bool {
        let agrees = self
            .accumulator
            .as_mut()
            .is_some_and(|total| *total.combine.get_or_insert(combine) == combine);
        if !agrees {
            let message = format!(
                "`{}` is updated in two different ways in one loop",
                written(name)
            );
            self.refuse(
                whole,
                message,
                "keep a separate total for each, and combine them after the loop",
            );
        }
        agrees
    }

    /// Reads a loop, branch or `push` for the accumulator in force.
    pub fn read_compound(&mut self, expr: &Expr) {
        match expr {
            Expr::ForLoop(each) => {
                let (pattern, body) = (&each.pat, block_expression(&each.body));
                let round: Expr = parse_quote!(|#pattern| #body);
                let mut consume = |this: &mut Self, item| {
                    if let Expr::Closure(round) = this.fresh(&round)
                        && let Some(body) = this.enter(&round, vec![item])
                    {
                        this.flow(&body, &mut Self::effect);
                    }
                };
                match find_jump(&body) {
                    Some(_) => self.each_in_one_loop(&each.expr, Some(each), &mut consume),
                    None => self.each(&each.expr, &mut consume),
                }
            }
            Expr::MethodCall(call) => match (as_name(&call.receiver), call.args.first()) {
                (Some(name), Some(value)) => {
                    if self.is_being_yielded(name, expr) && self.combines(Combine::Push, name, expr)
                    {
                        let entries = if call.method == "push" {
                            parse_quote!([#value])
                        } else {
                            value.clone()
                        };
                        self.each(&entries, &mut |this, entry| this.yield_value(entry, value));
                    }
                }
                _ => _ = self.unsupported(expr),
            },
            Expr::Assign(_) | Expr::Binary(_) => self.effect(expr),
            _ => self.flow(expr, &mut Self::effect),
        }
    }

    /// `fold`, as the loop that it stands for.
    pub fn fold(
        &mut self,
        iterator: &Expr,
        start: &Expr,
        update: &syn::ExprClosure,
        whole: &Expr,
    ) -> Value {
        let [total, item] = [0, 1].map(|index| untyped(&update.inputs[index]));
        let syn::Pat::Ident(syn::PatIdent { ident: total, .. }) = total else {
            return self.refuse(
                total,
                "a `fold` can keep only one total",
                "use a `for` loop with a `let mut` for each",
            );
        };
        let body = &update.body;
        self.statements(&[
            parse_quote!(let mut #total = #start;),
            parse_quote!(for #item in (#iterator) { #total = #body; };),
        ]);
        if let Some(Statement::Let(last)) = self.scope().statements.last_mut() {
            last.term.source = quote::ToTokens::to_token_stream(whole);
        }
        self.look_up(total)
    }
}

/// Rewrites `if e > best { best = e }` as `best = best.max(e)`, and likewise for a minimum.
fn running_extremum(expr: &Expr, real: &syn::Type) -> Option<Expr> {
    let Expr::If(
        branch @ syn::ExprIf {
            else_branch: None, ..
        },
    ) = expr
    else {
        return None;
    };
    let body = block_expression(&branch.then_branch);
    let ((total, None, value), Expr::Binary(test)) =
        (as_assignment(only_expression(&body))?, bare(&branch.cond))
    else {
        return None;
    };
    let (larger, smaller) = match test.op {
        BinOp::Gt(_) | BinOp::Ge(_) => (&test.left, &test.right),
        BinOp::Lt(_) | BinOp::Le(_) => (&test.right, &test.left),
        _ => return None,
    };
    match (
        same(larger, value) && same(smaller, total),
        same(smaller, value) && same(larger, total),
    ) {
        (true, _) => Some(parse_quote!(#total = #real::max(#total, #value))),
        (_, true) => Some(parse_quote!(#total = #real::min(#total, #value))),
        _ => None,
    }
}
