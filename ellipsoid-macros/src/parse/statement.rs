//! Blocks, `let`, and branches on data.

use quote::quote;
use syn::{Expr, Pat, Stmt, parse_quote};

use super::effects::has_write;
use super::scope::{Binding, Parser, Value};
use super::syntax::{
    as_bool, as_name, block_expression, bound_names, find_jump, find_return, is_condition, panics,
    search, untyped,
};
use crate::tree::{Choice, Kind, Statement, bare};

/// What is done with the last expression of each branch.
pub type Leaf<'c, 'a> = &'c mut dyn FnMut(&mut Parser<'a>, &Expr);

const BRANCH_HELP: &str =
    "write the kink with an atom: `e.abs()`, `a.max(b)`, `pos(e)` or `huber(e, delta)`";

impl<'a> Parser<'a> {
    /// Moves the items that a function declares out of its body.
    pub fn take_items(&mut self, block: &mut syn::Block) {
        for statement in std::mem::take(&mut block.stmts) {
            match statement {
                Stmt::Item(item) => self.items.push(item),
                other => block.stmts.push(other),
            }
        }
    }

    /// Reads the statements of a block and returns its last expression.
    pub fn statements(&mut self, statements: &[Stmt]) -> Option<Expr> {
        for (index, statement) in statements.iter().enumerate() {
            let rest: &[Stmt] = &statements[index + 1..];
            let (expr, has_semicolon): (Expr, bool) = match statement {
                Stmt::Expr(expr, semicolon) => (expr.clone(), semicolon.is_some()),
                Stmt::Macro(call) => (
                    Expr::Macro(syn::ExprMacro {
                        attrs: Vec::new(),
                        mac: call.mac.clone(),
                    }),
                    call.semi_token.is_some(),
                ),
                Stmt::Local(local) => {
                    self.local(local, rest);
                    continue;
                }
                Stmt::Item(item) => {
                    self.refuse(
                        item,
                        "an item cannot be declared in this inner block",
                        "move it to the top of the function",
                    );
                    continue;
                }
            };
            if rest.is_empty() && !has_semicolon {
                return Some(expr);
            }
            self.effect(&expr);
        }
        None
    }

    fn local(&mut self, local: &syn::Local, rest: &[Stmt]) {
        let mut local: syn::Local = local.clone();
        if let Some(init) = local
            .init
            .as_mut()
            .filter(|init| matches!(bare(&init.expr), Expr::Closure(_)))
        {
            let mut closure: Expr = self.with_captures(&init.expr);
            // Among data, a closure that changes its captures has to own them to be copied.
            if !self.depends(&closure)
                && has_write(&self.effects.of_expr(&closure))
                && let (Expr::Closure(new), Expr::Closure(old)) = (&mut closure, &*init.expr)
            {
                new.capture = old.capture;
            }
            *init.expr = closure;
        }
        let statement = Stmt::Local(local.clone());
        let whole: Expr = parse_quote!({ #statement });
        if let Some(attribute) = local
            .attrs
            .iter()
            .find(|attribute| attribute.path().is_ident("cfg"))
        {
            self.refuse(
                attribute,
                "the checker cannot tell whether this `let` is compiled",
                "use `if cfg!(..)`",
            );
        }
        let init = local.init.as_ref().map(|init| &*init.expr);
        let name = if let Pat::Ident(named) = untyped(&local.pat) {
            Some(&named.ident)
        } else {
            None
        };
        let Some(init) = init.filter(|init| self.depends(init) || find_return(&whole).is_some())
        else {
            if let (Some(name), Some(closure @ Expr::Closure(_))) = (name, init.map(bare)) {
                self.closures.insert(name.clone(), closure.clone());
            }
            self.code(statement);
            return self.declare(&local.pat);
        };
        if let Some(exit) = find_return(&whole).filter(|_| !self.depends(init)) {
            self.unsupported(exit);
        }
        if self.refuses_jump(init) {
            return self.bind(&local.pat, Value::invalid());
        }
        match name {
            Some(name) if self.is_lazy(init) => {
                let definition: Expr = self.deferred(init, is_condition(init), rest);
                self.effects.declare(name, false, Some(&definition));
                self.define(name, Binding::Lazy(definition));
            }
            _ => {
                let value = self.value(init);
                self.bind(&local.pat, value);
            }
        }
    }

    fn is_lazy(&self, init: &Expr) -> bool {
        let is_condition = self.function.kind == Kind::Constraints && is_condition(init);
        is_condition || self.is_iterator(init) || matches!(bare(init), Expr::Closure(_))
    }

    /// A jump out of a half-computed term would leave half of its derivative behind.
    pub fn refuses_jump(&mut self, expr: &Expr) -> bool {
        let jump = find_jump(expr);
        if let Some(jump) = jump {
            self.refuse(
                jump,
                "a loop cannot be left from inside a term",
                "test the data in an `if` of its own, before the term",
            );
        }
        jump.is_some()
    }

    /// Follows blocks and branches down to their last expressions.
    pub fn flow(&mut self, expr: &Expr, leaf: Leaf<'_, 'a>) {
        match bare(expr) {
            Expr::Block(block) if block.label.is_none() => {
                if let Some(tail) = self.statements(&block.block.stmts) {
                    self.flow(&tail, leaf);
                }
            }
            // Among constraints, `if condition { false } else { .. }` is a constraint itself.
            Expr::If(branch) if self.depends(&branch.cond) && has_bool_arm(branch) => {
                leaf(self, expr)
            }
            Expr::If(branch) if self.is_idiom(branch) => leaf(self, expr),
            Expr::If(branch) => {
                let Some(condition) = self.data(&branch.cond, "a condition", BRANCH_HELP) else {
                    return self.abandon(expr);
                };
                let mut patterns = Vec::new();
                search(&condition, &mut |part| {
                    patterns.extend(if let Expr::Let(test) = part {
                        Some(&*test.pat)
                    } else {
                        None
                    });
                    matches!(part, Expr::Binary(_))
                });
                let then = self.arm(
                    &patterns,
                    &condition,
                    &block_expression(&branch.then_branch),
                    leaf,
                );
                let otherwise = branch
                    .else_branch
                    .as_ref()
                    .map_or(Vec::new(), |(_, other)| {
                        self.arm(&[], &condition, other, leaf)
                    });
                self.push(Statement::Choose(
                    Choice::If(condition.clone()),
                    vec![then, otherwise],
                ));
            }
            Expr::Match(choice) => {
                let guards = choice
                    .arms
                    .iter()
                    .filter_map(|arm| arm.guard.as_ref())
                    .map(|(_, guard)| &**guard);
                if !std::iter::once(&*choice.expr)
                    .chain(guards)
                    .all(|test| self.data(test, "a `match`", BRANCH_HELP).is_some())
                {
                    return self.abandon(expr);
                }
                let heads = choice
                    .arms
                    .iter()
                    .map(|syn::Arm { pat, guard, .. }| match guard {
                        Some((_, guard)) => quote!(#pat if #guard),
                        None => quote!(#pat),
                    });
                let arms = choice
                    .arms
                    .iter()
                    .map(|arm| self.arm(&[&arm.pat], &choice.expr, &arm.body, leaf))
                    .collect();
                self.push(Statement::Choose(
                    Choice::Match((*choice.expr).clone(), heads.collect()),
                    arms,
                ));
            }
            exit if panics(exit) && !self.depends(exit) => self.code(parse_quote!(#exit;)),
            expr => leaf(self, expr),
        }
    }

    fn arm(
        &mut self,
        patterns: &[&Pat],
        source: &Expr,
        body: &Expr,
        leaf: Leaf<'_, 'a>,
    ) -> Vec<Statement> {
        self.scoped(|this| {
            for pattern in patterns {
                this.track(pattern, Some(source));
                this.declare(pattern);
            }
            this.flow(body, leaf);
        })
    }

    /// After a refused statement, silences the names that it would have updated.
    pub fn abandon(&mut self, expr: &Expr) {
        let mut targets = Vec::new();
        search(expr, &mut |part| {
            targets.extend(
                super::syntax::as_assignment(part)
                    .and_then(|(target, ..)| as_name(target))
                    .cloned(),
            );
            if let Expr::Let(test) = part {
                targets.extend(bound_names(&test.pat).into_iter().map(|(name, _)| name));
            }
            true
        });
        if self.discovered.is_none() {
            targets.retain(|name| {
                self.scopes
                    .last()
                    .is_some_and(|scope| scope.declared.contains(name))
            });
            targets
                .iter()
                .for_each(|name| self.name(name, Value::invalid()));
        }
    }
}

fn has_bool_arm(branch: &syn::ExprIf) -> bool {
    let otherwise = branch.else_branch.as_ref().map(|(_, other)| as_bool(other));
    otherwise.is_some_and(|otherwise| {
        otherwise
            .or(as_bool(&block_expression(&branch.then_branch)))
            .is_some()
    })
}
