//! Keeps what a term has read until the term is differentiated.
//!
//! A named term is differentiated at the end of its block. Until then it borrows its vectors, and
//! its loops must be able to run again. So it works on copies of the data that is written meanwhile.

use proc_macro2::Ident;
use syn::{Expr, Stmt, parse_quote};

use super::effects::{Access, Accesses, Effects, has_write, may_refer};
use super::names::Renamer;
use super::syntax::any_part;
use crate::source::{replace_name, unique};
use crate::tree::{Choice, Let, Node, Statement, Term, bare, base_name};

pub struct Snapshots<'a> {
    pub effects: &'a Effects,
    pub names: &'a mut Renamer,
}

impl Snapshots<'_> {
    /// Names each term that writes data and that a pass could skip: a constraint, or a piece.
    pub fn name_writers(&mut self, statements: &mut Vec<Statement>, may_skip: bool) {
        for mut statement in std::mem::take(statements) {
            let is_skipped: bool = matches!(statement, Statement::Require { .. })
                || (may_skip && matches!(statement, Statement::Yield(_)));
            let (term, blocks) = statement.parts();
            blocks
                .iter_mut()
                .for_each(|block| self.name_writers(block, may_skip));
            if let Some(term) = term {
                self.name_writers_inside(term);
                if is_skipped {
                    self.name_writer(term, statements);
                }
            }
            statements.push(statement);
        }
    }

    fn name_writer(&mut self, term: &mut Term, before: &mut Vec<Statement>) {
        // The sides of a comparison stay apart.
        if let Node::Sub(low, high) = &mut *term.node {
            [low, high]
                .into_iter()
                .for_each(|side: &mut Term| self.name_writer(side, before));
        } else if has_write(&self.effects.of_term(term)) {
            let name: Ident = self.names.temporary();
            let local: Term = Term::new(Node::Local(name.clone()), &term.source);
            before.push(Statement::Let(Let {
                name,
                term: std::mem::replace(term, local),
                is_array: false,
                is_pinned: true,
            }));
        }
    }

    fn name_writers_inside(&mut self, term: &mut Term) {
        let picks_one: bool = matches!(&*term.node, Node::Reduce { atom, stream, .. } if atom.picks_one() && !stream.is_list());
        let (terms, statements) = term.parts();
        terms
            .into_iter()
            .for_each(|part: &mut Term| self.name_writers_inside(part));
        statements
            .into_iter()
            .for_each(|statements| self.name_writers(statements, picks_one));
    }

    /// Makes the copies in a block. For a list of terms, which are all differentiated after its
    /// end, `until_then` is what happens in between.
    pub fn block(&mut self, statements: &mut Vec<Statement>, until_then: Option<&Accesses>) {
        let mut later: Accesses = until_then.cloned().unwrap_or_default();
        for index in (0..statements.len()).rev() {
            let own: Accesses = self.effects.of_statements(&mut statements[index..=index]);
            let mut copies: Vec<Statement> = Vec::new();
            match &mut statements[index] {
                Statement::Code(Stmt::Local(syn::Local {
                    init: Some(init), ..
                })) => self.borrow_copies(&mut init.expr, &later, &mut copies),
                Statement::Choose(Choice::Match(value, _), _) => {
                    self.borrow_copies(value, &own, &mut copies)
                }
                Statement::Choose(Choice::If(Expr::Let(test)), _) => {
                    self.borrow_copies(&mut test.expr, &own, &mut copies)
                }
                _ => {}
            }
            let is_deferred: bool =
                until_then.is_some() || matches!(statements[index], Statement::Let(_));
            let (term, blocks) = statements[index].parts();
            blocks.iter_mut().for_each(|block| self.block(block, None));
            if let Some(term) = term {
                self.term(
                    term,
                    &own,
                    if is_deferred { &later } else { &[] },
                    &mut copies,
                );
            }
            statements.splice(index..index, copies);
            later.extend(own);
        }
    }

    /// Lets a term, whose statement does `own`, outlast what happens `later`.
    fn term(
        &mut self,
        term: &mut Term,
        own: &[(Ident, Access)],
        later: &[(Ident, Access)],
        copies: &mut Vec<Statement>,
    ) {
        let effects: &Effects = self.effects;
        let is_place: bool = matches!(*term.node, Node::Place { .. });
        for code in term.code().into_iter().filter(|_| !is_place) {
            if effects
                .of_expr(code)
                .iter()
                .any(|(name, _)| effects.affects(later, Access::Move, name))
            {
                self.borrow_copies(code, later, copies);
                let data: &mut Expr = match code {
                    Expr::Unary(syn::ExprUnary {
                        op: syn::UnOp::Neg(_),
                        expr,
                        ..
                    }) => expr,
                    other => other,
                };
                let (name, value): (Ident, &Expr) = (self.names.temporary(), bare(data));
                copies.push(Statement::Code(parse_quote!(let #name = #value;)));
                *data = parse_quote!(#name);
            }
        }
        if let Some(stream) = term.stream() {
            let changes: Accesses = [own, later].concat();
            stream
                .state
                .retain(|name: &Ident| effects.affects(&changes, Access::Move, name));
            let until_then: Option<&Accesses> = stream.is_list().then_some(&changes);
            self.block(&mut stream.statements, until_then);
        }
        term.parts()
            .0
            .into_iter()
            .for_each(|part: &mut Term| self.term(part, own, later, copies));
    }

    /// Makes `expr` borrow from a copy where it would borrow data that changes `later`.
    fn borrow_copies(
        &mut self,
        expr: &mut Expr,
        later: &[(Ident, Access)],
        copies: &mut Vec<Statement>,
    ) {
        if matches!(expr, Expr::Reference(reference) if reference.mutability.is_some()) {
            return;
        }
        let accesses: Accesses = self.effects.of_expr(expr);
        let mut names: Vec<&Ident> = Vec::new();
        for (name, access) in accesses.iter().filter(|_| may_refer(expr)) {
            let is_kept: bool = *access == Access::Borrow || captures(expr, name);
            let only_reads: bool = !self.effects.is_cell(name)
                && !self.effects.affects(&accesses, Access::Write, name);
            if is_kept
                && only_reads
                && self.effects.affects(later, Access::Move, name)
                && !names.contains(&name)
            {
                names.push(name);
            }
        }
        for name in names {
            let (held, copy): (Ident, Ident) =
                (self.names.temporary(), unique(name, self.names.number()));
            let mut place: Expr = parse_quote!(#name);
            match expr {
                // One row of a table is copied, not the table.
                Expr::Reference(part) if base_name(&part.expr) == Some(name) => {
                    place = std::mem::replace(&mut part.expr, parse_quote!(*#copy));
                }
                _ => replace_name(expr, name, &quote::quote!((*#copy))),
            }
            copies.push(Statement::Code(parse_quote!(let #held = {
                use __rt::{CopyTarget as _, CopyValue as _, CopyOther as _};
                (&&&__rt::Original(&#place)).detach()
            };)));
            copies.push(Statement::Code(parse_quote!(let #copy = &*#held;)));
        }
    }
}

/// Whether a closure in `expr` borrows `name`.
fn captures(expr: &Expr, name: &Ident) -> bool {
    any_part(
        expr,
        true,
        |part: &Expr| matches!(part, Expr::Closure(closure) if closure.capture.is_none() && crate::source::mentions(closure, |other: &Ident| other == name)),
    )
}
