//! A loop or branch that updates totals, read once for each of them.

use proc_macro2::Ident;
use syn::{Expr, Stmt, parse_quote};

use super::effects::{Access, Accesses};
use super::scope::{Accumulator, Binding, Combine, Parser, Shape, Value};
use super::syntax::find_jump;
use crate::source::mentions;
use crate::tree::{Node, Rank, Statement, Term, literal, saved};

impl Parser<'_> {
    /// Finds the names of this scope that `expr` gives terms, and returns each with its first value.
    fn discover(&mut self, expr: &Expr) -> Vec<(Ident, Term)> {
        let (enclosing, mut totals) = (self.accumulator.take(), Vec::new());
        // A total may be fed by nothing but another total.
        loop {
            let outer = self.discovered.replace(Vec::new());
            self.scoped(|this| this.read_compound(expr));
            let mut found = std::mem::replace(&mut self.discovered, outer).unwrap_or_default();
            found.retain(|name| self.is_own(name));
            if found.is_empty() {
                self.accumulator = enclosing;
                return totals;
            }
            for name in found {
                totals.push((name.clone(), self.starting_term(&name)));
                self.define(&name, Binding::Accumulating);
            }
        }
    }

    pub fn compound(&mut self, expr: &Expr) {
        let mut pending = self.discover(expr);
        if pending.is_empty() {
            let own = self.scoped(|this| this.read_compound(expr));
            return self.scope().statements.extend(own);
        }
        let totals: Vec<_> = pending.iter().map(|(name, _)| name.clone()).collect();
        if let Some(jump) = find_jump(expr) {
            let message = "this jump leaves a statement that updates a total of the same round";
            self.refuse(jump, message, "test the data in an `if` of its own");
        }
        let (own, _) = self.trial(|this| this.read_compound(expr));
        let keeps_own = self.discovered.is_some()
            || own.iter().any(Statement::has_output)
            || mentions(expr, |name| {
                matches!(self.bindings.get(name), Some(Binding::History { .. }))
            });
        let enclosing = self.accumulator.take();

        // Trials find the totals that are running, and each of those comes before its readers.
        let mut needs: Vec<_> = totals
            .iter()
            .map(|name| self.trial(|this| _ = this.read_total(name, &[], expr)).1)
            .collect();
        let mut results = Vec::new();
        while !pending.is_empty() {
            let is_ready =
                |needed: &Vec<Ident>| pending.iter().all(|(name, _)| !needed.contains(name));
            let next = needs.iter().position(is_ready).unwrap_or(0);
            let ((name, start), _) = (pending.remove(next), needs.remove(next));
            let is_last = pending.is_empty() && !keeps_own;
            let (term, is_history) = self.total(&name, start, &totals, is_last, expr);
            let root = self.hoist(term.clone(), term.rank() > Rank::Number, is_history);
            if is_history {
                self.bindings.insert(
                    name.clone(),
                    Binding::History {
                        root: root.clone(),
                        cursor: root.clone(),
                    },
                );
            }
            results.push((name, root, term.rank(), is_history));
        }
        self.accumulator = enclosing;
        if keeps_own {
            self.rewind(&totals);
            let own = self.scoped(|this| this.read_compound(expr));
            self.scope().statements.extend(own);
        }
        for (name, root, rank, is_history) in results {
            match rank {
                _ if is_history => self.name(
                    &name,
                    Value::Place(parse_quote!(#root.last("")), Shape::Number(root)),
                ),
                Rank::Number => {
                    self.define(&name, Binding::Term(Term::new(Node::Local(root), &name)))
                }
                Rank::Array => self.name(
                    &name,
                    Value::Place(parse_quote!(#root), Shape::Vector(root)),
                ),
                Rank::Nested => self.name(
                    &name,
                    Value::Place(parse_quote!(__rt::Columns(#root)), Shape::Nested(root)),
                ),
            }
        }
    }

    /// Reads without reporting errors. Returns the statements, and the totals that they wait for.
    fn trial(&mut self, read: impl FnOnce(&mut Self)) -> (Vec<Statement>, Vec<Ident>) {
        let outer = self.discovered.replace(Vec::new());
        let mut statements = self.scoped(read);
        self.discovered = outer;
        let waits_for = super::inline::pending_totals(&mut statements, &self.effects);
        (statements, waits_for)
    }

    /// Yields the updates of one total into the current scope, and tells how they combine.
    fn read_total(&mut self, name: &Ident, totals: &[Ident], expr: &Expr) -> Option<Combine> {
        self.accumulator = Some(Accumulator {
            name: name.clone(),
            combine: None,
        });
        self.rewind(totals);
        let statements = self.scoped(|this| this.read_compound(expr));
        self.scope().statements.extend(statements);
        self.accumulator.take().and_then(|total| total.combine)
    }

    /// The term for one total, and whether it is a history.
    fn total(
        &mut self,
        name: &Ident,
        start: Term,
        totals: &[Ident],
        is_last: bool,
        expr: &Expr,
    ) -> (Term, bool) {
        let mut combine = None;
        let mut stream = self.stream(|this| combine = this.read_total(name, totals, expr));
        let mut first = Vec::new();
        // Only the last reading may change mutable data for good.
        let accesses: Accesses = self.effects.of_statements(&mut stream.statements);
        let changes =
            |name: &&Ident| !is_last && self.effects.affects(&accesses, Access::Move, name);
        for state in stream.state.iter().filter(changes) {
            let (held, saved): (Ident, proc_macro2::TokenStream) =
                (self.names.temporary(), saved(state));
            first.push(Statement::Code(parse_quote!(let #held = &mut #saved;)));
            first.push(Statement::Code(
                parse_quote!(let mut #state = #held.restore();),
            ));
            first.push(Statement::Code(parse_quote!(let _ = &mut #state;)));
        }
        first.extend(self.scoped(|this| this.yield_start(start.clone(), combine, expr)));
        stream.statements.splice(..0, first);
        let node = match combine {
            Some(Combine::Reduce(atom, drops_nan)) => Node::Reduce {
                atom,
                stream,
                parameter: None,
                drops_nan,
            },
            Some(Combine::Push) => Node::Collect(stream),
            Some(Combine::History) => Node::Record {
                start: None,
                stream,
            },
            Some(Combine::Entries) => Node::Record {
                start: Some(start),
                stream,
            },
            None => Node::Invalid,
        };
        (Term::new(node, name), combine == Some(Combine::History))
    }

    fn yield_start(&mut self, start: Term, combine: Option<Combine>, source: &Expr) {
        let real = &self.function.real;
        match (combine, start.as_data()) {
            (Some(Combine::Push), Some(data)) => {
                let entries = parse_quote!(__rt::vector::<#real>(&#data));
                self.yield_entries(Value::Data(entries), source);
            }
            (Some(Combine::Push), None) => self.yield_entries(Value::Term(start), source),
            (Some(Combine::Reduce(atom, _)), data) => {
                if data.and_then(literal) != Some(atom.identity()) {
                    self.push(Statement::Yield(start));
                }
            }
            (Some(Combine::History), _) => self.yield_scaled(parse_quote!(0.0), start),
            (Some(Combine::Entries) | None, _) => {}
        }
    }

    fn starting_term(&mut self, name: &Ident) -> Term {
        if !self.bindings.contains_key(name) {
            return self.starting_value(name);
        }
        let value = self.look_up(name);
        self.term_of(value, name)
    }

    /// The value of mutable data at the moment it begins to depend on the variable.
    pub fn starting_value(&mut self, name: &Ident) -> Term {
        let mut uses = self.scope().statements.iter().filter(|&statement| {
            let mut names = std::collections::HashSet::new();
            statement.clone().collect_names(&mut names);
            names.contains(name)
        });
        // The declaration is followed by the statement that `declare` adds, and by no other use.
        if let (
            Some(Statement::Code(Stmt::Local(syn::Local {
                init: Some(init), ..
            }))),
            None,
        ) = (uses.next(), uses.nth(1))
            && literal(&init.expr).is_some()
        {
            return Term::data((*init.expr).clone());
        }
        let (copy, _) = self.store(Value::Data(parse_quote!(#name)));
        Term::new(Node::Data(copy), name)
    }
}
