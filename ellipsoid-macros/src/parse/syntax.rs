//! Questions about syn's tree, and small rewrites of it.

use proc_macro2::Ident;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{BinOp, Block, Expr, Pat, Stmt, Token, UnOp, parse_quote};

use crate::source::text;
use crate::tree::bare;

/// The expression inside any parentheses, `&` and `*`, which mean nothing to a term.
pub fn without_references(expr: &Expr) -> &Expr {
    match bare(expr) {
        Expr::Reference(reference) if reference.mutability.is_none() => {
            without_references(&reference.expr)
        }
        Expr::Unary(syn::ExprUnary {
            op: UnOp::Deref(_),
            expr,
            ..
        }) => without_references(expr),
        expr => expr,
    }
}

/// Whether two expressions are written alike.
pub fn same(a: &Expr, b: &Expr) -> bool {
    let spelling = |expr| quote::ToTokens::to_token_stream(without_references(expr)).to_string();
    spelling(a) == spelling(b)
}

pub fn as_name(expr: &Expr) -> Option<&Ident> {
    if let Expr::Path(path) = bare(expr) {
        path.path.get_ident()
    } else {
        None
    }
}

/// The receiver and arguments, if `expr` calls a method with one of these `names`.
pub fn as_method<'e>(expr: &'e Expr, names: &[&str]) -> Option<(&'e Expr, Vec<&'e Expr>)> {
    let Expr::MethodCall(call) = bare(expr) else {
        return None;
    };
    names
        .iter()
        .any(|name| call.method == name)
        .then(|| (&*call.receiver, call.args.iter().collect()))
}

pub fn last_name(path: &syn::Path) -> String {
    path.segments
        .last()
        .map(|segment| segment.ident.to_string())
        .unwrap_or_default()
}

/// The elements of an array, or of `vec!` or one of nalgebra's vector macros.
pub fn as_list(expr: &Expr) -> Option<Vec<Expr>> {
    match bare(expr) {
        Expr::Array(array) => Some(array.elems.iter().cloned().collect()),
        Expr::Macro(call)
            if ["vec", "vector", "dvector"].contains(&last_name(&call.mac.path).as_str()) =>
        {
            let elements = call
                .mac
                .parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
            Some(elements.ok()?.into_iter().collect())
        }
        _ => None,
    }
}

pub fn as_bool(expr: &Expr) -> Option<bool> {
    match only_expression(expr) {
        Expr::Lit(syn::ExprLit {
            lit: syn::Lit::Bool(value),
            ..
        }) => Some(value.value),
        _ => None,
    }
}

/// Whether an expression is plainly a `bool`.
pub fn is_condition(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Binary(binary) => {
            ["&&", "||", "==", "!=", "<", "<=", ">", ">="].contains(&text(binary.op).as_str())
        }
        Expr::Unary(unary) => matches!(unary.op, UnOp::Not(_)),
        expr => as_method(expr, &["all", "any", "contains"]).is_some(),
    }
}

/// A pattern without its type.
pub fn untyped(pattern: &Pat) -> &Pat {
    if let Pat::Type(typed) = pattern {
        &typed.pat
    } else {
        pattern
    }
}

/// The expression inside any blocks that hold nothing else.
pub fn only_expression(expr: &Expr) -> &Expr {
    match bare(expr) {
        expr @ Expr::Block(block) => match &block.block.stmts[..] {
            [Stmt::Expr(inner, _)] => only_expression(inner),
            _ => expr,
        },
        expr => expr,
    }
}

pub fn block_expression(block: &Block) -> Expr {
    Expr::Block(syn::ExprBlock {
        attrs: Vec::new(),
        label: None,
        block: block.clone(),
    })
}

/// Whether `expr` is a macro that never returns.
pub fn panics(expr: &Expr) -> bool {
    let names = ["panic", "unreachable", "todo", "unimplemented"];
    matches!(bare(expr), Expr::Macro(call) if names.contains(&last_name(&call.mac.path).as_str()))
}

/// The target of an assignment, with its operator unless that is a plain `=`, and the value.
pub fn as_assignment(expr: &Expr) -> Option<(&Expr, Option<BinOp>, &Expr)> {
    match bare(expr) {
        Expr::Assign(assign) => Some((&assign.left, None, &assign.right)),
        Expr::Binary(binary) => {
            let sign = text(binary.op);
            let is_comparison = ["==", "!=", "<=", ">="].contains(&sign.as_str());
            let operator = sign.strip_suffix('=').filter(|_| !is_comparison)?;
            Some((
                &binary.left,
                Some(syn::parse_str(operator).ok()?),
                &binary.right,
            ))
        }
        _ => None,
    }
}

/// The names that a pattern binds, each with whether it is `mut`.
pub fn bound_names(pattern: &Pat) -> Vec<(Ident, bool)> {
    struct Names(Vec<(Ident, bool)>);

    impl Visit<'_> for Names {
        fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
            self.0
                .push((pattern.ident.clone(), pattern.mutability.is_some()));
            visit::visit_pat_ident(self, pattern);
        }
    }

    let mut names = Names(Vec::new());
    names.visit_pat(pattern);
    names.0
}

/// Calls `visit` on each expression inside, and descends where it returns true.
pub fn search<'e>(expr: &'e Expr, visit: &mut dyn FnMut(&'e Expr) -> bool) {
    struct Search<'a, 'e>(&'a mut dyn FnMut(&'e Expr) -> bool);

    impl<'e> Visit<'e> for Search<'_, 'e> {
        fn visit_expr(&mut self, expr: &'e Expr) {
            if self.0(expr) {
                visit::visit_expr(self, expr);
            }
        }

        fn visit_item(&mut self, _: &'e syn::Item) {}
    }

    Search(visit).visit_expr(expr);
}

/// Whether `test` holds of any expression inside, perhaps also of one in a closure.
pub fn any_part(expr: &Expr, enters_closures: bool, test: impl Fn(&Expr) -> bool) -> bool {
    let mut found: bool = false;
    search(expr, &mut |part: &Expr| {
        found |= test(part);
        enters_closures || !matches!(part, Expr::Closure(_))
    });
    found
}

/// A `return` that leaves the function or closure that `expr` is in.
pub fn find_return(expr: &Expr) -> Option<&Expr> {
    let mut found = None;
    search(expr, &mut |inner| {
        if matches!(inner, Expr::Return(_)) {
            found.get_or_insert(inner);
        }
        !matches!(inner, Expr::Closure(_))
    });
    found
}

/// A `break` or `continue` that may leave `expr`.
pub fn find_jump(expr: &Expr) -> Option<&Expr> {
    let (mut found, mut labels) = (None, Vec::new());
    search(expr, &mut |inner| {
        if matches!(inner, Expr::Break(_) | Expr::Continue(_)) {
            found.get_or_insert(inner);
        }
        !matches!(
            inner,
            Expr::Closure(_) | Expr::ForLoop(_) | Expr::While(_) | Expr::Loop(_)
        )
    });
    search(expr, &mut |inner| {
        match inner {
            Expr::ForLoop(syn::ExprForLoop { label, .. })
            | Expr::While(syn::ExprWhile { label, .. })
            | Expr::Loop(syn::ExprLoop { label, .. }) => {
                labels.extend(label.iter().map(|label| &label.name))
            }
            Expr::Break(syn::ExprBreak {
                label: Some(label), ..
            })
            | Expr::Continue(syn::ExprContinue {
                label: Some(label), ..
            }) if !labels.contains(&label) => _ = found.get_or_insert(inner),
            _ => {}
        }
        true
    });
    found
}

/// Turns the early returns of a function or closure body into branches. Those in loops remain.
pub fn remove_returns(tail: &mut Expr) {
    match tail {
        Expr::Return(syn::ExprReturn {
            expr: Some(value), ..
        }) => {
            *tail = (**value).clone();
            remove_returns(tail);
        }
        Expr::Block(block) => remove_block_returns(&mut block.block),
        Expr::If(branch) => {
            remove_block_returns(&mut branch.then_branch);
            branch
                .else_branch
                .iter_mut()
                .for_each(|(_, other)| remove_returns(other));
        }
        Expr::Match(choice) => choice
            .arms
            .iter_mut()
            .for_each(|arm| remove_returns(&mut arm.body)),
        _ => {}
    }
}

fn remove_block_returns(block: &mut Block) {
    for index in 0..block.stmts.len() {
        let rest = &block.stmts[index + 1..];
        let branch: Expr = match &block.stmts[index] {
            Stmt::Expr(exit @ Expr::Return(_), _) => exit.clone(),
            Stmt::Expr(expr @ (Expr::If(_) | Expr::Match(_)), _) if find_return(expr).is_some() => {
                followed_by(expr, rest)
            }
            Stmt::Local(syn::Local {
                pat,
                init:
                    Some(syn::LocalInit {
                        expr,
                        diverge: Some((_, exit)),
                        ..
                    }),
                ..
            }) if find_return(exit).is_some() => {
                parse_quote!(match #expr { #pat => { #(#rest)* } _ => #exit })
            }
            _ => continue,
        };
        block.stmts.truncate(index);
        block.stmts.push(Stmt::Expr(branch, None));
        break;
    }
    if let Some(Stmt::Expr(tail, None)) = block.stmts.last_mut() {
        remove_returns(tail);
    }
}

/// A statement with `rest` moved into the end of each of its branches.
fn followed_by(expr: &Expr, rest: &[Stmt]) -> Expr {
    let extend = |statements: &[Stmt]| -> Block {
        let mut statements = statements.to_vec();
        if let Some(Stmt::Expr(_, semicolon)) = statements.last_mut() {
            semicolon.get_or_insert_default();
        }
        parse_quote!({ #(#statements)* #(#rest)* })
    };
    let mut expr = expr.clone();
    match &mut expr {
        _ if rest.is_empty() => {}
        Expr::If(branch) => {
            branch.then_branch = extend(&branch.then_branch.stmts);
            let other = branch
                .else_branch
                .take()
                .map_or(parse_quote!({}), |(_, other)| *other);
            branch.else_branch = Some((Default::default(), Box::new(followed_by(&other, rest))));
        }
        Expr::Match(choice) => choice
            .arms
            .iter_mut()
            .for_each(|arm| *arm.body = followed_by(&arm.body, rest)),
        Expr::Block(block) => block.block = extend(&block.block.stmts),
        other => *other = block_expression(&extend(&[Stmt::Expr(other.clone(), None)])),
    }
    expr
}
