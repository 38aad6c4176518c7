//! Iterators, which become loops.
//!
//! Adapters that only rearrange items stay as they are, since the stand-ins for the variable pass
//! through them. A closure that computes a term moves into the body of the loop.

use syn::{Expr, parse_quote};

use super::scope::{Binding, Parser, Shape, Value};
use super::syntax::{as_list, as_method, as_name, last_name, without_references};
use crate::tree::{Choice, Node, Statement, Stream, Term, bare};

/// What is done with each item.
pub type Consumer<'c, 'a> = &'c mut dyn FnMut(&mut Parser<'a>, Value);

/// The methods that give the same items as their receiver.
pub const TRANSPARENT: &[&str] = &["iter", "into_iter", "copied", "cloned", "fuse", "peekable"];
/// The methods that are not a single loop with one result for each round.
pub const BRANCHING: &[&str] = &[
    "chain",
    "flat_map",
    "flatten",
    "filter_map",
    "then",
    "then_some",
];
pub const SELECTING: &[&str] = &["skip", "take", "rev", "step_by"];
pub const FILTERING: &[&str] = &["filter", "take_while", "skip_while"];
pub const SLICING: &[&str] = &["windows", "chunks", "chunks_exact", "column_iter"];

impl<'a> Parser<'a> {
    pub fn is_iterator(&self, expr: &Expr) -> bool {
        match bare(expr) {
            Expr::MethodCall(call) if call.method == "copied" || call.method == "cloned" => self.is_iterator(&call.receiver),
            Expr::MethodCall(call) => {
                let groups = [TRANSPARENT, BRANCHING, SELECTING, FILTERING, SLICING, &["map", "zip", "enumerate"]];
                groups.iter().any(|group| group.iter().any(|name| call.method == name))
            }
            Expr::Call(call) => matches!(&*call.func, Expr::Path(path) if ["once", "zip"].contains(&last_name(&path.path).as_str())),
            expr => as_name(expr).is_some_and(|name| matches!(self.bindings.get(name), Some(Binding::Lazy(lazy)) if self.is_iterator(lazy))),
        }
    }

    /// The items of an iterator, or the entries of a vector, as terms.
    pub fn terms(&mut self, expr: &Expr) -> Stream {
        self.stream(|this| this.each(expr, &mut |this, item| this.yield_value(item, expr)))
    }

    pub fn yield_value(&mut self, value: Value, source: &Expr) {
        let term = self.term_of(value, source);
        self.push(Statement::Yield(term));
    }

    pub fn yield_entries(&mut self, vector: Value, source: &Expr) {
        self.each_entry(vector, source, &mut |this, entry| {
            this.yield_value(entry, source)
        });
    }

    pub fn collect(&mut self, expr: &Expr, whole: &Expr) -> Value {
        Value::Term(Term::new(Node::Collect(self.terms(expr)), whole))
    }

    /// The definition of a name that is read where it is used, or else `expr` itself.
    pub fn resolve(&mut self, expr: &Expr) -> Expr {
        let expr = if self.depends(expr) {
            without_references(expr)
        } else {
            bare(expr)
        };
        match (
            as_name(expr)
                .and_then(|name| self.bindings.get(name))
                .cloned(),
            as_method(expr, &["clone"]),
        ) {
            (Some(Binding::Lazy(lazy)), _) => {
                let copy = self.fresh(&lazy);
                self.resolve(&copy)
            }
            (_, Some((receiver, _))) if self.depends(expr) => self.resolve(receiver),
            _ => self.with_captures(expr),
        }
    }

    /// Runs `consume` on each item.
    pub fn each(&mut self, expr: &Expr, consume: Consumer<'_, 'a>) {
        let expr = &self.resolve(expr);
        if !self.depends(expr) {
            return self.each_in_one_loop(expr, None, consume);
        }
        if let Some(elements) = as_list(expr) {
            for element in &elements {
                let value = self.value(element);
                let term = matches!(value, Value::Place(_, Shape::Number(_)))
                    .then(|| self.term_of(value.clone(), element));
                consume(self, term.map_or(value, Value::Term));
            }
            return;
        }
        match expr {
            Expr::If(_) | Expr::Match(_) | Expr::Block(_) => {
                self.flow(expr, &mut |this, leaf| this.each_or_none(leaf, consume))
            }
            Expr::Call(call)
                if call.args.len() == 1
                    && ["once", "Some"].iter().any(|name| {
                        crate::source::text(&call.func).rsplit("::").next() == Some(name)
                    }) =>
            {
                let value = self.value(&call.args[0]);
                consume(self, value);
            }
            Expr::MethodCall(call) => self.each_of_adapter(call, expr, consume),
            _ if self.is_iterator(expr) => self.each_in_one_loop(expr, None, consume),
            _ => {
                let vector = self.value(expr);
                self.each_entry(vector, expr, consume);
            }
        }
    }

    fn each_or_none(&mut self, expr: &Expr, consume: Consumer<'_, 'a>) {
        if as_name(expr).is_none_or(|name| name != "None") {
            self.each(expr, consume);
        }
    }

    fn each_of_adapter(
        &mut self,
        call: &syn::ExprMethodCall,
        expr: &Expr,
        consume: Consumer<'_, 'a>,
    ) {
        let (receiver, name) = (&*call.receiver, call.method.to_string());
        match (name.as_str(), call.args.first()) {
            (name, None) if TRANSPARENT.contains(&name) || name == "collect" => {
                self.each(receiver, consume)
            }
            ("map", Some(function)) => self.each(receiver, &mut |this, item| {
                let value = this.map(function, item);
                consume(this, value);
            }),
            ("flat_map" | "filter_map", Some(function)) => {
                self.each(receiver, &mut |this, item| {
                    if let Some(body) = this.pass(function, item) {
                        this.each_or_none(&body, consume);
                    }
                })
            }
            ("flatten", None) => self.each(receiver, &mut |this, item| {
                this.each_entry(item, expr, consume)
            }),
            ("chain", Some(other)) => [receiver, other]
                .into_iter()
                .for_each(|part| self.each(part, consume)),
            ("then", Some(value)) => self.each(
                &parse_quote!(if #receiver { Some((#value)()) } else { None }),
                consume,
            ),
            ("then_some", Some(value)) => self.each(
                &parse_quote!(if #receiver { Some(#value) } else { None }),
                consume,
            ),
            ("filter", Some(test)) => self.each(receiver, &mut |this, item| {
                let (item, shape) = this.store(item);
                let Some(condition) = this.test(test, &item, &shape) else {
                    return;
                };
                let kept = this.scoped(|this| consume(this, Value::place(item, shape)));
                this.push(Statement::Choose(
                    Choice::If(condition),
                    vec![kept, Vec::new()],
                ));
            }),
            _ if self.is_iterator(expr) => self.each_in_one_loop(expr, None, consume),
            _ => {
                let vector = self.value(expr);
                self.each_entry(vector, expr, consume);
            }
        }
    }

    pub fn map(&mut self, function: &Expr, item: Value) -> Value {
        let Some(body) = self.pass(function, item) else {
            return Value::invalid();
        };
        match self.value(&body) {
            Value::Place(code, shape @ Shape::Number(_)) => {
                Value::Term(self.term_of(Value::Place(code, shape), body))
            }
            value => value,
        }
    }

    /// The condition of a filter, which sees a reference to the item.
    pub fn test(&mut self, test: &Expr, item: &Expr, shape: &Shape) -> Option<Expr> {
        let seen = if matches!(shape, Shape::Data | Shape::Tuple(_)) {
            parse_quote!((&#item))
        } else {
            item.clone()
        };
        let body = self.pass(test, Value::place(seen, shape.clone()))?;
        let help = "for the positive part of a term, use `pos(e)`; for the largest few, `sum_largest(terms, k)`";
        self.data(&body, "a filter", help)
            .map(|condition| parse_quote!((#condition)))
    }

    pub fn each_entry(&mut self, vector: Value, source: &Expr, consume: Consumer<'_, 'a>) {
        match vector {
            Value::Data(data) => self.each_in_one_loop(&data, None, consume),
            // A vector that is only walked through need not be stored.
            Value::Term(Term { node, .. })
                if matches!(*node, Node::Collect(_)) && self.is_plain_collect(&node) =>
            {
                if let Node::Collect(stream) = *node {
                    self.replay(stream.statements, consume);
                }
            }
            vector => match self.entries(vector, source) {
                Some(pipeline) => self.run(pipeline, None, consume),
                None => consume(self, Value::invalid()),
            },
        }
    }

    fn is_plain_collect(&self, node: &Node) -> bool {
        matches!(node, Node::Collect(stream) if stream.state.is_empty())
    }

    /// Makes statements again, with `consume` in place of each yield.
    fn replay(&mut self, statements: Vec<Statement>, consume: Consumer<'_, 'a>) {
        for mut statement in statements {
            if let Statement::Yield(term) = statement {
                consume(self, Value::Term(term));
                continue;
            }
            for block in statement.parts().1 {
                *block = self.scoped(|this| this.replay(std::mem::take(block), consume));
            }
            if let Statement::Each(each) = &mut statement {
                each.is_sequential |= !self.state(&mut each.body).is_empty();
            }
            self.push(statement);
        }
    }
}
