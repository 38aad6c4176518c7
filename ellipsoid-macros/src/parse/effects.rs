//! Which data can change while the function runs, and what a piece of code does to it.
//!
//! The macro sees no types, so this goes by syntax: a method that it does not know may write. What
//! syntax cannot show, such as a cell inside the caller's closure, is left to `validate`.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;
use syn::visit::{self, Visit};
use syn::{Expr, ExprUnary, Pat, UnOp};

use super::syntax::{any_part, as_assignment, as_name, bound_names, last_name};
use crate::source::collect_names;
use crate::table;
use crate::tree::{Choice, Statement, Term, bare, base_name};

/// Methods that read their receiver and return nothing that borrows from it.
const COPYING: &str = "abs ceil clone cos exp floor is_empty is_none is_some len ln ncols norm nrows powf powi recip round signum sin sqrt to_owned to_vec transpose";
/// Methods that read their receiver and may return a part of it.
const BORROWING: &str = "as_ref as_slice borrow chunks chunks_exact column column_iter contains first get iter keys last row row_iter rows split_at split_first split_last values windows";
/// Methods that end a chain of calls with a value of its own.
const REDUCING: &str = "count fold product sum";
/// Other methods and functions that do nothing but compute, in a fixed order.
const ORDERLY: &str = "Some all any chain cloned copied enumerate filter flat_map into_iter map once push rev skip step_by take unwrap zip";
/// Methods that are known to write.
const ADVANCING: &str = "drain next next_back nth pop pop_back pop_front remove";
/// Methods that write through a shared reference.
const CELL_WRITING: &str = "borrow_mut fetch_add fetch_sub replace set store update";

fn is_among(list: &str, name: &Ident) -> bool {
    list.split(' ').any(|known: &str| name == known)
}

fn lends_mutably(method: &Ident) -> bool {
    method == "by_ref"
        || method
            .to_string()
            .split('_')
            .any(|word: &str| word == "mut")
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Read,
    /// A shared reference, which may be kept.
    Borrow,
    /// The name is used by value or bound again. What it refers to stays as it is.
    Move,
    Write,
}

pub type Accesses = Vec<(Ident, Access)>;

/// A name whose value can change.
struct Changeable {
    /// Itself, and the names whose data it may refer to.
    roots: Vec<Ident>,
    /// Whether it may hold a reference through which data can be written.
    is_alias: bool,
}

#[derive(Default)]
pub struct Effects {
    changeable: HashMap<Ident, Changeable>,
    /// The names that are assigned to or lent mutably, whole or in part.
    assigned: HashSet<Ident>,
    /// The names on which a cell's methods write.
    cells: HashSet<Ident>,
    /// The names that are moved into a `mut` binding.
    moved: HashSet<Ident>,
}

/// Whether the value of `expr` may hold a reference to something that `expr` names.
pub fn may_refer(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Binary(_) | Expr::Cast(_) | Expr::Index(_) | Expr::Unary(_) | Expr::Range(_) => false,
        Expr::MethodCall(call) => {
            let reads_cell: bool = call.method == "get" && call.args.is_empty();
            !(reads_cell || is_among(COPYING, &call.method) || is_among(REDUCING, &call.method))
        }
        _ => true,
    }
}

/// Whether `body` calls anything but atoms, the annotated `callees`, and the
/// standard methods that have no effects and keep their order; or has a closure that assigns.
pub fn has_unknown_calls(body: &Expr, callees: &HashSet<Ident>) -> bool {
    let is_known = |name: &Ident| {
        [COPYING, BORROWING, REDUCING, ORDERLY]
            .iter()
            .any(|list: &&str| is_among(list, name))
            || table::function(&name.to_string())
                .or(table::method(&name.to_string()))
                .is_some()
            || callees.contains(name)
    };
    any_part(body, true, |part: &Expr| match part {
        Expr::MethodCall(call) => !is_known(&call.method),
        Expr::Call(call) => {
            !matches!(&*call.func, Expr::Path(path) if path.path.segments.last().is_some_and(|last| is_known(&last.ident)))
        }
        Expr::Macro(_) => true,
        // Adapters such as `rev` and `take` decide how often and in what order it runs.
        Expr::Closure(closure) => any_part(&closure.body, true, |inner: &Expr| {
            as_assignment(inner).is_some()
        }),
        _ => false,
    })
}

/// Whether `expr` takes an item out of the iterator or collection `name`, outside any closure.
pub fn advances(expr: &Expr, name: &Ident) -> bool {
    any_part(
        expr,
        false,
        |part: &Expr| matches!(part, Expr::MethodCall(call) if is_among(ADVANCING, &call.method) && base_name(&call.receiver) == Some(name)),
    )
}

impl Visit<'_> for Effects {
    /// Notes the names that are written, before their declarations are read.
    fn visit_expr(&mut self, expr: &Expr) {
        let target: Option<&Expr> = match expr {
            Expr::Reference(reference) => reference.mutability.map(|_| &*reference.expr),
            Expr::MethodCall(call) if is_among(CELL_WRITING, &call.method) => {
                self.cells.extend(base_name(&call.receiver).cloned());
                Some(&call.receiver)
            }
            Expr::MethodCall(call) => lends_mutably(&call.method).then_some(&call.receiver),
            _ => as_assignment(expr).map(|(target, ..)| target),
        };
        self.assigned.extend(target.and_then(base_name).cloned());
        visit::visit_expr(self, expr);
    }

    fn visit_local(&mut self, local: &syn::Local) {
        if let (Some(init), [(_, true)]) = (&local.init, &bound_names(&local.pat)[..]) {
            self.moved.extend(as_name(&init.expr).cloned());
        }
        visit::visit_local(self, local);
    }
}

impl Effects {
    /// Takes note of a name that gets its value from `source`, and tells whether it can change.
    pub fn declare(&mut self, name: &Ident, is_mutable: bool, source: Option<&Expr>) -> bool {
        let (mut roots, mut is_alias): (Vec<Ident>, bool) = (
            vec![name.clone()],
            !is_mutable && self.assigned.contains(name),
        );
        if let Some(source) = source.filter(|source: &&Expr| may_refer(source)) {
            is_alias |= any_part(source, true, |part: &Expr| {
                matches!(part, Expr::Reference(reference) if reference.mutability.is_some())
                    || matches!(part, Expr::MethodCall(call) if lends_mutably(&call.method))
            });
            let is_closure: bool = matches!(bare(source), Expr::Closure(_));
            for (other, access) in self.of_expr(source) {
                let is_cell: bool = self.cells.contains(&other);
                if is_cell && (is_closure || access >= Access::Move) {
                    self.cells.insert(name.clone());
                    is_alias = true;
                }
                is_alias |= (is_closure && access == Access::Write)
                    || (self.is_alias(&other) && access >= Access::Move);
                if access > Access::Read || is_closure {
                    roots.extend(self.roots(&other).iter().cloned());
                }
            }
        }
        let can_change: bool = is_mutable || is_alias || self.moved.contains(name);
        if can_change {
            roots.truncate(if is_alias { usize::MAX } else { 1 });
            self.changeable
                .insert(name.clone(), Changeable { roots, is_alias });
        }
        can_change
    }

    pub fn names(&self) -> HashSet<Ident> {
        self.changeable.keys().cloned().collect()
    }

    pub fn is_alias(&self, name: &Ident) -> bool {
        self.changeable
            .get(name)
            .is_some_and(|known: &Changeable| known.is_alias)
    }

    pub fn is_cell(&self, name: &Ident) -> bool {
        self.cells.contains(name)
    }

    pub fn is_assigned(&self, name: &Ident) -> bool {
        self.assigned.contains(name)
    }

    fn roots(&self, name: &Ident) -> &[Ident] {
        self.changeable
            .get(name)
            .map_or(&[], |known: &Changeable| &known.roots)
    }

    /// Whether one of `accesses` that is `least` or stronger can affect what `name` holds.
    pub fn affects(&self, accesses: &[(Ident, Access)], least: Access, name: &Ident) -> bool {
        accesses.iter().any(|(other, access)| match access {
            _ if *access < least => false,
            Access::Move => self.roots(name).contains(other),
            _ => self
                .roots(other)
                .iter()
                .any(|root: &Ident| self.roots(name).contains(root)),
        })
    }

    fn find(&self, visit: impl FnOnce(&mut Finder<'_>)) -> Accesses {
        let mut finder: Finder = Finder {
            effects: self,
            found: Vec::new(),
        };
        if !self.changeable.is_empty() {
            visit(&mut finder);
        }
        finder.found
    }

    /// What an expression does to the names that can change.
    pub fn of_expr(&self, expr: &Expr) -> Accesses {
        self.find(|finder: &mut Finder| finder.visit_expr(expr))
    }

    pub fn of_source(&self, statements: &[syn::Stmt]) -> Accesses {
        self.find(|finder: &mut Finder| {
            statements
                .iter()
                .for_each(|statement| finder.visit_stmt(statement))
        })
    }

    /// What a term does to the names outside it.
    pub fn of_term(&self, term: &mut Term) -> Accesses {
        self.find(|finder: &mut Finder| finder.term(term))
    }

    pub fn of_statements(&self, statements: &mut [Statement]) -> Accesses {
        self.find(|finder: &mut Finder| finder.statements(statements))
    }
}

pub fn has_write(accesses: &[(Ident, Access)]) -> bool {
    accesses.iter().any(|(_, access)| *access == Access::Write)
}

struct Finder<'e> {
    effects: &'e Effects,
    found: Accesses,
}

impl Finder<'_> {
    fn note(&mut self, name: &Ident, access: Access) {
        // Whoever borrows a cell can write to it.
        let lends_cell: bool = access == Access::Borrow && self.effects.cells.contains(name);
        if self.effects.changeable.contains_key(name) {
            self.found.push((
                name.clone(),
                if lends_cell { Access::Write } else { access },
            ));
        }
    }

    fn tokens(&mut self, tokens: impl quote::ToTokens, access: Access) {
        let mut names: HashSet<Ident> = HashSet::new();
        collect_names(tokens, &mut names);
        let mut names: Vec<Ident> = Vec::from_iter(names);
        names.sort();
        names
            .iter()
            .for_each(|name: &Ident| self.note(name, access));
    }

    fn place(&mut self, expr: &Expr, access: Access) {
        match (bare(expr), as_name(expr)) {
            (_, Some(name)) => self.note(name, access),
            (Expr::Field(field), _) => self.place(&field.base, access),
            (Expr::Index(index), _) => {
                self.place(&index.expr, access);
                self.visit_expr(&index.index);
            }
            (
                Expr::Unary(ExprUnary {
                    op: UnOp::Deref(_),
                    expr,
                    ..
                }),
                _,
            ) => self.place(expr, access),
            (Expr::Tuple(parts), _) if access == Access::Write => parts
                .elems
                .iter()
                .for_each(|part: &Expr| self.place(part, access)),
            (other, _) => self.visit_expr(other),
        }
    }

    /// A value that is handed to other code, which can write through it if it is an alias.
    fn argument(&mut self, expr: &Expr) {
        let is_whole: bool = matches!(bare(expr), Expr::Path(_) | Expr::Field(_));
        match base_name(expr) {
            Some(name) if is_whole && self.effects.is_alias(name) => {
                self.place(expr, Access::Write)
            }
            _ => self.visit_expr(expr),
        }
    }

    fn term(&mut self, term: &mut Term) {
        let is_operand: bool = term.as_data().is_some();
        for code in term.code() {
            if is_operand {
                self.place(code, Access::Read)
            } else {
                self.visit_expr(code)
            }
        }
        if let Some(stream) = term.stream() {
            let mut inside: Accesses = self.effects.of_statements(&mut stream.statements);
            inside.retain(|(name, _)| stream.is_list() || stream.state.contains(name));
            self.found.extend(inside);
        }
        term.parts()
            .0
            .into_iter()
            .for_each(|part: &mut Term| self.term(part));
    }

    fn statements(&mut self, statements: &mut [Statement]) {
        for statement in statements {
            match &*statement {
                Statement::Code(code) => self.visit_stmt(code),
                Statement::Each(each) => self.visit_expr(&each.iterator),
                Statement::Choose(Choice::If(condition), _) => self.visit_expr(condition),
                Statement::Choose(Choice::Match(value, heads), _) => {
                    self.visit_expr(value);
                    self.tokens(quote::quote!(#(#heads)*), Access::Write);
                }
                Statement::Include(call, _) => call
                    .data
                    .iter()
                    .for_each(|data: &Expr| self.visit_expr(data)),
                _ => {}
            }
            let (term, blocks) = statement.parts();
            term.into_iter().for_each(|term: &mut Term| self.term(term));
            blocks.iter_mut().for_each(|block| self.statements(block));
        }
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        if let Some((target, _, value)) = as_assignment(expr) {
            self.visit_expr(value);
            return self.place(target, Access::Write);
        }
        match expr {
            Expr::Reference(reference) => self.place(
                &reference.expr,
                reference
                    .mutability
                    .map_or(Access::Borrow, |_| Access::Write),
            ),
            Expr::MethodCall(call) => {
                let is_cell: bool = base_name(&call.receiver)
                    .is_some_and(|name: &Ident| self.effects.cells.contains(name));
                let access: Access = match &call.method {
                    method if method == "get" && call.args.is_empty() => {
                        if is_cell {
                            Access::Read
                        } else {
                            Access::Write
                        }
                    }
                    method if is_among(COPYING, method) => Access::Read,
                    method if is_among(BORROWING, method) => Access::Borrow,
                    _ => Access::Write,
                };
                self.place(&call.receiver, access);
                call.args
                    .iter()
                    .for_each(|argument: &Expr| self.argument(argument));
            }
            Expr::Call(call) => {
                self.place(&call.func, Access::Write);
                call.args
                    .iter()
                    .for_each(|argument: &Expr| self.argument(argument));
            }
            Expr::ForLoop(each) => {
                self.argument(&each.expr);
                self.visit_block(&each.body);
            }
            Expr::Path(_) => as_name(expr)
                .into_iter()
                .for_each(|name: &Ident| self.note(name, Access::Move)),
            Expr::Field(_) => self.place(expr, Access::Move),
            Expr::Index(_)
            | Expr::Unary(ExprUnary {
                op: UnOp::Deref(_), ..
            }) => self.place(expr, Access::Read),
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_pat(&mut self, pattern: &Pat) {
        bound_names(pattern)
            .iter()
            .for_each(|(name, _)| self.note(name, Access::Move));
    }

    fn visit_local(&mut self, local: &syn::Local) {
        // `let _ = &mut name;` only silences a warning.
        let is_idle = |init: &syn::LocalInit| matches!(&*init.expr, Expr::Reference(place) if as_name(&place.expr).is_some());
        if !(matches!(local.pat, Pat::Wild(_)) && local.init.as_ref().is_some_and(is_idle)) {
            visit::visit_local(self, local);
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let only_reads: bool = last_name(&call.path).contains("assert");
        self.tokens(
            &call.tokens,
            if only_reads {
                Access::Read
            } else {
                Access::Write
            },
        );
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}
