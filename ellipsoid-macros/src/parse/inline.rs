//! Moves each named term to its only use.

use std::collections::HashSet;

use proc_macro2::Ident;
use syn::{Expr, Stmt, parse_quote};

use super::effects::{Access, Accesses, Effects, has_write};
use super::syntax::{bound_names, find_jump};
use crate::source::Errors;
use crate::tree::{Node, Statement, Term, visit_terms};

/// The totals that `statements` read before their values are known.
pub fn pending_totals(statements: &mut Vec<Statement>, effects: &Effects) -> Vec<Ident> {
    inline(statements, effects, &mut Errors::default());
    let mut names = Vec::new();
    visit_terms(statements, false, &mut |term, _| {
        if let Node::Pending(name) = &*term.node {
            names.push(name.clone());
        }
    });
    names
}

fn jump(statement: &Statement) -> Option<Expr> {
    match statement {
        Statement::Code(code) => find_jump(&parse_quote!({ #code })).cloned(),
        Statement::Each(each) => each.body.iter().find_map(jump).filter(|jump| {
            let (Expr::Break(syn::ExprBreak { label, .. })
            | Expr::Continue(syn::ExprContinue { label, .. })) = jump
            else {
                return false;
            };
            label
                .as_ref()
                .is_some_and(|label| each.label.as_ref().is_none_or(|own| own.name != *label))
        }),
        _ => statement.blocks().iter().flatten().find_map(jump),
    }
}

/// A term that reaches its use whole is differentiated in the same pass that computes it.
pub fn inline(statements: &mut Vec<Statement>, effects: &Effects, errors: &mut Errors) {
    for index in (0..statements.len()).rev() {
        let (before, rest) = statements.split_at_mut(index + 1);
        let is_needed = match &mut before[index] {
            Statement::Let(binding) => {
                // No term moves across a write to what it reads, and none that writes moves at all.
                let own: Accesses = effects.of_term(&mut binding.term);
                let later: Accesses = if own.is_empty() {
                    Vec::new()
                } else {
                    effects.of_statements(rest)
                };
                binding.is_pinned |= has_write(&own)
                    || own
                        .iter()
                        .any(|(name, _)| effects.affects(&later, Access::Move, name));
                let is_use =
                    |term: &Term| matches!(&*term.node, Node::Local(name) if *name == binding.name);
                let mut cost = 0;
                visit_terms(rest, false, &mut |term, is_repeated| {
                    cost += usize::from(is_use(term)) << usize::from(is_repeated)
                });
                // A jump would skip the end of the block, where a named term is differentiated.
                let jump = rest.iter().find_map(jump);
                let stays = binding.is_pinned || binding.is_array || (cost > 1 && jump.is_none());
                if !stays {
                    visit_terms(rest, false, &mut |term, _| {
                        if is_use(term) {
                            *term = binding.term.clone()
                        }
                    });
                } else if let Some(jump) = jump {
                    errors.add(
                        jump,
                        "a loop cannot be left after this round has stored a term",
                        "move the test on data to the top of the loop",
                    );
                }
                stays
            }
            // A closure that was inlined at every call has nothing left to infer its types from.
            Statement::Code(Stmt::Local(local))
                if local
                    .init
                    .as_ref()
                    .is_some_and(|init| matches!(*init.expr, Expr::Closure(_))) =>
            {
                let mut names = HashSet::new();
                rest.iter_mut()
                    .for_each(|statement| statement.collect_names(&mut names));
                bound_names(&local.pat)
                    .iter()
                    .any(|(name, _)| names.contains(name))
            }
            _ => true,
        };
        if !is_needed {
            statements.remove(index);
        }
    }
    for block in statements.iter_mut().flat_map(Statement::inner_blocks) {
        inline(block, effects, errors);
    }
}
